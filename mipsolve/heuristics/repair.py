"""Complete a point's discrete decisions with the best continuous values."""

from mipsolve.core.budget import UNLIMITED
from mipsolve.core.decisions import with_decisions_of
from mipsolve.core.limits import Control
from mipsolve.core.problem import Problem
from mipsolve.core.run import Run
from mipsolve.heuristics.task import Finding, Task, View
from mipsolve.jit import Floats
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram


def _solve_rest(problem: Problem, values: Floats, control: Control, work: int) -> tuple[Outcome, LinearProgram]:
    lp = LinearProgram(with_decisions_of(problem, values), control)
    lp.state.last_work = work
    return lp.solve(), lp


def complete(run: Run, problem: Problem, values: Floats, work: int = UNLIMITED) -> tuple[Outcome, Floats]:
    """For a method whose answer depends on the outcome, so it cannot be switched off."""
    with run.timed("completion") as part:
        outcome, lp = _solve_rest(problem, values, run.control, work)
        run.counts["iterations"] += lp.iterations
        part.gains += outcome == Outcome.OPTIMAL
    return outcome, lp.values() if outcome == Outcome.OPTIMAL else values


class Repair(Task):
    name, label = "heuristics/repair", "repair"
    repaired: Floats | None = None

    def extra_share(self, view: View) -> float | None:
        return None if view.rough is None or view.rough is self.repaired or view.problem.integer.all() else 0.0

    def allowance(self, view: View, turn: int, share: float) -> int:
        return turn + int(share * view.spent)

    def run(self, view: View, work: int) -> Finding:
        """Half an LP is worth nothing, so one that runs out of work is rewarded, which lengthens the next turn."""
        assert view.rough is not None
        self.repaired = view.rough
        outcome, lp = _solve_rest(view.bounded(), view.rough, view.control, work)
        values = lp.values() if outcome == Outcome.OPTIMAL else None
        return Finding(values, lp.work, lp.iterations, reward=float(outcome == Outcome.LIMIT))
