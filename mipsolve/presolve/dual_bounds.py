"""Bound the duals by propagation, then fix columns whose reduced cost has one sign and tighten rows whose dual has.

A continuous column that can move for ever one way constrains the duals. Each bound found stands for a primal move
along such columns, so the rule holds for integer problems too. What a bound was derived from is never itself reduced,
since the argument would go round in a circle on an unbounded problem.
"""

import math

from mipsolve.jit import Flags, Floats, State, flags, floats, inline, kernel
from mipsolve.presolve.activity import is_implied, slot
from mipsolve.presolve.fixed_columns import fix_at_bound
from mipsolve.presolve.matrix import length
from mipsolve.presolve.substitution import make_tight
from mipsolve.presolve.tolerances import FEW_ROUNDINGS, plus, roundoff
from mipsolve.presolve.working import WorkingProblem, bound, is_equation, is_movable, locks, must_pause, sign

SWEEPS = 4
STRICTLY = -1e-5  # a bound that is only just implied may be implied by the very bounds that it implies
MIN_DUAL = 1e-6  # a smaller dual may be zero to the simplex
MAX_DUAL = 1e8  # a larger bound would swamp the costs
MIN_STEP = 1e-2  # the share by which a bound must move, so that none creeps


class DualBounds(State):
    """Bounds on the duals, and what they were derived from."""

    limit: Floats  # the least and greatest dual of each row, in the slots of activity.py
    endless: Flags  # by column and direction
    source: Flags  # columns that a bound rests on
    sign_used: Flags  # rows whose dual's own sign a bound rests on

    def __init__(self, rows: int, columns: int) -> None:
        self.limit, self.endless = floats(2 * rows), flags(2 * columns)
        self.source, self.sign_used = flags(columns), flags(rows)


@inline
def _least_term(duals: DualBounds, row: int, value: float) -> float:
    return value * duals.limit[slot(row, -sign(value))]


@kernel
def _least_price(work: WorkingProblem, duals: DualBounds, column: int, direction: int) -> tuple[float, int]:
    """The least value of `direction * column @ y`, as its finite part and the count of infinite terms, up to two."""
    columns = work.columns
    total, error, unbounded = 0.0, 0.0, 0
    for k in range(columns.start[column], columns.end[column]):
        work.effort += 1
        term = _least_term(duals, columns.index[k], direction * columns.value[k])
        if term > -math.inf:
            total = plus(total, term)
            error += roundoff(term) + roundoff(total)
        else:
            unbounded += 1
            if unbounded > 1:
                break
    # The round-off counts only where the terms cancelled, so that ties stay ties.
    return total - error if error > FEW_ROUNDINGS * abs(total) else total, unbounded


@kernel
def _propagate(work: WorkingProblem, duals: DualBounds, column: int, direction: int) -> bool:
    """Use `direction * column @ y <= direction * cost`, and return whether a bound moved."""
    columns = work.columns
    total, unbounded = _least_price(work, duals, column, direction)
    room = plus(direction * work.cost[column], -total)
    if unbounded > 1 or (unbounded == 0 and room < 0):
        return False
    moved, last_row = 0, -1
    for k in range(columns.start[column], columns.end[column]):
        row, value = columns.index[k], direction * columns.value[k]
        term = _least_term(duals, row, value)
        if unbounded == 0 or term == -math.inf:
            limit, at = (room if unbounded else plus(room, term)) / value, slot(row, sign(value))
            if abs(limit) < MAX_DUAL and sign(value) * (duals.limit[at] - limit) > MIN_STEP * abs(limit) + MIN_DUAL:
                duals.limit[at] = limit
                moved, last_row = moved + 1, row
    if moved == 0:
        return False
    duals.source[column] = True
    for k in range(columns.start[column], columns.end[column]):
        row = columns.index[k]
        if (moved > 1 or row != last_row) and _least_term(duals, row, direction * columns.value[k]) == 0:
            duals.sign_used[row] = True
    return True


@kernel
def _bound_duals(work: WorkingProblem, duals: DualBounds) -> bool:
    """Fill `duals` afresh, from the signs that the rows' sides allow. Return whether any limit moved."""
    duals.source[:] = False
    duals.sign_used[:] = False
    for row in range(len(work.row_lower)):
        duals.limit[2 * row] = -math.inf if locks(work, row, 1.0) else 0.0
        duals.limit[2 * row + 1] = math.inf if locks(work, row, -1.0) else 0.0
    for sweep in range(SWEEPS):
        moved = False
        for column in range(len(work.cost)):
            if work.integer[column] or not is_movable(work, column) or length(work.columns, column) == 0:
                continue
            for direction in range(-1, 2, 2):
                if sweep == 0:
                    duals.endless[slot(column, direction)] = is_implied(work, column, direction, STRICTLY)
                if duals.endless[slot(column, direction)] and _propagate(work, duals, column, direction):
                    moved = True
        if not moved:
            return sweep > 0
    return True


@kernel
def use_dual_bounds(work: WorkingProblem, duals: DualBounds) -> None:
    """Complementary slackness: `cost - column @ y` of one sign fixes a column, and `y != 0` makes a row tight."""
    if not _bound_duals(work, duals):
        return
    for column in range(len(work.cost)):
        for direction in range(-1, 2, 2):
            if is_movable(work, column) and not duals.source[column] and abs(bound(work, column, direction)) < math.inf:
                if must_pause(work):
                    return
                price, unbounded = _least_price(work, duals, column, direction)
                if unbounded == 0 and direction * work.cost[column] - price <= FEW_ROUNDINGS * abs(price):
                    fix_at_bound(work, column, direction)
                    work.gains[work.rule] += 1
    for row in range(len(work.row_lower)):
        if work.rows.alive[row] and not duals.sign_used[row] and not is_equation(work, row):
            for direction in range(-1, 2, 2):
                if direction * duals.limit[slot(row, direction)] < -MIN_DUAL and locks(work, row, float(direction)):
                    make_tight(work, row, direction)
                    work.gains[work.rule] += 1
