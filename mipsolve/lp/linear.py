"""Solve a linear program: presolve, simplex, postsolve, and a clean-up on the problem as given if that is needed."""

import numpy as np

from mipsolve.checkpoint.contents import save_run
from mipsolve.checkpoint.schedule import Checkpointer
from mipsolve.checkpoint.validation import stored_basis
from mipsolve.core.basis import Basis, LinearSolution
from mipsolve.core.problem import Problem
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.events import Presolved
from mipsolve.formats.checkpoint import Checkpoint
from mipsolve.lp.ladder import checked_verdict, record_ladder
from mipsolve.lp.methods import solve_lp
from mipsolve.presolve import Postsolve, presolve
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram

VERDICTS = {Outcome.INFEASIBLE: Status.INFEASIBLE, Outcome.UNBOUNDED: Status.UNBOUNDED}


def _simplex(
    run: Run,
    problem: Problem,
    basis: Basis | None,
    checkpointer: Checkpointer,
    saved: Checkpoint | None,
    lp: LinearProgram | None = None,
    postsolve: Postsolve | None = None,
) -> tuple[Outcome, LinearProgram]:
    """`postsolve` leads from `problem` back to the run's, if they differ."""
    lp = lp or LinearProgram(problem, run.control, run.options.seed)
    if basis := basis or stored_basis(saved, problem):
        lp.set_basis(basis)
    counted = first = lp.iterations

    def capture() -> Checkpoint:
        checkpoint = save_run(run, "linear")
        checkpoint.add_group("basis", vars(lp.basis()))
        return checkpoint

    def save(last: bool = False) -> None:
        nonlocal counted
        run.counts["iterations"] += lp.iterations - counted
        counted = lp.iterations
        (checkpointer.save if last else checkpointer.save_if_due)(capture)
        if run.request.offer_basis and (run.control.stop or not last):
            run.request.offer_basis(lambda: postsolve.linear(lp.solution()).basis if postsolve else lp.basis())

    with run.timed("simplex") as part:
        pause = save if checkpointer.path or run.request.offer_basis else None
        outcome = solve_lp(run, lp, pause=pause, metered=True)
        part.gains += lp.iterations - first
    save(last=True)
    return outcome, lp


def _presolved_solution(
    run: Run, checkpointer: Checkpointer, saved: Checkpoint | None
) -> tuple[Outcome, LinearSolution | None]:
    reduction = presolve(run, run.problem)
    if reduction.infeasible:
        return Outcome.INFEASIBLE, None
    if run.control.stop and not checkpointer.path:
        return Outcome.LIMIT, None
    problem = reduction.problem
    if not (checkpointer.path or run.has_room_for(problem)):
        return Outcome.LIMIT, None
    run.emit(Presolved(problem.rows, problem.columns, 0, problem.matrix.nnz))
    outcome, lp = _simplex(run, problem, None, checkpointer, saved, postsolve=reduction.postsolve)
    record_ladder(run, lp)
    return outcome, reduction.postsolve.linear(lp.solution()) if outcome == Outcome.OPTIMAL else None


def solve_linear(run: Run, lp: LinearProgram | None = None) -> Status:
    """The answer always comes from the problem as given, so its basis restarts that problem without a pivot.

    `lp` is that problem with a warm start, if the caller has one.
    """
    problem, basis = run.problem, run.request.start_basis
    checkpointer = Checkpointer(run)
    saved = checkpointer.resume()
    whole = saved is not None and len(saved.arrays.get("basis/columns", ())) == problem.columns
    if lp is None and not (checkpointer.path or run.has_room_for(problem)):
        return Status.MEMORY_LIMIT
    if lp is None and basis is None and not whole and run.uses("presolve"):
        outcome, solution = _presolved_solution(run, checkpointer, saved)
        if outcome == Outcome.LIMIT:
            return run.limit() or Status.NUMERICAL_ERROR
        basis = solution.basis if solution else None
    outcome, lp = _simplex(run, problem, basis, checkpointer, saved, lp)
    verdict = checked_verdict(run, lp, outcome)
    if verdict.point is not None and verdict.outcome in (Outcome.LIMIT, Outcome.FAILED):
        run.offer(verdict.point, "simplex")
    if verdict.outcome != Outcome.OPTIMAL or not verdict.solution:
        run.raise_bound(-np.inf if verdict.outcome in VERDICTS else verdict.bound)
        return VERDICTS.get(verdict.outcome) or run.watchdog.reason or Status.NUMERICAL_ERROR
    if problem.objective(verdict.solution.values) >= run.objective and not run.solutions:
        return Status.INFEASIBLE
    run.store.discard_solutions()
    run.offer(verdict.solution.values, "simplex")
    run.store.linear, run.store.bound = verdict.solution, min(verdict.bound, problem.objective(verdict.solution.values))
    return Status.OPTIMAL
