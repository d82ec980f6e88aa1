"""Work out why a solve ended as it did."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from mipsolve.analysis.accuracy import accuracy_warnings, magnitudes
from mipsolve.analysis.conditions import ModelConditions
from mipsolve.analysis.conflict import Conflict, LinearFilter
from mipsolve.analysis.ranging import Sensitivity, sensitivity
from mipsolve.analysis.ray import Ray, find_ray
from mipsolve.core.model import Model
from mipsolve.core.notebook import counted
from mipsolve.core.options import Options
from mipsolve.core.problem import extend_point, from_model
from mipsolve.core.result import Result, Status
from mipsolve.core.run import Run
from mipsolve.decisions.engine import Engine
from mipsolve.decisions.infeasible_set import SearchFilter
from mipsolve.decisions.plans import SINGLE_SOLVE_OPTIONS
from mipsolve.extended.restate import restate
from mipsolve.jit import Ints, as_floats, ints
from mipsolve.solver import StoppingListener


@dataclass
class Explanation:
    """At most one of `conflict`, `ray` and `sensitivity` is set, as the result's status calls for."""

    model: Model
    result: Result
    magnitudes: dict[str, tuple[float, float]]
    accuracy: list[str]
    conflict: Conflict | None = None
    ray: Ray | None = None
    sensitivity: Sensitivity | None = None
    stopped: Status | None = None  # the limit that cut the analysis short
    seconds: float = 0.0
    tests: int = 0  # of subsets, in the search for an infeasible set


def explain(
    model: Model,
    result: Result,
    options: Options,
    protected: Ints | None = None,
    listener: StoppingListener | None = None,
) -> Explanation:
    """`model` is the one that was solved, and `protected` are rows. The limits cover that solve and this together."""
    plain = {name: getattr(Options(), name) for name in SINGLE_SOLVE_OPTIONS if not name.endswith("_tolerance")}
    time_left = max(0.0, options.time_limit - result.seconds.get("solve", 0.0))
    left: dict[str, Any] = {
        "time_limit": time_left,
        "work_limit": max(0.0, options.work_limit - result.work),
        "node_limit": None,
    }
    options = replace(options, **plain, **left, variant="plain", special_cuts=True, trace=False, threads=1)
    found = Explanation(model, result, magnitudes(model), accuracy_warnings(model))
    with Engine(options, listener).running() as engine, engine.abandonable():
        if result.status == Status.INFEASIBLE:
            _find_conflict(engine, found, ints(0) if protected is None else protected)
        elif result.status in (Status.OPTIMAL, Status.UNBOUNDED) and not model.has_ranked_objectives:
            _examine_objective(engine, found)
    found.stopped, found.seconds = engine.stopped, engine.seconds()
    return found


def _find_conflict(engine: Engine, found: Explanation, protected: Ints) -> None:
    conditions = ModelConditions(found.model)
    conflict = found.conflict = Conflict(conditions, conditions.all, conditions.of_rows(protected))
    run = Run.of(from_model(conditions.as_model(conditions.none())), engine.options, engine.watchdog)

    def report() -> None:
        found.tests = run.counts["tests"]
        rows, doubtful = int(conditions.rows(conflict.subset).sum()), int((conflict.subset & ~conflict.needed).sum())
        engine.step(f"The set has {counted(rows, 'row')}, with {counted(doubtful, 'member')} still in doubt")

    if not LinearFilter(run, conflict, report).narrow():
        SearchFilter(engine, run, conflict, report).narrow()
    found.tests = run.counts["tests"]


def _examine_objective(engine: Engine, found: Explanation) -> None:
    model, result = found.model, found.result
    restated = restate(model, convex=False)
    run = Run.of(from_model(restated.model), engine.options, engine.watchdog)
    if result.status == Status.UNBOUNDED:
        engine.step("Looking for a ray")
        found.ray = find_ray(run, model.columns)
        return
    engine.step("Ranging")
    point = extend_point(restated.model, restated.extend(as_floats(list(result.values.values()))))
    table = sensitivity(run, restated.model, point, None if model.extensions else result.basis)
    if table and model.extensions:
        arrays = {each.name: getattr(table, each.name) for each in fields(table)}
        of_columns = ("values", "reduced_costs", "cost_range")
        own: dict[str, Any] = {
            name: values[..., : model.columns if name in of_columns else model.rows]
            for name, values in arrays.items()
            if isinstance(values, np.ndarray)
        }
        table = replace(table, **own)
    found.sensitivity = table
