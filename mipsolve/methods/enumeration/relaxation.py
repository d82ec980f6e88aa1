"""The LPs of an enumeration. Each leaves a Benders inequality behind."""

import numpy as np

from mipsolve.core.problem import Problem
from mipsolve.core.run import Run
from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.cuts.gomory import gomory_cuts
from mipsolve.events import Relaxed
from mipsolve.jit import Flags, floats
from mipsolve.logic.implications import no_implications
from mipsolve.logic.subproblem import Subproblem, send_bounds
from mipsolve.methods.enumeration.inequalities import Benders, Inequalities, derive, keep
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram

MOST_ROUNDS = 5
MOST_CUTS = 50  # in a round
LEAST_PROGRESS = 0.1  # a round must raise the bound by this share of what the earlier rounds did


def add_cuts(lp: LinearProgram) -> int:
    """Add one round of Gomory-Johnson cuts, those of the cyclic group of order two, to an optimal LP."""
    rows, lower, upper = gomory_cuts(lp)
    count = min(len(upper), MOST_CUTS)
    if count:
        lp.add_rows(rows[:count], lower[:count], upper[:count])
    return count


def slack_rows(lp: LinearProgram, first: int) -> Flags:
    """The rows from `first` on whose activity is basic."""
    return np.asarray((lp.state.position[lp.columns :] >= 0) & (np.arange(lp.rows) >= first))


class Relaxation:
    """The LP under the present bounds, and the Benders inequalities that it has given."""

    def __init__(self, run: Run, problem: Problem) -> None:
        self.run, self.lp = run, LinearProgram(problem, run.control, run.options.seed)
        self.sub = Subproblem(problem, self.lp.state, no_implications(problem.columns), learning=False)
        self.benders, self.held = Benders(self.sub.domain.integer), Inequalities(problem.integer)
        self.persistence = floats(problem.columns)  # how many of the root's LPs had each column fractional

    def solve(self, cutting: bool = False) -> Outcome:
        """Within the domain's bounds, which must be global if cuts are to be added."""
        run, lp = self.run, self.lp
        send_bounds(self.sub)
        run.counts["lps"] += 1
        outcome = self._optimize()
        if outcome == Outcome.OPTIMAL and cutting:
            outcome = self._cut()
        feasible = outcome == Outcome.OPTIMAL
        if (feasible or outcome == Outcome.INFEASIBLE) and derive(self.benders, lp.state, feasible):
            keep(self.held, self.benders)
            run.counts["benders_feasible" if feasible else "benders_infeasible"] += 1
        return outcome

    def _optimize(self) -> Outcome:
        before = self.lp.iterations
        outcome = self.lp.solve()
        self.run.counts["iterations"] += self.lp.iterations - before
        return outcome

    def _note_fractions(self) -> None:
        values = self.lp.values()
        self.persistence += self.sub.domain.integer & (np.abs(values - np.round(values)) > INTEGRALITY)

    def _cut(self) -> Outcome:
        run, lp, outcome = self.run, self.lp, Outcome.OPTIMAL
        rows, first = lp.rows, lp.objective
        run.emit(Relaxed(run.sign * first, run.counts["iterations"]))
        self._note_fractions()
        for _ in range(MOST_ROUNDS if run.uses("cuts/gomory") else 0):
            before = lp.objective
            with run.timed("cuts/gomory") as part:
                added = add_cuts(lp)
                part.gains += added
            if not added:
                break
            run.counts.update(cuts=added, reoptimizations=1)
            outcome = self._optimize()
            if outcome != Outcome.OPTIMAL:
                break
            self._note_fractions()
            if run.options.trace:
                run.note(f"{added:>7} GOMORY-JOHNSON CUTS MOVE THE LP TO {run.sign * lp.objective:.10g}")
            if lp.objective - before <= LEAST_PROGRESS * (before - first):
                break
        if lp.rows > rows and outcome not in (Outcome.INFEASIBLE, Outcome.LIMIT):
            lp.remove_rows(slack_rows(lp, rows) if outcome == Outcome.OPTIMAL else np.arange(lp.rows) >= rows)
            outcome = self._optimize()
        self.sub.attach(lp.state)
        return outcome
