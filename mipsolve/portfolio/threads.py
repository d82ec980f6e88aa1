"""The workers that share one tree, and the threads on which they and the heuristics run.

Workers run for equal amounts of counted work and then meet, to pool pseudo-costs, bounds and clauses and to even out
their nodes. Nothing passes between them at any other time, so a given number of threads always gives the same run.
"""

import math
from collections import Counter, deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import Any, TypeVar

import numpy as np

from mipsolve.core.budget import UNLIMITED
from mipsolve.core.memory import MEGABYTE
from mipsolve.core.options import Options
from mipsolve.core.problem import Problem
from mipsolve.jit import Floats
from mipsolve.logic.clauses import ClauseBatch, add_clauses
from mipsolve.simplex.program import LinearProgram
from mipsolve.tree.fixing import RootDuals
from mipsolve.tree.nodes import BASIS_WORDS, least_bound
from mipsolve.tree.pieces import MOST_MOVED, Piece, give_away, take_in
from mipsolve.tree.shelves import Shelves
from mipsolve.tree.worker import Worker

STORE_SHARE = 0.1  # of the memory limit, for the open nodes that are at hand
KEPT_BATCHES = 500
UNEVEN_SHARE = 0.05  # of the gap: by this much two workers' best bounds may differ

Answer = TypeVar("Answer")


