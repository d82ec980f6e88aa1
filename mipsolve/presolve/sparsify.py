"""Subtract a multiple of an equation from a row that holds all or all but one of its columns, to cancel entries.

Not for linear programs: a basis in which the equation's slack is basic would not carry back.
"""

from mipsolve.jit import kernel
from mipsolve.presolve.digits import sides_can_take
from mipsolve.presolve.matrix import find, length
from mipsolve.presolve.tolerances import cancels, plus, roundoff
from mipsolve.presolve.working import WorkingProblem, add_to_entry, is_equation, must_pause, shift_sides

MAX_MULTIPLE = 1e2  # the equation's violation reaches the row magnified by this
MIN_REMAINDER = 1e-3  # an entry that nearly cancels would be left as noise


@kernel
def _saving(work: WorkingProblem, equation: int, row: int, multiple: float) -> int:
    """How many entries `row - multiple * equation` has fewer than `row`; 0 if the subtraction is not worth making."""
    rows = work.rows
    cancelled, added = 0, 0
    for k in range(rows.start[equation], rows.end[equation]):
        work.effort += min(length(rows, row), length(work.columns, rows.index[k]))
        place = find(rows, work.columns, row, rows.index[k])
        if place < 0:
            added += 1
            if added > 1:
                return 0
            continue
        remainder = plus(rows.value[place], -multiple * rows.value[k])
        if cancels(rows.value[place], -multiple * rows.value[k]):
            return 0
        if remainder == 0:
            cancelled += 1
        elif abs(remainder) < MIN_REMAINDER * abs(rows.value[place]):
            return 0
    # Cancelling one entry is always possible, and only blurs the row's structure.
    return cancelled - added if cancelled > 1 else 0


@kernel
def _use_equation(work: WorkingProblem, equation: int, place: int) -> None:
    """Try the rows that hold the column at this place in the equation."""
    rows, columns = work.rows, work.columns
    column, pivot = rows.index[place], rows.value[place]
    for entry in range(columns.end[column] - 1, columns.start[column] - 1, -1):
        row, multiple = columns.index[entry], columns.value[entry] / pivot
        work.effort += 1
        if row == equation or length(rows, row) < length(rows, equation) - 1:
            continue
        if must_pause(work):
            return
        error = abs(multiple) * work.side_error[equation]
        if not sides_can_take(work, row, error + roundoff(multiple * work.row_lower[equation])):
            continue
        if 1 / MAX_MULTIPLE <= abs(multiple) <= MAX_MULTIPLE and _saving(work, equation, row, multiple) > 0:
            for k in range(rows.start[equation], rows.end[equation]):
                add_to_entry(work, row, rows.index[k], -multiple * rows.value[k])
            shift_sides(work, row, -multiple * work.row_lower[equation])
            work.side_error[row] += error
            work.gains[work.rule] += 1


@kernel
def sparsify(work: WorkingProblem) -> None:
    """A row that misses at most one of the equation's columns holds one of the two shortest."""
    rows, columns = work.rows, work.columns
    for row in range(len(work.row_lower)):
        if length(rows, row) < 2 or not is_equation(work, row):
            continue
        if must_pause(work):
            return
        shortest, second = rows.start[row], -1
        for k in range(rows.start[row] + 1, rows.end[row]):
            if length(columns, rows.index[k]) < length(columns, rows.index[shortest]):
                shortest, second = k, shortest
            elif second < 0 or length(columns, rows.index[k]) < length(columns, rows.index[second]):
                second = k
        _use_equation(work, row, shortest)
        _use_equation(work, row, second)
