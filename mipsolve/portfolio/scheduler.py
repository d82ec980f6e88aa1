"""Give the heuristics their turns, by the rule of core/accounts.py, and offer what they find.

The first task of the table that has something to do and is in credit goes next. Within a family that shares one
account, the member goes that is farthest behind its own share. All together stay under the strategy's ceiling.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mipsolve.core import room
from mipsolve.core.accounts import credit, record_turn, share_of
from mipsolve.core.problem import Problem
from mipsolve.core.run import Run
from mipsolve.heuristics.table import HEURISTICS
from mipsolve.heuristics.task import AT_ONCE, Finding, Phase, RootLp, Task, View
from mipsolve.jit import Floats
from mipsolve.logic.clauses import share_clauses
from mipsolve.portfolio.incumbent import accept
from mipsolve.portfolio.totals import Totals
from mipsolve.tree.worker import Worker

FULL_REWARD = 0.005  # of the gap, closed in one turn
KEPT_INCUMBENTS = 5
WIDE_GAP = 0.01  # relative. With such a gap no proof is in sight if each node takes a unit of work,
STUCK_AFTER, LEAST_RISE = 3, 0.02  # or with any gap if the work has tripled and the bound has closed less of it

SubMip = Callable[[Problem, float, int], Finding]


class Turn(NamedTuple):
    task: Task
    view: View
    work: int


class Scheduler:
    """The search keeps `phase`, `relaxed` and `reduced_costs` up to date."""

    def __init__(self, run: Run, worker: Worker, totals: Totals, sub_mip: SubMip) -> None:
        self.run, self.worker, self.totals, self.strategy, self.sub_mip = run, worker, totals, worker.strategy, sub_mip
        for name in self.strategy.terms.keys() - totals.accounts.keys():
            if name.startswith("heuristics/"):
                totals.accounts[name] = self.strategy.account(name)
        random = np.random.default_rng([run.options.seed, sum(each.calls for each in totals.accounts.values())])
        able = [
            kind for kind in HEURISTICS if kind.name in totals.accounts and run.uses(kind.earlier_name or kind.name)
        ]
        self.tasks = [kind(totals.memories[kind.name], random) for kind in able]
        self.phase = Phase.SOLVING
        self.relaxed: Floats | None = None
        self.reduced_costs: Floats | None = None
        self._rough: Floats | None = None
        self._incumbents = [worker.stage.reduce(values) for values in totals.incumbents]

    def offer(self, values: Floats, source: str) -> bool:
        """Offer a point of the stage, and say whether it is the new incumbent."""
        return accept(self.run, self.worker.stage, values, source)

    def run_due(self, go_on: Callable[[], bool] = lambda: True, forecast: int = 0) -> bool:
        """Give every turn that is due, counting `forecast` as work already done. False once `go_on` is."""
        while turn := self.next_turn(forecast):
            self.finish(turn, self.attempt(turn))
            if not go_on():
                return False
        return True

    def next_turn(self, forecast: int = 0, beside: bool = False) -> Turn | None:
        """A turn `beside` the root's LP runs on another thread, so it takes no sub-MIP."""
        if not self.tasks or self.run.control.stop or self.worker.exhausted:
            return None
        if not room.fits(self.run.watchdog, self.worker.stage.problem, room.HEURISTIC):
            return None
        view, accounts, strategy = self._view(), self.totals.accounts, self.strategy
        total = view.spent + forecast
        usual = strategy.turn(view.problem.matrix.nnz, view.spent)
        used = sum(accounts[task.name].work for task in self.tasks)
        has_room = used < strategy.ceiling * total + 10 * usual
        due: list[Task] = []
        for task in self.tasks:
            if (due and task.family != due[0].family) or (beside and task.family):
                continue
            if (extra := task.extra_share(view)) is None or not self.run.uses(task.name):
                continue
            payer = accounts[task.family or task.name]
            payer.grant = strategy.terms[task.family or task.name].grant * usual
            extra += view.seeking * payer.seeking / math.sqrt(1 + payer.calls)
            if extra == AT_ONCE or (has_room and credit(payer, total, extra) > 0):
                due.append(task)
                if not task.family:
                    break
        if len(due) > 1:
            due.sort(key=lambda task: (accounts[task.name].work + usual) / share_of(accounts[task.name]))
        return Turn(due[0], view, due[0].allowance(view, usual, share_of(accounts[due[0].name]))) if due else None

    def attempt(self, turn: Turn) -> Finding:
        """This changes nothing but the task, and the root's LP if the view has it."""
        task, view, work = turn
        with self.run.timed(task.name), self.run.guarded(task.name):
            return task.run(view, work)
        return Finding()

    def finish(self, turn: Turn, finding: Finding) -> None:
        """Take what an attempt has found, let the task use the rest of its turn, and book the turn."""
        (task, view, work), run, budget, used = turn, self.run, self.totals.budget, 0
        on_root_lp = budget.spent - view.spent if view.root else 0
        while True:
            cost = finding.work + self.strategy.unit // 30  # Python's part
            budget.charge(cost)
            used += cost
            self._take(task, finding, turn.view.cutoff)
            if not finding.again or used >= work or run.control.stop:
                break
            turn = Turn(task, self._view(), work - used)
            finding = self.attempt(turn)
        reward = 0.0 if view.seeking else min(1.0, self._gap_closed_since(view.objective) / FULL_REWARD)
        for name in {task.name, task.family or task.name}:
            record_turn(self.totals.accounts[name], used + on_root_lp, max(reward, finding.reward))

    def _take(self, task: Task, finding: Finding, cutoff: float) -> None:
        run = self.run
        run.counts["iterations"] += finding.pivots
        if finding.values is not None:
            run.parts[task.name].gains += self.offer(finding.values, task.label)
            self._rough = finding.values if task.rough else self._rough
        if finding.clauses and run.uses("conflicts"):
            share_clauses(finding.clauses, self.worker.sub.clauses)
            self.worker.sub.excluded = min(self.worker.sub.excluded, cutoff)
        if finding.exhaustive:
            if (known := run.store.known_optimum) is not None and run.problem.objective(known) < cutoff:
                run.excludes_known(f"{task.name} excludes the known solution")
            self.worker.declare_empty(cutoff)

    def _gap_closed_since(self, objective: float) -> float:
        """As a share. Without a bound, the size of the objective stands in for the gap."""
        now = self.run.objective
        if now >= objective:
            return 0.0
        return (objective - now) / min(objective - min(self.run.bound, now), abs(objective) + abs(now))

    def _view(self) -> View:
        run, worker, totals, marks = self.run, self.worker, self.totals, self.totals.marks
        spent, gap, stage = totals.budget.spent, run.objective - run.bound, worker.stage
        if run.values is not None and not (totals.incumbents and totals.incumbents[-1] is run.values):
            totals.incumbents = [*totals.incumbents[1 - KEPT_INCUMBENTS :], run.values]
            self._incumbents = [*self._incumbents[1 - KEPT_INCUMBENTS :], stage.reduce(run.values)]
        if not run.solutions or run.bound > marks.bound + LEAST_RISE * gap:
            marks.bound, marks.bound_work = run.bound, spent
        is_slow = WIDE_GAP * abs(run.bound) < gap < math.inf and self.strategy.has_reached(spent, run.counts["nodes"])
        at_root = self.phase not in (Phase.SOLVING, Phase.TREE)
        return View(
            problem=stage.problem,
            implications=stage.implications,
            implied=stage.implied,
            lower=worker.lower,
            upper=worker.upper,
            objective=run.objective,
            bound=run.bound,
            cutoff=worker.cutoff_for(run.objective, run.cutoff()),
            solutions=self._incumbents,
            hint=worker.tree.brancher.hint if len(worker.tree.brancher.hint) else None,
            relaxed=self.relaxed,
            reduced_costs=self.reduced_costs,
            rough=self._rough,
            clauses=worker.sub.clauses,
            phase=self.phase,
            root=RootLp(worker.sub, worker.tree.dives.diver) if at_root else None,
            spent=spent,
            seeking=not run.solutions and (run.objective == math.inf or run.model is not None),
            stalled=is_slow or spent > STUCK_AFTER * marks.bound_work,
            strategy=self.strategy,
            control=run.control,
            sub_mip=self.sub_mip,
        )
