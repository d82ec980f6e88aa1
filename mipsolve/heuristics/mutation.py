"""Mutation (Rothberg): free columns of the best solution at random, and search them."""

from collections.abc import Iterator

import numpy as np

from mipsolve.heuristics.context import Attempt, Call, Context
from mipsolve.heuristics.neighbourhoods import around, search

LP_WEIGHT = 0.5  # a column that the LP solution would change is the likelier to be freed


def plan(context: Context, call: Call) -> Iterator[Attempt]:
    if (best := context.best()) is not None:
        urgency = context.history.random.random(len(best)) + LP_WEIGHT * np.minimum(np.abs(call.point - best), 1)
        yield from search(context, call, around(context, call.record, best, urgency))
