"""Propagate decisions on the original columns, and say what they mean for the reduced ones.

Presolve may substitute the very column that is asked about. So propagation runs on the original rows together with
the reduced ones, which hold for the columns that both problems share.
"""

import numpy as np
from scipy.sparse import csc_array

from mipsolve.core.limits import Control, halted
from mipsolve.core.problem import Problem
from mipsolve.jit import Flags, Floats, Ints, as_floats, as_ints, flags, floats, ints, kernel
from mipsolve.logic.domain import DECISION, Domain, backtrack, make_permanent, tighten
from mipsolve.logic.propagation import propagate
from mipsolve.presolve import Reduction
from mipsolve.presolve.records import FIXED_COLUMN, HEAD, NUMBERS


@kernel
def _decide(domain: Domain, side: int, bound: float) -> bool:
    tighten(domain, side, bound, DECISION, 0)
    return propagate(domain)


@kernel
def _refute(domain: Domain, sides: Ints, bounds: Floats, refuted: Flags, budget: int, control: Control) -> None:
    """Mark the decisions under which propagation fails. Past the budget, only those that the bounds exclude."""
    root, last_work = domain.size, domain.work + budget
    for k in range(len(sides)):
        if domain.work < last_work and not halted(control):
            refuted[k] = not _decide(domain, sides[k], bounds[k])
            backtrack(domain, root)
        else:
            refuted[k] = bounds[k] + domain.bound[sides[k] ^ 1] > 0.5


def _joined(problem: Problem, reduction: Reduction) -> Problem:
    """The original problem with all that presolve has learnt, and the columns that it has added."""
    reduced, kept, journal = reduction.problem, reduction.postsolve.columns, reduction.postsolve.journal
    size = max(problem.columns, kept.max(initial=-1) + 1)
    lower, upper, integer = floats(size, -np.inf), floats(size, np.inf), flags(size)
    lower[: problem.columns], upper[: problem.columns] = problem.lower, problem.upper
    lower[kept], upper[kept] = np.maximum(lower[kept], reduced.lower), np.minimum(upper[kept], reduced.upper)
    integer[kept] = reduced.integer
    integer[: problem.columns] = problem.integer
    heads, numbers = journal.heads.reshape(-1, HEAD), journal.numbers.reshape(-1, NUMBERS)
    fixings = (heads[:, 0] == FIXED_COLUMN) & np.isin(heads[:, 2], np.flatnonzero(problem.integer))
    lower[heads[fixings, 2]] = upper[heads[fixings, 2]] = np.round(numbers[fixings, 0])
    old, new = problem.matrix.tocoo(), reduced.matrix.tocoo()
    places = np.append(old.row, problem.rows + new.row), np.append(old.col, kept[new.col])
    matrix = csc_array((np.append(old.data, new.data), places), (problem.rows + reduced.rows, size))
    sides = np.append(problem.row_lower, reduced.row_lower), np.append(problem.row_upper, reduced.row_upper)
    return Problem(matrix, floats(size), lower, upper, *sides, integer).with_whole_bounds()


class Prober:
    """A decision is a side and a signed bound, as in logic/domain.py, on an integer column of the original problem."""

    def __init__(self, problem: Problem, reduction: Reduction) -> None:
        self.domain = Domain(_joined(problem, reduction))
        self.feasible = propagate(self.domain)
        if self.feasible:
            make_permanent(self.domain)
            self.feasible = propagate(self.domain)
        # The reduced number of each integer column that presolve kept, and else -1.
        self.reduced_column, kept = ints(self.domain.columns, -1), reduction.postsolve.columns
        self.reduced_column[kept] = np.where(self.domain.integer[kept], np.arange(len(kept)), -1)

    def refuted(self, sides: Ints, bounds: Floats, budget: int, control: Control) -> Flags:
        """Whether propagation shows each decision to be infeasible."""
        refuted = flags(len(sides))
        _refute(self.domain, as_ints(sides), as_floats(bounds), refuted, budget, control)
        return refuted

    def consequences(self, side: int, bound: float) -> tuple[Ints, Floats, Floats] | None:
        """The reduced integer columns that a decision restricts, with their bounds. None if it is infeasible."""
        domain, root, found = self.domain, self.domain.size, None
        if _decide(domain, side, bound):
            changed = np.unique(domain.trail_side[root : domain.size] >> 1)
            changed = changed[self.reduced_column[changed] >= 0]
            found = self.reduced_column[changed], domain.bound[2 * changed], 0.0 - domain.bound[2 * changed + 1]
        backtrack(domain, root)
        return found
