"""Colour refinement of an ordered partition, with undo.

Every choice depends on places and sums alone, never on a vertex's number. So two partitions that an automorphism
maps to each other are refined alike, place for place.
"""

import numpy as np

from mipsolve.core.limits import Control, halted
from mipsolve.jit import Flags, Ints, Longs, State, as_ints, flags, inline, ints, kernel, longs
from mipsolve.presolve.parallel import PRIME
from mipsolve.presolve.symmetry.graph import ColouredGraph, degree

POLL_EVERY = 1024  # splitting cells
SHELL_RATIO = 3


class OrderedPartition(State):
    """A cell is a run of `order`, and is named by its first place."""

    control: Control
    order: Ints
    place: Ints  # of each vertex
    cell: Ints  # of each vertex
    size: Ints  # of each cell
    splits: Ints  # the cells that were split off, in order
    split_count: int
    singles: Ints  # the cells that came down to one vertex, in order
    single_count: int
    waiting: Ints  # the cells that have yet to split others
    waiting_count: int
    is_waiting: Flags
    total: Longs  # of each vertex: the weight of its edges into the splitting cell
    reached: Ints  # the vertices with a total
    hits: Ints  # of each cell: how many of its vertices were reached
    hit_cells: Ints
    identity: Longs
    trace: int  # a hash of the splits since the last vertex was singled out
    work: int
    work_limit: int

    def __init__(self, colour: Ints, control: Control, work_limit: int) -> None:
        count = len(colour)
        self.control, self.work_limit = control, work_limit
        self.order = as_ints(np.argsort(colour, kind="stable"))
        self.place, self.size, self.splits, self.singles = (ints(count) for _ in range(4))
        self.waiting, self.reached, self.hits, self.hit_cells = (ints(count) for _ in range(4))
        self.is_waiting, self.total, self.identity = flags(count), longs(count), np.arange(count, dtype=np.int64)
        self.place[self.order] = self.identity
        sizes = np.bincount(colour)
        firsts = np.cumsum(sizes) - sizes
        self.cell, cells = as_ints(firsts[colour]), firsts[sizes > 0]
        self.size[cells], self.is_waiting[cells] = sizes[sizes > 0], True
        self.waiting[: len(cells)], self.waiting_count = cells, len(cells)


@inline
def is_spent(partition: OrderedPartition) -> bool:
    """Whether the budget of work is used up."""
    return partition.work > partition.work_limit


@kernel
def _sort(items: Ints, key: Longs) -> int:
    """Shell's sort, which is quick on the many equal keys met here. Return the work done."""
    gap, work = 1, 0
    while SHELL_RATIO * gap + 1 < len(items):
        gap = SHELL_RATIO * gap + 1
    while gap > 0:
        for k in range(gap, len(items)):
            item, hole = items[k], k
            while hole >= gap and key[items[hole - gap]] > key[item]:
                items[hole] = items[hole - gap]
                hole -= gap
                work += 1
            items[hole] = item
        work += len(items)
        gap //= SHELL_RATIO
    return work


@inline
def _move(partition: OrderedPartition, vertex: int, place: int) -> None:
    other, old = partition.order[place], partition.place[vertex]
    partition.order[old], partition.place[other] = other, old
    partition.order[place], partition.place[vertex] = vertex, place


@inline
def _enqueue(partition: OrderedPartition, cell: int) -> None:
    if not partition.is_waiting[cell]:
        partition.is_waiting[cell] = True
        partition.waiting[partition.waiting_count] = cell
        partition.waiting_count += 1


@inline
def _note_if_single(partition: OrderedPartition, cell: int) -> None:
    if partition.size[cell] == 1:
        partition.singles[partition.single_count] = cell
        partition.single_count += 1


@kernel
def _split_off(partition: OrderedPartition, cell: int, first: int) -> None:
    """Make a new cell of the places from `first` to the end of a cell."""
    end = cell + partition.size[cell]
    partition.size[cell], partition.size[first] = first - cell, end - first
    for k in range(first, end):
        partition.cell[partition.order[k]] = first
    partition.splits[partition.split_count] = first
    partition.split_count += 1
    _note_if_single(partition, first)
    _note_if_single(partition, cell)


