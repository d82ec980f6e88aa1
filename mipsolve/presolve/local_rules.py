"""Apply the rules that look at one row or one column to whatever is queued, until nothing is."""

import math

from mipsolve.core.queue import pop
from mipsolve.core.tolerances import FEASIBILITY, INTEGRALITY
from mipsolve.jit import ceil, floor, kernel
from mipsolve.presolve.activity import measure
from mipsolve.presolve.dual_fixing import fix_unlocked
from mipsolve.presolve.fixed_columns import fix_if_pinned
from mipsolve.presolve.forcing_rows import decide_by_bounds
from mipsolve.presolve.free_columns import try_substitution
from mipsolve.presolve.integer_rows import round_integer_row
from mipsolve.presolve.local_numbers import (
    BOUND_TIGHTENING,
    COEFFICIENT_TIGHTENING,
    DOUBLETON_EQUATIONS,
    DUAL_FIXING,
    FREE_SUBSTITUTION,
    INTEGER_ROWS,
    SINGLETON_ROWS,
)
from mipsolve.presolve.matrix import length
from mipsolve.presolve.short_rows import remove_doubleton_equation, remove_singleton_row
from mipsolve.presolve.tightening import tighten_bounds, tighten_coefficients
from mipsolve.presolve.tolerances import roundoff
from mipsolve.presolve.working import WorkingProblem, is_equation, must_pause, touch_column, touch_row, uses


@kernel
def _is_empty(lower: float, upper: float) -> bool:
    return lower > upper + FEASIBILITY or lower == math.inf or upper == -math.inf


@kernel
def start(work: WorkingProblem) -> None:
    """Round integer bounds, check all intervals, remove fixed columns and queue everything."""
    work.changes += 1
    for row in range(len(work.row_lower)):
        work.infeasible |= _is_empty(work.row_lower[row], work.row_upper[row])
        if work.row_lower[row] > work.row_upper[row]:
            work.row_lower[row] = work.row_upper[row]
        work.side_error[row] = max(roundoff(work.row_lower[row]), roundoff(work.row_upper[row]))
        touch_row(work, row)
    for column in range(len(work.cost)):
        if work.integer[column]:
            work.lower[column] = ceil(work.lower[column] - INTEGRALITY)
            work.upper[column] = floor(work.upper[column] + INTEGRALITY)
        work.infeasible |= _is_empty(work.lower[column], work.upper[column])
        if not work.infeasible and not fix_if_pinned(work, column):
            touch_column(work, column)


@kernel
def requeue_rows(work: WorkingProblem) -> None:
    """Queue every living row."""
    for row in range(len(work.row_lower)):
        if work.rows.alive[row]:
            touch_row(work, row)


@kernel
def _examine_row(work: WorkingProblem, row: int) -> None:
    """Any rule that changes the row queues it again, so the later ones can wait for fresh activities."""
    rows = work.rows
    measure(work, row)
    if decide_by_bounds(work, row):
        return
    if length(rows, row) == 1 and uses(work, SINGLETON_ROWS):
        remove_singleton_row(work, row)
        return
    if not work.linear and uses(work, INTEGER_ROWS) and round_integer_row(work, row):
        return
    if length(rows, row) == 2 and is_equation(work, row) and uses(work, DOUBLETON_EQUATIONS):
        if remove_doubleton_equation(work, row):
            return
    if not work.linear and uses(work, BOUND_TIGHTENING):
        tighten_bounds(work, row)
    if not work.linear and uses(work, COEFFICIENT_TIGHTENING) and not work.stale[row]:
        tighten_coefficients(work, row)
    for k in range(rows.start[row], rows.end[row]):
        if length(work.columns, rows.index[k]) == 1:
            touch_column(work, rows.index[k])


@kernel
def _examine_column(work: WorkingProblem, column: int) -> None:
    if fix_if_pinned(work, column) or work.protected[column]:
        return
    if uses(work, DUAL_FIXING) and fix_unlocked(work, column):
        return
    if length(work.columns, column) == 1 and uses(work, FREE_SUBSTITUTION):
        try_substitution(work, column)


@kernel
def apply_local_rules(work: WorkingProblem) -> bool:
    """Return whether the queues were emptied."""
    while work.row_queue.count + work.long_row_queue.count + work.column_queue.count > 0:
        queue = work.row_queue
        if queue.count + work.column_queue.count == 0:
            queue = work.long_row_queue
            work.sweep += 1
        for _ in range(queue.count):
            if must_pause(work):
                return False
            row = pop(queue)
            if work.rows.alive[row]:
                _examine_row(work, row)
        for _ in range(work.column_queue.count):
            if must_pause(work):
                return False
            column = pop(work.column_queue)
            work.effort += 1
            if work.columns.alive[column]:
                _examine_column(work, column)
    return True
