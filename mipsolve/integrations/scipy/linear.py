"""`linprog`."""

import functools
import numbers
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import scipy.sparse as sparse
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from mipsolve import api
from mipsolve.core.arrays import as_matrix, as_numbers, as_vector
from mipsolve.core.basis import AT_LOWER, AT_UPPER
from mipsolve.core.errors import InputError
from mipsolve.core.model import Model
from mipsolve.core.result import Part, Result, Status
from mipsolve.core.run import Run
from mipsolve.integrations.scipy.shared import Block, as_cost, as_model, shared_fields, solve, warn_ignored
from mipsolve.integrations.settings import own_name, own_value
from mipsolve.jit import Floats, floats
from mipsolve.lp.linear import solve_linear
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram

METHODS = {
    "highs": "auto",
    "highs-ds": "dual",
    "highs-ipm": "interior",
    "simplex": "auto",
    "revised simplex": "auto",
    "interior-point": "interior",
}


class NotNumbers(InputError, TypeError):
    """SciPy's `linprog` raises a TypeError for an array of anything but numbers."""


def linprog(
    c: ArrayLike,
    A_ub: Any = None,
    b_ub: ArrayLike | None = None,
    A_eq: Any = None,
    b_eq: ArrayLike | None = None,
    bounds: Any = (0, None),
    method: str = "highs",
    callback: Callable[..., Any] | None = None,
    options: Mapping[str, Any] | None = None,
    x0: ArrayLike | None = None,
    integrality: ArrayLike | None = None,
) -> OptimizeResult:
    """Minimise `c @ x` with `A_ub @ x <= b_ub` and `A_eq @ x == b_eq`, as `scipy.optimize.linprog` does.

    `options` also takes the fields of `mipsolve.Options`. `x0` is a start for a model with integer columns.
    """
    if not isinstance(method, str) or method.lower() not in METHODS:
        raise InputError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    if callback is not None:
        raise NotImplementedError("linprog takes no callback, as under SciPy's default method; mipsolve.solve does")
    cost = as_cost(_numbers("c", c).squeeze())
    (A_ub, b_ub), (A_eq, b_eq) = _rows("ub", A_ub, b_ub, len(cost)), _rows("eq", A_eq, b_eq, len(cost))
    blocks: list[Block] = [(A_ub, floats(len(b_ub), -np.inf), b_ub), (A_eq, b_eq, b_eq)]
    model = as_model(cost, integrality, *_bounds(bounds, len(cost)), [block for block in blocks if len(block[1])])
    settings: dict[str, Any] = {"lp": METHODS[method.lower()]} | _settings(options or {})
    if x0 is not None and not model.is_continuous:
        settings["start"] = dict(zip(model.column_names, as_vector("x0", x0, len(cost)), strict=True))
    most_pivots = settings.pop("maxiter", None)
    if most_pivots is not None and model.is_continuous:
        result = solve(model, settings, functools.partial(_solve_within, most_pivots))
    else:
        result = solve(model, settings)
    answer = _answer(model, result, len(b_ub))
    if answer.status == 1 and answer.nit == most_pivots:
        answer["message"] = "Iteration limit reached."
    return answer


def _numbers(name: str, given: Any) -> Floats:
    try:
        return as_numbers(name, given)
    except InputError as error:
        raise NotNumbers(str(error)) from None


def _rows(kind: str, matrix: Any, sides: ArrayLike | None, columns: int) -> tuple[sparse.csc_array | None, Floats]:
    if matrix is not None and not sparse.issparse(matrix):
        matrix = _numbers(f"A_{kind}", matrix)
        if matrix.ndim != 2:
            raise InputError(f"A_{kind} must have two dimensions, but its shape is {matrix.shape}")
    checked = None if matrix is None else as_matrix(f"A_{kind}", matrix, columns)
    vector = floats(0) if sides is None else as_vector(f"b_{kind}", _numbers(f"b_{kind}", sides).squeeze())
    if len(vector) != (rows := 0 if checked is None else checked.shape[0]):
        raise InputError(f"b_{kind} must have a value for each of the {rows} rows of A_{kind}, not {len(vector)}")
    return checked, vector