@kernel
def _split_by_totals(partition: OrderedPartition, cell: int) -> None:
    """The vertices that were reached are at the cell's end."""
    order, total, end = partition.order, partition.total, cell + partition.size[cell]
    first = end - partition.hits[cell]
    partition.hits[cell] = 0
    partition.work += _sort(order[first:end], total)
    for k in range(first, end):
        partition.place[order[k]] = k
    before = partition.split_count
    for k in range(end - 1, max(first - 1, cell), -1):
        if total[order[k]] != total[order[k - 1]]:
            _split_off(partition, cell, k)
            partition.trace = (partition.trace * 1000003 + k + int(total[order[k]])) % PRIME
    # What one part would split follows from the others and the whole, so the largest is left out.
    left_out = cell
    if not partition.is_waiting[cell]:
        for k in range(before, partition.split_count):
            if partition.size[partition.splits[k]] > partition.size[left_out]:
                left_out = partition.splits[k]
    if left_out != cell:
        _enqueue(partition, cell)
    for k in range(before, partition.split_count):
        if partition.splits[k] != left_out:
            _enqueue(partition, partition.splits[k])


@kernel
def _split_with(partition: OrderedPartition, graph: ColouredGraph, splitter: int) -> None:
    """Split every cell by the weight of its vertices' edges into one cell."""
    reached = cells = 0
    for at in range(splitter, splitter + partition.size[splitter]):
        vertex = partition.order[at]
        for k in range(graph.start[vertex], graph.start[vertex + 1]):
            other = graph.neighbour[k]
            if partition.total[other] == 0:
                partition.reached[reached] = other
                reached += 1
            partition.total[other] += graph.weight[k]
        partition.work += 1 + degree(graph, vertex)
    for k in range(reached):
        vertex = partition.reached[k]
        cell = partition.cell[vertex]
        if partition.size[cell] > 1:
            if partition.hits[cell] == 0:
                partition.hit_cells[cells] = cell
                cells += 1
            partition.hits[cell] += 1
            _move(partition, vertex, cell + partition.size[cell] - partition.hits[cell])
    partition.work += reached + _sort(partition.hit_cells[:cells], partition.identity)
    for k in range(cells):
        _split_by_totals(partition, partition.hit_cells[k])
    for k in range(reached):
        partition.total[partition.reached[k]] = 0


@kernel
def refine(partition: OrderedPartition, graph: ColouredGraph) -> None:
    """Split cells until no cell tells another's vertices apart. A stop counts as having spent all the work."""
    turn = 0
    while partition.waiting_count > 0 and not is_spent(partition):
        if turn % POLL_EVERY == 0 and halted(partition.control):
            partition.work_limit = -1
        turn += 1
        partition.waiting_count -= 1
        splitter = partition.waiting[partition.waiting_count]
        partition.is_waiting[splitter] = False
        _split_with(partition, graph, splitter)


@kernel
def single_out(partition: OrderedPartition, graph: ColouredGraph, vertex: int) -> None:
    """Give a vertex a cell of its own, and refine."""
    cell = partition.cell[vertex]
    last = cell + partition.size[cell] - 1
    _move(partition, vertex, last)
    _split_off(partition, cell, last)
    _enqueue(partition, last)
    partition.trace = 0
    refine(partition, graph)


@kernel
def undo_splits(partition: OrderedPartition, split_count: int, single_count: int) -> None:
    """Go back to earlier counts. The cells get their vertices back, though not in the same order."""
    while partition.split_count > split_count:
        partition.split_count -= 1
        first = partition.splits[partition.split_count]
        cell = partition.cell[partition.order[first - 1]]
        for k in range(first, first + partition.size[first]):
            partition.cell[partition.order[k]] = cell
        partition.size[cell] += partition.size[first]
        partition.work += int(partition.size[first])
    partition.single_count = single_count
