"""Rounds of cuts: separate, select, add, solve again and drop what went slack, until it stops paying."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mipsolve.cuts.pool import RECYCLED, Pool, take_back
from mipsolve.cuts.relaxation import append_rows, delete_rows
from mipsolve.cuts.selection import select
from mipsolve.cuts.separators import SEPARATORS
from mipsolve.cuts.workspace import Separate, Workspace
from mipsolve.jit import Flags, Floats, flags, floats
from mipsolve.logic.implications import Implications
from mipsolve.problem import Problem
from mipsolve.run import Run
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram
from mipsolve.tolerances import FEASIBILITY

MOST_ROUNDS = 60
STALL_ROUNDS = 3
STALL_SHARE = 0.01
ROOT_AGE = 2
TREE_AGE = 5
ROOT_DEPTH = 1e-4
TREE_DEPTH = 2e-2
LONGEST = 100
LONGEST_SHARE = 0.15
ROUND_WORK = 20
BASE_WORK = 50_000
ENTRY_SHARE = 1.0
ENTRY_BASE = 1000


class CutLoop:
    """Manages the rows of an LP that come after those of `problem`. All cuts hold for the whole problem."""

    def __init__(self, run: Run, problem: Problem, implications: Implications) -> None:
        self.run, self.problem, self.implications = run, problem, implications
        self.watch: Floats | None = None  # a feasible point; the first cut to exclude it draws a warning
        self._space: Workspace | None = None
        self._separators: dict[int, Separate] = {}
        self._chosen = Pool(0, 0)
        self._added = [0] * len(SEPARATORS)
        self._local_rounds = 0

    @property
    def work(self) -> int:
        """Counted in the LP's units, and without the LP's own."""
        return self._space.work if self._space else 0

    def strengthen(
        self,
        lp: LinearProgram,
        *,
        cutoff: Callable[[], float],
        after_round: Callable[[], bool],
        effort: float = 1.0,
    ) -> Outcome:
        """Cut an optimal LP, whose bounds are global, and leave it solved and without slack cuts.

        `after_round` may tighten bounds and solve again, and returns True to stop.
        """
        if not (self.run.uses("cuts") and self.problem.integer.any()):
            return Outcome.OPTIMAL
        space = self._attach(lp)
        bounds = [lp.objective]
        for _ in range(math.ceil(MOST_ROUNDS * effort)):
            if self.run.control.stop or not space.load(lp.values(), lp.lower, lp.upper):
                break
            self._separate(space, lp, list(self._separators), BASE_WORK + ROUND_WORK * self.problem.matrix.nnz)
            entries = int(ENTRY_BASE + ENTRY_SHARE * self.problem.matrix.nnz)
            if not self._exchange(space, lp, 100 + self.problem.rows, entries, ROOT_DEPTH, ROOT_AGE):
                break
            with self.run.timed("cuts/lp"):
                outcome = lp.solve(cutoff())
            if outcome != Outcome.OPTIMAL:
                return outcome
            bounds.append(lp.objective)
            stop = after_round()
            if (outcome := lp.solve(cutoff())) != Outcome.OPTIMAL:
                return outcome
            if stop or _stalled(bounds):
                break
        self._drop(space, lp, self._slack_cuts(space, lp))
        return lp.solve(cutoff())

    def separate_locally(self, lp: LinearProgram, lower: Floats, upper: Floats) -> int:
        """One cheap round at a node, given the global bounds. Return the number of cuts added.

        Rows may also have been dropped, so the LP must be solved again in any case.
        """
        if not (self.run.uses("cuts") and self.problem.integer.any()):
            return 0
        space = self._attach(lp)
        if not space.load(lp.values(), lower, upper):
            return 0
        entries = 200 + self.problem.matrix.nnz // 10
        added = self._exchange(space, lp, 20, entries, TREE_DEPTH, TREE_AGE)
        if not added:
            self._separate(space, lp, list(self._separators), BASE_WORK // 10 + 2 * self.problem.matrix.nnz)
            added = self._exchange(space, lp, 20, entries, TREE_DEPTH, TREE_AGE)
        return added

    def _attach(self, lp: LinearProgram) -> Workspace:
        """Build the workspace, or build it again if someone else has changed the LP's rows."""
        if self._space and self._space.lp.rows == lp.rows:
            return self._space
        with self.run.timed("cuts/pool"):
            problem, run = self.problem, self.run
            relaxed = replace(lp.problem, integer=problem.integer, lower=problem.lower, upper=problem.upper)
            space = self._space = Workspace(relaxed, problem.rows, self.implications, run.control, run.options.seed)
            space.longest_cut = int(LONGEST + LONGEST_SHARE * problem.columns)
            self._chosen = Pool(len(space.lp.age), len(space.lp.index))
            self._separators = {
                place: separator.prepare(space)
                for place, separator in enumerate(SEPARATORS)
                if run.uses(separator.name)
            }
        return space

    def _separate(self, space: Workspace, lp: LinearProgram, origins: list[int], budget: int) -> None:
        for origin in origins:
            space.origin, space.work_limit = origin, space.work + int(budget * SEPARATORS[origin].effort)
            with self.run.timed(SEPARATORS[origin].name):
                self._separators[origin](lp)
        if self.watch is not None:
            self._check(space, self.watch)

    def _check(self, space: Workspace, point: Floats) -> None:
        lower, upper = space.lp.lower[: len(point)], space.lp.upper[: len(point)]
        if (point < lower - FEASIBILITY).any() or (point > upper + FEASIBILITY).any():
            return  # something else has excluded it
        rows, limits = space.pool.as_rows(len(point))
        excluding = np.flatnonzero(rows @ point - limits > 10 * FEASIBILITY * space.pool.norm[: len(limits)])
        if len(excluding):
            self.run.warn(f"{_name(space.pool.origin[excluding[0]])} excludes the known solution")
            self.watch = None

    def _exchange(self, space: Workspace, lp: LinearProgram, cuts: int, entries: int, depth: float, age: int) -> int:
        """Add the best cuts of the pool, if there are any, in exchange for those that have been slack for long."""
        stored, chosen = space.lp, self._chosen
        with self.run.timed("cuts/pool"):
            cuts = min(cuts, len(stored.age) - stored.rows)
            select(space, chosen, cuts, min(entries, len(stored.index) - int(stored.start[stored.rows])), depth)
            if not chosen.count:
                return 0
            slack, ages = self._slack_cuts(space, lp), stored.age[: stored.rows]
            ages[:] = (ages + 1) * slack
            if 5 * np.count_nonzero(ages >= age) > stored.rows - stored.model_rows:
                self._drop(space, lp, ages >= age)
            rows, upper = chosen.as_rows(lp.columns)
            lower = floats(chosen.count, -math.inf)
            append_rows(stored, chosen.start, chosen.index, chosen.entry, lower, upper)
            lp.add_rows(rows, lower, upper)
        for origin, count in enumerate(np.bincount(chosen.origin[: chosen.count] - RECYCLED).tolist(), RECYCLED):
            if count:
                self.run.parts[_name(origin)].gains += count
        return chosen.count

    def _slack_cuts(self, space: Workspace, lp: LinearProgram) -> Flags:
        """By row: whether it is a cut whose activity is basic."""
        slack, basic = flags(lp.rows), lp.basic_variables() - lp.columns
        slack[basic[basic >= space.lp.model_rows]] = True
        return slack

    def _drop(self, space: Workspace, lp: LinearProgram, dropped: Flags) -> None:
        if dropped.any():
            take_back(space.pool, space.lp, dropped, space.cut)
            delete_rows(space.lp, dropped)
            lp.remove_rows(dropped)


def _name(origin: int) -> str:
    return "cuts/pool" if origin == RECYCLED else SEPARATORS[origin].name


def _stalled(bounds: list[float]) -> bool:
    if len(bounds) <= STALL_ROUNDS:
        return False
    recent, total = bounds[-1] - bounds[-1 - STALL_ROUNDS], bounds[-1] - bounds[0]
    return recent <= STALL_SHARE * total + 1e-9 * (1 + abs(bounds[-1]))
