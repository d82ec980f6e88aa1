"""The enumeration of open and closed plants that both forms of dual ascent share.

A node starts from its parent's prices. The search plunges to a leaf, and then takes the waiting node of least bound.
"""

import heapq
import itertools
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.jit import Bytes, Floats, Ints

FREE, OPEN, CLOSED = 0, 1, 2
TRACE_LINE = "{:>5} {:>5} {:<10} {:>13} {:>13} {:>4} {:>4} {:>4} {}"
TRACE_HEADINGS = "NODE", "LEVEL", "DECISION", "DUAL BOUND", "BEST", "OPEN", "SHUT", "FREE", "OUTCOME"


@dataclass
class PlantNode:
    """A status for each plant, with the prices and the bound that it inherits."""

    status: Bytes
    price: Floats
    bound: float = -math.inf
    depth: int = 0
    plant: int = -1  # the one whose opening or closing made the node

    def child(self, plant: int, side: int, bound: float) -> "PlantNode":
        status = self.status.copy()
        status[plant] = side
        return PlantNode(status, self.price, bound, self.depth + 1, plant)


class PlantTree(ABC):
    """Branch and bound over plants. A subclass bounds and splits one node."""

    description: str  # of the model, for the log

    def __init__(self, run: Run, columns: Ints, root: PlantNode) -> None:
        """`columns` holds each plant's column, and is negative for a plant that has none."""
        self.run, self.columns = run, columns
        self.plunging = [root]  # the last goes first
        self.waiting: list[tuple[float, int, PlantNode]] = []
        self._arrivals = itertools.count()
        self.discarded = math.inf  # the least bound of all that was dropped for reaching the cutoff
        self.unsettled = math.inf  # and of what round-off left without an answer
        # By status and plant: no solution with the plant so is below this.
        self.side_bounds = np.full((3, len(columns)), -math.inf)
        self._known_lost_at = 0

    @abstractmethod
    def visit(self, node: PlantNode) -> list[PlantNode]:
        """Update the node's status, prices and bound, and return its children, the one to search first last."""

    @property
    @abstractmethod
    def work(self) -> int: ...

    def cutoff(self) -> float:
        """The least bound that discards a node."""
        return self.run.cutoff()

    def attainable(self, bound: float) -> float:
        """The least value that a solution can have under this bound."""
        return bound

    def search(self, work: float = math.inf) -> Status | None:
        """None if the work is spent, or if round-off leaves the verdict in doubt. It may be called again."""
        run = self.run
        while self.plunging or self.waiting:
            if not self.plunging:
                self.plunging.append(heapq.heappop(self.waiting)[-1])
            if self.plunging[-1].bound >= self.cutoff():
                self.discarded = min(self.discarded, self.plunging.pop().bound)
            elif (limit := run.limit()) or self.work >= work:
                return limit
            else:
                self._expand(self.plunging.pop())
            self._publish()
        self.audit()
        if self.unsettled < run.cutoff():
            return run.watchdog.reason
        return Status.OPTIMAL if run.solutions else Status.INFEASIBLE

    def _expand(self, node: PlantNode) -> None:
        run, held_known, work = self.run, self._holds_known(node), self.work
        run.counts["nodes"] += 1
        children = self.visit(node)
        run.watchdog.charge(self.work - work)
        run.counts["branches"] += bool(children)
        if node.bound >= self.cutoff():
            self.discarded = min(self.discarded, node.bound)
        if held_known and not any(self._holds_known(child) and child.bound < self.cutoff() for child in children):
            self._known_lost_at = run.counts["nodes"]
        if run.options.trace:
            self._trace(node, children)
        if not run.control.short_of_memory:
            for other in children[:-1]:
                heapq.heappush(self.waiting, (other.bound, next(self._arrivals), other))
            children = children[-1:]
        self.plunging += children

    def _publish(self) -> None:
        run = self.run
        bounds = [node.bound for node in self.plunging] + [entry[0] for entry in self.waiting[:1]]
        run.raise_bound(min(self.attainable(min([*bounds, self.discarded])), self.unsettled))
        run.stats.open_nodes = len(self.plunging) + len(self.waiting)
        run.report_progress()

    def _holds_known(self, node: PlantNode) -> bool:
        if self.run.store.known_optimum is None:
            return False
        known = np.where(self.run.store.known_optimum[self.columns] > 0.5, OPEN, CLOSED)
        return bool(((node.status == FREE) | (node.status == known) | (self.columns < 0)).all())

    def audit(self) -> None:
        """Dominance may drop the known solution for its equal, so only a bound above it shows an error."""
        run, known = self.run, self.run.store.known_optimum
        if known is not None and (value := run.problem.objective(known)) < min(run.cutoff(), run.bound):
            if not math.isclose(value, run.bound):
                where = f"at node {self._known_lost_at:,}" if self._known_lost_at else "by a bound"
                run.warn(f"dual ascent excludes the known solution {where}")

    def _name(self, plant: int) -> str:
        column = int(self.columns[plant])
        return self.run.model.column_names[column] if self.run.model else f"column {column + 1}"

    def _trace(self, node: PlantNode, children: list[PlantNode]) -> None:
        run = self.run
        if not node.depth:
            run.note(TRACE_LINE.format(*TRACE_HEADINGS))
        decision = f"{self._name(node.plant)} = {int(node.status[node.plant] == OPEN)}" if node.depth else ""
        values = (f"{run.sign * value:.5f}" if math.isfinite(value) else "-" for value in (node.bound, run.objective))
        tally = [int((node.status[self.columns >= 0] == status).sum()) for status in (OPEN, CLOSED, FREE)]
        outcome = "INFEASIBLE" if node.bound == math.inf else "BOUNDED" if tally[-1] else "ALL FIXED"
        if children:
            outcome = f"BRANCH ON {self._name(children[0].plant)}"
        run.note(TRACE_LINE.format(run.counts["nodes"], node.depth, decision, *values, *tally, outcome))
