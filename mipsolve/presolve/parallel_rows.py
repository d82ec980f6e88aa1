"""Of two parallel rows keep one, with the tighter sides of both."""

from mipsolve.core.basis import AT_LOWER, AT_UPPER, BASIC
from mipsolve.core.tolerances import FEASIBILITY, ROUNDOFF
from mipsolve.jit import kernel
from mipsolve.presolve.matrix import length
from mipsolve.presolve.parallel import HashChains, file_line, next_alike, ratio_of
from mipsolve.presolve.records import PARALLEL_ROW, Journal, OriginalPoint, head, number, record
from mipsolve.presolve.tolerances import EPSILON, FEW_ROUNDINGS, roundoff
from mipsolve.presolve.working import WorkingProblem, must_pause, remove_row, row_side, set_sides, sign


@kernel
def _merge(work: WorkingProblem, kept: int, row: int, ratio: float) -> None:
    """`row` is `ratio` times `kept`, and no larger, so its violations will be no larger either."""
    lower = max(work.row_lower[kept], row_side(work, row, -sign(ratio)) / ratio)
    upper = min(work.row_upper[kept], row_side(work, row, sign(ratio)) / ratio)
    error = work.side_error[row] / abs(ratio) + max(roundoff(lower), roundoff(upper))
    crossing = lower - upper - ROUNDOFF * abs(upper) - error - work.side_error[kept]
    if crossing > EPSILON:
        # Sides that cross by less are for the solver's tolerances to judge.
        work.infeasible = crossing * abs(ratio) > 2 * FEASIBILITY
        return
    if work.linear and lower > work.row_lower[kept]:
        record(work.journal, PARALLEL_ROW, kept, row, AT_LOWER, ratio, 0.0)
    if work.linear and upper < work.row_upper[kept]:
        record(work.journal, PARALLEL_ROW, kept, row, AT_UPPER, ratio, 0.0)
    if lower > work.row_lower[kept] or upper < work.row_upper[kept]:
        work.side_error[kept] = max(work.side_error[kept], error)
    remove_row(work, row)
    # Sides that differ by round-off alone make an equation; a true range, however narrow, may hold the optimum.
    equal = upper - lower <= min(EPSILON, work.side_error[kept] + FEW_ROUNDINGS * abs(lower))
    set_sides(work, kept, lower, lower if equal else upper)
    work.gains[work.rule] += 1


@kernel
def merge_parallel_rows(work: WorkingProblem, chains: HashChains) -> None:
    """Compare each row with the last one of the same hash."""
    chains.first[:] = 0
    rows = work.rows
    for row in range(len(work.row_lower)):
        if length(rows, row) < 2:
            continue
        if must_pause(work):
            return
        file_line(chains, rows, row)
        work.effort += length(rows, row)
        other = next_alike(chains, rows, row, row)
        ratio = 0.0 if other < 0 else ratio_of(rows, row, other, work.scatter)
        if abs(ratio) > 1:
            _merge(work, row, other, 1 / ratio)
        elif ratio != 0:
            _merge(work, other, row, ratio)


@kernel
def undo_parallel_row(journal: Journal, at: int, point: OriginalPoint) -> None:
    """The dual belongs to the row whose side is met."""
    kept, row, status = head(journal, at)
    if point.row_status[kept] == status:
        ratio = number(journal, at, 0)
        point.duals[row], point.row_status[row] = point.duals[kept] / ratio, status * sign(ratio)
        point.duals[kept], point.row_status[kept] = 0.0, BASIC
