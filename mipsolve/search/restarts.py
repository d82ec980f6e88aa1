"""When to throw the tree away: to presolve again, or to go back to the root for more cuts."""

import math

import numpy as np

from mipsolve.core import room
from mipsolve.portfolio.portfolio import Portfolio
from mipsolve.tree.nodes import all_open

MORE_PER_DECADE = 0.1  # of the columns must be fixed, for each tenfold growth of the tree past a hundred nodes
NEARLY_DONE = 20  # open nodes


def presolve_pays(portfolio: Portfolio) -> bool:
    """Whether enough integer columns have been fixed."""
    run, strategy, totals, worker = portfolio.run, portfolio.strategy, portfolio.totals, portfolio.worker
    visited = worker.tree.counts.visited
    if totals.as_read or not (run.uses("presolve") and run.uses("restarts")):
        return False
    if visited > 1 and portfolio.pool.open_nodes < NEARLY_DONE:
        return False
    is_enough = worker.fixed_share() >= strategy.restart_fixed + MORE_PER_DECADE * math.log10(1 + visited / 100)
    return is_enough and room.fits(run.watchdog, worker.lp.problem, room.PRESOLVE)


def more_cuts_pay(portfolio: Portfolio) -> bool:
    """Whether the tree will be so large that the root's cuts should have had more rounds.

    Progress is the tree's weight, in which a closed node at depth d counts for 2^-d, or the gap that it has closed.
    It is judged each time that the tree's work has doubled.
    """
    pool, marks = portfolio.pool, portfolio.totals.marks
    if marks.tree_work <= marks.estimate_work or pool.first.tree.counts.visited < NEARLY_DONE:
        return False
    depths = np.concatenate([worker.tree.nodes.depth[all_open(worker.tree.nodes)] for worker in pool.workers])
    weight = 1 - float(np.ldexp(1.0, -depths).sum())
    gap = min(pool.first.sub.cutoff - marks.tree_bound, 1 + abs(marks.tree_bound))
    if marks.cut_rise > portfolio.strategy.cut_rise * gap > 0 and weight < portfolio.strategy.little_done:
        if pool.open_bound() - marks.tree_bound < gap / 2:
            return True
    marks.estimate_work = 2 * marks.tree_work
    return False
