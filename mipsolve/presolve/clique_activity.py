"""Bound a row's activity with the help of other rows, and so drop the row, tighten a bound or cut down a big M.

A variable bound `x <= u b` turns the term of `x` into a term of the zero-one column `b`. Of the literals that share a
set-packing row only one can hold, so only the greatest of their terms counts. The helping rows are always living rows
other than the one in hand, so no two rows are dropped on each other's account.
"""

import math

from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.jit import floor, inline, kernel
from mipsolve.presolve.activity import unless_trifling
from mipsolve.presolve.matrix import length
from mipsolve.presolve.packing_rows import PackingRows, add_hit, holds_literal, literal_at, mark_packing_rows
from mipsolve.presolve.tightening import MIN_CHANGE, narrow_if_worthwhile
from mipsolve.presolve.tolerances import ALLOWANCE, EPSILON, HUGE, MIN_RANGE, is_whole, nearest, roundoff
from mipsolve.presolve.working import (
    WorkingProblem,
    bound,
    is_binary,
    is_equation,
    locks,
    must_pause,
    only_side,
    reward,
    row_side,
    set_entry,
    set_sides,
    shift_sides,
    sign,
)


@kernel
def _variable_bound(work: WorkingProblem, row: int, column: int, toward: int) -> tuple[int, float, float]:
    """A zero-one column, with the most that `toward * x[column]` can be at its 0 and its 1; or -1 and the bound."""
    rows, columns, most = work.rows, work.columns, toward * bound(work, column, toward)
    switch, at_zero, at_one = -1, most, most
    for k in range(columns.start[column], columns.end[column]):
        other, value = columns.index[k], toward * columns.value[k]
        if other != row and length(rows, other) == 2 and abs(value) >= MIN_RANGE and locks(work, other, value):
            place = rows.start[other] + int(rows.index[rows.start[other]] == column)
            side = row_side(work, other, sign(value))
            zero, one = min(most, side / value), min(most, (side - rows.value[place]) / value)
            error = (work.side_error[other] + roundoff(rows.value[place])) / abs(value)
            if is_binary(work, rows.index[place]) and zero + one < at_zero + at_one and error < EPSILON:
                switch, at_zero, at_one = rows.index[place], zero + error + roundoff(zero), one + error + roundoff(one)
    work.effort += length(columns, column)
    return switch, at_zero, at_one


@inline
def _gaining_literal(work: WorkingProblem, column: int) -> int:
    return 2 * column + int(work.scatter[column] > 0)


@kernel
def _note_hits(work: WorkingProblem, packing: PackingRows, column: int, weight: float) -> None:
    columns, literal = work.columns, _gaining_literal(work, column)
    for k in range(columns.start[column], columns.end[column]):
        if holds_literal(work, packing, k, literal):
            add_hit(packing, columns.index[k], weight)
    work.effort += length(columns, column)


@kernel
def _take_clique(work: WorkingProblem, packing: PackingRows, column: int) -> float:
    """Clear the gains of the column and of its best set-packing row, and return the greatest of them."""
    rows, columns, best = work.rows, work.columns, -1
    literal, greatest = _gaining_literal(work, column), abs(work.scatter[column])
    most = greatest
    for k in range(columns.start[column], columns.end[column]):
        if holds_literal(work, packing, k, literal) and packing.hits[columns.index[k]] > most:
            best, most = columns.index[k], packing.hits[columns.index[k]]
    if best >= 0:
        for k in range(rows.start[best], rows.end[best]):
            member, gain = rows.index[k], abs(work.scatter[rows.index[k]])
            if gain > 0 and member != column and literal_at(work, packing, best, k) == _gaining_literal(work, member):
                _note_hits(work, packing, member, -gain)
                greatest, work.scatter[member] = max(greatest, gain), 0.0
        work.effort += length(rows, best)
    _note_hits(work, packing, column, -abs(work.scatter[column]))
    work.scatter[column] = 0.0
    return greatest


