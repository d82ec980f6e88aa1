"""Two decompositions of simple plant location. Both close in on the LP's value from either side.

Any prices v of the customers give `z >= sum v_j + sum g_i y_i`, with g_i = f_i - sum max(0, v_j - c_ij).
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array, csr_array

from mipsolve.core.problem import Problem
from mipsolve.core.run import Run
from mipsolve.jit import Flags, Floats, flags, floats
from mipsolve.methods.dual_ascent.simple.sites import Sites
from mipsolve.methods.dual_ascent.tree import CLOSED, OPEN
from mipsolve.methods.verdicts import solved
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram


@dataclass(frozen=True)
class Round:
    """The bounds and the prices after one round."""

    lower: float  # the LP's value lies between these
    upper: float
    prices: Floats


def net_costs(sites: Sites, prices: Floats) -> Floats:
    """g, by plant; 0 for a closed one."""
    gains = np.bincount(sites.plant, np.maximum(0.0, prices[sites.customer] - sites.cost), len(sites.fixed))
    return np.where(sites.root_status == CLOSED, 0.0, sites.fixed - gains)


def inequality(sites: Sites, prices: Floats, columns: int) -> tuple[Floats, float]:
    """The coefficients and the constant of the prices' bound on the objective."""
    net, coefficient = net_costs(sites, prices), floats(columns)
    coefficient[sites.location.plant_column[sites.free]] = net[:-1][sites.free]
    return coefficient, float(sites.offset + prices.sum() + net[sites.root_status == OPEN].sum())


def _master(run: Run, matrix: csc_array, cost: Floats, lower: Floats) -> LinearProgram:
    """Every row is an equation with 1 on the right."""
    ones = floats(matrix.shape[0], 1.0)
    problem = Problem(matrix, cost, lower, floats(len(cost), np.inf), ones, ones, flags(len(cost)))
    return LinearProgram(problem, run.control)


def by_prices(run: Run, sites: Sites) -> Iterator[Round]:
    """Dantzig and Wolfe: the master mixes proposals of open plants and routes so that each customer is served once."""
    customers, usable = len(sites.start) - 1, sites.root_status[sites.plant] != CLOSED
    routes = np.flatnonzero(usable)
    cheapest = routes[np.unique(sites.customer[routes], return_index=True)[1]]
    columns, costs = [], []

    def propose(taken: Flags) -> None:
        columns.append(np.append(np.bincount(sites.customer[taken], minlength=customers), 1.0))
        costs.append(sites.cost[taken].sum() + sites.fixed[np.unique(sites.plant[taken])].sum())

    def solved_master() -> LinearProgram | None:
        master = _master(run, csc_array(np.array(columns).T), np.array(costs), floats(len(costs)))
        return master if solved(run, master) == Outcome.OPTIMAL else None

    for chosen in [routes[:0], routes, *cheapest[:, None]]:
        propose(np.isin(np.arange(len(usable)), chosen))
    if not (master := solved_master()):  # with routes missing, the paper's first proposals may not mix
        propose(np.isin(np.arange(len(usable)), cheapest))
        master = solved_master()
    while master:
        prices = master.duals()[:customers]
        net = net_costs(sites, prices)
        yield Round(sites.offset + prices.sum() + np.minimum(net, 0).sum(), sites.offset + master.objective, prices)
        propose((net < 0)[sites.plant] & (sites.cost < prices[sites.customer]))
        master = solved_master()


def in_reverse(run: Run, sites: Sites) -> Iterator[Round]:
    """Reverse partitioning: the master keeps the shipments x, and cuts z >= (c + t) x stand for the plants.

    A new t puts all of a plant's fixed cost on its largest shipment.
    """
    customers, usable = len(sites.start) - 1, sites.root_status[sites.plant] != CLOSED
    plant, cost, count = sites.plant[usable], sites.cost[usable], int(usable.sum())
    demands = csc_array((floats(count, 1.0), (sites.customer[usable], np.arange(count))), (customers, count + 1))
    master = _master(run, demands, np.append(floats(count), 1.0), np.append(floats(count), -np.inf))
    tolls = floats(count)
    while True:
        master.add_rows(csr_array([np.append(cost + tolls, -1.0)]), floats(1, -np.inf), floats(1))
        if solved(run, master) != Outcome.OPTIMAL:
            return
        shipments = master.values()[:count]
        order = np.lexsort((-shipments, plant))
        largest = order[np.unique(plant[order], return_index=True)[1]]
        tolls = floats(count)
        tolls[largest] = sites.fixed[plant[largest]]
        upper = sites.offset + (cost + tolls) @ shipments
        yield Round(sites.offset + master.objective, upper, master.duals()[:customers])
