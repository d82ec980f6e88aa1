"""The feasibility pump (Fischetti, Glover and Lodi): round the LP's solution, find the LP's nearest point, and repeat.

The true costs take part at first, and fade (Achterberg and Berthold). A general integer column counts in the distance
only while it is rounded to one of its bounds.
"""

import hashlib
import math

import numpy as np

from mipsolve.core.problem import Problem
from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.heuristics.task import Finding, Phase, Task, View
from mipsolve.jit import Flags, Floats
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram

COST_DECAY = 0.7  # of the costs' weight, with each rounding
FLIPS = 10, 30  # the least and most columns that are turned round when a rounding repeats


class FeasibilityPump(Task):
    name, label, rough = "heuristics/feasibility-pump", "feasibility pump", True
    lp: LinearProgram | None = None  # a copy of the root's, with the pump's own costs
    cost_weight = 1.0

    def extra_share(self, view: View) -> float | None:
        return 0.0 if view.seeking and view.relaxed is not None and view.phase != Phase.SOLVING else None

    def run(self, view: View, work: int) -> Finding:
        if self.lp is None:
            self.lp, self.seen = view.copy_lp(), set[bytes]()
        lp, problem, first_work, first_pivot = self.lp, view.problem, self.lp.work, self.lp.iterations
        lp.state.last_work, found = first_work + work, None
        while found is None and lp.work < first_work + work and lp.solve(accuracy=math.inf) == Outcome.OPTIMAL:
            point = lp.values()
            lp.state.work += view.strategy.unit // 20  # what a step costs in Python
            self._aim_at(lp, problem, self._round(point, problem.integer))
            found = point if (np.abs(point - np.round(point))[problem.integer] <= INTEGRALITY).all() else None
        return Finding(found, lp.work - first_work, lp.iterations - first_pivot)

    def _round(self, point: Floats, integer: Flags) -> Floats:
        """Fractions are rounded up from a random threshold near a half."""
        random = self.random
        rounded = np.floor(point + random.triangular(0.1, 0.5, 0.9)) * integer
        if (digest := hashlib.sha256(rounded.tobytes()).digest()) in self.seen:
            error = (point - rounded) * integer
            turned = np.argsort(-np.abs(error) * (0.5 + random.random(len(point))))[: random.integers(*FLIPS)]
            rounded[turned] += np.sign(error[turned]) * (np.abs(error[turned]) > INTEGRALITY)
        self.seen.add(digest)
        return rounded

    def _aim_at(self, lp: LinearProgram, problem: Problem, rounded: Floats) -> None:
        distance = problem.integer * (1.0 * (rounded <= lp.lower) - (rounded >= lp.upper))
        self.cost_weight *= COST_DECAY
        scale = math.sqrt(problem.integer.sum() / (problem.cost @ problem.cost)) if problem.cost.any() else 0.0
        lp.set_cost((1 - self.cost_weight) * distance + self.cost_weight * scale * problem.cost)
        lp.state.primal_first = True
