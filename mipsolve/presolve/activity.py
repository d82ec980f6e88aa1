"""How far a row's activity can go, and what that implies for its columns.

Slot `2 * row` is for the least activity and `2 * row + 1` for the greatest. `work.activity` sums the finite terms and
`work.unbounded` counts the others. A changed row is summed afresh, so no error builds up. Both slots are then
moved outward by the round-off of the sum and of the sides, so that a rule that compares them errs on the safe side.
"""

import math

from mipsolve.jit import inline, kernel
from mipsolve.presolve.matrix import length
from mipsolve.presolve.tolerances import EPSILON, HUGE, roundoff
from mipsolve.presolve.working import LONG_ROW, WorkingProblem, bound, locks, row_side, sign

TRIFLING = 1e-3 * EPSILON  # round-off that every tolerance absorbs; to allow for it would only blur plain numbers


@inline
def unless_trifling(error: float) -> float:
    """The error, or 0 if it is too small to allow for."""
    return error if error > TRIFLING else 0.0


@inline
def slot(row: int, direction: int) -> int:
    """Where a line's least (-1) or greatest (1) value is kept."""
    return 2 * row + (1 if direction > 0 else 0)


@kernel
def measure(work: WorkingProblem, row: int) -> None:
    """Overwrite the row's two slots with `sum(min(a * l, a * u))` and `sum(max(a * l, a * u))`."""
    rows = work.rows
    least, greatest, open_below, open_above = 0.0, 0.0, 0, 0
    error_below, error_above = 0.0, 0.0
    for k in range(rows.start[row], rows.end[row]):
        one, other = rows.value[k] * work.lower[rows.index[k]], rows.value[k] * work.upper[rows.index[k]]
        low, high = min(one, other), max(one, other)
        if abs(low) < HUGE:
            least += low
            error_below += roundoff(low) + roundoff(least)
        else:
            open_below += 1
        if abs(high) < HUGE:
            greatest += high
            error_above += roundoff(high) + roundoff(greatest)
        else:
            open_above += 1
    work.row_error[row] = work.side_error[row] + max(error_below, error_above)
    work.activity[2 * row] = least - unless_trifling(work.side_error[row] + error_below)
    work.activity[2 * row + 1] = greatest + unless_trifling(work.side_error[row] + error_above)
    work.unbounded[2 * row], work.unbounded[2 * row + 1] = open_below, open_above
    work.stale[row] = False
    work.effort += length(rows, row)


@kernel
def is_measured(work: WorkingProblem, row: int) -> bool:
    """Bring the row up to date, unless it is long and has been measured once already in this sweep."""
    if work.stale[row] and (length(work.rows, row) <= LONG_ROW or work.measured_in[row] != work.sweep):
        work.measured_in[row] = work.sweep
        measure(work, row)
    return not work.stale[row]


@inline
def extreme(work: WorkingProblem, row: int, direction: int) -> float:
    """The least or greatest activity of a measured row."""
    at = slot(row, direction)
    return direction * math.inf if work.unbounded[at] > 0 else work.activity[at]


@kernel
def reach_in_row(work: WorkingProblem, row: int, column: int, value: float, direction: int) -> float:
    """The most that a measured row allows `direction * x[column]` to be, given the other columns' bounds."""
    toward = sign(value) * direction
    at = slot(row, -toward)
    rest, unbounded = work.activity[at], work.unbounded[at]
    own = value * bound(work, column, -direction)
    if abs(own) < HUGE:
        rest -= own
    else:
        unbounded -= 1
    return math.inf if unbounded > 0 else direction * (row_side(work, row, toward) - rest) / value


@kernel
def is_implied(work: WorkingProblem, column: int, direction: int, tolerance: float) -> bool:
    """Whether a bound is infinite, or a single row keeps the column from passing it by more than `tolerance`."""
    columns = work.columns
    limit = direction * bound(work, column, direction)
    if limit == math.inf:
        return True
    for k in range(columns.start[column], columns.end[column]):
        row, value = columns.index[k], columns.value[k]
        work.effort += 1
        if locks(work, row, value * direction) and is_measured(work, row):
            if reach_in_row(work, row, column, value, direction) <= limit + tolerance:
                return True
    return False
