"""Solve any model. Results and events speak of the model as it was written, without its helper columns and rows."""

import importlib
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from mipsolve import events, solver
from mipsolve.core.callbacks import RowCallback, Rows
from mipsolve.core.errors import InputError
from mipsolve.core.limits import Watchdog
from mipsolve.core.model import Model
from mipsolve.core.notebook import counted
from mipsolve.core.options import Options
from mipsolve.core.result import Result, Solution, Status, by_name
from mipsolve.core.tolerances import ABSOLUTE_GAP, FINEST_GAP
from mipsolve.jit import Floats
from mipsolve.proof.rational import Stopped

if TYPE_CHECKING:
    from mipsolve.extended.restate import Restated
    from mipsolve.penalty.table import PenaltyTable


def solve(
    model: Model, options: Options, listener: solver.StoppingListener | None = None, hints: solver.Hints | None = None
) -> Result:
    """As `solver.solve`, which takes only plain models."""
    model, hints = _with_scenario_warning(model), hints or solver.Hints()
    if not model.extensions:
        return solver.solve(model, options, listener, hints)
    from mipsolve.extended.restate import restate
    from mipsolve.extended.stages import StagedSolve

    model = solver.as_asked(model, options)
    _refuse_combinations(model, options, hints)
    importlib.import_module(solver.METHODS[options.method][0])  # before the clock starts, as for a plain model
    clock = Watchdog(options.time_limit, options.memory_limit)
    with clock.watching():
        if listener and listener(events.Started(model, options)):
            clock.stop(Status.INTERRUPTED)
        try:
            # A lazy row may bear on any column, so no half of a constraint is safe to leave out.
            restated = restate(model, convex=hints.lazy is None, implied=True, control=clock.control)
        except Stopped:
            seconds = {"compile": 0.0, "solve": clock.elapsed()}
            return Result(
                clock.reason or Status.INTERRUPTED, options.method, seconds=seconds, model=model, options=options
            )
        relay, hints = _Relay(restated, options, listener, clock), _restated_hints(restated, hints)
        if model.has_ranked_objectives:
            improve = (lambda x: x) if options.relax else (lambda x: restated.extend(restated.restrict(x)))
            result = StagedSolve(restated.model, options, relay, clock, improve).solve(hints)
        else:
            time_left = max(0.0, options.time_limit - clock.elapsed())
            result = solver.solve(restated.model, replace(options, time_limit=time_left), relay, hints)
    result.seconds = {"compile": clock.compile_seconds(), "solve": clock.elapsed()}
    return _as_written(result, restated, options)


def _with_scenario_warning(model: Model) -> Model:
    if not model.scenarios:
        return model
    text = f"this is the base model, without its {counted(len(model.scenarios), 'scenario')}; what-if solves them all"
    return replace(model, warnings=[*model.warnings, text])


def _refuse_combinations(model: Model, options: Options, hints: solver.Hints) -> None:
    refused = {
        "--certificate": options.certificate,
        "a basis file or penalty cards": hints.basis or hints.cards or hints.restart_points,
    }
    for name, given in refused.items():
        if given:
            raise InputError(f"{name} cannot be combined with {' or '.join(model.extensions)}")
    of_one_objective = {"--cutoff": options.cutoff, "--target": options.target, "--fixed-duals": options.fixed_duals}
    for name, value in of_one_objective.items():
        if model.has_ranked_objectives and value is not None and value is not False:
            raise InputError(f"{name} speaks of one objective, so it cannot be combined with several objectives")


def _restated_hints(restated: "Restated", hints: solver.Hints) -> solver.Hints:
    own, start = restated.original.columns, hints.start

    def widened(find: RowCallback | None) -> RowCallback | None:
        def find_rows(values: Floats) -> Rows | None:
            rows = find(values[:own]) if find else None
            return None if rows is None else rows.over(restated.model.columns)

        return find and find_rows

    if start is not None and len(start) == own:
        start = dict(enumerate(restated.extend(np.array([start[column] for column in range(own)])).tolist()))
    known = None if hints.known_optimum is None else restated.extend(hints.known_optimum)
    return solver.Hints(start, known, lazy=widened(hints.lazy), separator=widened(hints.separator))


