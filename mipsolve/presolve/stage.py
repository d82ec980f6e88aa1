"""The problem that a tree searches: the run's problem after presolve and any restarts."""

from dataclasses import dataclass, field, replace

import numpy as np

from mipsolve.core.problem import Problem
from mipsolve.core.run import Run
from mipsolve.jit import Flags, Floats, Ints, as_ints, flags, grown, ints
from mipsolve.logic.implications import Implications, no_implications
from mipsolve.presolve import Postsolve, presolve
from mipsolve.presolve.dependent_columns import PART, dependent_columns


@dataclass(frozen=True)
class Stage:
    """A problem, what presolve knows about it, and the way back to the run's."""

    problem: Problem
    implications: Implications
    implied: Flags  # columns that are whole whenever the other integer columns are
    postsolves: tuple[Postsolve, ...] = ()  # the earliest first
    ordering: Ints = field(default_factory=lambda: ints(0))  # the rows that only break symmetry

    def unordered(self) -> Problem:
        """Without those rows' sides. They would keep a heuristic from most of the good points near any one."""
        lower, upper = self.problem.row_lower.copy(), self.problem.row_upper.copy()
        lower[self.ordering], upper[self.ordering] = -np.inf, np.inf
        return replace(self.problem, row_lower=lower, row_upper=upper)

    def restore(self, values: Floats) -> Floats:
        """A point of this stage as one of the run's problem."""
        for postsolve in reversed(self.postsolves):
            values = postsolve.values(values)
        return values

    def reduce(self, values: Floats) -> Floats:
        """The other way about."""
        for postsolve in self.postsolves:
            values = postsolve.reduce(values)
        return values

    def watched_point(self, run: Run) -> Floats | None:
        """The debug solution in this stage's columns, while it is still worth finding."""
        known = run.store.known_optimum
        return None if known is None or run.problem.objective(known) >= run.cutoff() else self.reduce(known)

    def origin(self, column: int) -> tuple[int, bool]:
        """The column's number in the run's problem, and whether this is only a switch that presolve added for it."""
        is_switch = False
        for postsolve in reversed(self.postsolves):
            column, added = postsolve.origin(column)
            is_switch |= added
        return column, is_switch

    def columns_in(self, earlier: "Stage") -> Ints:
        """Each column's number in a stage that this one came from."""
        columns = as_ints(np.arange(self.problem.columns))
        for postsolve in reversed(self.postsolves[len(earlier.postsolves) :]):
            columns = postsolve.columns[columns]
        return columns

    def presolved(self, run: Run, problem: Problem, quick: bool) -> "Stage | None":
        """The next stage, from a tightened form of this one's problem. None if that is infeasible."""
        found = presolve(run, problem, quick=quick, first=problem is self.problem, watch=self.watched_point(run))
        if found.infeasible:
            return None
        inherited = grown(self.implied, found.postsolve.full_shape[1])[found.postsolve.columns]
        implied = found.implied_integer | inherited
        if run.uses(PART) and (dependent := dependent_columns(found.problem) & ~implied).any():
            implied |= dependent
            run.parts[PART].gains += int(dependent.sum())
        rows = found.postsolve.rows
        ordering = as_ints(np.flatnonzero(np.isin(rows, self.ordering) | (rows.astype(int) >= found.first_ordering)))
        return Stage(found.problem, found.implications, implied, (*self.postsolves, found.postsolve), ordering)


def plain_stage(problem: Problem) -> Stage:
    """The stage before any presolve."""
    return Stage(problem.with_whole_bounds(), no_implications(problem.columns), flags(problem.columns))
