"""Solve with the factors, update them, and take updates back.

A bitmap over the slots marks where the vector may be nonzero. Walking its bits visits them in pivot order, so a
hypersparse solve costs its arithmetic plus one word per 32 slots, with no symbolic pass. When the result is
expected to be dense, every bit is set at the start and none is maintained.
"""

from mipsolve.core.sparse import TINY, Scattered
from mipsolve.jit import Floats, Ints, Longs, highest_bit, inline, kernel, lowest_bit
from mipsolve.simplex.factor import Factor
from mipsolve.simplex.inverse import multiply_backward, multiply_forward
from mipsolve.simplex.markowitz import move_line

DENSE_ABOVE = 0.3


@inline
def mark(marks: Longs, slot: int) -> None:
    marks[slot >> 5] |= 1 << (int(slot) & 31)


@inline
def subtract(factor: Factor, index: Ints, value: Floats, first: int, last: int, multiple: float, dense: bool) -> None:
    scratch, marks = factor.scratch, factor.marks
    if dense:
        for k in range(first, last):
            scratch[index[k]] -= multiple * value[k]
    else:
        for k in range(first, last):
            scratch[index[k]] -= multiple * value[k]
            mark(marks, index[k])
    factor.work += 4 + last - first


@inline
def take_in(factor: Factor, vector: Scattered, slot_of: Ints) -> bool:
    """Move a vector into the scratch array, and say whether to treat it as dense."""
    dense = vector.density > DENSE_ABOVE
    for k in range(vector.count):
        place = vector.index[k]
        factor.scratch[slot_of[place]] = vector.value[place]
        vector.value[place] = 0.0
        mark(factor.marks, slot_of[place])
    slots = factor.size + factor.updates
    if dense:
        factor.marks[: slots >> 5] = 0xFFFFFFFF
        factor.marks[slots >> 5] = (1 << (slots & 31)) - 1
    factor.work += 20 + vector.count + (2 * slots if dense else slots >> 4)
    return dense


@inline
def finish(factor: Factor, vector: Scattered, count: int) -> None:
    vector.count = count
    vector.density += 0.05 * (count / (factor.size + 1) - vector.density)


@kernel
def solve_forward(factor: Factor, vector: Scattered, keep_spike: bool) -> None:
    """Replace a vector over rows by B^-1 times it, over positions."""
    if factor.inverse.in_use:
        multiply_forward(factor.inverse, vector, keep_spike)
        return
    scratch, marks, size = factor.scratch, factor.marks, factor.size
    lower, etas, upper = factor.lower_columns, factor.etas, factor.upper_columns
    dense = take_in(factor, vector, factor.row_slot)
    for word in range(factor.first_lower >> 5, (size + 31) >> 5):
        bits = marks[word]
        while bits != 0:
            bit = lowest_bit(bits)
            slot = 32 * word + bit
            if slot < size and abs(scratch[slot]) > TINY:
                subtract(
                    factor, lower.index, lower.value, lower.start[slot], lower.start[slot + 1], scratch[slot], dense
                )
            bits = marks[word] & -(2 << bit)
    for update in range(factor.updates):
        total = scratch[factor.retired[update]]
        scratch[factor.retired[update]] = 0.0
        for k in range(etas.start[update], etas.start[update + 1]):
            total += etas.value[k] * scratch[etas.index[k]]
        if abs(total) > TINY:
            scratch[size + update] = total
            mark(marks, size + update)
    factor.work += 3 * factor.updates + etas.start[factor.updates]
    words = (size + factor.updates + 31) >> 5
    if keep_spike:
        count = 0
        for word in range(words):
            bits = marks[word]
            while bits != 0:
                slot = 32 * word + lowest_bit(bits)
                bits &= bits - 1
                factor.spike_slot[count], factor.spike_value[count] = slot, scratch[slot]
                count += abs(scratch[slot]) > TINY
        factor.spike_count = count
    count = 0
    for word in range(words - 1, -1, -1):
        while marks[word] != 0:
            bit = highest_bit(marks[word])
            marks[word] ^= 1 << bit
            slot = 32 * word + bit
            value = scratch[slot] * factor.inverse_pivot[slot]
            scratch[slot] = 0.0
            if abs(value) > TINY:
                vector.index[count] = factor.slot_position[slot]
                vector.value[factor.slot_position[slot]] = value
                count += 1
                subtract(factor, upper.index, upper.value, upper.start[slot], upper.start[slot + 1], value, dense)
    finish(factor, vector, count)


