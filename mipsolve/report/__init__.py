"""Turn events and results into text, JSON and pictures."""

import importlib
import sys
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    from mipsolve.report.notices import Notices

# Each style of log is a subclass of Notices, imported only when it is asked for.
LOGS = {
    "progress": ("mipsolve.report.log", "ProgressLog"),
    "classic": ("mipsolve.report.classic", "ClassicLog"),
    "none": ("mipsolve.report.notices", "Notices"),
}


def open_log(style: str, stream: TextIO | None = None, source: str | None = None) -> "Notices":
    """A listener that prints a solve to `stream`. `source` is the model's file, for the commands that it suggests."""
    module, name = LOGS[style]
    return getattr(importlib.import_module(module), name)(stream or sys.stdout, source or "MODEL")
