"""Ruin and recreate (Schrimpf and others): undo some of the incumbent's choices, and search all their replacements.

Only columns above their lower bounds are fixed. In a schedule or a partition those are few, and each rules out many
others, so the sub-MIP stays small though it holds every way of placing what was undone.
"""

import numpy as np

from mipsolve.core.problem import Problem
from mipsolve.heuristics.locality import near_promise
from mipsolve.heuristics.neighbourhoods import FIRST_SIZE, Neighbourhood, disagreement
from mipsolve.heuristics.task import View


class Ruin(Neighbourhood):
    name, label = "heuristics/ruin", "ruin and recreate"

    def applies(self, view: View) -> bool:
        integer = view.problem.integer
        return view.best is not None and bool(3 * np.count_nonzero(integer & (view.best > view.lower)) < integer.sum())

    def size(self, view: View) -> float:
        return self.memory.get("size", FIRST_SIZE)

    def choose(self, view: View) -> Problem:
        """What is undone lies together, or else is what the LP would change."""
        best, random = view.solutions[-1], self.random
        if random.random() < 0.7:
            urgency = near_promise(view, random)
        else:
            urgency = disagreement(view, best) + random.random(len(best))
        return self.around(view, best, urgency, among=best > view.lower + 0.5)
