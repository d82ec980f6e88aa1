"""What fixing a zero-one column implies for the bounds of others.

A literal is `2 * column + value`. A side is `2 * column` for a lower bound and `2 * column + 1` for an upper one.
"""

import numpy as np
from scipy.sparse import csr_array

from mipsolve.core.problem import Problem
from mipsolve.core.tolerances import FEASIBILITY, ROUNDOFF
from mipsolve.jit import Floats, Ints, State, as_floats, as_ints, flags, floats, ints


def transpose(start: Ints, index: Ints, size: int) -> tuple[Ints, Ints]:
    """Given the items of each list, return the lists of each of `size` items, in linear time."""
    if not len(index):
        return ints(size + 1), ints(0)
    lists = csr_array((flags(len(index)), index, start), (len(start) - 1, size)).tocsc()
    return as_ints(lists.indptr), as_ints(lists.indices)


class Implications(State):
    """Literal `l` implies `bound[k]` on `side[k]`, for `k` in `range(start[l], start[l + 1])`."""

    start: Ints
    side: Ints
    bound: Floats

    def __init__(self, columns: int, literal: Ints, side: Ints, bound: Floats) -> None:
        self.start, order = transpose(as_ints(np.arange(len(literal) + 1)), literal, 2 * columns)
        self.side, self.bound = as_ints(side[order]), as_floats(bound[order])

    def literals(self) -> Ints:
        """The literal of each entry."""
        return np.repeat(np.arange(len(self.start) - 1, dtype=np.int32), np.diff(self.start))


def no_implications(columns: int) -> Implications:
    """An empty table for so many columns."""
    return Implications(columns, ints(0), ints(0), floats(0))


def pairs_as_implications(problem: Problem, known: Implications) -> tuple[Problem, Implications]:
    """Move the rows of two zero-one columns among the implications, which propagate several times as fast."""
    matrix = problem.matrix.tocsr()
    short = np.flatnonzero(np.diff(matrix.indptr) == 2)
    rows = short[problem.binary[matrix.indices[matrix.indptr[short] + np.array([[0], [1]])]].all(axis=0)]
    places = matrix.indptr[rows] + np.array([[0], [1]])
    column, entry = matrix.indices[places], matrix.data[places]
    forbidden = [np.zeros((2, 0), np.int32)]  # pairs of literals
    for values in np.array([[0, 0], [0, 1], [1, 0], [1, 1]])[:, :, None]:
        activity = (entry * values).sum(axis=0)
        excess = np.maximum(activity - problem.row_upper[rows], problem.row_lower[rows] - activity)
        forbidden.append((2 * column + values)[:, excess > FEASIBILITY + ROUNDOFF * np.abs(entry).sum(axis=0)])
    pairs = np.hstack(forbidden)
    # The literal for 1 is ruled out by an upper bound of 0, whose side has the same number; likewise that for 0.
    literal, side = pairs.ravel(), pairs[::-1].ravel()
    kept = np.ones(problem.rows, bool)
    kept[rows] = False
    extended = np.append(known.literals(), literal), np.append(known.side, side), np.append(known.bound, 1.0 - side % 2)
    return problem.with_only_rows(kept), Implications(problem.columns, *extended)
