"""The primal simplex loop. It re-solves after new costs or columns, cleans up after cost shifts, and finds rays."""

import math

from mipsolve.core.random import random_fraction
from mipsolve.core.sparse import TINY
from mipsolve.jit import inline, kernel
from mipsolve.simplex.outcome import FAILED, LIMIT, NO_ROOM, OPTIMAL, RETRY, UNBOUNDED
from mipsolve.simplex.pivoting import DEGENERATE_STEP, LEAST_PIVOT, compute_column, pivot
from mipsolve.simplex.pricing import compute_inverse_row, compute_tableau_row
from mipsolve.simplex.primal_weights import project_edge, reset_weights, update_devex, update_steepest_edge
from mipsolve.simplex.ratio_test import TIE
from mipsolve.simplex.recovery import PIVOT_AGREEMENT, pivot_error, renew_factors
from mipsolve.simplex.shifting import movable
from mipsolve.simplex.state import Simplex, must_stop
from mipsolve.simplex.values import (
    compute_basic_values,
    compute_reduced_costs,
    dual_excess,
    load_position,
    refactor,
    step_basic_values,
)
from mipsolve.simplex.verdicts import confirms_ray

STALL_BEFORE_WIDENING = 30
WIDENING = 1e-6  # of a bound, to break ties: well above the tolerance, and undone at the end
LEAST_UPDATED_ENTRY = 1e-6  # a smaller pivot is confirmed on fresh factors first
DEVEX_PIVOTS = 50  # most runs end sooner; in longer ones steepest edge saves a third of the pivots, and repays its cost


@inline
def list_if_attractive(lp: Simplex, variable: int) -> None:
    if dual_excess(lp, variable) > 0 and not lp.is_attractive[variable]:
        lp.attractive[lp.attractive_count], lp.is_attractive[variable] = variable, True
        lp.attractive_count += 1


@kernel
def list_attractive(lp: Simplex) -> None:
    """List every variable whose reduced cost invites it to move."""
    for k in range(lp.active.count + lp.rows):
        list_if_attractive(lp, movable(lp, k))
    lp.work += 2 * (lp.active.count + lp.rows)


@inline
def choose_column(lp: Simplex) -> int:
    """The variable with the largest squared reduced cost per edge weight, or -1. Prunes the list as it goes."""
    best, best_merit, kept = -1, 0.0, 0
    for k in range(lp.attractive_count):
        variable = lp.attractive[k]
        lp.is_attractive[variable] = dual_excess(lp, variable) > 0
        if lp.is_attractive[variable]:
            lp.attractive[kept] = variable
            kept += 1
            merit = lp.reduced[variable] * lp.reduced[variable] / lp.primal_weight[variable]
            if merit > best_merit:
                best, best_merit = variable, merit
    lp.work += 4 * lp.attractive_count
    lp.attractive_count = kept
    return best


@inline
def room_to_move(lp: Simplex, position: int, rate: float) -> float:
    """How far a basic variable that falls at `rate` is from the bound ahead of it."""
    value = lp.basic_value[position]
    return max(0.0, value - lp.basic_lower[position] if rate > 0 else lp.basic_upper[position] - value)


@kernel
def choose_row(lp: Simplex, sign: float, least_pivot: float) -> tuple[int, float]:
    """Harris's ratio test: the blocking position (-1 if none) and the length of the step."""
    column, bound = lp.column, math.inf
    for k in range(column.count):
        position = column.index[k]
        rate = sign * column.value[position]
        if abs(rate) > least_pivot:
            bound = min(bound, (room_to_move(lp, position, rate) + 0.5 * lp.basic_tolerance[position]) / abs(rate))
    best, best_rate, step = -1, least_pivot, math.inf
    if bound < math.inf:
        for k in range(column.count):
            position = column.index[k]
            rate = sign * column.value[position]
            if abs(rate) > best_rate and room_to_move(lp, position, rate) <= TIE * bound * abs(rate):
                best, best_rate, step = position, abs(rate), room_to_move(lp, position, rate) / abs(rate)
    lp.work += 6 * column.count
    return best, step


