"""Solve a linear program: presolve, simplex, postsolve, and a clean-up on the problem as given if that is needed."""

import numpy as np

from mipsolve.basis import Basis, LinearSolution
from mipsolve.events import Presolved
from mipsolve.feasibility import is_feasible
from mipsolve.presolve import presolve
from mipsolve.problem import Problem
from mipsolve.result import Status
from mipsolve.run import Run
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram


def _simplex(run: Run, problem: Problem, basis: Basis | None) -> tuple[Outcome, LinearProgram]:
    lp = LinearProgram(problem, run.control, run.options.seed)
    if basis:
        lp.set_basis(basis)
    with run.timed("simplex") as part:
        outcome = lp.solve()
        part.gains += lp.iterations
    run.counts["iterations"] += lp.iterations
    return outcome, lp


def _presolved_solution(run: Run) -> tuple[Outcome, LinearSolution | None]:
    with run.timed("presolve"):
        reduction = presolve(run, run.problem)
    if reduction.infeasible:
        return Outcome.INFEASIBLE, None
    problem = reduction.problem
    run.emit(Presolved(problem.rows, problem.columns, 0, problem.matrix.nnz))
    outcome, lp = _simplex(run, problem, None)
    return outcome, reduction.postsolve.linear(lp.solution()) if outcome == Outcome.OPTIMAL else None


def solve_linear(run: Run) -> Status:
    """The answer always comes from the problem as given, so its basis restarts that problem without a pivot."""
    problem, basis = run.problem, run.start_basis
    if basis is None and run.uses("presolve"):
        outcome, solution = _presolved_solution(run)
        if outcome == Outcome.LIMIT:
            return run.limit() or Status.NUMERICAL_ERROR
        basis = solution and solution.basis
    outcome, lp = _simplex(run, problem, basis)
    if outcome == Outcome.OPTIMAL and not is_feasible(problem, lp.values()):
        lp.state.primal_tolerance[:] = np.maximum(lp.state.primal_tolerance * 1e-2, 1e-12)
        lp.state.stale, iterations = True, lp.iterations
        outcome = lp.solve()
        run.counts["iterations"] += lp.iterations - iterations
    if outcome == Outcome.OPTIMAL and is_feasible(problem, lp.values()):
        linear = lp.solution()
        if problem.objective(linear.values) >= run.objective and not run.solutions:
            return Status.INFEASIBLE
        run.solutions, run.objective = [], np.inf
        run.offer(linear.values, "simplex")
        run.linear, run.bound = linear, run.objective
        return Status.OPTIMAL
    verdicts = {Outcome.INFEASIBLE: Status.INFEASIBLE, Outcome.UNBOUNDED: Status.UNBOUNDED}
    return verdicts.get(outcome) or run.limit() or Status.NUMERICAL_ERROR
