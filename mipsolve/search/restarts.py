"""When to throw the tree away: to presolve again, or to go back to the root for more cuts."""

import math
from collections.abc import Callable

import numpy as np

from mipsolve.core.options import Options
from mipsolve.portfolio.threads import WorkerPool
from mipsolve.tree.nodes import all_open

# For presolving again.
LEAST_FIXED = 0.2  # the share of the integer columns that must be fixed for a restart at the root
MORE_PER_DECADE = 0.1  # and more for each tenfold growth of the tree past a hundred nodes
MOST_RESTARTS = 12
LAST_NODE = 50_000
NEARLY_DONE = 20  # open nodes
# For going back to the root.
FIRST_ESTIMATE = 300_000_000  # of work in the tree
FEWEST_JUDGED = 30  # nodes
LITTLE, HALF_CLOSED = 0.25, 0.5  # of the tree's weight, and of its gap
TELLING_RISE = 0.2  # of that gap; if cuts have brought less, more of them will not help


def restart_pays(options: Options, pool: WorkerPool, restarts: int, effort: float) -> bool:
    visited = pool.first.tree.counts.visited
    if restarts >= MOST_RESTARTS * effort or visited >= LAST_NODE:
        return False
    if not (options.uses("presolve") and options.uses("restarts")) or (visited > 1 and pool.open_nodes < NEARLY_DONE):
        return False
    return pool.first.fixed_share() >= LEAST_FIXED + MORE_PER_DECADE * math.log10(1 + visited / 100)


class TreeEstimate:
    """Says when a tree will be so large that the root's cuts should have had more rounds.

    Progress is the tree's weight, in which a closed node at depth d counts for 2^-d, or the gap that it has closed.
    """

    def __init__(self, pool: WorkerPool, work_before: int, cut_rise: float, for_presolve: Callable[[], bool]) -> None:
        self._for_presolve = for_presolve
        self.pool, self._cut_rise, self._first_bound = pool, cut_rise, pool.open_bound()
        self._due = pool.work + max(FIRST_ESTIMATE, work_before // 2)
        self.too_large = False

    def restart_pays(self) -> bool:
        pool = self.pool
        if self._for_presolve():
            return True
        if not self.too_large and pool.work > self._due and pool.first.tree.counts.visited >= FEWEST_JUDGED:
            self._due = 2 * pool.work
            depths = np.concatenate([worker.tree.nodes.depth[all_open(worker.tree.nodes)] for worker in pool.workers])
            weight = 1 - float(np.ldexp(1.0, -depths).sum())
            gap = min(pool.first.sub.cutoff - self._first_bound, 1 + abs(self._first_bound))
            cuts_tell = self._cut_rise > TELLING_RISE * gap > 0
            self.too_large = cuts_tell and weight < LITTLE and pool.open_bound() - self._first_bound < HALF_CLOSED * gap
        return self.too_large
