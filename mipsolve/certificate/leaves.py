"""Prove a bound on the objective at a node, or that the node is empty, from the multipliers of its LP.

For any weights y on the rows, c x = y A x + (c - y A) x, where the rows' sides bound the first term and the columns'
bounds the second. So floating-point duals, rounded to whole numbers over a denominator, give an exact bound at the
cost of one product of integers per nonzero. They are rounded as coarsely as the node allows, to keep the file small.
"""

from typing import NamedTuple

import numpy as np

from mipsolve.certificate.domain import Sum, Weights
from mipsolve.certificate.problem import over_common_denominator
from mipsolve.certificate.relaxation import GuidingLp
from mipsolve.certificate.rounding import MULTIPLIER_ERROR, numerators, power_of_two_above, simple_denominator
from mipsolve.certificate.writer import Exact
from mipsolve.jit import Floats
from mipsolve.proof.exact_simplex import ExactResult, Verdict
from mipsolve.proof.rational import Rational

UNBOUNDED_WIDTH = 1e9  # stands for an infinite distance between bounds, and so asks for fine rounding
MOST_SHRINKING = 1e-6  # of the duals: well above their round-off
SHRINKING_SHARE = 0.25  # of a node's room
RANGE_ROOM = 1e-9  # the share of an LP's objective that a bound for the range may lose
FARKAS_ROOM = 1e-7  # of the largest weight: the LP's tolerance, by which an empty node at least misses


class Proof(NamedTuple):
    """Not yet written: `total` over `denominator` gives objective >= `bound`. None is infinity, for an empty node."""

    bound: Rational | None
    total: Sum
    denominator: int


class Conclusion(NamedTuple):
    """The same once it is written, with the branchings that it rests on, as in `Bound`."""

    bound: Rational | None
    step: int
    assumes: int


class Prover:
    """Make a new one when the relaxation's rows have changed."""

    def __init__(self, relaxation: GuidingLp) -> None:
        self.relaxation, self.domain, self.problem = relaxation, relaxation.domain, relaxation.problem
        lp, domain = relaxation.lp.problem, self.domain
        self.cost = [self.problem.cost.get(j, 0) for j in range(lp.columns)]
        self.has_lower, self.has_upper = np.isfinite(lp.row_lower), np.isfinite(lp.row_upper)
        width = domain.float_upper - domain.float_lower
        self.all_bounded = bool(np.isfinite(width).all())
        # The most that a bound can lose for each unit of error in the weight of a whole-number row.
        self.spread = (abs(lp.matrix) @ np.minimum(width, UNBOUNDED_WIDTH)) / relaxation.row_factor
        self.cost_factor = 1 / self.problem.cost_scale

    def _sum_up(self, weights: Weights, denominator: int, with_cost: bool) -> Proof | None:
        target: list[Exact] = [denominator * cost for cost in self.cost] if with_cost else [0] * len(self.cost)
        total = self.domain.complete(target, weights)
        if total is None or not (with_cost or total.side > 0):
            return None
        if with_cost:
            denominator *= self.problem.cost_scale
            return Proof(Rational(total.side, denominator), total, denominator)
        return Proof(None, total, 1)

    def _rounded(self, multipliers: Floats, room: float | None, with_cost: bool) -> Proof | None:
        """Lose at most half of `room` by rounding. Without any, guess that the multipliers are simple fractions."""
        usable = np.where(multipliers > 0, self.has_lower, self.has_upper) & (multipliers != 0)
        if room is None:
            usable &= np.abs(multipliers) > MULTIPLIER_ERROR * np.abs(multipliers).max(initial=0.0)
        active, unit = usable.nonzero()[0], self.cost_factor if with_cost else 1.0
        values = multipliers[active] * self.relaxation.row_factor[active] / unit
        if room is None:
            denominator = simple_denominator(values)
        else:
            denominator = power_of_two_above(self.spread[active].sum() * unit / room)
        if denominator is None:
            return None
        rows, whole = self.relaxation.rows, numerators(values, denominator)
        weights: Weights = [(rows[i], weight) for i, weight in zip(active.tolist(), whole, strict=True) if weight]
        return self._sum_up(weights, denominator, with_cost)

    def near_bound(self, room: float) -> Proof | None:
        """A bound that is meant to be within `room` of the LP's objective."""
        lp = self.relaxation.lp
        duals = lp.duals()
        if not self.all_bounded:
            # Shrunken duals leave a basic column with a little of its cost, which is mostly on the side of its bound.
            duals *= 1 - min(MOST_SHRINKING, SHRINKING_SHARE * room / (abs(lp.objective) + room))
        return self._rounded(duals, room, True)

    def guessed_bound(self) -> Proof | None:
        """The LP's objective itself, if its duals are simple."""
        return self._rounded(self.relaxation.lp.duals(), None, True)

    def emptiness(self) -> Proof | None:
        weights = self.relaxation.lp.farkas()
        if not (largest := np.abs(weights).max(initial=0.0)) > 0:
            return None
        weights /= largest
        return self._rounded(weights, None, False) or self._rounded(weights, FARKAS_ROOM, False)

    def from_exact(self, result: ExactResult) -> Proof:
        """For an optimal or an infeasible LP."""
        optimal = result.verdict == Verdict.OPTIMAL
        multipliers = {i: value for i, value in enumerate(result.duals if optimal else result.farkas) if value}
        whole, denominator = over_common_denominator(multipliers)
        proof = self._sum_up([(self.relaxation.rows[i], weight) for i, weight in whole.items()], denominator, optimal)
        assert proof
        return proof

    def crossing(self) -> Proof | None:
        """If a column's bounds or a row's sides cross, which no single weight on it can show."""
        for lower, upper in zip(self.domain.lower, self.domain.upper, strict=True):
            if lower and upper and lower.value > upper.value:
                return Proof(None, Sum(lower.value - upper.value, [], [(lower, 1), (upper, -1)]), 1)
        for row in self.relaxation.rows:
            if row.lower is not None and row.upper is not None and row.lower > row.upper:
                return Proof(None, Sum(row.lower - row.upper, [(row, 1), (row, -1)], []), 1)
        return None

    def write(self, proof: Proof) -> Conclusion:
        constraint = self.domain.writer.objective_at_least(proof.bound)
        return Conclusion(proof.bound, *self.domain.write(constraint, proof.total, proof.denominator))

    def improved(self, known: Conclusion | None) -> Conclusion | None:
        """Write the bound of the optimal LP if it is better than `known`, in case a limit ends the search."""
        proof = self.near_bound(RANGE_ROOM * max(1.0, abs(self.relaxation.lp.objective))) or self.guessed_bound()
        if proof is None or proof.bound is None or (known and (known.bound is None or known.bound >= proof.bound)):
            return known
        return self.write(proof)
