"""A sub-search without the objective. Presolve can then do much more, to find a point or prove there is none."""

import math
from collections.abc import Iterator
from dataclasses import replace

from mipsolve.heuristics.context import Attempt, Call, Context
from mipsolve.jit import Floats


def plan(context: Context, call: Call) -> Iterator[Attempt]:
    def attempt() -> Floats | None:
        assert context.sub_search
        problem = context.bounded()
        found = context.sub_search(replace(problem, cost=0.0 * problem.cost), math.inf, call.work, call.on_work)
        context.budget.charge(found.work)
        if found.values is None and found.ended:
            context.declare_empty(math.inf)
        return found.values

    if context.sub_search and context.run.objective == math.inf and context.problem.cost.any():
        yield attempt
