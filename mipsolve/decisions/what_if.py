"""Solve changed forms of a model, and compare each with the base: its objective, costs by family and decisions."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from mipsolve.core.errors import InputError
from mipsolve.core.families import Family, cost_by_family, families
from mipsolve.core.feasibility import is_feasible
from mipsolve.core.model import Model
from mipsolve.core.options import Options
from mipsolve.core.result import Status
from mipsolve.decisions.changes import Change, changed, parse_change, parse_sweep
from mipsolve.decisions.distance import differing
from mipsolve.decisions.engine import VERDICTS, Answer, Engine
from mipsolve.decisions.nearest import Base, Nearest, solve_near
from mipsolve.decisions.parametric import optimum_along
from mipsolve.decisions.plans import (
    Study,
    best_plan,
    by_name,
    check_share,
    checked_model,
    in_model_sense,
    listed,
    problem_of,
)
from mipsolve.decisions.scenario_file import read_scenarios
from mipsolve.jit import Floats
from mipsolve.solver import StoppingListener

Changes = str | Iterable[str]
Scenarios = str | os.PathLike[str] | Mapping[str, Changes]

LEAST_BASE_SHARE = 1 / 3  # of the limits, since every comparison rests on the base


@dataclass(repr=False)
class Case:
    """The base, or one scenario. `objective` is that of `solution`, and `bound` is proved for the case's model."""

    name: str
    status: Status
    objective: float | None = None
    bound: float | None = None
    solution: dict[str, float] = field(default_factory=dict)
    costs: dict[str, float] = field(default_factory=dict)  # by family
    # The rest are a scenario's, and need a plan for it and for the base.
    changes: list[str] = field(default_factory=list)
    difference: float | None = None  # its objective less the base's
    changed: dict[str, tuple[float, float]] = field(default_factory=dict)  # before and after, by column
    nearest: bool = False  # whether it is proved that no plan as good is nearer to the base's
    best_objective: float | None = None  # better than `objective` where some was given up for a nearer plan

    def __repr__(self) -> str:
        return f"<Case {self.name!r}: {self.status}, objective {self.objective}, {len(self.changed)} changed>"


@dataclass(frozen=True)
class Sweep:
    """The scenarios are at `values`. For an LP the optimum is straight between its `breakpoints` (value, objective).

    The first and the last of those are the ends of the range in which it is finite.
    """

    change: str  # without its number
    values: list[float]
    breakpoints: list[tuple[float, float]] = field(default_factory=list)
    exact: bool = False  # whether the breakpoints are all there are


@dataclass(repr=False)
class WhatIf(Study):
    """The base and its scenarios, in the order given."""

    model: Model
    base: Case
    scenarios: list[Case]
    sweep: Sweep | None = None

    def __repr__(self) -> str:
        return f"<WhatIf: base {self.base.status}, objective {self.base.objective}; {self.scenarios}>"


@dataclass(frozen=True)
class _Variant:
    name: str
    texts: list[str]
    make: Callable[[Floats | None], Model]  # from the base plan
    needs_plan: bool = False


def _parsed(model: Model, texts: Changes) -> list[Change]:
    return [parse_change(model, text) for text in listed(texts)]


def _variant(model: Model, name: str, changes: list[Change]) -> _Variant:
    absolute = [each for each in changes if each.field != "value" or each.operator == "="]
    changed(model, absolute, None)  # so that a fault is reported before the work
    return _Variant(
        name, [each.text for each in changes], partial(changed, model, changes), len(absolute) < len(changes)
    )


def _variants(model: Model, given: list[Change], scenarios: Scenarios | None, swept: list[Change]) -> list[_Variant]:
    if swept and scenarios is not None:
        raise InputError("give scenarios or a sweep, not both")
    if swept:
        return [_variant(model, point.text, [*given, point]) for point in swept]
    found = [_variant(model, "; ".join(each.text for each in given), given)] if given else []
    if isinstance(scenarios, Mapping):
        found += [_variant(model, str(name), _parsed(model, texts)) for name, texts in scenarios.items()]
    elif isinstance(scenarios, str | os.PathLike):
        found += [_variant(model, name, changes) for name, changes in read_scenarios(scenarios, model).items()]
    elif scenarios is not None:
        raise InputError("scenarios must be a file, or map each scenario's name to its changes")
    elif not given:
        found = [
            _Variant(each.name, [], partial(lambda own, _: model.in_scenario(own), each)) for each in model.scenarios
        ]
    if not found:
        raise InputError(
            "there is nothing to compare: give a change such as 'demand*.rhs *= 1.1', scenarios or a sweep"
        )
    return found


