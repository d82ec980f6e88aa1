"""Turns for the heuristics that need no LP. Each names the share of all work that its record has earned it."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from typing import NamedTuple

from mipsolve.core.budget import WorkListener
from mipsolve.heuristics import fix_and_propagate, flip_search
from mipsolve.heuristics.context import MEMORY, Attempt, Call, Moment
from mipsolve.heuristics.scheduler import Scheduler
from mipsolve.heuristics.table import Heuristic
from mipsolve.jit import Floats

# The work of a turn: a base, so much for each nonzero, and a share of the search's so far.
WORK, WORK_PER_NONZERO, SPENT_SHARE = 10_000_000, 200, 1 / 40
FULL_SUCCESS = 0.005  # of the gap, closed in one turn
LARGE_LP, HUGE_LP = 20_000, 100_000  # nonzeros: a first solution does not wait for such an LP, nor a good one
MOST_BEFORE_LP = 6  # turns of the flip search,
WORTH_ANOTHER = 0.05  # while each closes this much of the gap


class Turn(NamedTuple):
    heuristic: Heuristic
    attempts: Iterator[Attempt]
    work: int


class Turns:
    def __init__(self, scheduler: Scheduler) -> None:
        self.scheduler, self.context = scheduler, scheduler.context
        self._table = {each.name: each for each in scheduler.table if each.share and self.context.budget.effort == 1}
        self._due: list[str] = []
        self._next_look = 0
        self._beside: tuple[Turn, Future[Floats | None]] | None = None

    @property
    def work(self) -> int:
        context = self.context
        return WORK + WORK_PER_NONZERO * context.problem.matrix.nnz + int(SPENT_SHARE * context.budget.spent)

    def _arrears(self, name: str) -> float:
        """By how much work a heuristic is behind its share; or minus infinity, if it has none."""
        record, share = self.context.history.records[name], self._table[name].share
        earned = share(self.context, record) if share else 0.0
        return earned * self.context.budget.spent - record.total_work if earned else -math.inf

    def is_due(self) -> bool:
        if not (self._due or self._beside) and self.context.budget.spent >= self._next_look:
            self._next_look = self.context.budget.spent + self.work // 2
            self._due = [name for name in self._table if self._arrears(name) > self.work / 2]
        return bool(self._due)

    def take_due(self, on_work: WorkListener | None = None) -> None:
        while self.is_due():
            if on_work:
                on_work(self.work)
            self._take(self._due.pop(0))

    def before_lp(self) -> None:
        context, entries = self.context, self.context.problem.matrix.nnz
        if context.restarted or entries < LARGE_LP:
            return
        if context.run.objective == math.inf:
            self._take(fix_and_propagate.NAME)
        for _ in range(MOST_BEFORE_LP if entries > HUGE_LP else 0):
            if self._take(flip_search.NAME) < WORTH_ANOTHER:
                return

    def start_beside(self, submit: Callable[[Callable[[], Floats | None]], "Future[Floats | None]"], work: int) -> None:
        """Begin a turn on another thread. Its result waits for `finish_beside`, so the clock decides nothing."""
        name = max(self._table, key=self._arrears, default=None)
        if name and self._arrears(name) > -math.inf and not self._due:
            turn = self._begin(name, work)
            if attempt := next(turn.attempts, None):
                self.context.run.parts[name].calls += 0  # the row is made here, so that its place is certain
                self._beside = turn, submit(lambda: self.scheduler.make(turn.heuristic, attempt))

    def finish_beside(self) -> None:
        if self._beside:
            (turn, future), self._beside = self._beside, None
            self._finish(turn, future.result())

    def _begin(self, name: str, work: int) -> Turn:
        heuristic = self._table[name]
        return Turn(heuristic, self.scheduler.plan(heuristic, Call(Moment.OWN_TURN, work=work)), work)

    def _take(self, name: str) -> float:
        is_able = name in self._table and self._arrears(name) > -math.inf
        return self._finish(self._begin(name, self.work), None) if is_able else 0.0

    def _finish(self, turn: Turn, values: Floats | None) -> float:
        """Return the share of the gap that the turn closed."""
        context, scheduler, heuristic = self.context, self.scheduler, turn.heuristic
        record, before, charged = context.history.records[heuristic.name], context.run.objective, context.budget.charged
        scheduler.take(heuristic, values)
        for attempt in turn.attempts:
            scheduler.take(heuristic, scheduler.make(heuristic, attempt))
        closed = context.gap_closed_since(before)
        record.turns += 1
        record.total_work += max(context.budget.charged - charged, turn.work // 2)
        record.success = MEMORY * record.success + (1 - MEMORY) * min(1.0, closed / FULL_SUCCESS)
        return closed
