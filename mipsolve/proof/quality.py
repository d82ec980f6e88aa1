"""Measure how far an answer is from exact, on the problem as given."""

import numpy as np

from mipsolve.core.basis import AT_LOWER, AT_UPPER, LinearSolution
from mipsolve.core.problem import Problem
from mipsolve.jit import Floats


def primal_error(problem: Problem, values: Floats) -> float:
    """The largest violation of a row or a bound."""
    activity = problem.matrix @ values
    rows = np.maximum(problem.row_lower - activity, activity - problem.row_upper).max(initial=0.0)
    return float(np.maximum(problem.lower - values, values - problem.upper).max(initial=rows)) + 0.0


def integrality_error(problem: Problem, values: Floats) -> float:
    """The largest distance of an integer column from a whole number."""
    return float(np.abs(values - np.round(values)).max(initial=0.0, where=problem.integer))


def dual_error(problem: Problem, solution: LinearSolution) -> float:
    """The largest reduced cost or dual, computed afresh, that the basis does not allow."""
    prices = np.concatenate([problem.cost - solution.duals @ problem.matrix, solution.duals])
    status = np.concatenate([solution.basis.columns, solution.basis.rows])
    movable = np.concatenate([problem.lower < problem.upper, problem.row_lower < problem.row_upper])
    wrong = np.where(status == AT_LOWER, -prices, np.where(status == AT_UPPER, prices, np.abs(prices)))
    return float(wrong.max(initial=0.0, where=movable)) + 0.0
