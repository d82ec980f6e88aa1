"""Recognise copies of one integer block, such as bins or rolls, joined by rows that treat all copies alike."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from mipsolve.core.problem import Problem
from mipsolve.core.sparse import compress
from mipsolve.jit import Flags, Longs, as_ints
from mipsolve.search.blocks import label_blocks

FEWEST_COPIES = 4
MOST_GUESSES = 4  # at the number of copies


@dataclass
class IdenticalBlocks:
    """Line k of `columns` holds the columns of copy k, in the order of those of `block`."""

    block: Problem
    columns: Longs
    linking: Flags  # by row of the whole problem


def recognise(problem: Problem) -> IdenticalBlocks | None:
    """The length of a linking row is a multiple of the number of copies, and is taken to equal it for some row."""
    if not (problem.integer.all() and np.isfinite(problem.upper - problem.lower).all()):
        return None
    lengths = np.bincount(problem.matrix.indices, minlength=problem.rows)
    guesses = [
        count for count in np.unique(lengths).tolist() if count >= FEWEST_COPIES and problem.columns % count == 0
    ]
    for copies in guesses[:MOST_GUESSES]:
        if found := _split(problem, lengths % copies == 0, copies):
            return found
    return None


def _split(problem: Problem, linking: Flags, copies: int) -> IdenticalBlocks | None:
    """The copies must list their columns and rows in the same order, as a modelling language does."""
    inner, width = problem.with_only_rows(~linking), problem.columns // copies
    if not inner.rows or inner.rows % copies:
        return None
    label = as_ints(np.arange(problem.columns + inner.rows))
    label_blocks(compress(inner.matrix), label)
    columns = np.argsort(label[: problem.columns], kind="stable").reshape(copies, width)
    rows = np.argsort(label[problem.columns :], kind="stable").reshape(copies, -1)
    tables = [problem.cost[columns], problem.lower[columns], problem.upper[columns]]
    if any((table != table[0]).any() for table in (*tables, inner.row_lower[rows], inner.row_upper[rows])):
        return None
    own, shared = inner.matrix[:, columns.ravel()][rows.ravel()], problem.matrix[:, columns.ravel()][linking]
    first = own[: rows.shape[1], :width]
    if (own != sparse.kron(sparse.eye_array(copies), first)).nnz:
        return None
    if (shared != sparse.kron(np.ones((1, copies)), shared[:, :width])).nnz:
        return None
    sides = inner.row_lower[rows[0]], inner.row_upper[rows[0]]
    block = Problem(first, tables[0][0], tables[1][0], tables[2][0], *sides, problem.integer[:width])
    return IdenticalBlocks(block, columns, linking)