class WorkerPool:
    """The first worker is the one that solved the root."""

    def __init__(self, worker: Worker, known_rows: int, threads: int, memory_limit: float) -> None:
        self.threads = threads
        store_bytes = min(8 * BASIS_WORDS, STORE_SHARE * MEGABYTE * memory_limit / threads)
        self.shelves = Shelves(store_bytes, on_disk=memory_limit < math.inf)
        self.known_rows = known_rows  # of the run's problem, to which callbacks add
        self.first, self.workers, self.duals = worker, [worker], RootDuals()
        self.away: dict[Any, Piece] = {}  # nodes that a cluster is working on
        self._objective = math.inf  # the best that all the workers have been told of
        self._pooled = worker.tree.brancher.pseudocosts
        self._waiting = [worker]  # the one that has waited longest for a thread comes first
        self._clauses: deque[ClauseBatch] = deque(maxlen=KEPT_BATCHES)  # for the clause search
        self._meetings = 0
        self._executor: ThreadPoolExecutor | None = None

    @property
    def work(self) -> int:
        return sum(worker.work for worker in self.workers)

    @property
    def open_nodes(self) -> int:
        exhausted = any(worker.exhausted for worker in self.workers)
        return 0 if exhausted else self.shelves.count + sum(worker.open_nodes for worker in self.workers)

    def open_bound(self) -> float:
        shelved = self.first.grid.round_up(self.shelves.least_bound()) if self.open_nodes else math.inf
        return min(shelved, *(worker.open_bound() for worker in self.workers))

    def closed_bound(self) -> float:
        return min(worker.closed_bound() for worker in self.workers)

    def lost_bound(self) -> float:
        return min(worker.tree.lost_bound for worker in self.workers)

    def take_counts(self) -> Counter[str]:
        return sum((worker.take_counts() for worker in self.workers), Counter())

    def set_cutoff(self, objective: float, cutoff: float, best: Floats | None, again: bool = False) -> None:
        """Tell the workers of a new best solution, given in the run's columns."""
        if objective < self._objective or (again and objective < math.inf):
            self._objective, guide = objective, None if best is None else self.first.stage.reduce(best)
            for worker in self.workers:
                worker.set_cutoff(objective, cutoff, guide)
                if not self.duals.apply(worker) and not worker.tree.counts.visited:
                    worker.tighten(worker.lower, worker.upper)

    def add_new_rows(self, problem: Problem) -> None:
        """Give every worker the rows that callbacks have added to the run's problem, whose columns are the stage's."""
        if problem.rows > self.known_rows:
            rows, self.known_rows = problem.rows_from(self.known_rows), problem.rows
            for worker in self.workers:
                worker.add_rows(rows)

    def grow(self, size: int, options: Options) -> None:
        """Add workers that know what the first one does, up to this many in all."""
        first, learnt, self._objective = self.first, self.first.tree.brancher, math.inf
        self._pooled = learnt.pseudocosts.clone()
        problem, basis, clauses = first.with_cuts(), first.lp.basis(), first.sub.clauses.to_arrays()
        for number in range(len(self.workers), size):
            lp = LinearProgram(problem, first.lp.state.control, options.seed + number)
            lp.set_basis(basis)
            worker = Worker(first.stage, lp, options, first.strategy)
            worker.tree.brancher.priority, worker.tree.brancher.hint = learnt.priority, learnt.hint
            worker.begin_tree()
            worker.row_ids, worker.tree.orbits = first.row_ids, first.tree.orbits.clone()
            worker.tree.orbits.calls = worker.tree.orbits.fixings = 0
            worker.tighten(first.lower, first.upper)
            worker.learn_from(learnt.pseudocosts.clone(), clauses, first.tree.counts.visited)
            self.workers.append(worker)
            self._waiting.append(worker)

    def submit(self, function: Callable[..., Answer], *arguments: Any) -> "Future[Answer]":
        """Run a function on another thread. Callers never have more under way than there are threads."""
        self._executor = self._executor or ThreadPoolExecutor(self.threads - 1, "mipsolve worker")
        return self._executor.submit(np.errstate(all="ignore")(function), *arguments)

    def close(self) -> None:
        """Wait for the threads, and end them."""
        if self._executor:
            self._executor.shutdown()
            self._executor = None

    def advance(self, work: int, nodes: int | None, threads: int) -> list[int]:
        """Give `work` each to as many workers as there are `threads`, and `nodes` to all. Return what each has done."""
        chosen = [worker for worker in self._waiting if worker.open_nodes][:threads]
        self._waiting = [worker for worker in self._waiting if worker not in chosen] + chosen
        chosen.sort(key=lambda worker: worker is not self.first)  # its cuts and its trace need the leading thread
        before, steps = [worker.work for worker in chosen], []
        for place, worker in enumerate(chosen):
            share = UNLIMITED if nodes is None else (nodes + len(chosen) - 1 - place) // len(chosen)
            steps.append(partial(worker.advance, worker.work + work, worker.tree.counts.visited + share))
        futures = [self.submit(step) for step in steps[1:]]
        try:
            for step in steps[:1]:
                step()
        finally:
            for future in futures:
                future.result()
        return [worker.work - earlier for worker, earlier in zip(chosen, before, strict=True)]

    def take_clauses(self) -> tuple[ClauseBatch, ...]:
        """What the workers have learnt since the last call."""
        self._pool_clauses()
        batches = tuple(self._clauses)
        self._clauses.clear()
        return batches

    def add_clauses(self, batch: ClauseBatch, source: Worker | None = None) -> None:
        """Give clauses to every worker that lacks them."""
        for worker in self.workers:
            if worker is not source:
                add_clauses(worker.sub.clauses, batch)

    def synchronise(self) -> None:
        """The workers' meeting."""
        for worker in self.workers[1:]:
            worker.take_rows_of(self.first)
        if len(self.workers) > 1 and self.open_nodes:
            self._pool_costs()
            self._pool_bounds()
            self._pool_clauses()
            self._even_out()

    def shelve(self) -> None:
        """Pack away the nodes that a store has no room for, and fetch those whose time has come."""
        for worker in self.workers:
            self.shelves.relieve(worker)
        if self.shelves.count and self.open_nodes:
            least = min(least_bound(worker.tree.nodes) for worker in self.workers)
            self.shelves.supply(min(self.workers, key=lambda worker: worker.open_nodes), least)

    def _pool_clauses(self) -> None:
        """Each meeting hears only a few workers, in turn, so that its cost grows no faster than their number."""
        self._meetings += 1
        for turn in range(min(2, len(self.workers))):
            worker = self.workers[(2 * self._meetings + turn) % len(self.workers)]
            if batch := worker.sub.clauses.export():
                self._clauses.append(batch)
                self.add_clauses(batch, worker)

    def _pool_costs(self) -> None:
        for name in self._pooled.layout:
            pooled = getattr(self._pooled, name)
            own = [getattr(worker.tree.brancher.pseudocosts, name) for worker in self.workers]
            pooled += sum(sums - pooled for sums in own)
            for sums in own:
                sums[:] = pooled

    def _pool_bounds(self) -> None:
        lower = np.max([worker.lower for worker in self.workers], axis=0)
        upper = np.min([worker.upper for worker in self.workers], axis=0)
        for worker in self.workers:
            if (worker.stage.problem.integer & ((lower > worker.lower) | (upper < worker.upper))).any():
                worker.tighten(lower, upper)

    def _even_out(self) -> None:
        """Pair the workers off, most nodes with fewest and then best bound with worst, and let the richer give."""
        half, served = len(self.workers) // 2, set()
        ranked = sorted(self.workers, key=lambda worker: -worker.open_nodes)
        for rich, poor in zip(ranked[:half], reversed(ranked), strict=False):
            if 2 * poor.open_nodes < rich.open_nodes > 1 and poor.open_nodes < 2 * MOST_MOVED:
                _hand_over(rich, poor)
                served |= {rich, poor}
        bounds = {worker: worker.open_bound() for worker in self.workers if worker not in served}
        ranked = sorted(bounds, key=bounds.__getitem__)
        for rich, poor in zip(ranked[: len(ranked) // 2], reversed(ranked), strict=False):
            reach = min(poor.sub.cutoff - bounds[rich], 1 + abs(bounds[rich]))
            if bounds[poor] - bounds[rich] > UNEVEN_SHARE * reach and rich.open_nodes > 1:
                _hand_over(rich, poor)


def _hand_over(rich: Worker, poor: Worker) -> None:
    take_in(poor.tree.path, give_away(rich.tree.nodes, rich.tree.selection.resumed))
