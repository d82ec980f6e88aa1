"""Turns of the CDCL search in logic/clause_search.py, which needs no LP.

Its clauses stay from turn to turn, so on models that are mostly logic it often ends the solve by itself.
"""

import math

import numpy as np

from mipsolve.heuristics.task import AT_ONCE, Finding, Phase, Task, View
from mipsolve.logic.clause_search import LEAF, REFUTED, ClauseSearch, run_search, search_work
from mipsolve.logic.clauses import add_clauses

WEAK_GAP, FEW_VALUES = 0.1, 100  # the LP says little from this relative gap on, if the objective has few values left
DEAR_CONFLICT = 300_000  # in work
FARTHEST = 1e4  # the phase of a column that has no bound on its cheap side
COST_ACTIVITY = 100.0  # of the dearest column, in conflicts


class ClauseTask(Task):
    name, label, rough = "heuristics/clause-search", "clause search", True
    earlier_name = "heuristics/fix-and-propagate"
    lengthy = learns = True
    search: ClauseSearch | None = None
    leaf_objective: float | None = None  # of the leaf at which the search stands
    aims = false_leaves = 0
    work_left = 0  # of a turn that a leaf has cut short

    def extra_share(self, view: View) -> float:
        problem, share, gap = view.problem, view.strategy.clause_search, view.objective - view.bound
        if self.work_left > 0:
            return AT_ONCE
        if self.search and self.aims > 3:  # it lives by its conflicts, so where they are dear it gets less
            share *= min(1.0, 0.2 + DEAR_CONFLICT * self.search.conflicts.attempts / (1 + search_work(self.search)))
        if view.seeking:
            return share * (1 / math.sqrt(1 + self.aims / 6) if problem.cost.any() else 2) / (1 + self.false_leaves)
        if view.phase == Phase.SOLVING or gap <= WEAK_GAP * abs(view.objective) or not problem.integer.all():
            return 0.0
        few_values = gap < FEW_VALUES * np.abs(problem.cost[problem.cost != 0]).min(initial=math.inf)
        share /= math.sqrt(1 + self.memory.get("fruitless", 0) / 3)
        return few_values * share * min(2, 3 * gap / max(abs(view.objective), abs(view.bound)))

    def allowance(self, view: View, turn: int) -> int:
        return max(self.work_left, 0) or turn

    def _aim(self, view: View, search: ClauseSearch) -> None:
        """By turns: at the LP's solution; at the incumbent, but with each cost at its least; and onward."""
        problem, turn, noise = view.problem, self.aims % 3, self.random.random(view.problem.columns) / 10
        cheapest = np.clip(-FARTHEST * np.sign(problem.cost), problem.lower, problem.upper)
        if turn == 1 and view.best is not None and problem.cost.any():
            activity = COST_ACTIVITY * np.abs(problem.cost) / np.abs(problem.cost).max() + noise
            search.aim_at(np.where(problem.cost != 0, cheapest, view.best), activity, steadfast=True)
        elif not self.aims or (turn == 0 and view.relaxed is not None):
            point = cheapest if view.relaxed is None else view.relaxed
            point = view.hinted(point) if view.seeking else point
            # A column that is switched on decides more than one that is left off.
            search.aim_at(point, np.minimum(np.abs(point), 1) + noise)
        else:
            search.steadfast = False
        self.aims += 1

    def run(self, view: View, work: int) -> Finding:
        problem, is_pure = view.ordered, bool(view.problem.integer.all())
        search = self.search = self.search or ClauseSearch(problem, view.implications)
        before, leaf, self.leaf_objective = search_work(search), self.leaf_objective, None
        if leaf is None or not is_pure:
            self.false_leaves += leaf is not None and view.seeking
            self._aim(view, search)
        elif leaf <= view.cutoff:
            # The leaf looked better and was refused. Only the tree can tell why, so no proof can follow here.
            search.is_complete = False
            search.forbid_leaf()
        bounded = view.bounded()
        search.narrow(bounded.lower, bounded.upper, view.cutoff - problem.offset)
        for batch in view.clauses:
            add_clauses(search.clauses, batch)
        outcome = run_search(search, view.control, work)
        used = search_work(search) - before
        self.work_left = (outcome == LEAF and is_pure) * (work - used - view.strategy.unit // 20)
        self.memory["fruitless"] = (outcome != LEAF and not view.seeking) * (self.memory.get("fruitless", 0) + 1)
        if outcome == LEAF:
            point = np.clip(0.0, search.domain.lower, search.domain.upper)
            self.leaf_objective = problem.objective(point)
            return Finding(point, used)
        if outcome == REFUTED:
            self.search = None
        if not search.is_complete:
            return Finding(work=used)
        return Finding(work=used, exhaustive=outcome == REFUTED, clauses=search.clauses.export())
