"""Settle a solved LP on the problem as given: accept a verdict that the checks bear out, and else climb the ladder."""

import math
from dataclasses import dataclass, replace

from mipsolve.core.basis import LinearSolution
from mipsolve.core.budget import UNLIMITED
from mipsolve.core.feasibility import checked_point, is_feasible
from mipsolve.core.problem import Problem
from mipsolve.core.run import Run
from mipsolve.jit import Floats
from mipsolve.simplex.exact_rung import solve_rationally
from mipsolve.simplex.ladder import FINE, LAST_RUNG, climb
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram

# On a large model, where exact arithmetic could take hours, a bound this near is accepted and reported as it is.
PASSABLE = 1e-7
SMALL_NONZEROS = 2000
# The exact rung's budget, beyond ten times the simplex's work. It is less if the gap that was asked for is met already.
EXACT_WORK, EXACT_WORK_WITHIN_GAP = 60_000_000_000, 1_000_000_000


@dataclass(frozen=True)
class CheckedVerdict:
    """LIMIT or FAILED if nothing could be proved. Then `point` and `bound` are the best that are known."""

    outcome: Outcome
    bound: float = -math.inf
    solution: LinearSolution | None = None
    point: Floats | None = None
    ray: Floats | None = None


def record_ladder(run: Run, lp: LinearProgram) -> None:
    """Move the LP's count of remedies to the statistics."""
    for name, count in lp.take_remedies().items():
        run.parts[name].calls += count


def _judge(problem: Problem, lp: LinearProgram, outcome: Outcome) -> CheckedVerdict:
    """The LP has checked its own multipliers and rays. What is left is its point."""
    if outcome not in (Outcome.OPTIMAL, Outcome.UNBOUNDED):
        return CheckedVerdict(outcome)
    values = lp.values()
    if outcome == Outcome.UNBOUNDED:
        return CheckedVerdict(outcome, ray=lp.ray()) if is_feasible(problem, values) else CheckedVerdict(Outcome.FAILED)
    if (point := checked_point(problem, values)) is None:
        return CheckedVerdict(Outcome.FAILED, lp.bound)
    passes = lp.is_accurate(PASSABLE if problem.matrix.nnz > SMALL_NONZEROS else FINE)
    bound, solution = math.inf if lp.is_accurate() else lp.bound, replace(lp.solution(), values=point)
    return CheckedVerdict(outcome if passes else Outcome.FAILED, bound, solution, point)


def _solve_again(run: Run, problem: Problem, lp: LinearProgram, tightly: bool) -> CheckedVerdict:
    before = lp.iterations
    if tightly:
        climb(lp.state, LAST_RUNG, UNLIMITED)
    verdict = _judge(problem, lp, lp.solve())
    run.counts["iterations"] += lp.iterations - before
    record_ladder(run, lp)
    return verdict


def checked_verdict(run: Run, lp: LinearProgram, outcome: Outcome) -> CheckedVerdict:
    """`outcome` is that of `lp.solve()`. An optimum that is proved to round-off has an infinite `bound`."""
    problem = lp.problem.relaxed() if lp.problem.integer.any() or lp.problem.disjunctions else lp.problem
    problem = replace(problem, lower=lp.lower, upper=lp.upper)
    record_ladder(run, lp)
    verdicts = [_judge(problem, lp, outcome)]
    if verdicts[-1].outcome == Outcome.FAILED and outcome != Outcome.FAILED and verdicts[-1].point is None:
        verdicts.append(_solve_again(run, problem, lp, tightly=True))
    if verdicts[-1].outcome == Outcome.FAILED and run.uses("ladder/rescale") and run.has_room_for(problem):
        with run.timed("ladder/rescale"):
            unscaled = LinearProgram(problem, run.control, run.options.seed, scaled=False)
            unscaled.set_basis(lp.basis())
            verdicts.append(_solve_again(run, problem, unscaled, tightly=False))
    if verdicts[-1].outcome == Outcome.FAILED and run.uses("ladder/exact"):
        near = next((verdict for verdict in verdicts if _is_within_gap(run, problem, verdict)), None)
        verdicts.append(exact := _exact_verdict(run, problem, lp, EXACT_WORK_WITHIN_GAP if near else EXACT_WORK))
        if near and exact.outcome == Outcome.LIMIT:
            return replace(near, outcome=Outcome.OPTIMAL)
    if verdicts[-1].outcome not in (Outcome.FAILED, Outcome.LIMIT) or outcome == Outcome.LIMIT:
        return verdicts[-1]
    cause = "a limit came first" if run.control.stop else "no remedy helped"
    run.warn(f"the LP's verdict failed its check and {cause}; the point and the bound that are reported both hold")
    points = [verdict.point for verdict in verdicts if verdict.point is not None]
    best = min(points, key=problem.objective, default=None)
    return CheckedVerdict(verdicts[-1].outcome, max(verdict.bound for verdict in verdicts), point=best)


def _is_within_gap(run: Run, problem: Problem, verdict: CheckedVerdict) -> bool:
    objective = problem.objective(verdict.solution.values) if verdict.solution else math.nan
    return abs(objective - verdict.bound) <= max(run.options.absolute_gap, run.options.gap * abs(objective) / 2)


def _exact_verdict(run: Run, problem: Problem, lp: LinearProgram, work: int) -> CheckedVerdict:
    def pause(spent: int) -> None:
        run.watchdog.charge(spent)
        run.report_progress()

    run.note("Floating point cannot settle this LP, so it is finished in exact arithmetic")
    with run.timed("ladder/exact"):
        answer = solve_rationally(
            problem, lp.basis(), lp.values(), run.control, as_read=True, work=work + 10 * lp.work, pause=pause
        )
    point = None if answer.values is None else checked_point(problem, answer.values)
    if answer.outcome == Outcome.OPTIMAL and point is None:
        return CheckedVerdict(Outcome.FAILED, answer.bound)
    return CheckedVerdict(answer.outcome, answer.bound, answer.solution, point, answer.ray)
