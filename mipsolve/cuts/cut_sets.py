"""Cut-set inequalities of fixed-charge networks: what a set of nodes needs must come in on arcs that are open.

A node is a row of continuous columns with entries of one size, and an arc is a column in two such rows. Sets grow as
in Kruskal's method, along the arcs that the LP has opened most, so that those which are left across a set's edge are
the least open. Each set's rows are added up and rounded.
"""

import numpy as np

from mipsolve.core.random import random_fraction
from mipsolve.core.sorting import sort_by_key
from mipsolve.cuts.mixed_covers import offer_deepest
from mipsolve.cuts.substitution import LOWER, VARIABLE_UPPER, substitute_bounds
from mipsolve.cuts.tolerances import NEAR
from mipsolve.cuts.workspace import CutWorkspace, Separate, add_to_base, clear_base, exhausted
from mipsolve.jit import Floats, Ints, State, as_floats, as_ints, floats, inline, ints, kernel

SHUFFLE = 0.3  # the size of the random part of an arc's rank, so that each round tries other sets


class Network(State):
    # By arc: its column, and at `2 * arc` and the next place its two rows and its entries in them.
    column: Ints
    end: Ints
    entry: Floats
    order: Ints
    rank: Floats
    # By row: the first row of its set, the next one or -1, the set's size, and its multiplier in the set's sum.
    leader: Ints
    after: Ints
    size: Ints
    weight: Floats

    def __init__(self, space: CutWorkspace) -> None:
        lp, matrix = space.lp, space.lp.model_matrix()
        rows, lengths = lp.model_rows, np.diff(matrix.indptr)
        row_of = np.repeat(np.arange(rows), lengths)
        is_odd = lp.integer[matrix.indices] | (np.abs(matrix.data) != lp.largest[row_of])
        nodes = np.flatnonzero((lengths > 1) & (np.bincount(row_of, is_odd, rows) == 0))
        incidence = matrix[nodes].tocsc()
        self.column = as_ints(np.flatnonzero(np.diff(incidence.indptr) == 2))
        arcs = incidence[:, self.column]
        self.end, self.entry = as_ints(nodes[arcs.indices]), as_floats(arcs.data)
        self.order, self.rank = ints(len(self.column)), floats(len(self.column))
        self.leader, self.after, self.size, self.weight = ints(rows), ints(rows), ints(rows), floats(rows)


@kernel
def _rank_arcs(space: CutWorkspace, network: Network) -> int:
    """Put the arcs that carry flow in `order`, the most open first, and count them."""
    lp, count = space.lp, 0
    for arc in range(len(network.column)):
        column = network.column[arc]
        if lp.point[column] > lp.lower[column] + NEAR:
            switch = space.bounds.switch[2 * column + 1]
            opening = min(1.0, lp.point[switch]) if switch >= 0 else 1.0
            network.order[count], network.rank[count] = arc, -opening * (1 + SHUFFLE * random_fraction(space.random))
            count += 1
    sort_by_key(network.rank, network.order, count)
    space.work += 2 * len(network.column) + 20 * count
    return count


@kernel
def _join(network: Network, arc: int) -> int:
    """Unite the sets at the arc's ends so that the arc cancels. Return the leader, or -1 if they are one already."""
    kept, moved = 2 * arc, 2 * arc + 1
    if network.size[network.leader[network.end[kept]]] < network.size[network.leader[network.end[moved]]]:
        kept, moved = moved, kept
    leader, first = network.leader[network.end[kept]], network.leader[network.end[moved]]
    if leader == first:
        return -1
    factor = -network.weight[network.end[kept]] * network.entry[kept]
    factor /= network.weight[network.end[moved]] * network.entry[moved]
    row, last = first, first
    while row >= 0:
        network.leader[row], network.weight[row] = leader, factor * network.weight[row]
        last, row = row, network.after[row]
    network.after[last], network.after[leader] = network.after[leader], first
    network.size[leader] += network.size[first]
    return int(leader)


@inline
def _choose_bounds(space: CutWorkspace, sign: float, demand: float) -> None:
    """Leave out what flows out. An arc into the set counts by its flow or by its switch, whichever gives less."""
    lp, base = space.lp, space.base
    for place in range(base.count):
        column = base.index[place]
        if column < lp.columns:
            inflow, switch = -sign * base.value[column], space.bounds.switch[2 * column + 1]
            space.forced_bound[column] = LOWER
            if inflow > 0.0 and switch >= 0:
                capacity = min(demand, inflow * space.bounds.slope[2 * column + 1])
                if capacity * lp.point[switch] <= inflow * lp.point[column] + NEAR:
                    space.forced_bound[column] = VARIABLE_UPPER
    space.work += 3 * base.count


@kernel
def _cut_around(space: CutWorkspace, network: Network, leader: int) -> None:
    lp, base, row, supply = space.lp, space.base, leader, 0.0
    clear_base(space)
    while row >= 0:
        add_to_base(space, row, network.weight[row])
        supply += network.weight[row] * lp.point[lp.columns + row]
        row = network.after[row]
    sign = 1.0 if supply < 0.0 else -1.0
    _choose_bounds(space, sign, abs(supply))
    found = substitute_bounds(space, sign, True) and offer_deepest(space)
    for place in range(base.count):
        space.forced_bound[base.index[place]] = 0
    for side in (sign, -sign):
        found = found or (substitute_bounds(space, side, True) and offer_deepest(space))


@kernel
def separate_cut_sets(space: CutWorkspace, network: Network) -> None:
    count = _rank_arcs(space, network)
    for row in range(len(network.leader) if count else 0):
        network.leader[row], network.after[row], network.size[row], network.weight[row] = row, -1, 1, 1.0
    for k in range(count):
        if exhausted(space):
            return
        leader = _join(network, network.order[k])
        if leader >= 0:
            _cut_around(space, network, leader)


def prepare(space: CutWorkspace) -> Separate:
    network = Network(space)
    return lambda lp: separate_cut_sets(space, network)
