"""Gaussian elimination of the nucleus, the part of the basis that singletons do not reach."""

from mipsolve.core.limits import Control, halted
from mipsolve.core.sparse import TINY
from mipsolve.jit import inline, kernel
from mipsolve.simplex.factor import Buckets, Factor, Lines, Nucleus

SMALLEST_PIVOT = 1e-10
SEARCHED_LINES = 4  # after Zlatev: looking further for a sparser pivot rarely pays
DENSE_FROM = 0.4
UNHALTED_WORK = 20_000_000  # a shorter elimination is finished whatever the limits say
HALTED = -1  # as a rank


@inline
def record_pivot(factor: Factor, row: int, position: int, pivot: float) -> None:
    slot = factor.rank
    factor.row_slot[row], factor.slot_row[slot] = slot, row
    factor.position_slot[position], factor.slot_position[slot] = slot, position
    factor.inverse_pivot[slot] = 1.0 / pivot
    factor.lower_columns.start[slot + 1] = factor.lower_columns.start[slot]
    factor.rank = slot + 1


@inline
def record_lower(factor: Factor, row: int, multiplier: float) -> None:
    """Add to the column of L of the latest pivot."""
    lower = factor.lower_columns
    end = lower.start[factor.rank]
    lower.index[end], lower.value[end] = row, multiplier
    lower.start[factor.rank] = end + 1


@inline
def record_upper(nucleus: Nucleus, slot: int, position: int, value: float) -> None:
    nucleus.found_slot[nucleus.found] = slot
    nucleus.found_position[nucleus.found] = position
    nucleus.found_value[nucleus.found] = value
    nucleus.found += 1


@inline
def link(buckets: Buckets, line: int, count: int) -> None:
    head = buckets.first[count]
    buckets.after[line], buckets.before[line] = head, -1 - count
    if head >= 0:
        buckets.before[head] = line
    buckets.first[count] = line


@inline
def unlink(buckets: Buckets, line: int) -> None:
    before, after = buckets.before[line], buckets.after[line]
    if before >= 0:
        buckets.after[before] = after
    else:
        buckets.first[-1 - before] = after
    if after >= 0:
        buckets.before[after] = before


@kernel
def move_line(lines: Lines, line: int, extra: int) -> bool:
    """Give a line room for `extra` more entries, at the end of the pool. False if the pool is full."""
    start, count = lines.start[line], lines.end[line] - lines.start[line]
    target, room = lines.free, 2 * (count + extra) + 2
    if target + room > len(lines.index):
        return False
    for k in range(count):
        lines.index[target + k], lines.value[target + k] = lines.index[start + k], lines.value[start + k]
    lines.start[line], lines.end[line], lines.limit[line] = target, target + count, target + room
    lines.free = target + room
    return True


@inline
def find(lines: Lines, line: int, wanted: int) -> int:
    place = lines.start[line]
    while lines.index[place] != wanted:
        place += 1
    return place


@kernel
def choose_pivot(factor: Factor) -> tuple[int, int]:
    """The row and position of a stable pivot with little fill, or -1 for both if the nucleus is singular."""
    nucleus = factor.nucleus
    columns, rows = nucleus.columns, nucleus.rows
    best_row = best_position = -1
    best_fill, best_share, searched = 1 << 60, 0.0, 0
    for count in range(1, factor.size - factor.rank + 1):
        position = nucleus.column_buckets.first[count]
        while position >= 0:
            least = max(SMALLEST_PIVOT, factor.threshold * nucleus.largest[position])
            for k in range(columns.start[position], columns.end[position]):
                if abs(columns.value[k]) >= least:
                    row = columns.index[k]
                    fill = (count - 1) * int(rows.end[row] - rows.start[row] - 1)
                    share = abs(columns.value[k]) / nucleus.largest[position]
                    if fill < best_fill or (fill == best_fill and share > best_share):
                        best_row, best_position, best_fill, best_share = row, position, fill, share
            searched += 1
            factor.work += count
            if best_row >= 0 and (searched >= SEARCHED_LINES or best_fill <= (count - 1) * (count - 1)):
                return best_row, best_position
            position = nucleus.column_buckets.after[position]
        row = nucleus.row_buckets.first[count]
        while row >= 0:
            for k in range(rows.start[row], rows.end[row]):
                position = rows.index[k]
                fill = (count - 1) * int(columns.end[position] - columns.start[position] - 1)
                if fill < best_fill:
                    size = abs(columns.value[find(columns, position, row)])
                    if size >= max(SMALLEST_PIVOT, factor.threshold * nucleus.largest[position]):
                        best_row, best_position, best_fill = row, position, fill
                        best_share = size / nucleus.largest[position]
            searched += 1
            factor.work += 3 * count
            if best_row >= 0 and (searched >= SEARCHED_LINES or best_fill <= count * (count - 1)):
                return best_row, best_position
            row = nucleus.row_buckets.after[row]
    return best_row, best_position


