"""The tree phase on this machine: rounds of counted work, with solutions, heuristics and reports in between."""

import math

from mipsolve.core.budget import UNLIMITED, WorkListener
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.core.threads import thread_count
from mipsolve.heuristics.scheduler import Scheduler
from mipsolve.heuristics.sub_searches import SubSearches
from mipsolve.heuristics.turns import Turns
from mipsolve.logic.subproblem import take_solution
from mipsolve.portfolio.incumbent import matches
from mipsolve.portfolio.supervisor import Supervisor
from mipsolve.portfolio.threads import WorkerPool
from mipsolve.tree.tracing import emit_trace, record_parts, report_culprit

FIRST_ROUND = 100_000  # of work. Rounds start small so that an interpreted run soon returns to Python
USUAL_ROUND = 12_000_000
NODES_PER_ROUND = 30  # threads wait for each other's last node, so dear nodes call for longer rounds
LONGEST_ROUND = 400_000_000
SHARED_AFTER = 60_000_000  # work in the tree, before more threads are worth their set-up
SYMMETRY_AFTER = 50_000_000  # and before it is worth looking for the symmetry that presolve has left
ALWAYS_TRACED = 64  # nodes: the top of the tree, for the report
LONGEST_SEPARATOR_PAUSE = 256  # nodes


class TreeRounds:
    def __init__(
        self, run: Run, pool: WorkerPool, heuristics: Scheduler, supervisor: Supervisor, has_root: bool = True
    ) -> None:
        """Without `has_root` the pool holds only some nodes of a tree, so nothing that they show is global."""
        self.run, self.pool, self.heuristics, self.supervisor = run, pool, heuristics, supervisor
        self.turns, self.sub_searches = Turns(heuristics), SubSearches(heuristics)
        self.has_root, first = has_root, pool.first
        watched = run.options.trace or run.store.known_optimum is not None
        self.threads = 1 if watched else thread_count(run.options.threads)
        self.first_work, self.first_node, self.seconds = pool.work, run.counts["nodes"], 0.0
        self.numbered_from = run.counts["nodes"] - first.tree.counts.visited
        if run.model and run.request.listener:
            first.tree.trace.until = UNLIMITED if run.options.trace else ALWAYS_TRACED - self.numbered_from
        self.seeks_symmetry = False
        self._separator_pause = 1
        first.drain = lambda: emit_trace(run, first, self.numbered_from)

    @property
    def work(self) -> int:
        return self.pool.work - self.first_work

    def has_work(self) -> bool:
        return bool(self.pool.open_nodes) and not (self.has_root and self.supervisor.restart_pays())

    def limit(self) -> Status | None:
        spent = self.supervisor.budget.is_spent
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
        pool.close()
        # Both refer back to the worker, whose arrays should not wait for the collector.
        pool.first.drain = pool.first.cutter = None
        for worker in pool.workers:
            work = worker.work - (self.first_work if worker is pool.first else 0)
            record_parts(self.run, worker, self.seconds * work / max(self.work, 1), work)

    def round(self) -> None:
        run, pool, tree = self.run, self.pool, self.pool.first.tree
        if self.seeks_symmetry and self.work >= SYMMETRY_AFTER:
            self.seeks_symmetry = False
            tree.orbits.find(pool.first.stage.problem, pool.first.stage.implied, run.control)
        worth_sharing = self.work > SHARED_AFTER and pool.open_nodes >= 2 * self.threads
        if len(pool.workers) < self.threads and worth_sharing and not run.options.scheduler:
            pool.grow(self.threads, run.options)
            self.supervisor.share_solution()
            run.note(f"Searching on {self.threads} threads")
        nodes = run.nodes_left()
        visited = tree.counts.visited
        if self.has_root and (visited == 0 or (visited == 1 and tree.selection.resumed)):
            # Pause after the root node, whose findings are global.
            nodes = min(1 if nodes is None else nodes, 1 - visited)
        if run.request.separator:
            nodes = min(self._separator_pause, UNLIMITED if nodes is None else nodes)
            tree.sample.wanted = not tree.sample.ready
        if tree.sample.ready:
            pool.advance_beside(self._run_heuristics, nodes)
        elif visited > 1 and self.turns.is_due():
            pool.advance_beside(self.turns.take_due, nodes)
        else:
            start = run.watchdog.elapsed()
            pool.advance(self._round_work(), nodes)
            self.seconds += run.watchdog.elapsed() - start
        self._collect()
        tree.sample.wanted = not tree.sample.ready and self.sub_searches.is_due()

    def _round_work(self) -> int:
        work = min(FIRST_ROUND + self.work // 2, USUAL_ROUND)
        if len(self.pool.workers) > 1:
            per_node = self.work // (self.run.counts["nodes"] - self.first_node + 1)
            work = max(work, min(NODES_PER_ROUND * per_node, self.work // 10, LONGEST_ROUND))
        return work

    def _collect(self) -> None:
        run, pool, first = self.run, self.pool, self.pool.first
        run.counts.update(pool.take_counts())
        emit_trace(run, first, self.numbered_from)
        for worker in pool.workers:
            report_culprit(run, worker)
            if (values := take_solution(worker.sub)) is not None:
                self.heuristics.offer(values, "tree" if worker.tree.node.offered else "diving")
                worker.tree.node.accepted = matches(run, worker.stage, values)
        if run.request.separator and first.tree.sample.ready:
            self._separate()
        pool.add_new_rows(run.problem)
        root_just_split = (first.tree.counts.visited, first.tree.nodes.branches, first.open_nodes) == (1, 1, 2)
        if root_just_split and self.has_root and not first.tree.selection.resumed:
            # What the root node forced before it branched holds everywhere.
            first.tighten(first.sub.domain.lower, first.sub.domain.upper)
        self.supervisor.share_solution()
        pool.synchronise()
        self.supervisor.report(pool.open_bound())

    def _separate(self) -> None:
        """The caller's separator is asked at every node while it finds cuts, and ever more rarely while it does not."""
        sample = self.pool.first.tree.sample
        found = self.run.separate(sample.values)
        self._separator_pause = 1 if found else min(2 * self._separator_pause, LONGEST_SEPARATOR_PAUSE)
        sample.ready = self.sub_searches.is_due()

    def _run_heuristics(self, on_work: WorkListener) -> None:
        sample = self.pool.first.tree.sample
        sample.ready = False
        self.sub_searches.in_tree(sample.values, on_work)
