"""Split a graph in two by a small set of nodes: coarsen it, split the coarsest, and refine on the way back.

The multilevel scheme is Karypis and Kumar's. The refinement is Ashcraft and Liu's form of Fiduccia-Mattheyses.
"""

import numpy as np

from mipsolve.core.limits import Control, halted
from mipsolve.core.random import Random, random_below
from mipsolve.interior.graph import Graph
from mipsolve.jit import Bytes, Ints, Longs, State, inline, ints, kernel, longs, small_ints
from mipsolve.simplex.factor import Buckets
from mipsolve.simplex.markowitz import link, unlink

SEPARATOR = 2  # the sides are 0 and 1
COARSEST = 2000  # nodes; a smaller graph of an LP is often all but complete, and hides every separator
LEAST_SHRINKING = 0.9  # a coarser graph with more than this share of the nodes is not worth having
SEEDS = 2  # tries at the first split
PASSES = 8
MOST_IDLE_MOVES = 600  # moves without a gain that end a pass
LEAST_SIDE = 0.15  # of the nodes
IMBALANCE_PRICE = 0.3
SCORES = 1024  # buckets for moves
STEPS_PER_NODE = 4  # buckets per mean weight of a node


class Level(State):
    """A graph in which a node or edge stands for `weight` or `strength` of those of the finest."""

    graph: Graph
    weight: Ints
    strength: Ints
    coarse: Ints  # each node's node on the next level

    def __init__(self, graph: Graph, weight: Ints, strength: Ints) -> None:
        self.graph, self.weight, self.strength, self.coarse = graph, weight, strength, ints(graph.size, -1)


class Split(State):
    side: Bytes
    total: Longs  # the weight of each side and of the separator
    pull: Ints  # of a separator node: the weight that moving it would pull into the separator
    buckets: Buckets
    least: int
    changed: Ints  # the nodes that changed side in this pass, in order
    work: int

    def __init__(self, size: int) -> None:
        self.total, self.pull, self.changed = longs(3), ints(size), ints(2 * size)
        self.buckets = Buckets(max(size, SCORES))


@kernel
def match_nodes(level: Level, sequence: Ints, pairs: Ints, heaviest: int) -> int:
    """Pair each node with the free neighbour most strongly joined to it, or itself. Return the number of pairs."""
    graph, count = level.graph, 0
    for k in range(graph.size):
        node = partner = sequence[k]
        if level.coarse[node] < 0:
            strongest = 0
            for place in range(graph.start[node], graph.start[node + 1]):
                other = graph.index[place]
                if level.strength[place] > strongest and level.coarse[other] < 0:
                    if level.weight[node] + level.weight[other] <= heaviest:
                        partner, strongest = other, level.strength[place]
            level.coarse[node] = level.coarse[partner] = count
            pairs[2 * count], pairs[2 * count + 1] = node, partner
            count += 1
    return count


@kernel
def contract(fine: Level, pairs: Ints, coarse: Level, place_of: Ints) -> None:
    graph, end = fine.graph, 0
    for pair in range(coarse.graph.size):
        first = end
        for k in range(2 * pair, 2 * pair + 1 + (pairs[2 * pair] != pairs[2 * pair + 1])):
            coarse.weight[pair] += fine.weight[pairs[k]]
            for place in range(graph.start[pairs[k]], graph.start[pairs[k] + 1]):
                other = fine.coarse[graph.index[place]]
                if place_of[other] >= first:
                    coarse.strength[place_of[other]] += fine.strength[place]
                elif other != pair:
                    coarse.graph.index[end], coarse.strength[end], place_of[other] = other, fine.strength[place], end
                    end += 1
        coarse.graph.start[pair + 1] = end


@inline
def split_cost(split: Split) -> float:
    """The separator's weight, raised for imbalance, and steeply so once a side is too small."""
    small, large = float(min(split.total[0], split.total[1])), float(max(split.total[0], split.total[1]))
    whole = small + large + split.total[SEPARATOR]
    shortfall = max(0.0, LEAST_SIDE * whole - small)
    return (split.total[SEPARATOR] + 1) * (1 + IMBALANCE_PRICE * large / (small + 1)) + whole * shortfall


@inline
def change_side(level: Level, split: Split, node: int, side: int) -> None:
    split.total[split.side[node]] -= level.weight[node]
    split.total[side] += level.weight[node]
    split.side[node] = side


