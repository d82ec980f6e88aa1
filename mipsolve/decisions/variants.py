"""Variants of a problem: with more columns, rows or indicators, another objective, or a cap on an objective."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csc_array, hstack

from mipsolve.core.basis import LinearSolution
from mipsolve.core.problem import Problem
from mipsolve.core.tolerances import FEASIBILITY, ROUNDOFF
from mipsolve.jit import Floats, Ints, as_floats, as_ints, flags, floats

ZERO_PRICE = 1e-7  # the simplex's tolerance: a smaller dual or reduced cost may be round-off


def _spread(values: ArrayLike, count: int) -> Floats:
    return as_floats(np.broadcast_to(values, count))


def padded(values: Floats, length: int) -> Floats:
    """The values, followed by zeros."""
    return np.concatenate([values, floats(length - len(values))])


def with_columns(
    problem: Problem, count: int, lower: ArrayLike, upper: ArrayLike, integer: bool = False
) -> tuple[Problem, Ints]:
    """The problem with further columns that have no entry and no cost, and their places."""
    wider = replace(
        problem,
        matrix=hstack([problem.matrix, csc_array((problem.rows, count))], format="csc"),
        cost=padded(problem.cost, problem.columns + count),
        lower=np.concatenate([problem.lower, _spread(lower, count)]),
        upper=np.concatenate([problem.upper, _spread(upper, count)]),
        integer=np.concatenate([problem.integer, flags(count) | integer]),
    )
    return wider, as_ints(np.arange(problem.columns, wider.columns))


def with_short_rows(
    problem: Problem, terms: list[tuple[ArrayLike, Ints]], lower: ArrayLike, upper: ArrayLike
) -> Problem:
    """Row k of the new ones is the sum of `coefficient[k] * x[columns[k]]` over the terms."""
    count = len(terms[0][1])
    values = np.concatenate([_spread(coefficient, count) for coefficient, _ in terms])
    places = np.tile(np.arange(count), len(terms)), np.concatenate([columns for _, columns in terms])
    rows = csc_array((values, places), shape=(count, problem.columns))
    return problem.with_rows(rows, _spread(lower, count), _spread(upper, count))


def with_row(problem: Problem, coefficients: Floats, lower: float = -np.inf, upper: float = np.inf) -> Problem:
    """One more row, over the first columns."""
    row = csc_array(padded(coefficients, problem.columns)[None, :])
    return problem.with_rows(row, floats(1, lower), floats(1, upper))


def with_indicators(problem: Problem, switches: Ints, value: int, slacks: Ints) -> Problem:
    """Each slack must be zero when its switch has the value."""
    rules = problem.disjunctions
    more = replace(
        rules,
        switch_column=as_ints(np.concatenate([rules.switch_column, switches])),
        switch_value=as_ints(np.concatenate([rules.switch_value, np.full(len(switches), value)])),
        slack_column=as_ints(np.concatenate([rules.slack_column, slacks])),
    )
    return replace(problem, disjunctions=more)


def minimising(problem: Problem, cost: Floats, offset: float = 0.0) -> Problem:
    """The problem with another objective, over its first columns."""
    return replace(problem, cost=padded(cost, problem.columns), offset=offset)


def capped(problem: Problem, most: float) -> Problem:
    """The problem with a row that keeps its objective at or below `most`."""
    largest = np.abs(problem.cost).max(initial=0)
    if not largest or most == np.inf:
        return problem
    scale = 1 / min(largest, 1.0)  # a row's tolerance is absolute, and must not swallow small costs
    return with_row(problem, scale * problem.cost, upper=scale * (most - problem.offset + ROUNDOFF * abs(most)))


def without_dear_values(problem: Problem, relaxation: LinearSolution, most: float) -> Problem:
    """Reduced-cost fixing: drop the integer values that the solved relaxation shows to cost more than `most`."""
    prices, values = relaxation.reduced_costs, relaxation.values
    room = most - problem.objective(values) + FEASIBILITY * (1 + abs(most))
    priced = problem.integer & (np.abs(prices) > ZERO_PRICE)
    reach = max(room, 0.0) / np.where(priced, np.abs(prices), 1.0) + FEASIBILITY
    lower = np.where(priced & (prices < 0), np.maximum(problem.lower, np.ceil(values - reach)), problem.lower)
    upper = np.where(priced & (prices > 0), np.minimum(problem.upper, np.floor(values + reach)), problem.upper)
    return replace(problem, lower=lower, upper=upper)


def optimal_face(problem: Problem, solution: LinearSolution) -> Problem:
    """All the optima of a solved LP: by complementary slackness, whatever has a price stays at its limit."""
    noise = ZERO_PRICE * min(1.0, np.abs(problem.cost).max(initial=0))

    def held(prices: Floats, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
        at_lower, at_upper = (prices > noise) & (lower > -np.inf), (prices < -noise) & (upper < np.inf)
        return np.where(at_upper, upper, lower), np.where(at_lower, lower, upper)

    lower, upper = held(solution.reduced_costs, problem.lower, problem.upper)
    row_lower, row_upper = held(solution.duals, problem.row_lower, problem.row_upper)
    return replace(problem, lower=lower, upper=upper, row_lower=row_lower, row_upper=row_upper)
