"""One branch-and-bound search of a run's problem: presolve, root, tree, and restarts."""

import contextlib
import math
from functools import partial
from typing import Any

import numpy as np

from mipsolve.checkpoint.schedule import Checkpointer
from mipsolve.core import room
from mipsolve.core.budget import PRESOLVE_WORK, UNLIMITED, Budget
from mipsolve.core.problem import Problem
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.core.strategy import EMPHASES, SUB_MIP
from mipsolve.events import Presolved
from mipsolve.formats.checkpoint import Checkpoint
from mipsolve.heuristics.task import Finding
from mipsolve.jit import as_ints
from mipsolve.lp.ladder import record_ladder
from mipsolve.portfolio.portfolio import Portfolio
from mipsolve.portfolio.rounds import TreeRounds
from mipsolve.portfolio.totals import Totals
from mipsolve.presolve.stage import Stage, plain_stage
from mipsolve.search import saving
from mipsolve.search.cluster import Dispatcher, connect
from mipsolve.search.components import Decomposition
from mipsolve.search.restarts import more_cuts_pay, presolve_pays
from mipsolve.search.root import Root
from mipsolve.simplex.outcome import Outcome
from mipsolve.tree.cutter import TreeCutter
from mipsolve.tree.pseudocosts import carried_over

SUB_MIP_PRICE = 1.4  # of a unit of its work, since a short search spends more of its time in Python


