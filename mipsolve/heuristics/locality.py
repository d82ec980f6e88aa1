"""Free the columns of the best solution that lie near each other in the matrix: one item, one week, one district.

Nearness is the length of a shortest path through rows, in which a long row counts for more, since it ties its
columns less closely. Columns that share rows can trade values, which a random choice seldom allows.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mipsolve.core.problem import Problem
from mipsolve.core.sparse import Compressed, compress, line_length
from mipsolve.heuristics.context import Attempt, Call, Context
from mipsolve.heuristics.neighbourhoods import around, search
from mipsolve.jit import Floats, Ints, as_ints, floats, kernel

SWEEPS = 12
CENTRES = 3
MANY_CONTINUOUS = 2000
CONTINUOUS_MARGIN = 2.0  # times the share of the integer columns that is freed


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


def nearness(context: Context, centres: Ints) -> Floats:
    """An urgency that frees the centres first, and then the columns near them."""
    problem, random = context.problem, context.history.random
    distance = floats(problem.columns, math.inf)
    distance[centres] = 0.0
    spread(compress(problem.matrix.tocsr()), 0.5 + random.random(problem.rows), distance)
    context.budget.charge(2 * SWEEPS * problem.matrix.nnz)
    return -distance * (1 + 0.2 * random.random(problem.columns))


def plan(context: Context, call: Call) -> Iterator[Attempt]:
    if (best := context.best()) is None:
        return
    problem, random = context.problem, context.history.random
    # Begin where the LP solution sees something to gain.
    promise = problem.integer * (np.minimum(np.abs(call.point - best), 1) + 0.05) * random.random(problem.columns)
    urgency = nearness(context, as_ints(np.argsort(-promise, kind="stable")[: 1 + random.integers(CENTRES)]))
    near = around(context, call.record, best, urgency)
    yield from search(context, call, _with_far_flows_fixed(near, best, urgency, call.record.unfixed_share))


def _with_far_flows_fixed(problem: Problem, best: Floats, urgency: Floats, unfixed_share: float) -> Problem:
    """Where the continuous columns alone make a large LP, the far ones are fixed too. Slacks stay free."""
    flows = np.flatnonzero(~problem.integer & (np.diff(problem.matrix.indptr) > 1))
    kept = max(MANY_CONTINUOUS, int(CONTINUOUS_MARGIN * unfixed_share * len(flows)))
    far = flows[np.argsort(-urgency[flows], kind="stable")[kept:]]
    lower, upper = problem.lower.copy(), problem.upper.copy()
    lower[far] = upper[far] = np.clip(best[far], lower[far], upper[far])
    return replace(problem, lower=lower, upper=upper)
