"""The LU factors of the basis and their Forrest-Tomlin updates: storage only.

Everything is indexed by *slot*, the place in pivot order, so L is plainly lower and U upper triangular. An update
retires the leaving column's slot and opens a new one at the end. Entries that point at a retired slot stay where
they are (its inverse pivot is 0, so they fall away), which makes an update append-only and cheap to take back.
"""

import numpy as np

from mipsolve.core.sparse import Compressed
from mipsolve.jit import Floats, Ints, Longs, State, ints
from mipsolve.simplex.arena import Arena
from mipsolve.simplex.inverse import Inverse

LARGEST_DENSE_BLOCK = 500
MOST_ROOM = 800_000_000  # entries: U's rows take twice the room, and places are 32-bit
FIRST_THRESHOLD = 0.1  # of Markowitz pivoting; numerical trouble raises it


def _pool(lines: int, room: int) -> Compressed:
    # Pages that are never written cost no memory, so the room can be generous.
    return Compressed(ints(lines + 1), np.empty(room, np.int32), np.empty(room))


class Lines(State):
    """Line k fills `start[k]:end[k]` and may grow to `limit[k]`. `free` is the first unused place."""

    start: Ints
    end: Ints
    limit: Ints
    index: Ints
    value: Floats
    free: int

    def __init__(self, lines: int, room: int) -> None:
        self.start, self.end, self.limit = ints(lines), ints(lines), ints(lines)
        self.index, self.value = np.empty(room, np.int32), np.empty(room)


class Buckets(State):
    """Doubly linked lists of the lines that have each count."""

    first: Ints
    after: Ints
    before: Ints

    def __init__(self, size: int) -> None:
        self.first, self.after, self.before = ints(size + 2), ints(size), ints(size)


class Nucleus(Arena):
    """Workspace of the factorisation: the part of the basis that is not eliminated yet."""

    columns: Lines
    rows: Lines  # patterns only
    column_buckets: Buckets
    row_buckets: Buckets
    largest: Floats
    column_count: Ints
    row_count: Ints
    queue: Ints
    stamp: Ints
    multiplier: Floats
    dense: Floats
    nonzeros: int
    # The entries of U, in the order found.
    found: int
    found_slot: Ints
    found_position: Ints
    found_value: Floats

    def __init__(self, size: int, room: int) -> None:
        self.columns, self.rows = Lines(size, room), Lines(size, room)
        self.column_buckets, self.row_buckets = Buckets(size), Buckets(size)
        self.allocate((size, ("largest", "multiplier", "column_count", "row_count", "queue", "stamp")))
        self.dense = np.empty(min(size, LARGEST_DENSE_BLOCK) ** 2)
        self.found_slot, self.found_position = np.empty(room, np.int32), np.empty(room, np.int32)
        self.found_value = np.empty(room)


class Factor(Arena):
    """B = L U with its updates, and the workspace that makes and uses them."""

    size: int
    rank: int
    updates: int
    most_updates: int
    generation: int  # counts factorisations
    threshold: float  # the least share of its column's largest entry that a pivot may have
    work: int
    build_work: int  # of the last factorisation
    first_lower: int  # earlier slots have no column in L

    row_slot: Ints
    slot_row: Ints
    position_slot: Ints
    slot_position: Ints
    inverse_pivot: Floats
    lower_columns: Compressed
    lower_rows: Compressed
    upper_columns: Compressed
    upper_rows: Lines

    etas: Compressed  # update t moves slot retired[t] to slot size + t, adding this combination of other slots
    retired: Ints
    retired_inverse: Floats

    # The half-solved entering column and leaving row, which the next update needs.
    spike_count: int
    spike_slot: Ints
    spike_value: Floats
    partial_count: int
    partial_slot: Ints
    partial_value: Floats

    scratch: Floats  # zero between solves
    marks: Longs  # 32 slots a word: those where scratch may be nonzero
    nucleus: Nucleus
    inverse: Inverse  # stands in for all of this while it is in use

    def __init__(self, size: int, room: int) -> None:
        """The arrays also serve any smaller `size`."""
        self.size, self.threshold = size, FIRST_THRESHOLD
        self.most_updates = min(max(100, size // 4), 1000)
        slots = size + self.most_updates
        self.allocate(
            (size, ("row_slot", "slot_row", "position_slot")),
            (slots, ("inverse_pivot", "scratch", "spike_value", "partial_value")),
            (slots, ("slot_position", "spike_slot", "partial_slot")),
            (self.most_updates, ("retired_inverse", "retired")),
            (slots // 32 + 1, ("marks",)),
        )
        self.lower_columns, self.lower_rows = _pool(size, room), _pool(size, room)
        self.upper_columns, self.upper_rows = _pool(slots, room), Lines(slots, 2 * room + 4 * slots)
        self.etas = _pool(self.most_updates, room)
        self.nucleus, self.inverse = Nucleus(size, room), Inverse(0)
