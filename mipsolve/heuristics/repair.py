"""Complete a point's discrete decisions with the best continuous values."""

from mipsolve.core.budget import UNLIMITED
from mipsolve.core.decisions import with_decisions_of
from mipsolve.core.problem import Problem
from mipsolve.core.run import Run
from mipsolve.heuristics.neighbourhoods import set_up_work
from mipsolve.heuristics.task import Finding, GoOn, Task, View
from mipsolve.jit import Floats
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram


def complete(run: Run, problem: Problem, values: Floats, work: int = UNLIMITED) -> tuple[Outcome, Floats]:
    """For a method whose answer depends on the outcome, so it cannot be switched off."""
    with run.timed("completion") as part:
        lp = LinearProgram(with_decisions_of(problem, values), run.control)
        lp.state.last_work = work
        outcome = lp.solve()
        run.counts["iterations"] += lp.iterations
        part.gains += outcome == Outcome.OPTIMAL
    return outcome, lp.values() if outcome == Outcome.OPTIMAL else values


class Repair(Task):
    """As a sub-MIP, since presolve removes most of an LP whose decisions are taken."""

    name, label = "heuristics/repair", "repair"
    repaired: Floats | None = None
    go_on: GoOn | None = None

    def extra_share(self, view: View) -> float | None:
        is_new = view.rough is not None and view.rough is not self.repaired and not view.problem.integer.all()
        return 0.0 if is_new or self.go_on else None

    def allowance(self, view: View, turn: int) -> int:
        return 2 * turn

    def run(self, view: View, work: int) -> Finding:
        """Half an LP is worth nothing, so one that has been begun goes on, and earns the reward meanwhile."""
        if self.go_on:
            found, set_up = self.go_on(view.objective, work), 0
        else:
            assert view.rough is not None
            self.repaired, set_up = view.rough, set_up_work(view)
            found = view.sub_mip(with_decisions_of(view.bounded(), view.rough), view.objective, work)
        self.go_on = found.go_on
        return Finding(found.values, found.work + set_up, found.pivots, reward=float(bool(self.go_on)))
