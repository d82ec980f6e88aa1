"""The BOUNDS section of an MPS file, and the defaults that depend on which lines it lacks."""

import math

import numpy as np

from mipsolve.formats.draft import Draft
from mipsolve.formats.numbers import check_sides, number_or_none, parse_bound
from mipsolve.formats.source import LineError, quote

_TYPES = ("LO", "UP", "FX", "LI", "UI", "FR", "MI", "PL", "BV", "SC", "SI")
_BIT = {kind: 1 << place for place, kind in enumerate(_TYPES)}
_NEED_VALUE = frozenset(_TYPES[:5])
_SET_LOWER = sum(_BIT[kind] for kind in ("LO", "FX", "LI", "FR", "MI", "BV"))


class Bounds:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.given: list[int] = []  # for each column, a bit for each type of bound seen
        self.unnamed = False

    def split(self, fields: list[str]) -> tuple[str, str, str, str | None]:
        """Type, set, column and value. The set may be left out, and so may the value of some types."""
        kind = fields[0].upper()
        if kind not in _BIT:
            raise LineError(f"unknown bound type {quote(fields[0])}; the types are {', '.join(_TYPES)}")
        count = len(fields)
        if count == 4:
            return kind, fields[1], fields[2], fields[3]
        if count == 3 and not self._ends_in_column(kind, fields[1], fields[2]):
            self.unnamed = True
            return kind, "", fields[1], fields[2]
        if count not in (2, 3) or kind in _NEED_VALUE:
            raise LineError(f"expected {kind}, a set name, a column and a value, found {quote(' '.join(fields))}")
        self.unnamed = count == 2
        return kind, fields[1] if count == 3 else "", fields[-1], None

    def _ends_in_column(self, kind: str, first: str, second: str) -> bool:
        columns = self.draft.columns
        if kind in _NEED_VALUE:
            return first not in columns and second in columns
        if first in columns and number_or_none(second) is not None:
            return second in columns and not self.unnamed
        return True

    def apply(self, kind: str, name: str, text: str | None) -> None:
        draft, given = self.draft, self.given
        column = draft.column(name)
        if column >= len(given):
            given.extend([0] * (len(draft.cost) - len(given)))
        if given[column] & _BIT[kind]:
            raise LineError(f"duplicate bound: {kind} is given twice for column {quote(name)}")
        given[column] |= _BIT[kind]
        value = math.inf if text is None else parse_bound(text)
        if kind in ("UP", "FX", "UI", "SC", "SI"):
            draft.upper[column] = value
        if kind in ("LO", "FX", "LI"):
            draft.lower[column] = value
        if kind in ("FR", "MI"):
            draft.lower[column] = -math.inf
        if kind in ("FR", "PL"):
            draft.upper[column] = math.inf
        if kind == "BV":
            draft.lower[column], draft.upper[column] = 0.0, 1.0
        if kind in ("BV", "LI", "UI", "SI"):
            draft.integer[column] = True
        if kind in ("SC", "SI"):
            self._make_semi(column, name, text)
        check_sides(name, draft.lower[column], draft.upper[column])

    def _make_semi(self, column: int, name: str, text: str | None) -> None:
        self.draft.semi[column] = True
        subject = f"semi-continuous column {quote(name)}"
        if text is None:
            self.draft.warnings.add("SC without value", f"{subject} has no value on its line, so no upper bound")
        elif self.draft.upper[column] == 0:
            self.draft.warnings.add("SC 0", f"{subject} has upper bound 0, taken literally and not as infinity")

    def fill_defaults(self) -> None:
        draft = self.draft
        given = np.zeros(len(draft.cost), dtype=np.int64)
        given[: len(self.given)] = self.given
        no_lower = given & _SET_LOWER == 0
        semi = np.array(draft.semi, dtype=bool)

        marked = np.flatnonzero(np.array(draft.integer, dtype=bool) & (given == 0))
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
