"""Solve one of a method's many LPs, where anything but a verdict ends the method and branch and bound takes over."""

from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.search.solve import branch_and_bound
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram

STEP_WORK = 100_000  # about what the Python round one LP or one node of a method takes


class Unsolved(Exception):
    """A problem ended without a usable verdict: at a limit of the run, or else in numerical trouble."""


def solve_counted(run: Run, lp: LinearProgram) -> Outcome:
    """Solve the LP, and count its pivots and its work in the run."""
    pivots, work, outcome = lp.iterations, lp.work, lp.solve()
    run.counts["iterations"] += lp.iterations - pivots
    run.watchdog.charge(lp.work - work + STEP_WORK)
    return outcome


def solved(run: Run, lp: LinearProgram) -> Outcome:
    """OPTIMAL, INFEASIBLE or UNBOUNDED, and checked. The pivots count in the run."""
    outcome = solve_counted(run, lp)
    if outcome in (Outcome.LIMIT, Outcome.FAILED) or (outcome == Outcome.OPTIMAL and not lp.is_accurate()):
        raise Unsolved
    return outcome


def fall_back(run: Run, trouble: str) -> Status:
    """Unless a limit is the cause, branch and bound goes on from the run's solution and bound."""
    if limit := run.limit():
        return limit
    run.stats.answered_by, run.stats.answered_because = "branch", f"{trouble}, so branch and bound finishes the search"
    run.warn(run.stats.answered_because)
    return branch_and_bound(run)
