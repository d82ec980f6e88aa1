"""Gain functions (Guignard and Spielberg): what opening a free plant can save. They fix plants and pick the branch."""

import math

from mipsolve.jit import Flags, Floats, State, floats, kernel
from mipsolve.methods.dual_ascent.simple.ascent import Duals
from mipsolve.methods.dual_ascent.tree import CLOSED, FREE, OPEN


class Gains(State):
    """The least and the most that each free plant can save."""

    least: Floats  # a plant's saving on routes if every other free plant opens
    most: Floats  # and if none does
    least_discarded: float  # the lowest bound of anything dropped for reaching the cutoff
    fixings: int

    def __init__(self, plants: int) -> None:
        self.least, self.most, self.least_discarded = floats(plants), floats(plants), math.inf


@kernel
def _add_local_gains(duals: Duals, gains: Gains, customer: int) -> None:
    sites, last = duals.sites, duals.sites.start[customer + 1]
    first = sites.start[customer]
    while first < last and duals.status[sites.plant[first]] == CLOSED:
        first += 1
    if first == last or duals.status[sites.plant[first]] == OPEN:
        return
    k = first + 1
    while k < last and duals.status[sites.plant[k]] == CLOSED:
        k += 1
    gains.least[sites.plant[first]] += sites.cost[k] - sites.cost[first] if k < last else math.inf
    while k < last and duals.status[sites.plant[k]] != OPEN:
        k += 1
    assured = sites.cost[k] if k < last else math.inf
    for cheaper in range(first, k):
        gains.most[sites.plant[cheaper]] += assured - sites.cost[cheaper]


@kernel
def fix_by_local_gains(duals: Duals, gains: Gains) -> None:
    """Open a plant whose least saving covers its fixed cost, and close one whose greatest saving does not."""
    gains.least[:] = 0.0
    gains.most[:] = 0.0
    for customer in range(len(duals.price)):
        _add_local_gains(duals, gains, customer)
    for plant in range(len(duals.status)):
        fixed = duals.sites.fixed[plant]
        if duals.status[plant] == FREE and (gains.least[plant] >= fixed or gains.most[plant] < fixed):
            duals.status[plant] = OPEN if gains.least[plant] >= fixed else CLOSED
            gains.fixings += 1


@kernel
def fix_by_global_gains(duals: Duals, gains: Gains, bound: float, cutoff: float) -> None:
    """Opening a plant adds its slack to the bound, and closing an overpaid one adds the overpayment."""
    for plant in range(len(duals.status)):
        if duals.status[plant] == FREE and bound + abs(duals.slack[plant]) >= cutoff:
            duals.status[plant] = CLOSED if duals.slack[plant] > 0.0 else OPEN
            gains.least_discarded = min(gains.least_discarded, bound + abs(duals.slack[plant]))
            gains.fixings += 1


@kernel
def choose_plant(duals: Duals, opened: Flags, score: Floats) -> int:
    """The free plant that draws the most from customers who pay two opened plants, which is where the gap lies."""
    sites = duals.sites
    score[:] = 0.0
    for customer in range(len(duals.price)):
        paid, k = 0, sites.start[customer]
        while k < sites.start[customer + 1] and sites.cost[k] < duals.price[customer]:
            paid += 1 if opened[sites.plant[k]] else 0
            k += 1
        if paid > 1:
            for route in range(sites.start[customer], k):
                score[sites.plant[route]] += duals.price[customer] - sites.cost[route]
    chosen, best = -1, -math.inf
    for plant in range(len(score)):
        merit = score[plant] if opened[plant] else -1.0 - duals.slack[plant]
        if duals.status[plant] == FREE and merit > best:
            chosen, best = plant, merit
    return chosen