@kernel
def solve_backward(factor: Factor, vector: Scattered) -> None:
    """Replace a vector over positions by it times B^-1, over rows. The half-solved vector is kept for an update."""
    if factor.inverse.in_use:
        multiply_backward(factor.inverse, vector)
        return
    scratch, marks, size = factor.scratch, factor.marks, factor.size
    lower, etas, upper = factor.lower_rows, factor.etas, factor.upper_rows
    dense = take_in(factor, vector, factor.position_slot)
    words = (size + factor.updates + 31) >> 5
    count = 0
    for word in range(words):
        bits = marks[word]
        while bits != 0:
            bit = lowest_bit(bits)
            slot = 32 * word + bit
            value = scratch[slot] * factor.inverse_pivot[slot]
            if abs(value) > TINY:
                scratch[slot] = value
                factor.partial_slot[count], factor.partial_value[count] = slot, value
                count += 1
                subtract(factor, upper.index, upper.value, upper.start[slot], upper.end[slot], value, dense)
            else:
                scratch[slot] = 0.0
            bits = marks[word] & -(2 << bit)
    factor.partial_count = count
    for update in range(factor.updates - 1, -1, -1):
        value = scratch[size + update]
        if value != 0.0:
            scratch[size + update] = 0.0
            scratch[factor.retired[update]] = value
            mark(marks, factor.retired[update])
            subtract(factor, etas.index, etas.value, etas.start[update], etas.start[update + 1], -value, dense)
    factor.work += factor.updates
    marks[size >> 5] &= (1 << (size & 31)) - 1
    for word in range((size >> 5) + 1, words):
        marks[word] = 0
    count = 0
    for word in range(size >> 5, -1, -1):
        while marks[word] != 0:
            bit = highest_bit(marks[word])
            marks[word] ^= 1 << bit
            slot = 32 * word + bit
            value = scratch[slot]
            scratch[slot] = 0.0
            if abs(value) > TINY:
                vector.index[count] = factor.slot_row[slot]
                vector.value[factor.slot_row[slot]] = value
                count += 1
                subtract(factor, lower.index, lower.value, lower.start[slot], lower.start[slot + 1], value, dense)
    finish(factor, vector, count)


@kernel
def update_factor(factor: Factor, position: int, pivot: float) -> bool:
    """Replace the column at a position by the last spike. False if there is no room: factorise afresh then.

    The last backward solve must have been that of the position's unit vector. `pivot` is the tableau's pivot.
    """
    etas, upper, upper_rows = factor.etas, factor.upper_columns, factor.upper_rows
    update, old = factor.updates, factor.position_slot[position]
    new = factor.size + update
    if update == factor.most_updates or max(etas.start[update], upper.start[new]) + new > len(etas.index):
        return False
    for k in range(factor.spike_count):
        slot = factor.spike_slot[k]
        if upper_rows.end[slot] == upper_rows.limit[slot] and not move_line(upper_rows, slot, 1):
            return False
    end = upper.start[new]
    for k in range(factor.spike_count):
        slot, value = factor.spike_slot[k], factor.spike_value[k]
        if slot != old:
            upper.index[end], upper.value[end] = slot, value
            end += 1
            place = upper_rows.end[slot]
            upper_rows.index[place], upper_rows.value[place] = new, value
            upper_rows.end[slot] = place + 1
    upper.start[new + 1] = end
    upper_rows.start[new] = upper_rows.end[new] = upper_rows.limit[new] = 0
    old_pivot = 1.0 / factor.inverse_pivot[old]
    end = etas.start[update]
    for k in range(factor.partial_count):
        etas.index[end], etas.value[end] = factor.partial_slot[k], factor.partial_value[k] * old_pivot
        end += factor.partial_slot[k] != old
    etas.start[update + 1] = end
    factor.retired[update], factor.retired_inverse[update] = old, factor.inverse_pivot[old]
    factor.inverse_pivot[old], factor.inverse_pivot[new] = 0.0, 1.0 / (old_pivot * pivot)
    factor.position_slot[position], factor.slot_position[new] = new, position
    factor.updates = update + 1
    factor.work += 4 * factor.spike_count + factor.partial_count
    return True


@kernel
def take_back_updates(factor: Factor, kept: int) -> None:
    """Undo all but the first `kept` updates."""
    upper = factor.upper_columns
    for update in range(factor.updates - 1, kept - 1, -1):
        old, new = factor.retired[update], factor.size + update
        factor.inverse_pivot[old] = factor.retired_inverse[update]
        factor.position_slot[factor.slot_position[old]] = old
        for k in range(upper.start[new], upper.start[new + 1]):
            factor.upper_rows.end[upper.index[k]] -= 1
    factor.updates = kept
