"""All that works on one presolved problem: the workers with their trees, the heuristics, and the cuts."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mipsolve.core.budget import UNLIMITED
from mipsolve.core.problem import Problem
from mipsolve.core.run import Run
from mipsolve.core.strategy import Strategy
from mipsolve.core.threads import thread_count
from mipsolve.cuts.manager import CutManager
from mipsolve.heuristics.task import SubMip
from mipsolve.jit import as_floats
from mipsolve.portfolio.scheduler import Scheduler
from mipsolve.portfolio.threads import WorkerPool
from mipsolve.portfolio.totals import Totals
from mipsolve.presolve.stage import Stage
from mipsolve.simplex.program import LinearProgram
from mipsolve.tree.tracing import audit_root, watch_known_optimum
from mipsolve.tree.worker import Worker


class Portfolio:
    def __init__(
        self, run: Run, strategy: Strategy, totals: Totals, stage: Stage, with_cuts: Problem, sub_mip: SubMip
    ) -> None:
        """`with_cuts` is the stage's problem, followed by any cuts that it starts with."""
        self.run, self.strategy, self.totals = run, strategy, totals
        self.on_report: Callable[[], None] | None = None
        lp, basis = LinearProgram(with_cuts, run.control, run.options.seed), run.request.start_basis
        if basis and not stage.postsolves and lp.rows == len(basis.rows):
            lp.set_basis(basis)
        worker = self.worker = Worker(stage, lp, run.options, strategy)
        is_watched = run.options.trace or run.store.known_optimum is not None
        threads = 1 if is_watched or run.options.scheduler else thread_count(run.options.threads)
        pool = self.pool = WorkerPool(worker, run.problem.rows, threads, run.options.memory_limit)
        totals.budget.follow(lambda: pool.work)
        self.scheduler = Scheduler(run, pool, totals, sub_mip)
        self.cuts = CutManager(run, stage.problem, stage.implications)
        watch_known_optimum(run, worker)
        self.cuts.watch = worker.tree.audit.point if worker.tree.audit.active else None
        self._pass_on_advice()
        worker.tighten(stage.problem.lower, stage.problem.upper)

    def close(self) -> None:
        """End the other threads. They start again if the search goes on."""
        self.scheduler.abandon()
        self.pool.close()

    def _pass_on_advice(self) -> None:
        """Bring the user's priorities and hints through presolve. A column that presolve has added has neither."""
        request, stage, tree = self.run.request, self.worker.stage, self.worker.tree
        if request.priorities is None and request.hint is None:
            return
        origin = np.minimum(stage.columns_in(replace(stage, postsolves=())), request.problem.columns)
        if request.priorities is not None:
            tree.brancher.priority = as_floats(np.append(request.priorities, 0.0)[origin])
        if request.hint is not None:
            given = np.append(np.isfinite(request.hint), False)[origin]
            tree.brancher.hint = as_floats(np.where(given, stage.reduce(np.nan_to_num(request.hint)), np.nan))
            tree.dives.diver.guide[:], tree.dives.diver.guided = tree.brancher.hint, True

    def share_solution(self) -> None:
        """Tell the workers of a new incumbent."""
        run = self.run
        self.pool.set_cutoff(run.objective, run.cutoff(), run.values)
        audit_root(run, self.worker)
        if run.solutions and run.bound >= run.cutoff():  # as when another method has brought a bound
            self.totals.dropped = min(self.totals.dropped, run.bound)
            self.worker.declare_empty()

    def report(self, open_bound: float) -> None:
        """Bring the run's counts and bound up to date, given the least bound of the open nodes."""
        run, pool, totals = self.run, self.pool, self.totals
        run.counts.update(pool.take_counts())
        run.stats.open_nodes = pool.open_nodes + sum(map(len, pool.away.values()))
        run.raise_bound(min(open_bound, totals.dropped, totals.lost, pool.closed_bound()))
        run.report_progress()
        if totals.budget.limit == UNLIMITED:  # a sub-MIP's work is charged by the search that started it
            run.watchdog.charge(totals.budget.spent - totals.reported_work)
            totals.reported_work = totals.budget.spent
        if self.on_report:
            self.on_report()
