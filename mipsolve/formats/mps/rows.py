"""The sections of an MPS file that define its rows: ROWS, RHS and RANGES."""

import math
import re
from array import array
from dataclasses import replace
from fractions import Fraction

import numpy as np

from mipsolve.core.constraints import Objective
from mipsolve.formats.draft import Draft
from mipsolve.formats.exact import ExactNumbers, Numbers, literal
from mipsolve.formats.functions import rank_of
from mipsolve.formats.mps.table import FirstSet, Table
from mipsolve.formats.name_table import MISSING, NameTable
from mipsolve.formats.numbers import EXACT_RANGE_WIDTH, impossible_side, parse_coefficient
from mipsolve.formats.source import LineError, quote
from mipsolve.formats.tokens import Places, Words, bound_values, look_up, refuse, repeats, with_infinities
from mipsolve.jit import Flags, Floats

OBJECTIVE = -1
DROPPED = -2  # an N row that is no objective
FURTHER = -3  # further objective k has the place FURTHER - k
_FREE, _LESS, _GREATER, _EQUAL = range(4)
_TYPES = {letter: place % 4 for place, letter in enumerate("NLGEnlge")}
_EXACT_RANGE = re.compile(rf"[0-9]\.[0-9]{{{EXACT_RANGE_WIDTH - 5}}}e[+-][0-9]{{1,3}}")


