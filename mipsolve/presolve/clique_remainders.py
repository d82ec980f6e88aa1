"""Rule out the choices that leave an integer equation with the wrong remainder.

In `10 x = 3 a + 10 b + 20 c`, with `a + b + c <= 1`, the column `a` must be 0. In general the equation's terms outside
one set-packing row have a common divisor, and each literal of that row must by itself make the side a multiple of it.
"""

from mipsolve.jit import floor, kernel
from mipsolve.presolve.matrix import length
from mipsolve.presolve.packing_rows import PackingRows, add_hit, literal_at, mark_packing_rows
from mipsolve.presolve.tightening import narrow
from mipsolve.presolve.tolerances import HUGE, MAX_BOUND
from mipsolve.presolve.working import WorkingProblem, is_equation, must_pause


@kernel
def _is_integer_equation(work: WorkingProblem, row: int) -> bool:
    rows, side, is_plain = work.rows, work.row_lower[row], True
    if not (is_equation(work, row) and side == floor(side) and abs(side) < HUGE and work.side_error[row] == 0):
        return False
    for k in range(rows.start[row], rows.end[row]):
        size = abs(rows.value[k])
        if not (work.integer[rows.index[k]] and size == floor(size) and size < MAX_BOUND):
            return False
        is_plain = is_plain and size == 1
    return not is_plain


@kernel
def _best_packing_row(work: WorkingProblem, packing: PackingRows, row: int) -> int:
    """The one that shares most columns with this row, or -1."""
    rows, columns, best = work.rows, work.columns, -1
    packing.stamp += 1
    for k in range(rows.start[row], rows.end[row]):
        work.effort += length(columns, rows.index[k])
        for entry in range(columns.start[rows.index[k]], columns.end[rows.index[k]]):
            other = columns.index[entry]
            if packing.direction[other] != 0:
                add_hit(packing, other, 1.0)
                best = other if best < 0 or packing.hits[other] > packing.hits[best] else best
    return best


@kernel
def _use_equation(work: WorkingProblem, packing: PackingRows, row: int, clique: int) -> None:
    """`work.scatter` holds 1 for a column whose 1 is a literal of the clique, and -1 for one whose 0 is."""
    rows, way, rest, divisor = work.rows, work.scatter, int(work.row_lower[row]), 0
    for k in range(rows.start[clique], rows.end[clique]):
        way[rows.index[k]] = 2.0 * (literal_at(work, packing, clique, k) & 1) - 1.0
    for k in range(rows.start[row], rows.end[row]):
        rest -= int(rows.value[k]) if way[rows.index[k]] < 0 else 0
        size = int(abs(rows.value[k])) if way[rows.index[k]] == 0 else 0
        while size > 0:
            divisor, size = size, divisor % size
    for k in range(rows.start[row], rows.end[row] if divisor > 1 else 0):
        column, direction = rows.index[k], int(way[rows.index[k]])
        is_open = direction != 0 and work.lower[column] < work.upper[column]
        if is_open and abs(rest - direction * int(rows.value[k])) % divisor != 0:
            narrow(work, column, direction, 0.0 if direction > 0 else -1.0)
            work.gains[work.rule] += 1
    for k in range(rows.start[clique], rows.end[clique]):
        way[rows.index[k]] = 0.0
    work.effort += length(rows, clique) + length(rows, row)


@kernel
def match_clique_remainders(work: WorkingProblem, packing: PackingRows) -> None:
    """Try each integer equation with the set-packing row that overlaps it most."""
    if mark_packing_rows(work, packing) == 0:
        return
    for row in range(len(work.row_lower)):
        if length(work.rows, row) > 2 and _is_integer_equation(work, row):
            if must_pause(work):
                return
            clique = _best_packing_row(work, packing, row)
            if clique >= 0:
                _use_equation(work, packing, row, clique)
