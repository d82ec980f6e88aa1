"""Take a model to a checked result: set up the run, hand it to a method, and judge what comes back."""

import contextlib
import functools
import importlib
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from mipsolve import events
from mipsolve.core.basis import Basis, LinearSolution
from mipsolve.core.callbacks import RowCallback
from mipsolve.core.errors import InputError
from mipsolve.core.feasibility import describe, model_violations
from mipsolve.core.limits import WORK_PER_SECOND, Goals, Watchdog
from mipsolve.core.model import INFINITE, Model
from mipsolve.core.objective import objective_grid
from mipsolve.core.options import Options
from mipsolve.core.parts import ESSENTIAL
from mipsolve.core.problem import Problem, crossed, extend_point, from_model, impossible_indicators
from mipsolve.core.result import Quality, Result, Solution, Status, by_name
from mipsolve.core.run import Run
from mipsolve.core.tolerances import ABSOLUTE_GAP, FEASIBILITY, FINEST_GAP, KNOWN_SOLUTION_MARGIN
from mipsolve.formats.steering.columns import numbers_by_column
from mipsolve.jit import Floats, flags, floats, runtime
from mipsolve.jit.workers import CompileError
from mipsolve.proof.quality import dual_error, integrality_error, primal_error

if TYPE_CHECKING:
    from mipsolve.penalty.table import PenaltyTable

Method = Callable[[Run], Status]
Shortcut = Callable[[Run], Status | None]
"""Tried before the method, which runs only if this returns None."""
StoppingListener = Callable[[events.Event], bool | None]
"""Hears every event of a solve, and returns True to stop it."""

METHODS = {
    "branch": ("mipsolve.methods.default", "solve"),
    "mipba": ("mipsolve.methods.mipba", "solve"),
    "enumerate": ("mipsolve.methods.enumeration", "solve"),
    "stopped": ("mipsolve.methods.stopped", "solve"),
    "benders": ("mipsolve.methods.benders", "solve"),
    "dual-ascent": ("mipsolve.methods.dual_ascent", "solve"),
}
RESTARTABLE = ("branch", "mipba")  # from a basis and penalty cards
SMALL_NONZEROS = 5000  # up to this size, interpreting usually ends before the compiler would
MOST_INTERPRETED_SECONDS = 6.0
MOST_NAMED = 5
# A solution this near a cutoff or a target is as good as it. Both are clear of the finest gap that the search resolves.
ABSOLUTE_TIE, RELATIVE_TIE = 5 * ABSOLUTE_GAP, 30 * FINEST_GAP


@dataclass(frozen=True)
class Hints:
    """What the caller knows before the solve, by the model's column numbers."""

    start: dict[int, float] | None = None  # a full or partial solution
    known_optimum: Floats | None = None  # for debugging: nothing may exclude this point
    basis: Basis | None = None
    cards: tuple[Floats, Floats] | None = None  # ACZER and ACONE, in the model's sense
    shortcut: Shortcut | None = None
    lazy: RowCallback | None = None
    separator: RowCallback | None = None
    # What the listener wants to hear, at the price of an extra LP each.
    root_penalties: bool = False
    restart_points: bool = False
    warnings: tuple[str, ...] = ()  # from reading the files that these came from


class _CompileAbandoned(BaseException):
    """Unwinds a method that is waiting for the compiler when the solve must stop."""


def relaxation(model: Model) -> Model:
    """The linear program left without integrality, semi-continuity, ordered sets and indicator rows."""
    empty = model.semi & (model.lower > model.upper)
    lower = np.where(empty, 0.0, np.where(model.semi, np.minimum(model.lower, 0), model.lower))
    upper = np.where(empty, 0.0, np.where(model.semi, np.maximum(model.upper, 0), model.upper))
    row_lower, row_upper = model.row_lower.copy(), model.row_upper.copy()
    switched = [indicator.row for indicator in model.indicators]
    row_lower[switched], row_upper[switched] = -np.inf, np.inf
    linear = replace(model, integer=flags(model.columns), semi=flags(model.columns), sets=[], indicators=[])
    return replace(linear, lower=lower, upper=upper, row_lower=row_lower, row_upper=row_upper)


def as_asked(model: Model, options: Options) -> Model:
    """The model with the options' sense and relaxation applied."""
    if options.maximize is not None:
        # A reader's warning about the sense points to this very option, and no longer holds.
        warnings = [text for text in model.warnings if "--minimize" not in text]
        model = replace(model, maximize=options.maximize, warnings=warnings)
    return relaxation(model) if options.relax else model


