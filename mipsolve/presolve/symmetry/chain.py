"""A stabiliser chain of a graph's automorphisms, by singling out vertices and refining.

The first path singles out one vertex at each level, until every cell is a single vertex. Then, from the deepest level
up, each other vertex of the level's cell is tried in its place, unless the generators so far already take it there.
A generator found at a level fixes the vertices of all earlier levels. Running out of work only loses generators.
"""

import numpy as np

from mipsolve.core.union_find import root_of
from mipsolve.jit import Flags, Floats, Ints, State, as_ints, flags, inline, ints, kernel
from mipsolve.presolve.symmetry.graph import ColouredGraph, degree, keeps_edges
from mipsolve.presolve.symmetry.partition import OrderedPartition, is_spent, single_out, undo_splits

MOST_DEAD_ENDS = 50  # in the search for one generator
MOST_FAILURES = 20  # at one level
ROOM = 8  # for the generators' moves, as a multiple of the number of columns


class Chain(State):
    """The first path, the generators found, and the workspace of their search."""

    merit: Floats  # of each column as a leader, in [0, 1); negative if it may not lead
    packing: Flags  # of each vertex: whether it is a row that lets at most one column be 1
    decided: Flags  # of each column: whether it is in the shared row of an earlier leader
    # The first path, by level. Its first `leaders` levels are those of columns that may lead.
    depth: int
    leaders: int
    base: Ints
    shared_row: Ints  # the vertex of a packing row that holds the leader's cell, or -1
    target: Ints
    trace: Ints
    split_count: Ints
    single_count: Ints
    leaf: Ints
    # The search for a generator.
    tried: Ints  # by level: the last vertex
    candidates: Ints
    image: Ints
    source: Ints
    moved: Ints
    parent: Ints  # a forest whose trees are the orbits
    # Generator g takes column move_from[k] to move_to[k], for k from move_start[g] up to move_start[g + 1].
    generators: int
    found_at: Ints  # the level of each
    move_start: Ints
    move_from: Ints
    move_to: Ints

    def __init__(self, merit: Floats, packing: Flags) -> None:
        count, room = len(packing), ROOM * len(merit) + 20_000
        self.merit, self.packing, self.decided = merit, packing, flags(len(merit))
        self.base, self.target, self.trace, self.split_count, self.single_count = (ints(count + 1) for _ in range(5))
        self.leaf, self.tried, self.candidates, self.moved, self.move_start = (ints(count + 1) for _ in range(5))
        self.image, self.source, self.parent = (as_ints(np.arange(count)) for _ in range(3))
        self.shared_row, self.found_at, self.move_from, self.move_to = ints(count), ints(count), ints(room), ints(room)


@kernel
def _shared_row(chain: Chain, partition: OrderedPartition, graph: ColouredGraph, column: int) -> int:
    """The longest packing row that holds the whole of a column's cell, as any row alone in its cell does; or -1."""
    best, longest = -1, 0
    for k in range(graph.start[column], graph.start[column + 1]):
        row = graph.neighbour[k]
        if chain.packing[row] and partition.size[partition.cell[row]] == 1 and degree(graph, row) > longest:
            best, longest = row, degree(graph, row)
    partition.work += degree(graph, column)
    return best


@kernel
def _best_cell(chain: Chain, partition: OrderedPartition, graph: ColouredGraph) -> int:
    """The cell whose leader would cut off most, or -1 if no column that may lead shares a cell.

    A cell within a packing row gives fixings, unless an earlier level has made them. After that, larger is better.
    """
    best, best_score, cell = -1, -1.0, 0
    while cell < len(chain.merit):
        column, size = partition.order[cell], partition.size[cell]
        if size > 1 and chain.merit[column] >= 0:
            score = chain.merit[column] + size
            if not chain.decided[column]:
                score += 2 * len(chain.merit)
            if _shared_row(chain, partition, graph, column) >= 0:
                score += len(chain.merit)
            if score > best_score:
                best, best_score = cell, score
        partition.work += 1
        cell += size
    return best


@kernel
def _least_after(partition: OrderedPartition, cell: int, after: int) -> int:
    """The least vertex of a cell that is greater than `after`, or -1."""
    least = -1
    for k in range(cell, cell + partition.size[cell]):
        vertex = partition.order[k]
        if vertex > after and (least < 0 or vertex < least):
            least = vertex
    partition.work += int(partition.size[cell])
    return least


@kernel
def _add_level(chain: Chain, partition: OrderedPartition, graph: ColouredGraph, cell: int) -> None:
    level = chain.depth
    chain.split_count[level], chain.single_count[level] = partition.split_count, partition.single_count
    chain.target[level], chain.base[level] = cell, _least_after(partition, cell, -1)
    single_out(partition, graph, chain.base[level])
    chain.trace[level] = partition.trace
    chain.depth += 1
    chain.split_count[level + 1], chain.single_count[level + 1] = partition.split_count, partition.single_count


@kernel
def _walk_first_path(chain: Chain, partition: OrderedPartition, graph: ColouredGraph) -> None:
    cell = _best_cell(chain, partition, graph)
    while cell >= 0 and not is_spent(partition):
        row = _shared_row(chain, partition, graph, partition.order[cell])
        chain.shared_row[chain.depth] = row
        if row >= 0:
            for k in range(graph.start[row], graph.start[row + 1]):
                chain.decided[graph.neighbour[k]] = True
        _add_level(chain, partition, graph, cell)
        cell = _best_cell(chain, partition, graph)
    chain.leaders = chain.depth
    for cell in range(len(partition.order) if chain.leaders else 0):
        while partition.size[cell] > 1 and not is_spent(partition):
            _add_level(chain, partition, graph, cell)
        chain.leaf[cell] = partition.order[cell]


