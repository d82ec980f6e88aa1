"""Give the heuristics their turns, by the rule of core/accounts.py, and offer what they find.

The first task of the table that has something to do and is in credit goes next. Within a family that shares one
account, the member goes that is farthest behind its own share. All together stay under the strategy's ceiling.

With several threads a turn runs aside, and a thread that has nothing else to do gets a turn whatever the accounts say.
Its finding is taken once the leading thread has done as much work as the turn was given, so that runs repeat.
"""

import math
from concurrent.futures import Future
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mipsolve.core import room
from mipsolve.core.accounts import credit, record_turn, share_of
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.heuristics.table import HEURISTICS
from mipsolve.heuristics.task import AT_ONCE, Finding, SubMip, Task, View
from mipsolve.jit import Floats
from mipsolve.portfolio.incumbent import accept
from mipsolve.portfolio.threads import WorkerPool
from mipsolve.portfolio.totals import Totals
from mipsolve.portfolio.viewer import Viewer

FULL_REWARD = 0.005  # of the gap, closed in one turn
ARREARS = 0.1  # of all work: what a part must be owed before the leading thread takes its turn
FORGETTING = 0.8  # of the best pace, with each turn


class Turn(NamedTuple):
    """What a task is given."""

    task: Task
    view: View
    work: int
    start: int  # on the critical path


