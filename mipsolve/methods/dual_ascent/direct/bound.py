"""The Lagrangian bound of a layered network (Guignard and Spielberg).

Give each node a price v, zero at the sources. A node's gain G_i is the most that sum (v_j - v_i - c_ij) x_ij can be
within its capacity a_i and its arcs' limits. With the net cost g_i = f_i - G_i,

    L(v) = sum d_j v_j + sum over the layers of min { sum g_i y_i : sum a_i y_i >= D }

is a lower bound for any prices. A subgradient is each node's demand plus outflow less inflow in the minimiser.
"""

import math

import numpy as np

from mipsolve.core.limits import Control, halted
from mipsolve.core.problem import Problem
from mipsolve.core.tolerances import ROUNDOFF
from mipsolve.jit import Bytes, Flags, Floats, Ints, State, as_ints, flags, floats, inline, ints, kernel, small_ints
from mipsolve.methods.dual_ascent.direct.covering import Covering, cover_layer, sort_layer
from mipsolve.methods.dual_ascent.tree import CLOSED, FREE, OPEN
from mipsolve.methods.structure.network import Network

SHORTFALL = 1e-8  # capacity that misses a need by this share may be round-off, and counts as enough


class Arcs(State):
    """Node i's arcs are `start[i]:start[i + 1]`."""

    start: Ints
    head: Ints
    cost: Floats
    limit: Floats

    def __init__(self, network: Network) -> None:
        self.start = as_ints(np.searchsorted(network.tail, np.arange(len(network.switch) + 1)))
        self.head, self.cost, self.limit = network.head.copy(), network.cost.copy(), network.limit.copy()


class Lagrangian(State):
    """The network, and the workspace in which its bound is evaluated."""

    arcs: Arcs
    layer_start: Ints
    need: Floats
    fixed: Floats
    full_capacity: Floats  # by node; a customer's is its demand
    offset: float
    error: float  # of the bound, as a share of its terms' size

    # What the status of the nodes leaves of the network.
    status: Bytes
    live: Arcs
    capacity: Floats
    intake: Floats

    # The last bound's minimiser. Node i ships `amount` to `target` in `live.start[i]:filled[i]`.
    covering: Covering
    first_choice: Flags  # kept while the knapsacks are solved again
    layer_cost: Floats
    target: Ints
    amount: Floats
    profit: Floats
    filled: Ints
    size: float  # of the terms
    work: int

    def __init__(self, network: Network, problem: Problem) -> None:
        shippers, arcs = len(network.switch), len(network.head)
        self.arcs, self.live, self.layer_start = Arcs(network), Arcs(network), network.layer_start
        self.need = network.need - SHORTFALL * network.need[0]
        self.fixed, self.offset = np.append(problem.cost, 0.0)[network.switch], problem.offset
        self.error = ROUNDOFF + 4 * network.mismatch
        self.full_capacity, self.capacity = network.capacity, network.capacity.copy()
        self.status, self.intake = small_ints(shippers), floats(len(network.capacity))
        self.covering, self.layer_cost = Covering(self.capacity, self.status), floats(network.layers)
        self.target, self.amount, self.profit = ints(arcs + 1), floats(arcs + 1), floats(arcs + 1)
        self.filled, self.first_choice = ints(shippers), flags(shippers)


@kernel
def restrict(dual: Lagrangian) -> bool:
    """Tighten the capacities and limits to what the nodes not closed can carry. False if a demand cannot be met."""
    arcs, live, capacity, shippers = dual.arcs, dual.live, dual.capacity, len(dual.status)
    for node in range(shippers - 1, -1, -1):
        outflow = 0.0
        if dual.status[node] != CLOSED:
            for k in range(arcs.start[node], arcs.start[node + 1]):
                outflow += min(arcs.limit[k], capacity[arcs.head[k]])
        capacity[node] = min(dual.full_capacity[node], outflow)
    dual.intake[:] = 0.0
    count = 0
    for node in range(shippers):
        if node >= dual.layer_start[1]:
            capacity[node] = min(capacity[node], dual.intake[node])
        for k in range(arcs.start[node], arcs.start[node + 1] if capacity[node] > 0.0 else 0):
            head = arcs.head[k]
            limit = min(arcs.limit[k], capacity[node], capacity[head])
            if limit > 0.0:
                live.head[count], live.cost[count], live.limit[count] = head, arcs.cost[k], limit
                dual.intake[head] += limit
                count += 1
        live.start[node + 1] = count
    dual.work += 6 * len(arcs.head)
    for customer in range(shippers, len(capacity)):
        if dual.intake[customer] < (1 - SHORTFALL) * capacity[customer]:
            return False
    return True


@kernel
def first_prices(dual: Lagrangian, price: Floats) -> None:
    """Layer by layer, v_j = min (v_i + c_ij + f_i / a_i): the cheapest path, with fixed costs spread over capacity."""
    live = dual.live
    price[:] = math.inf
    price[: dual.layer_start[1]] = 0.0
    for node in range(len(dual.status)):
        for k in range(live.start[node], live.start[node + 1]):
            offered = price[node] + live.cost[k] + max(0.0, dual.fixed[node]) / dual.capacity[node]
            price[live.head[k]] = min(price[live.head[k]], offered)
    for node in range(len(price)):
        if price[node] == math.inf:
            price[node] = 0.0


