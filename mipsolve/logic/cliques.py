"""Cliques: sets of literals of which at most one can hold. Literals are numbered as in implications.py."""

import math

import numpy as np
from scipy.sparse import csr_array

from mipsolve.core.sorting import sort_by_key
from mipsolve.core.sparse import Compressed, compress
from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.jit import Flags, Floats, Ints, Longs, State, as_floats, as_ints, floats, inline, ints, kernel, longs
from mipsolve.logic.implications import Implications, transpose

CONFLICT_MARGIN = 10 * FEASIBILITY  # of a weight: two literals that overfill a row by less may pass the final check
SUM_MARGIN = 1e-9  # of the terms of the least activity, well above their round-off
MOST_SHARED = 20  # heavy literals that are repeated in a lighter one's clique


class CliqueTable(State):
    """Clique `c` is `literal[start[c]:start[c + 1]]`; literal `l` is in `clique[first[l]:first[l + 1]]`.

    Fill it with `read_row`, and then call `index_literals`.
    """

    count: int
    start: Ints
    literal: Ints
    first: Ints
    clique: Ints
    lower: Floats
    upper: Floats
    binary: Flags
    # Scratch: a row's literals and their weights negated, for sorting; and marks, which a new `stamp` clears.
    items: Ints
    keys: Floats
    literal_stamp: Longs
    clique_stamp: Longs
    stamp: int
    work: int  # of the searches for neighbours

    def __init__(self, lower: Floats, upper: Floats, integer: Flags, entries: int) -> None:
        """With room for the cliques of rows that have so many entries."""
        self.lower, self.upper, self.binary = as_floats(lower), as_floats(upper), integer & (lower == 0) & (upper == 1)
        self.start, self.literal = ints(3 * entries + 1), ints(6 * entries)
        self.items, self.keys, self.literal_stamp = ints(len(integer)), floats(len(integer)), longs(2 * len(integer))

    def add_conflicts(self, literal: Ints, side: Ints, bound: Floats) -> None:
        """Add, once each, the pairs of literals that these implications forbid. No row may be read after this."""
        fixes = np.where(side & 1, bound < 0.5, bound > 0.5)
        keep = fixes & self.binary[literal >> 1] & self.binary[side >> 1] & (literal >> 1 != side >> 1)
        # An upper bound of 0 forbids the value 1, so the side's number is that of the forbidden literal.
        base, end = 2 * len(self.binary), int(self.start[self.count])
        codes = np.unique(np.minimum(literal, side)[keep].astype(np.int64) * base + np.maximum(literal, side)[keep])
        self.literal = as_ints(np.append(self.literal[:end], np.column_stack(np.divmod(codes, base))))
        self.start = as_ints(np.append(self.start[: self.count], np.arange(end, len(self.literal) + 1, 2)))
        self.count = len(self.start) - 1

    def index_literals(self) -> None:
        """Fill `first` and `clique`."""
        start = self.start[: self.count + 1]
        self.first, self.clique = transpose(start, self.literal[: start[-1]], 2 * len(self.binary))
        self.clique_stamp = longs(self.count)


@inline
def _add_clique(table: CliqueTable, literals: Ints, last: int) -> None:
    """Add the clique of `literals` and `last`, if there is room."""
    place = table.start[table.count]
    end = place + len(literals) + 1
    if end <= len(table.literal):
        table.literal[place : end - 1] = literals
        table.literal[end - 1] = last
        table.count += 1
        table.start[table.count] = end


