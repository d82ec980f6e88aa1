"""Search the core (Balas and Zemel): the columns that the root's reduced costs make the cheapest to move.

Where few of many columns are ever used, as in partitioning, a random choice frees only useless ones.
"""

import numpy as np

from mipsolve.core.problem import Problem
from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.heuristics.neighbourhoods import Neighbourhood, disagreement
from mipsolve.heuristics.task import View
from mipsolve.logic.subproblem import LEAST_RATE


class CoreSearch(Neighbourhood):
    name, label = "heuristics/core", "core search"

    def applies(self, view: View) -> bool:
        return view.reduced_costs is not None and bool(view.solutions)

    def choose(self, view: View) -> Problem:
        best, reduced = view.solutions[-1], view.reduced_costs
        assert reduced is not None
        distance, chance = disagreement(view, best), self.random.random(len(best))
        at_cheap_side = np.abs(best - np.where(reduced > 0, view.lower, view.upper)) < INTEGRALITY
        held = (np.abs(reduced) > LEAST_RATE) & at_cheap_side & (distance < INTEGRALITY)
        # The random factor keeps two cores from being the same.
        return self.around(view, best, np.where(held, -np.abs(reduced) * (2 + chance), chance + distance))
