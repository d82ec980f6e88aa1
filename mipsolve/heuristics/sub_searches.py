"""When a neighbourhood is searched, and which: the work goes to those that have lately closed the most gap for it."""

import math
from collections.abc import Callable

import numpy as np

from mipsolve.core.budget import WorkListener
from mipsolve.heuristics.context import LONG_SEARCH, MEMORY, Call, Moment, Record
from mipsolve.heuristics.scheduler import Scheduler
from mipsolve.jit import Floats

SUB_SEARCH_SHARE = 0.12  # of all work, and more after successes
SUB_SEARCH_OVERHEAD = 15_000_000  # what setting one up costs in Python, as work
FIRST_UNFIXED = 500  # integer columns at most, in a first neighbourhood; RINS chooses better, and gets twice as many
LARGEST_SHARE = 0.7  # of all work, for sub-searches that keep succeeding
# No proof is in sight while a node takes this much work and the relative gap is this wide.
DEAR_NODE, WIDE_GAP = 10_000_000, 0.01
UNPROVABLE_SHARE = 0.25  # more for sub-searches then
# Nor while the work has grown so many times over, and the bound has not closed this much of the gap.
STUCK_AFTER, LEAST_RISE = 3, 0.02
# At the pace of late, as much work again would close this much of a wide gap. Nothing else is then worth a turn.
FAST_CLOSING = 0.25
# Until there is a record to go by, the neighbourhoods take these turns.
OPENING = tuple(f"heuristics/{name}" for name in ("rens", "rins", "core", "rins", "locality", "rins", "rens"))
FAIR_SHARE = 0.3  # of the choices go to any neighbourhood, whatever its record
# After a cheap root the tree gets the first chance, since it may well end before a sub-search has begun.
COSTLY_ROOT = 60_000_000
MOST_AT_ROOT = 4
MOST_TRIES = 5  # in one turn of a long search, while the neighbourhood is too easy and widens
# Work: a base, plus a share of what the root, or the whole search, has taken.
ONE_AT_ROOT = 20_000_000, 1 / 2
LARGEST_AT_ROOT = 100_000_000
ALL_AT_ROOT = 40_000_000, 1
ONE_IN_TREE = 30_000_000, 1 / 40


def _allowance(rule: tuple[int, float], work: int) -> int:
    return rule[0] + int(rule[1] * work)


