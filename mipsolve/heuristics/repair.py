"""Complete a point's discrete decisions with the best continuous values."""

from mipsolve.core.budget import UNLIMITED
from mipsolve.core.decisions import with_decisions_of
from mipsolve.core.problem import Problem
from mipsolve.core.run import Run
from mipsolve.heuristics.neighbourhoods import set_up_work
from mipsolve.heuristics.task import Finding, Task, View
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

    def extra_share(self, view: View) -> float | None:
        return None if view.rough is None or view.rough is self.repaired or view.problem.integer.all() else 0.0

    def allowance(self, view: View, turn: int) -> int:
        return int(turn * self.memory.get("effort", 2))

    def run(self, view: View, work: int) -> Finding:
        """Half an LP is worth nothing, so one that runs out of work is tried again with four times as much."""
        assert view.rough is not None
        found = view.sub_mip(with_decisions_of(view.bounded(), view.rough), view.objective, work)
        if found.exhaustive or found.values is not None:
            self.repaired = view.rough
        else:
            self.memory["effort"] = min(4 * self.memory.get("effort", 2), 2 + view.spent / view.strategy.unit)
        return found._replace(work=found.work + set_up_work(view), exhaustive=False)
