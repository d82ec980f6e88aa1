"""Row combination: a sum of rows may move a bound, or have a lower degree, where no single row does.

For two rows a x <= p and b x <= q, each free column with opposite signs gives a multiplier t = -a_j / b_j that
cancels it in (a + t b) x <= p + t q.
"""

import itertools
from dataclasses import dataclass

import numpy as np

from mipsolve.core.errors import InputError
from mipsolve.core.limits import Control
from mipsolve.core.problem import Problem
from mipsolve.core.tolerances import FEASIBILITY, ROUNDOFF
from mipsolve.jit import Floats, Ints, as_ints
from mipsolve.logic.preferred import NO_DEGREE

MOST_ENTRIES = 5_000_000  # of the rows as a dense array
PAIR_WORK = 3000  # what the Python around a pair takes, about; its entries come on top


@dataclass(frozen=True)
class DenseRows:
    """`matrix @ x <= limit`, for every finite side of a problem's rows."""

    matrix: Floats
    limit: Floats
    origin: Ints  # the problem's row
    sign: Floats  # -1 where that was negated


def dense_rows(problem: Problem) -> DenseRows:
    """Every finite side as a dense `<=` row."""
    if problem.rows * problem.columns > MOST_ENTRIES:
        raise InputError(f"this is for small models, of at most {MOST_ENTRIES:,} rows times columns")
    limit = np.concatenate([problem.row_upper, -problem.row_lower])
    side = np.flatnonzero(np.isfinite(limit))
    origin, sign = as_ints(side % problem.rows), np.where(side < problem.rows, 1.0, -1.0)
    return DenseRows(problem.matrix.toarray()[origin] * sign[:, None], limit[side], origin, sign)


@dataclass(frozen=True)
class Sums:
    """Weighted sums of rows, one to a line, with the continuous columns taken at their best bounds."""

    coefficient: Floats
    limit: Floats
    slack: Floats
    degree: Ints


def sums(problem: Problem, matrix: Floats, limit: Floats, weights: Floats) -> Sums:
    """The weighted sums of the rows, one for each row of `weights`."""
    coefficient, size = weights @ matrix, weights @ np.abs(matrix)
    coefficient[np.abs(coefficient) <= ROUNDOFF * size] = 0.0
    least = coefficient * np.where(coefficient > 0, problem.lower, np.where(coefficient < 0, problem.upper, 0.0))
    limit = weights @ limit
    error = FEASIBILITY * weights.sum(axis=1) + ROUNDOFF * (np.abs(limit) + np.abs(least).sum(axis=1))
    slack = limit - least.sum(axis=1) + error
    coefficient[:, ~problem.integer] = 0.0
    widths = np.abs(coefficient) * np.where(coefficient != 0, problem.upper - problem.lower, 0.0)
    breaks = np.cumsum(np.sort(widths, axis=1)[:, ::-1], axis=1) > slack[:, None]
    degree = np.where(slack < 0, 0, np.where(breaks.any(axis=1), breaks.argmax(axis=1) + 1, NO_DEGREE))
    return Sums(coefficient, limit - least[:, ~problem.integer].sum(axis=1), slack, as_ints(degree))


def reduced_bounds(problem: Problem, found: Sums) -> tuple[Floats, Floats]:
    """The bounds that all the sums leave. They cross if one of the sums cannot hold."""
    usable = np.isfinite(found.slack)
    coefficient = found.coefficient[usable]
    steps = np.floor(found.slack[usable, None] / np.where(coefficient != 0, np.abs(coefficient), 1.0))
    lower = np.where(coefficient < 0, problem.upper - steps, -np.inf).max(axis=0, initial=-np.inf)
    upper = np.where(coefficient > 0, problem.lower + steps, np.inf).min(axis=0, initial=np.inf)
    upper[(found.degree == 0).any()] = -np.inf
    return np.maximum(problem.lower, lower), np.minimum(problem.upper, upper)


@dataclass(frozen=True)
class Combination:
    """Two rows, and the multiplier with which they are added."""

    first: int  # of the dense rows
    second: int
    multiplier: float
    coefficient: Floats
    limit: float
    degree: int


def search_pairs(
    problem: Problem, rows: DenseRows, control: Control, work: int
) -> tuple[Floats, Floats, list[Combination]]:
    """The bounds that pairs leave, and each pair's best sum if that moves a bound or has a lower degree than both."""
    lower, upper, kept = problem.lower, problem.upper, []
    free = problem.lower < problem.upper
    for first, second in itertools.combinations(range(len(rows.limit)), 2):
        if work <= 0 or control.stop:
            break
        pair = rows.matrix[[first, second]]
        opposed = free & (pair[0] * pair[1] < 0) & (rows.origin[first] != rows.origin[second])
        multipliers = np.unique(-pair[0, opposed] / pair[1, opposed])[: work // problem.columns + 1]
        work -= PAIR_WORK + (1 + len(multipliers)) * problem.columns
        if len(multipliers):
            weights = np.vstack([np.eye(2), np.column_stack([np.ones(len(multipliers)), multipliers])])
            found = sums(problem, pair, rows.limit[[first, second]], weights)
            best = 2 + int(found.degree[2:].argmin())
            if (degree := int(found.degree[best])) < max(2, found.degree[:2].min()):
                new_lower, new_upper = reduced_bounds(problem, found)
                lower, upper = np.maximum(lower, new_lower), np.minimum(upper, new_upper)
                row = found.coefficient[best], float(found.limit[best])
                kept.append(Combination(first, second, float(weights[best, 1]), *row, degree))
    return lower, upper, sorted(kept, key=lambda combination: combination.degree)
