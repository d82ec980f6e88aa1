"""Weighted local search by unit steps, or flips, with the score of every flip kept up to date.

The point is always kept cheaper than the best solution, by the flips that break least for what they save. Each step
mends one broken row, and the rows that stay broken gain weight. On covering and packing models this is the row
weighting search of Gao, Yao, Weise and Li, and NuMVC of Cai, Su, Luo and Sattar.
"""

import math

import numpy as np
import scipy.sparse as sparse

from mipsolve.core.indexed_set import IndexedSet, set_membership
from mipsolve.core.limits import Control, halted
from mipsolve.core.problem import Problem
from mipsolve.core.random import Random, random_below
from mipsolve.core.sparse import Compressed, compress, line_length
from mipsolve.heuristics.moves import SLACK
from mipsolve.heuristics.task import Finding, Task, View
from mipsolve.jit import Floats, Ints, Longs, State, as_floats, as_ints, floats, inline, kernel, longs

LEAST_INTEGER = 0.7  # of the columns; a continuous column moves only by whole steps too
REACH = 3  # steps either way from the start
RESTART_EVERY = 8  # turns
LEAST_GAIN = 1e-6  # as a share of the objective
SAMPLED_SAVERS = 1000
LEAST_TENURE, TENURE_SPREAD = 1, 2  # steps for which a flip may not be undone
PRICE_MEMORY = 0.9


def unit_moves(problem: Problem, start: Floats) -> tuple[Ints, Floats]:
    """A column that can take several unit steps is in the search once for each. Return the columns and the steps."""
    room = np.concatenate([problem.upper - start, start - problem.lower])
    ways = np.repeat(np.arange(len(room)), np.minimum(room, REACH).astype(int))
    return as_ints(ways % problem.columns), np.where(ways < problem.columns, 1.0, -1.0)


class FlipSearch(State):
    """The rows read `a x <= limit`, each scaled to entries of about 1."""

    rows: Compressed
    columns: Compressed
    slack: Floats
    largest: Floats  # a row with this much slack is in no score
    weight: Floats
    broken: IndexedSet
    source: Ints  # the problem's column
    cost: Floats
    step: Floats  # what a flip adds to a column: 1 or -1
    score: Floats  # by how much a flip lowers the weighted violation
    savers: IndexedSet  # the columns whose flips lower the cost
    free_from: Longs
    flipped_at: Longs
    steps: int
    price: float  # the violation that a unit of cost is worth
    objective: float
    target: float
    values: Floats
    best: Floats
    found: bool
    random: Random
    work: int

    def __init__(self, problem: Problem, start: Floats, seed: int) -> None:
        by_row, self.source, self.step = problem.matrix.tocsr(), *unit_moves(problem, start)
        upper, lower = np.isfinite(problem.row_upper), np.isfinite(problem.row_lower)
        rows = sparse.vstack([by_row[upper], -by_row[lower]], format="csr")
        slack = np.concatenate([problem.row_upper[upper], -problem.row_lower[lower]]) - rows @ start
        rows, moves = rows[:, self.source], len(self.source)
        scale = np.maximum(np.diff(rows.indptr), 1) / np.maximum(abs(rows).sum(axis=1), SLACK)
        rows.data *= np.repeat(scale, np.diff(rows.indptr))
        self.rows, self.columns, self.slack = compress(rows), compress(rows.tocsc()), as_floats(slack * scale)
        self.largest, self.weight = as_floats(abs(rows).max(axis=1).toarray()), floats(len(slack))
        self.cost, self.values, self.best = problem.cost[self.source], start.copy(), floats(problem.columns)
        self.score, self.free_from, self.flipped_at = floats(moves), longs(moves), longs(moves)
        self.broken, self.savers = IndexedSet(len(slack)), IndexedSet(moves)
        self.objective, self.random = problem.objective(start), Random(seed)
        begin(self)


@inline
def add_weight(search: FlipSearch, row: int) -> None:
    rows, slack = search.rows, search.slack[row]
    search.weight[row] += 1.0
    for k in range(rows.start[row], rows.start[row + 1]):
        column = rows.index[k]
        search.score[column] += min(slack - rows.value[k] * search.step[column], 0.0) - min(slack, 0.0)
    search.work += 5 + line_length(rows, row)


@kernel
def begin(search: FlipSearch) -> None:
    for row in range(len(search.slack)):
        add_weight(search, row)
        set_membership(search.broken, row, search.slack[row] < -SLACK)
    for column in range(len(search.cost)):
        set_membership(search.savers, column, search.cost[column] * search.step[column] < 0)