def _own_point(restated: "Restated", point: Floats, options: Options) -> tuple[Floats, float]:
    """The model's own columns, and its first objective there. That of a relaxation includes the helpers' costs."""
    if options.relax:
        return point[: restated.original.columns], restated.model.objective(point[: restated.model.columns]) + 0.0
    values = restated.restrict(point) + 0.0
    return values, restated.original.objective(values) + 0.0


class _Relay:
    """Passes events on without helpers or repeats, and passes back an interruption that `clock` has heard."""

    def __init__(
        self, restated: "Restated", options: Options, listener: solver.StoppingListener | None, clock: Watchdog
    ) -> None:
        self.restated, self.options, self.listener, self.clock = restated, options, listener, clock
        self._warned: set[str] = set()

    def __call__(self, event: events.Event) -> bool | None:
        if isinstance(event, events.Started):
            return self.clock.reason == Status.INTERRUPTED
        if self.listener is None:
            return None
        if isinstance(event, events.Warned):
            if event.text in self._warned:
                return None
            self._warned.add(event.text)
        elif isinstance(event, events.NewSolution):
            values, objective = _own_point(self.restated, event.values, self.options)
            event = replace(event, objective=objective, values=values)
        return self.listener(event)


def _as_written(plain: Result, restated: "Restated", options: Options) -> Result:
    """The result in the model's own columns and rows, checked against its constraints as written."""
    from mipsolve.extended.check import objective_values, violations

    model = restated.original
    kept = ("counts", "seconds", "parts", "warnings", "quality", "answered_by", "answered_because", "work")
    result = Result(plain.status, plain.method, bound=plain.bound, **{name: getattr(plain, name) for name in kept})
    result.model, result.options = model, options
    if plain.x is None:
        return result
    x, objective = _own_point(restated, plain.x, options)
    if not options.relax and (broken := violations(model, x, options.tolerances)):
        result.status = Status.NUMERICAL_ERROR
        result.warnings.append(f"the best solution fails the final check: {broken[0].text}")
        return result
    result.x, result.objective, result.objectives = x, objective, objective_values(model, x)
    if result.objectives:
        result.objectives[model.objective_name] = objective
    if plain.bound is not None:
        is_met = model.first_sign * (objective - plain.bound) <= max(ABSOLUTE_GAP, FINEST_GAP * abs(objective))
        result.bound = objective if is_met else plain.bound
    if plain.row_duals is not None and plain.column_duals is not None:
        result.row_duals, result.column_duals = plain.row_duals[: model.rows], plain.column_duals[: model.columns]
    if options.pool > 1:
        pool = {tuple(x.tolist()): objective}  # two solutions may differ only in their helpers
        for other in plain.pool[1:]:
            x, objective = _own_point(restated, np.array(list(other.values.values())), options)
            if options.relax or not violations(model, x, options.tolerances):
                pool.setdefault(tuple(x.tolist()), objective)
        members = [Solution(value, by_name(model.column_names, np.array(point))) for point, value in pool.items()]
        if not model.has_ranked_objectives:
            members[1:] = sorted(members[1:], key=lambda solution: model.sign * solution.objective)
        result.pool = members
    return result


def penalties(
    model: Model,
    options: Options,
    forced: bool,
    listener: solver.StoppingListener | None = None,
    solve: bool | Sequence[str] = False,
    **keywords: Any,
) -> tuple["PenaltyTable", Status | None]:
    """As `solver.penalties`, for any model with one objective."""
    model = _with_scenario_warning(model)
    if not model.extensions:
        return solver.penalties(model, options, forced, listener, solve, **keywords)
    if model.has_ranked_objectives:
        raise InputError("penalties speak of one objective, so they cannot be combined with several objectives")
    from mipsolve.extended.restate import restate

    model = solver.as_asked(model, options)
    restated, own = restate(model, convex=False, implied=True), set(model.column_names)
    if solve is True and model.binary.any():
        solve = [model.column_names[column] for column in np.flatnonzero(model.binary)]
    if listener:
        listener(events.Started(model, options))
    relay = _Relay(restated, options, listener, Watchdog())
    table, reason = solver.penalties(restated.model, options, forced, relay, solve, **keywords)

    def hide_helpers(by_column: dict[str, Any]) -> None:
        for name in by_column.keys() - own:
            del by_column[name]

    hide_helpers(table.variables)
    if solved := table.solved:
        hide_helpers(solved.variables)
        for values in (solved.solution, *(each.changes for each in solved.variables.values())):
            hide_helpers(values)
    return table, reason
