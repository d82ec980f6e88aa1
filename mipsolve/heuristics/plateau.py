"""Walk along a plateau: when neighbourhoods stop paying, a different solution of the same value becomes their centre.

Where the objective takes few values, many solutions tie, and a better one may lie near only some of them.
"""

import math

import numpy as np

from mipsolve.heuristics.context import LONG_SEARCH, Context, Tie
from mipsolve.jit import Floats

NAME = "heuristics/plateau"
SELDOM = 0.2  # of the recent sub-searches have found a better solution
SAME_VALUE = 1e-7  # relative: objectives this near differ by round-off
LEAST_MARGIN = 1e-5  # clear of the round-off that a search allows for in an objective


def is_due(context: Context) -> bool:
    """As often as such searches have found another tie."""
    run, history = context.run, context.history
    stuck = run.objective < math.inf and context.budget.spent > LONG_SEARCH and history.recent_success < SELDOM
    return stuck and run.uses(NAME) and history.random.random() * (history.tie_searches + 1) < history.ties + 1


def threshold(context: Context) -> float:
    """A search for what is clearly below this takes a tie too."""
    return context.run.objective + 1.01 * context.run.allowed_gap() + LEAST_MARGIN


def move_to(context: Context, values: Floats | None) -> None:
    """Take the point of such a search as the new centre, if it is another tie."""
    run, problem, history, centre = context.run, context.problem, context.history, context.best()
    history.tie_searches += 1
    run.parts[NAME].calls += 1
    if values is None or centre is None or not (np.abs(values - centre) > 0.5)[problem.integer].any():
        return
    if abs(problem.objective(values) - run.objective) <= SAME_VALUE * (1 + abs(run.objective)):
        context.tie = Tie(run.objective, np.where(problem.integer, np.round(values), values))
        history.ties += 1
        run.parts[NAME].gains += 1
