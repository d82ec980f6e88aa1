"""A node of the direct dual method: raise the bound, try the knapsacks' plan, fix what it can, and branch."""

import math

import numpy as np

from mipsolve.core.problem import Problem
from mipsolve.core.run import Run
from mipsolve.jit import floats
from mipsolve.methods.dual_ascent.direct.bound import Lagrangian, bound_sides, first_prices, restrict
from mipsolve.methods.dual_ascent.direct.flows import Flows
from mipsolve.methods.dual_ascent.direct.volume import Volume, begin, climb, knapsack_tolerance
from mipsolve.methods.dual_ascent.tree import CLOSED, FREE, OPEN, PlantNode, PlantTree
from mipsolve.methods.structure.network import Network

ROOT_STEPS, ROOT_STALL = 100, 10  # in a round, each of which ends with a plan
NODE_STEPS, NODE_STALL = 50, 5
FEWEST_ROUNDS, MOST_ROUNDS = 3, 20
WORTHWHILE = 0.02  # the root goes on while a round closes this share of its gap
PLAN_INTERVAL = 10  # a plan is tried at this many first nodes, and then at one node in so many
NEARLY_WHOLE = 0.1  # and wherever all levels are this close to 0 or 1
NODE_WORK = 50_000  # what the Python around a node takes, about


class DirectTree(PlantTree):
    """The tree of the direct dual method, for capacitated plants and layered networks."""

    def __init__(self, run: Run, problem: Problem, network: Network) -> None:
        shippers = len(network.switch)
        least, most = (np.append(bound, 1.0)[network.switch] for bound in (problem.lower, problem.upper))
        status = np.where(least > 0, OPEN, np.where(most > 0, FREE, CLOSED)).astype(np.int8)
        super().__init__(run, network.switch, PlantNode(status, floats(len(network.capacity))))
        self.dual, self.flows = Lagrangian(network, problem), Flows(run, problem, network)
        self.volume = Volume(shippers, network.capacity)
        self.visited = 0
        plants = int((network.switch >= 0).sum())
        run.counts.update(plants=plants, customers=network.customers, ascents=0, plans=0, fixings=0)
        sizes = f"{network.customers} customers, {len(network.head)} arcs"
        self.description = f"Capacitated plant location: {plants} plants, {sizes}"
        if network.layers > 1:
            self.description = f"Layered network: {shippers} nodes in {network.layers} layers, {sizes}"

    @property
    def work(self) -> int:
        return int(self.dual.work + self.dual.covering.work + self.flows.lp.work) + NODE_WORK * self.visited

    def visit(self, node: PlantNode) -> list[PlantNode]:
        self.visited += 1
        if (node.status == FREE).any():
            self._raise_bound(node)
        if node.bound >= self.cutoff():
            return []
        if (node.status == FREE).any() and (children := self._fix_and_branch(node)):
            return children
        node.bound = max(node.bound, self.flows.cost(node.status == OPEN))
        if node.bound < self.cutoff():  # its flow failed a check
            self.unsettled = min(self.unsettled, node.bound)
        return []

    def _raise_bound(self, node: PlantNode) -> None:
        volume = self.volume
        self.dual.status[:] = node.status
        # Opening all that may open gives the root a first plan, or shows that there is none.
        if not restrict(self.dual) or (not node.depth and self.flows.cost(node.status != CLOSED) == math.inf):
            node.bound = math.inf
            return
        if node.depth:
            self._climb(node)
        else:
            self._climb_at_root()
        self.run.counts["ascents"] = volume.steps
        node.bound, node.price = max(node.bound, volume.bound), volume.best.copy()

    def _climb_at_root(self) -> None:
        run, dual, volume = self.run, self.dual, self.volume
        first_prices(dual, volume.best)
        begin(volume, dual, 0.0)
        for rounds in range(1, MOST_ROUNDS + 1):
            before = volume.bound
            climb(volume, dual, run.control, self.cutoff(), ROOT_STEPS, ROOT_STALL)
            run.raise_bound(volume.bound)
            if volume.bound >= self.cutoff() or run.control.stop:
                return
            self.flows.cost(volume.chosen)
            if rounds >= FEWEST_ROUNDS and volume.bound - before < WORTHWHILE * (self.cutoff() - before):
                return

    def _climb(self, node: PlantNode) -> None:
        dual, volume = self.dual, self.volume
        volume.best[:] = node.price
        begin(volume, dual, knapsack_tolerance(dual, node.bound, self.cutoff()))
        climb(volume, dual, self.run.control, self.cutoff(), NODE_STEPS, NODE_STALL)
        if volume.bound < self.cutoff():
            due = self.visited < PLAN_INTERVAL or self.visited % PLAN_INTERVAL == 0
            if due or np.minimum(volume.level, 1 - volume.level).max() < NEARLY_WHOLE:
                self.flows.cost(volume.chosen)

    def _fix_and_branch(self, node: PlantNode) -> list[PlantNode]:
        """No children if nothing is left free."""
        dual, level, status = self.dual, self.volume.level, node.status
        if_open, if_closed = floats(len(status)), floats(len(status))
        tolerance = knapsack_tolerance(dual, node.bound, self.cutoff())
        bound_sides(dual, node.price, self.run.control, tolerance, if_open, if_closed)
        if not node.depth:
            self.side_bounds[OPEN], self.side_bounds[CLOSED] = if_open, if_closed
        dearer = np.maximum(if_open, if_closed)
        fixed = (dearer >= self.cutoff()) & (status == FREE)
        if fixed.any() and self.run.uses("dual-ascent/fixing"):
            status[fixed] = np.where(if_open > if_closed, CLOSED, OPEN)[fixed]
            self.discarded = min(self.discarded, float(dearer[fixed].min()))
            self.run.counts["fixings"] += int(fixed.sum())
        if not (status == FREE).any():
            return []
        # Large nodes decide the knapsacks, so capacity counts twice.
        doubt = dual.capacity[: len(status)] ** 2 * np.minimum(level, 1 - level)
        plant = int(np.where(status == FREE, doubt, -1.0).argmax())
        sides = [(CLOSED, float(if_closed[plant])), (OPEN, float(if_open[plant]))]
        children = [node.child(plant, side, max(node.bound, bound)) for side, bound in sides]
        return children if level[plant] >= 0.5 else children[::-1]
