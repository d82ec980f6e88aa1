"""Pairs of columns that can trade units without harm to the cost or any row.

If moving `x[j]` one way and `x[k]` another by equal amounts never hurts, some optimum has one of them at the bound it
moves toward. Whenever `j` at its bound decides `k` too, `k` can be fixed.
"""

import math

from mipsolve.jit import Longs, State, inline, kernel, longs
from mipsolve.presolve.activity import extreme, is_measured, slot
from mipsolve.presolve.fixed_columns import fix_at_bound
from mipsolve.presolve.matrix import length
from mipsolve.presolve.tolerances import CLEAR_VIOLATION, EPSILON, HUGE
from mipsolve.presolve.working import (
    WorkingProblem,
    bound,
    is_movable,
    locks,
    must_pause,
    only_side,
    reward,
    row_side,
    sign,
)


class Signatures(State):
    """For each column and direction, the rows that resist the move, folded into 63 bits."""

    locked: Longs

    def __init__(self, _: int, columns: int) -> None:
        self.locked = longs(2 * columns)


@kernel
def _scatter(work: WorkingProblem, column: int, factor: int) -> None:
    columns = work.columns
    for k in range(columns.start[column], columns.end[column]):
        work.scatter[columns.index[k]] = factor * columns.value[k]
    work.effort += length(columns, column)


@inline
def _span(work: WorkingProblem, column: int) -> float:
    return work.upper[column] - work.lower[column]


@kernel
def _follows(work: WorkingProblem, leader: int, lead: int, column: int, direction: int) -> bool:
    """Whether, with the leader at its bound, the column must be at its own, or at least may as well be.

    The leader's move is in `work.scatter`.
    """
    columns = work.columns
    harmless = work.cost[column] * direction <= 0
    for k in range(columns.start[column], columns.end[column]):
        row, change = columns.index[k], columns.value[k] * direction
        toward = sign(change)
        if not is_measured(work, row):
            harmless = False
            continue
        # The least favourable activity for this move, once the leader no longer adds to it.
        relief = max(0.0, -toward * work.scatter[row]) * _span(work, leader)
        if relief >= HUGE:
            return False
        worst = toward * extreme(work, row, toward) - relief
        if worst > toward * row_side(work, row, toward) + EPSILON:
            harmless = False
        if work.integer[column] and worst - abs(change) < toward * row_side(work, row, -toward) - CLEAR_VIOLATION:
            return True
    return harmless


@kernel
def exploit_dominance(work: WorkingProblem, leader: int, lead: int, column: int, direction: int) -> bool:
    """Given that moving the leader by `lead` and the column by `direction` never hurts, try to fix the column."""
    if abs(bound(work, column, direction)) == math.inf or (work.integer[leader] and not work.integer[column]):
        return False
    if abs(bound(work, leader, lead)) < math.inf:
        if work.linear or work.integer[leader] != work.integer[column] or _span(work, leader) == math.inf:
            return False
        _scatter(work, leader, lead)
        follows = _follows(work, leader, lead, column, direction)
        _scatter(work, leader, 0)
        if not follows:
            return False
    fix_at_bound(work, column, direction)
    return True


@kernel
def _never_hurts(work: WorkingProblem, leader: int, lead: int, column: int, direction: int) -> bool:
    columns = work.columns
    _scatter(work, leader, lead)
    harmless = True
    for k in range(columns.start[column], columns.end[column]):
        row = columns.index[k]
        change = work.scatter[row] + direction * columns.value[k]
        work.scatter[row] = 0.0
        if change != 0 and locks(work, row, change):
            harmless = False
            break
    for k in range(columns.start[leader], columns.end[leader]):
        row = columns.index[k]
        if work.scatter[row] != 0 and locks(work, row, work.scatter[row]):
            harmless = False
        work.scatter[row] = 0.0
    work.effort += length(columns, column)
    return harmless


@kernel
def _shortest_lock(work: WorkingProblem, column: int, direction: int) -> int:
    """The place of the shortest row that resists the move. -1 if all have two sides: that is for parallel columns."""
    columns = work.columns
    best, one_sided = -1, False
    for k in range(columns.start[column], columns.end[column]):
        row = columns.index[k]
        one_sided = one_sided or only_side(work, row) != 0
        if locks(work, row, direction * columns.value[k]):
            if best < 0 or length(work.rows, row) < length(work.rows, columns.index[best]):
                best = k
    return best if one_sided else -1


@kernel
def _seek_leader(work: WorkingProblem, signatures: Signatures, column: int, direction: int) -> bool:
    """A leader must make up for the move in every row that resists it, so the shortest of them lists them all."""
    rows, locked = work.rows, signatures.locked
    entry = _shortest_lock(work, column, direction)
    if entry < 0:
        return False
    row, change = work.columns.index[entry], direction * work.columns.value[entry]
    hurts, helps = locked[slot(column, direction)], locked[slot(column, -direction)]
    work.effort += length(rows, row)
    for k in range(rows.start[row], rows.end[row]):
        leader, lead = rows.index[k], -sign(change * rows.value[k])
        if hurts & ~locked[slot(leader, -lead)] or locked[slot(leader, lead)] & ~helps:
            continue
        if leader == column or abs(rows.value[k]) < abs(change) or work.protected[leader]:
            continue
        if lead * work.cost[leader] + direction * work.cost[column] > 0:
            continue
        if work.linear and abs(bound(work, leader, lead)) < math.inf:
            continue
        if _never_hurts(work, leader, lead, column, direction):
            if exploit_dominance(work, leader, lead, column, direction):
                return True
    return False


@kernel
def fix_dominated_columns(work: WorkingProblem, signatures: Signatures) -> None:
    """Seek a dominating column for each column and direction."""
    columns = work.columns
    signatures.locked[:] = 0
    for column in range(len(work.cost)):
        for k in range(columns.start[column], columns.end[column]):
            row = columns.index[k]
            for direction in range(-1, 2, 2):
                if locks(work, row, direction * columns.value[k]):
                    signatures.locked[slot(column, direction)] |= 1 << (int(row) % 63)
    for column in range(len(work.cost)):
        for direction in range(-1, 2, 2):
            if is_movable(work, column) and abs(bound(work, column, direction)) < math.inf:
                if must_pause(work):
                    return
                effort = work.effort
                if _seek_leader(work, signatures, column, direction):
                    work.gains[work.rule] += 1
                    reward(work, work.effort - effort)
