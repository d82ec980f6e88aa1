"""Sifting, for LPs with far more columns than rows (Bixby, Gregory, Lustig, Marsten and Shanno).

The simplex works on a few columns for each row. The others are *held*: fixed at a bound, where pricing skips them.
After each solve all columns are priced once, and each row releases its most promising ones.
"""

import math
from collections.abc import Iterator

import numpy as np

from mipsolve.core.sparse import Compressed, dot_line
from mipsolve.jit import Flags, Floats, Ints, floats, ints, kernel
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram
from mipsolve.simplex.state import Simplex

FIRST_PICKS = 4  # columns for each row
LATER_PICKS = 2
MOST_ROUNDS = 100
MOST_FLIPPED = 2  # columns for each row, at their far bounds; with more, the ratio test's bound flipping does better
LEAST_ENTRY = 1e-7  # of an infeasibility proof, for a column to count as breaking it


@kernel
def multiply_columns(matrix: Compressed, vector: Floats, products: Floats) -> None:
    """The vector times each of the first columns."""
    for column in range(len(products)):
        products[column] = dot_line(matrix, column, vector)


@kernel
def pick_by_row(matrix: Compressed, columns: Ints, score: Floats, picks: int, least: Floats, picked: Ints) -> None:
    """Row i gets the columns of least score in `picked[picks * i:][:picks]`. Each column goes to one row at most."""
    for k in range(len(columns)):
        column, column_score = columns[k], score[k]
        while column >= 0:
            place, worst = -1, column_score
            for entry in range(matrix.start[column], matrix.start[column + 1]):
                last = picks * int(matrix.index[entry]) + picks - 1
                if least[last] > worst:
                    place, worst = last, least[last]
            if place < 0:
                break
            displaced = picked[place]
            while place % picks > 0 and least[place - 1] > column_score:
                least[place], picked[place] = least[place - 1], picked[place - 1]
                place -= 1
            least[place], picked[place] = column_score, column
            column, column_score = displaced, worst


def _best_by_row(state: Simplex, eligible: Flags, score: Floats, picks: int) -> Ints:
    columns, picked = np.flatnonzero(eligible).astype(np.int32), ints(picks * state.rows, -1)
    pick_by_row(state.matrix, columns, score[columns], picks, floats(len(picked), math.inf), picked)
    state.work += 8 * state.columns + 4 * len(state.matrix.index)
    return picked[picked >= 0]


def _products(state: Simplex, vector: Floats) -> Floats:
    products = floats(state.columns)
    multiply_columns(state.matrix, vector, products)
    return products


def sift(lp: LinearProgram) -> Iterator[None]:
    """Bring the LP near its optimum, pausing at each work limit. The bounds are put back at the end, or on closing."""
    state, count = lp.state, lp.columns
    saved = state.lower.copy(), state.upper.copy(), state.widened
    lower, upper, cost = saved[0][:count], saved[1][:count], state.true_cost[:count]
    rises = np.abs(lower) <= np.abs(upper)
    rest, direction = np.where(rises, lower, upper), np.where(rises, 1.0, -1.0)
    held = np.isfinite(rest) & (lower < upper)
    if np.count_nonzero(held & (direction * cost < 0) & np.isfinite(upper - lower)) > MOST_FLIPPED * lp.rows:
        return
    lengths = np.maximum(1, np.diff(state.matrix.start[: count + 1]))
    released = _best_by_row(state, held, direction * cost / lengths, FIRST_PICKS)
    state.lower[:count][held] = state.upper[:count][held] = rest[held]
    try:
        for _ in range(MOST_ROUNDS):
            state.lower[released], state.upper[released], held[released] = lower[released], upper[released], False
            state.stale = True
            outcome = yield from lp.solve_with_pauses()
            if outcome not in (Outcome.OPTIMAL, Outcome.INFEASIBLE):
                return
            reduced = direction * (cost - _products(state, state.reduced[count:]))
            if outcome == Outcome.OPTIMAL:
                released = _best_by_row(state, held & (reduced < -state.dual_tolerance[:count]), reduced, LATER_PICKS)
            else:  # the columns that the dual ratio test would have chosen, had they not been held
                entry = state.proof_sign * direction * _products(state, state.inverse_row.value)
                released = _best_by_row(state, held & (entry > LEAST_ENTRY), reduced / entry, LATER_PICKS)
            flipped = np.count_nonzero(state.value[:count][~held] != rest[~held]) - lp.rows
            if not len(released) or flipped > MOST_FLIPPED * lp.rows:
                return
    finally:
        state.lower[:], state.upper[:], state.widened = saved
        state.stale = True