@kernel
def _read_side(table: CliqueTable, index: Ints, entry: Floats, sign: float, limit: float) -> None:
    """Two literals of `sign * row <= limit` conflict if their weights overfill the room above the least activity."""
    keys, literals = table.keys, table.items
    room, size, count, heaviest = limit, abs(limit), 0, 0.0
    for k in range(len(index)):
        column, weight = index[k], sign * entry[k]
        least = weight * (table.lower[column] if weight > 0.0 else table.upper[column])
        room, size = room - least, size + abs(least)
        if table.binary[column]:
            keys[count], literals[count] = -abs(weight), 2 * column + int(weight > 0.0)
            count, heaviest = count + 1, max(heaviest, abs(weight))
    room += CONFLICT_MARGIN * max(1.0, heaviest) + SUM_MARGIN * size
    if count < 2 or 2.0 * heaviest <= room:
        return
    sort_by_key(keys, literals, count)
    members = 1
    while members < count and -keys[members - 1] - keys[members] > room:
        members += 1
    if members > 1:
        _add_clique(table, literals[: members - 1], literals[members - 1])
    # A lighter literal still conflicts with some of the heaviest.
    for place in range(members, count):
        while members > 0 and -keys[members - 1] - keys[place] <= room:
            members -= 1
        if 0 < members <= MOST_SHARED:
            _add_clique(table, literals[:members], literals[place])


@kernel
def read_row(table: CliqueTable, index: Ints, entry: Floats, lower: float, upper: float) -> None:
    """Add the cliques that either side of a row shows."""
    if upper < math.inf:
        _read_side(table, index, entry, 1.0, upper)
    if lower > -math.inf:
        _read_side(table, index, entry, -1.0, -lower)


@kernel
def _read_rows(table: CliqueTable, rows: Compressed, lower: Floats, upper: Floats) -> None:
    for row in range(len(lower)):
        first, end = rows.start[row], rows.start[row + 1]
        read_row(table, rows.index[first:end], rows.value[first:end], lower[row], upper[row])


def find_cliques(
    rows: csr_array, sides: tuple[Floats, Floats], bounds: tuple[Floats, Floats], integer: Flags, implied: Implications
) -> CliqueTable:
    """The cliques of single rows, whose lower and upper `sides` are given, and the pairs that implications forbid."""
    table = CliqueTable(*bounds, integer, rows.nnz)
    _read_rows(table, compress(rows), *map(as_floats, sides))
    table.add_conflicts(implied.literals(), implied.side, implied.bound)
    table.index_literals()
    return table


@inline
def cliques_of(table: CliqueTable, literal: int) -> Ints:
    """The cliques that hold a literal."""
    return table.clique[table.first[literal] : table.first[literal + 1]]


@kernel
def list_neighbours(table: CliqueTable, literal: int, found: Ints) -> int:
    """Stamp the other literals that share a clique with this one, and count them.

    `found` is overwritten with as many of them as it has room for.
    """
    table.stamp += 1
    cliques, count = cliques_of(table, literal), 0
    for place in range(len(cliques)):
        first, end = table.start[cliques[place]], table.start[cliques[place] + 1]
        table.work += int(end - first)
        for k in range(first, end):
            other = table.literal[k]
            if table.literal_stamp[other] != table.stamp and other != literal:
                table.literal_stamp[other] = table.stamp
                if count < len(found):
                    found[count] = other
                count += 1
    return count


@inline
def _is_in_stamped_clique(table: CliqueTable, literal: int) -> bool:
    cliques = cliques_of(table, literal)
    table.work += len(cliques)
    for place in range(len(cliques)):
        if table.clique_stamp[cliques[place]] == table.stamp:
            return True
    return False


@kernel
def keep_neighbours(table: CliqueTable, literal: int, candidates: Ints, count: int) -> int:
    """Move those of `count` candidates that conflict with a literal to the front, in order, and count them.

    It walks the literal's cliques, or the candidates' lists of cliques if those seem shorter.
    """
    if count == 0:
        return 0
    table.stamp += 1
    cliques, members = cliques_of(table, literal), 0
    for place in range(len(cliques)):
        table.clique_stamp[cliques[place]] = table.stamp
        members += int(table.start[cliques[place] + 1] - table.start[cliques[place]])
    table.work += len(cliques) + count
    by_members = members < count * len(cliques_of(table, candidates[0]))
    if by_members:
        list_neighbours(table, literal, candidates[:0])
    kept = 0
    for k in range(count):
        other = candidates[k]
        conflicts = table.literal_stamp[other] == table.stamp if by_members else _is_in_stamped_clique(table, other)
        if conflicts and other >> 1 != literal >> 1:
            candidates[kept] = other
            kept += 1
    return kept
