"""The BOUNDS section of an MPS file, and the defaults that depend on which lines it lacks."""

import numpy as np

from mipsolve.formats.draft import Draft
from mipsolve.formats.exact import literal
from mipsolve.formats.mps.table import FirstSet, Table
from mipsolve.formats.numbers import impossible_side, number_or_none
from mipsolve.formats.source import quote
from mipsolve.formats.tokens import Places, Words, bound_values, look_up, refuse, repeats
from mipsolve.jit import Flags, Floats

_TYPES = ("LO", "UP", "FX", "LI", "UI", "FR", "MI", "PL", "BV", "SC", "SI")
_BIT = {spelt: 1 << place for place, kind in enumerate(_TYPES) for spelt in (kind, kind.lower(), kind.title())}


def _among(kinds: Places, names: str) -> Flags:
    return kinds & sum(_BIT[name] for name in names.split()) != 0


class Bounds:
    """Reads the lines into the draft, and remembers which types each column has had."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.given = np.zeros(0, dtype=np.int64)  # for each column, a bit for each type of bound seen
        self.set = FirstSet("BOUNDS", draft.warnings)

    def read(self, table: Table) -> None:
        kinds = look_up(_BIT, table.field(0))
        known = ", ".join(_TYPES)
        refuse(
            kinds < 0, table.lines, lambda at: f"unknown bound type {quote(table.record(at)[0])}, not one of {known}"
        )
        shape = "a bound type, a set name, a column and a value"
        table.expect((table.count >= 2) & (table.count <= 4), shape)
        needs_value = _among(kinds, "LO UP FX LI UI")
        named = self._names_its_set(table, needs_value)
        valued = table.count == 3 + named
        table.expect(valued | ~needs_value, shape)
        values = np.full(len(kinds), np.nan)
        values[valued] = bound_values(table.field(table.count - 1)[valued], table.lines[valued])
        wanted = self.set.holds(np.where(named, table.field(1), ""))
        self._apply(kinds[wanted], table.field(1 + named)[wanted], values[wanted], table.lines[wanted])
        if written := self.draft.written:
            for bounds, names in (written.lower, "LO FX LI"), (written.upper, "UP FX UI"):
                given = wanted & _among(kinds, names) & np.isfinite(values)
                columns = self.draft.columns.find(table.field(1 + named)[given]).tolist()
                bounds.update(zip(columns, map(literal, table.field(table.count - 1)[given]), strict=True))

    def _names_its_set(self, table: Table, needs_value: Flags) -> Flags:
        """Three fields are type, set and column, or else type, column and value; and names may look like numbers."""
        columns = self.draft.columns
        named = table.count > 2
        three = np.flatnonzero(table.count == 3)
        doubtful = three[needs_value[three] | (columns.find(table.field(1)[three]) >= 0)]
        for at in doubtful.tolist():
            _, first, second = table.record(at)
            if needs_value[at]:
                named[at] = first not in columns and second in columns
            elif number_or_none(second) is not None:
                set_name = self.set.first if self.set.first is not None else table.record(0)[1] if named[0] else ""
                named[at] = second in columns and first == set_name
        return named

    def _apply(self, kinds: Places, names: Words, values: Floats, lines: Places) -> None:
        """NaN stands for a value left out."""
        draft = self.draft
        columns = draft.find_columns(names)
        self._cover_columns()
        twice = repeats((columns << len(_TYPES)) + kinds) | (self.given[columns] & kinds != 0)
        refuse(twice, lines, lambda at: f"duplicate bound: column {quote(names[at])} is given this type twice")
        np.bitwise_or.at(self.given, columns, kinds)
        binary, semi = _among(kinds, "BV"), _among(kinds, "SC SI")
        lower = np.select([_among(kinds, "LO FX LI"), _among(kinds, "FR MI"), binary], [values, -np.inf, 0.0], np.nan)
        unlimited = _among(kinds, "FR PL") | (semi & np.isnan(values))
        upper = np.select([unlimited, _among(kinds, "UP FX UI SC SI"), binary], [np.inf, values, 1.0], np.nan)
        refuse((lower == np.inf) | (upper == -np.inf), lines, lambda at: impossible_side(names[at], values[at]))
        draft.set_bounds(columns, lower, upper)
        np.frombuffer(draft.integer, dtype=bool)[columns[_among(kinds, "BV LI UI SI")]] = True
        np.frombuffer(draft.semi, dtype=bool)[columns[semi]] = True
        for name in names[semi & np.isnan(values)]:
            draft.warnings.add("SC", f"semi-continuous column {quote(name)} is given no value, so no upper bound")
        for name in names[semi & (values == 0)]:
            draft.warnings.add("SC 0", f"semi-continuous column {quote(name)} has upper bound 0, taken literally")

    def _cover_columns(self) -> None:
        if missing := len(self.draft.cost) - len(self.given):
            self.given = np.pad(self.given, (0, missing))

    def fill_defaults(self) -> None:
        draft = self.draft
        self._cover_columns()
        no_lower = ~_among(self.given, "LO FX LI FR MI BV")
        semi = np.array(draft.semi, dtype=bool)

        marked = np.flatnonzero(np.array(draft.integer, dtype=bool) & (self.given == 0))
        np.frombuffer(draft.upper)[marked] = 1.0
        draft.warn_of_columns(marked.tolist(), "integer column", "has no bound line, so it is taken as binary, 0..1")

        bare = np.flatnonzero(semi & no_lower)
        np.frombuffer(draft.lower)[bare] = 1.0
        draft.warn_of_columns(bare.tolist(), "semi-continuous column", "has no LO line, so its lower bound is 1")

        negative = np.flatnonzero((np.array(draft.upper) < 0) & no_lower & ~semi)
        draft.warn_of_columns(
            negative.tolist(),
            "column",
            "has a negative upper bound and keeps its lower bound of 0; add an MI line if it has none",
        )
