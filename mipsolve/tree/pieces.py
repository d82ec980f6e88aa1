"""A piece of search: open nodes as plain arrays, which can be saved, or handed to another worker or machine."""

from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from mipsolve.jit import Floats, Ints, Longs, State, ints, kernel
from mipsolve.simplex.snapshots import VARIABLES_PER_WORD
from mipsolve.tree.nodes import (
    Nodes,
    add_node,
    add_record,
    basis_of,
    can_keep_basis,
    move_to_heaps,
    release,
    withdraw,
)
from mipsolve.tree.path import Path

MOST_MOVED = 1000  # nodes, in one handover
BASIC_BITS = (4**VARIABLES_PER_WORD - 1) // 3  # the lower of each variable's two


class Piece(State):
    """The fields of Nodes, renumbered so that each record comes after its parent."""

    record_parent: Ints
    record_side: Ints
    record_bound: Floats
    record: Ints
    depth: Ints
    bound: Floats
    estimate: Floats
    parent_objective: Floats
    distance: Floats
    with_basis: Ints  # the nodes that have one, in the order of `basis`
    basis: Longs

    def __len__(self) -> int:
        return len(self.record)

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        return self.__getstate__()

    @classmethod
    def from_arrays(cls, arrays: dict[str, NDArray[Any]], rows: int, columns: int) -> Self:
        """Raises ValueError if an index is out of range, since compiled code would trust it."""
        piece = cls()
        piece.__setstate__({name: arrays[name] for name in cls.layout})
        records, nodes, words = len(piece.record_parent), len(piece), (rows + columns) // VARIABLES_PER_WORD + 1
        ranges = (
            (piece.record_parent, -1, np.arange(records)),
            (piece.record_side, 0, 2 * columns),
            (piece.record, -1, records),
            (piece.with_basis, 0, nodes),
        )
        sizes = [len(arrays[name]) for name in cls.layout if name not in ("with_basis", "basis")]
        if sizes != 3 * [records] + 6 * [nodes] or len(piece.basis) != words * len(piece.with_basis):
            raise ValueError("the node arrays differ in length")
        if not all(((indices >= first) & (indices < end)).all() for indices, first, end in ranges):
            raise ValueError("a node refers to something that does not exist")
        if not np.isfinite(piece.record_bound).all() or ((piece.distance != 0) & (piece.record < 0)).any():
            raise ValueError("a node's decision is impossible")
        basic = np.full(words, BASIC_BITS)
        basic[-1] &= (1 << 2 * ((rows + columns) % VARIABLES_PER_WORD)) - 1
        if (np.bitwise_count(piece.basis.reshape(-1, words) & basic).sum(axis=1) != rows).any():
            raise ValueError("a node's basis has the wrong number of basic variables")
        return piece


@kernel
def list_records(nodes: Nodes, chosen: Ints, new_index: Ints, listed: Ints, chain: Ints) -> int:
    """List the records that the chosen nodes rest on, parents first. `new_index` gets their places plus one."""
    count = 0
    for k in range(len(chosen)):
        record, length = nodes.record[chosen[k]], 0
        while record >= 0 and new_index[record] == 0:
            chain[length] = record
            length += 1
            record = nodes.record_parent[record]
        for place in range(length - 1, -1, -1):
            listed[count] = chain[place]
            count += 1
            new_index[chain[place]] = count
    return count


def copy_out(nodes: Nodes, chosen: Ints) -> Piece:
    """The nodes are left as they were."""
    piece = Piece()
    # One more than needed, so that the root's -1 picks a zero from the end.
    new_index, listed = ints(nodes.records_made + 1), ints(nodes.records_live)
    listed = listed[: list_records(nodes, chosen, new_index, listed, ints(nodes.deepest_level + 1))]
    piece.record_parent, piece.record = new_index[nodes.record_parent[listed]] - 1, new_index[nodes.record[chosen]] - 1
    piece.record_side, piece.record_bound = nodes.record_side[listed], nodes.record_bound[listed]
    for name in ("depth", "bound", "estimate", "parent_objective", "distance"):
        setattr(piece, name, getattr(nodes, name)[chosen])
    piece.with_basis = np.flatnonzero(nodes.pivots[chosen] >= 0).astype(np.int32)
    stored = nodes.basis[: len(nodes.basis) // nodes.words * nodes.words].reshape(-1, nodes.words)
    piece.basis = stored[chosen[piece.with_basis]].ravel()
    return piece


@kernel
def remove_nodes(nodes: Nodes, chosen: Ints) -> None:
    for k in range(len(chosen)):
        withdraw(nodes, chosen[k])
        release(nodes, chosen[k])


def give_away(nodes: Nodes, resumed: bool, stride: int = 2) -> Piece:
    """Take out every `stride`-th of the best nodes, so that both parties are left with good ones."""
    if nodes.by_bound.size < 2 * stride and not resumed:
        move_to_heaps(nodes, 0)
        nodes.follow_stack = False
    chosen = nodes.by_bound.node[: nodes.by_bound.size][stride - 1 :: stride][:MOST_MOVED].copy()
    piece = copy_out(nodes, chosen)
    remove_nodes(nodes, chosen)
    return piece


@kernel
def insert_piece(nodes: Nodes, piece: Piece, new_index: Ints) -> None:
    for k in range(len(piece.record_parent)):
        parent = -1 if piece.record_parent[k] < 0 else new_index[piece.record_parent[k]]
        new_index[k] = add_record(nodes, parent, piece.record_side[k], piece.record_bound[k])
    stack_size, next_basis = nodes.stack_size, 0
    for k in range(len(piece.record)):
        record = -1 if piece.record[k] < 0 else new_index[piece.record[k]]
        node = add_node(nodes, record, piece.depth[k], piece.bound[k], piece.estimate[k])
        nodes.parent_objective[node], nodes.distance[node] = piece.parent_objective[k], piece.distance[k]
        if next_basis < len(piece.with_basis) and piece.with_basis[next_basis] == k:
            if can_keep_basis(nodes, node):
                basis_of(nodes, node)[:] = piece.basis[next_basis * nodes.words : (next_basis + 1) * nodes.words]
                nodes.pivots[node] = 0
            next_basis += 1
    move_to_heaps(nodes, stack_size)


def take_in(path: Path, piece: Piece) -> None:
    path.nodes.reserve(len(piece), len(piece.record_parent))
    insert_piece(path.nodes, piece, ints(len(piece.record_parent)))
    path.make_room()
