"""Fix a column at a value and take it out of the problem."""

import math

from mipsolve.core.basis import AT_LOWER, AT_UPPER, AT_ZERO, BASIC
from mipsolve.core.sparse import dot_line
from mipsolve.jit import inline, kernel
from mipsolve.presolve.records import (
    FIXED_COLUMN,
    Journal,
    OriginalPoint,
    head,
    number,
    record,
    record_line,
    status_for,
)
from mipsolve.presolve.tolerances import EPSILON
from mipsolve.presolve.working import WorkingProblem, bound, is_felt, remove_column

BY_SIGN = BASIC  # in place of a status: both bounds are equal, so the reduced cost decides
PINNED = 1e-12  # bounds this close are equal, unless a large entry or cost tells them apart


@kernel
def fix(work: WorkingProblem, column: int, value: float, status: int) -> None:
    """Remove a column at this value, and record its status for the basis."""
    if not work.protected[column]:
        record(work.journal, FIXED_COLUMN, -1, column, status, value, work.cost[column])
        if work.linear:
            record_line(work.journal, work.columns, column, -1)
    remove_column(work, column, value)


@kernel
def fix_at_bound(work: WorkingProblem, column: int, direction: int) -> None:
    """Remove a column at its lower (-1) or upper (1) bound."""
    fix(work, column, bound(work, column, direction), -direction)


@inline
def matters(work: WorkingProblem, column: int, move: float) -> bool:
    """Whether a row or the objective could tell that the column was kept from moving this far."""
    return move * abs(work.cost[column]) > EPSILON or is_felt(work, column, move)


@kernel
def fix_if_pinned(work: WorkingProblem, column: int) -> bool:
    """Remove a column whose bounds have met, and return whether they had."""
    span = work.upper[column] - work.lower[column]
    if not span <= PINNED or matters(work, column, span):
        return False
    fix(work, column, work.lower[column], BY_SIGN)
    return True


@inline
def resting_place(lower: float, upper: float) -> tuple[float, int]:
    """The value and status of a nonbasic column that nothing pushes either way: its bound nearest to zero."""
    if lower == -math.inf and upper == math.inf:
        return 0.0, AT_ZERO
    return (lower, AT_LOWER) if abs(lower) <= abs(upper) else (upper, AT_UPPER)


@kernel
def undo_fixed_column(journal: Journal, at: int, point: OriginalPoint) -> None:
    """The reduced cost is `cost - column @ duals`, over the rows that the column had when it went."""
    _, column, status = head(journal, at)
    point.values[column] = number(journal, at, 0)
    reduced_cost = number(journal, at, 1) - dot_line(journal.entries, at, point.duals)
    point.reduced_costs[column] = reduced_cost
    point.column_status[column] = status_for(reduced_cost) if status == BY_SIGN else status
