"""Cuts in the tree. They hold everywhere, so they join a worker's LP, and leave it when few nodes need them."""

import math

import numpy as np

from mipsolve.core.accounts import credit, record_turn
from mipsolve.cuts.manager import CutManager
from mipsolve.jit import flags, ints
from mipsolve.simplex.outcome import Outcome
from mipsolve.tree.nodes import least_bound
from mipsolve.tree.worker import Worker

NODES_HELPED = 65.0  # the other nodes that cuts are taken to help, when their reward is worked out
SHALLOW = 0.5  # of the gap: a node above this has too small a subtree
LEAST_RISE = 0.03  # of the node's gap, for another round
IDLE = 0.1  # a cut that binds in a smaller share of them leaves


class TreeCutter:
    def __init__(self, cuts: CutManager, worker: Worker) -> None:
        self.cuts, self.worker = cuts, worker
        self._first_work = worker.work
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
        worker, strategy = self.worker, self.worker.strategy
        is_ready = strategy.has_reached(worker.work - self._first_work, strategy.set_up)
        if (
            is_ready
            and credit(worker.cut_account, worker.work, 0.0) > 0
            and worker.tree.cutting.solves >= strategy.nodes_between_cuts
        ):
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
        lp.state.work += cuts.work - cut_work + worker.strategy.unit // 8 * (1 + rounds)
        # The reward is the work that the cuts are thought to save, over the work that they took.
        account, used = worker.cut_account, worker.work - work
        saved = NODES_HELPED * min(1.0, (bound - first) / gap) * (work - account.work) / (1 + worker.tree.counts.solves)
        record_turn(account, used, min(1.0, saved / used))
        self._restart_counts()

    def _run_rounds(self, gap: float) -> tuple[int, float]:
        """How many added cuts, and the node's objective after them."""
        worker, cuts, lp = self.worker, self.cuts, self.worker.lp
        everywhere, bound = worker.bounded_problem(), lp.objective
        rounds, rise = 0, math.inf
        # Each further round must bring more, so there are only a few.
        while rise > LEAST_RISE * rounds * gap and not cuts.run.control.stop:
            if not cuts.load(lp, everywhere.lower, everywhere.upper):
                break
            cuts.separate(lp)
            if not cuts.exchange(lp):
                break
            rounds, outcome = rounds + 1, cuts.solve(lp, worker.sub.cutoff)
            if outcome != Outcome.OPTIMAL:
                return rounds, bound if outcome in (Outcome.LIMIT, Outcome.FAILED) else math.inf
            rise, bound = lp.objective - bound, lp.objective
        return rounds, bound
