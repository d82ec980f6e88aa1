"""The tree phase on this machine: rounds of counted work, with solutions, heuristics and reports in between."""

import math
from collections.abc import Callable

from mipsolve.core import room
from mipsolve.core.budget import UNLIMITED
from mipsolve.core.result import Status
from mipsolve.heuristics.task import Phase
from mipsolve.logic.subproblem import take_solution
from mipsolve.portfolio.incumbent import matches
from mipsolve.portfolio.portfolio import Portfolio
from mipsolve.tree.chains import Chains
from mipsolve.tree.tracing import emit_trace, record_parts, report_culprit

NODES_PER_ROUND = 30  # threads wait for each other's last node, so dear nodes call for longer rounds
ALWAYS_TRACED = 64  # nodes: the top of the tree, for the report


class TreeRounds:
    def __init__(self, portfolio: Portfolio, restart_pays: Callable[[], bool] | None) -> None:
        """Without `restart_pays` the workers hold only some nodes of a tree, so nothing that they show is global."""
        self.portfolio, self.restart_pays = portfolio, restart_pays
        run, pool, first = self.run, self.pool, _ = portfolio.run, portfolio.pool, portfolio.worker
        self.most_workers = pool.threads
        self.first_work, self.first_node, self.seconds = pool.work, run.counts["nodes"], 0.0
        self.numbered_from = run.counts["nodes"] - first.tree.counts.visited
        if run.model and run.request.listener:
            first.tree.trace.until = UNLIMITED if run.options.trace else ALWAYS_TRACED - self.numbered_from
        self.seeks_symmetry = False
        self._separator_pause = 1  # nodes
        portfolio.scheduler.viewer.phase = Phase.TREE
        first.drain = lambda: emit_trace(run, first, self.numbered_from)

    @property
    def work(self) -> int:
        return self.pool.work - self.first_work

    def has_work(self) -> bool:
        return bool(self.pool.open_nodes) and not (self.restart_pays and self.restart_pays())

    def limit(self) -> Status | None:
        spent = self.portfolio.totals.budget.is_spent
        limit = self.run.limit() or (Status.NODE_LIMIT if spent else None)
        # A node that was put aside for a moment has been counted already, so it is finished first.
        unfinished = any(worker.tree.selection.resumed for worker in self.pool.workers)
        return None if limit == Status.NODE_LIMIT and unfinished and not spent else limit

    def run_until(self, work: float = math.inf) -> Status | None:
        """Until the tree is done, a restart is due or this much work is spent. A limit that ends it is returned."""
        while self.has_work() and self.work < work:
            if limit := self.limit():
                return limit
            self.round()
        return None

    def finish(self) -> None:
        pool = self.pool
        # Both refer back to the worker, whose arrays should not wait for the collector.
        pool.first.drain = pool.first.cutter = None
        if pool.shelves.stored:
            self.run.parts["tree/shelves"].gains += pool.shelves.stored
            pool.shelves.stored = 0
        for worker in pool.workers:
            work = worker.work - (self.first_work if worker is pool.first else 0)
            record_parts(self.run, worker, self.seconds * work / max(self.work, 1), work)

    def round(self) -> None:
        """A heuristic's turn on this thread, or a stretch of search on all the threads that have none."""
        run, pool, tree, scheduler = self.run, self.pool, self.pool.first.tree, self.portfolio.scheduler
        self._set_up()
        nodes, visited, totals = run.nodes_left(), tree.counts.visited, self.portfolio.totals
        if self.restart_pays and (visited == 0 or (visited == 1 and tree.selection.resumed)):
            # Pause after the root node, whose findings are global.
            nodes = min(1 if nodes is None else nodes, 1 - visited)
        if run.request.separator:
            nodes = min(self._separator_pause, UNLIMITED if nodes is None else nodes)
        busy = sum(worker.open_nodes > 0 for worker in pool.workers)
        turn = scheduler.next_turn(pool.threads - busy) if visited > 1 else None
        threads = pool.threads - len(scheduler.aside)
        if turn:
            scheduler.finish(turn)
        else:
            start, tree.sample.wanted = run.watchdog.elapsed(), True
            works = pool.advance(self._round_work(threads), nodes, threads)
            totals.parallel_work += sum(works) - max(works, default=0)
            totals.marks.tree_work += sum(works)
            self.seconds += run.watchdog.elapsed() - start
        self._collect()

    def _set_up(self) -> None:
        """Begin what only a tree of some size repays."""
        run, pool, strategy = self.run, self.pool, self.portfolio.strategy
        if not strategy.has_reached(self.portfolio.totals.marks.tree_work, strategy.set_up):
            return
        if self.seeks_symmetry and room.fits(run.watchdog, pool.first.stage.problem, room.PRESOLVE):
            self.seeks_symmetry, stage = False, pool.first.stage
            # Orbits need branches on single columns, and even a resumed tree may have split chains.
            if not len(Chains(stage.problem).member):
                pool.first.tree.orbits.find(stage.problem, stage.implied, run.control)
        if (new := min(self.most_workers, pool.open_nodes) - len(pool.workers)) > 0:
            if not room.fits(run.watchdog, pool.first.lp.problem, new * room.WORKER):
                self.most_workers = len(pool.workers) + new - 1
                return
            pool.grow(len(pool.workers) + new, run.options)
            self.portfolio.share_solution()
            pool.synchronise()
            if len(pool.workers) == self.most_workers:
                run.note(f"Searching on {self.most_workers} threads")

    def _round_work(self, threads: int) -> int:
        """Rounds start short, so that an interpreted run soon returns to Python."""
        unit = self.portfolio.strategy.unit
        threads = min(threads, len(self.pool.workers))
        # A meeting costs more with each worker.
        work = min(unit // 100 + self.work // (2 * threads), unit * (1 + threads // 4))
        if threads > 1:
            per_node = self.work // (self.run.counts["nodes"] - self.first_node + 1)
            work = max(work, min(NODES_PER_ROUND * per_node, self.work // (5 * threads), 40 * unit))
        # A turn aside ends at a meeting. With few threads an early one pays, since one of them would stand idle.
        aside, now = self.portfolio.scheduler.aside, self.portfolio.totals.span
        due = min((turn.start + turn.work - now for turn, _ in aside), default=work)
        return min(work, max(due, unit // 10, work - work // threads))

    def _collect(self) -> None:
        run, pool, first, scheduler = self.run, self.pool, self.pool.first, self.portfolio.scheduler
        run.counts.update(pool.take_counts())
        emit_trace(run, first, self.numbered_from)
        for worker in pool.workers:
            report_culprit(run, worker)
            if (values := take_solution(worker.sub)) is not None:
                scheduler.offer(values, "tree" if worker.tree.node.offered else "diving")
                worker.tree.node.accepted = matches(run, worker.stage, values)
        if first.tree.sample.ready:
            first.tree.sample.ready, scheduler.viewer.relaxed = False, first.tree.sample.values.copy()
            if run.request.separator:
                # The caller's separator is asked at every node while it finds cuts, and ever more rarely otherwise.
                self._separator_pause = (
                    1 if run.separate(scheduler.viewer.relaxed) else min(2 * self._separator_pause, 256)
                )
        pool.add_new_rows(run.problem)
        root_just_split = (first.tree.counts.visited, first.tree.nodes.branches, first.open_nodes) == (1, 1, 2)
        if root_just_split and self.restart_pays and not first.tree.selection.resumed:
            # What the root node forced before it branched holds everywhere.
            first.tighten(first.sub.domain.lower, first.sub.domain.upper)
        self.portfolio.share_solution()
        pool.synchronise()
        if self.restart_pays and run.uses("tree/shelves"):
            pool.shelve()
        self.portfolio.report(pool.open_bound())
