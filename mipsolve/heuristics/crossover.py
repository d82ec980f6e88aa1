"""Rothberg's two evolutionary neighbourhoods."""

import numpy as np

from mipsolve.core.problem import Problem
from mipsolve.heuristics.neighbourhoods import Neighbourhood, disagreement
from mipsolve.heuristics.task import View


class Crossover(Neighbourhood):
    """Free the columns on which the last few incumbents differ, and then those that the LP would change."""

    name, label = "heuristics/crossover", "crossover"

    def applies(self, view: View) -> bool:
        return len(view.solutions) > 1

    def choose(self, view: View) -> Problem:
        best = view.solutions[-1]
        differ = np.any([np.abs(other - best) > 0.5 for other in view.solutions], axis=0)
        return self.around(view, best, differ + disagreement(view, best) + self.random.random(len(best)) / 2)


class Mutation(Neighbourhood):
    """Free columns at random. One that the LP would change is the likelier."""

    name, label = "heuristics/mutation", "mutation"

    def choose(self, view: View) -> Problem:
        best = view.solutions[-1]
        return self.around(view, best, self.random.random(len(best)) + disagreement(view, best) / 2)
