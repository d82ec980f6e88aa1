"""The feasibility pump (Fischetti, Glover and Lodi): round the LP's solution, find the LP's nearest point, and repeat.

The true costs take part at first, and fade (Achterberg and Berthold). A general integer column counts in the distance
only while it is rounded to one of its bounds.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.heuristics.context import Attempt, Call, Context, Record
from mipsolve.jit import Floats
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram

NAME = "heuristics/feasibility-pump"
SHARE = 0.3  # of all work, while there is no solution
FADING = 0.7  # of the costs' weight, with each rounding
THRESHOLD_SPREAD = 0.4  # a fraction is rounded up from a random threshold, so far either side of a half
FLIPS = 10, 30  # the least and most columns that are turned round when a rounding repeats
STEP_WORK = 500_000  # what a step costs in Python


class Pump:
    def __init__(self, context: Context) -> None:
        self.problem, self.random = context.bounded(), np.random.default_rng(context.history.random.integers(1 << 30))
        relaxed = replace(context.lp.problem, lower=self.problem.lower, upper=self.problem.upper)
        self.lp = LinearProgram(relaxed, context.run.control)
        self.lp.set_basis(context.lp.basis())
        self.cost_weight, self.seen = 1.0, set[bytes]()

    def run(self, work: int) -> Floats | None:
        lp, integer = self.lp, self.problem.integer
        lp.state.last_work = lp.work + work
        while lp.work < lp.state.last_work and lp.solve(accuracy=math.inf) == Outcome.OPTIMAL:
            point = lp.values()
            lp.state.work += STEP_WORK
            whole = (np.abs(point - np.round(point))[integer] <= INTEGRALITY).all()
            self._aim_at(self._round(point))
            if whole:
                return point
        return None

    def _round(self, point: Floats) -> Floats:
        problem, random = self.problem, self.random
        threshold = 0.5 + THRESHOLD_SPREAD * (random.random() - random.random())
        rounded = np.floor(point + 1 - threshold) * problem.integer
        if rounded.tobytes() in self.seen:
            error = (point - rounded) * problem.integer
            turned = np.argsort(-np.abs(error) * (0.5 + random.random(len(point))))[: random.integers(*FLIPS)]
            rounded[turned] += np.sign(error[turned]) * (np.abs(error[turned]) > INTEGRALITY)
        self.seen.add(rounded.tobytes())
        return rounded

    def _aim_at(self, rounded: Floats) -> None:
        problem = self.problem
        distance = problem.integer * (1.0 * (rounded <= problem.lower) - (rounded >= problem.upper))
        self.cost_weight *= FADING
        scale = math.sqrt(problem.integer.sum() / (problem.cost @ problem.cost)) if problem.cost.any() else 0.0
        self.lp.set_cost((1 - self.cost_weight) * distance + self.cost_weight * scale * problem.cost)


def share(context: Context, record: Record) -> float:
    return record.faded(SHARE) if context.run.objective == math.inf and context.relaxed is not None else 0.0


def plan(context: Context, call: Call) -> Iterator[Attempt]:
    if NAME not in context.kept:
        context.kept[NAME] = Pump(context)
    pump: Pump = context.kept[NAME]
    work = pump.lp.work
    yield lambda: pump.run(call.work)
    context.budget.charge(pump.lp.work - work)