def _case(name: str, model: Model | None, near: Nearest, columns: list[Family]) -> Case:
    answer, point = near.best, near.point
    if model is None:
        return Case(name, answer.status)
    best, bound = in_model_sense(model, answer)
    if point is None:
        return Case(name, answer.status, bound=bound)
    values = point[: model.columns]
    costs = cost_by_family(model, values, columns)
    return Case(
        name, answer.status, model.objective(values) + 0.0, bound, by_name(model, values), costs, best_objective=best
    )


def what_if(
    model: Model,
    options: Options,
    changes: Changes = (),
    scenarios: Scenarios | None = None,
    sweep: str | None = None,
    stay_near: float = 0.0,
    start: Mapping[int, float] | None = None,
    effort: float = 1.0,
    listener: StoppingListener | None = None,
) -> WhatIf:
    """The `changes` make one scenario, or hold at every point of the `sweep`. By default, the model's own."""
    check_share("stay_near", stay_near)
    model = checked_model(model, options, "what-if")
    swept = [] if sweep is None else parse_sweep(model, sweep)
    variants = _variants(model, _parsed(model, changes), scenarios, swept)
    options = replace(options, gap=0.0, absolute_gap=0.0) if model.is_continuous else options
    with Engine(options, listener, effort).running(model.warnings) as engine:
        problem, columns = problem_of(model), families(model.column_names)
        engine.step("The base", model.sign)
        with engine.part(max(LEAST_BASE_SHARE, 1 / (1 + engine.turns(len(variants))))) as part:
            answer = best_plan(part, problem, start)
        relaxed = answer if answer.linear else engine.solve(problem.relaxed(), node_limit=None)
        base = Base(problem, model.columns, answer, relaxed.linear.basis if relaxed.linear else None)
        solved = engine.each(partial(_solved, base=base, stay_near=stay_near), variants, "Scenario")
        curve = (
            _sweep(engine, swept, variants, answer.point)
            if swept and model.is_continuous and all(own for own, _ in solved)
            else None
        )
    cases: list[tuple[Model | None, Nearest]] = [(model, Nearest(answer, answer.point)), *solved]
    if not any(each.needs_plan for each in variants):
        cases = _with_shared_plans(cases)
    (_, first), *rest = cases
    found = WhatIf(model, _case("base", model, first, columns), [])
    found.sweep = curve or (Sweep(swept[0].subject, [point.number for point in swept]) if swept else None)
    for variant, (own, near) in zip(variants, rest, strict=True):
        case = replace(_case(variant.name, own, near, columns), changes=variant.texts)
        if own is not None and near.point is not None and first.point is not None:
            old, new = first.point[: model.columns] + 0.0, near.point[: model.columns] + 0.0
            moved = np.flatnonzero(differing(old, new))
            case.changed = {model.column_names[j]: (float(old[j]), float(new[j])) for j in moved}
            case.difference = own.objective(new) - model.objective(old)
            case.nearest = not len(moved) or (near.proved and first.point is answer.point)
        found.scenarios.append(case)
    found.take_figures(engine)
    return found


def _solved(engine: Engine, variant: _Variant, base: Base, stay_near: float) -> tuple[Model | None, Nearest]:
    plan, status = base.answer.point, base.answer.status
    if engine.stopped or (variant.needs_plan and plan is None and status not in VERDICTS):
        return None, Nearest(Answer(engine.stopped or status), None)
    model = variant.make(plan)
    return model, solve_near(engine, problem_of(model), base, stay_near)


def _with_shared_plans(cases: list[tuple[Model | None, Nearest]]) -> list[tuple[Model | None, Nearest]]:
    """A solve that met a limit takes another's plan if that is better, so that a restriction never seems to pay."""
    plans, shared = [near.point for _, near in cases if near.point is not None], []
    for model, near in cases:
        if model is not None and near.best.status not in VERDICTS:
            problem = problem_of(model)
            for plan in sorted((each for each in plans if len(each) == problem.columns), key=problem.objective):
                if (value := problem.objective(plan)) < near.best.objective and is_feasible(problem, plan):
                    near = Nearest(replace(near.best, point=plan, objective=value), plan)
        shared.append((model, near))
    return shared


def _sweep(engine: Engine, swept: list[Change], variants: list[_Variant], plan: Floats | None) -> Sweep:
    values = [point.number for point in swept]
    first, last = variants[0].make(plan), variants[-1].make(plan)
    engine.step("Breakpoints")
    points, exact = optimum_along(engine, problem_of(first), problem_of(last))
    curve = [(float(f"{(1 - t) * values[0] + t * values[-1]:.12g}"), first.sign * value + 0.0) for t, value in points]
    return Sweep(swept[0].subject, values, curve, exact)