class Search:
    """Goes through the phases "start", "root", "tree" and "done"; a restart leads back to "root"."""

    portfolio: Portfolio  # of the present stage

    def __init__(self, run: Run, work_limit: int = UNLIMITED) -> None:
        """With a limit on its work this is a sub-MIP, which takes less trouble over everything."""
        self.run, self.strategy = run, EMPHASES[run.options.emphasis] if work_limit == UNLIMITED else SUB_MIP
        self.totals, self.checkpointer, self.phase = Totals(Budget(work_limit)), Checkpointer(run), "start"
        self._has_blocks = False  # then a stop comes before the root, so that a resumed search finds them again

    def solve(self) -> Status:
        """UNBOUNDED says only that the relaxation is unbounded."""
        run, status = self.run, None
        address = run.options.scheduler if run.model else None
        self._resume()
        if run.solutions and run.bound >= run.cutoff() and self.phase == "start":
            self.totals.dropped, self.phase = run.bound, "done"  # another method has done the work
        try:
            with connect(address) if address else contextlib.nullcontext() as client:
                while status is None and self.phase != "done":
                    status = self._step(client)
            if status and hasattr(self, "portfolio"):
                self.portfolio.scheduler.gather()
        finally:
            if hasattr(self, "portfolio"):
                self.portfolio.close()
        self.checkpointer.save(self._capture)
        if hasattr(self, "portfolio"):
            self.portfolio.on_report = None  # it refers back here, and the arrays should not wait for the collector
        return status or self._verdict()

    def _step(self, client: Any) -> Status | None:
        """Go through the present phase, and return the limit that ends the search, if one does."""
        if self.phase == "start":
            self._begin()
            return self.run.watchdog.reason or Status.MEMORY_LIMIT if self.phase == "start" else None
        if self.phase == "root":
            return (self._has_blocks and self.run.limit()) or self._solve_root()
        return self._search_tree(client)

    def _capture(self) -> Checkpoint:
        pool = self.portfolio.pool if self.phase in ("root", "tree") else None
        return saving.save_search(self.run, self.phase, self.totals, pool)

    def _resume(self) -> None:
        if (saved := self.checkpointer.resume()) is None:
            return
        with self.checkpointer.blaming_the_file():
            if not saving.restore_bounds(saved, self.run, self.totals):
                return
            self.phase = saved.facts["phase"]
            if self.phase in ("root", "tree"):
                self._adopt(saving.restore_portfolio(saved, self.run, self.strategy, self.totals, search_sub_mip))
        if self.phase == "root" and (worker := self.portfolio.worker).stage.postsolves:
            if worker.lp.is_cold and worker.lp.rows == worker.stage.problem.rows:
                self._take_up(worker.stage)  # it may have stopped among the blocks

    def _adopt(self, portfolio: Portfolio) -> None:
        if hasattr(self, "portfolio"):
            self.portfolio.close()
        self.portfolio = portfolio
        if self.checkpointer.path:
            portfolio.on_report = partial(self.checkpointer.save_if_due, self._capture)

    def _enter(self, stage: Stage, with_cuts: Problem) -> None:
        sub_mip, self.phase = partial(search_sub_mip, self.run), "root"
        self._adopt(Portfolio(self.run, self.strategy, self.totals, stage, with_cuts, sub_mip))

    def _begin(self) -> None:
        run = self.run
        if run.control.stop or not run.has_room_for(run.problem, room.WORKER, self.strategy.is_main):
            return
        stage = plain_stage(run.problem)
        if self.totals.as_read or run.request.start_basis or not run.uses("presolve"):
            self._enter(stage, stage.problem)
        elif room.fits(run.watchdog, run.problem, room.PRESOLVE):
            self._presolve(stage)
        else:
            run.warn("presolve is left out, since it might pass the memory limit")
            self._enter(stage, stage.problem)

    def _presolve(self, earlier: Stage, tightened: Problem | None = None) -> None:
        """Presolve the stage's problem, or a tightened form of it, and enter the stage that results."""
        run, problem = self.run, tightened or earlier.problem
        stage = earlier.presolved(run, problem, quick=not self.strategy.is_main)
        if tightened or self.strategy.is_main:
            self.totals.budget.charge(PRESOLVE_WORK * problem.matrix.nnz)
        if (
            stage
            and not tightened
            and (run.control.stop or not run.has_room_for(stage.problem, room.WORKER, self.strategy.is_main))
        ):
            return
        if stage:
            problem = stage.problem
            run.emit(Presolved(problem.rows, problem.columns, int(problem.integer.sum()), problem.matrix.nnz))
        self._take_up(stage)

    def _take_up(self, stage: Stage | None) -> None:
        """Enter a presolved stage, less the blocks that can be solved apart."""
        run = self.run
        if stage and self.strategy.is_main and run.uses("components") and not run.limit():
            with run.timed("components"):
                blocks = Decomposition(run, stage, self.totals, lambda child: Search(child).solve)
                self._has_blocks |= bool(blocks)
                # Only the main tree can be saved or shared out, so then the blocks get only a few turns.
                stage = blocks.solve(briefly=bool(self.checkpointer.path or run.options.scheduler))
            if stage and blocks and run.control.stop and not self.checkpointer.path:
                self.phase = "start"
                return
        if stage:
            self._enter(stage, stage.problem)
        else:
            self.phase = "done"

    def _solve_root(self) -> Status | None:
        portfolio, worker, marks = self.portfolio, self.portfolio.worker, self.totals.marks
        root = Root(portfolio, partial(presolve_pays, portfolio))
        outcome = root.solve()
        self.run.counts.update(portfolio.pool.take_counts())
        record_ladder(self.run, worker.lp)
        if outcome == Outcome.UNBOUNDED:
            return Status.UNBOUNDED
        if outcome == Outcome.LIMIT:
            return self.run.limit() or Status.NODE_LIMIT
        # The tree takes an LP that failed further up the ladder.
        if outcome == Outcome.FAILED or (outcome == Outcome.OPTIMAL and not presolve_pays(portfolio)):
            worker.begin_tree()
            worker.add_root(root.bound)
            self.phase, marks.tree_bound, marks.tree_work = "tree", worker.open_bound(), 0
            marks.estimate_work = max(self.strategy.long_search * self.strategy.unit, self.totals.budget.spent) / 2
        else:
            self._end_stage(restart=outcome == Outcome.OPTIMAL)
        return None

    def _search_tree(self, client: Any) -> Status | None:
        run, portfolio, pool = self.run, self.portfolio, self.portfolio.pool
        pool.add_new_rows(run.problem)
        portfolio.share_solution()
        # A cluster's machines hold the rows that they were sent, and a callback's rows must never leave.
        rows_are_ours = not (client or run.request.lazy or run.request.separator or self.totals.as_read)
        if rows_are_ours and "cuts/tree" in self.strategy.terms and run.uses("cuts/tree"):
            if room.fits(run.watchdog, pool.first.lp.problem, room.CUTS):
                pool.first.cutter = TreeCutter(portfolio.cuts, pool.first)
        may_return = rows_are_ours and run.uses("restarts")
        rounds = TreeRounds(portfolio, lambda: presolve_pays(portfolio) or (may_return and more_cuts_pay(portfolio)))
        rounds.seeks_symmetry = rows_are_ours and self.strategy.is_main and run.uses("tree/orbital-fixing")
        try:
            limit = Dispatcher(rounds, client, search_sub_mip).search_tree() if client else rounds.run_until()
        finally:
            rounds.finish()
        if limit is None and pool.open_nodes and not presolve_pays(portfolio):
            self._return_to_root()
        elif limit is None:
            self._end_stage(restart=bool(pool.open_nodes))
        return limit

    def _count_restart(self, note: str) -> None:
        self.totals.restarts += 1
        self.run.parts["restarts"].calls += 1
        self.run.note(note)

    def _return_to_root(self) -> None:
        """Keep the stage with its cuts, bounds, pseudo-costs, clauses and heuristics, and drop the tree."""
        before, old, totals = self.portfolio, self.portfolio.worker, self.totals
        before.scheduler.gather()
        totals.note_dropped(before.pool.closed_bound(), before.pool.lost_bound())
        totals.marks.cut_rise, totals.marks.cut_work = 0.0, totals.budget.spent
        self._count_restart("Restarting, since the tree would be large")
        self._enter(old.stage, old.with_cuts())
        self.portfolio.scheduler.tasks, self.portfolio.pool.duals = before.scheduler.tasks, before.pool.duals
        new = self.portfolio.worker
        new.lp.set_basis(old.lp.basis())
        new.tighten(old.lower, old.upper)
        costs = carried_over(old.tree.brancher.pseudocosts, as_ints(np.arange(old.lp.columns)))
        new.learn_from(costs, old.sub.clauses.to_arrays(), 0)

    def _end_stage(self, restart: bool) -> None:
        run, totals, pool, worker = self.run, self.totals, self.portfolio.pool, self.portfolio.worker
        if restart or pool.lost_bound() < run.cutoff() or totals.lost < run.cutoff():
            self.portfolio.scheduler.gather()  # a search that goes on must not depend on when they were halted
        totals.note_dropped(pool.closed_bound(), pool.lost_bound())
        totals.budget.follow()
        self.phase = "done"
        as_read = totals.as_read or (not worker.stage.postsolves and worker.lp.rows == worker.stage.problem.rows)
        if restart:
            self._count_restart(f"Restarting with {worker.fixed_share():.0%} of the integer columns fixed")
            self._presolve(worker.stage, worker.with_cuts().within(worker.lower, worker.upper))
            if self.phase == "root":
                new, costs = self.portfolio.worker, worker.tree.brancher.pseudocosts
                new.tree.brancher.pseudocosts = carried_over(costs, new.stage.columns_in(worker.stage))
        elif totals.lost < run.cutoff() and self.strategy.is_main and run.uses("ladder/no-presolve") and not as_read:
            # Nodes were lost on rows that are not the model's own, where exact arithmetic cannot have the last word.
            run.note("Some nodes could not be settled, so the search starts again without presolve and cuts")
            run.parts["ladder/no-presolve"].calls += 1
            self.phase, totals.dropped, totals.lost, totals.as_read = "start", math.inf, math.inf, True

    def _verdict(self) -> Status:
        run = self.run
        run.stats.open_nodes, run.counts["nodes"] = 0, max(run.counts["nodes"], 1)
        run.raise_bound(min(self.totals.dropped, self.totals.lost))
        if self.totals.lost < run.cutoff():
            run.warn("part of the search could not be solved accurately, so the bound stays short of a proof")
            return run.watchdog.reason or Status.NUMERICAL_ERROR
        return Status.OPTIMAL if run.solutions else Status.INFEASIBLE


def search_sub_mip(run: Run, problem: Problem, below: float, work: int) -> Finding:
    """A heuristic's search of a problem that begins with the run's columns. Its first presolve is outside `work`."""
    lazy = run.lazy_rows_broken_by if run.request.lazy else None
    changes: dict[str, Any] = {"branching": "reliability", "presolve": not lazy, "scheduler": None, "lazy": lazy}
    return _instalment(Search(run.apart(problem, below, **changes), 0), below, work)


def _instalment(search: Search, below: float, work: int) -> Finding:
    run, budget = search.run, search.totals.budget
    spent, pivots, known = budget.spent, run.counts["iterations"], run.values
    run.store.objective, budget.limit = min(run.objective, below), spent + int(work / SUB_MIP_PRICE)
    status = search.solve()
    return Finding(
        None if run.values is known else run.values,
        int(SUB_MIP_PRICE * (budget.spent - spent)),
        run.counts["iterations"] - pivots,
        exhaustive=status in (Status.OPTIMAL, Status.INFEASIBLE),
        go_on=partial(_instalment, search) if status == Status.NODE_LIMIT else None,
    )
