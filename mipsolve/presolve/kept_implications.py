"""The implications that probing has found, until they are handed to the search."""

from dataclasses import dataclass

import numpy as np

from mipsolve.core.problem import Problem
from mipsolve.jit import Flags, Floats, Ints, as_ints, floats, ints
from mipsolve.logic.implications import Implications
from mipsolve.logic.probing import ProbingFindings
from mipsolve.presolve.tolerances import MIN_RANGE

KEPT_PER_ENTRY = 2  # implications handed to the search, for each entry of the matrix
KEPT_ANYWAY = 5000


@dataclass
class KeptImplications:
    """Implications worth keeping, in the working problem's columns. They hold while both columns keep their meaning."""

    literal: Ints
    side: Ints
    bound: Floats  # signed

    @classmethod
    def nothing(cls) -> "KeptImplications":
        """No implications."""
        return cls(ints(0), ints(0), floats(0))

    def add(self, findings: ProbingFindings, original: Ints) -> None:
        """Keep the findings that no single row shows. `original` maps the probed columns to the working ones."""
        count = findings.implications
        inside = np.maximum(findings.literal[:count], findings.side[:count]) < 2 * len(original)
        kept = np.flatnonzero(inside & ~findings.evident[:count])
        self.literal = np.concatenate([self.literal, _renumbered(findings.literal[kept], original)])
        self.side = np.concatenate([self.side, _renumbered(findings.side[kept], original)])
        self.bound = np.concatenate([self.bound, findings.bound[kept]])

    def forget(self, columns: Flags) -> None:
        """Drop those that involve any of the marked columns."""
        kept = ~(columns[self.literal >> 1] | columns[self.side >> 1])
        self.literal, self.side, self.bound = self.literal[kept], self.side[kept], self.bound[kept]

    def for_problem(self, problem: Problem, new_column: Ints) -> Implications:
        """Those that still say something, with their contrapositives. If too many, the longest lists go."""
        self.forget(new_column < 0)
        literal, side = _renumbered(self.literal, new_column), _renumbered(self.side, new_column)
        signed = self.bound
        present = np.column_stack([problem.lower, -problem.upper]).ravel()
        free = problem.binary & (problem.lower < problem.upper)
        useful = free[literal >> 1] & (signed > present[side] + MIN_RANGE)
        literal, side, signed = literal[useful], side[useful], signed[useful]
        # The literal that contradicts a side has the side's own number, and the other way about.
        turned = free[side >> 1]
        signed = np.concatenate([signed, 1.0 - (literal[turned] & 1)])
        literal, side = np.concatenate([literal, side[turned]]), np.concatenate([side, literal[turned]])
        # Later findings are the tighter, so of two for one pair the later stays.
        _, kept = np.unique((literal.astype(np.int64) * len(present) + side)[::-1], return_index=True)
        kept = len(literal) - 1 - kept
        most = KEPT_ANYWAY + KEPT_PER_ENTRY * problem.matrix.nnz
        if len(kept) > most:
            kept = kept[np.argsort(np.bincount(literal[kept])[literal[kept]], kind="stable")[:most]]
        bounds = np.where(side & 1, -signed, signed) + 0.0
        return Implications(problem.columns, literal[kept], side[kept], bounds[kept])


def _renumbered(literals: Ints, new_column: Ints) -> Ints:
    """Serves for sides as well."""
    return as_ints(2 * new_column[literals >> 1] + (literals & 1))
