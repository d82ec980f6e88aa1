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


def near_promise(view: View, random: np.random.Generator) -> Floats:
    """Nearness to one to three columns where the LP sees something to gain."""
    problem = view.problem
    promise = problem.integer * (disagreement(view, view.solutions[-1]) + 0.05) * random.random(problem.columns)
    return nearness(problem, as_ints(np.argsort(-promise, kind="stable")[: random.integers(1, 4)]), random)


class Locality(Neighbourhood):
    name, label = "heuristics/locality", "locality"

    def choose(self, view: View) -> Problem:
        return self.near(view, view.solutions[-1], near_promise(view, self.random))
