"""Repair by count: miss the fewest sides, by weight.

Each side gets a switch, without which its slack is zero. Indicators alone leave the relaxation no bound, so it is given
one by *cores*: sets of sides that cannot all hold, of which one must therefore give. They are collected as in the
implicit hitting set method: find the cheapest sides that meet every known core, let those give, and read a new core
from the relaxation's proof of infeasibility, until it has none.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import csc_array, hstack

from mipsolve.core.problem import Problem
from mipsolve.core.result import Status
from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.decisions.elastic import Elastic
from mipsolve.decisions.engine import Answer, Engine
from mipsolve.decisions.variants import minimising, padded, with_columns, with_indicators
from mipsolve.jit import Flags, Floats, flags, floats
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram

MOST_ROUNDS = 200  # of hitting sets. The search that follows is exact with any cores, so this only limits the effort
NEGLIGIBLE = 1e-11  # of the largest multiplier in a proof


class _Cores:
    def __init__(self, engine: Engine, elastic: Elastic) -> None:
        self.engine, self.elastic = engine, elastic
        self.lp = LinearProgram(minimising(elastic.problem.relaxed(), floats(0)), engine.watchdog.control)
        self.found: list[Flags] = [np.ones(len(elastic.slacks), bool)]  # the model is known to be infeasible

    def _is_infeasible(self, holding: Flags) -> bool:
        self.lp.set_bounds(self.elastic.slacks, 0.0, np.where(holding, 0.0, np.inf))
        return self.lp.solve() == Outcome.INFEASIBLE

    def add_disjoint(self, holding: Flags) -> bool:
        """Add cores among these sides that share no member. Return whether there was one."""
        before = len(self.found)
        while self._is_infeasible(holding):
            pull = self.lp.farkas()[self.elastic.row] * np.where(self.elastic.is_upper, -1.0, 1.0)
            core = holding & (pull > NEGLIGIBLE * np.abs(pull).max())
            if not (core.any() and self._is_infeasible(core)):
                break
            self.found.append(core)
            holding = holding & ~core
        return len(self.found) > before

    def rows(self) -> csc_array:
        return csc_array(np.array(self.found)).astype(float)

    def collect(self) -> tuple[Flags, float]:
        """Return the last hitting set, and a bound on the weight of any."""
        count, weight = len(self.elastic.slacks), self.elastic.weight
        giving, bound = flags(count), float(weight.min())
        for _ in range(MOST_ROUNDS):
            if not self.add_disjoint(~giving):
                break
            sides = floats(len(self.found), 1.0), floats(len(self.found), np.inf)
            cover = Problem(self.rows(), weight, floats(count), floats(count, 1.0), *sides, ~flags(count))
            hitting = self.engine.refine(cover, bound=bound, gap=0.0, absolute_gap=0.0)
            if hitting.point is None:
                break
            giving, bound = hitting.point > 0.5, max(bound, hitting.bound)
        return giving, bound


def fewest_misses(engine: Engine, elastic: Elastic, start: Floats) -> tuple[Problem, Answer]:
    """The problem with the switches as its last columns, and its answer. The model as it stands must be infeasible."""
    count, starts, bound, most = len(elastic.slacks), [start], -np.inf, floats(len(elastic.slacks), np.inf)
    problem, switches = with_columns(elastic.problem, count, 0, 1, integer=True)
    with engine.abandonable():
        cores, most = _Cores(engine, elastic), elastic.greatest_misses()
        giving, bound = cores.collect()
        rows = hstack([csc_array((len(cores.found), elastic.problem.columns)), cores.rows()])
        problem = problem.with_rows(rows, floats(len(cores.found), 1.0), floats(len(cores.found), np.inf))
        if giving.any() and (trial := engine.refine(elastic.with_only(giving))).point is not None:
            starts.append(trial.point)
    upper = problem.upper.copy()
    upper[elastic.slacks] = most * (1 + FEASIBILITY) + FEASIBILITY
    problem = with_indicators(replace(problem, upper=upper), switches, 0, elastic.slacks)
    problem = minimising(problem, np.concatenate([floats(elastic.problem.columns), elastic.weight]))

    def switched(point: Floats) -> Floats:
        point, misses = padded(point, problem.columns), elastic.misses(point)
        point[switches] = misses > FEASIBILITY
        point[elastic.slacks] = misses * point[switches]
        return point

    answer = engine.solve(problem, map(switched, starts), bound, gap=0.0, absolute_gap=0.0)
    return problem, replace(answer, status=Status.NUMERICAL_ERROR) if answer.status == Status.INFEASIBLE else answer
