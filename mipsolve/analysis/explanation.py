"""Work out why a solve ended as it did."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mipsolve.analysis.accuracy import accuracy_warnings, magnitudes
from mipsolve.analysis.conditions import ModelConditions
from mipsolve.analysis.conflict import Conflict, Filter
from mipsolve.analysis.ranging import Sensitivity, sensitivity
from mipsolve.analysis.ray import Ray, find_ray
from mipsolve.core.limits import Watchdog
from mipsolve.core.model import Model
from mipsolve.core.options import Options
from mipsolve.core.problem import extend_point, from_model
from mipsolve.core.result import Result, Status
from mipsolve.core.run import Run
from mipsolve.jit import as_floats, runtime

PATIENCE_SECONDS = 3.0  # of interpreting, before kernels that the solve did not need are compiled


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


class _Abandoned(BaseException):
    """The analysis must stop while it is waiting for the compiler."""


def explain(
    model: Model, result: Result, options: Options, compiling: Callable[[int, int], None] | None = None
) -> Explanation:
    """`model` is the one that was solved. The time limit covers that solve and this analysis together."""
    watchdog = Watchdog(options.time_limit - result.seconds.get("solve", 0.0), options.memory_limit)

    def progress(done: int, total: int) -> None:
        if watchdog.reason:
            raise _Abandoned
        if compiling:
            compiling(done, total)

    with watchdog.watching(), np.errstate(all="ignore"):
        found = Explanation(model, result, magnitudes(model), accuracy_warnings(model))
        with contextlib.suppress(_Abandoned), runtime.policy(PATIENCE_SECONDS, progress):
            _analyse(Run.of(from_model(model), options, watchdog), found)
    found.stopped, found.seconds = watchdog.reason, watchdog.elapsed()
    return found


def _analyse(run: Run, found: Explanation) -> None:
    model, result = found.model, found.result
    if result.status == Status.INFEASIBLE:
        conditions = ModelConditions(model)
        found.conflict = Conflict(conditions, conditions.all)
        Filter(run, found.conflict).narrow()
    elif result.status == Status.UNBOUNDED:
        found.ray = find_ray(run, model.columns)
    elif result.status == Status.OPTIMAL:
        point = extend_point(model, as_floats(list(result.values.values())))
        found.sensitivity = sensitivity(run, model, point, result.basis)
