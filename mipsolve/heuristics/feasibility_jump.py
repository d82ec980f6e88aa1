"""Weighted jump search for a feasible point, and then for better ones, with no LP.

Each step samples violated rows, and scores the jumps that would just satisfy them by the fall in weighted violation.
When no jump helps, the violated rows gain weight. After a solution the objective acts as one more row, which asks
for a better value. The ideas are those of Feasibility Jump (Luteberget and Sartor) and Local-MIP (Lin, Zou and Cai).
"""

import math

import numpy as np

from mipsolve.core.indexed_set import IndexedSet, set_membership
from mipsolve.core.limits import Control, halted
from mipsolve.core.problem import Problem
from mipsolve.core.random import Random, random_below, random_fraction
from mipsolve.heuristics.moves import SLACK, Point, allowed_step, excess, improve_singly, recompute, shift, shortfall
from mipsolve.heuristics.task import AT_ONCE, Finding, Phase, Task, View
from mipsolve.jit import Floats, Ints, Longs, State, as_ints, floats, inline, kernel, longs

SAMPLED_ROWS = 2
SAMPLED_JUMPS = 30  # in each row
TIE_BREAK = 1e-3  # breaks ties between scores
UPHILL_CHANCE = 0.3  # of jumping all the same when no jump helps
LEAST_TENURE, TENURE_SPREAD = 3, 10  # steps for which a jump may not be undone
# The work that may pass without progress, in sweeps of the matrix: before the first solution, and after it.
SEEKING_STALL, IMPROVING_STALL = 1000, 100
LEAST_GAIN = 1e-6  # as a share of the objective
FIRST_SWEEPS = 300  # of the matrix, in the first turn
WORK_PRICE = 3  # in the LP's units
SMALL_LP = 5000  # nonzeros


class JumpSearch(State):
    point: Point
    random: Random
    weight: Floats
    scale: Floats  # brings each row's coefficients to about 1
    violated: IndexedSet  # of rows
    priced: Ints  # the objective as a sparse row
    prices: Floats
    cost_scale: float
    cost_weight: float
    target: float  # a solution must not cost more
    barred_until: Longs  # the step until which a column may not move one way
    steps: int
    jump_column: int  # the best jump of this step so far
    jump_step: float
    jump_score: float
    best: Floats
    found: bool
    fewest_violated: int
    sweep: int  # the work of one pass over the matrix
    give_up_at: int

    def __init__(self, problem: Problem, start: Floats, seed: int, cutoff: float) -> None:
        self.point = point = Point(problem, start)
        self.random = Random(seed)
        self.weight = floats(problem.rows, 1.0)
        sizes = np.bincount(point.column_row, np.abs(point.column_entry), problem.rows)
        self.scale = np.diff(point.row_start) / np.where(sizes > 0, sizes, 1.0)
        self.violated = IndexedSet(problem.rows)
        self.priced = as_ints(np.flatnonzero((point.cost != 0) & (point.lower < point.upper)))
        self.prices = point.cost[self.priced]
        self.cost_scale = 1 / np.abs(self.prices).mean() if len(self.priced) else 0.0
        self.cost_weight = 1.0
        self.target = cutoff - problem.offset
        self.barred_until = longs(2 * problem.columns)
        self.best = floats(problem.columns)
        self.fewest_violated = problem.rows + 1
        self.sweep = problem.matrix.nnz + problem.columns + 1


@inline
def _way(column: int, step: float) -> int:
    return 2 * column + (1 if step > 0.0 else 0)


@inline
def _file_row(search: JumpSearch, row: int) -> None:
    set_membership(search.violated, row, excess(search.point, row, search.point.activity[row]) > SLACK)


@inline
def _penalty(amount: float, scale: float) -> float:
    """Concave, so that satisfying a row counts for more than approaching it, even in a big-M row."""
    return 0.5 + math.sqrt(amount * scale) if amount > SLACK else 0.0


@kernel
def _consider(search: JumpSearch, column: int, step: float) -> None:
    """Score a jump, and keep it if it is the best of this step."""
    point = search.point
    score = TIE_BREAK * random_fraction(search.random)
    if search.target < math.inf:
        score -= search.cost_weight * search.cost_scale * step * point.cost[column]
    first, last = point.column_start[column], point.column_start[column + 1]
    for k in range(first, last):
        row = point.column_row[k]
        before = excess(point, row, point.activity[row])
        after = excess(point, row, point.activity[row] + step * point.column_entry[k])
        if max(before, after) > SLACK:
            score += search.weight[row] * (_penalty(before, search.scale[row]) - _penalty(after, search.scale[row]))
    point.work += int(last - first) + 2
    if score > search.jump_score:
        search.jump_column, search.jump_step, search.jump_score = column, step, score


@kernel
def _sample(search: JumpSearch, columns: Ints, entries: Floats, need: float) -> None:
    """Consider jumps that change a row by `need`, for a run of its columns from a random place."""
    length = len(columns)
    k, left = random_below(search.random, length), SAMPLED_JUMPS
    for _ in range(length):
        column = int(columns[k])
        step = allowed_step(search.point, column, need / entries[k])
        search.point.work += 1
        if step != 0.0 and search.barred_until[_way(column, step)] <= search.steps:
            _consider(search, column, step)
            left -= 1
            if left == 0:
                return
        k = k + 1 if k + 1 < length else 0


