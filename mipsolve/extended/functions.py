"""What each extension means: its value at a point, and its range over a box."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mipsolve.core.constraints import Curve, GeneralConstraint, Rank
from mipsolve.core.model import INFINITE, Model
from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.jit import Floats

STRICTNESS = 1e-3  # a row of a two-way indicator counts as broken only by this much, as in CPLEX
LARGEST_M = 1e5  # times the integrality tolerance, this is how far a row could stray while its switch looks off


class Piece(NamedTuple):
    """`slope * x[column] + constant`. A piece of slope 0 has no column."""

    column: int
    slope: float
    constant: float = 0.0

    def value(self, values: Floats) -> float:
        """Its value at a point."""
        return self.slope * float(values[self.column]) + self.constant if self.slope else self.constant

    def ends(self, lower: Floats, upper: Floats) -> tuple[float, float]:
        """Its least and greatest value over a box."""
        at_lower, at_upper = self.value(lower), self.value(upper)
        return (at_lower, at_upper) if self.slope >= 0 else (at_upper, at_lower)


def absolute(column: int) -> list[Piece]:
    """The pieces whose maximum is a column's absolute value."""
    return [Piece(column, 1.0), Piece(column, -1.0)]


def as_maximum(rule: GeneralConstraint) -> tuple[float, list[Piece]]:
    """A sign and pieces with `sign * result = max(pieces)`, for every function but PWL and NORM1."""
    columns = dict.fromkeys(rule.operands)
    if rule.function in ("ABS", "NORMINF"):
        return 1.0, [piece for column in columns for piece in absolute(column)] or [Piece(-1, 0.0)]
    sign = -1.0 if rule.function in ("MIN", "AND") else 1.0
    constant = {"AND": 1.0, "OR": 0.0}.get(rule.function, rule.constant)
    pieces = [Piece(column, sign) for column in columns]
    return sign, pieces if constant is None else [*pieces, Piece(-1, 0.0, sign * constant)]


def values_of(rule: GeneralConstraint, values: Floats, tolerance: float = FEASIBILITY) -> list[float]:
    """The values that the result may take at a point. There are several only at or near a curve's point."""
    if rule.curve:
        return rule.curve.values_at(float(values[rule.operands[0]]), tolerance)
    if rule.function == "NORM1":
        return [math.fsum(abs(values[column]) for column in rule.operands)]
    sign, pieces = as_maximum(rule)
    return [sign * max(piece.value(values) for piece in pieces) + 0.0]


def range_of(rule: GeneralConstraint, lower: Floats, upper: Floats) -> tuple[float, float]:
    """Bounds on the function over a box."""
    if rule.curve:
        curve = clipped(rule.curve, lower[rule.operands[0]], upper[rule.operands[0]])
        rises = [-(curve.slope_before or 0.0), curve.slope_after or 0.0]
        return -math.inf if min(rises) < 0 else min(curve.y), math.inf if max(rises) > 0 else max(curve.y)
    if rule.function == "NORM1":
        sizes = [(max(lower[j], -upper[j], 0.0), max(-lower[j], upper[j])) for j in rule.operands]
        return sum(least for least, _ in sizes), sum(most for _, most in sizes)
    sign, pieces = as_maximum(rule)
    least, most = (max(ends) for ends in zip(*(piece.ends(lower, upper) for piece in pieces), strict=True))
    if rule.function in ("ABS", "NORMINF"):
        least = max(least, 0.0)
    return (least, most) if sign > 0 else (-most, -least)


def clipped(curve: Curve, lower: float, upper: float) -> Curve:
    """The part of a curve between two bounds. A bound that is far out is passed over, since it would make a big M."""

    def snapped(bound: float) -> float:
        return next((x for x in curve.x if abs(x - bound) <= FEASIBILITY), float(bound))

    lower, upper = max(snapped(lower), curve.domain[0]), min(snapped(upper), curve.domain[1])
    if lower > upper or lower == math.inf or upper == -math.inf:
        return curve
    points = [(x, y) for x, y in zip(curve.x, curve.y, strict=True) if lower <= x <= upper]
    before, after = curve.slope_before, curve.slope_after
    if lower >= min(curve.x[0], upper) - LARGEST_M:
        points, before = points if lower in curve.x else [(lower, curve.values_at(lower)[0]), *points], None
    if upper <= max(curve.x[-1], lower) + LARGEST_M:
        points, after = (
            points if points and points[-1][0] == upper else [*points, (upper, curve.values_at(upper)[0])],
            None,
        )
    return Curve(tuple(x for x, _ in points), tuple(y for _, y in points), before, after)


def broken_sides(lower: float, upper: float, whole: bool) -> tuple[float, float]:
    """A row is broken if its activity is at most the first value or at least the second. `whole` rounds both out."""
    below = lower - STRICTNESS if lower > -INFINITE else -math.inf
    above = upper + STRICTNESS if upper < INFINITE else math.inf
    return (float(np.floor(below + FEASIBILITY)), float(np.ceil(above - FEASIBILITY))) if whole else (below, above)


def linear_part(model: Model) -> Model:
    """The model without its extensions. A row that only a backward arrow refers to is left free."""
    if not model.extensions:
        return model
    row_lower, row_upper = model.row_lower.copy(), model.row_upper.copy()
    freed = [rule.row for rule in model.indicators if rule.arrow == "<-"]
    row_lower[freed], row_upper[freed] = -np.inf, np.inf
    indicators = [replace(rule, arrow="->") for rule in model.indicators]
    plain = replace(model, general_constraints=[], piecewise_costs={}, rank=Rank(), further_objectives=[])
    return replace(plain, row_lower=row_lower, row_upper=row_upper, indicators=indicators)
