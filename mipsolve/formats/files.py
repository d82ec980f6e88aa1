"""Write files so that a crash or a full disk never leaves a broken one."""

import contextlib
import errno
import itertools
import logging
import os
import stat
import sys
import time
from collections.abc import Iterable, Iterator
from importlib import import_module
from typing import BinaryIO, TextIO

from mipsolve.core.errors import InputError
from mipsolve.formats.source import FilePath

COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
LONGEST_NAME = 255
REPLACE_PAUSES = (0.02, 0.1, 0.4)  # seconds to wait for a virus scanner or an indexer to close a file
_nearby: dict[str, str] = {}  # where each file that could not be replaced was last kept


def write_atomically(path: FilePath, data: str | bytes) -> None:
    """Replace the file in one step, or leave it as it was. `-`, devices and pipes are written to directly."""
    with replacing(path) as stream:
        stream.write(_encode(data))


def write_text(path: FilePath, pieces: Iterable[str]) -> None:
    """As `write_atomically`, but piece by piece, and compressed if the name ends in .gz, .bz2 or .xz."""
    with replacing(path) as stream, compressing(stream, path) as packed:
        batch: list[str] = []
        for piece in pieces:
            batch.append(piece)
            if len(batch) == 10_000:
                packed.write(_encode("".join(batch)))
                batch.clear()
        packed.write(_encode("".join(batch)))


def check_writable(path: FilePath) -> None:
    """Raise now the error that writing would raise later."""
    with reporting(path):
        if _own_stream(path) is None and (target := _file_to_replace(path)):
            descriptor, temporary = _create_beside(target)
            os.close(descriptor)
            os.unlink(temporary)


def _encode(data: str | bytes) -> bytes:
    return data.encode("utf-8", "backslashreplace") if isinstance(data, str) else data


def compressing(stream: BinaryIO, path: FilePath, gzip_level: int = 6) -> contextlib.AbstractContextManager[BinaryIO]:
    """Compress as the name says. Closing the result leaves `stream` open."""
    module = COMPRESSORS.get(os.path.splitext(path)[1].lower())
    if module is None:
        return contextlib.nullcontext(stream)
    if module == "gzip":  # with no name or time in its header, so that one model always gives the same bytes
        return import_module(module).GzipFile("", "wb", gzip_level, stream, mtime=0)
    return import_module(module).open(stream, "wb")


@contextlib.contextmanager
def reporting(path: FilePath) -> Iterator[None]:
    """Turn a failure to write into an InputError that names the file."""
    try:
        yield
    except InputError:
        raise
    except (OSError, ValueError) as error:
        if isinstance(error, BrokenPipeError) and os.fspath(path) == "-":
            raise  # the reader has had enough, as in `| head`, which is no fault of the user's
        cause = getattr(error, "strerror", None) or error
        if isinstance(error, FileNotFoundError):
            cause = "its folder does not exist" if os.fspath(path) else "the name is empty"
        raise InputError(f"cannot write {os.fspath(path)}: {cause}") from None


def _own_stream(path: FilePath) -> TextIO | None:
    """Our own output, which must not be replaced even when the shell has pointed it at a file."""
    name = os.fspath(path)
    if name in ("-", "/dev/stdout", "/dev/fd/1"):
        return sys.stdout
    return sys.stderr if name in ("/dev/stderr", "/dev/fd/2") else None


def _file_to_replace(path: FilePath) -> str | None:
    """Where the file really is, past any links, or None for a device or a pipe."""
    if os.path.isdir(path) or os.fspath(path).endswith(("/", os.sep)):
        raise OSError(errno.EISDIR, "it is a folder (directory)")
    try:
        mode = os.stat(path).st_mode
    except FileNotFoundError:
        if not os.fspath(path):
            raise
        if len(os.path.basename(path)) > LONGEST_NAME:  # Windows says so only when the file is made
            raise OSError(errno.ENAMETOOLONG, "File name too long") from None
        return os.path.realpath(path)
    if not os.access(path, os.W_OK):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES))
    return os.path.realpath(path) if stat.S_ISREG(mode) else None


def _create_beside(target: str) -> tuple[int, str]:
    """Unlike `tempfile`, this gives the file the permissions that any new file would have."""
    temporary = os.path.join(os.path.dirname(target), f".mipsolve-{os.urandom(6).hex()}.tmp")
    return os.open(temporary, os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0), 0o666), temporary


@contextlib.contextmanager
def replacing(path: FilePath) -> Iterator[BinaryIO]:
    """A stream whose contents replace the file at the end of the block, unless that ends in an error.

    If the file cannot be replaced, as when a spreadsheet holds it open, they go to a nearby name, with a warning.
    """
    with reporting(path):
        if own := _own_stream(path):
            own.flush()
            yield own.buffer
            own.buffer.flush()
        elif target := _file_to_replace(path):
            with _temporary_for(target) as stream:
                yield stream
        else:
            with open(path, "wb") as stream:
                yield stream


def _refusal(temporary: str, target: str, pauses: tuple[float, ...]) -> OSError | None:
    """Replace the target, or return why it is held: open on Windows, another's in a shared folder, or a mount point."""
    for pause in (*pauses, 0):
        try:
            os.replace(temporary, target)
            return None
        except OSError as error:
            if not isinstance(error, PermissionError) and error.errno != errno.EBUSY:
                raise
            refusal = error
            time.sleep(pause)
    return refusal


def _free_name_near(target: str) -> str:
    """`plan.csv` gives `plan-2.csv`, and `plan.mps.gz` gives `plan-2.mps.gz`."""
    stem, ending = os.path.splitext(target)
    if ending.lower() in COMPRESSORS:
        stem, inner = os.path.splitext(stem)
        ending = inner + ending
    return next(name for k in itertools.count(2) if not os.path.lexists(name := f"{stem}-{k}{ending}"))


def _move_into_place(temporary: str, target: str) -> None:
    """A file that is written again and again, such as a checkpoint, keeps to one nearby name while it is held."""
    earlier = _nearby.pop(target, None)
    if not (refusal := _refusal(temporary, target, () if earlier else REPLACE_PAUSES)):
        return
    if earlier and not _refusal(temporary, earlier, ()):
        _nearby[target] = earlier
        return
    nearby = _free_name_near(target)
    os.replace(temporary, nearby)
    _nearby[target] = nearby
    logging.getLogger("mipsolve").warning(
        "%s cannot be replaced (%s) and may be open in another program, so the new file is %s",
        *(target, refusal.strerror, nearby),
    )


@contextlib.contextmanager
def _temporary_for(target: str) -> Iterator[BinaryIO]:
    descriptor, temporary = _create_beside(target)
    try:
        with open(descriptor, "wb") as stream:
            with contextlib.suppress(OSError):  # there may be no old file, or no permissions on this file system
                os.chmod(temporary, stat.S_IMODE(os.stat(target).st_mode))
            yield stream
            stream.flush()
            os.fsync(descriptor)
        _move_into_place(temporary, target)
    except BaseException:
        with contextlib.suppress(OSError):
            os.unlink(temporary)
        raise
