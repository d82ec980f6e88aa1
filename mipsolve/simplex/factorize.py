"""Factorise a basis: unit columns, column singletons, row singletons, then the nucleus."""

from mipsolve.core.limits import Control
from mipsolve.core.sparse import Compressed
from mipsolve.jit import Ints, kernel
from mipsolve.simplex.factor import Factor
from mipsolve.simplex.markowitz import (
    HALTED,
    SMALLEST_PIVOT,
    eliminate_nucleus,
    link,
    record_lower,
    record_pivot,
    record_upper,
)

SPARE = 4  # room left after each line, so that a little growth does not move it


@kernel
def take_unit_columns(factor: Factor, matrix: Compressed, basic: Ints) -> int:
    """Pivot on the one-entry columns and list the others by row. Return how many column singletons are queued."""
    nucleus, row_slot = factor.nucleus, factor.row_slot
    rows, others = nucleus.rows, nucleus.stamp
    row_slot[:] = -1
    factor.position_slot[:] = -1
    nucleus.row_count[:] = 0
    count = 0
    for position in range(factor.size):
        k = matrix.start[basic[position]]
        single = matrix.start[basic[position] + 1] == k + 1
        if single and row_slot[matrix.index[k]] < 0 and abs(matrix.value[k]) >= SMALLEST_PIVOT:
            record_pivot(factor, matrix.index[k], position, matrix.value[k])
        else:
            others[count] = position
            count += 1
    for other in range(count):
        variable = basic[others[other]]
        for k in range(matrix.start[variable], matrix.start[variable + 1]):
            nucleus.row_count[matrix.index[k]] += 1
        factor.work += 6 * (matrix.start[variable + 1] - matrix.start[variable])
    rows.free = 0
    for row in range(factor.size):
        if row_slot[row] < 0:
            rows.start[row] = rows.end[row] = rows.free
            rows.free += nucleus.row_count[row] + SPARE
            rows.limit[row] = rows.free
    queued = 0
    for other in range(count):
        position, active = others[other], 0
        for k in range(matrix.start[basic[position]], matrix.start[basic[position] + 1]):
            row = matrix.index[k]
            if row_slot[row] < 0:
                rows.index[rows.end[row]] = position
                rows.end[row] += 1
                active += 1
        nucleus.column_count[position] = active
        if active == 1:
            nucleus.queue[queued] = position
            queued += 1
    return queued


@kernel
def take_singletons(factor: Factor, matrix: Compressed, basic: Ints, queued: int) -> None:
    """Singletons cause no fill, so their entries go to L and U as they stand."""
    nucleus, row_slot = factor.nucleus, factor.row_slot
    rows, queue = nucleus.rows, nucleus.queue
    while queued > 0:
        queued -= 1
        position = queue[queued]
        first, last = matrix.start[basic[position]], matrix.start[basic[position] + 1]
        place = first
        while place < last and row_slot[matrix.index[place]] >= 0:
            place += 1
        if place == last or abs(matrix.value[place]) < SMALLEST_PIVOT:
            continue
        for k in range(first, last):
            if k != place:
                record_upper(nucleus, row_slot[matrix.index[k]], position, matrix.value[k])
        row = matrix.index[place]
        record_pivot(factor, row, position, matrix.value[place])
        for k in range(rows.start[row], rows.end[row]):
            other = rows.index[k]
            nucleus.column_count[other] -= 1
            if nucleus.column_count[other] == 1:
                queue[queued] = other
                queued += 1
    factor.first_lower = factor.rank
    for row in range(factor.size):
        if row_slot[row] < 0 and nucleus.row_count[row] == 1:
            queue[queued] = row
            queued += 1
    while queued > 0:
        queued -= 1
        row = queue[queued]
        if nucleus.row_count[row] != 1:
            continue
        place = rows.start[row]
        while factor.position_slot[rows.index[place]] >= 0:
            place += 1
        position = rows.index[place]
        first, last = matrix.start[basic[position]], matrix.start[basic[position] + 1]
        place = first
        while matrix.index[place] != row:
            place += 1
        pivot = matrix.value[place]
        if abs(pivot) < SMALLEST_PIVOT:
            continue
        record_pivot(factor, row, position, pivot)
        for k in range(first, last):
            other = matrix.index[k]
            if row_slot[other] < 0:
                record_lower(factor, other, matrix.value[k] / pivot)
                nucleus.row_count[other] -= 1
                if nucleus.row_count[other] == 1:
                    queue[queued] = other
                    queued += 1
            elif other != row:
                record_upper(nucleus, row_slot[other], position, matrix.value[k])


