"""Assume a solution near the bound, and search what the root's reduced costs leave free under that assumption."""

import math
from dataclasses import replace

import numpy as np

from mipsolve.core.problem import Problem
from mipsolve.heuristics.neighbourhoods import LEVEL, Neighbourhood
from mipsolve.heuristics.task import View


class Optimistic(Neighbourhood):
    name, label = "heuristics/optimistic", "optimistic search"

    def applies(self, view: View) -> bool:
        return bool(view.solutions) and view.reduced_costs is not None and view.bound > -math.inf

    def goal(self, view: View) -> float:
        return view.bound + self.size(view) * (view.objective - view.bound) + LEVEL * (10 + abs(view.bound))

    def choose(self, view: View) -> Problem:
        problem, reduced = view.bounded(), view.reduced_costs
        steps = (self.goal(view) - view.bound) / np.maximum(np.abs(reduced), 1e-12)
        steps = np.where(problem.integer, np.floor(steps), np.where(steps < 1e-3, 0, np.inf))
        upper = np.where(
            (reduced > 1e-7) & np.isfinite(problem.lower),
            np.minimum(problem.upper, problem.lower + steps),
            problem.upper,
        )
        lower = np.where(
            (reduced < -1e-7) & np.isfinite(problem.upper),
            np.maximum(problem.lower, problem.upper - steps),
            problem.lower,
        )
        return replace(problem, lower=lower, upper=upper)
