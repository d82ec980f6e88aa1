"""Blocks of a problem that share no row are searched apart, since one tree for all has the product of their nodes."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csc_array

from mipsolve.core.problem import Problem
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.core.sparse import Compressed, compress
from mipsolve.core.tolerances import ABSOLUTE_GAP, FINEST_GAP, KNOWN_SOLUTION_MARGIN
from mipsolve.core.union_find import root_of
from mipsolve.heuristics.feasibility_jump import feasibility_jump
from mipsolve.jit import Floats, Ints, as_ints, floats, ints, kernel
from mipsolve.presolve.stage import Stage

FIRST_NODES = 500  # for each block; every later turn doubles it
BRIEF_NODES = 16_000  # the last turn, when the blocks' trees would be missed in a checkpoint
LEAST_COLUMNS = 12  # setting up a search costs more than a tree on fewer, so tiny blocks are searched together
DOMINANT_SHARE = 0.6  # of the nonzeros: such a block is left to the main search from the start
# A small block has cheap nodes, and is searched with nothing but the tree.
SMALL_NONZEROS, SMALL_NODES = 100, 20_000
BARE = frozenset({"conflicts", "tree/strong-branching"})
FEW_BLOCKS = 4
JUMP_WORK_PER_NONZERO = 300

StartSearch = Callable[[Run], Callable[[], Status]]
"""Gives a function that searches the run's problem up to its node limit, and goes on from there when called again."""


@dataclass
class Component:
    rows: Ints
    columns: Ints
    run: Run
    search: Callable[[], Status] | None  # None once it has ended
    solved: bool = False


@kernel
def join_columns(matrix: Compressed, leader: Ints) -> None:
    """Union-find over the rows. `leader` starts as the identity, and ends as the first row of each row's block."""
    for column in range(len(matrix.start) - 1):
        first = -1
        for k in range(matrix.start[column], matrix.start[column + 1]):
            row = root_of(leader, int(matrix.index[k]))
            if first >= 0:
                leader[max(first, row)] = min(first, row)
            first = row if first < 0 else min(first, row)
    for row in range(len(leader)):
        leader[row] = leader[leader[row]]


