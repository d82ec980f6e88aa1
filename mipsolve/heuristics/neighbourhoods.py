"""What the neighbourhood searches share: small sub-problems, given by their bounds, and searching them."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mipsolve.core.problem import Problem
from mipsolve.heuristics import plateau
from mipsolve.heuristics.context import Attempt, Call, Context, Finding, Record
from mipsolve.jit import Flags, Floats, flags

Bounds = tuple[Floats, Floats]

LEAST_FIXED = 0.3  # of the integer columns; with fewer, a neighbourhood is no easier than the problem
# The unfixed share grows after a search that has ended, the more the less of its allowance it took.
WIDENING = (0.05, 2.0), (0.3, 1.35), (math.inf, 1.1)
NARROW, NARROW_AFTER_WIN = 0.7, 0.9  # after one that has not
EASY = 0.15  # of its allowance
# A neighbourhood can go from trivial to hopeless within one step, so the steps shorten each time that they turn round.
TURNING, ONWARD, LEAST_STRIDE = 0.6, 1.3, 0.2
SHUFFLE = 0.3  # the size of the random part of a column's urgency
LEAST_UNFIXED, MOST_UNFIXED = 0.002, 0.8


def fixed_at(point: Floats, chosen: Flags, lower: Floats, upper: Floats) -> Bounds:
    values = np.round(point)
    chosen = chosen & (values >= lower) & (values <= upper)
    return np.where(chosen, values, lower), np.where(chosen, values, upper)


def free_columns(problem: Problem, implied: Flags) -> Flags:
    return problem.integer & ~implied & (problem.lower < problem.upper)


def share_fixed(bounds: Bounds, free: Flags) -> float:
    return float((bounds[0] == bounds[1])[free].mean()) if free.any() else 1.0


def near_lp(context: Context, call: Call, best: Floats) -> Floats:
    """An urgency that frees first the columns which the LP's solution would change."""
    return np.abs(call.point - best) + SHUFFLE * context.history.random.random(len(best))


def distance_from(point: Floats, problem: Problem) -> Floats:
    """Costs that count the free zero-one columns in which a solution differs from the point, up to a constant."""
    return (problem.binary & (problem.lower < problem.upper)) * (1 - 2 * np.round(point))


def search_within(context: Context, call: Call, problem: Problem, below: float) -> Finding:
    """For a solution that is worth less than `below`."""
    assert context.sub_search
    outcome = context.sub_search(problem, below, call.work, call.on_work)
    context.history.sub_search_work += outcome.work
    context.budget.charge(outcome.work)
    return outcome


def was_too_easy(outcome: Finding, won: bool) -> bool:
    return outcome.ended and outcome.effort < EASY and not won


def adapt(record: Record, outcome: Finding, won: bool) -> None:
    """Aim for neighbourhoods that take much of their allowance, but not all."""
    if outcome.ended:
        factor = next(factor for most, factor in WIDENING if outcome.effort <= most)
    else:
        factor = NARROW_AFTER_WIN if won else NARROW
    stride = abs(record.stride) * (ONWARD if (record.stride > 0) == outcome.ended else TURNING)
    stride = min(max(stride, LEAST_STRIDE), 1)
    record.stride = stride if outcome.ended else -stride
    record.too_easy = was_too_easy(outcome, won) and record.unfixed_share < MOST_UNFIXED
    record.unfixed_share = min(max(record.unfixed_share * factor**stride, LEAST_UNFIXED), MOST_UNFIXED)


def around(context: Context, record: Record, best: Floats, urgency: Floats) -> Problem:
    """Free the most urgent columns of the best solution, as many as the record suggests."""
    problem = context.bounded()
    free = np.flatnonzero(free_columns(problem, context.implied))
    chosen = flags(problem.columns)
    chosen[free[np.argsort(urgency[free], kind="stable")[: int((1 - record.unfixed_share) * len(free))]]] = True
    lower, upper = fixed_at(best, chosen, problem.lower, problem.upper)
    return replace(problem, lower=lower, upper=upper)


def search(context: Context, call: Call, problem: Problem, own_objective: bool = False) -> Iterator[Attempt]:
    """Search a neighbourhood, and adapt the size of the next."""
    before, outcomes = context.run.objective, []

    def attempt() -> Floats | None:
        if not own_objective and plateau.is_due(context):
            outcomes.append(search_within(context, call, problem, plateau.threshold(context)))
            plateau.move_to(context, outcomes[0].values)
        else:
            outcomes.append(search_within(context, call, problem, math.inf if own_objective else before))
        return outcomes[0].values

    yield attempt
    adapt(call.record, outcomes[0], context.run.objective < before)
