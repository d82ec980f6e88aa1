"""The open nodes. Each is the tip of a chain of shared *records*, one bound change each, so it takes little room."""

import math

import numpy as np

from mipsolve.core.heap import Heap, heap_insert, heap_remove
from mipsolve.jit import Floats, Ints, Longs, State, floats, grown, inline, ints, kernel, longs

BASIS_WORDS = 25_000_000  # in all. shelves.py keeps the nodes within this; any beyond start from the basis at hand
DEPTH_BONUS = 1e-9  # among equal estimates the deeper node goes first


class Nodes(State):
    record_parent: Ints  # -1 below the root; links the free records too
    record_side: Ints
    record_bound: Floats
    record_level: Ints  # the number of records above
    record_holders: Ints
    records_made: int
    records_live: int
    free_record: int
    deepest_level: int

    record: Ints  # -1 for the root; links the free nodes too
    depth: Ints
    bound: Floats
    estimate: Floats
    parent: Longs  # its number in the order of visits
    parent_objective: Floats
    distance: Floats  # that the branching moved its column; 0 if the node teaches pseudo-costs nothing
    pivots: Longs  # the tree's count when its basis was saved; 0 if that was elsewhere, -1 if there is none
    made: int
    live: int
    free: int
    words: int  # of a packed basis
    basis: Longs

    by_bound: Heap
    by_estimate: Heap
    stack: Ints  # the nodes of the present plunge, which are in neither heap
    stack_size: int
    follow_stack: bool  # its top is a child or a postponed node, to be taken next
    branches: int

    def __init__(self, words: int) -> None:
        for name, field in self.layout.items():
            if field.kind in (Ints, Floats, Longs):
                setattr(self, name, {Ints: ints, Floats: floats, Longs: longs}[field.kind](0))
        self.by_bound, self.by_estimate = Heap(0), Heap(0)
        self.words, self.free, self.free_record = words, -1, -1

    def set_basis_size(self, words: int) -> None:
        """This forgets the bases that are stored."""
        self.words, self.basis = words, longs(min(len(self.record) * words, BASIS_WORDS))

    def reserve(self, nodes: int, records: int) -> None:
        """Make room for this many more of each."""
        if self.records_live + records > len(self.record_parent):
            size = 3 * (self.records_live + records) // 2
            for name in ("record_parent", "record_side", "record_bound", "record_level", "record_holders"):
                setattr(self, name, grown(getattr(self, name), size))
        if self.live + nodes > len(self.record):
            size = 3 * (self.live + nodes) // 2
            for name in ("record", "depth", "bound", "estimate", "parent", "parent_objective", "distance", "pivots"):
                setattr(self, name, grown(getattr(self, name), size))
            for heap in (self.by_bound, self.by_estimate):
                heap.node, heap.key, heap.place = grown(heap.node, size), grown(heap.key, size), grown(heap.place, size)
            self.stack = grown(self.stack, size)
            if len(self.basis) < BASIS_WORDS:
                self.basis = grown(self.basis, min(size * self.words, BASIS_WORDS))


def all_open(nodes: Nodes) -> Ints:
    return np.concatenate([nodes.by_bound.node[: nodes.by_bound.size], nodes.stack[: nodes.stack_size]])


@inline
def hold(nodes: Nodes, record: int) -> None:
    if record >= 0:
        nodes.record_holders[record] += 1


@kernel
def let_go(nodes: Nodes, record: int) -> None:
    while record >= 0:
        nodes.record_holders[record] -= 1
        if nodes.record_holders[record] > 0:
            return
        parent = nodes.record_parent[record]
        nodes.record_parent[record], nodes.free_record = nodes.free_record, record
        nodes.records_live -= 1
        record = parent


@kernel
def add_record(nodes: Nodes, parent: int, side: int, bound: float) -> int:
    """A record that nothing holds yet."""
    record = nodes.free_record
    if record >= 0:
        nodes.free_record = nodes.record_parent[record]
    else:
        record = nodes.records_made
        nodes.records_made += 1
    nodes.records_live += 1
    level = 0 if parent < 0 else nodes.record_level[parent] + 1
    nodes.record_parent[record], nodes.record_side[record], nodes.record_bound[record] = parent, side, bound
    nodes.record_level[record], nodes.record_holders[record] = level, 0
    nodes.deepest_level = max(nodes.deepest_level, level)
    hold(nodes, parent)
    return record


@kernel
def add_node(nodes: Nodes, record: int, depth: int, bound: float, estimate: float) -> int:
    """Put a new node on the stack."""
    node = nodes.free
    if node >= 0:
        nodes.free = nodes.record[node]
    else:
        node = nodes.made
        nodes.made += 1
    nodes.live += 1
    hold(nodes, record)
    nodes.record[node], nodes.depth[node], nodes.bound[node], nodes.estimate[node] = record, depth, bound, estimate
    nodes.parent[node], nodes.distance[node], nodes.pivots[node] = 0, 0.0, -1
    nodes.stack[nodes.stack_size] = node
    nodes.stack_size += 1
    return node


@inline
def release(nodes: Nodes, node: int) -> None:
    let_go(nodes, nodes.record[node])
    nodes.record[node], nodes.free = nodes.free, node
    nodes.live -= 1


@inline
def withdraw(nodes: Nodes, node: int) -> None:
    heap_remove(nodes.by_bound, node)
    heap_remove(nodes.by_estimate, node)


@inline
def basis_of(nodes: Nodes, node: int) -> Longs:
    return nodes.basis[node * nodes.words : (node + 1) * nodes.words]


@inline
def can_keep_basis(nodes: Nodes, node: int) -> bool:
    return (node + 1) * nodes.words <= len(nodes.basis)


@kernel
def move_to_heaps(nodes: Nodes, kept: int) -> None:
    """Leave only `kept` nodes on the stack."""
    for k in range(kept, nodes.stack_size):
        node = nodes.stack[k]
        heap_insert(nodes.by_bound, node, nodes.bound[node])
        heap_insert(
            nodes.by_estimate, node, 0.5 * (nodes.bound[node] + nodes.estimate[node]) - DEPTH_BONUS * nodes.depth[node]
        )
    nodes.stack_size = kept


@kernel
def least_bound(nodes: Nodes) -> float:
    least = nodes.by_bound.key[0] if nodes.by_bound.size > 0 else math.inf
    for k in range(nodes.stack_size):
        least = min(least, nodes.bound[nodes.stack[k]])
    return least


@kernel
def prune(nodes: Nodes, cutoff: float) -> float:
    """Drop the nodes in the heaps whose bounds pass the cutoff, and return the least of those bounds."""
    heap, least = nodes.by_bound, math.inf
    for place in range(heap.size - 1, -1, -1):
        # Going backward, the node that fills the hole has been seen already, but may rise above unseen ones.
        while place < heap.size and heap.key[place] > cutoff:
            node = heap.node[place]
            least = min(least, heap.key[place])
            withdraw(nodes, node)
            release(nodes, node)
    return least
