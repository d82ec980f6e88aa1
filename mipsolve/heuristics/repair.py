"""Complete a point's discrete decisions with the best continuous values."""

from collections.abc import Iterator

from mipsolve.core.budget import UNLIMITED
from mipsolve.core.decisions import with_decisions_of
from mipsolve.core.problem import Problem
from mipsolve.core.run import Run
from mipsolve.heuristics.context import Attempt, Call, Context
from mipsolve.jit import Floats
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram

WORK, WORK_PER_NONZERO = 20_000_000, 200
# Of the search's work so far. The share doubles with each LP that it has left unfinished.
SHARE, LARGEST_SHARE = 0.05, 0.4


def _solve_rest(run: Run, problem: Problem, values: Floats, work: int) -> tuple[Outcome, Floats, int]:
    lp = LinearProgram(with_decisions_of(problem, values), run.control)
    lp.state.last_work = work
    outcome = lp.solve()
    run.counts["iterations"] += lp.iterations
    return outcome, lp.values() if outcome == Outcome.OPTIMAL else values, lp.work


def complete(run: Run, problem: Problem, values: Floats, work: int = UNLIMITED) -> tuple[Outcome, Floats]:
    """For a method whose answer depends on the outcome, so it cannot be switched off."""
    with run.timed("completion") as part:
        outcome, values, _ = _solve_rest(run, problem, values, work)
        part.gains += outcome == Outcome.OPTIMAL
    return outcome, values


def work_for(problem: Problem) -> int:
    """What completing a heuristic's point may cost."""
    return WORK + WORK_PER_NONZERO * problem.matrix.nnz


def plan(context: Context, call: Call) -> Iterator[Attempt]:
    def attempt() -> Floats | None:
        share = min(SHARE * 2.0**call.record.cut_short, LARGEST_SHARE)
        work = work_for(context.problem) + int(share * context.budget.spent)
        outcome, values, used = _solve_rest(context.run, context.bounded(), call.point, work)
        context.budget.charge(used)
        call.record.cut_short += outcome == Outcome.LIMIT and share < LARGEST_SHARE
        return values if outcome == Outcome.OPTIMAL else None

    if not context.problem.integer.all():
        yield attempt
