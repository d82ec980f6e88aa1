"""Gao and Cai's two cuts.

At the continuous optimum z*, every point has z - z* = sum d_j t_j, where t_j >= 0 is the distance of nonbasic j from
its bound, in whole steps. With the weights w_j = floor(d_j / min d), y = sum w_j t_j is a whole number, and

    (z - z*) / max(d_j / w_j)  <=  y  <=  (z - z*) / min(d_j / w_j).

A nonbasic of weight 0 (no reduced cost to speak of, or no whole steps) stays out of y. The most that it can add to z
comes off the left side.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csc_array

from mipsolve.core.basis import AT_UPPER, BASIC
from mipsolve.core.limits import Control
from mipsolve.core.objective import objective_grid
from mipsolve.core.problem import Problem
from mipsolve.core.tolerances import FEASIBILITY, FINEST_GAP
from mipsolve.jit import Floats, floats
from mipsolve.simplex.program import LinearProgram

REDUCED_COST_ROUNDOFF = 1e-11  # of the largest reduced cost
LARGEST_WEIGHT = 1e4
NEARLY_WHOLE = 1e-9  # a quotient this far below a whole number may stand for it
MARGIN = 1e-6  # relative, on each end of the interval


def with_whole_sides(problem: Problem, control: Control) -> tuple[Problem, Floats]:
    """Round each row's sides in to values that it can take. Also return the step between those; 0 if there is none."""
    by_row = problem.matrix.tocsr()
    steps, origins = floats(problem.rows), floats(problem.rows)
    for row in range(problem.rows):
        if control.stop:
            break
        entries = slice(by_row.indptr[row], by_row.indptr[row + 1])
        columns = by_row.indices[entries]
        bounds, no_rows = (problem.lower[columns], problem.upper[columns]), csc_array((0, len(columns)))
        alone = Problem(no_rows, by_row.data[entries], *bounds, floats(0), floats(0), problem.integer[columns])
        grid = objective_grid(alone)
        steps[row], origins[row] = grid.step, grid.origin
    unit = np.where(steps > 0, steps, 1.0)
    lower = origins + unit * np.ceil((problem.row_lower - FEASIBILITY - origins) / unit)
    upper = origins + unit * np.floor((problem.row_upper + FEASIBILITY - origins) / unit)
    lower, upper = np.where(steps > 0, lower, problem.row_lower), np.where(steps > 0, upper, problem.row_upper)
    return replace(problem, row_lower=lower, row_upper=upper), steps


@dataclass(frozen=True)
class SpecialCuts:
    """`y = row @ x + constant`. `weights` are by variable: the columns, then the rows' slacks."""

    weights: Floats
    row: Floats
    constant: float
    optimum: float
    least_rate: float
    greatest_rate: float
    left_out: float  # the most that the nonbasics of weight 0 can add to the objective

    def interval(self, objective: float) -> tuple[int, int]:
        """The least and greatest y on a hyperplane."""
        rise = objective - self.optimum
        error = MARGIN * (abs(rise) + self.least_rate) + FINEST_GAP * abs(objective)
        least = max(rise - error - self.left_out, 0.0) / self.greatest_rate
        return math.ceil(least), math.floor((rise + error) / self.least_rate)


def special_cuts(lp: LinearProgram, row_steps: Floats) -> SpecialCuts | None:
    """From a solved relaxation. None if no nonbasic with whole steps has a reduced cost."""
    problem, solution = lp.problem, lp.solution()
    status = np.concatenate([solution.basis.columns, solution.basis.rows])
    lower = np.concatenate([problem.lower, problem.row_lower])
    upper = np.concatenate([problem.upper, problem.row_upper])
    steps = np.concatenate([floats(problem.columns, 1.0), row_steps])
    direction = np.where(status == AT_UPPER, -1.0, 1.0)
    reduced = direction * np.concatenate([solution.reduced_costs, solution.duals])
    reduced[(status == BASIC) | (lower == upper)] = 0.0
    reduced[np.abs(reduced) <= REDUCED_COST_ROUNDOFF * np.abs(reduced).max(initial=0)] = 0.0
    bound = np.where(status == AT_UPPER, upper, lower)
    per_step = reduced * steps
    if not (per_step > 0).any() or (reduced < 0).any() or np.isinf(bound[reduced > 0]).any():
        return None
    unit = max(per_step[per_step > 0].min(), per_step.max() / LARGEST_WEIGHT)
    weights = np.floor(per_step / unit + NEARLY_WHOLE)
    inside, outside = weights > 0, (weights == 0) & (reduced > 0)
    terms = floats(len(steps))
    terms[inside] = (direction * weights)[inside] / steps[inside]
    row = terms[: problem.columns] + problem.matrix.T @ terms[problem.columns :]
    rates = per_step[inside] / weights[inside]
    return SpecialCuts(
        weights,
        np.where(problem.lower < problem.upper, np.round(row), row),
        -float(terms[inside] @ bound[inside]),
        lp.objective,
        float(rates.min()),
        float(rates.max()),
        float(reduced[outside] @ (upper - lower)[outside]),
    )