@kernel
def _choose(search: JumpSearch) -> None:
    point, count = search.point, search.violated.count
    search.jump_column, search.jump_score = -1, -math.inf
    for taken in range(min(count, SAMPLED_ROWS)):
        row = search.violated.member[taken if count <= SAMPLED_ROWS else random_below(search.random, count)]
        first, last = point.row_start[row], point.row_start[row + 1]
        _sample(search, point.row_column[first:last], point.row_entry[first:last], shortfall(point, row))
    if point.objective > search.target and (count == 0 or search.jump_score <= TIE_BREAK):
        _sample(search, search.priced, search.prices, search.target - point.objective)


@kernel
def _advance(search: JumpSearch) -> None:
    point = search.point
    search.steps += 1
    point.work += 8
    _choose(search)
    if search.jump_score <= TIE_BREAK:
        for place in range(search.violated.count):
            search.weight[search.violated.member[place]] += 1.0
        point.work += search.violated.count // 2
        if search.violated.count == 0:
            search.cost_weight += 1.0
        if random_fraction(search.random) > UPHILL_CHANCE:
            return
    column = search.jump_column
    if column >= 0:
        shift(point, column, search.jump_step)
        for k in range(point.column_start[column], point.column_start[column + 1]):
            _file_row(search, point.column_row[k])
        tenure = LEAST_TENURE + random_below(search.random, TENURE_SPREAD)
        search.barred_until[_way(column, -search.jump_step)] = search.steps + tenure


@kernel
def _refile(search: JumpSearch) -> None:
    recompute(search.point)
    for row in range(len(search.weight)):
        _file_row(search, row)


@kernel
def _keep_solution(search: JumpSearch) -> None:
    """Improve a feasible point greedily, and keep it if fresh activities confirm it."""
    point = search.point
    improve_singly(point)
    _refile(search)
    if search.violated.count > 0 or point.objective > search.target:
        return
    if not search.found or search.target - point.objective > 100 * LEAST_GAIN * abs(point.objective):
        search.give_up_at = point.work + IMPROVING_STALL * search.sweep
    search.best[:] = point.values[:]
    search.found = True
    search.target = point.objective - LEAST_GAIN * (1.0 + abs(point.objective))


@kernel
def _run(search: JumpSearch, control: Control, work: int) -> None:
    point = search.point
    _refile(search)
    while not halted(control):
        if not search.found and search.violated.count < search.fewest_violated:
            search.fewest_violated = search.violated.count
            search.give_up_at = point.work + SEEKING_STALL * search.sweep
        if search.violated.count == 0 and point.objective <= search.target:
            _keep_solution(search)
        if point.work >= min(work, search.give_up_at) or (search.found and len(search.priced) == 0):
            return
        _advance(search)


def feasibility_jump(
    problem: Problem,
    control: Control,
    *,
    work: int,
    seed: int,
    start: Floats | None = None,
    cutoff: float = math.inf,
    first: bool = False,
) -> Floats | None:
    """The best point found at or below `cutoff`, or the `first`; or None. Disjunctions are left to the caller."""
    search = JumpSearch(problem, floats(problem.columns) if start is None else start, seed, cutoff)
    if first:
        search.priced = search.priced[:0]
    if (search.point.lower > search.point.upper).any():
        return None
    _run(search, control, work)
    return search.best if search.found else None


class FeasibilityJump(Task):
    name, label, rough = "heuristics/feasibility-jump", "feasibility jump", True
    lengthy = True
    search: JumpSearch | None = None  # for a first solution, which has not given up

    def extra_share(self, view: View) -> float | None:
        """A first solution does not wait for a large LP, while a small one is rounded first."""
        if view.seeking and not self.memory:
            return (
                AT_ONCE
                if view.problem.matrix.nnz > SMALL_LP or view.phase == Phase.SOLVED or view.hint is not None
                else None
            )
        # Until the first LP is solved, little else can improve a solution.
        return view.strategy.terms[self.name].seeking / 2 * (view.bound == -math.inf and not view.seeking)

    def allowance(self, view: View, turn: int) -> int:
        first = WORK_PRICE * min(FIRST_SWEEPS * (1000 + view.problem.matrix.nnz), 3 * view.strategy.unit)
        return turn if self.memory else first

    def run(self, view: View, work: int) -> Finding:
        """Each new search for a first solution starts from zero or from the LP's solution, by turns."""
        problem, search = view.bounded(), self.search if view.seeking else None
        if search is None:
            tried = self.memory["tried"] = self.memory.get("tried", 0) + 1
            start = floats(problem.columns) if view.relaxed is None or tried % 2 else view.relaxed
            start = view.hinted(start) if view.best is None else view.best
            search = JumpSearch(problem, start, int(self.random.integers(1 << 30)), view.cutoff)
        point, before = search.point, search.point.work
        if (point.lower <= point.upper).all():
            _run(search, view.control, before + work // WORK_PRICE)
        self.search = None if search.found or point.work >= search.give_up_at else search
        return Finding(search.best if search.found else None, WORK_PRICE * (point.work - before))
