"""The columns' bounds at a node, each with the means to prove it, and the sums of rows and bounds that use them.

A bound goes into the certificate only when a step first needs it. Most that propagation finds are never needed.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mipsolve.certificate.problem import UNWRITTEN, ExactProblem, ExactRow
from mipsolve.certificate.rounding import round_down, round_up
from mipsolve.certificate.writer import Exact, Multipliers, Rule, Writer
from mipsolve.core.limits import Control
from mipsolve.proof.rational import polled

Weights = list[tuple[ExactRow, Exact]]  # a positive weight goes with the row's lower side


@dataclass(slots=True, eq=False)
class Bound:
    """One bound of a column, with the reason from which its step can be written when it is first needed."""

    column: int
    is_upper: bool
    value: Exact
    index: int = UNWRITTEN  # in the certificate
    assumes: int = 0  # bit d is set if it rests on the branching at depth d; complete once it is written
    reason: tuple[ExactRow, int] | None = (
        None  # the row, with weight 1 or -1, that implies it. Without one it is assumed
    )
    previous: "Bound | None" = None
    place: int = -1  # on the trail


class Sum(NamedTuple):
    """Weighted rows and bounds that add up to `target @ x >= side`, for the target given to `Domain.complete`."""

    side: Exact
    rows: Weights
    bounds: list[tuple[Bound, Exact]]


class ProvedDomain:
    """The bounds that hold at the node in hand, exactly and in floats, with a trail to undo them."""

    def __init__(self, problem: ExactProblem, writer: Writer, control: Control) -> None:
        self.writer, self.problem, self.integer = writer, problem, problem.integer
        count = len(problem.columns)
        self.lower: list[Bound | None] = [None] * count
        self.upper: list[Bound | None] = [None] * count
        self.float_lower, self.float_upper = np.full(count, -math.inf), np.full(count, math.inf)
        self.trail: list[Bound] = []
        for j, column in polled(enumerate(problem.columns), control):
            if column.lower is not None:
                self._set(j, False, Bound(j, False, column.lower, column.lower_index))
                if self.integer[j] and column.lower.denominator != 1:
                    self.tighten(Bound(j, False, round_up(column.lower), reason=(column, 1)))
            if column.upper is not None:
                self._set(j, True, Bound(j, True, column.upper, column.upper_index))
                if self.integer[j] and column.upper.denominator != 1:
                    self.tighten(Bound(j, True, round_down(column.upper), reason=(column, -1)))

    def _set(self, column: int, is_upper: bool, bound: Bound | None) -> None:
        if is_upper:
            self.upper[column], self.float_upper[column] = bound, float(bound.value) if bound else math.inf
        else:
            self.lower[column], self.float_lower[column] = bound, float(bound.value) if bound else -math.inf

    def tighten(self, bound: Bound) -> None:
        """Also puts back a bound that `undo` took away, if all that came before it is in place."""
        bound.previous, bound.place = (self.upper if bound.is_upper else self.lower)[bound.column], len(self.trail)
        self.trail.append(bound)
        self._set(bound.column, bound.is_upper, bound)

    def undo(self, size: int) -> None:
        while len(self.trail) > size:
            bound = self.trail.pop()
            self._set(bound.column, bound.is_upper, bound.previous)

    def complete(self, target: list[Exact], weights: Weights) -> Sum | None:
        """Make up with bounds what the weighted rows miss of `target`, which is overwritten (Neumaier and Shcherbina).

        Any weights give a true inequality, however they were rounded. None if a bound that is needed is infinite.
        """
        side: Exact = 0
        for row, weight in weights:
            if (row_side := row.lower if weight > 0 else row.upper) is None:
                return None
            side += weight * row_side
            for j, coefficient in row.terms.items():
                target[j] -= weight * coefficient
        bounds = []
        for missing, lower, upper in zip(target, self.lower, self.upper, strict=True):
            if missing:
                if (bound := lower if missing > 0 else upper) is None:
                    return None
                bounds.append((bound, missing))
                if bound.value:
                    side += missing * bound.value
        return Sum(side, weights, bounds)

    def write(self, constraint: str, total: Sum, denominator: int, rule: Rule = "lin") -> tuple[int, int]:
        """Derive a constraint from `total` over `denominator`. Return its index, and the branchings that it assumes."""
        self._write_bounds([bound for bound, _ in total.bounds if bound.index == UNWRITTEN])
        multipliers: Multipliers = [
            (row.lower_index if weight > 0 else row.upper_index, weight * row.scale) for row, weight in total.rows
        ]
        multipliers = [(index, weight) for index, weight in multipliers if index != UNWRITTEN]
        multipliers += [(bound.index, weight) for bound, weight in total.bounds]
        assumes = 0
        for bound, _ in total.bounds:
            assumes |= bound.assumes
        return self.writer.derive(constraint, rule, multipliers, denominator), assumes

    def _reason_for(self, bound: Bound, row: ExactRow, sign: int) -> Sum:
        """The row, with its other columns at the bounds that they had when this one was found."""
        others: list[tuple[Bound, Exact]] = []
        for j, coefficient in row.terms.items():
            if j != bound.column:
                other = (self.upper if sign * coefficient > 0 else self.lower)[j]
                while other and other.place >= bound.place:
                    other = other.previous
                assert other
                others.append((other, -sign * coefficient))
        return Sum(0, [(row, sign)], others)

    def _write_bounds(self, wanted: Iterable[Bound]) -> None:
        """Write these after those that they rest on. A chain of reasons may be too long for recursion."""
        reasons: dict[Bound, Sum | None] = {}
        pending = list(wanted)
        while pending:
            if (bound := pending.pop()) not in reasons:
                reason = reasons[bound] = bound.reason and self._reason_for(bound, *bound.reason)
                if reason:
                    pending += [other for other, _ in reason.bounds if other.index == UNWRITTEN]
        for bound in sorted(reasons, key=lambda bound: bound.place):
            constraint = self.problem.inequality({bound.column: 1}, "L" if bound.is_upper else "G", bound.value)
            if reason := reasons[bound]:
                size = abs(reason.rows[0][0].terms[bound.column])
                rule: Rule = "rnd" if self.integer[bound.column] else "lin"
                bound.index, bound.assumes = self.write(constraint, reason, size, rule)
            else:
                bound.index = self.writer.assume(constraint)
