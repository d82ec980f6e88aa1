"""The last rung of the ladder: an LP that floating point cannot settle is solved in rational arithmetic."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from mipsolve.core.basis import Basis, LinearSolution
from mipsolve.core.limits import Control
from mipsolve.core.problem import Problem
from mipsolve.core.tolerances import ROUNDOFF
from mipsolve.jit import Floats, as_floats
from mipsolve.simplex.outcome import Outcome

WORK_PER_OPERATION = 500  # what one rational multiply-add costs, in the simplex's units
LAST_DIGIT = 1e-15  # relative: what a number of more than 15 digits may have lost on becoming a double
Pause = Callable[[int], None]  # is told the work since its last call, and may stop the solve


@dataclass(frozen=True)
class ExactAnswer:
    """LIMIT may come with a solution too, which then has only values."""

    outcome: Outcome
    basis: Basis
    bound: float
    work: int
    values: Floats | None = None
    solution: LinearSolution | None = None
    ray: Floats | None = None


def widened(problem: Problem, near: Floats, share: float) -> Problem:
    """Each row gives way by a share of the size of its terms at a point."""
    room = share * (abs(problem.matrix) @ np.abs(np.nan_to_num(near, posinf=0.0, neginf=0.0)))
    lower, upper = problem.row_lower, problem.row_upper
    return replace(problem, row_lower=lower - room - share * abs(lower), row_upper=upper + room + share * abs(upper))


def _solve(problem: Problem, basis: Basis, control: Control, work: int | None, pause: Pause | None) -> ExactAnswer:
    from mipsolve.proof.exact_simplex import Verdict, solve_exactly
    from mipsolve.proof.rational import Stopped, rational_problem

    try:
        exact = rational_problem(problem, control)
    except Stopped:
        return ExactAnswer(Outcome.LIMIT, basis, -math.inf, 0)
    relay = pause and (lambda units: pause(units * WORK_PER_OPERATION))
    found = solve_exactly(exact, basis, control, work and work // WORK_PER_OPERATION, pause=relay)
    used = (found.work + problem.matrix.nnz) * WORK_PER_OPERATION
    if found.verdict == Verdict.INFEASIBLE:
        return ExactAnswer(Outcome.INFEASIBLE, found.basis, math.inf, used)
    values = as_floats([float(value) for value in found.values]) if found.objective is not None else None
    if found.verdict == Verdict.UNBOUNDED:
        ray = as_floats([float(rate) for rate in found.ray])
        return ExactAnswer(Outcome.UNBOUNDED, found.basis, -math.inf, used, values, ray=ray)
    if found.verdict == Verdict.STOPPED or values is None or found.objective is None:
        return ExactAnswer(Outcome.LIMIT, found.basis, -math.inf, used, values)
    duals, reduced = (as_floats([float(price) for price in prices]) for prices in (found.duals, found.reduced_costs))
    solution = LinearSolution(values, duals, reduced, found.basis)
    return ExactAnswer(Outcome.OPTIMAL, found.basis, float(found.objective), used, values, solution)


def solve_rationally(
    problem: Problem,
    basis: Basis,
    near: Floats,
    control: Control,
    *,
    as_read: bool,
    work: int | None = None,
    pause: Pause | None = None,
) -> ExactAnswer:
    """Start from the basis and the point that floating point reached.

    Rows that presolve or a separator computed carry round-off, so they are widened by that much. Rows as read are
    taken as they stand, but are not called infeasible over their last digit.
    """
    if not as_read:
        return _solve(widened(problem, near, ROUNDOFF), basis, control, work, pause)
    answer = _solve(problem, basis, control, work, pause)
    if answer.outcome != Outcome.INFEASIBLE:
        return answer
    again = _solve(widened(problem, near, LAST_DIGIT), answer.basis, control, work, pause)
    return replace(again, work=answer.work + again.work)
