"""A second copy of the log, as plain text in a file, with the warnings in their places."""

import contextlib
import io
import os
import re
from collections.abc import Iterator

from mipsolve.formats.files import reporting
from mipsolve.report import open_log
from mipsolve.report.notices import Notices

_COLOUR = re.compile("\x1b\\[[0-9;]*m")


class _PlainFile(io.TextIOWrapper):
    """Rich colours even a file when FORCE_COLOR is set."""

    def write(self, text: str) -> int:
        return super().write(_COLOUR.sub("", text))


@contextlib.contextmanager
def log_to_file(
    path: str | os.PathLike[str], style: str = "progress", source: str | None = None, append: bool = False
) -> Iterator[Notices]:
    """Each line is written at once, so the file can be followed, and a kill leaves it whole."""
    with reporting(path):
        raw = io.FileIO(path, "a" if append else "w")
        file = _PlainFile(io.BufferedWriter(raw), "utf-8", "backslashreplace", line_buffering=True)
    try:
        log = open_log("progress" if style == "none" else style, file, source)
        log.file_name = os.fspath(path)
        yield log
    finally:
        with contextlib.suppress(OSError):  # the log has reported it
            file.close()
