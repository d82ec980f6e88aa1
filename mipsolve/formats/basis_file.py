"""The standard MPS basis file. Rows that it does not list are basic, and columns are at their lower bound."""

import re
from collections.abc import Iterator
from itertools import zip_longest

import numpy as np

from mipsolve.core.basis import AT_LOWER, AT_UPPER, AT_ZERO, BASIC, Basis
from mipsolve.core.model import Model
from mipsolve.formats.draft import Warnings
from mipsolve.formats.files import write_text
from mipsolve.formats.names import MPS_SPELLING, column_spellings, row_spellings
from mipsolve.formats.numbers import parse_number
from mipsolve.formats.source import FilePath, LineError, Source, load, one_line, quote
from mipsolve.jit import Bytes, Floats

_COLUMN_STATUS = {"XU": BASIC, "XL": BASIC, "BS": BASIC, "UL": AT_UPPER, "LL": AT_LOWER}
_ROW_STATUS = {"XU": AT_UPPER, "XL": AT_LOWER}
_HIGHS_STATUS = {"0": AT_LOWER, "1": BASIC, "2": AT_UPPER, "3": AT_ZERO, "4": AT_LOWER}


def write_basis(path: FilePath, model: Model, basis: Basis) -> None:
    """Write the standard MPS basis, in the names that MPS can hold."""
    write_text(path, _lines(model, basis))


def read_basis(path: FilePath, model: Model) -> tuple[Basis, list[str]]:
    """The model may have been edited since the file was written, so the count of basics may be off."""
    source = load(path)
    reader = _BasisReader(model)
    if source.text.lstrip().startswith("HiGHS"):
        return _read_highs(source, reader)
    for number, line in source.lines():
        keyword = line.split()[0].upper()
        try:
            if keyword == "ENDATA":
                return reader.finish()
            if keyword == "NAME":
                reader.started = True
            elif not line.startswith("*"):
                reader.read_record(keyword, line)
        except LineError as fault:
            raise source.error(number, fault) from None
    raise source.error(source.last_line, "the basis ends without ENDATA, so it may be cut short")


def _read_highs(source: Source, reader: "_BasisReader") -> tuple[Basis, list[str]]:
    """HiGHS's own format: `# Columns N` and `# Rows N`, each followed by that many lines of name and status."""
    statuses, left = None, 0
    for number, line in source.lines():
        fields = line.split()
        try:
            if left and statuses:
                if len(fields) != 2 or fields[1] not in _HIGHS_STATUS:
                    raise LineError(f"expected a name and a status from 0 to 4, found {quote(line.strip())}")
                statuses.set(fields[0], _HIGHS_STATUS[fields[1]], reader.warnings)
                left -= 1
            elif heading := re.fullmatch(r"# (Columns|Rows) (\d{1,10})", " ".join(fields)):
                statuses, left = reader.columns if heading[1] == "Columns" else reader.rows, int(heading[2])
        except LineError as fault:
            raise source.error(number, fault) from None
    if left or statuses is not reader.rows:
        raise source.error(source.last_line, "the file holds no whole basis, so it may be cut short")
    return reader.finish()


def at_existing_bounds(status: Bytes, lower: Floats, upper: Floats) -> Bytes:
    """Move each nonbasic whose bound is infinite to its other bound, or to zero if it is free."""
    has_lower, has_upper = np.isfinite(lower), np.isfinite(upper)
    choices = [status == BASIC, has_upper & (status == AT_UPPER), has_lower, has_upper]
    return np.select(choices, [BASIC, AT_UPPER, AT_LOWER, AT_UPPER], AT_ZERO).astype(np.int8)


def _lines(model: Model, basis: Basis) -> Iterator[str]:
    """Names are those of the model's MPS form, so that another solver can match them."""
    columns, rows = column_spellings(model, MPS_SPELLING), row_spellings(model, MPS_SPELLING)
    yield f"NAME          {one_line(model.name)}".rstrip() + "\n"
    for column, row in zip_longest(np.flatnonzero(basis.columns == BASIC), np.flatnonzero(basis.rows != BASIC)):
        if row is None:
            yield f" BS {columns[column]}\n"
        elif column is not None:
            yield f" {'XU' if basis.rows[row] == AT_UPPER else 'XL'} {columns[column]:8}  {rows[row]}\n"
    for column in np.flatnonzero(basis.columns == AT_UPPER):
        yield f" UL {columns[column]:8}  _dummy_\n"  # CBC skips a record that has only one name
    yield "ENDATA\n"


class _Statuses:
    def __init__(self, kind: str, names: list[str], spellings: list[str], default: int) -> None:
        self.kind = kind
        self.places = {name: place for place, name in enumerate(names)}
        self.places.update(zip(spellings, range(len(names)), strict=False))
        self.status = np.full(len(names), default, dtype=np.int8)
        self.seen: set[int] = set()

    def set(self, name: str, status: int, warnings: Warnings) -> None:
        place = self.places.get(name)
        if place is None:
            warnings.add(self.kind, f"the basis names {self.kind} {quote(name)}, which the model lacks; it is skipped")
        elif place in self.seen:
            raise LineError(f"{self.kind} {quote(name)} is listed twice")
        else:
            self.seen.add(place)
            self.status[place] = status


class _BasisReader:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.columns = _Statuses("column", model.column_names, column_spellings(model, MPS_SPELLING), AT_LOWER)
        self.rows = _Statuses("row", model.row_names, row_spellings(model, MPS_SPELLING), BASIC)
        self.warnings = Warnings()
        self.started = False

    def read_record(self, kind: str, line: str) -> None:
        if not self.started:
            raise LineError(f"a basis file starts with NAME, not {quote(line.strip())}")
        if kind not in _COLUMN_STATUS:
            raise LineError(f"expected a basis record (XU, XL, UL, LL or BS) or ENDATA, found {quote(line.strip())}")
        fields = self._fields(line)
        if not (2 if kind in _ROW_STATUS else 1) <= len(fields) <= 3:
            wanted = "a column and a row" if kind in _ROW_STATUS else "a column"
            raise LineError(f"{kind} takes {wanted}, found {quote(line.strip())}")
        if len(fields) == 3:
            parse_number(fields[2])
        self.columns.set(fields[0], _COLUMN_STATUS[kind], self.warnings)
        if kind in _ROW_STATUS:
            self.rows.set(fields[1], _ROW_STATUS[kind], self.warnings)

    def _fields(self, line: str) -> list[str]:
        """Split on white space, unless the fixed columns hold one of the model's names with a space in it."""
        column, row = line[4:12].strip(), line[14:22].strip()
        spaced = (" " in column and column in self.columns.places) or (" " in row and row in self.rows.places)
        if spaced and not (line[3] + line[12:14] + line[22:24]).strip():
            return [field for field in (column, row, *line[24:].split()) if field]
        return line.split()[1:]

    def finish(self) -> tuple[Basis, list[str]]:
        model = self.model
        basis = Basis(
            columns=at_existing_bounds(self.columns.status, model.lower, model.upper),
            rows=at_existing_bounds(self.rows.status, model.row_lower, model.row_upper),
        )
        return basis, self.warnings.messages()
