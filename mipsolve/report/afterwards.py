"""What tables and pages need to know of a plan beyond the result: the prices of its rows, and of its decisions."""

import math
from collections.abc import Callable
from typing import TypeVar

from mipsolve import solver
from mipsolve.core.options import Options
from mipsolve.core.problem import extend_point
from mipsolve.core.result import Result, Status
from mipsolve.core.run import Run
from mipsolve.jit import Floats
from mipsolve.lp.fixed_duals import solve_fixed

OVERTIME_SHARE, LEAST_SECONDS = 0.05, 1.0  # for each question, when the solve has used up its time limit
SAME_OBJECTIVE = 1e-7  # relative

Answer = TypeVar("Answer")


def _ask(result: Result, question: Callable[[Run, Floats], Answer]) -> Answer | None:
    """Put a question to a run on the model, with the plan in the run's columns. None if it cannot be asked now."""
    model, asked, answers = result.model, result.options or Options(), []
    # With several objectives, the first alone would price the plan wrongly.
    if model is None or result.x is None or model.extensions:
        return None
    if result.status in (Status.INTERRUPTED, Status.MEMORY_LIMIT):
        return None
    left = asked.time_limit - result.seconds.get("solve", 0.0)
    seconds = max(left, OVERTIME_SHARE * asked.time_limit, LEAST_SECONDS)
    options = Options(time_limit=seconds, memory_limit=asked.memory_limit, threads=1, without=asked.without)
    point = extend_point(model, result.x)

    def in_place_of_search(run: Run) -> Status:
        with run.guarded("report"):
            answers.append(question(run, point))
        return Status.INTERRUPTED

    solver.solve(model, options, hints=solver.Hints(shortcut=in_place_of_search))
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