@kernel
def widen_basic_bounds(lp: Simplex) -> None:
    """Break primal ties. The caller keeps the real bounds."""
    for position in range(lp.rows):
        variable = lp.basic[position]
        if lp.lower[variable] < lp.upper[variable]:
            amount = WIDENING * (1 + random_fraction(lp.random))
            lp.lower[variable] = min(lp.lower[variable], lp.basic_value[position] - amount)
            lp.upper[variable] = max(lp.upper[variable], lp.basic_value[position] + amount)
            load_position(lp, position)


@kernel
def primal_steps(lp: Simplex, last_iteration: int) -> int:
    """The loop of `run_primal`, which may leave bounds widened."""
    stalled, first_iteration, is_steepest = 0, lp.iterations, False
    list_attractive(lp)
    while True:
        if not lp.factored:
            lp.stale = False
            if not refactor(lp):
                return NO_ROOM
            if lp.stale:
                return RETRY
            compute_reduced_costs(lp)
            compute_basic_values(lp)
            list_attractive(lp)
        entering = choose_column(lp)
        if entering < 0:
            return OPTIMAL
        if must_stop(lp, last_iteration):
            return LIMIT
        sign = 1.0 if lp.reduced[entering] < 0 else -1.0
        compute_column(lp, entering)
        position, step = choose_row(lp, sign, LEAST_PIVOT)
        target = lp.upper[entering] if sign > 0 else lp.lower[entering]
        span = abs(target - lp.value[entering])
        if position < 0 and span == math.inf and lp.factor.updates == 0:
            if confirms_ray(lp, entering, sign):
                return UNBOUNDED
            position, step = choose_row(lp, sign, TINY)  # some small entry blocks the way after all
        if span < math.inf and span <= step:
            step_basic_values(lp, lp.column, -sign * span)
            lp.objective += sign * span * lp.reduced[entering]
            lp.value[entering], lp.move[entering] = target, -lp.move[entering]
            continue
        if (position < 0 or abs(lp.column.value[position]) < LEAST_UPDATED_ENTRY) and lp.factor.updates > 0:
            lp.factored = False
            continue
        if position < 0:
            return FAILED
        if not is_steepest and lp.iterations >= first_iteration + DEVEX_PIVOTS:
            is_steepest = True
            reset_weights(lp)
        if is_steepest:
            project_edge(lp, entering)
        compute_inverse_row(lp, position)
        if pivot_error(lp, position, entering) > PIVOT_AGREEMENT and renew_factors(lp, True):
            continue
        compute_tableau_row(lp)
        if is_steepest:
            update_steepest_edge(lp, position, entering)
        else:
            update_devex(lp, position, entering)
        leaving, rate = lp.basic[position], sign * lp.column.value[position]
        reached = lp.basic_value[position] - step * rate
        pivot(lp, position, entering, sign * step, rate < 0)
        # A variable that Harris's test let pass its bound leaves where it stands, to keep the values consistent.
        lp.value[leaving] = reached
        lp.weight[position] = 1.0
        for k in range(lp.row_count):
            list_if_attractive(lp, lp.row_variable[k])
        lp.work += 3 * lp.row_count
        stalled = stalled + 1 if step < DEGENERATE_STEP else 0
        if stalled > STALL_BEFORE_WIDENING:
            widen_basic_bounds(lp)
            stalled = 0


@kernel
def run_primal(lp: Simplex, last_iteration: int) -> int:
    """Pivot from a primal feasible basis until it is dual feasible. The values must be recomputed afterwards."""
    lp.spare_lower[:] = lp.lower
    lp.spare_upper[:] = lp.upper
    lp.primal_weight[:] = 1.0
    outcome = primal_steps(lp, last_iteration)
    lp.lower[:] = lp.spare_lower
    lp.upper[:] = lp.spare_upper
    lp.stale = True
    return outcome