@kernel
def flip(search: FlipSearch, column: int) -> None:
    rows, columns, score, steps = search.rows, search.columns, search.score, search.step
    step, own_score = steps[column], score[column]
    for entry in range(columns.start[column], columns.start[column + 1]):
        row = columns.index[entry]
        old, weight = search.slack[row], search.weight[row]
        new = search.slack[row] = old - columns.value[entry] * step
        if min(old, new) < search.largest[row] - SLACK:
            mended = min(old, 0.0) - min(new, 0.0)
            for k in range(rows.start[row], rows.start[row + 1]):
                change = rows.value[k] * steps[rows.index[k]]
                score[rows.index[k]] += weight * (min(new - change, 0.0) - min(old - change, 0.0) + mended)
            set_membership(search.broken, row, new < -SLACK)
            search.work += 8 + line_length(rows, row)
    score[column], steps[column] = -own_score, -step
    search.values[search.source[column]] += step
    search.objective += step * search.cost[column]
    set_membership(search.savers, column, step * search.cost[column] > 0)
    search.flipped_at[column] = search.steps
    search.free_from[column] = search.steps + LEAST_TENURE + random_below(search.random, TENURE_SPREAD)
    search.work += 30 + 2 * line_length(columns, column)


@inline
def beats(search: FlipSearch, column: int, merit: float, best: int, best_merit: float) -> bool:
    """Ties go to the column that has rested longest."""
    return merit > best_merit or (merit == best_merit and search.flipped_at[column] < search.flipped_at[best])


@kernel
def save_cost(search: FlipSearch) -> bool:
    """Make the flip that breaks least for what it saves. False if there is none."""
    savers, best, best_merit = search.savers, -1, -math.inf
    place = random_below(search.random, savers.count)
    for _ in range(min(savers.count, SAMPLED_SAVERS)):
        column = savers.member[place]
        merit = search.score[column] / abs(search.cost[column])
        if search.free_from[column] <= search.steps and beats(search, column, merit, best, best_merit):
            best, best_merit = column, merit
        place = place + 1 if place + 1 < savers.count else 0
    search.work += 3 * min(savers.count, SAMPLED_SAVERS)
    if best >= 0:
        search.price = PRICE_MEMORY * search.price + (1 - PRICE_MEMORY) * max(-best_merit, 0.0)
        flip(search, best)
    return best >= 0


@kernel
def mend(search: FlipSearch, row: int) -> None:
    rows, best, best_merit = search.rows, -1, -math.inf
    for k in range(rows.start[row], rows.start[row + 1]):
        column = rows.index[k]
        if rows.value[k] * search.step[column] < 0 and search.free_from[column] <= search.steps:
            merit = search.score[column] - search.price * search.step[column] * search.cost[column]
            if beats(search, column, merit, best, best_merit):
                best, best_merit = column, merit
    search.work += 2 * line_length(rows, row)
    if best >= 0:
        flip(search, best)


@kernel
def run_flips(search: FlipSearch, control: Control, work: int) -> None:
    last_work, broken = search.work + work, search.broken
    while search.work < last_work and not halted(control):
        search.steps += 1
        search.work += 20
        if broken.count == 0 and search.objective <= search.target:
            search.best[:], search.found = search.values, True
            search.target = search.objective - LEAST_GAIN * (1 + abs(search.objective))
            search.work += len(search.best)
        if broken.count > 0:
            mend(search, broken.member[random_below(search.random, broken.count)])
        while search.objective > search.target and search.work < last_work and save_cost(search):
            pass
        for place in range(broken.count):
            add_weight(search, broken.member[place])


class Flips(Task):
    name, label = "heuristics/flip-search", "flip search"
    lengthy = True
    search: FlipSearch | None = None
    reached, turns = math.nan, 0  # the objective after its last turn

    def extra_share(self, view: View) -> float | None:
        problem = view.problem
        if problem.integer.sum() < LEAST_INTEGER * problem.columns or not problem.matrix.nnz or problem.disjunctions:
            return None
        return 0.0 if view.solutions or (view.relaxed is not None and problem.integer.all()) else None

    def run(self, view: View, work: int) -> Finding:
        """The weights go on from the last turn, unless another heuristic has found a better solution since."""
        problem, set_up = view.bounded(), 0
        if self.search is None or not math.isclose(self.reached, view.objective) or self.turns % RESTART_EVERY == 0:
            start = view.solutions[-1] if view.solutions else view.relaxed
            assert start is not None
            start = np.clip(np.where(problem.integer, np.round(start), start), problem.lower, problem.upper)
            if not len(unit_moves(problem, start)[0]):
                return Finding(work=work)
            self.search, set_up = (
                FlipSearch(problem, start, int(self.random.integers(1 << 30))),
                30 * problem.matrix.nnz,
            )
        search, self.turns = self.search, self.turns + 1
        search.target, search.found, before = view.cutoff, False, search.work
        run_flips(search, view.control, work)
        self.reached = problem.objective(search.best) if search.found else view.objective
        return Finding(search.best.copy() if search.found else None, set_up + search.work - before)
