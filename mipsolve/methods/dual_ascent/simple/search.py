"""A node of simple plant location: fix by gains, ascend and adjust the prices, and look for a plan."""

import math

import numpy as np

from mipsolve.core.feasibility import is_feasible
from mipsolve.core.run import Run
from mipsolve.jit import as_ints, floats
from mipsolve.methods.dual_ascent.simple.ascent import Duals, adjust, ascend, confine_prices, dual_bound
from mipsolve.methods.dual_ascent.simple.gains import Gains, choose_plant, fix_by_global_gains, fix_by_local_gains
from mipsolve.methods.dual_ascent.simple.primal import Assignment, find_plan
from mipsolve.methods.dual_ascent.simple.sites import Sites
from mipsolve.methods.dual_ascent.tree import CLOSED, FREE, OPEN, PlantNode, PlantTree
from mipsolve.methods.structure.plants import PlantLocation

WORTHWHILE = 0.05  # adjustment goes on while a round closes this share of the node's gap
WHOLE_MARGIN = 1e-3  # far above the roundoff in a bound, where costs are whole and below WHOLE_LIMIT
WHOLE_LIMIT = 1e9
ASCENT_WORK = 20_000  # what the Python around one ascent takes, about; its routes come on top


class SimpleTree(PlantTree):
    """The tree for simple plant location."""

    def __init__(self, run: Run, location: PlantLocation) -> None:
        self.sites = sites = Sites(location, run.problem.offset)
        self.duals, self.plan, self.gains = Duals(sites), Assignment(sites, run.objective), Gains(len(sites.fixed))
        root = PlantNode(sites.root_status.copy(), self.duals.price.copy())
        super().__init__(run, as_ints(np.append(location.plant_column, -1)), root)
        self.score = floats(len(sites.fixed))
        self.pooled: set[bytes] = set()  # plans that were offered though they are not the best
        costs = np.concatenate([sites.cost, sites.fixed])
        dearest = sites.fixed.sum() + len(sites.start) * np.abs(sites.cost).max(initial=0) + abs(sites.offset)
        self.whole = bool(dearest < WHOLE_LIMIT and (costs == np.round(costs)).all())
        plants, routes = len(location.plant_column), len(location.route_column)
        run.counts.update(plants=plants, customers=location.customers, ascents=0, adjustments=0, fixings=0)
        self.description = f"Simple plant location: {plants} plants, {location.customers} customers, {routes} routes"

    @property
    def work(self) -> int:
        return int(self.duals.ascents) * (ASCENT_WORK + 4 * len(self.sites.cost))

    def attainable(self, bound: float) -> float:
        """With whole costs, objective values lie whole numbers apart."""
        if not (self.whole and math.isfinite(bound)):
            return bound
        return self.sites.offset + math.ceil(bound - self.sites.offset - WHOLE_MARGIN)

    def cutoff(self) -> float:
        cutoff = self.run.cutoff()
        return min(cutoff, self.attainable(cutoff + WHOLE_MARGIN) - 1 + 2 * WHOLE_MARGIN) if self.whole else cutoff

    def _seek_plan(self) -> None:
        run, plan, before = self.run, self.plan, self.plan.best_cost
        find_plan(self.duals, plan, run.control)
        if plan.best_cost < before:
            values = self.sites.point(plan.best, run.problem.columns)
            if not run.offer(values, "dual ascent") and not is_feasible(run.problem, values):
                self.unsettled = plan.best_cost
        for opened in (plan.trial, plan.opened) if run.options.pool > 1 else ():
            if opened.tobytes() not in self.pooled and self.sites.serves_all(opened):
                self.pooled.add(opened.tobytes())
                run.offer(self.sites.point(opened, run.problem.columns), "dual ascent")

    def _raise_bound(self, node: PlantNode) -> float:
        """Fix, ascend and adjust, until the node is decided or the bound stalls."""
        duals, control = self.duals, self.run.control
        fix_by_local_gains(duals, self.gains)
        if not confine_prices(duals):
            return math.inf
        reached = dual_bound(duals)
        while max(node.bound, reached) < self.cutoff():
            previous = reached
            ascend(duals, control)
            reached = dual_bound(duals)
            self._seek_plan()
            if reached < self.cutoff():
                adjust(duals, control, self.plan.opened)
                ascend(duals, control)
                reached = dual_bound(duals)
            if control.stop or not reached - previous > WORTHWHILE * (self.cutoff() - previous):
                break
        if reached < self.cutoff():
            self._seek_plan()
            if not node.depth:
                free = duals.status == FREE
                self.side_bounds[OPEN, free] = reached + np.maximum(0.0, duals.slack[free])
            if self.run.uses("dual-ascent/fixing"):
                fix_by_global_gains(duals, self.gains, reached, self.cutoff())
        return max(node.bound, reached)

    def visit(self, node: PlantNode) -> list[PlantNode]:
        duals, counts = self.duals, self.run.counts
        duals.status[:], duals.price[:] = node.status, node.price
        node.bound = self._raise_bound(node)
        node.status[:], node.price = duals.status, duals.price.copy()
        self.discarded = min(self.discarded, self.gains.least_discarded)
        counts["ascents"], counts["adjustments"] = duals.ascents, duals.adjustments
        counts["fixings"] = self.gains.fixings
        if node.bound >= self.cutoff():
            return []
        if (plant := choose_plant(duals, self.plan.opened, self.score)) >= 0:
            return [node.child(plant, side, node.bound) for side in (CLOSED, OPEN)]
        if confine_prices(duals):
            dual_bound(duals)
            self._seek_plan()
        return []
