"""The distance between two plans is the number of columns in which they differ. This states it in a problem.

For a column with two values, whether it differs from a given value c is linear in the column. A column with more values
needs zero-one columns, which indicators tie to it:

    never too few:    x + s = c,                       and s = 0 unless `differs`
    never too many:   x + s >= c + 1,  x + t <= c - 1,  s = 0 if `above`,  t = 0 if `below`
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mipsolve.core.problem import Problem
from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.decisions.variants import padded, with_columns, with_indicators, with_short_rows
from mipsolve.jit import Flags, Floats, Ints, floats


def differing(first: Floats, second: Floats) -> Flags:
    """Where two plans differ by more than a solve's tolerance."""
    return np.asarray(np.abs(first - second) > FEASIBILITY * np.maximum(1, np.maximum(np.abs(first), np.abs(second))))


@dataclass(frozen=True)
class Distance:
    """In `problem` the distance is `weights @ x + constant`. `extend` gives a point the values of the new columns."""

    problem: Problem
    weights: Floats
    constant: float
    extend: Callable[[Floats], Floats]


def _linear_part(problem: Problem, columns: Ints, centre: Floats) -> tuple[Floats, float, Ints]:
    """The weights and the constant for the columns that need no more, and the columns that do."""
    whole, values = problem.with_whole_bounds(), centre[columns]
    lower, upper = whole.lower[columns], whole.upper[columns]
    outside = (values < lower) | (values > upper)
    signs = np.where(~outside & (upper - lower == 1), np.where(values == lower, 1.0, -1.0), 0.0)
    weights = floats(problem.columns)
    weights[columns] = signs
    return weights, float(outside.sum() - signs @ values), columns[~outside & (upper - lower > 1)]


def distance_to_minimise(problem: Problem, columns: Ints, centre: Floats) -> Distance:
    """The distance from `centre` over these integer columns. It may be overstated, so minimising makes it exact."""
    weights, constant, wide = _linear_part(problem, columns, centre)
    values = centre[wide]
    problem, differs = with_columns(problem, len(wide), 0, 1, integer=True)
    problem, slacks = with_columns(problem, len(wide), -np.inf, np.inf)
    problem = with_indicators(with_short_rows(problem, [(1, wide), (1, slacks)], values, values), differs, 0, slacks)
    weights = padded(weights, problem.columns)
    weights[differs] = 1.0
    return Distance(problem, weights, constant, lambda x: np.concatenate([x, x[wide] != values, values - x[wide]]))


def distance_to_maximise(problem: Problem, columns: Ints, centre: Floats) -> Distance:
    """As `distance_to_minimise`, but it may be understated, so it serves as an objective to maximise or a minimum."""
    weights, constant, wide = _linear_part(problem, columns, centre)
    values, count = centre[wide], len(wide)
    problem, sides = with_columns(problem, 2 * count, 0, 1, integer=True)
    problem, slacks = with_columns(problem, 2 * count, -np.inf, np.inf)
    problem = with_short_rows(problem, [(1, wide), (1, slacks[:count])], values + 1, np.inf)
    problem = with_short_rows(problem, [(1, wide), (1, slacks[count:])], -np.inf, values - 1)
    problem = with_short_rows(problem, [(1, sides[:count]), (1, sides[count:])], -np.inf, 1)
    weights = padded(weights, problem.columns)
    weights[sides] = 1.0

    def extend(x: Floats) -> Floats:
        rise = x[wide] - values
        return np.concatenate([x, rise > 0, rise < 0, np.maximum(1 - rise, 0), np.minimum(-1 - rise, 0)])

    return Distance(with_indicators(problem, sides, 1, slacks), weights, constant, extend)


def movement(problem: Problem, columns: Ints, centre: Floats) -> Distance:
    """For continuous columns: the sum of |x - c|, as that of `rise + fall` with `x - rise + fall = c`."""
    values, count = centre[columns], len(columns)
    problem, moves = with_columns(problem, 2 * count, 0, np.inf)
    problem = with_short_rows(problem, [(1, columns), (-1, moves[:count]), (1, moves[count:])], values, values)
    weights = floats(problem.columns)
    weights[moves] = 1.0

    def extend(x: Floats) -> Floats:
        return np.concatenate([x, np.maximum(x[columns] - values, 0), np.maximum(values - x[columns], 0)])

    return Distance(problem, weights, 0.0, extend)