@inline
def queue_move(level: Level, split: Split, node: int, unit: float) -> None:
    score = min(max(int((split.pull[node] - level.weight[node]) / unit) + SCORES // 16, 0), SCORES - 1)
    link(split.buckets, node, score)
    split.least = min(split.least, score)


@kernel
def enter_separator(level: Level, split: Split, node: int, source: int, unit: float) -> None:
    """Queue a separator node's move. If it has just come from the `source` side, its neighbours now pull less."""
    graph, is_new, pull = level.graph, split.side[node] == source, 0
    change_side(level, split, node, SEPARATOR)
    for place in range(graph.start[node], graph.start[node + 1]):
        other = graph.index[place]
        if split.side[other] == source:
            pull += level.weight[other]
        elif is_new and split.side[other] == SEPARATOR:
            unlink(split.buckets, other)
            split.pull[other] -= level.weight[node]
            queue_move(level, split, other, unit)
    split.pull[node] = pull
    split.work += 10 + 4 * (graph.start[node + 1] - graph.start[node])
    queue_move(level, split, node, unit)


@kernel
def push_separator(level: Level, split: Split, target: int, most_idle: int) -> bool:
    """Move separator nodes to the target side, best first, pulling their neighbours in from the other side.

    The moves after the best split seen are taken back. True if that split is better than the first.
    """
    graph, source = level.graph, 1 - target
    unit = (split.total[0] + split.total[1] + split.total[SEPARATOR]) / (STEPS_PER_NODE * graph.size)
    split.buckets.first[:SCORES] = -1
    split.least = SCORES
    for node in range(graph.size):
        if split.side[node] == SEPARATOR:
            enter_separator(level, split, node, source, unit)
    best, kept, count, idle, unreached = split_cost(split), 0, 0, 0, 0
    while idle < most_idle and split.total[source] > 0:
        while split.least < SCORES and split.buckets.first[split.least] < 0:
            split.least += 1
        if split.least < SCORES:
            node = split.buckets.first[split.least]
            unlink(split.buckets, node)
            change_side(level, split, node, target)
            split.changed[count] = node
            count += 1
            pulled = graph.index[graph.start[node] : graph.start[node + 1]]
        else:  # the graph has fallen apart: go on in another piece
            while split.side[unreached] != source:
                unreached += 1
            split.changed[count] = unreached
            pulled = split.changed[count : count + 1]
        for k in range(len(pulled)):
            if split.side[pulled[k]] == source:
                enter_separator(level, split, pulled[k], source, unit)
                split.changed[count] = pulled[k]
                count += 1
        idle += 1
        if split_cost(split) < best:
            best, kept, idle = split_cost(split), count, 0
    for k in range(count - 1, kept - 1, -1):
        node = split.changed[k]
        change_side(level, split, node, SEPARATOR if split.side[node] == target else source)
    split.work += graph.size
    return kept > 0


def _coarsened(fine: Level, heaviest: int) -> Level:
    size, entries = fine.graph.size, fine.graph.entries
    pairs, sparsest_first = ints(2 * size), np.argsort(np.diff(fine.graph.start), kind="stable").astype(np.int32)
    count = match_nodes(fine, sparsest_first, pairs, heaviest)
    coarse = Level(Graph(count, entries), ints(count), np.empty(entries, np.int32))
    contract(fine, pairs, coarse, ints(count, -1))
    return coarse


def _refine(level: Level, split: Split) -> None:
    target, failures = int(split.total[1] < split.total[0]), 0
    for _ in range(PASSES):
        failures = 0 if push_separator(level, split, target, MOST_IDLE_MOVES) else failures + 1
        target = 1 - target
        if failures == 2:
            return


def _split_coarsest(level: Level, split: Split, random: Random) -> None:
    """Grow one side from each of a few random nodes, and keep the best."""
    size, tries = level.graph.size, []
    for _ in range(SEEDS):
        split.side, split.total[:] = small_ints(size, 1), (0, level.weight.sum(), 0)
        change_side(level, split, random_below(random, size), SEPARATOR)
        push_separator(level, split, 0, size)
        _refine(level, split)
        tries.append((split_cost(split), split.side, split.total.copy()))
    _, split.side, split.total = min(tries, key=lambda entry: entry[0])


def find_separator(graph: Graph, random: Random, control: Control) -> tuple[Bytes, int]:
    """Each node's side, 0, 1 or SEPARATOR, with no edge between 0 and 1, and the work done."""
    levels, split = [Level(graph, ints(graph.size, 1), ints(graph.entries, 1))], Split(graph.size)
    while levels[-1].graph.size > COARSEST and not halted(control):
        split.work += 6 * levels[-1].graph.entries + 40 * levels[-1].graph.size
        levels.append(_coarsened(levels[-1], max(2, 3 * graph.size // COARSEST)))
        if levels[-1].graph.size > LEAST_SHRINKING * levels[-2].graph.size:
            break
    if halted(control):
        return small_ints(graph.size, SEPARATOR), split.work
    _split_coarsest(levels.pop(), split, random)
    for level in reversed(levels):
        split.side = split.side[level.coarse]
        if not halted(control):
            _refine(level, split)
    return split.side, split.work
