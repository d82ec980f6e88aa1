"""Group the columns of L into supernodes: runs of columns that are stored as one dense block, zeros and all.

A supernode is cut into *panels*, each of limited width and with pivots of one sign, which share its list of rows.
"""

from dataclasses import dataclass

import numpy as np

from mipsolve.interior.elimination_tree import EliminationTree, inverse
from mipsolve.interior.graph import Graph
from mipsolve.jit import Flags, Floats, Ints, Longs, State, as_ints, floats, inline, ints, kernel, longs

WIDEST_PANEL = 192

# The model of what a supernode costs in an iteration, in units of counted work.
SUPERNODE_WORK = 150.0
STORED_WORK = 3.0  # per stored entry: cleared once, and read twice in each solve
SCATTER_WORK = 0.6  # per entry of the update that it sends to later columns
DENSE_WORK = 0.015  # per floating-point operation in BLAS


@inline
def overhead(below: float) -> float:
    """The work that a supernode costs whatever its width."""
    return SUPERNODE_WORK + SCATTER_WORK * below * below / 2


@inline
def block_work(width: float, below: float) -> float:
    operations = width * (below * below + width * below + width * width / 3)
    return STORED_WORK * width * (width / 2 + below) + DENSE_WORK * operations


@kernel
def amalgamate(parent: Ints, below: Ints, start: Ints, height: Ints, waste: Floats) -> int:
    """Fill `start` with the supernodes' first columns and `height` with a bound on their rows below. Return how many.

    A run of columns with the same rows takes in the supernode before it, a child or a sibling. That saves an overhead
    and wastes work on zeros. The cost per column is least where the two are equal, so there the merging stops.
    """
    size, count, last = len(parent), 0, -1
    while last + 1 < size:
        first = last = last + 1
        while last + 1 < size and parent[last] == last + 1 and below[last] == below[last + 1] + 1:
            last += 1
        rows, wasted = below[last], 0.0
        while count > 0:
            if parent[first - 1] <= last:
                joint_rows = rows
            elif parent[first - 1] == parent[last] and parent[last] < size:
                joint_rows = min(below[parent[last]] + 1, rows + height[count - 1] - 1)
            else:
                break
            width, earlier_width, earlier_rows = (
                float(last + 1 - first),
                float(first - start[count - 1]),
                float(height[count - 1]),
            )
            added = block_work(earlier_width + width, float(joint_rows)) + waste[count - 1]
            added -= block_work(earlier_width, earlier_rows) + block_work(width, float(rows))
            if added + overhead(float(joint_rows)) > overhead(earlier_rows) + overhead(float(rows)):
                break
            count -= 1
            first, rows, wasted = start[count], joint_rows, wasted + added
        start[count], height[count], waste[count] = first, rows, wasted
        count += 1
    start[count] = size
    return count


@dataclass(frozen=True)
class Supernodes:
    """Enough to price a factorisation, before anything of its size is allocated."""

    tree: EliminationTree
    start: Ints
    height: Ints

    @property
    def _shapes(self) -> tuple[Floats, Floats]:
        return np.diff(self.start).astype(float), self.height.astype(float)

    @property
    def work(self) -> float:
        width, below = self._shapes
        return float(np.sum(overhead(below) + block_work(width, below)))  # type: ignore[arg-type]

    @property
    def stored(self) -> float:
        """A bound on the entries of the panels."""
        width, below = self._shapes
        return float((width * (below + (width + np.minimum(width, WIDEST_PANEL)) / 2)).sum())

    @property
    def nonzeros(self) -> int:
        return int(self.tree.below.sum(dtype=np.int64)) + len(self.tree.below)

    @property
    def operations(self) -> float:
        """Those on the nonzeros of L alone."""
        return float(np.square(self.tree.below + 1.0).sum())


def find_supernodes(tree: EliminationTree) -> Supernodes:
    """Group the factor's columns into supernodes, which share their pattern."""
    start, height = ints(len(tree.order) + 1), ints(len(tree.order))
    count = amalgamate(tree.parent, tree.below, start, height, floats(len(height)))
    return Supernodes(tree, start[: count + 1], height[:count])


@kernel
def list_rows(graph: Graph, order: Ints, place: Ints, owner: Ints, parent: Ints, end: Longs, rows: Ints) -> None:
    """Append each row, in order, to the supernodes on the paths from its earlier neighbours up to its own."""
    for row in range(graph.size):
        rows[end[owner[row]]] = row
        end[owner[row]] += 1
        for k in range(graph.start[order[row]], graph.start[order[row] + 1]):
            supernode = owner[place[graph.index[k]]]
            while supernode < owner[row] and rows[end[supernode] - 1] != row:
                rows[end[supernode]] = row
                end[supernode] += 1
                supernode = parent[supernode]


class Panels(State):
    """Panel p has the columns `start[p]:start[p + 1]` and the rows `rows[first_row[p]:last_row[p]]`, its own first.

    Its entries are stored column by column from `offset[p]` on.
    """

    count: int
    order: Ints  # the node of each column
    start: Ints
    sign: Floats
    first_row: Longs
    last_row: Longs
    rows: Ints
    offset: Longs
    owner: Ints  # the panel of each column

    def __init__(self, graph: Graph, supernodes: Supernodes, negative: Flags) -> None:
        """`negative` marks the nodes whose pivots are."""
        size, tree, first, widths = graph.size, supernodes.tree, supernodes.start[:-1], np.diff(supernodes.start)
        supernode = as_ints(np.repeat(np.arange(len(widths)), widths))
        # Within a supernode any order has the same fill, so each sign's columns can be brought together.
        second_sign = negative[tree.order] != negative[tree.order[first]][supernode]
        key = 2 * supernode.astype(np.int64) + second_sign
        by_sign = np.argsort(key, kind="stable")
        self.order, key = tree.order[by_sign], key[by_sign]

        room = np.concatenate([longs(1), np.cumsum(widths + supernodes.height, dtype=np.int64)])
        self.rows, end = ints(room[-1]), room[:-1].copy()
        parent = np.append(supernode, np.int32(len(widths)))[tree.parent[supernodes.start[1:] - 1]]
        list_rows(graph, self.order, inverse(self.order), supernode, parent, end, self.rows)

        opens_panel = (np.arange(size) - np.searchsorted(key, key)) % WIDEST_PANEL == 0
        opening = np.flatnonzero(opens_panel)
        self.count, self.start = len(opening), as_ints(np.append(opening, size))
        self.owner, self.sign = as_ints(np.cumsum(opens_panel) - 1), np.where(negative[self.order[opening]], -1.0, 1.0)
        self.first_row = room[supernode[opening]] + opening - first[supernode[opening]]
        self.last_row = end[supernode[opening]]
        self.offset = np.concatenate([longs(1), np.cumsum((self.last_row - self.first_row) * np.diff(self.start))])
