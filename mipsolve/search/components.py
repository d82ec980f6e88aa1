"""Blocks of a problem that share no row are searched apart, since one tree for all has the product of their nodes."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from mipsolve.core.problem import Problem
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.core.tolerances import ABSOLUTE_GAP, FINEST_GAP, KNOWN_SOLUTION_MARGIN
from mipsolve.heuristics.feasibility_jump import FIRST_SWEEPS, feasibility_jump
from mipsolve.jit import Floats, Ints, floats
from mipsolve.portfolio.incumbent import accept
from mipsolve.portfolio.totals import Totals
from mipsolve.presolve.stage import Stage
from mipsolve.search.blocks import Blocks, block_of
from mipsolve.search.small import solve_blocks

FIRST_NODES = 500  # for each block; every later turn doubles it
BRIEF_NODES = 16_000  # the last turn, when the blocks' trees would be missed in a checkpoint
TINY_COLUMNS, BATCH_COLUMNS = 24, 100  # tiny blocks share an LP, since setting one up costs more than their search

StartSearch = Callable[[Run], Callable[[], Status]]
"""Gives a function that searches the run's problem up to its last node, and goes on from there when called again."""


@dataclass
class Component:
    """One block, or a batch of tiny ones."""

    rows: Ints
    columns: Ints
    run: Run
    search: Callable[[], Status] | None = None  # until it has ended
    solved: bool = False


class Decomposition:
    def __init__(self, run: Run, stage: Stage, totals: Totals, start_search: StartSearch) -> None:
        self.run, self.stage, self.totals, self.start_search = run, stage, totals, start_search
        self.blocks, self.components, self.infeasible = Blocks(stage.problem), list[Component](), False
        self._options = replace(run.options, gap=0.0, absolute_gap=0.0, pool=1, trace=False, threads=1, cutoff=None)
        self._point = floats(0)

    def __len__(self) -> int:
        return len(self.blocks)

    def solve(self, briefly: bool) -> Stage | None:
        """Take turns among the blocks while two or more are open. Return what is left to search, if anything."""
        run, blocks, nodes = self.run, self.blocks, FIRST_NODES
        if not blocks:
            return self.stage
        run.note(f"Searching {len(blocks):,} independent blocks apart")
        self._point = self._first_point()
        for first, last in blocks.batches(TINY_COLUMNS, BATCH_COLUMNS):
            if run.limit() or self.infeasible:
                break
            if not (blocks.width(first) <= TINY_COLUMNS and self._solve_tiny(first, last)):
                for block in range(first, last):
                    self._start(block)
        while not self.infeasible:
            self._report()
            waiting = [each for each in self.components if each.search]
            if run.solutions and run.bound >= run.cutoff():
                self.totals.dropped = min(self.totals.dropped, run.bound)
                break
            if run.control.stop and not briefly:
                return self.stage
            if (briefly and nodes > BRIEF_NODES) or not blocks.are_all or len(waiting) < 2 or run.limit():
                fixed = self._with_solved_fixed()
                return self.stage.presolved(run, fixed, quick=False) if fixed else self.stage
            for component in waiting:
                self._take_turn(component, nodes)
            nodes *= 2
        return None

    def _component(self, first: int, last: int) -> Component:
        rows, columns = self.blocks.lines(first, last)
        return Component(
            rows, columns, Run.of(block_of(self.stage.problem, rows, columns), self._options, self.run.watchdog)
        )

    def _solve_tiny(self, first: int, last: int) -> bool:
        component = self._component(first, last)
        component.run.last_node = self.run.nodes_left()
        component.solved = solve_blocks(component.run, self.blocks.column_start[first : last + 1])
        self.run.counts.update(component.run.counts)
        self.components += [component] * component.solved
        return component.solved

    def _start(self, block: int) -> None:
        """Each root comes before any tree, so that there is soon a bound."""
        if not (self.run.limit() or self.infeasible):
            self.components.append(component := self._component(block, block + 1))
            component.search = self.start_search(component.run)
            self._take_turn(component, 1 if self.blocks.are_all else FIRST_NODES)

    def _take_turn(self, component: Component, nodes: int) -> None:
        run, child, before, left = self.run, component.run, component.run.counts.copy(), self.run.nodes_left()
        if not component.search or run.limit():
            return
        child.last_node = before["nodes"] + (nodes if left is None else min(nodes, left))
        status = component.search()
        run.counts.update(child.counts - before)
        run.report_progress()
        if status in (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED, Status.NUMERICAL_ERROR):
            component.search, component.solved = None, status == Status.OPTIMAL
            self.infeasible |= status == Status.INFEASIBLE

    def _first_point(self) -> Floats:
        """Values for the blocks that have none of their own yet, so that a limit does not leave us empty-handed."""
        run, problem = self.run, self.stage.problem
        if run.values is None and len(self) > 4 and run.uses("heuristics/feasibility-jump"):
            work = FIRST_SWEEPS * problem.matrix.nnz
            if (
                point := feasibility_jump(problem, run.control, work=work, seed=run.options.seed, first=True)
            ) is not None:
                accept(run, self.stage, point, "components")
        return floats(problem.columns, math.nan) if run.values is None else self.stage.reduce(run.values)

    def _report(self) -> None:
        """Offer the best of each block. A column whose block has no bound yet counts at its cheap end."""
        problem, point, bounds = self.stage.problem, self._point, []
        cheap_end = np.where(problem.cost > 0, problem.lower, np.where(problem.cost < 0, problem.upper, 0.0))
        least = problem.cost * cheap_end
        for component in self.components:
            child, columns = component.run, component.columns
            if child.values is not None and not child.problem.objective(point[columns]) < child.objective:
                point[columns] = child.values
            if child.bound > -math.inf:
                least[columns] = 0.0
                bounds.append(child.bound)
        if np.isfinite(point).all():
            accept(self.run, self.stage, point, "components")
        self.run.raise_bound(min(self.totals.dropped, problem.offset + math.fsum(bounds) + float(least.sum())))
        self.run.report_progress()

    def _with_solved_fixed(self) -> Problem | None:
        """The stage's problem with each solved block at its optimum, while their gaps add up to round-off."""
        problem, known = self.stage.problem, self.stage.watched_point(self.run)
        lower, upper, room = problem.lower.copy(), problem.upper.copy(), ABSOLUTE_GAP
        row_lower, row_upper, fixed = problem.row_lower.copy(), problem.row_upper.copy(), 0
        for component in self.components:
            child = component.run
            loss = child.objective - child.bound - FINEST_GAP * abs(child.objective)
            if component.solved and child.values is not None and loss <= room:
                room, fixed = room - max(loss, 0.0), fixed + 1
                lower[component.columns] = upper[component.columns] = child.values
                # These hold to the tolerance, which presolve might judge more strictly.
                row_lower[component.rows], row_upper[component.rows] = -math.inf, math.inf
        if known is not None and fixed:
            margin = KNOWN_SOLUTION_MARGIN * (1 + np.abs(known))
            if ((known < lower - margin) | (known > upper + margin)).any():
                self.run.excludes_known("components excludes the known solution, as it may when another is as good")
        self.run.parts["components"].gains += fixed
        return replace(problem, lower=lower, upper=upper, row_lower=row_lower, row_upper=row_upper) if fixed else None
