"""The least weighted change to chosen rows and bounds that makes a model feasible, and the best plan with that change.

The stages are lexicographic: the count of changes if that is the measure, then their sum, then the model's objective.
Each starts from the last one's solution, under a row that keeps the last one's value.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, get_args

import numpy as np

from mipsolve.core.errors import InputError
from mipsolve.core.families import cost_by_family
from mipsolve.core.model import Model
from mipsolve.core.options import Options
from mipsolve.core.patterns import matches, matching
from mipsolve.core.problem import Problem
from mipsolve.core.result import Status
from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.decisions.elastic import Elastic, elastic_form
from mipsolve.decisions.engine import Answer, Engine, is_number
from mipsolve.decisions.fewest import fewest_misses
from mipsolve.decisions.plans import Study, by_name, checked_model, in_model_sense, listed, problem_of
from mipsolve.decisions.variants import capped, minimising
from mipsolve.jit import Floats, floats
from mipsolve.solver import StoppingListener

Measure = Literal["sum", "count"]
Weights = str | Iterable[str] | Mapping[str, float]

REPAIR_GAP = 1e-6  # the options' gap is for the plan; a repair is called least only when it is this close
REPAIR_SHARE = 0.8  # of the limits, so that some is left for the plan
DECIMALS = 9  # of a new limit. Further ones are round-off


@dataclass(frozen=True)
class LimitChange:
    """A side of a row, or a bound of a column, that moves. Both sides of an equation move together."""

    kind: Literal["row", "bound"]
    name: str
    side: Literal["lower", "upper", "both"]
    from_: float
    to: float
    weight: float


@dataclass(repr=False)
class Repair(Study):
    """`status` is that of the repair: optimal if it is proved least, and infeasible if the chosen limits cannot help.

    `plan_status`, `objective` and `bound` are those of the search for the best plan among all such repairs.
    """

    status: Status
    measure: Measure
    violation: float | None = None  # the weighted sum or count of the changes
    violation_bound: float | None = None  # no repair has less
    changes: list[LimitChange] = field(default_factory=list)
    plan_status: Status | None = None
    objective: float | None = None
    bound: float | None = None
    solution: dict[str, float] = field(default_factory=dict)
    costs: dict[str, float] = field(default_factory=dict)  # by family
    model: Model | None = None  # with the changes made

    def __repr__(self) -> str:
        return f"<Repair: {self.status}, violation {self.violation}, objective {self.objective}>"


def _weighted(names: list[str], given: Weights, kind: str) -> Floats:
    """The weight of each name, and 0 for those that fit no pattern. A later pattern overrides an earlier one."""
    if isinstance(given, Mapping):
        pairs = list(given.items())
    else:
        pairs = [_split_weight(names, text) for text in listed(given)]
    weights = floats(len(names))
    for pattern, weight in pairs:
        if not (is_number(weight) and 0 < weight < math.inf):
            raise InputError(f"the weight of {pattern!r} must be a finite number above 0, not {weight!r}")
        weights[matching(names, pattern, kind)] = weight
    return weights


def _split_weight(names: list[str], text: str) -> tuple[str, float]:
    pattern, equals, number = text.rpartition("=")
    if not equals or matches(names, text):  # a name may hold an equals sign
        return text, 1.0
    try:
        return pattern.strip(), float(number)
    except ValueError:
        raise InputError(f"in {text!r}, the weight {number.strip()!r} is not a number") from None


def _line_weights(engine: Engine, model: Model, rows: Weights, bounds: Weights) -> tuple[Floats, Floats]:
    by_row, by_column = _weighted(model.row_names, rows, "row"), _weighted(model.column_names, bounds, "column")
    if not (by_row.any() or by_column.any()):
        by_row[:] = 1.0
    # These bounds are part of what a logical condition means.
    fixed = model.semi.copy()
    fixed[[rule.column for rule in model.indicators]] = True
    fixed[[column for rule in model.general_constraints for column in rule.columns]] = True
    fixed[list(model.piecewise_costs)] = True
    if len(kept := np.flatnonzero(fixed & (by_column > 0))):
        more = f" and {len(kept) - 1:,} more" * (len(kept) > 1)
        engine.warn(
            f"the bounds of {model.column_names[kept[0]]}{more} cannot give: semi-continuous columns, switches of"
            " indicators, and columns in general constraints or piecewise-linear costs keep theirs"
        )
    by_row[[rule.row for rule in model.indicators if rule.arrow != "->"]] = 0.0  # to loosen one tightens its converse
    return np.where(fixed, 0.0, by_column), by_row


def repair(
    model: Model,
    options: Options,
    rows: Weights = (),
    bounds: Weights = (),
    measure: Measure = "sum",
    effort: float = 1.0,
    listener: StoppingListener | None = None,
) -> Repair:
    """Patterns choose the rows, and the columns whose bounds, may give. With none, every row may."""
    if measure not in get_args(Measure):
        raise InputError(f"measure must be sum or count, not {measure!r}")
    model = checked_model(model, options, "repair")
    with Engine(options, listener, effort).running(model.warnings) as engine:
        by_column, by_row = _line_weights(engine, model, rows, bounds)
        problem = problem_of(model)
        weights = floats(problem.columns + problem.rows)
        weights[: model.columns], weights[problem.columns : problem.columns + model.rows] = by_column, by_row
        elastic = elastic_form(problem, weights)
        with engine.part(REPAIR_SHARE, gap=REPAIR_GAP, absolute_gap=0.0) as part:
            repairs, least, point = _least_repairs(part, elastic, measure)
        found = Repair(least.status, measure, violation_bound=max(least.bound, 0.0) if least.bound < np.inf else None)
        if point is not None:
            engine.step("The best plan with that change", model.sign)
            plans = minimising(repairs, problem.cost, problem.offset)
            plan = engine.polish(plans, engine.refine(plans, [point]))
            _describe(found, model, problem, elastic, point if plan.point is None else plan.point, plan)
    found.take_figures(engine)
    return found


def _least_repairs(engine: Engine, elastic: Elastic, measure: Measure) -> tuple[Problem, Answer, Floats | None]:
    """A problem whose points are the least repairs, the answer under the measure, and one such point."""
    problem = elastic.problem
    engine.step("The least sum of changes", 1.0)
    if measure == "sum":
        least = engine.polish(problem, engine.solve(problem, bound=0.0))
        return capped(problem, least.objective), least, least.point
    # The count needs only a start, and the proof that the model is infeasible as it stands.
    summed = engine.polish(problem, engine.refine(problem, bound=0.0))
    if summed.status != Status.OPTIMAL and summed.status != Status.INFEASIBLE:
        unchanged = engine.solve(minimising(elastic.with_only(elastic.weight == 0), floats(0)))
        if unchanged.status != Status.INFEASIBLE:
            summed = unchanged if unchanged.point is not None else replace(summed, bound=0.0)
            return capped(problem, summed.objective), summed, summed.point
        summed = summed if summed.point is not None else engine.solve(minimising(problem, floats(0)))
    if summed.point is None or not (elastic.misses(summed.point) > FEASIBILITY).any():
        return capped(problem, summed.objective), summed, summed.point
    engine.step("The fewest changes", 1.0)
    switched, least = fewest_misses(engine, elastic, summed.point)
    if least.point is None:
        return capped(problem, summed.objective), least, summed.point
    engine.step("The least sum of so few changes", 1.0)
    amounts = minimising(capped(switched, least.objective), problem.cost)
    amounts = capped(amounts, amounts.objective(least.point))  # this also bounds the slacks of the indicators
    smallest = engine.polish(amounts, engine.refine(amounts, [least.point], bound=summed.bound))
    return capped(amounts, smallest.objective), least, least.point if smallest.point is None else smallest.point


def _describe(found: Repair, model: Model, problem: Problem, elastic: Elastic, point: Floats, plan: Answer) -> None:
    """Read the changes from the plan itself, so that it satisfies the mended model whatever its slacks say."""
    values, misses = point[: model.columns], elastic.misses(point)
    arrays = {name: getattr(model, name).copy() for name in ("lower", "upper", "row_lower", "row_upper")}
    idle = {rule.row for rule in model.indicators if round(values[rule.column]) != rule.value}
    for slack in sorted(
        np.flatnonzero(misses > FEASIBILITY), key=lambda k: (elastic.line[k] < problem.columns, elastic.line[k])
    ):
        line, is_upper = int(elastic.line[slack]), bool(elastic.is_upper[slack])
        is_row, place = line >= problem.columns, line - problem.columns * (line >= problem.columns)
        if is_row and place in idle:
            continue
        lower, upper = (arrays["row_" * is_row + end] for end in ("lower", "upper"))
        before = float((upper if is_upper else lower)[place])
        after = round(before + float(misses[slack]) * (1 if is_upper else -1), DECIMALS) + 0.0
        both = is_row and model.row_lower[place] == model.row_upper[place]
        for ends in (lower, upper) if both else (upper if is_upper else lower,):
            ends[place] = after
        name = (model.row_names if is_row else model.column_names)[place]
        side: Literal["lower", "upper", "both"] = "both" if both else "upper" if is_upper else "lower"
        weight = float(elastic.weight[slack])
        found.changes.append(LimitChange("row" if is_row else "bound", name, side, before, after, weight))
    sizes = (each.weight * (abs(each.to - each.from_) if found.measure == "sum" else 1) for each in found.changes)
    found.violation = round(math.fsum(sizes), DECIMALS)
    found.violation_bound = found.violation if found.status == Status.OPTIMAL else found.violation_bound
    found.model, found.plan_status = replace(model, **arrays), plan.status
    found.objective, found.bound = model.objective(values) + 0.0, in_model_sense(model, plan)[1]
    found.solution, found.costs = by_name(model, values), cost_by_family(model, values)
