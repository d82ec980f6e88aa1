"""A point near the LP's optimum without a factorisation, for the heuristics to round while the LP is being solved.

This is the primal-dual hybrid gradient method (Chambolle and Pock) with their diagonal steps. As in PDLP (Applegate and
others), it restarts from its average and balances the primal and dual steps by how far each side has moved.
"""

import math

import numpy as np

from mipsolve.core.limits import Control, halted
from mipsolve.core.problem import Problem
from mipsolve.core.sparse import Compressed, compress, dot_line
from mipsolve.heuristics.task import Finding, Task, View
from mipsolve.jit import Floats, State, as_floats, floats, kernel

LEAST_STEPS = 200  # between restarts, and before a point is worth showing


class Saddle(State):
    """min over x, max over y, of c x + y (A x - r), with x and r within their bounds. No entry of A is above 1."""

    rows: Compressed
    columns: Compressed
    cost: Floats
    lower: Floats
    upper: Floats
    row_lower: Floats
    row_upper: Floats
    primal_step: Floats
    dual_step: Floats
    balance: float  # multiplies the dual steps and divides the primal ones
    x: Floats
    y: Floats
    ahead: Floats  # x, extrapolated
    x_sum: Floats
    y_sum: Floats

    def __init__(self, problem: Problem) -> None:
        matrix = problem.matrix.copy()
        scale = floats(problem.rows)
        np.maximum.at(scale, matrix.indices, np.abs(matrix.data))
        scale[scale == 0] = 1.0
        matrix.data /= scale[matrix.indices]
        self.rows, self.columns = compress(matrix.tocsr()), compress(matrix)
        self.cost, self.lower, self.upper = map(as_floats, (problem.cost, problem.lower, problem.upper))
        self.row_lower, self.row_upper = problem.row_lower / scale, problem.row_upper / scale
        self.primal_step, self.dual_step = (1 / np.maximum(abs(matrix).sum(axis=axis), 1e-6) for axis in (0, 1))
        self.x, self.y = np.clip(0.0, self.lower, self.upper), floats(problem.rows)
        self.ahead, self.x_sum, self.y_sum = floats(problem.columns), floats(problem.columns), floats(problem.rows)
        self.balance = float(np.abs(self.cost).mean()) or 1.0

    def restart(self, steps: int, control: Control) -> None:
        """Take so many steps, and move to their average."""
        x, y = self.x.copy(), self.y.copy()
        take_steps(self, steps, control)
        self.x, self.y = self.x_sum / steps, self.y_sum / steps
        primal, dual = ((self.x - x) ** 2 / self.primal_step).sum(), ((self.y - y) ** 2 / self.dual_step).sum()
        if 0 < primal < math.inf and 0 < dual < math.inf:
            self.balance = math.sqrt(self.balance * math.sqrt(dual / primal))


@kernel
def take_steps(point: Saddle, steps: int, control: Control) -> None:
    point.x_sum[:], point.y_sum[:] = 0.0, 0.0
    for _ in range(steps):
        if halted(control):
            return
        for j in range(len(point.x)):
            slope = point.cost[j] + dot_line(point.columns, j, point.y)
            new = min(max(point.x[j] - point.primal_step[j] / point.balance * slope, point.lower[j]), point.upper[j])
            point.ahead[j], point.x[j] = 2 * new - point.x[j], new
            point.x_sum[j] += new
        for i in range(len(point.y)):
            step = point.dual_step[i] * point.balance
            activity = point.y[i] / step + dot_line(point.rows, i, point.ahead)
            point.y[i] = step * (activity - min(max(activity, point.row_lower[i]), point.row_upper[i]))
            point.y_sum[i] += point.y[i]


class FirstOrder(Task):
    name, label, lengthy = "heuristics/first-order", "first-order method", True
    saddle: Saddle | None = None
    shown: Floats | None = None
    steps = 0

    def extra_share(self, view: View) -> float | None:
        """Only while a long first LP has given no point of its own."""
        is_long = view.strategy.has_reached(view.spent, 3 * view.strategy.long_search)
        if is_long and view.bound == -math.inf and view.relaxed is self.shown and view.problem.matrix.nnz:
            return 0.0
        self.saddle = None
        return None

    def allowance(self, view: View, turn: int) -> int:
        return max(turn, view.spent // 8, LEAST_STEPS * step_work(view.problem))

    def run(self, view: View, work: int) -> Finding:
        saddle, steps = self.saddle or Saddle(view.problem), 0
        while steps * step_work(view.problem) < work and not view.control.stop:
            saddle.restart(run := max(LEAST_STEPS // 2, self.steps // 4), view.control)
            steps, self.steps = steps + run, self.steps + run
        self.saddle, self.shown = saddle, np.clip(saddle.x, saddle.lower, saddle.upper)
        return Finding(work=steps * step_work(view.problem), relaxed=self.shown)


def step_work(problem: Problem) -> int:
    return 1 + problem.matrix.nnz + 2 * (problem.rows + problem.columns)
