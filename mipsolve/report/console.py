"""Rich, set up so that names are never taken for markup and piped output is plain."""

from collections.abc import Iterable, Sequence
from typing import TextIO

from rich.console import Console
from rich.table import Table
from rich.text import Text

from mipsolve.report.text import visible


def open_console(stream: TextIO) -> Console:
    return Console(file=stream, markup=False, highlight=False, emoji=False)


def labelled(label: str, text: str, style: str = "") -> Text:
    """A line of the log, with its label in the margin."""
    return Text.assemble((f"{label:<11} ", "bold"), (visible(text), style))


def table(headings: Sequence[str], rows: Iterable[Sequence[str | Text]], text_columns: int = 1) -> Table:
    """A borderless table. The first `text_columns` fold when space is short; the numbers after them never do."""
    grid = Table(box=None, pad_edge=False, header_style="bold")
    for place, heading in enumerate(headings):
        if place < text_columns:
            grid.add_column(Text(heading), overflow="fold")
        else:
            grid.add_column(Text(heading), justify="right", no_wrap=True)
    for row in rows:
        grid.add_row(*(cell if isinstance(cell, Text) else Text(visible(cell)) for cell in row))
    return grid
