"""Sparse LU factors of a basis in rational arithmetic, with updates in product form.

No pivot can be unstable, so Markowitz's count alone chooses them. A column is known by its variable and not by a
place in the basis, which lets the factors take any set of columns: too few, too many or dependent ones.
"""

from collections.abc import Callable
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from mipsolve.core.limits import Control
from mipsolve.proof.rational import ONE, ZERO, Rational, Sparse, Stopped

SEARCHED = 4  # the shortest columns, and as many rows, among which a pivot is sought
BITS_PER_UNIT = 128  # an operation takes about one more unit of work for each so many bits of a denominator
PAUSE_UNITS = 50_000  # a few hundredths of a second

Pause = Callable[[int], None]
"""Is told the units of work since its last call. It may raise the control's flag."""


class OperationCount:
    """Counts work: one unit for a multiplication and an addition of short rationals, and more for long ones."""

    def __init__(self, control: Control, limit: int | None = None, pause: Pause | None = None) -> None:
        self.control, self.limit, self.pause, self.spent, self._told = control, limit, pause, 0, 0

    def spend(self, operations: int, typical: Rational = ONE) -> None:
        """Count operations on numbers as long as `typical`. Raises `Stopped` at a limit."""
        self.spent += operations * (1 + typical.denominator.bit_length() // BITS_PER_UNIT)
        if self.pause and self.spent - self._told >= PAUSE_UNITS:
            self.pause(self.spent - self._told)
            self._told = self.spent
        if self.control.stop or (self.limit is not None and self.spent > self.limit):
            raise Stopped

    def subtract(self, target: Sparse, multiple: Rational, vector: Sparse) -> None:
        """target -= multiple * vector, dropping what cancels."""
        if not (vector and multiple):
            return
        self.spend(len(vector), multiple)
        for index, value in vector.items():
            if difference := target.get(index, ZERO) - multiple * value:
                target[index] = difference
            else:
                del target[index]

    def dot(self, first: Sparse, second: Sparse) -> Rational:
        """The product of two sparse vectors."""
        if len(first) > len(second):
            first, second = second, first
        total = sum((value * second[index] for index, value in first.items() if index in second), ZERO)
        self.spend(len(first), total)
        return total


class Pivot(NamedTuple):
    """One step of the elimination."""

    row: int
    variable: int
    value: Rational
    multipliers: Sparse  # the column of L, by row
    rest: Sparse  # the row of U without the pivot, by variable


class Eta(NamedTuple):
    """One exchange of columns since the factorisation."""

    leaving: int
    entering: int
    pivot: Rational
    rest: Sparse  # the entering column in terms of the old basis, without the pivot


class _Active:
    """The part of the matrix that is still to be eliminated, with heaps of its rows and columns by length."""

    def __init__(self, columns: dict[int, Sparse]) -> None:
        self.rows: dict[int, Sparse] = {}
        self.columns = {variable: dict.fromkeys(column, ONE) for variable, column in columns.items()}  # pattern only
        for variable, column in columns.items():
            for row, value in column.items():
                self.rows.setdefault(row, {})[variable] = value
        self.row_heap = [(len(entries), row) for row, entries in self.rows.items()]
        self.column_heap = [(len(entries), variable) for variable, entries in self.columns.items()]
        heapify(self.row_heap)
        heapify(self.column_heap)

    def choose(self) -> tuple[int, int] | None:
        """The row and variable of the next pivot, or None when nothing but zeros is left."""
        rows, columns = self.rows, self.columns
        candidates = []
        for variable in _shortest(self.column_heap, columns):
            candidates += [(row, variable) for row in columns[variable]]
        if len(candidates) != 1:
            for row in _shortest(self.row_heap, rows):
                candidates += [(row, variable) for variable in rows[row]]
        return min(candidates, key=lambda at: (len(rows[at[0]]) - 1) * (len(columns[at[1]]) - 1), default=None)

    def eliminate(self, row: int, variable: int, budget: OperationCount) -> Pivot:
        rest = self.rows.pop(row)
        value = rest.pop(variable)
        multipliers = {i: self.rows[i].pop(variable) / value for i in self.columns.pop(variable) if i != row}
        budget.spend(1 + len(multipliers) + len(rest))
        for i, multiplier in multipliers.items():
            budget.subtract(self.rows[i], multiplier, rest)
            heappush(self.row_heap, (len(self.rows[i]), i))
        for j in rest:
            pattern = self.columns[j]
            del pattern[row]
            for i in multipliers:
                if j in self.rows[i]:
                    pattern[i] = ONE
                else:
                    del pattern[i]
            heappush(self.column_heap, (len(pattern), j))
        return Pivot(row, variable, value, multipliers, rest)


def _shortest(heap: list[tuple[int, int]], vectors: dict[int, Sparse]) -> list[int]:
    """The keys of the few shortest vectors that are not empty, or of one singleton. Outdated entries leave the heap."""
    found: list[int] = []
    while heap and len(found) < SEARCHED:
        length, key = heappop(heap)
        if length and len(vectors.get(key, ())) == length and key not in found:
            found.append(key)
            if length == 1:
                break
    for key in found:
        heappush(heap, (len(vectors[key]), key))
    return found


class Factors:
    """B = L U for a largest independent set of `columns`, filled up with logical columns.

    The logical column of row i is -e_i, and its variable is `first_logical + i`.
    """

    def __init__(self, columns: dict[int, Sparse], rows: int, first_logical: int, budget: OperationCount) -> None:
        self.budget = budget
        self.pivots: list[Pivot] = []
        self.updates: list[Eta] = []
        active = _Active(columns)
        while at := active.choose():
            self.pivots.append(active.eliminate(*at, budget))
        # What is left in `active` depends on the columns that were taken.
        self.above: dict[int, Sparse] = {}  # the columns of U without their pivots, by row
        for pivot in self.pivots:
            for variable in pivot.rest.keys() & active.columns.keys():
                del pivot.rest[variable]
            for variable, value in pivot.rest.items():
                self.above.setdefault(variable, {})[pivot.row] = value
        covered = {pivot.row for pivot in self.pivots}
        self.pivots += [Pivot(row, first_logical + row, -ONE, {}, {}) for row in range(rows) if row not in covered]
        self.eliminations = [pivot for pivot in self.pivots if pivot.multipliers]

    def solve(self, side: Sparse) -> Sparse:
        """x, by variable, with B x = side."""
        side, result, subtract = dict(side), {}, self.budget.subtract
        for pivot in self.eliminations:
            if pivot.row in side:
                subtract(side, side[pivot.row], pivot.multipliers)
        for pivot in reversed(self.pivots):
            if pivot.row in side:
                result[pivot.variable] = value = side[pivot.row] / pivot.value
                subtract(side, value, self.above.get(pivot.variable, {}))
        for update in self.updates:
            if update.leaving in result:
                result[update.entering] = value = result.pop(update.leaving) / update.pivot
                subtract(result, value, update.rest)
        return result

    def solve_transposed(self, side: Sparse) -> Sparse:
        """y, by row, with B' y = side."""
        side, result, dot = dict(side), {}, self.budget.dot
        for update in reversed(self.updates):
            if value := side.pop(update.entering, ZERO) - dot(update.rest, side):
                side[update.leaving] = value / update.pivot
        for pivot in self.pivots:
            if pivot.variable in side:
                result[pivot.row] = value = side[pivot.variable] / pivot.value
                self.budget.subtract(side, value, pivot.rest)
        for pivot in reversed(self.eliminations):
            if value := result.pop(pivot.row, ZERO) - dot(pivot.multipliers, result):
                result[pivot.row] = value
        return result

    def replace(self, leaving: int, entering: int, solved: Sparse) -> None:
        """Exchange two variables, given `solved = solve(the entering column)`."""
        rest = dict(solved)
        self.updates.append(Eta(leaving, entering, rest.pop(leaving), rest))
