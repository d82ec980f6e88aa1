"""General constraints, piecewise-linear costs and ranks, in what their LP and MPS forms have in common."""

import contextlib
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import cast, get_args

from mipsolve.core.constraints import Curve, Function, GeneralConstraint, Rank
from mipsolve.core.errors import InputError
from mipsolve.core.model import Model
from mipsolve.formats.draft import Draft
from mipsolve.formats.source import LineError, quote

Points = list[tuple[float, float]]
NORMS: dict[str, Function] = {"1": "NORM1", "INF": "NORMINF"}


@contextlib.contextmanager
def at_this_line() -> Iterator[None]:
    """What the model's own classes refuse is a fault of the line being read."""
    try:
        yield
    except InputError as error:
        raise LineError(str(error)) from None


def function_named(word: str, order: str = "") -> Function:
    """The function that a file calls by this word. `order` is that of a norm."""
    word, order = word.upper(), order.upper().removesuffix(".0").replace("INFINITY", "INF").lstrip("+")
    if word == "NORM" and order in NORMS:
        return NORMS[order]
    if word in get_args(Function):
        return cast(Function, word)
    known = "MIN, MAX, ABS, AND, OR, PWL, NORM 1 and NORM INF"
    raise LineError(f"the function {f'{word} {order}'.strip()} is not supported: mipsolve takes only {known}")


def rank_of(*numbers: float) -> Rank:
    """An objective's priority, weight, and absolute and relative tolerance."""
    with at_this_line():
        return Rank(*numbers)  # type: ignore[arg-type]


def curve_through(points: Points, slope_before: float | None = None, slope_after: float | None = None) -> Curve:
    """As `Curve.through`."""
    with at_this_line():
        return Curve.through(points, slope_before, slope_after)


def add_constraint(
    draft: Draft,
    name: str,
    function: Function,
    result: int,
    operands: list[int],
    constants: list[float],
    curve: Curve | None = None,
) -> None:
    """Of several constants only the decisive one is kept, and none that is infinite on the harmless side."""
    harmless = {"MAX": -math.inf, "MIN": math.inf}.get(function)
    constant = (min if function == "MIN" else max)((each for each in constants if each != harmless), default=None)
    name = name or f"GC{len(draft.general_constraints)}"
    with at_this_line():
        draft.general_constraints.append(GeneralConstraint(name, function, result, tuple(operands), constant, curve))


def add_cost(draft: Draft, column: int, curve: Curve) -> None:
    """As in Gurobi, the curve takes the place of the column's linear cost."""
    name = quote(draft.columns.name(column))
    if column in draft.piecewise_costs:
        raise LineError(f"{name} has two piecewise-linear costs")
    if draft.cost[column]:
        draft.warnings.add("cost", f"the piecewise-linear cost of {name} replaces its linear cost, as in Gurobi")
    draft.piecewise_costs[column], draft.cost[column] = curve, 0.0


def needs_slopes(rule: GeneralConstraint) -> bool:
    """Whether to write it in CPLEX's form, since its points alone do not give its two slopes."""
    curve = rule.curve
    return bool(curve and None not in (curve.slope_before, curve.slope_after) and len(points_of(curve)) > len(curve.x))


def points_of(curve: Curve) -> Points:
    """The points for Gurobi's form, with one more at each end whose slope is not that of the segment there."""
    points = list(zip(curve.x, curve.y, strict=True))
    implied = Curve.through(points) if len(points) > 1 else replace(curve, slope_before=None, slope_after=None)
    (x0, y0), (x1, y1) = points[0], points[-1]
    if curve.slope_before != implied.slope_before:
        points.insert(0, (x0, y0) if curve.slope_before is None else (x0 - 1, y0 - curve.slope_before))
    if curve.slope_after != implied.slope_after:
        points.append((x1, y1) if curve.slope_after is None else (x1 + 1, y1 + curve.slope_after))
    return points


def with_costs_in_curves(model: Model) -> Model:
    """In a file a curve replaces its column's linear cost, so that cost moves into it."""
    cost, curves = model.cost.copy() if model.piecewise_costs else model.cost, {}
    for column, curve in model.piecewise_costs.items():
        slope, cost[column] = float(cost[column]), 0.0
        before, after = (None if end is None else end + slope for end in (curve.slope_before, curve.slope_after))
        curves[column] = Curve(
            curve.x, tuple(y + slope * x for x, y in zip(curve.x, curve.y, strict=True)), before, after
        )
    return replace(model, cost=cost, piecewise_costs=curves)
