"""Check a point against a problem. Nothing here depends on how the point was found."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array

from mipsolve.core.model import Model
from mipsolve.core.problem import Problem, extend_point, from_model, impossible_indicators
from mipsolve.core.tolerances import ABSOLUTE_GAP, DEFAULT_TOLERANCES, FINEST_GAP, INTEGRALITY, ROUNDOFF, Tolerances
from mipsolve.jit import Floats, Ints, as_floats

ADDITION_ROUNDOFF = 1e-14  # of the size of a sum's terms


@dataclass(frozen=True)
class Violation:
    """`index` is a row for the kind "row", a set for "set", an indicator for "indicator", and else a column."""

    kind: str
    index: int
    amount: float


def stray_members(members: Ints, kind: int, values: Floats) -> Ints:
    """The columns of an ordered set that lie outside its heaviest run of `kind` neighbours."""
    if len(members) <= kind:
        return members[:0]
    first = int(np.argmax(np.convolve(np.abs(values[members]), np.ones(kind), "valid")))
    return np.delete(members, slice(first, first + kind))


def _round_off(matrix: csc_array, values: Floats) -> Floats:
    """By row. A product of whole numbers is exact, so only its addition is allowed for."""
    factors = np.repeat(values, np.diff(matrix.indptr))
    whole = (matrix.data == np.round(matrix.data)) & (factors == np.round(factors))
    errors = np.abs(matrix.data * factors) * np.where(whole, ADDITION_ROUNDOFF, ROUNDOFF)
    return as_floats(np.bincount(matrix.indices, errors, matrix.shape[0]))


def _with_exact_zeros(problem: Problem, values: Floats) -> Floats:
    """What a logical condition wants at zero, and is within the tolerance of it, becomes zero."""
    rules = problem.disjunctions
    switched = values[rules.switch_column] == rules.switch_value
    strays = (stray_members(members, kind, values) for members, kind in rules.ordered_sets())
    columns = np.concatenate([rules.semi_column, rules.slack_column[switched], *strays])
    values[columns[np.abs(values[columns]) <= problem.tolerances.feasibility]] = 0.0
    return values


def _excesses(problem: Problem, values: Floats, tolerance: float | None) -> list[tuple[str, Floats, float]]:
    """Each kind of condition, by how much the point misses those of that kind, and what is allowed."""
    feasibility, integrality = problem.tolerances if tolerance is None else (tolerance, tolerance)
    activity = problem.matrix @ values
    rows = np.maximum(problem.row_lower - activity, activity - problem.row_upper)
    if rows.max(initial=0) > feasibility:
        rows -= _round_off(problem.matrix, values)
    excesses = {
        "row": rows,
        "bound": np.maximum(problem.lower - values, values - problem.upper) - ROUNDOFF * np.abs(values),
        "integrality": np.where(problem.integer, np.abs(values - np.round(values)), 0.0),
    }
    if rules := problem.disjunctions:
        semi = values[rules.semi_column]
        outside = np.maximum(rules.semi_lower - semi, semi - rules.semi_upper)
        excesses["semi-continuity"] = np.zeros(len(values))
        excesses["semi-continuity"][rules.semi_column] = np.minimum(np.abs(semi), outside)
        strays = (stray_members(members, kind, values) for members, kind in rules.ordered_sets())
        excesses["set"] = np.array([np.abs(values[columns]).max(initial=0) for columns in strays])
        switched = np.abs(values[rules.switch_column] - rules.switch_value) < 0.5
        excesses["indicator"] = np.where(switched, np.abs(values[rules.slack_column]), 0.0)
    return [(kind, excess, integrality if kind == "integrality" else feasibility) for kind, excess in excesses.items()]


def violations(problem: Problem, values: Floats, tolerance: float | None = None) -> list[Violation]:
    """All that the point violates, the worst first. `tolerance` stands in for both of the problem's own."""
    if not np.isfinite(values).all():
        return [Violation("bound", int(np.argmin(np.isfinite(values))), np.inf)]
    found = [
        Violation(kind, int(index), float(excess[index]))
        for kind, excess, allowed in _excesses(problem, values, tolerance)
        for index in np.flatnonzero(excess > allowed)
    ]
    return sorted(found, key=lambda violation: -violation.amount)


def is_feasible(problem: Problem, values: Floats, tolerance: float | None = None) -> bool:
    """Whether `violations` would find nothing."""
    if not np.isfinite(values).all():
        return False
    return all(excess.max(initial=0) <= allowed for _, excess, allowed in _excesses(problem, values, tolerance))


def checked_point(problem: Problem, values: Floats) -> Floats | None:
    """The point with its integer columns whole, if it is feasible so.

    A hair's step past a bound can earn a fortune on a column with a large cost, so the point is moved within its
    bounds. It stays where it is only if the rows need that and the objective does not care. A looser integrality
    tolerance than the default lets a point count unrounded, if only rounding breaks it.
    """
    rounded = np.where(problem.integer, np.round(values), values) + 0.0
    rounded = _with_exact_zeros(problem, rounded) if problem.disjunctions else rounded
    inside = np.where(problem.integer, rounded, np.minimum(np.maximum(rounded, problem.lower), problem.upper)) + 0.0
    if is_feasible(problem, inside) and np.abs(inside - rounded).max(initial=0) < math.inf:
        return inside
    harmless = abs(problem.cost @ (inside - rounded)) <= ABSOLUTE_GAP + FINEST_GAP * abs(problem.objective(inside))
    if harmless and (inside != rounded).any() and is_feasible(problem, rounded):
        return rounded
    if problem.tolerances.integrality > INTEGRALITY:
        unrounded = np.clip(values, problem.lower, problem.upper) + 0.0
        return unrounded if is_feasible(problem, unrounded) else None
    return None


def model_violations(
    model: Model, values: Floats, tolerance: float | Tolerances = DEFAULT_TOLERANCES
) -> list[Violation]:
    """As `violations`, for a point of the model. One number stands for both tolerances."""
    both = tolerance if isinstance(tolerance, Tolerances) else Tolerances(tolerance, tolerance)
    found = violations(from_model(model, both), extend_point(model, values))
    for indicator in impossible_indicators(model):
        if abs(values[indicator.column] - indicator.value) < 0.5:  # the problem states this as a bound of the switch
            found = [each for each in found if (each.kind, each.index) != ("bound", indicator.column)]
            found.insert(0, Violation("indicator", model.indicators.index(indicator), math.inf))
    return found


def describe(model: Model, violation: Violation) -> str:
    """The violation in the model's own names."""
    if violation.kind == "row":
        subject = f"row {model.row_names[violation.index]}"
    elif violation.kind == "set":
        subject = f"special ordered set {model.sets[violation.index].name}"
    elif violation.kind == "indicator":
        subject = f"indicator row {model.row_names[model.indicators[violation.index].row]}"
    else:
        subject = f"the {violation.kind} of {model.column_names[violation.index]}"
    return f"{subject} is violated by {violation.amount:.3g}"