class Scheduler:
    """The heuristics of one stage."""

    def __init__(self, run: Run, pool: WorkerPool, totals: Totals, sub_mip: SubMip) -> None:
        self.run, self.pool, self.totals, self.strategy = run, pool, totals, pool.first.strategy
        self.viewer = Viewer(run, pool.first, totals, sub_mip)
        for name in self.strategy.terms.keys() - totals.accounts.keys():
            if name.startswith("heuristics/"):
                totals.accounts[name] = self.strategy.account(name)
        calls = sum(each.calls for each in totals.accounts.values())
        self.tasks = [
            kind(totals.memories[kind.name], np.random.default_rng([run.options.seed, calls, place]))
            for place, kind in enumerate(HEURISTICS)
            if kind.name in totals.accounts and run.uses(kind.earlier_name or kind.name)
        ]
        self.aside: list[tuple[Turn, Future[Finding]]] = []
        self._asked_at, self._best_pace = totals.span, 0.0

    def offer(self, values: Floats, source: str, completing: bool = True) -> bool:
        """Offer a point of the stage, and say whether it is the new incumbent."""
        return accept(self.run, self.pool.first.stage, values, source, completing)

    def next_turn(self, idle_threads: int, forecast: int = 0) -> Turn | None:
        """Tend the turns aside, and return one for the leading thread. `forecast` counts as work already done."""
        now, strategy = self.totals.span, self.strategy
        step, self._asked_at = now - self._asked_at, now
        self.gather(now)
        # A sub-MIP would call the caller's function from another thread.
        may_share = strategy.has_reached(now + forecast, strategy.set_up) and not self.run.request.lazy
        while len(self.aside) < self.pool.threads - 1 and may_share:
            if not (turn := self._choose(forecast, aside=True, is_spare=len(self.aside) < idle_threads)):
                break
            # The next meeting may be as far off as the last one was.
            turn = turn._replace(work=max(turn.work, min(step, now // 4)), view=replace(turn.view, fills_turn=True))
            self.run.parts[turn.task.name].calls += 0  # the row is made on this thread, so that its place is certain
            self.aside.append((turn, self.pool.submit(self.attempt, turn)))
        return self._choose(forecast, aside=False, is_spare=False)

    def gather(self, now: float = math.inf) -> None:
        """Finish the turns aside that are due by this work on the critical path."""
        for turn, future in [each for each in self.aside if each[0].start + each[0].work <= now]:
            # What a halted turn has found depends on the clock, which a stop that repeats must not.
            if self.run.watchdog.reason not in (Status.WORK_LIMIT, Status.SOLUTION_LIMIT, Status.TARGET_REACHED):
                self.aside = [each for each in self.aside if each[1] is not future]
                self.finish(turn, future, self.totals.span - turn.start)

    def abandon(self) -> None:
        """Halt the turns aside, when the search has no more use for them."""
        control, was_stopped = self.run.control, self.run.control.stop
        if self.aside:
            control.stop = True
            for _, future in self.aside:
                future.exception()
            self.aside, control.stop = [], was_stopped
            if self.run.watchdog.reason:
                control.stop = True

    def _choose(self, forecast: int, aside: bool, is_spare: bool) -> Turn | None:
        run, accounts, strategy = self.run, self.totals.accounts, self.strategy
        if not self.tasks or run.control.stop or self.totals.budget.is_spent or self.pool.first.exhausted:
            return None
        if not room.fits(run.watchdog, self.pool.first.stage.problem, (1 + len(self.aside)) * room.HEURISTIC):
            return None
        view, away = self.viewer.view(), [turn for turn, _ in self.aside]
        total = view.spent + forecast + sum(turn.work for turn in away)
        usual = strategy.turn(view.problem.matrix.nnz, self.totals.span)
        # The first LP brings the bound, and the best guide for the heuristics themselves, so until then they get half.
        most = (strategy.ceiling * total + 6 * strategy.turn(view.problem.matrix.nnz)) / (
            2 if view.bound == -math.inf else 1
        )
        has_room = sum(accounts[task.name].work for task in self.tasks) < most
        ranks: dict[Task, tuple[float, ...]] = {}
        for place, task in enumerate(self.tasks):
            if (aside and not task.lengthy) or any(task is turn.task for turn in away):
                continue
            if (extra := task.extra_share(view)) is None or not run.uses(task.name):
                continue
            own, payer = accounts[task.name], accounts[task.payer()]
            promised = sum(turn.work for turn in away if turn.task.payer() == task.payer())
            payer.grant = strategy.terms[task.payer()].grant * usual
            extra += view.seeking * payer.seeking / math.sqrt(1 + payer.calls)
            if extra == AT_ONCE:
                if not aside:
                    return self._turn(task, view, usual)
                continue
            within = (own.work + usual) / share_of(own) if task.family else 0.0
            promised += int(ARREARS * total) * bool(away and task.lengthy and not aside)
            if has_room and credit(payer, total, extra) > promised:
                if not task.family:
                    return self._turn(task, view, usual)
                ranks[task] = 0.0, within, place
            elif is_spare and (share := share_of(payer) + extra) > 0:
                ranks[task] = (payer.work + promised + usual) / share, within, place
        return self._turn(min(ranks, key=ranks.__getitem__), view, usual) if ranks else None

    def _turn(self, task: Task, view: View, usual: int) -> Turn:
        view = replace(view, clauses=self.pool.take_clauses()) if task.learns else view
        budget = self.totals.budget  # no one heuristic may use up a sub-MIP's
        return Turn(task, view, min(task.allowance(view, usual), (budget.limit - budget.spent) // 3), self.totals.span)

    def attempt(self, turn: Turn) -> Finding:
        """This changes nothing but the task, and the root's LP if the task uses that."""
        with self.run.timed(turn.task.name):
            return turn.task.run(turn.view, turn.work)

    def finish(self, turn: Turn, future: "Future[Finding] | None" = None, beside: int = 0) -> None:
        """Take the turn, unless the future has; offer what it found; and book it. `beside` was done meanwhile."""
        task, view, budget, finding = turn.task, turn.view, self.totals.budget, Finding()
        before = budget.spent
        with self.run.guarded(task.name):
            finding = future.result() if future else self.attempt(turn)
        budget.charge(finding.work + self.strategy.unit // 30)  # Python's part
        self.totals.parallel_work += min(beside, finding.work)
        objective = self.run.objective
        self._take(task, finding, view)
        closed, used = 0.0 if view.seeking else self.viewer.gap_closed_since(objective), budget.spent - before
        record_turn(self.totals.accounts[task.payer()], used, max(min(1.0, closed / FULL_REWARD), finding.reward))
        if task.family:  # within it, what counts is the pace beside the best recent one
            self.totals.marks.win_work = budget.spent if closed > FULL_REWARD else self.totals.marks.win_work
            self._best_pace = max(closed / used, FORGETTING * self._best_pace)
            reward = math.sqrt(closed / used / self._best_pace) if closed else finding.reward / 2
            record_turn(self.totals.accounts[task.name], used, reward)

    def _take(self, task: Task, finding: Finding, view: View) -> None:
        run, worker, cutoff = self.run, self.pool.first, view.cutoff
        run.counts["iterations"] += finding.pivots
        if finding.values is not None:
            is_repaired = task.rough and self.strategy.is_main and run.uses("heuristics/repair")
            improved = self.offer(finding.values, task.label, completing=not is_repaired)
            run.parts[task.name].gains += improved
            self.viewer.rough = finding.values if task.rough else self.viewer.rough
            if task.family and not improved:
                self.viewer.add_alternative(finding.values)
        if finding.relaxed is not None and self.viewer.relaxed is view.relaxed:
            self.viewer.relaxed = finding.relaxed
            run.parts[task.name].gains += 1
        if finding.clauses and run.uses("conflicts"):
            self.pool.add_clauses(finding.clauses)
            worker.sub.excluded = min(worker.sub.excluded, cutoff)
        if finding.exhaustive:
            if (known := run.store.known_optimum) is not None and run.problem.objective(known) < cutoff:
                run.excludes_known(f"{task.name} excludes the known solution")
            worker.declare_empty(cutoff)
