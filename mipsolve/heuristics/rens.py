"""RENS (Berthold): search all the roundings of an LP solution.

If there is plainly nothing better among them, the next search also frees the columns near the fractional ones.
"""

from dataclasses import replace

import numpy as np

from mipsolve.core.problem import Problem
from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.heuristics.locality import nearness
from mipsolve.heuristics.neighbourhoods import MOST_FREE, Neighbourhood, share_left_free
from mipsolve.heuristics.task import View
from mipsolve.jit import Floats, as_ints


class Rens(Neighbourhood):
    name, label = "heuristics/rens", "RENS"
    rounded: Floats | None = None

    def applies(self, view: View) -> bool:
        return view.relaxed is not self.rounded or self.too_easy

    def choose(self, view: View) -> Problem | None:
        if not self.applies(view):
            return None
        problem, point, self.rounded = view.bounded(), view.relaxed, view.relaxed
        assert point is not None
        below = np.clip(np.floor(point + INTEGRALITY), problem.lower, problem.upper)
        above = np.clip(np.ceil(point - INTEGRALITY), problem.lower, problem.upper)
        lower, upper = np.where(problem.integer, below, problem.lower), np.where(problem.integer, above, problem.upper)
        if self.too_easy:
            fractional = as_ints(np.flatnonzero(problem.integer & (below < above)))
            near = self.around(view, point, nearness(problem, fractional, self.random))
            return replace(problem, lower=np.minimum(lower, near.lower), upper=np.maximum(upper, near.upper))
        roundings = replace(problem, lower=lower, upper=upper)
        return roundings if share_left_free(view, roundings) < MOST_FREE else None
