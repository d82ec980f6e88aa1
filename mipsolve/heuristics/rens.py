"""RENS (Berthold): search all the roundings of an LP solution.

If there is plainly nothing better among them, the next search also frees the columns near the fractional ones.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.heuristics.context import Attempt, Call, Context
from mipsolve.heuristics.locality import nearness
from mipsolve.heuristics.neighbourhoods import (
    LEAST_FIXED,
    around,
    free_columns,
    search,
    search_within,
    share_fixed,
    was_too_easy,
)
from mipsolve.jit import Floats, as_ints


def plan(context: Context, call: Call) -> Iterator[Attempt]:
    problem, objective, outcomes = context.bounded(), context.run.objective, []
    below = np.clip(np.floor(call.point + INTEGRALITY), problem.lower, problem.upper)
    above = np.clip(np.ceil(call.point - INTEGRALITY), problem.lower, problem.upper)
    lower, upper = np.where(problem.integer, below, problem.lower), np.where(problem.integer, above, problem.upper)

    def attempt() -> Floats | None:
        outcomes.append(search_within(context, call, replace(problem, lower=lower, upper=upper), objective))
        return outcomes[0].values

    if call.record.too_easy:
        fractional = as_ints(np.flatnonzero(problem.integer & (below < above)))
        near = around(context, call.record, call.point, nearness(context, fractional))
        wider = replace(problem, lower=np.minimum(lower, near.lower), upper=np.maximum(upper, near.upper))
        yield from search(context, call, wider)
    elif share_fixed((lower, upper), free_columns(problem, context.implied)) >= LEAST_FIXED:
        yield attempt
        call.record.too_easy = was_too_easy(outcomes[0], context.run.objective < objective)
