"""Proximity search (Fischetti and Monaci): find the point nearest to the best solution that is clearly better."""

import math
from collections.abc import Iterator
from dataclasses import replace

from scipy.sparse import csr_array

from mipsolve.heuristics.context import Attempt, Call, Context
from mipsolve.heuristics.neighbourhoods import around, distance_from, near_lp, search
from mipsolve.jit import as_floats

WANTED_GAIN = 0.05  # of the gap


def plan(context: Context, call: Call) -> Iterator[Attempt]:
    run = context.run
    if (best := context.best()) is not None:
        problem = around(context, call.record, best, near_lp(context, call, best))
        target = min(context.cutoff(), run.objective - WANTED_GAIN * min(run.objective - run.bound, abs(run.objective)))
        better = problem.with_rows(
            csr_array([problem.cost]), as_floats([-math.inf]), as_floats([target - problem.offset])
        )
        yield from search(context, call, replace(better, cost=distance_from(best, problem)), own_objective=True)