@inline
def update_column(factor: Factor, position: int, pivot_row: int, first: int, last: int) -> bool:
    """Subtract a multiple of the column of L in `first:last` from a column of the nucleus."""
    nucleus, lower = factor.nucleus, factor.lower_columns
    columns, rows, stamp, multiplier = nucleus.columns, nucleus.rows, nucleus.stamp, nucleus.multiplier
    place, end = find(columns, position, pivot_row), columns.end[position] - 1
    value = columns.value[place]
    columns.index[place], columns.value[place] = columns.index[end], columns.value[end]
    columns.end[position] = end
    if abs(value) <= TINY:
        return True
    record_upper(nucleus, factor.rank - 1, position, value)
    missing, largest = last - first, 0.0
    for k in range(columns.start[position], end):
        row = columns.index[k]
        stamp[row] = nucleus.found
        missing -= multiplier[row] != 0.0
        columns.value[k] -= value * multiplier[row]
        largest = max(largest, abs(columns.value[k]))
    factor.work += 2 * (end - columns.start[position]) + 8
    if missing > 0:
        if end + missing > columns.limit[position] and not move_line(columns, position, missing):
            return False
        for k in range(first, last):
            row = lower.index[k]
            if stamp[row] != nucleus.found:
                if rows.end[row] == rows.limit[row] and not move_line(rows, row, 1):
                    return False
                rows.index[rows.end[row]] = position
                rows.end[row] += 1
                end = columns.end[position]
                columns.index[end], columns.value[end] = row, -value * lower.value[k]
                columns.end[position] = end + 1
                largest = max(largest, abs(columns.value[end]))
        nucleus.nonzeros += missing
        factor.work += last - first + 4 * missing
    nucleus.largest[position] = largest
    return True


@kernel
def eliminate(factor: Factor, pivot_row: int, pivot_position: int) -> bool:
    """One step of elimination. False if an array is full."""
    nucleus, lower = factor.nucleus, factor.lower_columns
    columns, rows = nucleus.columns, nucleus.rows
    if max(nucleus.found, lower.start[factor.rank]) + factor.size > len(lower.index):
        return False
    pivot = columns.value[find(columns, pivot_position, pivot_row)]
    record_pivot(factor, pivot_row, pivot_position, pivot)
    unlink(nucleus.column_buckets, pivot_position)
    for k in range(columns.start[pivot_position], columns.end[pivot_position]):
        row = columns.index[k]
        unlink(nucleus.row_buckets, row)
        rows.end[row] -= 1
        rows.index[find(rows, row, pivot_position)] = rows.index[rows.end[row]]
        factor.work += 8 + (rows.end[row] - rows.start[row]) // 2
        if row != pivot_row and abs(columns.value[k]) > TINY:
            nucleus.multiplier[row] = columns.value[k] / pivot
            record_lower(factor, row, nucleus.multiplier[row])
    first, last = lower.start[factor.rank - 1], lower.start[factor.rank]
    for k in range(rows.start[pivot_row], rows.end[pivot_row]):
        position = rows.index[k]
        unlink(nucleus.column_buckets, position)
        if not update_column(factor, position, pivot_row, first, last):
            return False
        link(nucleus.column_buckets, position, columns.end[position] - columns.start[position])
    for k in range(columns.start[pivot_position], columns.end[pivot_position]):
        row = columns.index[k]
        nucleus.multiplier[row] = 0.0
        if row != pivot_row:
            link(nucleus.row_buckets, row, rows.end[row] - rows.start[row])
    nucleus.nonzeros -= columns.end[pivot_position] - columns.start[pivot_position]
    nucleus.nonzeros -= rows.end[pivot_row] - rows.start[pivot_row]
    return True


@kernel
def eliminate_densely(factor: Factor) -> None:
    """Finish in a dense block with partial pivoting, taking the sparsest columns first."""
    nucleus = factor.nucleus
    columns, dense, row_at, place_of = nucleus.columns, nucleus.dense, nucleus.queue, nucleus.row_count
    position_at = nucleus.column_count
    size = 0
    for row in range(factor.size):
        if factor.row_slot[row] < 0:
            row_at[size], place_of[row] = row, size
            size += 1
    dense[: size * size] = 0.0
    filled = 0
    for count in range(size + 1):
        position = nucleus.column_buckets.first[count]
        while position >= 0:
            position_at[filled] = position
            for k in range(columns.start[position], columns.end[position]):
                dense[filled * size + place_of[columns.index[k]]] = columns.value[k]
            filled += 1
            position = nucleus.column_buckets.after[position]
    # The rows still active are the first `active` of each column.
    active = size
    for step in range(size):
        column = dense[step * size : (step + 1) * size]
        best = 0
        for k in range(1, active):
            if abs(column[k]) > abs(column[best]):
                best = k
        pivot = column[best]
        if abs(pivot) < SMALLEST_PIVOT:
            continue
        record_pivot(factor, row_at[best], position_at[step], pivot)
        active -= 1
        row_at[best], column[best] = row_at[active], column[active]
        for k in range(active):
            column[k] /= pivot
            if abs(column[k]) > TINY:
                record_lower(factor, row_at[k], column[k])
        for later in range(step + 1, size):
            other = dense[later * size : (later + 1) * size]
            value = other[best]
            other[best] = other[active]
            if abs(value) > TINY:
                record_upper(nucleus, factor.rank - 1, position_at[later], value)
                for k in range(active):
                    other[k] -= value * column[k]
    factor.work += size * size * (3 + size // 16)


@kernel
def eliminate_nucleus(factor: Factor, control: Control, may_halt: bool) -> bool:
    """Eliminate until the basis is done or no pivot is left. False if an array is full, or the rank is HALTED."""
    nucleus = factor.nucleus
    halting_from = factor.work + UNHALTED_WORK
    while factor.rank < factor.size:
        if may_halt and factor.work > halting_from and halted(control):
            factor.rank = HALTED
            return False
        left = factor.size - factor.rank
        if left * left <= len(nucleus.dense) and nucleus.nonzeros >= DENSE_FROM * left * left:
            if max(nucleus.found, factor.lower_columns.start[factor.rank]) + left * left > len(nucleus.found_slot):
                return False
            eliminate_densely(factor)
            break
        row, position = choose_pivot(factor)
        if row < 0:
            break
        if not eliminate(factor, row, position):
            return False
    return True
