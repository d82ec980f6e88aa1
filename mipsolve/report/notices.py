"""What goes to standard error under every style of log: warnings, errors and the compiler's progress."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, TextIO

from mipsolve.report.text import visible

if TYPE_CHECKING:
    from mipsolve.core.result import Result
    from mipsolve.events import Event

PIPED_STEPS = 4  # where a line cannot be redrawn, it grows by this many marks


def warn(text: str, stream: TextIO | None = None) -> None:
    """Print a warning, by default on standard error."""
    print(f"warning: {visible(text)}", file=stream or sys.stderr)


def complain(text: str) -> None:
    """Print an error on standard error."""
    print(f"error: {visible(text)}", file=sys.stderr)


class CompileLine:
    """One line that says why there is a wait and how far it has come."""

    TEXT = "Compiling the solver (this happens once):"

    def __init__(self) -> None:
        self._steps_shown: int | None = None  # None while no line is open

    def show(self, done: int, total: int) -> None:
        steps = PIPED_STEPS * done // total
        if self._steps_shown is None and done == total:
            return
        if sys.stderr.isatty():
            text = f"\r{self.TEXT} {done}/{total} kernels"
        else:
            text = self.TEXT if self._steps_shown is None else ""
            text += "".join(f" {(step + 1) / PIPED_STEPS:.0%}" for step in range(self._steps_shown or 0, steps))
        print(text, end="", file=sys.stderr, flush=True)
        self._steps_shown = steps
        if done == total:
            self.close()

    def close(self) -> None:
        if self._steps_shown is not None:
            print(file=sys.stderr)
            self._steps_shown = None


class Notices:
    """The log of `--log none`, and the base of the others, which override `show` and `conclude`."""

    traces = False  # whether the log needs the detailed events of Options.trace

    def __init__(self, stream: TextIO, source: str) -> None:
        self.stream, self.source = stream, source
        self.file_name: str | None = None  # of a log file, which takes the warnings too and has no compile line
        self.presolved = False
        self._compile_line = CompileLine()
        self._failure: OSError | None = None

    def __call__(self, event: "Event") -> None:
        from mipsolve import events  # late, because it brings in NumPy and `--help` needs none

        self.presolved |= isinstance(event, events.Presolved)
        if isinstance(event, events.Warned):
            self._attempt(warn, event.text, self.stream if self.file_name else None)
        elif not isinstance(event, events.Compiling):
            self._attempt(self.show, event)
        elif not self.file_name:
            self._attempt(self._compile_line.show, event.done, event.total)

    def finish(self, result: "Result") -> None:
        """If the log could not be written, the result gets a warning that says so."""
        self._attempt(self._compile_line.close)
        self._attempt(self.conclude, result)
        if self._failure:
            cause = self._failure.strerror or self._failure
            result.warnings.append(f"the log is incomplete: cannot write {self.file_name or 'it'}: {cause}")

    def _attempt(self, write: Callable[..., None], *arguments: object) -> None:
        """A log that cannot be written must not cost the solve."""
        if self._failure is None:
            try:
                write(*arguments)
            except OSError as error:
                self._failure = error

    def show(self, event: "Event") -> None:
        """Print an event of the solve."""

    def conclude(self, result: "Result") -> None:
        """Print the result."""
