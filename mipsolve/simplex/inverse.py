"""The dense path: an explicit inverse of a small basis, in place of its factors.

Sparse solves spend their time on short loops whose ends the processor cannot foresee. Whole columns of the inverse
run at full vector speed instead. Only the columns of rows whose own variable is nonbasic are stored; that of any
other row is minus a unit vector. An inverse drifts faster than factors do, so the solves that must be careful use
the factors, and so does a basis that is nearly singular.
"""

from mipsolve.core.sparse import Compressed, Scattered
from mipsolve.jit import BLOCK, Floats, Ints, State, add_multiple, aligned_floats, inline, ints, kernel

INVERSE_ZERO = 1e-12
LEAST_PIVOT = 1e-6
MOST_ENTRIES = 70_000  # about what the smaller of today's cores hold in their own cache; beyond, factors win

INVERTED = 0
TOO_LARGE = 1
UNSTABLE = 2
LEAST_ROW_WEIGHT = 1e-10  # keeps an edge weight positive


class Inverse(State):
    """The stored columns of B^-1, and which row each belongs to."""

    in_use: bool
    size: int
    stride: int  # size, rounded up to whole blocks
    count: int
    entries: Floats  # stored column k is entries[k * stride:(k + 1) * stride], by position
    row_of: Ints  # by stored column
    place: Ints  # by row: its stored column, or -1 minus the position of its variable
    row_at: Ints  # by position: the row whose variable is there, or -1
    column: Floats  # the last entering column
    sums: Floats
    work: int

    def __init__(self, size: int) -> None:
        self.size, self.stride = size, -(-size // BLOCK) * BLOCK
        self.entries = aligned_floats(min(size * self.stride, MOST_ENTRIES))
        self.column, self.sums = aligned_floats(self.stride), aligned_floats(self.stride)
        self.row_of, self.place, self.row_at = ints(size), ints(size), ints(size)


@inline
def stored(inverse: Inverse, k: int) -> Floats:
    return inverse.entries[k * inverse.stride : (k + 1) * inverse.stride]


@inline
def is_whole_inverse(inverse: Inverse) -> bool:
    return len(inverse.entries) == inverse.size * inverse.stride


@inline
def can_grow(inverse: Inverse) -> bool:
    return is_whole_inverse(inverse) or (inverse.count + 1) * inverse.stride <= len(inverse.entries)


@inline
def add_column(inverse: Inverse, target: Floats, row: int, multiple: float) -> None:
    place = inverse.place[row]
    if place >= 0:
        add_multiple(target, stored(inverse, place), multiple)
        inverse.work += 2 + inverse.stride // BLOCK
    else:
        target[-1 - place] -= multiple


@kernel
def multiply_forward(inverse: Inverse, vector: Scattered, entering: bool) -> None:
    """As `solve_forward`. An entering column is kept for `exchange`."""
    sums, index, value = inverse.column if entering else inverse.sums, vector.index, vector.value
    sums[:] = 0.0
    for k in range(vector.count):
        add_column(inverse, sums, index[k], value[index[k]])
    for position in range(inverse.size):
        value[position] = sums[position] if abs(sums[position]) > INVERSE_ZERO else 0.0
    count = 0
    for position in range(inverse.size):
        index[count] = position
        count += abs(sums[position]) > INVERSE_ZERO
    vector.count = count
    inverse.work += 10 + inverse.size


@kernel
def multiply_backward(inverse: Inverse, vector: Scattered) -> None:
    """As `solve_backward`."""
    index, value, sums, entries = vector.index, vector.value, inverse.sums, inverse.entries
    given = vector.count
    sums[: inverse.count] = 0.0
    for k in range(given):
        position = index[k]
        for column in range(inverse.count):
            sums[column] += value[position] * entries[column * inverse.stride + position]
    # The results of unstored columns wait after the others, since they may overwrite entries not yet read.
    count, last = 0, inverse.count
    for k in range(given):
        position = index[k]
        if inverse.row_at[position] >= 0:
            sums[last], index[count] = -value[position], inverse.row_at[position]
            count += 1
            last += 1
        value[position] = 0.0
    for k in range(count):
        value[index[k]] = sums[inverse.count + k]
    for column in range(inverse.count):
        kept = abs(sums[column]) > INVERSE_ZERO
        index[count], value[inverse.row_of[column]] = inverse.row_of[column], sums[column] if kept else 0.0
        count += kept
    vector.count = count
    inverse.work += 10 + (1 + given) * inverse.count


@kernel
def exchange(inverse: Inverse, position: int, entering_row: int) -> None:
    """Pivot on `column` at a position. `entering_row` is the row whose variable enters, or negative for a column."""
    column, reciprocal = inverse.column, 1.0 / inverse.column[position]
    if entering_row >= 0:
        inverse.count -= 1
        hole, moved = inverse.place[entering_row], inverse.row_of[inverse.count]
        stored(inverse, hole)[:] = stored(inverse, inverse.count)
        inverse.row_of[hole], inverse.place[moved] = moved, hole
        inverse.place[entering_row] = -1 - position
    leaving_row = inverse.row_at[position]
    if leaving_row >= 0:
        stored(inverse, inverse.count)[:] = 0.0
        stored(inverse, inverse.count)[position] = -1.0
        inverse.row_of[inverse.count], inverse.place[leaving_row] = leaving_row, inverse.count
        inverse.count += 1
    inverse.row_at[position] = max(entering_row, -1)
    for k in range(inverse.count):
        entries = stored(inverse, k)
        multiple = entries[position] * reciprocal
        if abs(entries[position]) > INVERSE_ZERO:
            add_multiple(entries, column, -multiple)
            inverse.work += 2 + inverse.stride // BLOCK
        else:
            multiple = 0.0
        entries[position] = multiple
    inverse.work += 10 + inverse.count


@inline
def swap_positions(inverse: Inverse, first: int, second: int) -> None:
    """Both must hold rows' variables."""
    for k in range(inverse.count):
        entries = stored(inverse, k)
        entries[first], entries[second] = entries[second], entries[first]
    inverse.column[first], inverse.column[second] = inverse.column[second], inverse.column[first]
    inverse.row_at[first], inverse.row_at[second] = inverse.row_at[second], inverse.row_at[first]
    inverse.place[inverse.row_at[first]], inverse.place[inverse.row_at[second]] = -1 - first, -1 - second


@kernel
def invert(inverse: Inverse, matrix: Compressed, basic: Ints, position_of: Ints, waiting: Ints) -> int:
    """Gauss-Jordan elimination with partial pivoting, from the basis of all rows."""
    columns, count, row = len(position_of) - inverse.size, 0, 0
    inverse.count = 0
    for position in range(inverse.size):
        if basic[position] >= columns:
            inverse.row_at[position] = basic[position] - columns
        else:
            while position_of[columns + row] >= 0:
                row += 1
            inverse.row_at[position], waiting[count] = row, position
            row += 1
            count += 1
        inverse.place[inverse.row_at[position]] = -1 - position
    if count * inverse.stride > (len(inverse.entries) if is_whole_inverse(inverse) else 0.8 * MOST_ENTRIES):
        return TOO_LARGE
    column = inverse.column
    for turn in range(count):
        position = best = waiting[turn]
        column[:] = 0.0
        for k in range(matrix.start[basic[position]], matrix.start[basic[position] + 1]):
            add_column(inverse, column, matrix.index[k], matrix.value[k])
        for k in range(turn + 1, count):
            if abs(column[waiting[k]]) > abs(column[best]):
                best = waiting[k]
        if abs(column[best]) < LEAST_PIVOT:
            return UNSTABLE
        swap_positions(inverse, position, best)
        exchange(inverse, position, -1)
    inverse.work += 3 * inverse.size + 2 * count * count
    return INVERTED


@kernel
def measure_rows(inverse: Inverse, weight: Floats) -> None:
    """The exact steepest-edge weights, which sparse factors could not afford."""
    for position in range(inverse.size):
        weight[position] = 1.0 if inverse.row_at[position] >= 0 else LEAST_ROW_WEIGHT
    for k in range(inverse.count):
        entries = stored(inverse, k)
        for position in range(inverse.size):
            weight[position] += entries[position] * entries[position]
    inverse.work += inverse.count * inverse.stride // BLOCK


@kernel
def copy_inverse(source: Inverse, target: Inverse) -> None:
    """Between two of the same size."""
    target.in_use, target.count = source.in_use, source.count
    if source.in_use:
        target.entries[: source.count * source.stride] = source.entries[: source.count * source.stride]
        target.row_of[:] = source.row_of
        target.place[:] = source.place
        target.row_at[:] = source.row_at
        target.work += source.count * source.stride // BLOCK