def _bounds(bounds: Any, columns: int) -> tuple[Floats, Floats]:
    if hasattr(bounds, "lb"):
        return as_vector("bounds.lb", bounds.lb, columns), as_vector("bounds.ub", bounds.ub, columns)
    pairs = _numbers("bounds", [] if bounds is None else bounds)  # None becomes NaN
    if pairs.size == 0:
        pairs = np.array([0, np.inf])
    if pairs.shape in ((2,), (1, 2), (2, 1)):
        pairs = np.tile(pairs.ravel(), (columns, 1))
    if pairs.shape != (columns, 2):
        raise InputError(f"bounds must be one pair (min, max) or {columns} of them, but its shape is {pairs.shape}")
    lower, upper = np.where(np.isnan(pairs), [-np.inf, np.inf], pairs).T.copy()
    return lower, upper


def _settings(options: Mapping[str, Any]) -> dict[str, Any]:
    """As in SciPy, an option that cannot be used is ignored with a warning."""
    settings = {}
    for name, value in options.items():
        setting = own_value(keyword := own_name(name), value)
        if setting is not None and (cause := _objection(keyword, setting)):
            warn_ignored(f"The option {name} is ignored: {cause}")
        elif setting is not None:
            settings[keyword] = setting
    return settings


def _objection(name: str, value: Any) -> str | None:
    if name == "maxiter":
        return None if isinstance(value, numbers.Real) and 0 <= float(value) == value // 1 else "it must be a count"
    if name == "log":
        return None if value in (0, 1) else "it must be True or False"
    if name not in api.OPTION_TYPES:
        return "mipsolve has no such option"
    try:
        api.resolve_options(**{name: value})
    except InputError as error:
        return str(error)
    return None


def _solve_within(pivots: int, run: Run) -> Status:
    """The simplex alone, so that every step counts. SciPy has one code for all limits, so any of ours will do."""
    lp = LinearProgram(run.problem, run.control, run.options.seed)
    outcome = lp.solve(iteration_limit=int(pivots))
    run.counts["iterations"] += lp.iterations
    return (run.limit() or Status.NODE_LIMIT) if outcome == Outcome.LIMIT else solve_linear(run, lp)


def _answer(model: Model, result: Result, inequalities: int) -> OptimizeResult:
    answer = shared_fields(model, result)
    residuals: list[Floats | None] = [None] * 4
    marginals: list[Floats | None] = [None] * 4
    if (x := answer.x) is not None:
        room = model.row_upper - model.matrix @ x
        residuals = [room[:inequalities], room[inequalities:], x - model.lower, model.upper - x]
        duals, at_lower, at_upper = floats(model.rows), floats(model.columns), floats(model.columns)
        if result.basis and result.row_duals is not None and result.column_duals is not None:
            duals, reduced = result.row_duals, result.column_duals
            at_lower, at_upper = (np.where(result.basis.columns == side, reduced, 0.0) for side in (AT_LOWER, AT_UPPER))
        marginals = [duals[:inequalities], duals[inequalities:], at_lower, at_upper]
    for name, residual, marginal in zip(("ineqlin", "eqlin", "lower", "upper"), residuals, marginals, strict=True):
        answer[name] = OptimizeResult(residual=residual, marginals=marginal)
    answer.update(slack=residuals[0], con=residuals[1], nit=result.counts["iterations"])
    for name, zero in ("mip_node_count", 0), ("mip_dual_bound", 0.0), ("mip_gap", 0.0):
        answer[name] = answer[name] or zero  # where `milp` has None
    answer.crossover_nit = result.parts.get("lp/crossover", Part()).gains
    return answer
