"""Of two parallel columns, fix the dearer if the other can take over, or merge them if their costs are parallel too."""

import math

from mipsolve.core.basis import AT_LOWER, AT_UPPER, AT_ZERO, BASIC
from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.jit import ceil, floor, kernel
from mipsolve.presolve.dominated_columns import exploit_dominance
from mipsolve.presolve.fixed_columns import fix_at_bound, resting_place
from mipsolve.presolve.matrix import length
from mipsolve.presolve.parallel import MAX_COMPARISONS, HashChains, file_line, next_alike, ratio_of
from mipsolve.presolve.records import MERGED_COLUMN, Journal, OriginalPoint, head, number, record, record_intervals
from mipsolve.presolve.tolerances import FEW_ROUNDINGS, MAX_BOUND
from mipsolve.presolve.working import WorkingProblem, bound, is_movable, must_pause, remove_column, set_bounds, sign

MAX_RATIO = 1e3  # splitting the sum again magnifies its error by the ratio
SPLIT_ERROR = 0.1 * INTEGRALITY  # what rounding the removed column may cost the kept one's bound


@kernel
def _merge(work: WorkingProblem, kept: int, column: int, ratio: float) -> bool:
    """Let `kept` stand for `x[kept] + ratio * x[column]`, if that sum takes every value between its bounds."""
    gap = work.upper[kept] - work.lower[kept]
    if work.integer[kept] and not (work.integer[column] and ratio == floor(ratio) and abs(ratio) <= gap + 1):
        return False
    if work.integer[column] and not work.integer[kept] and abs(ratio) > gap:
        return False
    least, greatest = ratio * bound(work, column, -sign(ratio)), ratio * bound(work, column, sign(ratio))
    for limit in (least, greatest, work.lower[kept], work.upper[kept]):
        if MAX_BOUND < abs(limit) < math.inf:
            return False
    lower, upper = work.lower[kept] + least, work.upper[kept] + greatest
    if work.linear and lower == -math.inf and upper == math.inf:
        # A free sum may end nonbasic at zero, which must then be possible with both parts nonbasic.
        rest = resting_place(work.lower[column], work.upper[column])[0]
        if resting_place(work.lower[kept], work.upper[kept])[0] + ratio * rest != 0:
            return False
    record(work.journal, MERGED_COLUMN, kept, column, int(work.integer[column]), ratio, 0.0)
    record_intervals(work.journal, work.lower[column], work.upper[column], work.lower[kept], work.upper[kept])
    work.merged[kept] = True
    work.implied[kept] = work.implied[kept] and work.implied[column]
    remove_column(work, column, 0.0)
    set_bounds(work, kept, lower, upper)
    return True


@kernel
def _reduce_pair(work: WorkingProblem, base: int, column: int, ratio: float) -> bool:
    """`column` is `ratio` times `base`. Moving it by one and `base` by `-ratio` changes only the cost, by `excess`."""
    excess = work.cost[column] - ratio * work.cost[base]
    alike = abs(excess) <= FEW_ROUNDINGS * abs(work.cost[column])
    for direction in range(-1, 2, 2):
        if not alike and direction * excess > 0:
            continue
        opposite = -direction * sign(ratio)
        if (
            abs(ratio) == 1
            and not (alike and work.linear)
            and exploit_dominance(work, base, opposite, column, direction)
        ):
            return True
        can_follow = not work.integer[base] or (work.integer[column] and ratio == floor(ratio))
        endless = abs(bound(work, base, opposite)) == math.inf
        if not alike and can_follow and endless and abs(bound(work, column, direction)) < math.inf:
            fix_at_bound(work, column, direction)
            return True
    return alike and 1 / MAX_RATIO <= abs(ratio) <= MAX_RATIO and _merge(work, base, column, ratio)


@kernel
def reduce_parallel_columns(work: WorkingProblem, chains: HashChains) -> None:
    """Compare each column with a few earlier ones of the same hash."""
    chains.first[:] = 0
    columns = work.columns
    for column in range(len(work.cost)):
        if length(columns, column) == 0 or not is_movable(work, column):
            continue
        if must_pause(work):
            return
        file_line(chains, columns, column)
        other = column
        for _ in range(MAX_COMPARISONS):
            work.effort += length(columns, column)
            other = next_alike(chains, columns, column, other)
            if other < 0:
                break
            ratio = ratio_of(columns, column, other, work.scatter)
            if ratio != 0 and (
                _reduce_pair(work, other, column, ratio) or _reduce_pair(work, column, other, 1 / ratio)
            ):
                work.gains[work.rule] += 1
                if not columns.alive[column]:
                    break


@kernel
def undo_merged_column(journal: Journal, at: int, point: OriginalPoint) -> None:
    """Leave the removed column at rest if the kept one can make up the sum; else it takes what that one cannot."""
    kept, column, whole = head(journal, at)
    ratio, lower, upper = number(journal, at, 0), number(journal, at, 2), number(journal, at, 3)
    kept_lower, kept_upper = number(journal, at, 4), number(journal, at, 5)
    total = point.values[kept]
    kept_status = int(point.column_status[kept]) if point.linear else BASIC
    level, status = resting_place(lower, upper)
    if kept_status == AT_ZERO:
        kept_status = resting_place(kept_lower, kept_upper)[1]
    elif kept_status != BASIC:
        status = kept_status * sign(ratio)
        level = lower if status == AT_LOWER else upper
    elif not kept_lower <= total - ratio * level <= kept_upper:
        kept_status = AT_LOWER if total - ratio * level < kept_lower else AT_UPPER
        needed = (total - (kept_lower if kept_status == AT_LOWER else kept_upper)) / ratio
        if whole:
            tolerance = SPLIT_ERROR / max(1.0, abs(ratio))
            needed = ceil(needed - tolerance) if needed > level else floor(needed + tolerance)
        level, status = min(max(needed, lower), upper), BASIC
    point.values[column], point.values[kept] = level, total - ratio * level
    point.column_status[column], point.column_status[kept] = status, kept_status
    point.reduced_costs[column] = ratio * point.reduced_costs[kept]
