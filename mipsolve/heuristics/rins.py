"""RINS (Danna, Rothberg and Le Pape): fix what an LP solution and the incumbent agree on, and search the rest."""

from mipsolve.core.problem import Problem
from mipsolve.heuristics.neighbourhoods import (
    FIRST_COLUMNS,
    MOST_FREE,
    Neighbourhood,
    disagreement,
    fixed_at,
    share_left_free,
)
from mipsolve.heuristics.task import View

AGREEMENT = 0.1  # two values this close agree


class Rins(Neighbourhood):
    name, label = "heuristics/rins", "RINS"

    def choose(self, view: View) -> Problem:
        """The first neighbourhood is the paper's, unless that is too large, and sets the size of the next."""
        best = view.solutions[-1]
        distance = disagreement(view, best)
        if "size" not in self.memory:
            plain = fixed_at(view.bounded(), best, view.problem.integer & (distance < AGREEMENT))
            size, self.memory["size"] = share_left_free(view, plain), 2 * self.size(view)
            if size < MOST_FREE and size * view.problem.integer.sum() <= 4 * FIRST_COLUMNS:
                self.memory["size"] = (self.memory["size"] + size) / 2
                return plain
        return self.around(view, best, distance + 3 * AGREEMENT * self.random.random(len(best)))