def solve(
    model: Model, options: Options, listener: StoppingListener | None = None, hints: Hints | None = None
) -> Result:
    """Solve a plain model. The listener hears every event, and the result is checked against the model."""
    hints = hints or Hints()
    method = _method(model, options, hints)  # imported before the clock starts
    if hints.root_penalties:
        importlib.import_module("mipsolve.methods.continuous")
    model = as_asked(model, options)
    with _running(model, options, listener) as run:
        for text in hints.warnings:
            run.warn(text)
        return _result(run, model, _search(run, model, method, hints))


def penalties(
    model: Model,
    options: Options,
    forced: bool,
    listener: StoppingListener | None = None,
    solve: bool | Sequence[str] = False,
    tightened: bool = False,
    start: dict[int, float] | None = None,
) -> tuple["PenaltyTable", Status | None]:
    """The penalty table, and the limit or interruption that cut it short, if one did."""
    from mipsolve.methods.continuous import penalty_table
    from mipsolve.penalty.table import PenaltyTable

    model = as_asked(model, options)
    with _running(model, options, listener) as run:
        if _has_crossed_bounds(run, model):
            return PenaltyTable(Status.INFEASIBLE, model.maximize, warnings=run.stats.warnings), None
        with contextlib.suppress(_CompileAbandoned), _compiling_as_needed(run, model):
            return penalty_table(run, model, forced, solve, tightened, start), run.watchdog.reason
        return PenaltyTable(run.watchdog.reason or Status.INTERRUPTED, model.maximize), run.watchdog.reason


def _method(model: Model, options: Options, hints: Hints) -> Method:
    if hints.lazy or hints.separator:
        if options.method != "branch" or options.scheduler or options.certificate or hints.cards:
            raise InputError("lazy and separator need the default method, with no scheduler, certificate or cards")
        return importlib.import_module("mipsolve.search.solve").branch_and_bound
    if options.certificate:
        from mipsolve.certificate.solve import certify, check_covered

        check_covered(as_asked(model, options))
        return certify
    if options.method in RESTARTABLE and (hints.basis or hints.cards or hints.restart_points):
        from mipsolve.methods.restart import solve_restartable

        if hints.cards and (options.checkpoint or options.resume):
            raise InputError("penalty cards cannot be combined with --checkpoint or --resume")
        cards = hints.cards and as_asked(model, options).sign * np.array(hints.cards)
        return functools.partial(solve_restartable, basis=hints.basis, saved=cards, announce=hints.restart_points)
    module, function = METHODS[options.method]
    return getattr(importlib.import_module(module), function)


@contextlib.contextmanager
def _running(model: Model, options: Options, listener: StoppingListener | None) -> Iterator[Run]:
    watchdog = Watchdog(options.time_limit, options.memory_limit, options.work_limit)

    def relay(event: events.Event) -> None:
        if listener and listener(event):
            watchdog.stop(Status.INTERRUPTED)

    with watchdog.watching(), np.errstate(all="ignore"):
        problem = from_model(model, options.tolerances)
        run = Run.of(problem, options, watchdog, model=model, listener=relay if listener else None)
        run.emit(events.Started(model, options))
        for text in model.warnings:
            run.warn(text)
        for part in sorted(ESSENTIAL.intersection(options.without)):
            run.warn(f"{part} stays on, since the solve cannot do without it")
        yield run


@contextlib.contextmanager
def _compiling_as_needed(run: Run, model: Model) -> Iterator[None]:
    def compiling(done: int, total: int) -> None:
        if run.watchdog.reason:
            raise _CompileAbandoned
        run.emit(events.Compiling(done, total))

    seconds = min(MOST_INTERPRETED_SECONDS, run.options.time_limit / 2) if model.matrix.nnz <= SMALL_NONZEROS else 0.0
    try:
        with runtime.policy(seconds, compiling, run.warn):
            yield
    except CompileError as error:
        cause = str(error).strip().splitlines()
        raise InputError(f"{cause[0]} {cause[-1]}") from error


