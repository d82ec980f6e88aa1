"""Crossover (Rothberg): search the columns on which the last few solutions differ, and some more."""

from collections.abc import Iterator

import numpy as np

from mipsolve.heuristics.context import Attempt, Call, Context
from mipsolve.heuristics.neighbourhoods import around, search


def plan(context: Context, call: Call) -> Iterator[Attempt]:
    history = context.history
    if len(history.solutions) > 1 and (best := context.best()) is not None:
        differ = np.any([np.abs(context.reduce(other) - best) > 0.5 for other in history.solutions], axis=0)
        urgency = differ + np.minimum(np.abs(call.point - best), 1) + 0.5 * history.random.random(len(best))
        yield from search(context, call, around(context, call.record, best, urgency))
