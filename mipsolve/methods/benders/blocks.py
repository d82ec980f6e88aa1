"""The continuous part of a problem, split into independent LPs.

A block is: minimise c x with A x + B y between the rows' sides, for given master values y. Any multipliers p of its
rows bound its value from below for every y:

    value(y) >= min p r + min (c - p A) x - p B y,    r within the sides, x within its bounds.

The optimal duals give an optimality cut. A proof of infeasibility, with c = 0 and value 0, gives a feasibility cut.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import block_array, csc_array, csr_array

from mipsolve.core.problem import Problem
from mipsolve.core.run import Run
from mipsolve.jit import Flags, Floats, Ints, as_ints, floats
from mipsolve.methods.verdicts import Unsolved, solved
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram

MOST_BLOCKS = 1000  # beyond this, independent parts share a block
CUT_ROUNDOFF = 1e-11  # of a cut's largest coefficient


@dataclass(frozen=True)
class Cut:
    """`estimate + coefficients @ y[columns] >= side`. A feasibility cut has no estimate, and its `block` is None."""

    block: int | None
    columns: Ints
    coefficients: Floats
    side: float


def _least(rates: Floats, lower: Floats, upper: Floats) -> float:
    """The minimum of `rates @ x` over a box. A rate that points to a missing bound is the simplex's roundoff."""
    bound = np.where(rates > 0, lower, upper)
    finite = np.isfinite(bound)
    return float(rates[finite] @ bound[finite])


class Block:
    """Its LP holds the block's own columns, then the master columns of its rows, which are fixed for each solve."""

    def __init__(self, run: Run, problem: Problem, by_row: csr_array, master: Ints, number: int, rows: Ints, own: Ints):
        self.run, self.number, self.rows, self.own = run, number, rows, own
        part = by_row[rows]
        linked = np.setdiff1d(part.indices, own)
        self.links = as_ints(np.searchsorted(master, linked))  # places among the master's columns
        columns = np.concatenate([own, linked])
        cost = np.concatenate([problem.cost[own], floats(len(linked))])
        bounds, sides = (
            (problem.lower[columns], problem.upper[columns]),
            (problem.row_lower[rows], problem.row_upper[rows]),
        )
        self.problem = Problem(csc_array(part[:, columns]), cost, *bounds, *sides, np.zeros(len(columns), bool))
        self.transposed = self.problem.matrix.T
        self.lp = LinearProgram(self.problem, run.control)

    def least_value(self) -> float:
        """Over all master values within their bounds. Call it before any `solve_at`."""
        outcome = solved(self.run, self.lp)
        return {Outcome.INFEASIBLE: np.inf, Outcome.UNBOUNDED: -np.inf}.get(outcome, self.lp.bound)

    def solve_at(self, point: Floats) -> bool:
        """Whether the block is feasible with these master values."""
        values = point[self.links]
        self.lp.set_bounds(np.arange(len(self.own), self.problem.columns), values, values)
        self.run.counts["subproblems"] += 1
        outcome = solved(self.run, self.lp)
        if outcome == Outcome.UNBOUNDED:  # a bounded master rules this out
            raise Unsolved
        return outcome == Outcome.OPTIMAL

    def values(self) -> Floats:
        return self.lp.values()[: len(self.own)]

    def cut_from(self, multipliers: Floats, feasible: bool = True) -> Cut:
        problem, own = self.problem, slice(len(self.own))
        combined = self.transposed @ multipliers
        side = _least(multipliers, problem.row_lower, problem.row_upper)
        side += _least(feasible * problem.cost[own] - combined[own], problem.lower[own], problem.upper[own])
        coefficients = combined[len(self.own) :]
        largest = np.abs(coefficients).max(initial=0)
        kept = np.abs(coefficients) > CUT_ROUNDOFF * max(largest, np.abs(multipliers).max(initial=0))
        # The master keeps rows to an absolute tolerance, so a feasibility cut is scaled to be felt.
        scale = 1.0 if feasible else np.abs(coefficients[kept]).mean() if kept.any() else abs(side) or 1.0
        return Cut(self.number if feasible else None, self.links[kept], coefficients[kept] / scale, side / scale)

    def cut(self, feasible: bool) -> Cut:
        """From the last solve."""
        return self.cut_from(self.lp.duals() if feasible else self.lp.farkas(), feasible)


def split(run: Run, problem: Problem, in_master: Flags) -> tuple[Ints, list[Block]]:
    """The rows that hold master columns alone, and the blocks that the other rows and columns fall into."""
    from scipy.sparse.csgraph import connected_components

    master, continuous = as_ints(np.flatnonzero(in_master)), np.flatnonzero(~in_master)
    part = problem.matrix[:, continuous]
    shared = np.bincount(part.indices, minlength=problem.rows) > 0
    rows = np.flatnonzero(shared)
    part = part[rows, :]
    count, labels = connected_components(block_array([[None, part], [part.T, None]]), directed=False)
    labels %= MOST_BLOCKS
    row_labels, column_labels, by_row = labels[: len(rows)], labels[len(rows) :], problem.matrix.tocsr()
    blocks = []
    for number in range(min(count, MOST_BLOCKS)):
        if run.limit():
            raise Unsolved
        own = as_ints(continuous[column_labels == number])
        blocks.append(Block(run, problem, by_row, master, number, as_ints(rows[row_labels == number]), own))
    return as_ints(np.flatnonzero(~shared)), blocks