@kernel
def greatest_activity(work: WorkingProblem, packing: PackingRows, row: int, direction: int, skip: int) -> float:
    """An upper bound on `direction * row`, without the entry at the place `skip`. Infinite if round-off may matter."""
    rows, gain, switches = work.rows, work.scatter, packing.candidates
    count, total, error = 0, 0.0, work.side_error[row]
    for k in range(rows.start[row], rows.end[row]):
        if k == skip or not total < HUGE:
            continue
        switch, value, at_zero, at_one = rows.index[k], direction * rows.value[k], 0.0, direction * rows.value[k]
        if not is_binary(work, switch):
            switch, at_zero, at_one = _variable_bound(work, row, switch, sign(value))
            at_zero, at_one = abs(value) * at_zero, abs(value) * at_one
        total = total + at_zero if abs(at_zero) + abs(at_one) < HUGE else math.inf
        if switch >= 0 and total < HUGE:
            gain[switch], switches[count], count = gain[switch] + at_one - at_zero, switch, count + 1
            error += roundoff(gain[switch])
        error += roundoff(at_zero) + roundoff(at_one) + roundoff(total)
    work.effort += length(rows, row)
    packing.stamp += 1
    distinct = 0
    for k in range(count):
        if not packing.listed[switches[k]]:
            packing.listed[switches[k]], switches[distinct], distinct = True, switches[k], distinct + 1
    for k in range(distinct):
        packing.listed[switches[k]], total = False, total + min(0.0, gain[switches[k]])
        error += roundoff(total)
        if total < HUGE:
            _note_hits(work, packing, switches[k], abs(gain[switches[k]]))
    for k in range(distinct):
        if gain[switches[k]] != 0 and total < HUGE:
            total += _take_clique(work, packing, switches[k])
            error += roundoff(total)
        gain[switches[k]] = 0.0
    return total + unless_trifling(error) if error < EPSILON and abs(total) < HUGE else math.inf


@kernel
def _widest_term(work: WorkingProblem, row: int, binary: bool) -> int:
    """The place of the term of greatest range, among the zero-one columns or among the others; or -1."""
    rows, best, widest = work.rows, -1, 0.0
    for k in range(rows.start[row], rows.end[row]):
        width = abs(rows.value[k]) * (work.upper[rows.index[k]] - work.lower[rows.index[k]])
        if width > widest and is_binary(work, rows.index[k]) == binary:
            best, widest = k, width
    return best


@kernel
def _reduce_side(work: WorkingProblem, packing: PackingRows, row: int, direction: int) -> bool:
    """Drop a side that cannot be passed, or cut the largest zero-one entry down to the most by which it can."""
    side = direction * row_side(work, row, direction)
    excess = greatest_activity(work, packing, row, direction, -1) - side
    if excess <= EPSILON:
        lower, upper = work.row_lower[row], work.row_upper[row]
        set_sides(work, row, lower if direction > 0 else -math.inf, math.inf if direction > 0 else upper)
        return True
    place = _widest_term(work, row, True)
    if place < 0 or only_side(work, row) == 0 or not excess < abs(work.rows.value[place]):
        return False
    value = work.rows.value[place]
    excess = greatest_activity(work, packing, row, direction, place) + max(0.0, direction * value) - side
    excess = nearest(excess) if is_whole(excess) else excess
    if not MIN_RANGE <= excess < (1 - MIN_CHANGE) * abs(value):
        return False
    shift_sides(work, row, sign(value) * excess - value if direction * value > 0 else 0.0)
    set_entry(work, row, place, sign(value) * excess)
    return True


@kernel
def _tighten_widest(work: WorkingProblem, packing: PackingRows, row: int, direction: int) -> bool:
    """The widest column that is not zero-one must keep the row within this side, whatever the others do for it."""
    place = _widest_term(work, row, False)
    if place < 0 or abs(work.rows.value[place]) < MIN_RANGE:
        return False
    column, value = work.rows.index[place], work.rows.value[place]
    if not (work.integer[column] or work.tightens_continuous):
        return False
    room = direction * row_side(work, row, direction) + greatest_activity(work, packing, row, -direction, place)
    limit = room / abs(value)
    limit = floor(limit + max(INTEGRALITY, ALLOWANCE / abs(value))) if work.integer[column] else limit
    return narrow_if_worthwhile(work, column, direction * sign(value), limit)


@kernel
def use_clique_activities(work: WorkingProblem, packing: PackingRows) -> None:
    """Try each side of each row that is no set-packing row."""
    if mark_packing_rows(work, packing) == 0:
        return
    for row in range(len(work.row_lower)):
        for direction in range(-1, 2, 2):
            if length(work.rows, row) > 2 and packing.direction[row] == 0 and locks(work, row, float(direction)):
                if must_pause(work):
                    return
                effort = work.effort
                reduced = not is_equation(work, row) and _reduce_side(work, packing, row, direction)
                if reduced or _tighten_widest(work, packing, row, direction):
                    work.gains[work.rule] += 1
                    reward(work, work.effort - effort)
