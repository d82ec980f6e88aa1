"""Local branching (Fischetti and Lodi): search the points that differ from the best solution in only a few columns."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from mipsolve.heuristics.context import Attempt, Call, Context
from mipsolve.heuristics.neighbourhoods import around, distance_from, near_lp, search
from mipsolve.jit import as_floats

MOST_FLIPS = 12


def plan(context: Context, call: Call) -> Iterator[Attempt]:
    if (best := context.best()) is not None:
        problem = around(context, call.record, best, near_lp(context, call, best))
        distance = distance_from(best, problem)
        limit = as_floats([MOST_FLIPS + distance @ np.round(best)])
        yield from search(context, call, problem.with_rows(csr_array([distance]), as_floats([-math.inf]), limit))
