"""Standard streams that survive a closed pipe, a full disk, a lost terminal and a name that their encoding lacks."""

import errno
import io
import os
import sys
import time
from typing import Any, TextIO

RETRY_SECONDS = 0.01
_failures: dict[int, OSError] = {}  # by descriptor


class _ForgivingFile(io.RawIOBase):
    """Drops what it is given once a write has failed, so that the result files are still written."""

    def __init__(self, file: Any) -> None:
        self._file = file

    def fileno(self) -> int:
        return self._file.fileno()

    def isatty(self) -> bool:
        return self._file.isatty()

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        while self.fileno() not in _failures:
            try:
                if (written := self._file.write(data)) is not None:
                    return written
                time.sleep(RETRY_SECONDS)  # the stream is full, and was handed to us as non-blocking
            except OSError as error:
                closed_pipe = os.name == "nt" and error.errno == errno.EINVAL  # the C library there has no EPIPE for it
                _failures[self.fileno()] = BrokenPipeError() if closed_pipe else error
        return len(data)


def _hardened(stream: TextIO | None) -> TextIO:
    if stream is None:
        return open(os.devnull, "w", encoding="utf-8", errors="backslashreplace")
    file = _ForgivingFile(getattr(stream.buffer, "raw", stream.buffer))
    return io.TextIOWrapper(io.BufferedWriter(file), stream.encoding, "backslashreplace", line_buffering=True)


def harden_streams() -> None:
    """Replace standard output and standard error by streams whose writes never raise."""
    sys.stdout, sys.stderr = _hardened(sys.stdout), _hardened(sys.stderr)


def nobody_reads_output() -> bool:
    """Whether a write to standard output has failed."""
    return 1 in _failures


def lost_output() -> str | None:
    """What to say, once, if standard output failed. A reader that has had enough, as in `| head`, is no failure."""
    sys.stdout.flush()
    error = _failures.get(1)
    if error is None or isinstance(error, BrokenPipeError):
        return None
    _failures[1] = BrokenPipeError()
    return f"cannot write to standard output: {error.strerror}"
