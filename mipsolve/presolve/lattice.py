"""Equations on integer columns of wide range, whose remainders branching could try for ever to match.

The rows with two sides are read in rational arithmetic. Their continuous columns are eliminated, and each row that is
left is scaled to whole numbers, with a whole slack if its sides differ. That gives `W x + N y = b`, with `x` the wide
columns and `y` the narrow ones. Taking `x` as unbounded, it has a solution just if `b - N y` is in the lattice that the
columns of `W` span. Remainders modulo that lattice are unique, so the values of `y` are tried one column at a time.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from mipsolve.core.tolerances import FEASIBILITY, ROUNDOFF
from mipsolve.presolve.remainders import Narrow, OverBudget, StepBudget, Vector, possible_values
from mipsolve.presolve.tolerances import FEW_ROUNDINGS
from mipsolve.presolve.working import WorkingProblem, set_bounds

NARROW = 64  # a column of greater range is taken as unbounded
ENDLESS = 1000  # branching soon gets through a smaller range by itself
LARGEST_DENOMINATOR = 10**6  # beyond this, any number passes for a fraction
LONGEST_ROW = 1000  # a longer one is not read
MOST_STEPS = 200_000  # whatever the problem's size
STEP_WORK = 200  # what Python takes for one entry, in counted work


@dataclass
class RationalRow:
    """`lower <= terms @ x <= upper`, with the sides widened by all that the final check forgives."""

    terms: dict[int, Fraction]
    lower: Fraction
    upper: Fraction

    def subtract(self, multiple: Fraction, other: "RationalRow") -> None:
        """Take a multiple of another row from this one."""
        for column, value in other.terms.items():
            self.terms[column] = self.terms.get(column, 0) - multiple * value
            if not self.terms[column]:
                del self.terms[column]
        ends = multiple * other.lower, multiple * other.upper
        self.lower, self.upper = self.lower - max(ends), self.upper - min(ends)


def _rational_row(terms: dict[int, float], lower: float, upper: float, error: float) -> RationalRow | None:
    """None if a side is missing, or a coefficient is no plain fraction."""
    fractions = {column: Fraction(value).limit_denominator(LARGEST_DENOMINATOR) for column, value in terms.items()}
    inexact = any(abs(fractions[column] - value) > FEW_ROUNDINGS * abs(value) for column, value in terms.items())
    if inexact or not math.isfinite(upper - lower):
        return None
    margin = Fraction(FEASIBILITY + error + ROUNDOFF * max(abs(lower), abs(upper)))
    return RationalRow(fractions, Fraction(lower) - margin, Fraction(upper) + margin)


def _systems(work: WorkingProblem, budget: StepBudget) -> Iterator[list[RationalRow]]:
    """Each set of two-sided rows that wide or continuous columns join to an endless one, with those columns' bounds."""
    rows, columns, span = work.rows, work.columns, work.upper - work.lower
    unread = rows.alive & np.isfinite(work.row_upper - work.row_lower) & (rows.end - rows.start <= LONGEST_ROW)
    unseen = columns.alive & (~work.integer | (span > NARROW))
    for first in np.flatnonzero(unseen & work.integer & ~work.implied & (span > ENDLESS)).tolist():
        found, pending = [], [first] if unseen[first] else []
        unseen[first] = False
        while pending:
            column = pending.pop()
            crossing = columns.index[columns.start[column] : columns.end[column]]
            budget.spend(1)
            if not work.integer[column]:
                found.append(_rational_row({column: 1.0}, work.lower[column], work.upper[column], 0.0))
            for row in crossing[unread[crossing]].tolist():
                place = slice(rows.start[row], rows.end[row])
                members = rows.index[place]
                budget.spend(len(members))
                terms = dict(zip(members.tolist(), rows.value[place].tolist(), strict=True))
                found.append(_rational_row(terms, work.row_lower[row], work.row_upper[row], work.side_error[row]))
                pending += members[unseen[members]].tolist()
                unread[row] = unseen[members] = False
        if system := [row for row in found if row]:
            yield system


def _without_continuous(work: WorkingProblem, system: list[RationalRow], budget: StepBudget) -> list[RationalRow]:
    """Gaussian elimination, each time with the row that holds the column most tightly. That row is then dropped."""
    for column in sorted({column for row in system for column in row.terms if not work.integer[column]}):
        if holders := [row for row in system if column in row.terms]:
            pivot = min(holders, key=lambda row: (row.upper - row.lower) / abs(row.terms[column]))
            budget.spend(len(holders) * len(pivot.terms) + len(system) // STEP_WORK)
            for row in holders:
                if row is not pivot:
                    row.subtract(row.terms[column] / pivot.terms[column], pivot)
            system = [row for row in system if row is not pivot]
    return system


def _match(work: WorkingProblem, system: list[RationalRow], budget: StepBudget) -> None:
    """Prove a system of integer columns infeasible, or take off its narrow columns' bounds the values that fail."""
    vectors: defaultdict[int, Vector] = defaultdict(dict)
    target: Vector = {}
    slacks = []
    for number, row in enumerate(row for row in system if row.terms):
        entries = row.terms.values()
        scale = Fraction(math.lcm(*(v.denominator for v in entries)), math.gcd(*(v.numerator for v in entries)))
        lower, upper = math.ceil(row.lower * scale), math.floor(row.upper * scale)
        if lower > upper:
            work.infeasible = True
            return
        if upper - lower <= NARROW:
            target[number] = upper
            slacks.append(Narrow({number: 1}, range(upper - lower + 1)))
            for column, value in row.terms.items():
                vectors[column][number] = int(value * scale)
    narrow = {
        column: Narrow(vector, range(int(work.lower[column]), int(work.upper[column]) + 1))
        for column, vector in vectors.items()
        if work.upper[column] - work.lower[column] <= NARROW
    }
    wide = [vector for column, vector in vectors.items() if column not in narrow]
    possible = possible_values(wide, [*narrow.values(), *slacks], target, budget)
    if possible is None:
        work.infeasible = True
        return
    for column, values in zip(narrow, possible, strict=False):
        if (values[0], values[-1]) != (work.lower[column], work.upper[column]):
            set_bounds(work, column, float(values[0]), float(values[-1]))
            work.gains[work.rule] += 1


def match_remainders(work: WorkingProblem) -> None:
    """Test each system of equations, within the budget."""
    budget = StepBudget(min(MOST_STEPS, int(work.effort_limit - work.effort) // STEP_WORK), work.control)
    steps = budget.steps
    try:
        for system in _systems(work, budget):
            _match(work, _without_continuous(work, system, budget), budget)
            if work.infeasible:
                work.gains[work.rule] += 1
                break
    except OverBudget:
        pass  # what was proved so far stands
    work.effort += STEP_WORK * (steps - budget.steps)
