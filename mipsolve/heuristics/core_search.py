"""Search the core (Balas and Zemel): the columns that the root's reduced costs make the cheapest to move.

Where few of many columns are ever used, as in partitioning, a random choice frees only useless ones.
"""

from collections.abc import Iterator

import numpy as np

from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.heuristics.context import Attempt, Call, Context
from mipsolve.heuristics.neighbourhoods import around, free_columns, search
from mipsolve.logic.subproblem import LEAST_RATE

LEAST_PRICED = 0.3  # of the free columns must have a reduced cost, or these tell too little
BLUR = 0.5  # a reduced cost counts for up to this much more, at random, so that no two cores are the same


def plan(context: Context, call: Call) -> Iterator[Attempt]:
    best, reduced, random = context.best(), context.reduced, context.history.random
    if best is None or reduced is None:
        return
    problem = context.bounded()
    free, rate = free_columns(problem, context.implied), np.abs(reduced)
    if np.count_nonzero(rate[free] > LEAST_RATE) <= LEAST_PRICED * free.sum():
        return
    cheap_side = np.where(reduced > 0, problem.lower, problem.upper)
    held = (rate > LEAST_RATE) & (np.abs(best - cheap_side) < INTEGRALITY) & (np.abs(best - call.point) < INTEGRALITY)
    chance = random.random(len(best))
    urgency = np.where(held, -rate * (1 + BLUR * chance), chance + np.minimum(np.abs(call.point - best), 1))
    yield from search(context, call, around(context, call.record, best, urgency))
