"""Check a point against a model as it was written. Nothing here depends on the restatement."""

import math
import numbers
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from mipsolve.core.constraints import Curve
from mipsolve.core.errors import InputError
from mipsolve.core.feasibility import Violation, describe, model_violations
from mipsolve.core.model import Model
from mipsolve.core.tolerances import FEASIBILITY, ROUNDOFF, Tolerances
from mipsolve.extended.functions import broken_sides, linear_part, values_of
from mipsolve.jit import Floats, as_floats
from mipsolve.solver import relaxation


@dataclass(frozen=True)
class Broken:
    """One violation: its `kind`, the `name` of the row, column, set or constraint, its `amount`, and all in words."""

    kind: str
    name: str
    amount: float
    text: str


@dataclass(frozen=True)
class Check:
    """What a point is worth, and all that it violates, the worst first. Only several `objectives` are listed."""

    objective: float
    objectives: dict[str, float]
    violations: list[Broken]

    @property
    def feasible(self) -> bool:
        """Whether nothing is violated."""
        return not self.violations

    def __bool__(self) -> bool:
        return self.feasible


def check(
    model: Model, values: Mapping[str, float] | Floats, tolerance: float = FEASIBILITY, relax: bool = False
) -> Check:
    """Check values by column name, where a column that is left out is 0, or an array in the columns' order.

    `relax` leaves out all but the rows and bounds.
    """
    if not isinstance(tolerance, numbers.Real) or not 0 <= tolerance < math.inf:
        raise InputError(f"the tolerance must be a number of at least 0, not {tolerance}")
    point = _as_point(model, values)
    with np.errstate(all="ignore"):
        broken = violations(relaxation(linear_part(model)) if relax else model, point, Tolerances(tolerance, tolerance))
        return Check(model.objective(point), objective_values(model, point), broken)


def _as_point(model: Model, values: Mapping[str, float] | Floats) -> Floats:
    if isinstance(values, Mapping):
        if unknown := values.keys() - set(model.column_names):
            raise InputError(f"the values name {min(map(repr, unknown))}, which is not a column of the model")
        listed: object = [values.get(name, 0.0) for name in model.column_names]
    else:
        listed = values
    try:
        point = as_floats(np.array(listed, float))
    except (TypeError, ValueError):
        raise InputError("the values must be numbers, by column name or in an array") from None
    if point.shape != (model.columns,):
        raise InputError(f"the values must be {model.columns} numbers, one for each column, not {np.shape(point)}")
    if not np.isfinite(point).all():
        raise InputError(f"the value of {model.column_names[np.argmin(np.isfinite(point))]} is not a finite number")
    return point


def objective_values(model: Model, point: Floats) -> dict[str, float]:
    """The value of each of several objectives, by name and without its weight."""
    if not model.has_ranked_objectives:
        return {}
    further = {objective.name: objective.value(point) for objective in model.further_objectives}
    return {model.objective_name: model.objective(point) + 0.0, **further}


def violations(model: Model, point: Floats, tolerances: Tolerances) -> list[Broken]:
    """All that the point violates, the worst first."""
    linear, tolerance = linear_part(model), tolerances.feasibility
    found = [_named(linear, violation) for violation in model_violations(linear, point, tolerances)]
    for kind, name, subject, amount in _excesses(model, point, tolerance):
        if not amount <= tolerance:
            found.append(Broken(kind, name, float(amount), f"{subject} is violated by {amount:.3g}"))
    return sorted(found, key=lambda broken: -broken.amount)


def _named(model: Model, violation: Violation) -> Broken:
    kind, index = violation.kind, violation.index
    if kind == "set":
        name = model.sets[index].name
    elif kind in ("row", "indicator"):
        name = model.row_names[index if kind == "row" else model.indicators[index].row]
    else:
        name = model.column_names[index]
    return Broken(kind, name, violation.amount, describe(model, violation))


def _beyond(curve: Curve, x: float) -> float:
    return max(curve.domain[0] - x, x - curve.domain[1])


def _excesses(model: Model, point: Floats, tolerance: float) -> Iterator[tuple[str, str, str, float]]:
    """The kind, name, description and excess of each extension that does not hold exactly."""
    names = model.column_names
    for rule in model.general_constraints:
        result, allowance = point[rule.result], ROUNDOFF * abs(point[rule.result])
        excess = min(abs(result - value) for value in values_of(rule, point, tolerance))
        if rule.curve:  # an argument that is off by the tolerance moves the value by that times the slope
            x = point[rule.operands[0]]
            allowance += rule.curve.steepest_near(x, tolerance) * (tolerance + ROUNDOFF * abs(x))
            excess = max(excess if excess - allowance > tolerance else 0.0, _beyond(rule.curve, x))
        else:
            excess -= allowance
        if excess > 0:
            yield "general", rule.name, f"constraint {rule.name}, {rule.text(names)},", excess
    for column, curve in model.piecewise_costs.items():
        subject = f"the range of the piecewise-linear cost of {names[column]}"
        yield "bound", names[column], subject, _beyond(curve, point[column])
    converses = [rule for rule in model.indicators if rule.arrow != "->" and abs(point[rule.column] - rule.value) > 0.5]
    activities, sizes = (model.matrix @ point, abs(model.matrix) @ np.abs(point)) if converses else (point, point)
    for indicator in converses:
        row, switch = indicator.row, f"{names[indicator.column]} = {indicator.value}"
        below, above = broken_sides(model.row_lower[row], model.row_upper[row], whole=False)
        subject = f"indicator row {model.row_names[row]}, which may hold only with {switch},"
        excess = min(activities[row] - below, above - activities[row]) - ROUNDOFF * sizes[row]
        yield "indicator", model.row_names[row], subject, excess
