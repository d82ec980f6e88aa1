"""The COLUMNS section of an MPS file."""

from array import array

import numpy as np
from scipy.sparse import csc_array

from mipsolve.formats.draft import Draft, SetDraft
from mipsolve.formats.exact import literal
from mipsolve.formats.mps.rows import DROPPED, FURTHER, OBJECTIVE, RowSection
from mipsolve.formats.mps.table import Table
from mipsolve.formats.source import LineError, quote
from mipsolve.formats.tokens import Places, Words, coefficients, look_up, refuse, repeats
from mipsolve.jit import Flags

_MARKER = dict.fromkeys((f"{q}{word}{q}" for word in ("MARKER", "Marker", "marker") for q in ("'", '"', "")), 1)
_SHAPE = "a column and one or two pairs of row and value"


class Columns:
    """Gathers the matrix by columns, and follows the markers."""

    def __init__(self, draft: Draft, rows: RowSection) -> None:
        self.draft = draft
        self.rows = rows
        self.starts = array("q")
        self.entry_rows = array("i")
        self.entry_values = array("d")
        self.last_name = ""  # a column may run on from one block into the next
        self.last_keys = np.zeros(0, dtype=np.int64)
        self.integer = False
        self.members: SetDraft | None = None

    def read(self, table: Table) -> None:
        if len(self.starts) < len(self.draft.cost):
            raise LineError("COLUMNS must come before BOUNDS and SOS", int(table.lines[0]))
        table.expect(table.count >= 2, _SHAPE)
        is_marker = self._find_markers(table)
        entries = table.select(~is_marker)
        entries.expect((entries.count == 3) | (entries.count == 5), _SHAPE)
        names = entries.field(0)
        opens = names != np.concatenate((np.array([self.last_name], dtype=object), names))[:-1]
        first_new = len(self.draft.cost)
        self._add_columns(names[opens], entries.lines[opens], table.select(is_marker))
        if len(names):
            self.last_name = names[-1]
            self._add_entries(entries, first_new - 1 + np.cumsum(opens))

    def _find_markers(self, table: Table) -> Flags:
        found = look_up(_MARKER, table.field(table.count - 2)) > 0
        if any(word in self.rows.names for word in _MARKER):
            found[found] = [word[-1].isalpha() or word[-1] in "'\"" for word in table.field(table.count - 1)[found]]
        return found & (table.count <= 4)

    def _add_columns(self, names: Words, lines: Places, markers: Table) -> None:
        draft, first, start = self.draft, len(self.draft.cost), 0
        if (twice := draft.add_columns(names)) is not None:
            cause = f"column {quote(names[twice])} appears twice: its entries must stand together"
            raise LineError(cause, int(lines[twice]))
        for marker, stop in enumerate([*np.searchsorted(lines, markers.lines).tolist(), len(names)]):
            draft.integer[first + start : first + stop] = bytes([self.integer]) * (stop - start)
            if self.members:
                for place in range(start, stop):
                    self.members.add(names[place], first + place, None)
            if marker < len(markers.lines):
                self._read_marker(markers.record(marker), int(markers.lines[marker]))
            start = stop

    def _read_marker(self, fields: list[str], line: int) -> None:
        kind = fields[-1].upper().strip("'\"")
        if kind in ("INTORG", "INTEND"):
            self.integer = kind == "INTORG"
        elif kind == "SOSORG":
            name = fields[-3] if len(fields) > 2 else None
            self.members = self.draft.add_set(name, 2 if fields[0].upper() == "S2" else 1)
        elif kind == "SOSEND":
            self.members = None
        else:
            raise LineError(f"unknown marker {quote(fields[-1])}", line)

    def _add_entries(self, table: Table, column_of_record: Places) -> None:
        record, names, texts = table.pairs()
        columns, lines = column_of_record[record], table.lines[record]
        rows, values = self.rows.find(names, lines), coefficients(texts, lines)
        keys = np.concatenate((self.last_keys, (columns << 32) + rows + (1 << 31)))
        refuse(
            repeats(keys)[len(self.last_keys) :] & (rows != DROPPED),
            lines,
            lambda at: (
                f"duplicate entry: column {quote(table.record(record[at])[0])} is in row {quote(names[at])} twice"
            ),
        )
        self.last_keys = keys[keys >> 32 == columns[-1]]
        np.frombuffer(self.draft.cost)[columns[rows == OBJECTIVE]] = values[rows == OBJECTIVE]
        for row, column, value in zip(
            *(each[rows <= FURTHER].tolist() for each in (rows, columns, values)), strict=True
        ):
            self.draft.further_objectives[FURTHER - row].terms[column] = value
        if written := self.draft.written:
            for row, column, text in zip(rows.tolist(), columns.tolist(), texts, strict=True):
                if row >= OBJECTIVE:
                    (written.cost if row == OBJECTIVE else written.rows[row])[column] = literal(text)
        kept = rows >= 0
        starts = np.searchsorted(columns[kept], np.arange(len(self.starts), len(self.draft.cost)))
        self.starts.frombytes((starts + len(self.entry_rows)).astype(np.int64).tobytes())
        self.entry_rows.frombytes(rows[kept].astype(np.int32).tobytes())
        self.entry_values.frombytes(values[kept].tobytes())

    def matrix(self) -> csc_array:
        starts = np.full(len(self.draft.cost) + 1, len(self.entry_rows), dtype=np.int32)
        starts[: len(self.starts)] = self.starts
        shape = (len(self.draft.row_names), len(self.draft.cost))
        return csc_array((np.frombuffer(self.entry_values), np.asarray(self.entry_rows), starts), shape=shape)