class RowSection:
    """Gathers the rows' types, right-hand sides and ranges, which `finish` turns into sides."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.names = NameTable()
        self.places = array("i")  # for each name: its row, or one of the three above
        self.objective: str | None = None
        self.is_ranked = False  # whether the first objective's line has a priority
        self.types = bytearray()
        self.sides = np.zeros(0)  # the right-hand sides, after `finish`
        self.sets = {keyword: FirstSet(keyword, draft.warnings) for keyword in ("RHS", "RANGES")}
        self.entries: dict[str, list[tuple[Places, Floats, Places]]] = {"RHS": [], "RANGES": []}
        self.exact_ranges: dict[int, Fraction] = {}
        self.literals: dict[str, Numbers] = {"RHS": {}, "RANGES": {}}  # only for an exact reading

    def declare(self, table: Table) -> None:
        types = look_up(_TYPES, table.field(0))
        ranked = (types == _FREE) & (table.count == 6)  # with a priority, a weight and two tolerances
        table.expect((types >= 0) & ((table.count == 2) | ranked), "a row type (N, L, G or E) and a name")
        names, kept = table.field(1), types != _FREE
        if not kept.all():
            self.objective = self.objective or names[~kept][0]
        places = np.where(kept, len(self.types) + np.cumsum(kept) - 1, DROPPED)
        places[~kept & (names == self.objective)] = OBJECTIVE
        for at in np.flatnonzero(ranked).tolist():
            places[at] = self._rank(table.record(at), int(table.lines[at]))
        twice = self.names.add(names)
        if twice is not None:
            raise LineError(f"duplicate row: {quote(names[twice])} is declared twice", int(table.lines[twice]))
        self.places.frombytes(places.astype(np.int32).tobytes())
        self.types += types[kept].astype(np.uint8).tobytes()
        self.draft.row_names += names[kept].tolist()

    def _rank(self, fields: list[str], line: int) -> int:
        """Take an N row as one of several objectives, and return its place."""
        try:
            rank = rank_of(*map(parse_coefficient, fields[2:]))
        except LineError as fault:
            raise LineError(str(fault), line) from None
        if fields[1] == self.objective:
            self.draft.rank, self.is_ranked = rank, True
            return OBJECTIVE
        self.draft.further_objectives.append(Objective(fields[1], {}, 0.0, rank))
        return FURTHER + 1 - len(self.draft.further_objectives)

    def sides_with(self, row: int, value: float) -> tuple[float | None, float | None]:
        """A finished row's sides under another right-hand side, or None for one that stays. A range moves with it."""
        lower, upper, kind = self.draft.row_lower[row], self.draft.row_upper[row], self.types[row]
        if lower < upper and math.isfinite(upper - lower) and math.isfinite(value):
            is_lower = self.sides[row] == lower
            return (value, value + upper - lower) if is_lower else (value + lower - upper, value)
        return None if kind == _LESS else value, None if kind == _GREATER else value

    def find(self, names: Words, lines: Places) -> Places:
        rows = self.names.find(names)
        refuse(rows == MISSING, lines, lambda index: f"row {quote(names[index])} is not declared in ROWS")
        return np.asarray(self.places)[rows].astype(np.int64)

    def place(self, name: str) -> int:
        return self.places[self.names.get(name)] if name in self.names else DROPPED

    def read_values(self, keyword: str, table: Table) -> None:
        """Collect the entries of RHS or RANGES."""
        table.expect((table.count >= 2) & (table.count <= 5), "a set name and one or two pairs of row and value")
        record, names, texts = table.pairs()
        lines = table.lines[record]
        rows, values = self.find(names, lines), bound_values(texts, lines)
        wanted = self.sets[keyword].holds(np.where(table.count % 2, table.field(0), ""))[record]
        for at in np.flatnonzero(wanted & (rows <= FURTHER)).tolist() if keyword == "RHS" else ():
            further, k = self.draft.further_objectives, FURTHER - rows[at]
            if further[k].constant or math.isinf(values[at]):
                raise LineError(f"objective {quote(names[at])} takes one finite constant", int(lines[at]))
            further[k] = replace(further[k], constant=0.0 - float(values[at]))
        wanted &= rows >= (OBJECTIVE if keyword == "RHS" else 0)
        self.entries[keyword].append((rows[wanted], values[wanted], lines[wanted]))
        usable = wanted & np.isfinite(values)
        if self.draft.written:
            self.literals[keyword].update(zip(rows[usable].tolist(), map(literal, texts[usable]), strict=True))
        if keyword == "RANGES":
            pairs = zip(rows[usable].tolist(), texts[usable], strict=True)
            self.exact_ranges.update((row, Fraction(text)) for row, text in pairs if _EXACT_RANGE.fullmatch(text))

    def _name(self, row: int) -> str:
        return self.draft.objective_name if row == OBJECTIVE else self.draft.row_names[row]

    def _gathered(self, keyword: str) -> tuple[Places, Floats, Places]:
        nothing = (np.zeros(0, np.int64), np.zeros(0), np.zeros(0, np.int64))
        rows, values, lines = map(np.concatenate, zip(nothing, *self.entries[keyword], strict=True))
        refuse(
            repeats(rows), lines, lambda at: f"duplicate entry: row {quote(self._name(rows[at]))} is in {keyword} twice"
        )
        return rows, values, lines

    def finish(self) -> None:
        draft = self.draft
        if self.objective and self.place(self.objective) != OBJECTIVE:
            raise draft.source.error(None, f"OBJNAME names {quote(self.objective)}, which is not an N row")
        if draft.further_objectives and not self.is_ranked:
            cause = "has no priority, weight and tolerances, though a later N row has them"
            raise draft.source.error(None, f"the objective {quote(self.objective or '')} {cause}")
        draft.objective_name = self.objective or draft.objective_name
        types = np.array(self.types + bytes([_EQUAL]))  # the last place is the objective's
        rows, values, lines = self._gathered("RHS")
        impossible = ((values == np.inf) & (types[rows] != _LESS)) | ((values == -np.inf) & (types[rows] != _GREATER))
        refuse(impossible, lines, lambda at: impossible_side(self._name(rows[at]), values[at]))
        self.sides = sides = np.zeros(len(types))
        sides[rows] = values
        draft.offset = -float(sides[OBJECTIVE])
        lower, upper = np.where(types == _LESS, -np.inf, sides), np.where(types == _GREATER, np.inf, sides)

        rows, widths, lines = self._gathered("RANGES")
        refuse(np.isinf(sides[rows]), lines, lambda _: "a row with an infinite right-hand side cannot have a range")
        upward: Flags = (types[rows] == _GREATER) | ((types[rows] == _EQUAL) & (widths > 0))
        ends = sides[rows] + np.where(upward, np.abs(widths), -np.abs(widths))
        for at in np.flatnonzero(np.isin(rows, list(self.exact_ranges))):
            ends[at] = float(Fraction(sides[rows[at]]) + self.exact_ranges[rows[at]] * (1 if upward[at] else -1))
        upper[rows[upward]], lower[rows[~upward]] = with_infinities(ends[upward]), with_infinities(ends[~upward])
        draft.row_lower.frombytes(lower[:-1].tobytes())
        draft.row_upper.frombytes(upper[:-1].tobytes())
        if draft.written:
            self._keep_exact_sides(draft.written, dict(zip(rows.tolist(), upward.tolist(), strict=True)))

    def _keep_exact_sides(self, written: ExactNumbers, upward: dict[int, bool]) -> None:
        sides = self.literals["RHS"]
        written.offset = -sides.pop(OBJECTIVE, Fraction(0))
        written.row_lower = {row: side for row, side in sides.items() if self.types[row] != _LESS}
        written.row_upper = {row: side for row, side in sides.items() if self.types[row] != _GREATER}
        for row, width in self.literals["RANGES"].items():
            if upward[row]:
                written.row_upper[row] = sides.get(row, 0) + abs(width)
            else:
                written.row_lower[row] = sides.get(row, 0) - abs(width)
