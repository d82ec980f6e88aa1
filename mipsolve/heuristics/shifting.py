"""Round an LP solution without another LP: each column goes the way that breaks the rows least, and jumps mend them."""

import numpy as np

from mipsolve.core.problem import Problem
from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.heuristics.feasibility_jump import SMALL_LP, WORK_PRICE, feasibility_jump
from mipsolve.heuristics.moves import SLACK, Point, excess, recompute, shift
from mipsolve.heuristics.task import Finding, Phase, Task, View
from mipsolve.jit import Floats, floor, inline, kernel

SWEEPS = 30  # of the matrix, for the jumps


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


def least_harmful_rounding(problem: Problem, relaxed: Floats) -> Point:
    """A whole point within the bounds, which may break rows."""
    point = Point(problem, relaxed)
    round_harmlessly(point, np.clip(relaxed, point.lower, point.upper))
    return point


class Shifting(Task):
    name, label = "heuristics/shifting", "shifting"
    rounded: Floats | None = None

    def extra_share(self, view: View) -> float | None:
        """A small LP is better solved again after the rounding."""
        is_new = view.relaxed is not None and view.relaxed is not self.rounded
        return 0.0 if is_new and view.phase != Phase.TREE and view.problem.matrix.nnz > SMALL_LP else None

    def run(self, view: View, work: int) -> Finding:
        assert view.relaxed is not None
        problem, work, self.rounded = view.bounded(), SWEEPS * view.problem.matrix.nnz, view.relaxed
        point = least_harmful_rounding(problem, view.relaxed)
        seed = int(self.random.integers(1 << 30))
        values = feasibility_jump(problem, view.control, work=work, seed=seed, start=point.values)
        return Finding(
            values if values is not None and problem.objective(values) < view.cutoff else None, WORK_PRICE * work
        )