def _search(run: Run, model: Model, method: Method, hints: Hints) -> Status:
    steering = _steering(run, model, hints)
    if _has_crossed_bounds(run, model) and not run.options.certificate:
        if not run.problem.tolerances.are_loose:
            return Status.INFEASIBLE
        method, hints = lambda _: Status.INFEASIBLE, Hints(lazy=hints.lazy)
    run, status = run.varied(lazy=hints.lazy, separator=hints.separator, **steering), None
    _set_goals(run)
    try:
        with _compiling_as_needed(run, model):
            _apply(run, model, hints)
            known = run.store.known_optimum
            shortcut = None if hints.lazy or hints.separator else hints.shortcut
            status = (shortcut and shortcut(run)) or method(run)
            _audit_verdict(run, status, known)
            if status == Status.INFEASIBLE and run.problem.tolerances.are_loose:
                from mipsolve.methods.widening import solve_widened

                status = solve_widened(run)
            if status == Status.INFEASIBLE and run.options.cutoff is not None and not run.solutions:
                return Status.CUTOFF
            if run.options.fixed_duals and not run.problem.is_continuous and status != Status.UNBOUNDED:
                from mipsolve.lp.fixed_duals import fixed_duals

                run.store.fixed = fixed_duals(run)
            if run.options.trace and run.values is not None:
                from mipsolve.methods.continuous import report_prices

                report_prices(run, run.values)
            return status
    except _CompileAbandoned:
        return status or run.watchdog.reason or Status.INTERRUPTED
    except MemoryError:
        return status or Status.MEMORY_LIMIT


def _steering(run: Run, model: Model, hints: Hints) -> dict[str, Any]:
    """The request's start, priorities and hint. The start is a hint too, wherever the hint is silent."""
    options, columns, start = run.options, run.problem.columns, hints.start or {}
    steering: dict[str, Any] = {"start_values": start}
    if options.priorities is not None:
        steering["priorities"] = floats(columns)
        by_column = numbers_by_column(options.priorities, model.column_names, "priority")
        steering["priorities"][list(by_column)] = list(by_column.values())
        if options.method != "branch" or options.certificate:
            run.warn("the priorities steer only branch and bound in floating point")
    if options.hint is not None or start:
        steering["hint"] = floats(columns, math.nan)
        by_column = start | numbers_by_column(options.hint or {}, model.column_names, "hint")
        steering["hint"][list(by_column)] = list(by_column.values())
    return steering


def _just_above(problem: Problem, value: float) -> float:
    """The least objective that is clearly worse than this value. It stays below the next point of a grid."""
    if not math.isfinite(value):
        return value
    tie = min(max(ABSOLUTE_TIE, RELATIVE_TIE * abs(value)), objective_grid(problem).step / 2 or math.inf)
    return value + max(tie, 4 * FINEST_GAP * abs(value))


def _set_goals(run: Run) -> None:
    """A cutoff is the value to beat until there is a solution, so it prunes and fixes as a solution would."""
    options = run.options
    target = -math.inf if options.target is None else _just_above(run.problem, run.sign * options.target)
    run.watchdog.goals = Goals(target, options.solution_limit or math.inf, options.stall_limit)
    if options.cutoff is not None:
        run.store.objective = max(_just_above(run.problem, run.sign * options.cutoff), -INFINITE)


def _apply(run: Run, model: Model, hints: Hints) -> None:
    if hints.known_optimum is not None:
        if broken := model_violations(model, hints.known_optimum, run.options.tolerances):
            run.warn(f"the debug solution is ignored: {describe(model, broken[0])}")
        else:
            run.store.known_optimum = extend_point(model, hints.known_optimum)
    if hints.root_penalties and model.integer.any() and run.uses("penalty-table"):
        from mipsolve.methods.continuous import report_root_penalties

        report_root_penalties(run, model)
    if hints.start:
        from mipsolve.search.start import offer_start

        enumerating = run.options.method == "enumerate"  # which repairs its first state by itself
        if reason := offer_start(run, hints.start, repair=not enumerating):
            use = "only the first state" if enumerating else "only a hint"
            run.warn(f"the start is {use}: {reason}")


def _audit_verdict(run: Run, status: Status, known: Floats | None) -> None:
    """The last word of --debug-solution, for a loss that no step has owned up to."""
    if known is not None and not any("known solution" in text for text in run.stats.warnings):
        objective, bound = run.problem.objective(known), run.objective if status == Status.INFEASIBLE else run.bound
        if bound > objective + KNOWN_SOLUTION_MARGIN * (1 + abs(objective)):
            run.warn("the verdict excludes the known solution, though no single step was seen to")


