"""What tables and pages need to know of a plan beyond the result: the prices of its rows, and of its decisions."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from mipsolve import solver
from mipsolve.core.errors import InputError
from mipsolve.core.options import Options
from mipsolve.core.problem import extend_point
from mipsolve.core.result import Result, Status
from mipsolve.core.run import Run
from mipsolve.extended.restate import restate
from mipsolve.jit import Floats, as_ints
from mipsolve.lp.fixed_duals import solve_fixed
from mipsolve.tightened.bounds import tighten

OVERTIME_SHARE, LEAST_SECONDS = 0.05, 1.0  # for each question, when the solve has used up its time limit
SAME_OBJECTIVE = 1e-7  # relative
TIGHTENING_WORK = 1_000_000_000  # about a second

Answer = TypeVar("Answer")


class Departure(NamedTuple):
    """An integer column moved from its `value` in the plan to a `setting` such as "= 0"."""

    name: str
    value: float
    setting: str
    bound: float  # no plan with the setting is better; infinite if there is none
    cost: float  # by which that bound is worse than the plan


def _ask(result: Result, question: Callable[[Run, Floats], Answer]) -> Answer | None:
    """Put a question to a run on the model, with the plan in the run's columns. None if it cannot be asked now."""
    model, asked, answers = result.model, result.options or Options(), []
    # With several objectives, the first alone would price the plan wrongly.
    if model is None or result.x is None or model.has_ranked_objectives:
        return None
    if result.status in (Status.INTERRUPTED, Status.MEMORY_LIMIT):
        return None
    left = asked.time_limit - result.seconds.get("solve", 0.0)
    seconds = max(left, OVERTIME_SHARE * asked.time_limit, LEAST_SECONDS)
    options = Options(time_limit=seconds, memory_limit=asked.memory_limit, threads=1, without=asked.without)
    try:
        restated = restate(model, convex=False)
    except InputError:  # the form that holds for any plan may need bounds that the solve could do without
        return None
    point = extend_point(restated.model, restated.extend(result.x))

    def in_place_of_search(run: Run) -> Status:
        with run.guarded("report"):
            answers.append(question(run, point))
        return Status.INTERRUPTED

    solver.solve(restated.model, options, hints=solver.Hints(shortcut=in_place_of_search))
    return answers[0] if answers else None


def prices(result: Result) -> tuple[Floats, Floats] | None:
    """The duals and the reduced costs. Those of an integer model are of the LP that the plan's decisions leave."""
    if result.row_duals is not None and result.column_duals is not None:
        return result.row_duals, result.column_duals
    model = result.model
    if model is None or model.integer.all() or model.is_continuous:
        return None

    def fixed(run: Run, point: Floats) -> tuple[Floats, Floats] | None:
        linear, objective = solve_fixed(run, point, run.watchdog), run.problem.objective(point)
        # Duals price an optimum of that LP, and a heuristic's plan may fall short of one.
        close = {"rel_tol": SAME_OBJECTIVE, "abs_tol": SAME_OBJECTIVE}
        if linear is None or not math.isclose(run.problem.objective(linear.values), objective, **close):
            return None
        return model.sign * linear.duals[: model.rows] + 0.0, model.sign * linear.reduced_costs[: model.columns] + 0.0

    return _ask(result, fixed)


def departures(result: Result) -> list[Departure] | None:
    """The departures from the plan whose tightened bounds are worse than that on all plans, the dearest first."""
    model, objective = result.model, result.objective
    if model is None or objective is None or not model.integer.any():
        return None
    if result.options and not result.options.uses("penalty-table"):
        return None

    def tightened(run: Run, point: Floats) -> list[Departure] | None:
        problem, levels = run.problem.with_whole_bounds(), np.round(point) + 0.0
        integers, binary = np.flatnonzero(model.integer), model.binary
        falling = integers[levels[integers] > problem.lower[integers]]
        columns = as_ints(np.append(falling, integers[levels[integers] < problem.upper[integers]]))
        upward = np.arange(len(columns)) >= len(falling)
        limits = levels[columns] + np.where(upward, 1, -1)
        found = tighten(run, columns, upward, limits, TIGHTENING_WORK, capped=True)
        # The plan itself refutes a claim that there is none, which the solve's wider tolerances can bring about.
        if not math.isfinite(found.root):
            return None
        floor = found.root if result.bound is None else max(found.root, model.sign * result.bound)
        telling = np.flatnonzero(found.bounds > floor + SAME_OBJECTIVE * (1 + abs(floor)))

        def departure(k: int) -> Departure:
            column, bound = columns[k], float(found.bounds[k])
            setting = f"{'=' if binary[column] else '≥' if upward[k] else '≤'} {limits[k]:,.0f}"
            cost = bound - model.sign * objective
            return Departure(model.column_names[column], float(levels[column]), setting, model.sign * bound, cost)

        return sorted(map(departure, telling.tolist()), key=lambda each: -each.cost)

    return _ask(result, tightened)
