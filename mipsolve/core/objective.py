"""Objective integrality: when every solution's value lies on a grid, bounds round up to it."""

import math
from dataclasses import dataclass

import numpy as np

from mipsolve.core.problem import Problem
from mipsolve.core.tolerances import ABSOLUTE_GAP, FEASIBILITY

MULTIPLIERS = (1, 2, 4, 10, 12, 100, 360, 1000, 10_000, 25_200, 100_000)
WHOLE_TO = 1e-13  # relative: a scaled cost is whole if only round-off says otherwise
FINEST_STEP = 1e-5  # a finer grid is lost among the tolerances
# Presolve's round-off moves the grid a little, so a bound is rounded up only when clear of a grid point.
USUAL_MARGIN, WIDEST_MARGIN = 1e-3, 0.2  # of a step
RELATIVE_MARGIN = 1e-7  # of the value
VALUE_MARGIN = 1e-9  # likewise, for the value of a solution


@dataclass(frozen=True)
class Grid:
    """The values `origin + k * step`. A step of 0 stands for all real numbers."""

    origin: float
    step: float

    def _margin(self, value: float) -> float:
        """How far above a grid point an LP bound may stray and still mean that point."""
        return min(WIDEST_MARGIN * self.step, max(USUAL_MARGIN * self.step, RELATIVE_MARGIN * abs(value), FEASIBILITY))

    def round_up(self, bound: float) -> float:
        if not (self.step and math.isfinite(bound)):
            return bound
        return self.origin + self.step * math.ceil((bound - 0.999 * self._margin(bound) - self.origin) / self.step)

    def cutoff_below(self, value: float) -> float:
        """A bound above this leaves no solution that is better than `value`."""
        if not (self.step and math.isfinite(value)):
            return value
        # A solution from before a restart need not lie on this grid, so only round-off may put it on a grid point.
        roundoff = min(self._margin(value), max(ABSOLUTE_GAP, VALUE_MARGIN * abs(value)))
        below = self.origin + self.step * (math.ceil((value - roundoff - self.origin) / self.step) - 1)
        return below + self._margin(value)


def objective_grid(problem: Problem) -> Grid:
    free = (problem.cost != 0) & (problem.lower < problem.upper)
    fixed = (problem.cost != 0) & ~free
    origin, cost = problem.offset + float((problem.cost[fixed] * problem.lower[fixed]).sum()), problem.cost[free]
    if not free.any():
        return Grid(origin, 1.0)
    if problem.integer[free].all():
        for multiplier in (*MULTIPLIERS, 1 / np.abs(cost).min()):
            scaled = cost * multiplier
            whole = np.round(scaled)
            if np.abs(whole).max() < 1 / WHOLE_TO and (np.abs(scaled - whole) <= WHOLE_TO * np.abs(scaled)).all():
                step = float(np.gcd.reduce(whole.astype(np.int64)) / multiplier)
                return Grid(origin, step if step >= FINEST_STEP else 0.0)
    return Grid(origin, 0.0)
