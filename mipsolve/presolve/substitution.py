"""Express a column by an equation and put the expression in its place everywhere."""

from mipsolve.core.basis import BASIC
from mipsolve.core.sparse import dot_line
from mipsolve.jit import kernel
from mipsolve.presolve.matrix import length
from mipsolve.presolve.records import (
    PIVOT_ROW,
    SUBSTITUTION,
    TIGHT_ROW,
    Journal,
    OriginalPoint,
    head,
    number,
    record,
    record_entry,
    record_line,
    status_for,
)
from mipsolve.presolve.tolerances import is_whole, is_whole_quotient, plus
from mipsolve.presolve.working import (
    WorkingProblem,
    add_to_entry,
    is_equation,
    remove_column,
    remove_row,
    row_side,
    set_sides,
    touch_column,
)


@kernel
def is_whole_multiple(work: WorkingProblem, row: int, place: int, side: float) -> bool:
    """Whether the row, held at `side`, makes the column at this place whole when the integer columns are."""
    rows = work.rows
    pivot = rows.value[place]
    if not is_whole_quotient(side, pivot, work.side_error[row]):
        return False
    for k in range(rows.start[row], rows.end[row]):
        work.effort += 1
        ratio = rows.value[k] / pivot
        if k != place and not (work.integer[rows.index[k]] and abs(ratio) > 0.5 and is_whole(ratio)):
            return False
    return True


@kernel
def keeps_integrality(work: WorkingProblem, row: int, place: int, side: float) -> bool:
    """Whether substituting the column at this place loses no integrality condition."""
    return not work.integer[work.rows.index[place]] or is_whole_multiple(work, row, place, side)


@kernel
def make_tight(work: WorkingProblem, row: int, direction: int) -> None:
    """Turn a row into an equation, when some optimum is known to lie on this side of it."""
    if not is_equation(work, row):
        if work.linear:
            record(work.journal, TIGHT_ROW, row, -1, -direction, 0.0, 0.0)
        set_sides(work, row, row_side(work, row, direction), row_side(work, row, direction))


@kernel
def _replace_column(work: WorkingProblem, at: int) -> None:
    """Put `(side - a @ x) / pivot`, which the journal holds at `at`, in the column's place in the cost and each row."""
    journal, columns = work.journal, work.columns
    _, column, _ = head(journal, at)
    pivot, side = number(journal, at, 0), number(journal, at, 1)
    for term in range(journal.entries.start[at], journal.entries.start[at + 1]):
        other, weight = journal.entries.index[term], -journal.entries.value[term] / pivot
        work.cost[other] = plus(work.cost[other], weight * work.cost[column])
        touch_column(work, other)
        if work.integer[column] and not work.implied[column]:
            work.implied[other] = False
        for k in range(columns.start[column], columns.end[column]):
            add_to_entry(work, columns.index[k], other, weight * columns.value[k])
    work.effort += int(journal.entries.start[at + 1] - journal.entries.start[at]) + length(columns, column)
    remove_column(work, column, side / pivot)


@kernel
def substitute(work: WorkingProblem, row: int, place: int) -> None:
    """Remove an equation and the column at this place in it, whose bounds must be implied."""
    journal = work.journal
    column, pivot = work.rows.index[place], work.rows.value[place]
    if work.linear:
        record(journal, PIVOT_ROW, row, column, 0, pivot, work.cost[column])
        record_line(journal, work.columns, column, row)
    record(journal, SUBSTITUTION, row, column, 0, pivot, work.row_lower[row])
    record_line(journal, work.rows, row, column)
    error = work.side_error[row] / abs(pivot)
    remove_row(work, row)
    for k in range(work.columns.start[column], work.columns.end[column]):
        work.side_error[work.columns.index[k]] += abs(work.columns.value[k]) * error
    _replace_column(work, journal.count - 1)


@kernel
def substitute_affine(work: WorkingProblem, column: int, other: int, constant: float, slope: float) -> None:
    """Remove a column known to equal `constant + slope * x[other]`, whose bounds must be implied."""
    record(work.journal, SUBSTITUTION, -1, column, 0, 1.0, constant)
    record_entry(work.journal, other, -slope)
    _replace_column(work, work.journal.count - 1)


@kernel
def undo_substitution(journal: Journal, at: int, point: OriginalPoint) -> None:
    """Give the column the value that its equation leaves it."""
    _, column, _ = head(journal, at)
    point.values[column] = (number(journal, at, 1) - dot_line(journal.entries, at, point.values)) / number(
        journal, at, 0
    )


@kernel
def undo_pivot_row(journal: Journal, at: int, point: OriginalPoint) -> None:
    """The substituted column is basic, which determines the equation's dual. No other reduced cost changes."""
    row, column, _ = head(journal, at)
    point.duals[row] = (number(journal, at, 1) - dot_line(journal.entries, at, point.duals)) / number(journal, at, 0)
    point.row_status[row] = status_for(point.duals[row])
    point.reduced_costs[column], point.column_status[column] = 0.0, BASIC


@kernel
def undo_tight_row(journal: Journal, at: int, point: OriginalPoint) -> None:
    """A nonbasic row rests on the side that it was held to."""
    row, _, status = head(journal, at)
    if point.row_status[row] != BASIC:
        point.row_status[row] = status