class SubSearches:
    def __init__(self, scheduler: Scheduler) -> None:
        self.scheduler, self.context, self.history = scheduler, scheduler.context, scheduler.context.history
        self._names = [heuristic.name for heuristic in scheduler.table if Moment.SUB_SEARCH in heuristic.moments]
        first_share = min(Record.unfixed_share, FIRST_UNFIXED / max(1, int(self.context.problem.integer.sum())))
        for name in self._names:
            if not self.history.records[name].turns:
                self.history.records[name].unfixed_share = first_share * (2 if name == "heuristics/rins" else 1)

    def is_due(self) -> bool:
        run, history, work = self.context.run, self.history, self.context.budget.spent
        if not (self.context.sub_search and run.uses("heuristics") and work > 2 * SUB_SEARCH_OVERHEAD):
            return False
        success = (history.sub_search_wins + 0.5) / (history.sub_searches + 3)
        share = SUB_SEARCH_SHARE * (0.4 + 5 * success)
        if work > LONG_SEARCH:
            is_wide = WIDE_GAP * abs(run.bound) < run.objective - run.bound < math.inf
            unprovable = (is_wide and work > DEAR_NODE * run.counts["nodes"]) or self._bound_is_stuck()
            share = max(share, min(LARGEST_SHARE, history.recent_success + UNPROVABLE_SHARE * unprovable))
            if is_wide and history.recent_gain * work > FAST_CLOSING * history.recent_work:
                return True
        return history.sub_search_work < share * work

    def _bound_is_stuck(self) -> bool:
        run, history, work = self.context.run, self.history, self.context.budget.spent
        if run.bound > history.bound + LEAST_RISE * (run.objective - run.bound) or run.objective == math.inf:
            history.bound, history.bound_work = run.bound, work
        return work > STUCK_AFTER * history.bound_work

    def at_root(self, relaxed: Callable[[], Floats], root_work: int, go_on: Callable[[], bool]) -> None:
        """Two, and more while they succeed, within about as much work as the root has taken."""
        if self.context.sub_search is None or self.context.budget.spent <= COSTLY_ROOT:
            return
        last_work = self.history.sub_search_work + _allowance(ALL_AT_ROOT, root_work)
        for turn in range(MOST_AT_ROOT):
            won = self._search(relaxed(), min(_allowance(ONE_AT_ROOT, root_work), LARGEST_AT_ROOT))
            if not go_on() or (turn > 0 and not won) or self.history.sub_search_work > last_work:
                return

    def catch_up(
        self, relaxed: Callable[[], Floats], go_on: Callable[[], bool], on_work: WorkListener | None = None
    ) -> bool:
        """In a long search, give the sub-searches the share of work that is due to them."""
        budget = self.context.budget
        while budget.spent > LONG_SEARCH and self.is_due() and not self.context.run.control.stop:
            self._search(relaxed(), _allowance(ONE_IN_TREE, budget.spent), on_work)
            if not go_on():
                return False
        return True

    def in_tree(self, relaxed: Floats, on_work: WorkListener) -> None:
        """One turn between rounds of the tree. The search without an objective gets rarer with each failure."""
        run, history = self.context.run, self.history
        work, before = _allowance(ONE_IN_TREE, self.context.budget.spent), run.objective
        self.context.relaxed = relaxed.copy()
        history.seeking_wait -= 1
        if history.seeking_wait <= 0:
            self.scheduler.run(Call(Moment.IN_TREE, work=work, on_work=on_work))
            history.seeking_wait = history.seeking_pause = 1 if run.objective < before else 2 * history.seeking_pause
        on_work(SUB_SEARCH_OVERHEAD // 2)
        self._search(relaxed, work, on_work)
        self.catch_up(lambda: relaxed, lambda: True, on_work)

    def _choose(self) -> str:
        """A neighbourhood, with a chance in proportion to the gap that it has lately closed per unit of work."""
        history, names = self.history, self._names
        if self.context.run.values is None or history.sub_searches < len(OPENING) or not names:
            return OPENING[0 if self.context.run.values is None or not names else history.sub_searches]
        records = [history.records[name] for name in names]
        if untried := [name for name, record in zip(names, records, strict=True) if not record.turns]:
            return untried[0]
        rates = np.array([record.gain / record.work for record in records])
        rates = rates if rates.any() else np.ones(len(names))
        chances = FAIR_SHARE / len(names) + (1 - FAIR_SHARE) * rates / rates.sum()
        return names[history.random.choice(len(names), p=chances)]

    def _search(self, relaxed: Floats, work: int, on_work: WorkListener | None = None) -> bool:
        """Search one neighbourhood, and say whether it held a better solution."""
        run, history, name = self.context.run, self.history, self._choose()
        before, work_before, record = run.objective, history.sub_search_work, history.records[name]
        history.sub_searches += 1
        for _ in range(MOST_TRIES if self.context.budget.spent > LONG_SEARCH else 1):
            history.sub_search_work += SUB_SEARCH_OVERHEAD
            self.scheduler.run(Call(Moment.SUB_SEARCH, relaxed, work=work, on_work=on_work), only=name)
            if not record.too_easy or run.objective < before:
                break
        won = run.objective < before
        record.turns += 1
        gain = self.context.gap_closed_since(before) if before < math.inf else 0.0
        used = history.sub_search_work - work_before
        record.gain, record.work = MEMORY * record.gain + gain, MEMORY * record.work + used
        history.recent_gain = MEMORY * history.recent_gain + gain
        history.recent_work = MEMORY * history.recent_work + used
        history.sub_search_wins += int(won)
        history.recent_success = MEMORY * history.recent_success + (1 - MEMORY) * won
        return won
