"""Whether a substitution would cancel significant digits, in an entry, a side or a cost.

What is left of such a cancellation is mostly round-off, which later rules and the simplex would take for data.
"""

from mipsolve.jit import inline, kernel
from mipsolve.presolve.matrix import find, length
from mipsolve.presolve.tolerances import FEW_ROUNDINGS, MAX_BOUND, ROUNDING, SIDE_ERROR, cancels
from mipsolve.presolve.working import WorkingProblem, side_size

COST_GROWTH = 10  # a cost that is large already may grow by this factor


@inline
def cost_can_take(work: WorkingProblem, column: int, change: float) -> bool:
    """A penalty that is spread over cheap columns makes the objective a small difference of large terms."""
    cost = work.cost[column]
    return abs(change) <= max(work.cost_limit, COST_GROWTH * abs(cost)) and not cancels(cost, change)


@inline
def sides_can_take(work: WorkingProblem, row: int, error: float) -> bool:
    """Whether this much round-off is harmless in the row's sides."""
    return error <= SIDE_ERROR + FEW_ROUNDINGS * side_size(work, row)


@kernel
def rows_can_take_constant(work: WorkingProblem, column: int, without: int, constant: float, error: float) -> bool:
    """Whether the column's rows, but one, keep their digits if a constant with this error takes its place."""
    columns = work.columns
    # Even an exact constant counts: the simplex would have to find the row's small terms as a difference from it.
    error += ROUNDING * abs(constant)
    for k in range(columns.start[column], columns.end[column]):
        row = columns.index[k]
        if row != without and not sides_can_take(work, row, abs(columns.value[k]) * error):
            return False
    return True


@kernel
def rows_can_take_term(work: WorkingProblem, column: int, without: int, other: int, weight: float) -> bool:
    """Likewise if `weight * x[other]` does. A big M is left on the one column that the model gave it."""
    rows, columns = work.rows, work.columns
    for k in range(columns.start[column], columns.end[column]):
        row = columns.index[k]
        if row != without:
            work.effort += min(length(rows, row), length(columns, other))
            place, change = find(rows, columns, row, other), weight * columns.value[k]
            if abs(change) > MAX_BOUND or (place >= 0 and cancels(rows.value[place], change)):
                return False
    return True


@kernel
def keeps_digits(work: WorkingProblem, row: int, place: int, side: float) -> bool:
    """Whether the row, held at `side`, can safely stand in for the column at this place."""
    rows = work.rows
    column, pivot = rows.index[place], rows.value[place]
    # A column that is a plain multiple of another is no difference of terms, whatever it costs.
    multiple = side == 0 and length(rows, row) == 2
    for k in range(rows.start[row], rows.end[row]):
        other, weight = rows.index[k], -rows.value[k] / pivot
        if k != place:
            change = weight * work.cost[column]
            safe = not cancels(work.cost[other], change) if multiple else cost_can_take(work, other, change)
            if not (safe and rows_can_take_term(work, column, row, other, weight)):
                return False
    return rows_can_take_constant(work, column, row, side / pivot, work.side_error[row] / abs(pivot))
