"""Find the connected components of a problem's matrix."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csc_array

from mipsolve.core.problem import Problem
from mipsolve.core.sparse import Compressed, compress
from mipsolve.core.union_find import root_of
from mipsolve.jit import Ints, as_ints, ints, kernel

DOMINANT_SHARE = 0.6  # of the nonzeros: such a block is left to the main search


@kernel
def label_blocks(matrix: Compressed, label: Ints) -> None:
    """`label` is a union-find forest of the columns and then the rows. It ends as the first line of each block."""
    columns = len(matrix.start) - 1
    for column in range(columns):
        for k in range(matrix.start[column], matrix.start[column + 1]):
            first, second = root_of(label, column), root_of(label, columns + matrix.index[k])
            label[max(first, second)] = min(first, second)
    for line in range(len(label)):
        label[line] = label[label[line]]


class Blocks:
    """The blocks that can be searched apart, the narrowest first, so that a limit leaves few without a solution."""

    def __init__(self, problem: Problem) -> None:
        count, label = problem.columns, as_ints(np.arange(problem.columns + problem.rows))
        label_blocks(compress(problem.matrix), label)
        widths = np.bincount(label[:count], minlength=len(label))
        entries = np.bincount(label[:count], np.diff(problem.matrix.indptr), len(label))
        apart = (widths > 0) & (widths < count) & (entries <= DOMINANT_SHARE * problem.matrix.nnz)
        apart[label[problem.disjunctions.columns()]] = False
        chosen = np.flatnonzero(apart)
        rank = ints(len(label), len(chosen))
        rank[chosen[np.argsort(widths[chosen], kind="stable")]] = np.arange(len(chosen))
        self.are_all = bool(apart[label].all())
        self._columns, self.column_start = _grouped(rank[label[:count]], len(chosen))
        self._rows, self._row_start = _grouped(rank[label[count:]], len(chosen))

    def __len__(self) -> int:
        return len(self.column_start) - 1

    def width(self, block: int) -> int:
        return int(self.column_start[block + 1] - self.column_start[block])

    def lines(self, first: int, last: int) -> tuple[Ints, Ints]:
        """The rows and the columns of the blocks from `first` up to `last`."""
        rows = self._rows[self._row_start[first] : self._row_start[last]]
        return np.sort(rows), self._columns[self.column_start[first] : self.column_start[last]]

    def batches(self, tiny: int, columns: int) -> Iterator[tuple[int, int]]:
        """Runs of blocks. Those of at most `tiny` columns come together, up to about `columns` in all."""
        first, tiny_blocks = 0, int(np.count_nonzero(np.diff(self.column_start) <= tiny))
        while first < len(self):
            last = min(first + max(1, columns // self.width(first)), max(tiny_blocks, first + 1))
            yield first, last
            first = last


def _grouped(ranks: Ints, count: int) -> tuple[Ints, Ints]:
    """The lines in order of rank, and where each of the first `count` ranks starts and the last one ends."""
    sizes = np.bincount(ranks, minlength=count)[:count]
    return as_ints(np.argsort(ranks, kind="stable")), as_ints(np.append(0, np.cumsum(sizes)))


def block_of(problem: Problem, rows: Ints, columns: Ints) -> Problem:
    """`rows` are sorted, and hold all the entries of the columns."""
    own = problem.matrix[:, columns]
    matrix = csc_array((own.data, np.searchsorted(rows, own.indices), own.indptr), (len(rows), len(columns)))
    vectors = problem.cost[columns], problem.lower[columns], problem.upper[columns]
    sides = problem.row_lower[rows], problem.row_upper[rows]
    return Problem(matrix, *vectors, *sides, problem.integer[columns], tolerances=problem.tolerances)
