"""`milp`."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from mipsolve import api
from mipsolve.core.arrays import as_matrix, as_vector
from mipsolve.core.errors import InputError
from mipsolve.integrations.scipy.shared import Block, as_cost, as_model, shared_fields, solve, warn_ignored
from mipsolve.integrations.settings import as_keywords
from mipsolve.jit import Floats


def milp(
    c: ArrayLike,
    *,
    integrality: ArrayLike | None = None,
    bounds: Any = None,
    constraints: Any = None,
    options: Mapping[str, Any] | None = None,
) -> OptimizeResult:
    """Minimise `c @ x`, as `scipy.optimize.milp` does. `options` also takes the fields of `mipsolve.Options`."""
    cost = as_cost(c)
    model = as_model(cost, integrality, *_bounds(bounds, len(cost)), _blocks(constraints, len(cost)))
    return shared_fields(model, solve(model, _settings(options or {})))


def _settings(options: Mapping[str, Any]) -> dict[str, Any]:
    settings, known = as_keywords(options), {"log", *api.OPTION_TYPES}
    if unknown := sorted(settings.keys() - known):
        warn_ignored(f"Unrecognized options are ignored: {', '.join(unknown)}")
    return {name: value for name, value in settings.items() if name in known}


def _sides(name: str, sides: list[Any], length: int) -> tuple[Floats, Floats]:
    """The vectors `lb` and `ub`; a side that is left out is no limit."""
    if len(sides) > 2:
        raise InputError(f"{name} takes one lb and one ub, each a number or a vector, but was given {len(sides)} items")
    lower, upper = sides + [-np.inf, np.inf][len(sides) :]
    return as_vector(f"{name}.lb", lower, length), as_vector(f"{name}.ub", upper, length)


def _bounds(bounds: Any, columns: int) -> tuple[Floats, Floats]:
    if hasattr(bounds, "lb"):
        bounds = bounds.lb, bounds.ub
    if bounds is not None and not np.iterable(bounds):
        raise InputError("bounds must be a Bounds or a pair (lb, ub)")
    return _sides("bounds", [0.0] if bounds is None else list(bounds), columns)


def _block(constraint: Any, columns: int) -> Block:
    if hasattr(constraint, "lb"):
        constraint = constraint.A, constraint.lb, constraint.ub
    if not isinstance(constraint, list | tuple) or not constraint:
        raise InputError("each constraint must be a LinearConstraint or a tuple (A, lb, ub)")
    matrix = as_matrix("constraints.A", constraint[0], columns)
    return matrix, *_sides("constraints", list(constraint[1:]), matrix.shape[0])


def _is_numeric(item: Any) -> bool:
    """Whether this is a number or an array of them, and so a side of one constraint and not a constraint itself."""
    try:
        return np.asarray(item).ndim <= 1 and np.asarray(item).dtype.kind in "biuf"
    except ValueError:
        return False


def _blocks(constraints: Any, columns: int) -> list[Block]:
    listed = list(constraints) if np.iterable(constraints) else [] if constraints is None else [constraints]
    if len(listed) > 1 and _is_numeric(listed[1]):
        listed = [listed]
    return [_block(each, columns) for each in listed]
