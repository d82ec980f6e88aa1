"""Cuts in the tree. They hold everywhere, so they join a worker's LP, and leave it when few nodes need them."""

import math

import numpy as np

from mipsolve.cuts.history import ROUND_WORK
from mipsolve.cuts.manager import CutManager
from mipsolve.jit import flags, ints
from mipsolve.simplex.outcome import Outcome
from mipsolve.tree.nodes import least_bound
from mipsolve.tree.worker import Worker

FIRST_WORK = 100_000_000  # a tree that ends sooner would not repay the first cuts
LEAST_SHARE, MOST_SHARE = 0.005, 0.3  # of the tree's work
NODES_HELPED = 20.0  # beside the one that was cut, about
MEMORY = 0.8
SHALLOW = 0.5  # of the gap: a node above this has too small a subtree
MOST_ROUNDS = 5
LEAST_RISE = 0.03  # of the node's gap, for another round
JUDGED_AFTER = 50  # nodes' LPs
IDLE = 0.1  # a cut that binds in a smaller share of them leaves


class TreeCutter:
    def __init__(self, cuts: CutManager, worker: Worker) -> None:
        self.cuts, self.worker = cuts, worker
        self._first_work, self._work = worker.work, 0
        # Fading means: the share of a node's gap that its cuts closed, and the work that took.
        self._gain = self._turn_work = 0.0
        self._restart_counts()

    def _restart_counts(self) -> None:
        cutting = self.worker.tree.cutting
        cutting.binding, cutting.solves = ints(self.worker.lp.rows - self.cuts.problem.rows), 0

    def _target(self, bound: float) -> float:
        """What a bound must reach to drop its node, or a guess at that."""
        cutoff = self.worker.sub.cutoff
        return cutoff if cutoff < math.inf else bound + 0.1 * (1 + abs(bound))

    def arm(self) -> None:
        """Have the next shallow node wait, if cuts have not used up their share of the work."""
        worker, work = self.worker, self.worker.work - self._first_work
        node_work = (work - self._work) / (1 + worker.tree.counts.solves)
        share = min(max(NODES_HELPED * self._gain * node_work / (1 + self._turn_work), LEAST_SHARE), MOST_SHARE)
        if work > FIRST_WORK and self._work < share * work and worker.tree.cutting.solves >= JUDGED_AFTER:
            least = least_bound(worker.tree.nodes)
            worker.tree.cutting.below = least + SHALLOW * (self._target(least) - least)

    def cut(self) -> None:
        """The worker's LP is optimal for the node that waits."""
        worker, cuts, lp, cutting = self.worker, self.cuts, self.worker.lp, self.worker.tree.cutting
        work, cut_work, first = worker.work, cuts.work, lp.objective
        gap, rows = max(self._target(first) - first, 1e-9), lp.rows
        with cuts.run.timed("cuts/tree") as part:
            cuts.attach(lp)
            idle = np.append(flags(cuts.problem.rows), cutting.binding < IDLE * cutting.solves)
            cuts.retire(idle & cuts.slack(lp))
            rounds, bound = self._run_rounds(gap)
            if rounds or (idle & cuts.slack(lp)).any():
                new = cuts.earlier_row < 0
                cuts.drop(lp, (new | idle[cuts.earlier_row]) & cuts.slack(lp))
            part.gains += int((cuts.earlier_row < 0).sum())
            kept = np.isin(np.arange(rows), cuts.earlier_row)
            if not (kept.all() and lp.state is worker.sub.lp):
                worker.follow_rows(kept)
        lp.state.work += cuts.work - cut_work + ROUND_WORK * (1 + rounds)
        self._work += worker.work - work
        self._turn_work = MEMORY * self._turn_work + (1 - MEMORY) * (worker.work - work)
        self._gain = MEMORY * self._gain + (1 - MEMORY) * min(1.0, (bound - first) / gap)
        self._restart_counts()

    def _run_rounds(self, gap: float) -> tuple[int, float]:
        """How many added cuts, and the node's objective after them."""
        worker, cuts, lp = self.worker, self.cuts, self.worker.lp
        everywhere, bound = worker.bounded_problem(), lp.objective
        for rounds in range(MOST_ROUNDS):
            if cuts.run.control.stop or not cuts.load(lp, everywhere.lower, everywhere.upper):
                return rounds, bound
            cuts.separate(lp)
            if not cuts.exchange(lp):
                return rounds, bound
            outcome = cuts.solve(lp, worker.sub.cutoff)
            if outcome != Outcome.OPTIMAL:
                return rounds + 1, bound if outcome in (Outcome.LIMIT, Outcome.FAILED) else math.inf
            rise, bound = lp.objective - bound, lp.objective
            if rise < LEAST_RISE * gap:
                break
        return rounds + 1, bound
