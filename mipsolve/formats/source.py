"""Turn a path into text: standard input, archives, encodings and line endings are all settled here."""

import codecs
import io
import os
import sys
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module
from typing import BinaryIO

from mipsolve.core.errors import InputError

FilePath = str | os.PathLike[str]

MEGABYTE = 1 << 20
DEFAULT_MAX_BYTES = 2048 * MEGABYTE
BLOCK_SIZE = 1 << 16  # characters split into words at a time, few enough to stay in the processor's cache
_KEPT_ON_TRUST = 128 * MEGABYTE  # an archive that unpacks to more is measured before it is held in memory
_ARCHIVES = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\x00": "lzma"} | {b"BZh%d" % level: "bz2" for level in range(1, 10)}
_OTHER_ARCHIVES = {b"PK\x03\x04": "a zip archive", b"\x28\xb5\x2f\xfd": "a zstd archive", b"7z\xbc\xaf": "a 7z archive"}
_WIDE_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROL_BYTES = bytes([*range(9), *range(14, 26), *range(28, 32)])


class LineError(Exception):
    """A fault in the text being read. The reader that catches it adds the file, and the line if it is not given."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line


@dataclass(frozen=True)
class Source:
    """The whole text of a file, with `\\n` as its only line ending."""

    name: str
    text: str
    exact: bool = False  # whether its reader is to keep the numbers as fractions too

    def error(self, line: int | None, cause: object) -> InputError:
        return InputError(f"{self.name}: {cause}" if line is None else f"{self.name}, line {line}: {cause}")

    def line_at(self, position: int) -> int:
        return self.text.count("\n", 0, position) + 1

    @property
    def last_line(self) -> int:
        return self.line_at(len(self.text) - 1)

    def blocks(self, start: int = 0, end: int | None = None) -> Iterator[str]:
        """`text[start:end]` in runs of whole lines, without the newline between one run and the next."""
        end = len(self.text) if end is None else end
        while start < end:
            stop = self.text.find("\n", min(start + BLOCK_SIZE, end - 1), end)
            stop = end if stop < 0 else stop
            yield self.text[start:stop]
            start = stop + 1

    def lines(self) -> Iterator[tuple[int, str]]:
        """The lines that are not blank, each with its number."""
        every = (line for block in self.blocks() for line in block.split("\n"))
        return ((number, line) for number, line in enumerate(every, 1) if line.strip())


def quote(text: str) -> str:
    """A piece of the input, made short and harmless enough to put in a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def one_line(text: str) -> str:
    """A title, made fit for the rest of a line."""
    return "".join(character if character.isprintable() else " " for character in text).strip()


def load(path: FilePath, max_bytes: int = DEFAULT_MAX_BYTES) -> Source:
    """The text of a file, or of standard input for `-`, which may unpack to at most `max_bytes`."""
    name = "standard input" if os.fspath(path) == "-" else os.fspath(path)
    try:
        text = _decode(_unpack(_read_bytes(path, max_bytes), max_bytes))
    except LineError as fault:
        raise InputError(f"{name}: {fault}") from None
    except MemoryError:
        raise InputError(f"{name}: the file does not fit in memory") from None
    if not text or text.isspace():
        raise InputError(f"{name}: the file is empty")
    return Source(name, text)


def _read_bytes(path: FilePath, max_bytes: int) -> bytearray:
    try:
        if os.fspath(path) == "-":
            if sys.stdin is None:
                raise LineError("it is closed")
            return _gather(sys.stdin.buffer, max_bytes)
        if os.path.isdir(path):
            raise LineError("this is a folder (directory), not a file")
        with open(path, "rb") as stream:
            _check_size(os.fstat(stream.fileno()).st_size, max_bytes)
            return _gather(stream, max_bytes)
    except FileNotFoundError:
        raise LineError("no such file") from None
    except (OSError, ValueError) as error:
        raise LineError(f"cannot read the file: {getattr(error, 'strerror', None) or error}") from None


def _check_size(size: int, max_bytes: int) -> None:
    if size > max_bytes:
        raise LineError(
            f"the unpacked size is over the limit of {max_bytes / MEGABYTE:g} MB; "
            "if the file really is that large, raise the limit with --max-size (in megabytes)"
        )


def _gather(stream: BinaryIO, max_bytes: int, keep: int = sys.maxsize) -> bytearray:
    """Read to the end, but stop storing once more than `keep` bytes are held."""
    data = bytearray()
    size = 0
    while chunk := stream.read(MEGABYTE):
        if not size and not chunk.startswith((*_ARCHIVES, *_WIDE_ENCODINGS)):
            _refuse_binary(chunk[:4096])
        size += len(chunk)
        _check_size(size, max_bytes)
        if len(data) <= keep:
            data += chunk
    return data


def _refuse_binary(head: bytes) -> None:
    for magic, kind in _OTHER_ARCHIVES.items():
        if head.startswith(magic):
            raise LineError(f"this is {kind}, not a text file; unpack it first (gz, bz2 and xz are read directly)")
    if head[257:263] in (b"ustar\x00", b"ustar "):
        raise LineError("this is a tar archive, not a text file; unpack it first")
    if len(head) > 8 and any(not any(head[odd::2]) and all(head[1 - odd :: 2]) for odd in (0, 1)):
        raise LineError("this looks like UTF-16 without a byte order mark; save it as UTF-8")
    if b"\x00" in head or len(head.translate(None, _CONTROL_BYTES)) < 0.97 * len(head):
        raise LineError("this is a binary file, not text")


def _unpack(data: bytearray, max_bytes: int) -> bytearray:
    module = next((module for magic, module in _ARCHIVES.items() if data.startswith(magic)), None)
    if module is None:
        return data
    try:
        library = import_module(module)
    except ImportError:
        raise LineError(f"this Python was built without {module}; unpack the file first") from None
    try:
        unpacked = _gather(library.open(io.BytesIO(data)), max_bytes, _KEPT_ON_TRUST)
        if len(unpacked) > _KEPT_ON_TRUST:
            unpacked.clear()
            unpacked = _gather(library.open(io.BytesIO(data)), max_bytes)
    except EOFError:
        raise LineError("the compressed file is cut short (truncated)") from None
    except (OSError, zlib.error, getattr(library, "LZMAError", OSError)) as error:
        raise LineError(f"the compressed file is damaged: {error}") from None
    if unpacked.startswith(tuple(_ARCHIVES)):
        raise LineError("the file is compressed twice; unpack it once first")
    return unpacked


def _decode(data: bytearray) -> str:
    wide = next((encoding for mark, encoding in _WIDE_ENCODINGS.items() if data.startswith(mark)), None)
    try:
        text = data.decode(wide or "utf-8")
    except UnicodeDecodeError:
        if wide:
            raise LineError(f"the file starts as {wide.upper()} but is damaged or binary further on") from None
        # Python takes byte 0x85 for white space, which would cut a name; Windows means an ellipsis by it.
        text = data.removeprefix(codecs.BOM_UTF8).decode("latin-1").replace("\x85", "\u2026")
    data.clear()
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise LineError(f"this is a binary file, not text (line {line} holds a NUL byte)")
    return text.replace("\ufeff", "").removesuffix("\n\x1a").removesuffix("\x1a")  # DOS ends a file with Ctrl-Z
