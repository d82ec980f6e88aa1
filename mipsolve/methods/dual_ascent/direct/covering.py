"""The knapsack of one layer: minimise sum g_i y_i over zero-one y with sum a_i y_i >= D.

The search is Horowitz and Sahni's: depth first over the items by g_i / a_i, bounded by the greedy fractional fill. Near
the best prices many ratios are almost equal, which makes the exact optimum dear, so it is found only to a tolerance.
"""

import math

from mipsolve.jit import Bytes, Flags, Floats, Ints, State, as_ints, flags, floats, inline, ints, kernel
from mipsolve.methods.dual_ascent.tree import CLOSED, OPEN

MOST_BRANCHES = 1000  # after so many, the fractional fill serves as the bound


class Covering(State):
    """The data and the workspace of one layer's knapsack."""

    net_cost: Floats  # g, by node
    capacity: Floats  # a
    status: Bytes
    chosen: Flags
    order: Ints  # each layer's nodes by their last ratios, so that sorting again is quick
    ratio: Floats
    item: Ints  # the nodes still to decide, in order, with their costs and sizes
    cost: Floats
    size: Floats
    taken: Ints  # the path of the search, with the cost and the need before each item
    cost_before: Floats
    need_before: Floats
    best: Ints
    best_count: int
    work: int

    def __init__(self, capacity: Floats, status: Bytes) -> None:
        count = len(status)
        self.capacity, self.status, self.chosen, self.order = capacity, status, flags(count), as_ints(range(count))
        self.net_cost, self.ratio, self.cost, self.size = floats(count), floats(count), floats(count), floats(count)
        self.item, self.taken, self.best = ints(count), ints(count), ints(count)
        self.cost_before, self.need_before = floats(count), floats(count)


@kernel
def sort_layer(covering: Covering, first: int, last: int) -> None:
    """By insertion, since a step of the prices changes the order little."""
    order, ratio = covering.order, covering.ratio
    for place in range(first, last):
        node = order[place]
        key = covering.net_cost[node] / covering.capacity[node] if covering.capacity[node] > 0.0 else math.inf
        gap = place
        while gap > first and ratio[gap - 1] > key:
            order[gap], ratio[gap] = order[gap - 1], ratio[gap - 1]
            gap -= 1
        order[gap], ratio[gap] = node, key
        covering.work += 4 + place - gap


@inline
def _search(covering: Covering, count: int, need: float, tolerance: float) -> float:
    """A lower bound within `tolerance` of the cover left in `best`, unless the branches run out."""
    cost, size = covering.cost, covering.size
    spent, left, depth, k = 0.0, need, 0, 0
    best = least = fill = math.inf
    for branch in range(MOST_BRANCHES):
        before = depth
        while k < count and size[k] < left:
            covering.taken[depth], covering.cost_before[depth], covering.need_before[depth] = k, spent, left
            spent, left, depth, k = spent + cost[k], left - size[k], depth + 1, k + 1
        covering.work += 8 + 2 * (depth - before)
        bound = spent + cost[k] * left / size[k] if k < count else math.inf
        if branch == 0:
            fill = bound
        if bound < best - tolerance:
            if spent + cost[k] < best:
                best, covering.best_count = spent + cost[k], depth + 1
                covering.best[:depth] = covering.taken[:depth]
                covering.best[depth] = k
            k += 1
        else:
            least = min(least, bound)
            if before == 0:
                return min(best, least)
            depth = before - 1
            spent, left, k = covering.cost_before[depth], covering.need_before[depth], int(covering.taken[depth]) + 1
    return fill


@kernel
def cover_layer(covering: Covering, first: int, last: int, need: float, tolerance: float) -> float:
    """A lower bound on the sorted layer's knapsack, infinite if there is no cover. Overwrites `chosen` with one."""
    total, count = 0.0, 0
    for place in range(first, last):
        node = covering.order[place]
        status, net_cost = covering.status[node], covering.net_cost[node]
        covering.chosen[node] = status == OPEN or (status != CLOSED and net_cost <= 0.0)
        if covering.chosen[node]:
            total, need = total + net_cost, need - covering.capacity[node]
        elif status != CLOSED and covering.capacity[node] > 0.0:
            covering.item[count], covering.cost[count], covering.size[count] = node, net_cost, covering.capacity[node]
            count += 1
    covering.work += 4 * (last - first)
    if need > 0.0:
        covering.best_count = 0
        total += _search(covering, count, need, tolerance)
        for k in range(covering.best_count):
            covering.chosen[covering.item[covering.best[k]]] = True
    return total
