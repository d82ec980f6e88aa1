"""A solution laid out by family, for the tables and the page alike."""

from dataclasses import dataclass

import numpy as np

from mipsolve.core.families import Family, cost_by_family, cost_terms, families
from mipsolve.core.model import Model
from mipsolve.core.result import Result
from mipsolve.core.tolerances import FEASIBILITY, ROUNDOFF
from mipsolve.jit import Floats, floats
from mipsolve.report.afterwards import prices
from mipsolve.report.text import SHOWN_AS_ZERO


@dataclass(frozen=True)
class Plan:
    """Arrays are by column or by row, in the model's sense. NaN stands where there is no such number."""

    model: Model
    columns: list[Family]
    rows: list[Family]
    values: Floats
    costs: Floats  # what each column adds to the objective
    family_costs: dict[str, float]
    activities: Floats
    slacks: Floats  # the distance to the nearer side; NaN for a row that is free, or that an indicator switches off
    duals: Floats
    reduced_costs: Floats


def _tidy(numbers: Floats) -> Floats:
    return np.where(np.abs(numbers) <= SHOWN_AS_ZERO, 0.0, numbers)


def _slacks(model: Model, values: Floats, activities: Floats) -> Floats:
    slacks = np.minimum(activities - model.row_lower, model.row_upper - activities)
    slacks[slacks <= FEASIBILITY + ROUNDOFF * np.abs(activities)] = 0.0
    for each in model.indicators:
        if each.arrow == "<-" or round(values[each.column]) != each.value:
            slacks[each.row] = np.nan
    return np.where(np.isinf(slacks), np.nan, slacks)


def plan_of(result: Result) -> Plan | None:
    """None if the result holds no solution."""
    model, values = result.model, result.x
    if model is None or values is None:
        return None
    columns, activities = families(model.column_names), model.matrix @ values
    duals, reduced_costs = prices(result) or (floats(model.rows, np.nan), floats(model.columns, np.nan))
    return Plan(
        model,
        columns,
        families(model.row_names),
        _tidy(values),
        cost_terms(model, values),
        cost_by_family(model, values, columns),
        _tidy(activities),
        _slacks(model, values, activities),
        _tidy(duals),
        _tidy(reduced_costs),
    )