def _has_crossed_bounds(run: Run, model: Model) -> bool:
    """Name the columns and rows whose own bounds leave them no value."""
    problem, whole = run.problem, run.problem.with_whole_bounds()

    def places(lower: Floats, upper: Floats) -> list[int]:
        return np.flatnonzero(crossed(lower, upper, min(problem.tolerances.feasibility, FEASIBILITY))).tolist()

    for indicator in impossible_indicators(model)[:MOST_NAMED]:
        row, switch = model.row_names[indicator.row], model.column_names[indicator.column]
        run.warn(f"indicator row {row} has crossed sides, so {switch} cannot be {indicator.value}")
    found = [
        f"column {model.column_names[j]} has no {'whole ' if problem.integer[j] else ''}value"
        f" between its lower bound {problem.lower[j]:.10g} and its upper bound {problem.upper[j]:.10g}"
        for j in places(whole.lower, whole.upper)
    ]
    found += [
        f"row {model.row_names[i]} has no value"
        f" between its lower side {problem.row_lower[i]:.10g} and its upper side {problem.row_upper[i]:.10g}"
        for i in places(problem.row_lower, problem.row_upper)
    ]
    for text in found[:MOST_NAMED]:
        run.warn(text)
    if len(found) > MOST_NAMED:
        run.warn(f"{len(found) - MOST_NAMED} more columns or rows have crossed bounds")
    return bool(found)


def _checked_solutions(run: Run, model: Model, status: Status) -> tuple[Status, list[Floats]]:
    """Keep the solutions that satisfy the model as read, and withdraw a verdict that they do not bear out."""
    kept = []
    for rank, (_, point) in enumerate(run.solutions):
        values = point[: model.columns]
        if not (broken := model_violations(model, values, run.options.tolerances)):
            kept.append(values + 0.0)
        elif rank == 0:
            run.warn(f"the best solution fails the final check: {describe(model, broken[0])}")
            status = Status.NUMERICAL_ERROR
    if (status == Status.OPTIMAL and not kept) or (status == Status.INFEASIBLE and kept):
        run.warn(f"the search ended as {status}, but it holds {'a' if kept else 'no'} feasible solution")
        status = Status.NUMERICAL_ERROR
    return status, [] if status == Status.UNBOUNDED else kept


def _proved_bound(run: Run, status: Status, objective: float | None) -> float | None:
    if status in (Status.INFEASIBLE, Status.UNBOUNDED):
        return None
    if status == Status.CUTOFF:
        return run.options.cutoff if math.isfinite(run.options.cutoff or 0.0) else None
    optimal = status == Status.OPTIMAL
    if optimal and run.bound >= run.objective - max(ABSOLUTE_GAP, FINEST_GAP * abs(run.objective)):
        return objective
    return run.in_model_sense(max(run.bound, run.cutoff()) if optimal else run.bound)


def _quality(run: Run, solved: bool, linear: LinearSolution | None) -> Quality:
    quality = Quality(ladder=[name.removeprefix("ladder/") for name in run.parts if name.startswith("ladder/")])
    if solved and run.values is not None:
        quality.primal = primal_error(run.problem, run.values)
        quality.integrality = integrality_error(run.problem, run.values) if run.problem.integer.any() else None
        quality.dual = dual_error(run.problem, linear) if linear else None
    return quality


def _result(run: Run, model: Model, status: Status) -> Result:
    for text in list(run.watchdog.failed_parts.values()):
        run.warn(text)
    status, pool = _checked_solutions(run, model, status)
    result = Result(status, run.options.method, counts=dict(run.counts), parts=dict(run.parts))
    result.model, result.options, result.work = model, run.options, run.watchdog.work / WORK_PER_SECOND
    if pool:
        result.objective, result.x = model.objective(pool[0]) + 0.0, pool[0]
    if len(pool) > 1:
        result.pool = lambda: [Solution(model.objective(x) + 0.0, by_name(model.column_names, x)) for x in pool]
    result.bound = _proved_bound(run, status, result.objective)
    if exact := run.store.certificate:
        result.certificate = exact
        result.objective, result.bound = (None if end is None else float(end) for end in (exact.objective, exact.bound))
    linear = run.store.linear if status == Status.OPTIMAL else None
    if pool and (priced := linear or run.store.fixed):
        result.row_duals = model.sign * priced.duals[: model.rows] + 0.0
        result.column_duals = model.sign * priced.reduced_costs[: model.columns] + 0.0
    if linear and run.problem.rows == model.rows:
        result.basis = linear.basis
    result.quality = _quality(run, bool(pool), linear)
    result.warnings, result.answered_because = run.stats.warnings, run.stats.answered_because
    result.answered_by = run.stats.answered_by or run.options.method
    result.seconds = {"compile": run.watchdog.compile_seconds(), "solve": run.watchdog.elapsed()}
    return result
