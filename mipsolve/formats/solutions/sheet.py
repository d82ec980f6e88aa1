"""A solution as a spreadsheet saves it: a column of names and a column of values, perhaps among others."""

import csv
import io
import re
from collections import Counter
from itertools import islice

from mipsolve.formats.solutions.values import ColumnNames, SolutionFile
from mipsolve.formats.source import LineError, Source, quote

Row = tuple[int, list[str]]

DELIMITERS = "\t;,|"
ROWS_SAMPLED = 50
VALUE_HEADINGS = ("value", "values", "level", "solution", "activity", "primal")
_GROUPED = {  # a number under each decimal mark, with or without marks between its thousands
    ".": re.compile(r"[+-]?(?:[1-9]\d{0,2}(?:[,' ]\d{3})+|\d+|(?=\.\d))(?:\.\d*)?(?:[eE][+-]?\d+)?"),
    ",": re.compile(r"[+-]?(?:[1-9]\d{0,2}(?:[.' ]\d{3})+|\d+|(?=,\d))(?:,\d*)?(?:[eE][+-]?\d+)?"),
}
_TYPOGRAPHY = str.maketrans("\u2212\u00a0\u202f\u2019", "-  '")


def _rows(source: Source, delimiter: str, most: int | None = None) -> list[Row]:
    reader = csv.reader(io.StringIO(source.text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = ((reader.line_num, [cell.strip() for cell in cells]) for cells in reader)
        return list(islice((row for row in rows if any(row[1])), most))
    except csv.Error as error:
        raise LineError(str(error), reader.line_num) from None


def delimiter_of(source: Source, columns: ColumnNames) -> str | None:
    """The one that sets most of the model's names apart, if any does."""

    def names(delimiter: str) -> int:
        rows = _rows(source, delimiter, ROWS_SAMPLED)
        return sum(cell in columns for _, cells in rows if len(cells) > 1 for cell in cells)

    best = max(DELIMITERS, key=names)
    return best if names(best) else None


def _cell(cells: list[str], place: int) -> str:
    return cells[place] if place < len(cells) else ""


def _marks(text: str) -> set[str]:
    """The decimal marks under which the text is a number."""
    return {mark for mark, pattern in _GROUPED.items() if pattern.fullmatch(text.translate(_TYPOGRAPHY))}


def _value_place(headings: list[Row], body: list[Row], name_place: int) -> int:
    filled = {place for _, cells in body for place, cell in enumerate(cells) if cell} - {name_place}
    for _, cells in reversed(headings):
        if named := [place for place in sorted(filled) if _cell(cells, place).lower() in VALUE_HEADINGS]:
            return named[0]
    numeric = {place for place in filled if any(_marks(_cell(cells, place)) for _, cells in body)} or filled
    if len(numeric) != 1:
        raise LineError("cannot tell which column holds the values: give it the heading 'value'", body[0][0])
    return numeric.pop()


def _with_points(entries: list[tuple[int, str]], delimiter: str) -> list[str]:
    """The values in Python's spelling. 1,234 and 1.234 go by the other values, and are refused if those do not tell."""
    shown = {marks.pop() for _, text in entries if len(marks := _marks(text)) == 1}
    plain = []
    for line, text in entries:
        marks = _marks(text)
        if len(marks) == 2 and ("," in text or "." in text):
            marks = shown or ({"."} if "." in text and delimiter != ";" else marks)
            if len(marks) == 2:
                raise LineError(
                    f"{quote(text)} may hold a decimal mark or a thousands mark: add a last decimal 0", line
                )
        if marks:
            text = re.sub(r"[' ,]" if "." in marks else r"[' .]", "", text.translate(_TYPOGRAPHY)).replace(",", ".")
        plain.append(text)
    return plain


def _is_entry(cells: list[str], name_place: int, columns: ColumnNames) -> bool:
    """Not a title or a heading. A name with a number beside it counts even if unknown, so that a slip is reported."""
    name = _cell(cells, name_place)
    if name and any(map(_marks, cells)):
        return True
    return name in columns and not any(cell.lower() in VALUE_HEADINGS for cell in cells)


def read_sheet(source: Source, columns: ColumnNames, delimiter: str) -> SolutionFile:
    """Find the column of names and that of values, and read them below any headings."""
    rows = [row for row in _rows(source, delimiter) if row[1][0] in columns or not row[1][0].startswith("#")]
    places = Counter(place for _, cells in rows for place, cell in enumerate(cells) if cell in columns)
    if not places:
        raise LineError("the file is empty but for comments")
    if len(rows) == 2 and sum(cell in columns for cell in rows[0][1]) > 1:  # the names across, the values beneath
        rows, places = [(rows[1][0], [name, _cell(rows[1][1], k)]) for k, name in enumerate(rows[0][1])], Counter([0])
    name_place = places.most_common(1)[0][0]
    first = next((k for k, (_, cells) in enumerate(rows) if _is_entry(cells, name_place, columns)), 0)
    value_place = _value_place(rows[:first], rows[first:], name_place)
    body = [(line, cells) for line, cells in rows[first:] if _cell(cells, value_place)]
    widest = max((len(cells) for _, cells in rows[:first]), default=0)
    for line, cells in body:
        if widest > 1 and any(cells[widest:]):
            raise LineError("this line has more fields than the headings; put a decimal comma in quotes", line)
    texts = _with_points([(line, cells[value_place]) for line, cells in body], delimiter)
    solution = SolutionFile()
    for (line, cells), text in zip(body, texts, strict=True):
        columns.give(solution, _cell(cells, name_place), text, line)
    return solution
