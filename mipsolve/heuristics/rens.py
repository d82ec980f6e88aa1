"""RENS (Berthold): search all the roundings of an LP solution."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.heuristics.context import Attempt, Call, Context
from mipsolve.heuristics.neighbourhoods import LEAST_FIXED, free_columns, search_within, share_fixed


def plan(context: Context, call: Call) -> Iterator[Attempt]:
    problem, objective = context.bounded(), context.run.objective
    below = np.clip(np.floor(call.point + INTEGRALITY), problem.lower, problem.upper)
    above = np.clip(np.ceil(call.point - INTEGRALITY), problem.lower, problem.upper)
    bounds = np.where(problem.integer, below, problem.lower), np.where(problem.integer, above, problem.upper)
    if share_fixed(bounds, free_columns(problem, context.implied)) >= LEAST_FIXED:
        yield lambda: search_within(context, call, replace(problem, lower=bounds[0], upper=bounds[1]), objective).values
