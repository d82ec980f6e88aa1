"""The problem that a tree searches: the run's problem after presolve and any restarts."""

from dataclasses import dataclass

from mipsolve.jit import Flags, Floats, flags
from mipsolve.logic.implications import Implications, no_implications
from mipsolve.presolve import Postsolve, presolve
from mipsolve.problem import Problem
from mipsolve.run import Run


@dataclass(frozen=True)
class Stage:
    problem: Problem
    implications: Implications
    implied: Flags  # columns that are whole whenever the other integer columns are
    postsolves: tuple[Postsolve, ...] = ()  # the earliest first

    def restore(self, values: Floats) -> Floats:
        for postsolve in reversed(self.postsolves):
            values = postsolve.values(values)
        return values

    def reduce(self, values: Floats) -> Floats:
        for postsolve in self.postsolves:
            values = postsolve.reduce(values)
        return values

    def original_column(self, column: int) -> int:
        for postsolve in reversed(self.postsolves):
            column = int(postsolve.columns[column])
        return column

    def presolved(self, run: Run, problem: Problem, quick: bool) -> "Stage | None":
        """The next stage, from a tightened form of this one's problem. None if that is infeasible."""
        reduction = presolve(run, problem, quick=quick)
        if reduction.infeasible:
            return None
        implied = reduction.implied_integer | self.implied[reduction.postsolve.columns]
        return Stage(reduction.problem, reduction.implications, implied, (*self.postsolves, reduction.postsolve))


def plain_stage(problem: Problem) -> Stage:
    return Stage(problem.with_whole_bounds(), no_implications(problem.columns), flags(problem.columns))
