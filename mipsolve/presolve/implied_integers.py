"""Continuous columns that may be taken as integer. From then on they are treated as any other integer column."""

from mipsolve.jit import ceil, floor, kernel
from mipsolve.presolve.matrix import twin_of
from mipsolve.presolve.rules import IMPLIED_INTEGERS
from mipsolve.presolve.substitution import is_whole_multiple
from mipsolve.presolve.workspace import (
    EPSILON,
    Workspace,
    is_equation,
    is_movable,
    is_whole,
    must_pause,
    set_bounds,
)


@kernel
def _is_whole_at_vertices(work: Workspace, column: int) -> bool:
    """True if one equation makes it whole, or if every bound and row that can stop it does so at a whole value."""
    columns = work.columns
    always = is_whole(work.lower[column]) and is_whole(work.upper[column])
    for k in range(columns.start[column], columns.end[column]):
        row, place = columns.index[k], twin_of(columns, work.rows, k)
        if is_equation(work, row):
            if is_whole_multiple(work, row, place, work.row_lower[row]):
                return True
            always = False
        elif always:
            always = is_whole(work.row_upper[row] / columns.value[k])
            always = always and is_whole_multiple(work, row, place, work.row_lower[row])
    return always


@kernel
def find_implied_integers(work: Workspace) -> None:
    for column in range(len(work.cost)):
        if is_movable(work, column) and not work.integer[column]:
            if must_pause(work):
                return
            lower, upper = ceil(work.lower[column] - 100 * EPSILON), floor(work.upper[column] + 100 * EPSILON)
            if lower <= upper and _is_whole_at_vertices(work, column):
                work.integer[column] = work.implied[column] = True
                set_bounds(work, column, lower, upper)
                work.gains[IMPLIED_INTEGERS] += 1
