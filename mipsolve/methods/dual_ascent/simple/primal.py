"""Solutions from the prices: open plants that are paid for, then open, close or exchange plants while that gains."""

import math

from mipsolve.core.limits import Control, halted
from mipsolve.jit import Flags, Floats, State, flags, floats, kernel
from mipsolve.methods.dual_ascent.simple.ascent import Duals
from mipsolve.methods.dual_ascent.simple.sites import Sites
from mipsolve.methods.dual_ascent.tree import CLOSED, OPEN

PAID = 1000.0  # a plant counts as paid for while its slack is within so many times the round-off


class Assignment(State):
    """Sets of open plants, as they are tried and improved."""

    opened: Flags  # as the prices suggest
    trial: Flags  # the same after single moves
    allowed: Flags
    gain: Floats
    best: Flags
    best_cost: float

    def __init__(self, sites: Sites, best_cost: float) -> None:
        plants = len(sites.fixed)
        self.opened, self.trial, self.best, self.gain = flags(plants), flags(plants), flags(plants), floats(plants)
        self.allowed = sites.root_status != CLOSED
        self.best_cost = best_cost


@kernel
def _open_paid_plants(duals: Duals, opened: Flags, choices: int) -> None:
    """Each customer with no opened plant within its price opens its cheapest paid one, if it has at most `choices`."""
    sites = duals.sites
    for customer in range(len(duals.price)):
        count, cheapest = 0, -1
        for k in range(sites.start[customer], sites.start[customer + 1]):
            plant = int(sites.plant[k])
            if sites.cost[k] > duals.price[customer]:
                break
            if opened[plant]:
                count = 0
                break
            if duals.slack[plant] <= PAID * duals.tiny:
                cheapest = plant if count == 0 else cheapest
                count += 1
        if 0 < count <= choices:
            opened[cheapest] = True


@kernel
def _appraise(sites: Sites, plan: Assignment) -> float:
    """The cost of the trial plants, and for each plant the gain from opening or closing it alone."""
    total = sites.offset
    for plant in range(len(plan.trial)):
        plan.gain[plant] = sites.fixed[plant] if plan.trial[plant] else -sites.fixed[plant]
        total += max(0.0, plan.gain[plant])
    for customer in range(len(sites.start) - 1):
        taken, last = sites.start[customer], sites.start[customer + 1]
        while taken < last and not plan.trial[sites.plant[taken]]:
            taken += 1
        if taken == last:
            return math.inf
        total += sites.cost[taken]
        for k in range(sites.start[customer], taken):
            plan.gain[sites.plant[k]] += sites.cost[taken] - sites.cost[k]
        spare = taken + 1
        while spare < last and not (plan.trial[sites.plant[spare]] and sites.plant[spare] != sites.plant[taken]):
            spare += 1
        plan.gain[sites.plant[taken]] -= sites.cost[spare] - sites.cost[taken] if spare < last else math.inf
    return total


@kernel
def _exchange(sites: Sites, plan: Assignment, control: Control, cost: float, tiny: float) -> bool:
    """Open one plant and close another, if some such pair brings the trial plants below their cost."""
    for entering in range(len(plan.trial)):
        if plan.allowed[entering] and not plan.trial[entering] and not halted(control):
            plan.trial[entering] = True
            widened = _appraise(sites, plan)
            for leaving in range(len(plan.trial)):
                if plan.trial[leaving] and widened - plan.gain[leaving] < cost - tiny and leaving != entering:
                    plan.trial[leaving] = False
                    return True
            plan.trial[entering] = False
    return False


@kernel
def find_plan(duals: Duals, plan: Assignment, control: Control) -> None:
    """Open the plants that the prices pay for, and improve on that set."""
    for plant in range(len(plan.opened)):
        plan.opened[plant] = duals.status[plant] == OPEN
    _open_paid_plants(duals, plan.opened, 1)
    _open_paid_plants(duals, plan.opened, len(duals.sites.plant))
    plan.trial[:] = plan.opened[:]
    previous, cost = math.inf, _appraise(duals.sites, plan)
    while cost < previous:
        is_best = cost < plan.best_cost
        if is_best:
            plan.best_cost = cost
            plan.best[:] = plan.trial[:]
        chosen, most = -1, duals.tiny
        for plant in range(len(plan.trial)):
            if plan.allowed[plant] and plan.gain[plant] > most:
                chosen, most = plant, plan.gain[plant]
        if halted(control):
            return
        if chosen >= 0:
            plan.trial[chosen] = not plan.trial[chosen]
        elif not (is_best and _exchange(duals.sites, plan, control, cost, duals.tiny)):  # too dear for every plan
            return
        previous, cost = cost, _appraise(duals.sites, plan)
