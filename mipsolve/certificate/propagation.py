"""Find the bounds that single rows imply, in floating point but with room for all round-off, so each can be proved.

Only two kinds are worth a step of the proof. One is an integer column's bound that gains by rounding, which the LP
cannot see. The other is a finite bound for a column without one, through which inexact duals can then be corrected.
"""

import math

import numpy as np

from mipsolve.certificate.domain import Bound, ProvedDomain
from mipsolve.certificate.problem import ExactRow
from mipsolve.core.problem import Problem
from mipsolve.core.queue import Queue, pop, push
from mipsolve.core.sparse import Compressed, compress
from mipsolve.jit import Flags, Floats, Ints, State, ceil, floats, floor, inline, ints, kernel

ROUND_OFF = 1e-15  # per term, relative to the sizes summed: several times what reading, multiplying and adding lose
LEAST_GAIN = 1e-3  # by rounding
LARGEST_BOUND = 1e12  # a larger one turns the slightest error in a dual into a large one
VISITS_PER_ROW = 10  # general integers can otherwise creep a unit at a time


class Propagator(State):
    """The rows in floats, the queue of those to visit, and the bounds found."""

    rows: Compressed
    columns: Compressed
    row_lower: Floats
    row_upper: Floats
    integer: Flags
    lower: Floats  # the domain's own vectors
    upper: Floats
    queue: Queue  # of rows
    # The bounds found, in order. An odd column entry 2j + 1 is an upper bound, and an odd row entry an upper side.
    found: int
    found_column: Ints
    found_row: Ints
    found_value: Floats

    def __init__(self, problem: Problem, domain: ProvedDomain) -> None:
        self.rows, self.columns = compress(problem.matrix.tocsr()), compress(problem.matrix)
        self.row_lower, self.row_upper, self.integer = problem.row_lower, problem.row_upper, problem.integer
        self.lower, self.upper = domain.float_lower, domain.float_upper
        self.queue = Queue(problem.rows)
        self.queue.items[:], self.queue.waiting[:], self.queue.count = np.arange(problem.rows), True, problem.rows
        room = 4 * problem.columns
        self.found_column, self.found_row, self.found_value = ints(room), ints(room), floats(room)


@inline
def enqueue_rows(state: Propagator, column: int) -> None:
    """Queue the rows of a column whose bound has changed."""
    for k in range(state.columns.start[column], state.columns.start[column + 1]):
        push(state.queue, state.columns.index[k])


@kernel
def propagate_side(state: Propagator, row: int, sign: float, side: float) -> None:
    """From sum a_j x_j >= side, with a = sign * the row: a_k x_k >= side - the most that the other terms can be."""
    rows, most, size, infinite = state.rows, 0.0, abs(side), 0
    for k in range(rows.start[row], rows.start[row + 1]):
        entry = sign * rows.value[k]
        bound = state.upper[rows.index[k]] if entry > 0 else state.lower[rows.index[k]]
        if math.isfinite(bound):
            most, size = most + entry * bound, size + abs(entry * bound)
        else:
            infinite += 1
    if infinite > 1:
        return
    error = ROUND_OFF * (rows.start[row + 1] - rows.start[row] + 4) * size
    for k in range(rows.start[row], rows.start[row + 1]):
        # Turn the column over if its entry is negative, so that the new bound is a lower one.
        column, entry = rows.index[k], sign * rows.value[k]
        low = state.lower[column] if entry > 0 else -state.upper[column]
        high = state.upper[column] if entry > 0 else -state.lower[column]
        if entry == 0 or (infinite == 1 and high < math.inf) or state.found == len(state.found_row):
            continue
        implied = (side - error - (most if infinite == 1 else most - abs(entry) * high)) / abs(entry)
        if not (low < implied <= high and abs(implied) < LARGEST_BOUND):
            continue
        value = ceil(implied) if state.integer[column] else floor(implied)
        if low == -math.inf or value > implied + LEAST_GAIN:
            if entry > 0:
                state.lower[column] = value
            else:
                state.upper[column] = -value
            state.found_column[state.found] = 2 * column + int(entry < 0)
            state.found_row[state.found] = 2 * row + int(sign < 0)
            state.found_value[state.found] = value if entry > 0 else -value
            state.found += 1
            enqueue_rows(state, column)


@kernel
def find_bounds(state: Propagator, changed: int) -> int:
    """Go through the rows of the column `changed`, or at the first call through all. Return the number found."""
    state.found, visits = 0, VISITS_PER_ROW * len(state.queue.items)
    if changed >= 0:
        enqueue_rows(state, changed)
    while state.queue.count > 0:
        row, visits = pop(state.queue), visits - 1
        if visits >= 0 and state.row_lower[row] > -math.inf:
            propagate_side(state, row, 1.0, state.row_lower[row])
        if visits >= 0 and state.row_upper[row] < math.inf:
            propagate_side(state, row, -1.0, -state.row_upper[row])
    return state.found


def propagate(state: Propagator, domain: ProvedDomain, rows: list[ExactRow], changed: int = -1) -> int:
    """Put the bounds that the rows imply into the domain, each with its reason, and return their number."""
    if count := find_bounds(state, changed):
        found = (vector[:count].tolist() for vector in (state.found_column, state.found_row, state.found_value))
        for column, row, value in zip(*found, strict=True):
            domain.tighten(Bound(column // 2, column % 2 == 1, int(value), reason=(rows[row // 2], 1 - 2 * (row % 2))))
    return count