@inline
def _keep_best(dual: Lagrangian, first: int, last: int, room: float) -> int:
    """Of arcs that together exceed the room, move the most profitable to the front and return where they end.

    This is quickselect by weight, so it takes linear time. The last arc kept is cut down to fit.
    """
    profit, amount, target = dual.profit, dual.amount, dual.target
    while first < last:
        middle = (first + last) >> 1
        pivot, pivot_amount, pivot_target = profit[middle], amount[middle], target[middle]
        last -= 1
        profit[middle], amount[middle], target[middle] = profit[last], amount[last], target[last]
        better, above = first, 0.0
        for k in range(first, last):
            value, size, head = profit[k], amount[k], target[k]
            profit[k], amount[k], target[k] = profit[better], amount[better], target[better]
            profit[better], amount[better], target[better] = value, size, head
            # Equal profits go to both sides in turn, or they would take quadratic time.
            ahead = int(value > pivot) | (int(value == pivot) & k)
            above, better = above + ahead * size, better + ahead
        dual.work += 10 + 3 * (last - first)
        if above >= room:
            last = better
            continue
        profit[last], amount[last], target[last] = profit[better], amount[better], target[better]
        profit[better], amount[better], target[better] = pivot, min(pivot_amount, room - above), pivot_target
        room, first, last = room - above - pivot_amount, better + 1, last + 1
        if room <= 0.0:
            break
    return first


@inline
def _gain(dual: Lagrangian, price: Floats, node: int) -> float:
    """Fill the node's most profitable arcs."""
    head, cost, limit = dual.live.head, dual.live.cost, dual.live.limit
    profit, amount, target = dual.profit, dual.amount, dual.target
    first, own = int(dual.live.start[node]), price[node]
    last = first
    for k in range(first, dual.live.start[node + 1]):
        target[last] = k
        last += int(price[head[k]] - cost[k] > own)
    wanted = gain = 0.0
    for place in range(first, last):
        k = target[place]
        profit[place], amount[place], target[place] = price[head[k]] - cost[k] - own, limit[k], head[k]
        wanted += limit[k]
    if wanted > dual.capacity[node]:
        last = _keep_best(dual, first, last, dual.capacity[node])
    for place in range(first, last):
        gain += profit[place] * amount[place]
    dual.filled[node] = last
    dual.work += 10 + 4 * (last - first)
    return gain


@kernel
def evaluate(dual: Lagrangian, price: Floats, tolerance: float) -> float:
    """L(price), less what round-off and each knapsack's tolerance could hide. Overwrites the minimiser."""
    shippers, covering = len(dual.status), dual.covering
    bound = size = 0.0
    for node in range(shippers):
        gain = _gain(dual, price, node)
        covering.net_cost[node] = dual.fixed[node] - gain
        if dual.status[node] != CLOSED:
            size += abs(dual.fixed[node]) + gain + dual.capacity[node] * abs(price[node])
    for customer in range(shippers, len(price)):
        term = dual.capacity[customer] * price[customer]
        bound, size = bound + term, size + abs(term)
    for layer in range(len(dual.need)):
        first, last = dual.layer_start[layer], dual.layer_start[layer + 1]
        sort_layer(covering, first, last)
        dual.layer_cost[layer] = cover_layer(covering, first, last, dual.need[layer], tolerance)
        bound += dual.layer_cost[layer]
    dual.size = size
    dual.work += dual.live.start[shippers] + 2 * len(price)
    return dual.offset + bound - dual.error * size


@kernel
def find_subgradient(dual: Lagrangian, excess: Floats) -> None:
    """Fill `excess` with a subgradient of the bound at the present prices."""
    shippers = len(dual.status)
    excess[:shippers] = 0.0
    excess[shippers:] = dual.capacity[shippers:]
    for node in range(shippers):
        if dual.covering.chosen[node]:
            for k in range(dual.live.start[node], dual.filled[node]):
                excess[node] += dual.amount[k]
                excess[dual.target[k]] -= dual.amount[k]
    excess[: dual.layer_start[1]] = 0.0


@kernel
def bound_sides(
    dual: Lagrangian, price: Floats, control: Control, tolerance: float, if_open: Floats, if_closed: Floats
) -> None:
    """The bound with each free node open and closed: one side is L itself, and the other takes one more knapsack."""
    covering, bound = dual.covering, evaluate(dual, price, tolerance)
    for layer in range(len(dual.need)):
        first, last = dual.layer_start[layer], dual.layer_start[layer + 1]
        for node in range(first, last):
            if_open[node] = if_closed[node] = bound
            dual.first_choice[node] = covering.chosen[node]
        for node in range(first, last):
            if dual.status[node] == FREE and not halted(control):
                was_chosen = dual.first_choice[node]
                dual.status[node] = CLOSED if was_chosen else OPEN
                rise = cover_layer(covering, first, last, dual.need[layer], tolerance) - dual.layer_cost[layer]
                dual.status[node] = FREE
                if was_chosen:
                    if_closed[node] += max(0.0, rise)
                else:
                    if_open[node] += max(0.0, rise)
