"""The problem that a tree searches: the run's problem after presolve and any restarts."""

from dataclasses import dataclass, replace

import numpy as np

from mipsolve.core.feasibility import is_feasible
from mipsolve.core.problem import Problem
from mipsolve.core.run import Run
from mipsolve.core.tolerances import KNOWN_SOLUTION_MARGIN
from mipsolve.jit import Flags, Floats, Ints, as_ints, flags
from mipsolve.logic.implications import Implications, no_implications
from mipsolve.logic.linearisation import NO_SWITCHES, Switches, linearise
from mipsolve.presolve import Postsolve, presolve
from mipsolve.presolve.row_differences import with_row_differences
from mipsolve.presolve.symmetry import break_symmetry

PRESOLVE_AGAIN_SHARE = 0.02  # of the columns, fixed by symmetry


@dataclass(frozen=True)
class Stage:
    problem: Problem
    implications: Implications
    implied: Flags  # columns that are whole whenever the other integer columns are
    postsolves: tuple[Postsolve, ...] = ()  # the earliest first
    switches: Switches = NO_SWITCHES  # columns that were added to the run's problem before the first presolve

    def restore(self, values: Floats) -> Floats:
        for postsolve in reversed(self.postsolves):
            values = postsolve.values(values)
        return values[: len(values) - len(self.switches)]

    def reduce(self, values: Floats) -> Floats:
        values = self.switches.extend(values) if self.switches else values
        for postsolve in self.postsolves:
            values = postsolve.reduce(values)
        return values

    def watched_point(self, run: Run) -> Floats | None:
        """The debug solution in this stage's columns, while it is still worth finding."""
        known = run.store.known_optimum
        return None if known is None or run.problem.objective(known) >= run.cutoff() else self.reduce(known)

    def original_column(self, column: int) -> int:
        for postsolve in reversed(self.postsolves):
            column = int(postsolve.columns[column])
        return column

    def columns_in(self, earlier: "Stage") -> Ints:
        """Each column's number in a stage that this one came from."""
        columns = as_ints(np.arange(self.problem.columns))
        for postsolve in reversed(self.postsolves[len(earlier.postsolves) :]):
            columns = postsolve.columns[columns]
        return columns

    def presolved(self, run: Run, problem: Problem, quick: bool) -> "Stage | None":
        """The next stage, from a tightened form of this one's problem. None if that is infeasible."""
        first = problem is self.problem and not quick
        if first and run.uses("presolve/row-differences"):
            with run.timed("presolve/row-differences") as part:
                problem = with_row_differences(problem)
                part.gains += problem.rows - self.problem.rows
        stage = self._reduced(run, problem, quick)
        if stage is None or not first or not run.uses("presolve/symmetry"):
            return stage
        return stage._with_symmetry_broken(run)

    def _with_symmetry_broken(self, run: Run) -> "Stage | None":
        """What is added belongs to the problem from here on, so later dual reductions respect it."""
        with run.timed("presolve/symmetry") as part:
            ordered = break_symmetry(self.problem, self.implied, run.control)
            fixed = int((ordered.upper < self.problem.upper).sum())
            part.gains += fixed + ordered.rows - self.problem.rows
        if (point := self.watched_point(run)) is not None and not is_feasible(ordered, point, KNOWN_SOLUTION_MARGIN):
            run.excludes_known("presolve/symmetry excludes the known solution, as it may when another is as good")
        if fixed > PRESOLVE_AGAIN_SHARE * ordered.columns:
            return self._reduced(run, ordered, quick=False)
        return replace(self, problem=ordered)

    def _reduced(self, run: Run, problem: Problem, quick: bool) -> "Stage | None":
        reduction = presolve(run, problem, quick=quick, watch=self.watched_point(run))
        if reduction.infeasible:
            return None
        implied = reduction.implied_integer | self.implied[reduction.postsolve.columns]
        return Stage(
            reduction.problem, reduction.implications, implied, (*self.postsolves, reduction.postsolve), self.switches
        )


def plain_stage(problem: Problem) -> Stage:
    return Stage(problem.with_whole_bounds(), no_implications(problem.columns), flags(problem.columns))


def linearised_stage(run: Run) -> Stage:
    """The first stage of a search that is going to presolve."""
    stage = plain_stage(run.problem)
    if not (stage.problem.disjunctions and run.uses("presolve/linearisation")):
        return stage
    with run.timed("presolve/linearisation") as part:
        problem, switches = linearise(stage.problem)
        part.gains += len(stage.problem.disjunctions) - len(problem.disjunctions)
    stage = replace(plain_stage(problem), switches=switches)
    if (point := stage.watched_point(run)) is not None and not is_feasible(problem, point, KNOWN_SOLUTION_MARGIN):
        run.excludes_known("presolve/linearisation excludes the known solution")
    return stage
