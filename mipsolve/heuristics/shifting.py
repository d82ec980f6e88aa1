"""Round an LP solution without another LP: each column goes the way that breaks the rows least, and jumps mend them."""

from collections.abc import Iterator

import numpy as np

from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.heuristics.context import Attempt, Call, Context, Moment
from mipsolve.heuristics.feasibility_jump import SMALL_LP, feasibility_jump
from mipsolve.heuristics.moves import SLACK, Point, excess, recompute, shift
from mipsolve.jit import Floats, floor, inline, kernel

WORK_PER_NONZERO = 30
CUT_ROUNDS_BETWEEN = 3


@inline
def harm(point: Point, column: int, step: float) -> float:
    """The violation that a step leaves in the column's rows, in units of the column."""
    total = 0.0
    for k in range(point.column_start[column], point.column_start[column + 1]):
        row, entry = point.column_row[k], point.column_entry[k]
        total += max(excess(point, row, point.activity[row] + step * entry) - SLACK, 0.0) / abs(entry)
    return total


@kernel
def round_harmlessly(point: Point, relaxed: Floats) -> None:
    point.values[:] = relaxed
    recompute(point)
    for column in range(len(relaxed)):
        down = floor(relaxed[column]) - relaxed[column]
        if point.integer[column] and INTEGRALITY < -down < 1 - INTEGRALITY:
            down_harm, up_harm = harm(point, column, down), harm(point, column, down + 1)
            up = up_harm < down_harm or (up_harm == down_harm and point.cost[column] < 0)
            shift(point, column, down + up)


def plan(context: Context, call: Call) -> Iterator[Attempt]:
    """A small LP is better solved again after the rounding."""
    run, entries = context.run, context.problem.matrix.nnz

    def attempt() -> Floats | None:
        problem, work = context.bounded(), WORK_PER_NONZERO * entries
        point = Point(problem, call.point)
        round_harmlessly(point, np.clip(call.point, point.lower, point.upper))
        context.budget.charge(3 * work)
        values = feasibility_jump(problem, run.control, work=work, seed=call.cut_rounds, start=point.values)
        return values if values is not None and problem.objective(values) < run.cutoff() else None

    if entries > SMALL_LP and (call.moment != Moment.CUT_ROUND or call.cut_rounds % CUT_ROUNDS_BETWEEN == 0):
        yield attempt
