"""Continuous columns that may be taken as integer. From then on they are treated as any other integer column."""

from mipsolve.jit import ceil, floor, kernel
from mipsolve.presolve.matrix import twin_of
from mipsolve.presolve.substitution import is_whole_multiple
from mipsolve.presolve.tolerances import EPSILON, is_whole
from mipsolve.presolve.working import (
    WorkingProblem,
    bound,
    is_equation,
    is_movable,
    locks,
    must_pause,
    row_side,
    set_bounds,
    sign,
)

BOUND_ERROR = 100 * EPSILON  # a bound that other rules derived may miss a whole number by this much


@kernel
def _is_defined_whole(work: WorkingProblem, column: int) -> bool:
    """Whether one equation makes the column whole."""
    columns = work.columns
    for k in range(columns.start[column], columns.end[column]):
        row = columns.index[k]
        if is_equation(work, row) and is_whole_multiple(work, row, twin_of(columns, work.rows, k), work.row_lower[row]):
            return True
    return False


@kernel
def _stops_whole(work: WorkingProblem, column: int, direction: int) -> bool:
    """Whether the column moves this way at no cost, and each bound or row that stops it does so at a whole value."""
    columns = work.columns
    if direction * work.cost[column] > 0 or not is_whole(bound(work, column, direction)):
        return False
    for k in range(columns.start[column], columns.end[column]):
        row, toward = columns.index[k], direction * sign(columns.value[k])
        if locks(work, row, float(toward)):
            if not is_whole_multiple(work, row, twin_of(columns, work.rows, k), row_side(work, row, toward)):
                return False
    return True


@kernel
def find_implied_integers(work: WorkingProblem) -> None:
    """Mark such columns as integer, and round their bounds."""
    for column in range(len(work.cost)):
        if is_movable(work, column) and not work.integer[column]:
            if must_pause(work):
                return
            lower, upper = ceil(work.lower[column] - BOUND_ERROR), floor(work.upper[column] + BOUND_ERROR)
            if lower > upper:
                continue
            # Without a cost it may rest at the other stop and need branching, which only a switch is worth.
            stops = int(_stops_whole(work, column, -1)) + int(_stops_whole(work, column, 1))
            if stops >= (2 if work.cost[column] == 0 and upper > lower + 1 else 1) or _is_defined_whole(work, column):
                work.integer[column] = work.implied[column] = True
                set_bounds(work, column, lower, upper)
                work.gains[work.rule] += 1
