"""Between a model and the problems that the engine solves: restating, starts, and answers in the model's own terms."""

import importlib
import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from mipsolve.core.errors import InputError
from mipsolve.core.feasibility import is_feasible
from mipsolve.core.model import Model
from mipsolve.core.options import Options
from mipsolve.core.patterns import matching
from mipsolve.core.problem import Problem, from_model
from mipsolve.core.result import Status
from mipsolve.core.tolerances import ABSOLUTE_GAP, FINEST_GAP
from mipsolve.decisions.engine import Answer, Engine, is_number
from mipsolve.extended.restate import restate
from mipsolve.jit import Floats, Ints, as_ints, floats
from mipsolve.solver import as_asked

Patterns = str | Iterable[str]

SINGLE_SOLVE_OPTIONS = (
    *("method", "cutoff", "target", "solution_limit", "stall_limit", "pool", "fixed_duals", "priorities", "hint"),
    *("feasibility_tolerance", "integrality_tolerance", "checkpoint", "resume", "scheduler", "certificate", "log_file"),
)


@dataclass(kw_only=True)
class Study:
    """What the answer to every question says about the work behind it."""

    stopped: Status | None = None  # the limit or interruption that cut the work short
    seconds: float = 0.0
    counts: dict[str, int] = field(default_factory=dict)  # solves, nodes and iterations
    warnings: list[str] = field(default_factory=list)
    source: str | None = None  # the model's file

    def write(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Write "json" or "report", by default as the file's name says."""
        importlib.import_module("mipsolve.report.decisions.files").write(self, path, format)  # a higher layer

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write one self-contained HTML page."""
        self.write(path, "report")

    def take_figures(self, engine: Engine) -> None:
        """Take the figures of an engine that has finished."""
        self.stopped, self.seconds, self.warnings = engine.stopped, engine.seconds(), engine.warnings
        self.counts = {name: int(engine.counts[name]) for name in ("solves", "nodes", "iterations")}


def checked_model(model: Model, options: Options, command: str) -> Model:
    """The model under the options' sense and relaxation, unless the command cannot take it or them."""
    for name in SINGLE_SOLVE_OPTIONS:
        if getattr(options, name) != getattr(Options(), name):
            raise InputError(f"the option {name} is for a single solve, and cannot be used with {command}")
    if model.has_ranked_objectives:
        raise InputError(f"{command} compares plans by one objective, and this model has several objectives")
    return as_asked(model, options)


def problem_of(model: Model, options: Options | None = None) -> Problem:
    """The model as a problem that stays exact under any objective. Its own rows and columns keep their places."""
    return from_model(restate(model, convex=False).model, (options or Options()).tolerances)


def check_share(name: str, value: float) -> None:
    """Raise an InputError unless the value can be a share of the objective."""
    if not (is_number(value) and 0 <= value < math.inf):
        raise InputError(f"{name} must be a share of the objective, such as 0.01 for 1%, not {value!r}")


def listed(texts: str | Iterable[str]) -> list[str]:
    """One text or several, as a list."""
    found = list(texts) if isinstance(texts, Iterable) and not isinstance(texts, str) else [texts]
    if others := [each for each in found if not isinstance(each, str)]:
        raise InputError(f"a pattern or a change must be text, not {others[0]!r}")
    return found


def chosen(names: list[str], patterns: Patterns, kind: str) -> Ints:
    """The places, in order, of the names that fit any of the patterns. Each pattern must fit one."""
    return as_ints(sorted({place for pattern in listed(patterns) for place in matching(names, pattern, kind)}))


def start_point(engine: Engine, problem: Problem, start: Mapping[int, float] | None) -> Floats | None:
    """The user's start as a solution: as it stands, else with the columns left out, or all continuous ones, sought."""
    if start is None:
        return None
    point = floats(problem.columns)
    point[list(start)] = list(start.values())
    if is_feasible(problem, point):
        return point
    listed = np.isin(np.arange(problem.columns), list(start))
    point = np.where(problem.integer, np.round(point), point)
    for fixed in listed, listed & problem.integer:
        lower, upper = (np.where(fixed, point, ends) for ends in (problem.lower, problem.upper))
        part = replace(problem, lower=np.maximum(lower, problem.lower), upper=np.minimum(upper, problem.upper))
        if fixed.any() and (found := engine.refine(part)).point is not None:
            return found.point
    engine.warn("the start is not used: it is not feasible, and no feasible completion was found")
    return None


def best_plan(engine: Engine, problem: Problem, start: Mapping[int, float] | None) -> Answer:
    """Solve the problem. The user's own plan is kept if it is optimal to within the gap."""
    given = start_point(engine, problem, start)
    answer = engine.solve(problem, [given])
    if given is not None and answer.point is not None:
        if (value := problem.objective(given)) <= max(answer.objective, as_good_as(engine.options, answer.bound)):
            return replace(answer, point=given, objective=value)
    return engine.polish(problem, answer)


def as_good_as(options: Options, bound: float) -> float:
    """The greatest objective that this bound proves optimal to within the gap."""
    if not math.isfinite(bound):
        return bound
    relative = max(0.999 * options.gap / (1 + options.gap), FINEST_GAP)
    return bound + max(ABSOLUTE_GAP, options.absolute_gap, relative * abs(bound))


def by_name(model: Model, point: Floats | None) -> dict[str, float]:
    """The values of the model's own columns, and nothing where there is no point."""
    return {} if point is None else dict(zip(model.column_names, (point + 0.0).tolist(), strict=False))


def in_model_sense(model: Model, answer: Answer) -> tuple[float | None, float | None]:
    """The objective and the bound, each None if there is none. A bound that is as good as equal is shown so."""
    equal = answer.objective - answer.bound <= 2 * max(ABSOLUTE_GAP, FINEST_GAP * abs(answer.bound))
    values = answer.objective, answer.objective if equal and math.isfinite(answer.bound) else answer.bound
    objective, bound = (model.sign * value + 0.0 if math.isfinite(value) else None for value in values)
    return objective, bound
