"""Standard streams that survive a closed pipe and a name that their encoding lacks."""

import io
import os
import sys
from typing import Any, TextIO

_broken: set[int] = set()


class _ForgivingFile(io.FileIO):
    """Drops what it is given once the reader has gone, so that the result files are still written."""

    def write(self, data: Any) -> int:
        if self.fileno() not in _broken:
            try:
                return super().write(data)
            except OSError as error:
                _broken.add(self.fileno())
                if not isinstance(error, BrokenPipeError):
                    raise
        return len(data)


def _hardened(stream: TextIO | None) -> TextIO:
    if stream is None:
        return open(os.devnull, "w", encoding="utf-8", errors="backslashreplace")
    if stream.isatty() and isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors="backslashreplace")
        return stream
    buffer = io.BufferedWriter(_ForgivingFile(stream.fileno(), "w", closefd=False))
    return io.TextIOWrapper(buffer, stream.encoding, "backslashreplace", line_buffering=True)


def harden_streams() -> None:
    sys.stdout, sys.stderr = _hardened(sys.stdout), _hardened(sys.stderr)


def nobody_reads_output() -> bool:
    return 1 in _broken
