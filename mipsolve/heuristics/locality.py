"""Free the columns of the best solution that lie near each other in the matrix: one item, one week, one district.

Nearness is the length of a shortest path through rows, in which a long row counts for more, since it ties its
columns less closely. Columns that share rows can trade values, which a random choice seldom allows.
"""

import math

import numpy as np

from mipsolve.core.problem import Problem
from mipsolve.core.sparse import Compressed, compress, line_length
from mipsolve.heuristics.neighbourhoods import Neighbourhood, disagreement
from mipsolve.heuristics.task import View
from mipsolve.jit import Floats, Ints, as_ints, floats, kernel

SWEEPS = 12
MANY_CONTINUOUS = 2000


@kernel
def spread(rows: Compressed, length: Floats, distance: Floats) -> None:
    """Bellman and Ford's method, cut short: through each row, its columns are `length` beyond its nearest one."""
    for sweep in range(SWEEPS):
        for turn in range(len(length)):
            row = len(length) - 1 - turn if sweep & 1 else turn
            nearest = math.inf
            for k in range(rows.start[row], rows.start[row + 1]):
                nearest = min(nearest, distance[rows.index[k]])
            reached = nearest + length[row] * line_length(rows, row)
            for k in range(rows.start[row], rows.start[row + 1]):
                distance[rows.index[k]] = min(distance[rows.index[k]], reached)


def nearness(problem: Problem, centres: Ints, random: np.random.Generator) -> Floats:
    """An urgency that frees the centres first, and then the columns near them."""
    distance = floats(problem.columns, math.inf)
    distance[centres] = 0.0
    spread(compress(problem.matrix.tocsr()), 0.5 + random.random(problem.rows), distance)
    return -distance * (1 + 0.2 * random.random(problem.columns))


class Locality(Neighbourhood):
    name, label = "heuristics/locality", "locality"

    def choose(self, view: View) -> Problem:
        """Begin at one to three columns where the LP sees something to gain."""
        problem, best, random = view.problem, view.solutions[-1], self.random
        promise = problem.integer * (disagreement(view, best) + 0.05) * random.random(problem.columns)
        urgency = nearness(problem, as_ints(np.argsort(-promise, kind="stable")[: random.integers(1, 4)]), random)
        near = self.around(view, best, urgency)
        # Where the continuous columns alone make a large LP, the far ones are fixed too. Slacks stay free.
        flows = np.flatnonzero(~problem.integer & (np.diff(problem.matrix.indptr) > 1))
        kept = max(MANY_CONTINUOUS, int(2 * self.size(view) * len(flows)))
        far = flows[np.argsort(-urgency[flows], kind="stable")[kept:]]
        near.lower[far] = near.upper[far] = np.clip(best[far], near.lower[far], near.upper[far])
        return near