@kernel
def load_nucleus(factor: Factor, matrix: Compressed, basic: Ints) -> None:
    """Copy what the singletons have left into the nucleus, with its lines in buckets by count."""
    nucleus = factor.nucleus
    columns, rows = nucleus.columns, nucleus.rows
    left = factor.size - factor.rank
    nucleus.column_buckets.first[: left + 1] = -1
    nucleus.row_buckets.first[: left + 1] = -1
    nucleus.stamp[:] = -1
    nucleus.multiplier[:] = 0.0
    rows.end[:] = rows.start
    columns.free = nucleus.nonzeros = 0
    for position in range(factor.size):
        if factor.position_slot[position] >= 0:
            continue
        end, largest = columns.free, 0.0
        for k in range(matrix.start[basic[position]], matrix.start[basic[position] + 1]):
            row = matrix.index[k]
            if factor.row_slot[row] >= 0:
                record_upper(nucleus, factor.row_slot[row], position, matrix.value[k])
                continue
            columns.index[end], columns.value[end] = row, matrix.value[k]
            end += 1
            largest = max(largest, abs(matrix.value[k]))
            rows.index[rows.end[row]] = position
            rows.end[row] += 1
        count = end - columns.free
        columns.start[position], columns.end[position] = columns.free, end
        columns.limit[position] = columns.free = end + SPARE
        nucleus.largest[position] = largest
        nucleus.nonzeros += count
        link(nucleus.column_buckets, position, count)
    for row in range(factor.size):
        if factor.row_slot[row] < 0:
            link(nucleus.row_buckets, row, rows.end[row] - rows.start[row])


@kernel
def arrange_factors(factor: Factor) -> None:
    """Store L and U by slot, each both by column and by row."""
    nucleus, size = factor.nucleus, factor.size
    lower, lower_rows, upper, upper_rows = (
        factor.lower_columns,
        factor.lower_rows,
        factor.upper_columns,
        factor.upper_rows,
    )
    lower_rows.start[:] = 0
    for k in range(lower.start[size]):
        lower.index[k] = factor.row_slot[lower.index[k]]
        lower_rows.start[lower.index[k]] += 1
    upper.start[: size + 1] = 0
    upper_rows.end[:size] = 0
    for k in range(nucleus.found):
        upper.start[factor.position_slot[nucleus.found_position[k]]] += 1
        upper_rows.end[nucleus.found_slot[k]] += 1
    # The starts first hold each line's end, and move back as the lines fill.
    free = 0
    for slot in range(size):
        lower_rows.start[slot + 1] += lower_rows.start[slot]
        upper.start[slot + 1] += upper.start[slot]
        count = upper_rows.end[slot]
        upper_rows.start[slot] = upper_rows.end[slot] = free
        free += count + SPARE + count // 2
        upper_rows.limit[slot] = free
    upper_rows.free = free
    for slot in range(factor.first_lower, size):
        for k in range(lower.start[slot], lower.start[slot + 1]):
            place = lower_rows.start[lower.index[k]] - 1
            lower_rows.start[lower.index[k]] = place
            lower_rows.index[place], lower_rows.value[place] = slot, lower.value[k]
    for k in range(nucleus.found):
        row, column = nucleus.found_slot[k], factor.position_slot[nucleus.found_position[k]]
        place = upper.start[column] - 1
        upper.start[column] = place
        upper.index[place], upper.value[place] = row, nucleus.found_value[k]
        place = upper_rows.end[row]
        upper_rows.end[row] = place + 1
        upper_rows.index[place], upper_rows.value[place] = column, nucleus.found_value[k]
    factor.work += 15 * size + 6 * (nucleus.found + lower.start[size])


@kernel
def factorize(factor: Factor, matrix: Compressed, basic: Ints, control: Control) -> bool:
    """False if an array is full. A singular basis leaves rank < size, and unused rows and positions in slot -1.

    Also False if a long elimination is halted. A caller that tries again needs the factors, so that try is not.
    """
    work, may_halt = factor.work, factor.rank != HALTED
    factor.rank = factor.updates = factor.nucleus.found = 0
    factor.generation += 1
    take_singletons(factor, matrix, basic, take_unit_columns(factor, matrix, basic))
    if factor.rank < factor.size:
        load_nucleus(factor, matrix, basic)
        if not eliminate_nucleus(factor, control, may_halt):
            return False
    if factor.rank == factor.size:
        arrange_factors(factor)
    factor.build_work = factor.work - work
    return True
