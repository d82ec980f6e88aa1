"""One line on standard error that says how far a long series of solves has come."""

import shutil
import sys
import time

from mipsolve import events
from mipsolve.decisions.engine import Step
from mipsolve.report.notices import Notices
from mipsolve.report.text import number, visible

QUIET_SECONDS = 1.0  # a quick answer needs no progress
REDRAW_SECONDS, PIPED_SECONDS = 0.1, 3.0


class ProgressLine(Notices):
    """A terminal gets one line that is redrawn and at last erased. A file or a pipe gets a line now and then."""

    def __init__(self) -> None:
        super().__init__(sys.stderr, "MODEL")
        self._began, self._width = time.monotonic(), 0
        self._due = self._began + QUIET_SECONDS

    def __enter__(self) -> "ProgressLine":
        return self

    def __exit__(self, *_: object) -> None:
        self._attempt(self._compile_line.close)
        self._attempt(self._draw, "")

    def __call__(self, event: events.Event) -> None:
        if isinstance(event, events.Warned | events.Compiling):
            self._attempt(self._draw, "")
        super().__call__(event)

    def show(self, event: events.Event) -> None:
        if not isinstance(event, Step | events.Progress) or (now := time.monotonic()) < self._due:
            return
        values = {"best": event.objective, "bound": event.bound}
        figures = "".join(f", {name} {number(value, 8)}" for name, value in values.items() if value is not None)
        line = f"{now - self._began:5.0f} s  {visible(event.text) if isinstance(event, Step) else 'Solving'}{figures}"
        if self.stream.isatty():
            self._draw(line[: shutil.get_terminal_size().columns - 1])
        else:
            print(line, file=self.stream, flush=True)
        self._due = now + (REDRAW_SECONDS if self.stream.isatty() else PIPED_SECONDS)

    def _draw(self, line: str) -> None:
        if line or self._width:
            print(f"\r{line:<{self._width}}\r", end="", file=self.stream, flush=True)
        self._width = len(line)
