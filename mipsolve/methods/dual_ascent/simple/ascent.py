"""Dual ascent (Bilde and Krarup) and dual adjustment (Erlenkotter).

Customer j offers a price v_j, and pays max(0, v_j - c_ij) toward each plant i. A plant's slack is its fixed cost less
these payments; an open plant's fixed cost counts as already paid. While no slack is negative the prices are dual
feasible, and their sum plus the open plants' fixed costs is a lower bound.
"""

import math

from mipsolve.core.limits import Control, halted
from mipsolve.core.tolerances import ROUNDOFF
from mipsolve.jit import Bytes, Flags, Floats, Ints, State, floats, inline, ints, kernel
from mipsolve.methods.dual_ascent.simple.sites import Sites
from mipsolve.methods.dual_ascent.tree import CLOSED, FREE, OPEN


class Duals(State):
    """The customers' prices at a node, and what they leave of each plant's fixed cost."""

    sites: Sites
    status: Bytes
    price: Floats
    slack: Floats  # infinite for a closed plant
    rising: Ints  # customers whose prices may still rise
    touched: Ints  # by customer; zero between adjustments
    tiny: float  # a slack below this is used up
    ascents: int
    adjustments: int

    def __init__(self, sites: Sites) -> None:
        customers = len(sites.start) - 1
        self.sites, self.status = sites, sites.root_status.copy()
        self.price, self.slack = floats(customers, -math.inf), floats(len(sites.fixed))
        self.rising, self.touched = ints(customers), ints(customers)
        self.tiny = ROUNDOFF * float(sites.fixed.max())


@kernel
def confine_prices(duals: Duals) -> bool:
    """Bring each price between its cheapest route and its cheapest open one. False if a customer has no route left."""
    sites = duals.sites
    for customer in range(len(duals.price)):
        k, last = sites.start[customer], sites.start[customer + 1]
        while k < last and duals.status[sites.plant[k]] == CLOSED:
            k += 1
        if k == last:
            return False
        price = max(duals.price[customer], sites.cost[k])
        while k < last and sites.cost[k] < price:
            if duals.status[sites.plant[k]] == OPEN:
                price = sites.cost[k]
            k += 1
        duals.price[customer] = price
    return True


@kernel
def dual_bound(duals: Duals) -> float:
    """Recompute the slacks, and return a bound that holds for any prices, since overpaid plants are charged to it."""
    sites = duals.sites
    bound = sites.offset
    for plant in range(len(duals.slack)):
        status = duals.status[plant]
        duals.slack[plant] = sites.fixed[plant] if status == FREE else (0.0 if status == OPEN else math.inf)
        if status == OPEN:
            bound += sites.fixed[plant]
    for customer in range(len(duals.price)):
        price = duals.price[customer]
        bound += price
        for k in range(sites.start[customer], sites.start[customer + 1]):
            if sites.cost[k] >= price:
                break
            duals.slack[sites.plant[k]] -= price - sites.cost[k]
    for plant in range(len(duals.slack)):
        bound += min(0.0, duals.slack[plant])
    return bound


@kernel
def _lower_price(duals: Duals, customer: int, price: float) -> None:
    sites, old = duals.sites, duals.price[customer]
    for k in range(sites.start[customer], sites.start[customer + 1]):
        if sites.cost[k] >= old:
            break
        duals.slack[sites.plant[k]] += old - max(price, sites.cost[k])
    duals.price[customer] = price


@inline
def _raise_price(duals: Duals, customer: int) -> bool:
    """Raise a price to its next route's cost, or as far as the slacks allow. Return whether it got there."""
    sites, price = duals.sites, duals.price[customer]
    first, last = sites.start[customer], sites.start[customer + 1]
    room, k = math.inf, first
    while k < last and (sites.cost[k] <= price or duals.status[sites.plant[k]] == CLOSED):
        room = min(room, duals.slack[sites.plant[k]])
        if room <= duals.tiny:
            return False
        k += 1
    reached = k < last and sites.cost[k] <= price + room
    duals.price[customer] = sites.cost[k] if reached else price + room
    for earlier in range(first, k):
        duals.slack[sites.plant[earlier]] -= duals.price[customer] - price
    return reached


@kernel
def _ascend_among(duals: Duals, control: Control, rising: Ints) -> None:
    """The customers take turns, one cost level at a time, so that they share the slacks evenly."""
    count = len(rising)
    while count > 0 and not halted(control):
        kept = 0
        for place in range(count):
            customer = int(rising[place])
            if _raise_price(duals, customer):
                rising[kept] = customer
                kept += 1
        count = kept


@kernel
def ascend(duals: Duals, control: Control) -> None:
    """From fresh slacks: withdraw overpayments, then raise the prices until each meets a plant with no slack."""
    sites = duals.sites
    for customer in range(len(duals.price)):
        old = duals.price[customer]
        price = old
        for k in range(sites.start[customer], sites.start[customer + 1]):
            if sites.cost[k] >= old:
                break
            price = min(price, max(sites.cost[k], old + duals.slack[sites.plant[k]]))
        if price < old:
            _lower_price(duals, customer, price)
        duals.rising[customer] = customer
    _ascend_among(duals, control, duals.rising)
    duals.ascents += 1


@kernel
def _share_out(duals: Duals, control: Control, opened: Flags, customer: int, last: int) -> None:
    """Offer the slack freed on a customer's routes before `last` to the customers that only one of them blocked."""
    sites, count = duals.sites, 0
    for k in range(sites.start[customer], last):
        plant = sites.plant[k]
        if opened[plant]:
            for place in range(sites.plant_start[plant], sites.plant_start[plant + 1]):
                route = sites.plant_route[place]
                other = sites.customer[route]
                if sites.cost[route] <= duals.price[other]:
                    if duals.touched[other] == 0:
                        duals.rising[count] = other
                        count += 1
                    duals.touched[other] += 1
    kept = 0
    for place in range(count):
        other = duals.rising[place]
        if duals.touched[other] == 1:
            duals.rising[kept] = other
            kept += 1
        duals.touched[other] = 0
    _ascend_among(duals, control, duals.rising[:kept])
    duals.rising[0] = customer
    _ascend_among(duals, control, duals.rising[:1])


@kernel
def adjust(duals: Duals, control: Control, opened: Flags) -> None:
    """A customer that pays toward two opened plants lowers its price, so that two others can each raise theirs."""
    sites = duals.sites
    for customer in range(len(duals.price)):
        paid, last, level = 0, int(sites.start[customer]), 0.0
        while last < sites.start[customer + 1] and sites.cost[last] < duals.price[customer] - duals.tiny:
            if opened[sites.plant[last]]:
                paid, level = paid + 1, sites.cost[last]
            last += 1
        if paid > 1:
            if halted(control):
                return
            _lower_price(duals, customer, level)
            _share_out(duals, control, opened, customer, last)
            duals.adjustments += 1
