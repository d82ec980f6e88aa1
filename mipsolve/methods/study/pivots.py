"""All-integer zero-one pivots (Guignard and Spielberg, 1975), for pure zero-one problems.

The tableau holds z = v + c t, the slacks b - C t, and y = h + Q t, for whole t >= 0. Since c >= 0, v is always a bound.
A broken row gives a set E with sum_E t >= 1. The pivot on its cheapest member k makes sum_E t - 1 the new t_k.
"""

import numpy as np

from mipsolve.core.problem import Problem
from mipsolve.core.tolerances import FEASIBILITY, ROUNDOFF
from mipsolve.jit import Floats, Longs
from mipsolve.methods.study.combination import dense_rows


def preferred_set(slack: float, row: Floats, ranges: Floats) -> Longs:
    """Set the helpful terms of a broken row at their most, the smallest first, while it stays broken. E is the rest."""
    helpful = np.flatnonzero((row < 0) & (ranges > 0))
    widths = -row[helpful] * ranges[helpful]
    order = np.argsort(widths, kind="stable")
    return np.sort(helpful[order][slack + np.cumsum(widths[order]) >= -FEASIBILITY + ROUNDOFF * slack])


class ZeroOneTableau:
    """The tableau on which the pivots are made."""

    def __init__(self, problem: Problem) -> None:
        rows, free = dense_rows(problem), np.flatnonzero(problem.lower < problem.upper)
        signs = np.where(problem.cost[free] < 0, -1.0, 1.0)
        self.point = np.where(problem.cost < 0, problem.upper, problem.lower)  # h
        self.moves = np.eye(problem.columns)[:, free] * signs  # Q
        self.bound, self.cost = problem.objective(self.point), problem.cost[free] * signs
        self.slack, self.matrix = rows.limit - rows.matrix @ self.point, rows.matrix[:, free] * signs
        # Each t as `constant + terms @ y`.
        self.terms = self.moves.T.copy()
        self.constant = -self.terms @ self.point

    @property
    def feasible(self) -> bool:
        """Whether h is a solution, and so an optimum."""
        return bool((self.slack >= -FEASIBILITY).all())

    def safe_set(self, row: int, repairs: int) -> Longs | None:
        """A member is unsafe if raising it takes some y out of [0, 1]. Adding that y's bound row cancels it."""
        slack, entries = float(self.slack[row]), self.matrix[row]
        ranges = self.constant + np.maximum(self.terms, 0).sum(axis=1)
        for _ in range(1 + repairs):
            if slack >= -FEASIBILITY:
                break
            members = preferred_set(slack, entries, ranges)
            after = self.point[:, None] + self.moves[:, members]
            if not len(outside := np.argwhere((after < 0) | (after > 1))):
                return members
            column, member = outside[0, 0], members[outside[0, 1]]
            multiple = -entries[member] / self.moves[column, member]
            slack += multiple * ((multiple > 0) - self.point[column])
            entries = entries + multiple * self.moves[column]
            entries[member] = 0.0
        return None

    def choose(self) -> Longs | None:
        """The safe set whose cheapest member costs most: None if there is none, and empty if a row cannot be mended."""
        broken = np.flatnonzero(self.slack < -FEASIBILITY).tolist()
        sets = (self.safe_set(row, len(self.cost)) for row in broken)
        safe = [members for members in sets if members is not None]
        return max(safe, key=lambda members: (self.cost[members].min(initial=np.inf), -len(members)), default=None)

    def pivot(self, members: Longs) -> tuple[Floats, float]:
        """Return the new t as its terms in y and its constant. No solution makes it negative."""
        k = members[self.cost[members].argmin()]
        others = members[members != k]
        self.bound += self.cost[k]
        self.slack -= self.matrix[:, k]
        self.point += self.moves[:, k]
        self.cost[others] -= self.cost[k]
        self.matrix[:, others] -= self.matrix[:, [k]]
        self.moves[:, others] -= self.moves[:, [k]]
        self.terms[k], self.constant[k] = self.terms[members].sum(axis=0), self.constant[members].sum() - 1
        return self.terms[k].copy(), float(self.constant[k])