def _labels(problem: Problem) -> tuple[Ints, Ints]:
    """The block of each row and of each column. Tiny blocks are merged, and disjunctions stay in one."""
    matrix, tied = (
        problem.matrix,
        np.union1d(problem.disjunctions.columns(), np.flatnonzero(np.diff(problem.matrix.indptr) == 0)),
    )
    if len(tied):
        tie = csc_array((np.ones(len(tied)), (ints(len(tied)), tied)), (1, problem.columns))
        matrix = problem.with_rows(tie, floats(1), floats(1)).matrix
    count, leader = matrix.shape[0], as_ints(np.arange(matrix.shape[0]))
    join_columns(compress(matrix), leader)
    label = leader[matrix.indices[matrix.indptr[:-1]]]
    columns = np.bincount(label, minlength=count)
    tiny = columns < LEAST_COLUMNS
    merged = np.where(tiny, count + (np.cumsum(columns * tiny) - 1).clip(0) // LEAST_COLUMNS, np.arange(count))
    return as_ints(merged[leader[: problem.rows]]), as_ints(merged[label])


def _groups(labels: Ints) -> dict[int, Ints]:
    order = as_ints(np.argsort(labels, kind="stable"))
    names, starts = np.unique(labels[order], return_index=True)
    return dict(zip(names.tolist(), np.split(order, starts[1:]), strict=False))


def _part(problem: Problem, rows: Ints, columns: Ints) -> Problem:
    own = problem.matrix[:, columns]
    matrix = csc_array((own.data, np.searchsorted(rows, own.indices), own.indptr), (len(rows), len(columns)))
    cost, lower, upper = problem.cost[columns], problem.lower[columns], problem.upper[columns]
    return Problem(
        matrix, cost, lower, upper, problem.row_lower[rows], problem.row_upper[rows], problem.integer[columns]
    )


class Decomposition:
    def __init__(self, run: Run, stage: Stage, start_search: StartSearch, dropped: float) -> None:
        """`dropped` is the least bound of what earlier stages left out of this one."""
        self.dropped = dropped
        self.run, self.stage, self.start_search = run, stage, start_search
        problem = stage.problem
        row_labels, column_labels = _labels(problem)
        rows, columns, lengths = _groups(row_labels), _groups(column_labels), np.diff(problem.matrix.indptr)
        logical = set(column_labels[problem.disjunctions.columns()].tolist())
        most_entries = DOMINANT_SHARE * lengths.sum()
        self._parts = [
            (rows.get(label, as_ints([])), own)
            for label, own in columns.items()
            if len(columns) > 1 and label not in logical and lengths[own].sum() <= most_entries
        ]
        self._parts.sort(key=lambda part: len(part[1]))  # so that a limit leaves few blocks without a solution
        self.are_all = len(self._parts) == len(columns) and rows.keys() <= columns.keys()
        self.blocks: list[Component] = []
        self.infeasible = False
        self._point = floats(0)

    def __len__(self) -> int:
        return len(self._parts)

    def search(self, briefly: bool, offer: Callable[[Floats], object]) -> None:
        """Take turns among the blocks while two or more are open. `offer` is given each better point of the stage."""
        run, nodes = self.run, FIRST_NODES // 2
        options = replace(run.options, gap=0.0, absolute_gap=0.0, pool=1, trace=False, threads=1)
        bare = replace(options, presolve=False, cuts=False, heuristics=False, without=options.without | BARE)
        self._point = self._first_point(offer)
        for rows, columns in self._parts:
            if run.limit() or self.infeasible:
                break
            problem = _part(self.stage.problem, rows, columns)
            is_small = problem.matrix.nnz <= SMALL_NONZEROS and np.isfinite(problem.upper - problem.lower).all()
            child = Run.of(problem, bare if is_small else options, run.watchdog)
            self.blocks.append(Component(rows, columns, child, self.start_search(child)))
            # Each root comes before any tree, so that there is soon a bound.
            self._take_turn(self.blocks[-1], SMALL_NODES if is_small else 1 if self.are_all else FIRST_NODES)
        while not self.infeasible:
            self._report(offer)
            waiting, nodes = [block for block in self.blocks if block.search], 2 * nodes
            if (
                (briefly and nodes > BRIEF_NODES)
                or not self.are_all
                or len(waiting) < 2
                or run.limit()
                or run.bound >= run.cutoff()
            ):
                return
            for block in waiting:
                self._take_turn(block, nodes)

    def _take_turn(self, block: Component, nodes: int) -> None:
        run, child, before = self.run, block.run, block.run.counts.copy()
        if not block.search or run.limit():
            return
        left = run.nodes_left()
        child.last_node = before["nodes"] + (nodes if left is None else min(nodes, left))
        status = block.search()
        run.counts.update(child.counts - before)
        run.report_progress()
        if status in (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED, Status.NUMERICAL_ERROR):
            block.search, block.solved = None, status == Status.OPTIMAL
            self.infeasible |= status == Status.INFEASIBLE

    def _first_point(self, offer: Callable[[Floats], object]) -> Floats:
        """Values for the blocks that have none of their own yet, so that a limit does not leave us empty-handed."""
        run, problem = self.run, self.stage.problem
        if run.values is None and len(self) > FEW_BLOCKS and run.uses("heuristics/feasibility-jump"):
            work = JUMP_WORK_PER_NONZERO * problem.matrix.nnz
            if (point := feasibility_jump(problem, run.control, work=work, seed=run.options.seed)) is not None:
                offer(point)
        return floats(problem.columns, math.nan) if run.values is None else self.stage.reduce(run.values)

    def _report(self, offer: Callable[[Floats], object]) -> None:
        problem, point = self.stage.problem, self._point
        for block in self.blocks:
            if (
                block.run.values is not None
                and not block.run.problem.objective(point[block.columns]) < block.run.objective
            ):
                point[block.columns] = block.run.values
        if np.isfinite(point).all():
            offer(point)
        if self.are_all and len(self.blocks) == len(self):
            self.run.raise_bound(
                min(self.dropped, problem.offset + math.fsum(block.run.bound for block in self.blocks))
            )
        self.run.report_progress()

    def with_solved_fixed(self) -> Problem | None:
        """The stage's problem with each solved block at its optimum, while their gaps add up to round-off."""
        problem, known = self.stage.problem, self.stage.watched_point(self.run)
        lower, upper, room = problem.lower.copy(), problem.upper.copy(), ABSOLUTE_GAP
        row_lower, row_upper, fixed = problem.row_lower.copy(), problem.row_upper.copy(), 0
        for block in self.blocks:
            child = block.run
            loss = child.objective - child.bound - FINEST_GAP * abs(child.objective)
            if block.solved and child.values is not None and loss <= room:
                room, fixed = room - max(loss, 0.0), fixed + 1
                lower[block.columns] = upper[block.columns] = child.values
                # These hold to the tolerance, which presolve might judge more strictly.
                row_lower[block.rows], row_upper[block.rows] = -math.inf, math.inf
        if known is not None and fixed:
            margin = KNOWN_SOLUTION_MARGIN * (1 + np.abs(known))
            if ((known < lower - margin) | (known > upper + margin)).any():
                self.run.excludes_known("components excludes the known solution, as it may when another is as good")
        self.run.parts["components"].gains += fixed
        return replace(problem, lower=lower, upper=upper, row_lower=row_lower, row_upper=row_upper) if fixed else None
