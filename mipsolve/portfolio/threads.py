"""The workers that share one tree, a thread each.

They run for equal amounts of counted work and then meet, to pool pseudo-costs and bounds and to even out their
nodes. Nothing passes between them at any other time, so a given number of threads always gives the same run.
"""

import math
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np

from mipsolve.core.budget import UNLIMITED
from mipsolve.core.options import Options
from mipsolve.core.problem import Problem
from mipsolve.jit import Floats
from mipsolve.simplex.program import LinearProgram
from mipsolve.tree.fixing import RootDuals
from mipsolve.tree.pieces import MOST_MOVED, Piece, give_away, take_in
from mipsolve.tree.worker import Worker

UNEVEN_SHARE = 0.05  # of the gap: by this much two workers' best bounds may differ


class WorkerPool:
    """The first worker is the one that solved the root."""

    def __init__(self, worker: Worker, known_rows: int) -> None:
        self.known_rows = known_rows  # of the run's problem, to which callbacks add
        self.first, self.workers, self.duals = worker, [worker], RootDuals()
        self.away: dict[Any, Piece] = {}  # nodes that a cluster is working on
        self._objective = math.inf  # the best that all the workers have been told of
        self._running_from: int | None = None  # while the others run, their work as it was, so that runs repeat
        self._pooled = worker.tree.brancher.pseudocosts
        self._threads: list[ThreadPoolExecutor] = []  # one each, so that a worker's jobs run in order

    @property
    def work(self) -> int:
        others = sum(worker.work for worker in self.workers[1:]) if self._running_from is None else self._running_from
        return self.first.work + others

    @property
    def open_nodes(self) -> int:
        exhausted = any(worker.exhausted for worker in self.workers)
        return 0 if exhausted else sum(worker.open_nodes for worker in self.workers)

    def open_bound(self) -> float:
        return min(worker.open_bound() for worker in self.workers)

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
        first, self._objective = self.first, math.inf
        self._pooled = first.tree.brancher.pseudocosts.clone()
        self._threads = [ThreadPoolExecutor(1, "mipsolve worker") for _ in range(size - 1)]
        for number in range(1, size):
            lp = LinearProgram(first.with_cuts(), first.lp.state.control, options.seed + number)
            worker = Worker(first.stage, lp, options, first.strategy)
            brancher, learnt = worker.tree.brancher, first.tree.brancher
            brancher.priority, brancher.hint = learnt.priority, learnt.hint
            worker.begin_tree()
            worker.row_ids, worker.tree.orbits = first.row_ids, first.tree.orbits.clone()
            worker.tree.orbits.calls = worker.tree.orbits.fixings = 0
            worker.tighten(first.lower, first.upper)
            worker.learn_from(learnt.pseudocosts.clone(), first.sub.clauses.to_arrays(), first.tree.counts.visited)
            self.workers.append(worker)
        self.synchronise()

    def close(self) -> None:
        for thread in self._threads:
            thread.shutdown()

    def advance(self, work: int, nodes: int | None, job: Callable[[], None] | None = None) -> None:
        """Give each worker `work`, and all of them `nodes` together. A `job` takes the place of the first worker."""
        busy = [k for k, worker in enumerate(self.workers) if worker.open_nodes and (k or not job)]
        steps = {}
        for turn, k in enumerate(busy):
            worker, share = self.workers[k], UNLIMITED if nodes is None else (nodes + len(busy) - 1 - turn) // len(busy)
            steps[k] = partial(_advance, worker, worker.work + work, worker.tree.counts.visited + share)
        self._running_from = self.work - self.first.work
        futures = [self._threads[k - 1].submit(step) for k, step in steps.items() if k]
        try:
            if own := job or steps.get(0):
                own()
        finally:
            for future in futures:
                future.result()
            self._running_from = None

    def synchronise(self) -> None:
        for worker in self.workers[1:]:
            worker.take_rows_of(self.first)
        if len(self.workers) > 1 and self.open_nodes:
            self._pool_costs()
            self._pool_bounds()
            for _ in self.workers[1:]:
                self._even_out()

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
        """Hand nodes to the worker that has few, or failing that to the one whose nodes are the least urgent."""
        poor, rich = (pick(self.workers, key=lambda worker: worker.open_nodes) for pick in (min, max))
        if 2 * poor.open_nodes >= rich.open_nodes or poor.open_nodes > 2 * MOST_MOVED:
            rich, poor = (pick(self.workers, key=Worker.open_bound) for pick in (min, max))
            reach = poor.sub.cutoff - rich.open_bound()
            if poor.open_bound() - rich.open_bound() <= UNEVEN_SHARE * min(reach, 1 + abs(rich.open_bound())):
                return
        if rich is not poor and rich.open_nodes > 1:
            take_in(poor.tree.path, give_away(rich.tree.nodes, rich.tree.selection.resumed))


def _advance(worker: Worker, last_work: int, last_node: int) -> None:
    with np.errstate(all="ignore"):
        worker.advance(last_work, last_node)
