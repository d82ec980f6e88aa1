"""Why a model is unbounded: a feasible point, and a direction from it that improves the objective for ever."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csc_array

from mipsolve.core.decisions import with_decisions_of
from mipsolve.core.run import Run
from mipsolve.jit import Floats, flags, floats
from mipsolve.search.solve import branch_and_bound
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram

RAY_ROUNDOFF = 1e-11  # of the direction's largest entry


@dataclass(frozen=True)
class Ray:
    """By the model's columns. The direction's largest entry is 1 or -1."""

    start: Floats
    direction: Floats


def find_ray(run: Run, columns: int) -> Ray | None:
    """None if a limit or the arithmetic stops it. `columns` leaves out the indicators' slacks.

    The ray must keep to one case of each disjunction. If the cases of a feasible point have no ray, the next point is
    sought below their best value, so no choice of cases comes twice.
    """
    problem, switches = run.problem, flags(run.problem.columns)
    switches[problem.disjunctions.switch_column] = True
    aimless = searched = replace(problem, cost=floats(problem.columns))
    while not run.limit():
        with run.child(searched) as child:
            branch_and_bound(child)
        if child.values is None:
            break
        lp = LinearProgram(with_decisions_of(replace(problem, integer=switches), child.values), run.control)
        outcome = lp.solve()
        if outcome == Outcome.UNBOUNDED:
            direction = lp.ray()[:columns]
            direction /= np.abs(direction).max()
            return Ray(child.values[:columns], np.where(np.abs(direction) > RAY_ROUNDOFF, direction, 0.0))
        if outcome != Outcome.OPTIMAL:
            break
        best = lp.objective - problem.offset
        below = floats(1, best - max(1.0, abs(best)))
        searched = aimless.with_rows(csc_array(problem.cost[None, :]), floats(1, -np.inf), below)
    return None
