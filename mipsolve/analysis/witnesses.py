"""What can be learnt about an infeasible set without a search.

A *witness* for a member is a point that satisfies all the other members, which proves that the member is needed. Moving
one column of a witness often gives a witness for a neighbouring member: this is recursive model rotation.
"""

import math
from collections.abc import Iterator

import numpy as np

from mipsolve.analysis.conditions import ModelConditions
from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.jit import Flags, Floats

SATISFIED = FEASIBILITY / 10  # a moved point must keep well within the tolerance, since moves add round-off


def without_escapes(conditions: ModelConditions, subset: Flags) -> Flags:
    """Drop the conditions on a column that is in no row, or that nothing stops from rising, or from falling.

    Going far enough meets them all, so the rest is still infeasible.
    """
    model, kept = conditions.model, subset.copy()
    lower, upper, integer, *_ = conditions.parts(kept)
    count, column, row, signs = (
        model.columns,
        conditions.entry_column,
        model.columns + model.matrix.indices,
        model.matrix.data,
    )
    plain = ~conditions.logical_columns(subset)
    has_value = np.ceil(conditions.lower[:count]) <= conditions.upper[:count]
    while True:
        before = kept.sum()
        for own, other in (lower, upper), (upper, lower):  # rising meets a lower limit, and falling an upper one
            stops = ((signs > 0) & other[row]) | ((signs < 0) & own[row])
            free = plain & ~other[:count] & (np.bincount(column[stops], minlength=count) == 0)
            own[:count] &= ~free
            integer &= ~free
            own[row[free[column] & (signs > 0)]] = other[row[free[column] & (signs < 0)]] = False
        alone = plain & has_value & (np.bincount(column[lower[row] | upper[row]], minlength=count) == 0)
        for part in lower[:count], upper[:count], integer:
            part &= ~alone
        if kept.sum() == before:
            return kept


class Witnesses:
    """Remembers which conditions each point broke. A subset that avoids all of one point's is feasible."""

    def __init__(self, conditions: ModelConditions) -> None:
        self.conditions, self.by_row = conditions, conditions.model.matrix.tocsr()
        self.lines = len(conditions.lower)
        self.points: list[tuple[Floats, np.ndarray]] = []

    def satisfy(self, subset: Flags) -> bool:
        """Whether some point so far satisfies the whole subset."""
        return any(not subset[broken].any() for _, broken in reversed(self.points))

    def add(self, point: Floats, tested: Flags, subset: Flags, needed: Flags) -> None:
        """Take a solution of `tested`, and mark in `needed` the members of `subset` that it and its rotations prove."""
        conditions = self.conditions
        values = np.concatenate([point, conditions.model.matrix @ point])
        broken = subset.copy()  # what is not looked at below counts as broken
        lower, upper, integer, *_ = conditions.parts(broken)
        lower &= values < conditions.lower - FEASIBILITY
        upper &= values > conditions.upper + FEASIBILITY
        integer &= np.abs(point - np.round(point)) > FEASIBILITY
        # An indicator row that was not tested may have a switch that is not zero-one.
        broken = (broken | conditions.of_rows(conditions.switched)) & subset & ~tested
        self.points.append((point, members := np.flatnonzero(broken)))
        if len(members) == 1:
            needed[members] = True
            if members[0] < 2 * self.lines + len(point):
                self._rotate(values, int(members[0]), subset, needed)

    def _rotate(self, values: Floats, member: int, subset: Flags, needed: Flags) -> None:
        conditions, matrix, count = self.conditions, self.conditions.model.matrix, self.conditions.model.columns
        least, most = conditions.limits(subset)
        integer, fixed = conditions.parts(subset)[2], conditions.logical_columns(subset)
        pending = [(values, member)]
        while pending:
            values, member = pending.pop()
            for column, step in self._mending_moves(values, member, integer):
                if fixed[column]:
                    continue
                entries = slice(matrix.indptr[column], matrix.indptr[column + 1])
                lines = np.append(count + matrix.indices[entries], column)
                moved = values[lines] + step * np.append(matrix.data[entries], 1.0)
                broken = [
                    *lines[moved < least[lines] - SATISFIED],
                    *(self.lines + lines[moved > most[lines] + SATISFIED]),
                ]
                if integer[column] and abs(moved[-1] - round(moved[-1])) > SATISFIED:
                    broken.append(2 * self.lines + column)
                if len(broken) == 1 and not needed[broken[0]]:
                    needed[broken[0]], rotated = True, values.copy()
                    rotated[lines] = moved
                    pending.append((rotated, int(broken[0])))

    def _mending_moves(self, values: Floats, member: int, integer: Flags) -> Iterator[tuple[int, float]]:
        """The steps of single columns that just satisfy the member."""
        conditions, count = self.conditions, self.conditions.model.columns
        if (column := member - 2 * self.lines) >= 0:
            yield from ((column, whole(values[column]) - values[column]) for whole in (math.floor, math.ceil))
            return
        is_upper, line = divmod(member, self.lines)
        missing = (conditions.upper if is_upper else conditions.lower)[line] - values[line]
        terms = [(line, 1.0)]
        if line >= count:
            entries = slice(self.by_row.indptr[line - count], self.by_row.indptr[line - count + 1])
            terms = list(zip(self.by_row.indices[entries].tolist(), self.by_row.data[entries].tolist(), strict=True))
        for column, coefficient in terms:
            if coefficient and abs(step := missing / coefficient) < 1 / FEASIBILITY:  # a longer step loses the digits
                yield column, step
                if integer[column]:
                    yield column, (math.ceil if step > 0 else math.floor)(values[column] + step) - values[column]
