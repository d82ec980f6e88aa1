"""Rounding with propagation: fix the integer columns near their LP values, and solve one LP for the rest."""

from mipsolve.core.limits import halted
from mipsolve.core.random import random_fraction
from mipsolve.core.sorting import sort_by_key
from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.heuristics.rounding_rules import LARGEST, LOCKS, NEAREST, Diver
from mipsolve.heuristics.task import Finding, Task, View
from mipsolve.jit import Floats, floor, inline, kernel
from mipsolve.logic.domain import is_fixed, lower_of, set_lower, set_upper, trail_is_crowded, upper_of
from mipsolve.logic.rounding_distance import rounding_distances
from mipsolve.logic.subproblem import (
    UNCHECKED,
    Subproblem,
    begin_trial,
    deduce_or_learn,
    end_trial,
    report_solution,
    retreat,
    solve_or_learn,
    take_solution,
    work_done,
)
from mipsolve.simplex.outcome import OPTIMAL
from mipsolve.simplex.state import total_work, true_value

RULES = NEAREST, LOCKS, LARGEST
SWEEPS = 50  # of the matrix, for propagation
TIE_BREAK = 1e-3  # the size of the random part of a column's key


@inline
def try_value(sub: Subproblem, column: int, value: float) -> bool:
    level = sub.domain.size
    set_lower(sub.domain, column, value)
    set_upper(sub.domain, column, value)
    if deduce_or_learn(sub, level):
        return True
    retreat(sub, level)
    return False


@kernel
def round_and_propagate(sub: Subproblem, diver: Diver, rule: int, work: int, lp_work: int) -> None:
    """Fix the integer columns one by one near their LP values, surest first, then solve for the continuous ones."""
    lp, domain, count = sub.lp, sub.domain, 0
    last_work = work_done(sub) + work
    for column in range(lp.columns):
        if domain.integer[column] and not is_fixed(domain, column):
            value = true_value(lp, column)
            target = floor(value + 0.5)
            if (
                abs(value - target) > INTEGRALITY
                and rule == LOCKS
                and diver.locks[2 * column] != diver.locks[2 * column + 1]
            ):
                target = floor(value) + (diver.locks[2 * column] < diver.locks[2 * column + 1])
            elif abs(value - target) > INTEGRALITY and rule == LARGEST:
                target = floor(value) + 1
            if abs(value - floor(value + 0.5)) > INTEGRALITY:
                below, above = rounding_distances(sub, column, value)
                target = floor(value) + (above < below) if rule == NEAREST or min(below, above) == 0 else target
            # Columns that rest at their lower bounds go last, so that they stay free to mend rows.
            resting = 2.0 if value < lower_of(domain, column) + INTEGRALITY else 0.0
            diver.order[count], diver.target[column] = column, target
            diver.key[count] = abs(value - target) + resting + TIE_BREAK * random_fraction(lp.random)
            count += 1
    sort_by_key(diver.key, diver.order, count)
    lp.work += 30 * count
    begin_trial(sub)
    alive = True
    for k in range(count):
        column = diver.order[k]
        if is_fixed(domain, column):
            continue
        lower, upper = lower_of(domain, column), upper_of(domain, column)
        value = min(max(diver.target[column], lower), upper)
        alive = not trail_is_crowded(domain) and not halted(lp.control)
        if alive and work_done(sub) > last_work:
            # Propagation has had its share, so the LP alone judges the rest.
            set_lower(domain, column, value)
            set_upper(domain, column, value)
        elif alive:
            alive = try_value(sub, column, value) or try_value(sub, column, value + (1 if value < upper else -1))
        if not alive:
            break
    last_lp_work, lp.last_work = lp.last_work, min(lp.last_work, total_work(lp) + lp_work)
    if (
        alive
        and deduce_or_learn(sub, domain.size)
        and solve_or_learn(sub, domain.size, 500 + lp.rows, UNCHECKED) == OPTIMAL
    ):
        report_solution(sub)
    lp.last_work = last_lp_work
    end_trial(sub)


class Rounding(Task):
    name, label = "heuristics/rounding", "rounding"
    rounded: Floats | None = None
    tries = 0

    def extra_share(self, view: View) -> float | None:
        return 0.0 if view.root and (view.relaxed is not self.rounded or self.tries < len(RULES)) else None

    def allowance(self, view: View, turn: int) -> int:
        """For the LP. While there is no solution it gets much, since half an LP is worth nothing."""
        return max(turn, view.seeking * view.spent // 2) + 2000 * view.problem.matrix.nnz

    def run(self, view: View, work: int) -> Finding:
        """Every rule on the first LP, and then one on each."""
        assert view.root
        rule, self.rounded = RULES[self.tries % len(RULES)], view.relaxed
        self.tries += 1
        sub = view.root.sub
        round_and_propagate(sub, view.root.diver, rule, 100_000 + SWEEPS * len(sub.lp.active.index), work)
        return Finding(take_solution(sub))
