"""The tree's side of cutting: which node waits for cuts, which cuts are in use, and the stored bases as rows change."""

import math

from mipsolve.jit import Flags, Ints, Longs, State, inline, ints, kernel, longs
from mipsolve.simplex.snapshots import VARIABLES_PER_WORD, packed_words
from mipsolve.simplex.state import Simplex
from mipsolve.tree.nodes import Nodes, all_open, basis_of
from mipsolve.tree.pieces import Piece


class Cutting(State):
    below: float  # the next node whose LP is worth less waits for cuts
    solves: int  # of nodes' LPs
    binding: Ints  # by cut: in how many of those it was nonbasic

    def __init__(self) -> None:
        self.below, self.binding = -math.inf, ints(0)


@inline
def note_binding_cuts(cutting: Cutting, lp: Simplex) -> None:
    first = lp.columns + lp.rows - len(cutting.binding)
    for cut in range(len(cutting.binding)):
        cutting.binding[cut] += lp.position[first + cut] < 0
    cutting.solves += 1


@kernel
def renumber_basis(old: Longs, new: Longs, first: int, kept: Flags, total: int) -> bool:
    """Of the variables from `first` on, leave those that are `kept`, and then add basic ones up to `total`.

    False if one that goes was nonbasic, since what is left is then no basis.
    """
    word, shift = first // VARIABLES_PER_WORD, 2 * (first % VARIABLES_PER_WORD)
    new[:word] = old[:word]
    new[word:] = 0
    new[word] = old[word] & ((1 << shift) - 1)
    place = first
    for k in range(len(kept)):
        bits = (old[(first + k) // VARIABLES_PER_WORD] >> 2 * ((first + k) % VARIABLES_PER_WORD)) & 3
        if kept[k]:
            new[place // VARIABLES_PER_WORD] |= bits << 2 * (place % VARIABLES_PER_WORD)
            place += 1
        elif not bits & 1:
            return False
    for added in range(place, total):
        new[added // VARIABLES_PER_WORD] |= 1 << 2 * (added % VARIABLES_PER_WORD)
    return True


@kernel
def renumber_bases(nodes: Nodes, chosen: Ints, old: Longs, old_words: int, first: int, kept: Flags, total: int) -> None:
    words = nodes.words
    for k in range(len(chosen)):
        node = int(chosen[k])
        if nodes.pivots[node] >= 0:
            fits = (node + 1) * words <= len(nodes.basis)
            source = old[node * old_words : (node + 1) * old_words]
            if not (fits and renumber_basis(source, basis_of(nodes, node), first, kept, total)):
                nodes.pivots[node] = -1


def follow_rows(nodes: Nodes, lp: Simplex, kept: Flags) -> int:
    """The LP has only those of its rows that are `kept`, and then perhaps new ones. Return the work."""
    unchanged = len(kept) if kept.all() else int(kept.argmin())
    old, old_words, chosen = nodes.basis, nodes.words, all_open(nodes)
    nodes.set_basis_size(packed_words(lp))
    renumber_bases(nodes, chosen, old, old_words, lp.columns + unchanged, kept[unchanged:], lp.columns + lp.rows)
    return len(chosen) * (3 * old_words + len(kept) - unchanged)


@kernel
def renumber_stored(piece: Piece, new: Longs, first: int, kept: Flags, total: int) -> int:
    count, old_words, words = 0, len(piece.basis) // len(piece.with_basis), total // VARIABLES_PER_WORD + 1
    for k in range(len(piece.with_basis)):
        old = piece.basis[k * old_words : (k + 1) * old_words]
        if renumber_basis(old, new[count * words : (count + 1) * words], first, kept, total):
            piece.with_basis[count] = piece.with_basis[k]
            count += 1
    return count


def renumber_piece(piece: Piece, lp: Simplex, kept: Flags) -> None:
    """As `follow_rows`, for nodes that were away while the rows changed."""
    if len(piece.with_basis) and not (kept.all() and len(kept) == lp.rows):
        new, same = longs(len(piece.with_basis) * packed_words(lp)), len(kept) if kept.all() else int(kept.argmin())
        count = renumber_stored(piece, new, lp.columns + same, kept[same:], lp.columns + lp.rows)
        piece.with_basis, piece.basis = piece.with_basis[:count], new[: count * packed_words(lp)]
