"""Paragraphs, headings and lists that fit the terminal, and the words that the answers share."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TextIO

from rich.text import Text

from mipsolve.core.result import Status
from mipsolve.decisions.plans import Study
from mipsolve.report.console import open_console, table
from mipsolve.report.text import SHOWN_AS_ZERO, number, visible

MOST_LINES = 40  # of one list or table, unless all are asked for
WIDEST = 100
GLUE = "\N{NO-BREAK SPACE}"  # stands where a line should not break
STOPS = {
    Status.TIME_LIMIT: "Time ran out",
    Status.WORK_LIMIT: "The allowance of work ran out",
    Status.NODE_LIMIT: "The node limit was reached",
    Status.MEMORY_LIMIT: "The memory limit was reached",
    Status.INTERRUPTED: "The work was interrupted",
}


def why_stopped(status: Status | None) -> str:
    """The start of a sentence on why something is not proved."""
    return STOPS.get(status or Status.NUMERICAL_ERROR, "A solve could not be finished accurately")


def in_words(status: Status) -> str:
    """A status without its underscores."""
    return status.replace("_", " ")


def listed(words: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def by_family(counts: Mapping[str, int]) -> str:
    """Such as "24 demand, 21 balance and 3 hours"."""
    return listed([f"{count:,}{GLUE}{name}" for name, count in counts.items()])


def figure(value: float | None, signed: bool = False) -> str:
    """A number without its round-off, and with its sign if it is a difference."""
    if value is None:
        return "-"
    value = 0.0 if abs(value) <= SHOWN_AS_ZERO else value
    return "+" * (signed and value > 0) + number(value, 9)


def study_record(found: Study) -> dict[str, Any]:
    """The keys that every answer's JSON ends with."""
    return {"stopped": found.stopped, "seconds": found.seconds, **found.counts, "warnings": found.warnings}


class Printer:
    """Long lists stop at `most` lines unless `everything` is asked for."""

    def __init__(self, stream: TextIO, everything: bool, most: int = MOST_LINES) -> None:
        self.console = open_console(stream)
        self.most = None if everything else most

    def wrapped(self, text: str, first: str = "", rest: str = "") -> None:
        """Fill lines, with these indents for the first and the rest."""
        width = max(20, min(self.console.width, WIDEST))
        wrapper = textwrap.TextWrapper(width, first, rest, break_long_words=False, break_on_hyphens=False)
        self.console.print(Text(wrapper.fill(visible(text)).replace(GLUE, " ")), soft_wrap=True)

    def paragraph(self, text: str) -> None:
        """Filled lines after a blank one."""
        self.console.print()
        self.wrapped(text)

    def heading(self, text: str) -> None:
        """A bold line after a blank one."""
        self.console.print(Text(f"\n{visible(text)}", "bold"))

    def left_out(self, total: int) -> None:
        """Say how many of so many lines were not printed, if any."""
        if self.most is not None and total > self.most:
            self.wrapped(f"... and {total - self.most:,} more; --all lists them", "  ")

    def table(self, headings: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> None:
        """A table after a blank line, or nothing if it has no rows."""
        if rows := list(rows):
            self.console.print()
            self.console.print(table([visible(text) for text in headings], rows[: self.most], text_columns))
            self.left_out(len(rows))
