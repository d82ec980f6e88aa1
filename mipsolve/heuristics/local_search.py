"""Improve a feasible point by moving one column, a pair, or an ejection chain (Glover), which can keep equations."""

import math

import numpy as np

from mipsolve.core.limits import Control, halted
from mipsolve.core.problem import Problem
from mipsolve.heuristics.moves import SLACK, Point, allowed_step, excess, improve_singly, shift, shortfall
from mipsolve.heuristics.task import AT_ONCE, Finding, Task, View
from mipsolve.jit import Floats, Ints, as_ints, floats, inline, ints, kernel

LEAST_GAIN = 1e-9  # as a share of the objective
LONGEST_CHAIN = 8  # columns
SWEEPS = 20  # of the matrix, for one descent


@inline
def _is_broken(point: Point, row: int) -> bool:
    return excess(point, row, point.activity[row]) > SLACK


@kernel
def _repairs(point: Point, column: int, step: float, broken: int) -> bool:
    """Whether the step mends all `broken` violated rows and breaks no other."""
    for k in range(point.column_start[column], point.column_start[column + 1]):
        row = point.column_row[k]
        point.work += 1
        if excess(point, row, point.activity[row] + step * point.column_entry[k]) > SLACK:
            return False
        if _is_broken(point, row):
            broken -= 1
    return broken <= 0


@kernel
def _move_pair(point: Point, column: int, step: float) -> bool:
    """Take the step if the cheapest repair costs less than it gains. A partner must be in every broken row."""
    shift(point, column, step)
    broken, shortest, length = 0, -1, len(point.values) + 1
    for k in range(point.column_start[column], point.column_start[column + 1]):
        row = int(point.column_row[k])
        if _is_broken(point, row):
            broken += 1
            if point.row_start[row + 1] - point.row_start[row] < length:
                shortest, length = row, int(point.row_start[row + 1] - point.row_start[row])
    if broken == 0:
        return True
    price = -step * point.cost[column] - LEAST_GAIN * (1.0 + abs(point.objective))
    need, partner, partner_step = shortfall(point, shortest), -1, 0.0
    for k in range(point.row_start[shortest], point.row_start[shortest + 1]):
        other = int(point.row_column[k])
        repair = allowed_step(point, other, need / point.row_entry[k])
        if other != column and repair != 0.0 and repair * point.cost[other] < price:
            if _repairs(point, other, repair, broken):
                partner, partner_step, price = other, repair, repair * point.cost[other]
    point.work += length
    if partner < 0:
        shift(point, column, -step)
        return False
    shift(point, partner, partner_step)
    return True


@inline
def _breaks_more(point: Point, column: int, step: float) -> int:
    """By how many the step would raise the number of broken rows."""
    rise = 0
    for k in range(point.column_start[column], point.column_start[column + 1]):
        row = point.column_row[k]
        rise += int(excess(point, row, point.activity[row] + step * point.column_entry[k]) > SLACK)
        rise -= int(_is_broken(point, row))
    point.work += 2 * int(point.column_start[column + 1] - point.column_start[column])
    return rise


@inline
def _shortest_broken(point: Point, chain: Ints) -> int:
    shortest, length = -1, len(point.values) + 1
    for link in range(len(chain)):
        for k in range(point.column_start[chain[link]], point.column_start[chain[link] + 1]):
            row = int(point.column_row[k])
            if _is_broken(point, row) and point.row_start[row + 1] - point.row_start[row] < length:
                shortest, length = row, int(point.row_start[row + 1] - point.row_start[row])
    return shortest


@kernel
def _move_chain(point: Point, column: int, step: float, chain: Ints, steps: Floats) -> bool:
    """Mend one broken row after another, each by the step that leaves the fewest broken and then costs least."""
    target, links = point.objective - LEAST_GAIN * (1.0 + abs(point.objective)), 0
    while column >= 0 and links < len(chain):
        shift(point, column, step)
        chain[links], steps[links], links = column, step, links + 1
        row, column, fewest, price = _shortest_broken(point, chain[:links]), -1, len(point.activity) + 1, math.inf
        if row < 0:
            if point.objective < target:
                return True
            break
        for k in range(point.row_start[row], point.row_start[row + 1]):
            other = int(point.row_column[k])
            repair = allowed_step(point, other, shortfall(point, row) / point.row_entry[k])
            for link in range(links):
                repair = 0.0 if chain[link] == other else repair
            rise = _breaks_more(point, other, repair) if repair != 0.0 else fewest + 1
            if rise < fewest or (rise == fewest and repair * point.cost[other] < price):
                column, step, fewest, price = other, repair, rise, repair * point.cost[other]
        point.work += int(point.row_start[row + 1] - point.row_start[row])
    for link in range(links):
        shift(point, chain[link], -steps[link])
    return False


@kernel
def _descend(point: Point, control: Control, order: Ints, work: int, chain: Ints, steps: Floats) -> None:
    """Chains are dear, so they come only once a whole pass of pairs has failed."""
    idle_passes = 0
    while idle_passes < 2 and point.work < work and not halted(control):
        improved = improve_singly(point)
        for place in range(len(order)):
            column = int(order[place])
            step = allowed_step(point, column, -1.0 if point.cost[column] > 0.0 else 1.0)
            if step != 0.0:
                if point.work >= work or halted(control):
                    return
                if idle_passes == 0:
                    improved |= _move_pair(point, column, step)
                else:
                    improved |= _move_chain(point, column, step, chain, steps)
        idle_passes = 0 if improved else idle_passes + 1


def local_search(problem: Problem, control: Control, values: Floats, *, work: int) -> Floats | None:
    """A better point than the feasible `values`, or None. Disjunctions are left to the caller."""
    point = Point(problem, values)
    before = point.objective
    movers = np.flatnonzero(problem.integer & (problem.cost != 0))
    order = as_ints(movers[np.argsort(-np.abs(problem.cost[movers]), kind="stable")])
    _descend(point, control, order, work, ints(LONGEST_CHAIN), floats(LONGEST_CHAIN))
    return point.values if point.objective < before - LEAST_GAIN * (1 + abs(before)) else None


class LocalSearch(Task):
    name, label = "heuristics/local-search", "local search"

    def extra_share(self, view: View) -> float | None:
        is_new = view.objective + LEAST_GAIN * (1 + abs(view.objective)) < self.memory.get("reached", math.inf)
        return AT_ONCE if view.solutions and is_new else None

    def run(self, view: View, work: int) -> Finding:
        problem, self.memory["reached"] = view.problem, view.objective
        work = SWEEPS * (1000 + problem.matrix.nnz)
        if (values := local_search(problem, view.control, view.solutions[-1], work=work)) is not None:
            self.memory["reached"] = min(view.objective, problem.objective(values))
        return Finding(values, work)
