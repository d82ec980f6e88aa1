"""A continuous column in a single row is that row's slack: its bounds widen the row, and the column goes."""

import math

from mipsolve.core.basis import AT_LOWER, AT_UPPER, BASIC
from mipsolve.core.sparse import dot_line
from mipsolve.jit import kernel
from mipsolve.presolve.activity import is_implied, is_measured
from mipsolve.presolve.digits import cost_can_take
from mipsolve.presolve.fixed_columns import resting_place
from mipsolve.presolve.matrix import largest_entry, length
from mipsolve.presolve.records import (
    SLACK_COLUMN,
    Journal,
    OriginalPoint,
    head,
    number,
    record,
    record_intervals,
    record_line,
    status_for,
)
from mipsolve.presolve.substitution import make_tight
from mipsolve.presolve.tolerances import EPSILON, MAX_BOUND, plus, roundoff
from mipsolve.presolve.working import (
    WorkingProblem,
    bound,
    is_equation,
    is_movable,
    locks,
    must_pause,
    remove_column,
    set_sides,
    sign,
)

MAX_RATIO = 1e3  # by how much the column's cost may be magnified when it is spread over the row


@kernel
def _absorb(work: WorkingProblem, row: int, column: int, value: float) -> None:
    """Remove `s` from `L <= a @ x + value * s <= U`, which becomes `L - max(value * s) <= a @ x <= U - min(value * s)`.

    If `s` has a cost the row is an equation, and `price * (L - a @ x)` takes its place in the objective.
    """
    rows = work.rows
    lower, upper, price = work.row_lower[row], work.row_upper[row], work.cost[column] / value
    record(work.journal, SLACK_COLUMN, row, column, 0, value, price)
    record_intervals(work.journal, work.lower[column], work.upper[column], lower, upper)
    record_line(work.journal, rows, row, column)
    least, greatest = value * bound(work, column, -sign(value)), value * bound(work, column, sign(value))
    remove_column(work, column, 0.0)
    if price != 0:
        work.offset += price * lower
        for k in range(rows.start[row], rows.end[row]):
            work.cost[rows.index[k]] = plus(work.cost[rows.index[k]], -price * rows.value[k])
    lower, upper = plus(lower, -greatest), plus(upper, -least)
    work.side_error[row] += max(roundoff(greatest) + roundoff(lower), roundoff(least) + roundoff(upper))
    set_sides(work, row, lower, upper)
    work.gains[work.rule] += 1


@kernel
def _can_spread_cost(work: WorkingProblem, row: int, column: int, value: float) -> bool:
    rows, price = work.rows, work.cost[column] / value
    for k in range(rows.start[row], rows.end[row]):
        if rows.index[k] != column and not cost_can_take(work, rows.index[k], -price * rows.value[k]):
            return False
    return MAX_RATIO * abs(value) >= largest_entry(rows, row)


@kernel
def _try_slack(work: WorkingProblem, column: int) -> None:
    entry = work.columns.start[column]
    row, value = work.columns.index[entry], work.columns.value[entry]
    for limit in (work.lower[column], work.upper[column]):
        if MAX_BOUND < abs(value * limit) < math.inf:
            return
    direction = -sign(work.cost[column])
    priced = work.cost[column] != 0
    if not is_measured(work, row):
        return
    if priced and not is_equation(work, row):
        if not (locks(work, row, value * direction) and is_implied(work, column, direction, EPSILON)):
            return
    work.effort += length(work.rows, row)
    if priced and not _can_spread_cost(work, row, column, value):
        return
    if priced and not is_equation(work, row):
        # The implied bound is dropped so that no basis can rest on it, with a dual of the wrong sign.
        (work.upper if direction > 0 else work.lower)[column] = direction * math.inf
        make_tight(work, row, direction * sign(value))
    _absorb(work, row, column, value)


@kernel
def remove_slack_columns(work: WorkingProblem) -> None:
    """Try each continuous column of one entry."""
    for column in range(len(work.cost)):
        if length(work.columns, column) == 1 and is_movable(work, column) and not work.integer[column]:
            if must_pause(work):
                return
            _try_slack(work, column)


@kernel
def undo_slack_column(journal: Journal, at: int, point: OriginalPoint) -> None:
    """The column rests at a bound if the row allows that, and else takes up what the row misses."""
    row, column, _ = head(journal, at)
    value, lower, upper = number(journal, at, 0), number(journal, at, 2), number(journal, at, 3)
    row_lower, row_upper = number(journal, at, 4), number(journal, at, 5)
    rest = dot_line(journal.entries, at, point.values)
    row_status = int(point.row_status[row]) if point.linear else BASIC
    if row_status != BASIC:
        status = -row_status * sign(value)
        level = lower if status == AT_LOWER else upper
    else:
        level, status = resting_place(lower, upper)
        if rest + value * level < row_lower or row_lower == row_upper:
            level, status, row_status = (row_lower - rest) / value, BASIC, AT_LOWER
        elif rest + value * level > row_upper:
            level, status, row_status = (row_upper - rest) / value, BASIC, AT_UPPER
        # What the widened row is violated by stays in the row, unless it is smaller as a violation of the bound.
        if abs(value) < 1:
            level = min(max(level, lower), upper)
    point.values[column], point.column_status[column] = level, status
    point.reduced_costs[column] = -value * point.duals[row]
    point.duals[row] += number(journal, at, 1)
    point.row_status[row] = status_for(point.duals[row]) if row_lower == row_upper else row_status