@kernel
def _guess(chain: Chain, partition: OrderedPartition, level: int) -> int:
    """Match the single cells made since a level with the first path's. Return how many vertices that moves.

    Open paths are closed into cycles and all else stays put, so an exchange of two blocks shows long before a leaf.
    """
    count = 0
    for k in range(chain.single_count[level], partition.single_count):
        cell = partition.singles[k]
        vertex, other = chain.leaf[cell], partition.order[cell]
        if vertex != other:
            chain.image[vertex], chain.source[other], chain.moved[count] = other, vertex, vertex
            count += 1
    for k in range(count):
        first = last = chain.moved[k]
        if chain.source[first] == first:
            while chain.image[last] != last:
                last = chain.image[last]
            chain.image[last], chain.source[first], chain.moved[count] = first, last, last
            count += 1
    partition.work += partition.single_count - int(chain.single_count[level])
    return count


@kernel
def _keep_generator(chain: Chain, moved: Ints, level: int) -> None:
    end = chain.move_start[chain.generators]
    has_room = end + len(moved) <= len(chain.move_from)
    for k in range(len(moved)):
        vertex, other = moved[k], chain.image[moved[k]]
        chain.parent[root_of(chain.parent, vertex)] = root_of(chain.parent, other)
        if has_room and vertex < len(chain.merit):
            chain.move_from[end], chain.move_to[end] = vertex, other
            end += 1
    if has_room:
        chain.found_at[chain.generators] = level
        chain.generators += 1
        chain.move_start[chain.generators] = end


@kernel
def _try_guess(chain: Chain, partition: OrderedPartition, graph: ColouredGraph, level: int) -> bool:
    """Keep the guess if it is an automorphism. It moves nothing that was single before the level."""
    moved = chain.moved[: _guess(chain, partition, level)]
    holds = True
    for k in range(len(moved)):
        partition.work += 3 * degree(graph, moved[k])
        if not keeps_edges(graph, chain.image, moved[k]):
            holds = False
            break
    if holds:
        _keep_generator(chain, moved, level)
    for k in range(len(moved)):
        chain.image[moved[k]] = chain.source[moved[k]] = moved[k]
    return holds


@kernel
def _follows_path(chain: Chain, partition: OrderedPartition, graph: ColouredGraph, level: int, vertex: int) -> bool:
    """Single out a vertex, and tell whether cells split as they did at that level of the first path."""
    single_out(partition, graph, vertex)
    return bool(
        partition.trace == chain.trace[level]
        and partition.split_count == chain.split_count[level + 1]
        and partition.single_count == chain.single_count[level + 1]
        and not is_spent(partition)
    )


@inline
def _return_to(chain: Chain, partition: OrderedPartition, level: int) -> None:
    undo_splits(partition, chain.split_count[level], chain.single_count[level])


@kernel
def _find_generator(chain: Chain, partition: OrderedPartition, graph: ColouredGraph, top: int, vertex: int) -> bool:
    """Search depth first for an automorphism that takes the base of level `top` to a vertex."""
    level, dead_ends, guess_at = top, 0, 0
    while dead_ends < MOST_DEAD_ENDS and not is_spent(partition):
        chain.tried[level] = vertex
        if vertex >= 0 and _follows_path(chain, partition, graph, level, vertex):
            singles = partition.single_count - chain.single_count[top]
            if singles >= guess_at or level + 1 == chain.depth:
                if _try_guess(chain, partition, graph, top):
                    return True
                guess_at = 2 * singles
            if level + 1 < chain.depth and _can_split(partition, chain.target[level + 1]):
                level += 1
                vertex = _least_after(partition, chain.target[level], -1)
                continue
        dead_ends += 1
        if vertex < 0:
            level -= 1
        if level == top:
            break
        _return_to(chain, partition, level)
        vertex = _least_after(partition, chain.target[level], chain.tried[level])
    return False


@inline
def _can_split(partition: OrderedPartition, cell: int) -> bool:
    """False only after equal traces of unequal partitions."""
    return bool(partition.cell[partition.order[cell]] == cell and partition.size[cell] > 1)


@kernel
def _complete_orbit(chain: Chain, partition: OrderedPartition, graph: ColouredGraph, level: int) -> None:
    _return_to(chain, partition, level)
    leader, cell, failures = chain.base[level], chain.target[level], 0
    candidates = chain.candidates[: partition.size[cell]]
    candidates[:] = partition.order[cell : cell + len(candidates)]
    for k in range(len(candidates)):
        if failures < MOST_FAILURES and root_of(chain.parent, candidates[k]) != root_of(chain.parent, leader):
            if not _find_generator(chain, partition, graph, level, candidates[k]):
                failures += 1
            _return_to(chain, partition, level)


@kernel
def build_chain(chain: Chain, partition: OrderedPartition, graph: ColouredGraph) -> None:
    """The partition must be refined."""
    _walk_first_path(chain, partition, graph)
    for level in range(chain.leaders - 1, -1, -1):
        if not is_spent(partition):
            _complete_orbit(chain, partition, graph, level)
