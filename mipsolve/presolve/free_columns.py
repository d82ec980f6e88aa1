"""Substitute out columns whose bounds the rows imply, through an equation or a row that may be taken as one."""

from mipsolve.jit import kernel
from mipsolve.presolve.activity import is_implied, is_measured
from mipsolve.presolve.digits import keeps_digits
from mipsolve.presolve.dual_fixing import find_lock
from mipsolve.presolve.local_numbers import DOUBLETON_EQUATIONS, FREE_SUBSTITUTION
from mipsolve.presolve.matrix import TwinLines, find, largest_entry, length, twin_of
from mipsolve.presolve.short_rows import can_eliminate, eliminate
from mipsolve.presolve.substitution import keeps_integrality, make_tight, substitute
from mipsolve.presolve.tolerances import EPSILON
from mipsolve.presolve.working import WorkingProblem, is_equation, is_movable, must_pause, row_side, sign

MAX_FILL = 10  # net new entries that one substitution may bring
MAX_UPDATES = 2000  # entries that it may change, unless its row or column has only two
GOOD_PIVOT = 1e-2  # a smaller one magnifies errors; it is measured beside the largest entry of its row
FAIR_PIVOT = 1e-3  # will do if the pivot is good beside the rest of its column


@kernel
def _is_stable(work: WorkingProblem, row: int, column: int, pivot: float) -> bool:
    work.effort += length(work.rows, row) + length(work.columns, column)
    share = abs(pivot) / largest_entry(work.rows, row)
    return share >= GOOD_PIVOT or (
        share >= FAIR_PIVOT and abs(pivot) >= GOOD_PIVOT * largest_entry(work.columns, column)
    )


@kernel
def _sure_fill(lines: TwinLines, crossing: TwinLines, line: int, size: int) -> int:
    """Every line that crosses this one ends up with at least `size` entries."""
    fill = 0
    for k in range(lines.start[line], lines.end[line]):
        fill += max(0, size - length(crossing, lines.index[k]))
    return fill


@kernel
def _is_sparse_enough(work: WorkingProblem, row: int, column: int) -> bool:
    rows, columns = work.rows, work.columns
    width, height = length(rows, row), length(columns, column)
    allowed = MAX_FILL + width + height - 1
    if (width - 1) * (height - 1) <= allowed:
        return True
    if (width - 1) * (height - 1) > MAX_UPDATES:
        return False
    if max(_sure_fill(rows, columns, row, height), _sure_fill(columns, rows, column, width)) > allowed:
        return False
    for down in range(columns.start[column], columns.end[column]):
        for across in range(rows.start[row], rows.end[row]):
            work.effort += min(length(rows, columns.index[down]), length(columns, rows.index[across]))
            if find(rows, columns, columns.index[down], rows.index[across]) < 0:
                allowed -= 1
        if allowed < 0:
            return False
    return True


@kernel
def _is_switch(work: WorkingProblem, column: int) -> bool:
    """An integer column that bounds a continuous one. Most cuts need that bound, and a sum in its place hides it."""
    rows, columns = work.rows, work.columns
    for k in range(columns.start[column], columns.end[column] if work.integer[column] else 0):
        first = rows.start[columns.index[k]]
        if length(rows, columns.index[k]) == 2:
            if not (work.integer[rows.index[first]] and work.integer[rows.index[first + 1]]):
                return True
    return False


@kernel
def _can_pivot(work: WorkingProblem, column: int, entry: int, side: float) -> bool:
    """`entry` is a place in the column."""
    row, place = work.columns.index[entry], twin_of(work.columns, work.rows, entry)
    return (
        is_measured(work, row)
        and keeps_integrality(work, row, place, side)
        and _is_stable(work, row, column, work.columns.value[entry])
        and (length(work.rows, row) == 2 or not _is_switch(work, column))
        and _is_sparse_enough(work, row, column)
        and keeps_digits(work, row, place, side)
    )


@kernel
def _is_free(work: WorkingProblem, column: int) -> bool:
    return is_implied(work, column, 1, EPSILON) and is_implied(work, column, -1, EPSILON)


@kernel
def _through_equation(work: WorkingProblem, column: int) -> bool:
    rows, columns = work.rows, work.columns
    best, free = -1, False
    work.effort += length(columns, column)
    for k in range(columns.start[column], columns.end[column]):
        row = columns.index[k]
        if is_equation(work, row) and (best < 0 or length(rows, row) < length(rows, columns.index[best])):
            if not (free or _is_free(work, column)):
                return False
            free = True
            if _can_pivot(work, column, k, work.row_lower[row]):
                best = k
    if best >= 0:
        substitute(work, columns.index[best], twin_of(columns, rows, best))
        work.gains[FREE_SUBSTITUTION] += 1
    return best >= 0


@kernel
def _through_only_lock(work: WorkingProblem, column: int, direction: int) -> bool:
    """A column that gains by moving until one row stops it may be assumed to do so, which makes that row tight."""
    if work.cost[column] * direction > 0:
        return False
    entry = find_lock(work, column, direction)
    if entry < 0 or not is_implied(work, column, direction, EPSILON):
        return False
    row, place = work.columns.index[entry], twin_of(work.columns, work.rows, entry)
    toward = direction * sign(work.columns.value[entry])
    side = row_side(work, row, toward)
    if length(work.rows, row) == 2 and work.enabled[DOUBLETON_EQUATIONS] and can_eliminate(work, row, place, side):
        make_tight(work, row, toward)
        eliminate(work, row, place)
        return True
    if not (is_implied(work, column, -direction, EPSILON) and _can_pivot(work, column, entry, side)):
        return False
    make_tight(work, row, toward)
    substitute(work, row, place)
    work.gains[FREE_SUBSTITUTION] += 1
    return True


@kernel
def try_substitution(work: WorkingProblem, column: int) -> bool:
    """Return whether the column was removed."""
    return (
        _through_equation(work, column) or _through_only_lock(work, column, 1) or _through_only_lock(work, column, -1)
    )


@kernel
def substitute_free_columns(work: WorkingProblem) -> None:
    """Short columns go first, since they bring the least fill."""
    shortest = 1
    for longest in (2, 3, 6, MAX_UPDATES):
        work.sweep += 1
        for column in range(len(work.cost)):
            if shortest <= length(work.columns, column) <= longest and is_movable(work, column):
                if must_pause(work):
                    return
                try_substitution(work, column)
        shortest = longest + 1
