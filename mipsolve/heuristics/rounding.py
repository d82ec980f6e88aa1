"""Rounding with propagation: fix the integer columns near their LP values, and solve one LP for the rest."""

import math
from collections.abc import Iterator
from functools import partial

from mipsolve.core.limits import halted
from mipsolve.core.random import random_fraction
from mipsolve.core.sorting import sort_by_key
from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.heuristics.context import Attempt, Call, Context, Moment
from mipsolve.heuristics.rounding_rules import LARGEST, LOCKS, NEAREST, Diver
from mipsolve.jit import Floats, floor, inline, kernel
from mipsolve.logic.domain import is_fixed, lower_of, set_lower, set_upper, trail_is_crowded, upper_of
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

WORK, WORK_PER_NONZERO = 100_000, 50
FREE_WORK, SHARE = 50_000_000, 0.08  # of all work, for all its attempts
CUT_ROUNDS_BETWEEN = 4
WIDE_GAP = 0.2  # of the bound
LP_WORK_FACTOR = 50  # the LP for the continuous columns may take so many times the work of the rounding
FIRST_SOLUTION_SHARE = 0.7  # or, while there is no solution, this much of all work: half an LP is worth nothing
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


def plan(context: Context, call: Call) -> Iterator[Attempt]:
    """Three rules on the first LP, two by turns among the cuts, and after them one, or two if the gap is wide."""

    def attempt(rule: int) -> Floats | None:
        lp, work = context.sub.lp, work_done(context.sub)
        if call.record.total_work > FREE_WORK + SHARE * context.budget.spent:
            return None
        allowance = WORK + WORK_PER_NONZERO * len(lp.active.index)
        spare = FIRST_SOLUTION_SHARE * context.budget.spent if context.run.objective == math.inf else 0
        round_and_propagate(context.sub, context.diver, rule, allowance, int(max(LP_WORK_FACTOR * allowance, spare)))
        call.record.total_work += work_done(context.sub) - work
        return take_solution(context.sub)

    if call.moment == Moment.AFTER_LP:
        yield from (partial(attempt, rule) for rule in (NEAREST, LOCKS, LARGEST))
    elif call.moment == Moment.AFTER_CUTS and call.cut_rounds:
        yield partial(attempt, NEAREST)
        run = context.run
        if not run.objective - run.bound < WIDE_GAP * abs(run.bound):
            yield partial(attempt, LARGEST)
    elif call.moment == Moment.CUT_ROUND and call.cut_rounds % CUT_ROUNDS_BETWEEN == 0:
        yield partial(attempt, LOCKS if call.cut_rounds // CUT_ROUNDS_BETWEEN % 2 else NEAREST)
