"""A scenario file: a table with the columns `scenario` and `change`, as a person types it or a spreadsheet saves it.

Titles above the headings, empty rows and other columns are passed over. An empty scenario cell means the one above, as
merged cells leave it. Rows with one name make one scenario, wherever they stand.
"""

import csv
import io
import os
import unicodedata
import zipfile
from collections.abc import Iterator

from mipsolve.core.errors import InputError
from mipsolve.core.model import Model
from mipsolve.decisions.changes import Change, parse_change
from mipsolve.formats.source import load

Row = tuple[int, list[str]]

DELIMITERS = ",;\t|"
HEADINGS = ("scenario", "change")


def _tidy(cell: object) -> str:
    return "" if cell is None else " ".join(str(cell).replace("\u200b", "").split())


def _heading_places(cells: list[str]) -> tuple[int, int] | None:
    words = [_tidy(cell).lower().rstrip(":*").removesuffix("s") for cell in cells]
    return (words.index(HEADINGS[0]), words.index(HEADINGS[1])) if set(HEADINGS) <= set(words) else None


def _tables(path: str) -> Iterator[tuple[list[Row], str]]:
    """Each way to read the file as a table, with its delimiter: by every delimiter, or by every sheet."""
    if path.lower().endswith((".xlsx", ".xlsm")):
        yield from ((rows, "") for rows in _sheets(path))
        return
    source = load(path)
    for delimiter in DELIMITERS:
        reader = csv.reader(io.StringIO(source.text), delimiter=delimiter, skipinitialspace=True)
        try:
            yield [(reader.line_num, cells) for cells in reader], delimiter
        except csv.Error as error:
            raise source.error(reader.line_num, error) from None


def _sheets(path: str) -> list[list[Row]]:
    try:
        import openpyxl
    except ImportError:
        raise InputError(f"{path}: a workbook needs openpyxl; install mipsolve[tables], or save it as CSV") from None
    try:
        book = openpyxl.load_workbook(path, data_only=True)
    except (zipfile.BadZipFile, KeyError, ValueError, SyntaxError, OSError) as error:
        raise InputError(f"{path}: cannot read the workbook: {getattr(error, 'strerror', None) or error}") from None
    return [
        [(line, list(map(_tidy, cells))) for line, cells in enumerate(sheet.values, 1)] for sheet in book.worksheets
    ]


def _rejoined(cells: list[str], place: int, delimiter: str, is_last: bool) -> list[str]:
    """Undo the split of a change that was typed without quotes, at a comma among its indices or in its number."""
    cells = cells + [""] * (place + 1 - len(cells))
    while delimiter and any(cells[place + 1 :]):
        text = cells[place]
        if not (is_last or text.count("[") + text.count("(") > text.count("]") + text.count(")")):
            break
        cells[place : place + 2] = [text + delimiter + cells[place + 1]]
    return cells


def read_scenarios(path: str | os.PathLike[str], model: Model) -> dict[str, list[Change]]:
    """The changes of each scenario, in the file's order. A name with no change stands for the model as it is."""
    path = os.fspath(path)
    name = "standard input" if path == "-" else path
    for rows, delimiter in _tables(path):
        for first, (_, cells) in enumerate(rows):
            if places := _heading_places(cells):
                is_last = not any(map(_tidy, cells[places[1] + 1 :])) and len(cells) == places[1] + 1
                body = [(line, _rejoined(row, places[1], delimiter, is_last)) for line, row in rows[first + 1 :]]
                return _scenarios(name, body, places, model)
    raise InputError(f"{name}: no line has the headings scenario and change")


def _scenarios(file: str, body: list[Row], places: tuple[int, int], model: Model) -> dict[str, list[Change]]:
    found: dict[str, list[Change]] = {}
    current, spellings = "", dict[str, str]()
    for line, cells in body:
        name, text = (_tidy(cells[place]) if place < len(cells) else "" for place in places)
        name, is_comment = unicodedata.normalize("NFKC", name), cells[0].lstrip().startswith("#") and "=" not in text
        if not (text or any(map(str.isalnum, name))) or _heading_places(cells) or is_comment:
            continue
        try:
            if not (current := name or current):
                raise InputError("this change has no scenario name")
            if (first := spellings.setdefault(current.casefold().rstrip("."), current)) != current:
                raise InputError(f"{current!r} and {first!r} may be one scenario: spell them alike, or further apart")
            if not text and "=" in name:
                raise InputError("this change stands in the scenario column; give it a name and a column of its own")
            found.setdefault(current, []).extend([parse_change(model, text)] if text else [])
        except InputError as error:
            raise InputError(f"{file}, line {line}: {error}") from None
    if not any(found.values()):
        raise InputError(f"{file}: there is no change below the headings")
    return found
