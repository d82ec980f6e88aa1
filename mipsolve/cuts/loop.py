"""Rounds of cuts at the root: separate, select, add, solve again and drop what went slack, until it stops paying."""

from collections.abc import Callable

from mipsolve.core import room
from mipsolve.cuts.history import BoundHistory
from mipsolve.cuts.manager import CutManager
from mipsolve.cuts.thinning import thin
from mipsolve.jit import flags
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram


def strengthen(
    cuts: CutManager,
    lp: LinearProgram,
    *,
    cutoff: Callable[[], float],
    after_round: Callable[[], bool],
    effort: float = 1.0,
    granted: float = 0,
    solve: Callable[[float], Outcome] | None = None,
) -> Outcome:
    """Cut an optimal LP, whose bounds are global, and leave it solved and without slack cuts.

    `after_round` may tighten bounds and solve again, and returns True to stop. `granted` is as in history.py. If
    `solve` is given, it solves the LP with each round's cuts, up to a cutoff.
    """
    run = cuts.run
    if not (run.uses("cuts") and cuts.problem.integer.any() and room.fits(run.watchdog, lp.problem, room.CUTS)):
        return Outcome.OPTIMAL
    with run.timed("cuts"):
        cuts.attach(lp)
        history = BoundHistory(lp.objective, lp.work + cuts.work, effort, granted)
        while not run.control.stop and cuts.load(lp, lp.lower, lp.upper):
            cuts.age(lp)
            cuts.separate(lp)
            if not cuts.exchange(lp):
                break
            outcome = cuts.solve(lp, cutoff(), solve)
            if outcome != Outcome.OPTIMAL:
                return outcome
            stop = after_round()
            if (outcome := cuts.solve(lp, cutoff())) != Outcome.OPTIMAL:
                return outcome
            if stop or not history.pays(lp.objective, lp.work + cuts.work, cutoff()):
                break
        spared = flags(lp.rows)
        # Thinning could move the LP away from a point that is already whole.
        if cuts.load(lp, lp.lower, lp.upper) and run.uses("cuts/thinning") and not history.is_costly:
            with run.timed("cuts/thinning"):
                spared = thin(lp, cuts.problem, history.affordable_loss(cutoff()), history.is_weak(cutoff()))
        cuts.drop(lp, spared | cuts.slack(lp))
        return cuts.solve(lp, cutoff())
