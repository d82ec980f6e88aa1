"""Write tables as an .xlsx workbook. Text stays text, and a table too long for a sheet goes on in the next."""

import itertools
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from mipsolve.formats.files import replacing
from mipsolve.formats.source import FilePath
from mipsolve.report.text import visible

SHEET_ROWS = 1_048_576  # the format's limits
TITLE_LENGTH = 31
MEASURED_ROWS = 200  # for the width of a column
NARROWEST, WIDEST = 13, 60  # characters
_BARRED_IN_TITLE = re.compile(r"[\[\]:*?/\\']|[^\0-\uffff]")  # the last would count twice toward the length

Cell = str | float | None


@dataclass(frozen=True)
class Table:
    """Rows of cells under their headings."""

    title: str
    headings: list[str]
    rows: list[Sequence[Cell]]


def _sheet_title(title: str, taken: set[str]) -> str:
    """Titles are short, and must differ in more than case."""
    plain = _BARRED_IN_TITLE.sub("_", visible(title)).strip() or "_"
    endings = itertools.chain([""], (f" ({number})" for number in itertools.count(2)))
    choices = (plain[: TITLE_LENGTH - len(ending)] + ending for ending in endings)
    chosen = next(choice for choice in choices if choice.casefold() not in taken)
    taken.add(chosen.casefold())
    return chosen


def _fill(sheet: Any, tables: Sequence[Table]) -> None:
    """The tables one below the other. One that has the sheet to itself gets a filter and fixed headings."""
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def text(value: str, bold: bool = False) -> Any:
        value = visible(value)
        if not (bold or value.startswith(("=", "+", "-", "@", "#"))):
            return value
        cell = WriteOnlyCell(sheet, value)
        # The prefix keeps it text even after someone has edited the cell.
        cell.data_type, cell.quotePrefix, cell.font = "s", not bold, Font(name="Calibri", size=11, bold=bold)
        return cell

    sample = [row for table in tables for row in (table.headings, *table.rows[:MEASURED_ROWS])]
    for place, cells in enumerate(zip(*sample, strict=True), 1):
        longest = max(len(cell) for cell in cells if isinstance(cell, str))
        sheet.column_dimensions[get_column_letter(place)].width = min(WIDEST, max(NARROWEST, longest + 4))
    if len(tables) == 1:
        sheet.freeze_panes = "A2"
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(sample[0]))}{len(tables[0].rows) + 1}"
    for table in tables:
        if table is not tables[0]:
            sheet.append([])
        sheet.append([text(heading, bold=True) for heading in table.headings])
        for row in table.rows:
            sheet.append([text(cell) if isinstance(cell, str) else cell for cell in row])
    sheet.close()


def write_workbook(path: FilePath, summary: Sequence[Table], tables: Iterable[Table]) -> None:
    """The tables of the summary, which are equally wide, share the first sheet as far as they fit."""
    from openpyxl import Workbook

    book, taken = Workbook(write_only=True), {"history"}  # Excel keeps that title for itself
    shared = len(summary) if sum(len(table.rows) + 2 for table in summary) <= SHEET_ROWS else 1
    _fill(book.create_sheet(_sheet_title(summary[0].title, taken)), summary[:shared])
    for table in itertools.chain(summary[shared:], tables):
        for first in range(0, len(table.rows), SHEET_ROWS - 1):
            part = Table(table.title, table.headings, table.rows[first : first + SHEET_ROWS - 1])
            _fill(book.create_sheet(_sheet_title(table.title, taken)), [part])
    with replacing(path) as stream:
        book.save(stream)
