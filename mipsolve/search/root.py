"""The root node: its LP, cuts, heuristics and fixing."""

import contextlib
import math
from collections.abc import Iterator

from mipsolve.core.run import Run
from mipsolve.core.threads import thread_count
from mipsolve.cuts.loop import strengthen
from mipsolve.cuts.manager import CutManager
from mipsolve.events import Relaxed
from mipsolve.heuristics.context import Call, Moment
from mipsolve.heuristics.scheduler import Scheduler
from mipsolve.heuristics.sub_searches import SubSearches
from mipsolve.heuristics.turns import Turns
from mipsolve.jit import Floats
from mipsolve.logic.subproblem import is_whole, send_bounds
from mipsolve.lp.long_solves import on_second_thread
from mipsolve.lp.methods import solve_lp
from mipsolve.portfolio.supervisor import Supervisor
from mipsolve.simplex.outcome import Outcome
from mipsolve.tree.fixing import RootDuals
from mipsolve.tree.tracing import audit_root_lp
from mipsolve.tree.worker import Worker

LAST_RESTART_WITH_SUB_SEARCHES = 2
COSTLY_LP = 100_000_000  # of work. After such an LP the cuts may take long, so the stronger heuristics come first
WORTH_A_THREAD = 20_000_000  # of work, in one step


class Root:
    def __init__(
        self, run: Run, worker: Worker, duals: RootDuals, heuristics: Scheduler, supervisor: Supervisor, saving: bool
    ) -> None:
        self.run, self.worker, self.duals, self.supervisor = run, worker, duals, supervisor
        self.heuristics, self.turns, self.sub_searches = heuristics, Turns(heuristics), SubSearches(heuristics)
        self.lp, self.budget = worker.lp, supervisor.budget
        self.outcome = Outcome.LIMIT
        self.bound = -math.inf
        self.cut_rise = 0.0  # of the bound
        # A report writes any checkpoint that is due.
        self._pause = (lambda: supervisor.report(self.bound)) if saving else None
        self._cut_rounds = 0
        self._solved_under = math.inf  # the best objective when the LP was last brought into line
        self._step_work = 0  # of the last step that had company, which stands for that of the next

    def solve(self, restarts: int, cuts: CutManager | None, patience: int) -> Outcome:
        """OPTIMAL if a tree or a restart must follow; INFEASIBLE or CUTOFF if nothing is left to search."""
        # A heuristic's search gives up on any LP that outlasts its budget.
        self.lp.state.last_work = self.budget.limit
        self.heuristics.run(Call(Moment.BEFORE_LP))
        self.turns.before_lp()
        if not self._resolve():
            return self.outcome
        if not restarts:
            self.run.emit(Relaxed(self.run.sign * self.lp.objective, self.run.counts["iterations"]))
        self._step_work = self.lp.work // 4
        if self._try_lp_solution(Moment.AFTER_LP) and not restarts and self.lp.work > COSTLY_LP:
            self.sub_searches.at_root(self.lp.values, self.lp.work, self._go_on)
            self._dive(Moment.BEFORE_CUTS)
        if self.outcome == Outcome.OPTIMAL and cuts and not self.supervisor.restart_pays():
            self._cut(cuts, patience)
        work = self.worker.work
        if self._dive(Moment.END_OF_ROOT) and restarts <= LAST_RESTART_WITH_SUB_SEARCHES:
            self.sub_searches.at_root(self.lp.values, work, self._go_on)
        return self.outcome

    @contextlib.contextmanager
    def _in_company(self) -> Iterator[None]:
        """With a second thread, a heuristic that needs no LP takes a turn beside the block."""
        run, work = self.run, self.lp.work
        with contextlib.ExitStack() as stack:
            if self._step_work > WORTH_A_THREAD and thread_count(run.options.threads) > 1:
                self.turns.start_beside(lambda task: stack.enter_context(on_second_thread(run, task)), self._step_work)
            yield
        self._step_work = self.lp.work - work
        self.turns.finish_beside()

    def _dive(self, moment: Moment) -> bool:
        """False if the root is done with, or a restart is due."""
        if self.outcome != Outcome.OPTIMAL or self.supervisor.restart_pays():
            return False
        with self._in_company():
            go_on = self.heuristics.run(Call(moment), self._go_on)
        return go_on and self._go_on()

    def _resolve(self) -> bool:
        """Bring the cutoff, the bounds and the LP into line. False if the root is done with."""
        worker, self._solved_under = self.worker, self.run.objective
        worker.follow_lp()
        self.supervisor.share_solution()
        while not worker.exhausted:
            send_bounds(worker.sub)
            if not self._conclude(self._solve_lp()):
                return False
            self.duals.remember(worker)
            if not (self.duals.apply(worker) or self.run.objective < self._solved_under or worker.exhausted):
                return True
            self._solved_under = self.run.objective
            self.supervisor.share_solution()
        self.outcome = Outcome.INFEASIBLE
        return False

    def _solve_lp(self) -> Outcome:
        run, lp, cutoff = self.run, self.lp, self.worker.sub.cutoff
        with run.timed("root/lp"):
            if self.budget.effort == 1:
                return solve_lp(run, lp, cutoff, self._pause, self._try_interior_point)
            return lp.solve(cutoff)

    def _try_interior_point(self, point: Floats) -> None:
        """Crossover may take long, and among many optima the middle one is the better guide."""
        self.heuristics.context.relaxed = point
        self.heuristics.run(Call(Moment.INTERIOR_POINT, point, work=self.turns.work))

    def _conclude(self, outcome: Outcome) -> bool:
        self.outcome = outcome
        audit_root_lp(self.run, self.worker, outcome)
        if outcome == Outcome.CUTOFF:
            self.worker.sub.excluded = min(self.worker.sub.excluded, self.lp.bound)
        elif outcome == Outcome.OPTIMAL:
            self.bound = max(self.bound, self.lp.bound)
            self.supervisor.report(self.worker.grid.round_up(self.bound))
        return outcome == Outcome.OPTIMAL

    def _is_open(self) -> bool:
        """After a heuristic, which may have found a solution, disturbed the LP or ended the search."""
        changed = self.run.objective < self._solved_under or self.lp.state.stale or self.worker.exhausted
        return self._resolve() if changed else True

    def _go_on(self) -> bool:
        return self._is_open() and not self.supervisor.restart_pays()

    def _try_lp_solution(self, moment: Moment) -> bool:
        point = self.heuristics.context.relaxed = self.lp.values()
        self.heuristics.context.reduced = self.lp.reduced_costs()
        if is_whole(self.worker.sub):
            self.heuristics.offer(point, "relaxation")
            return self._is_open()
        if not self.heuristics.run(Call(moment, point, self._cut_rounds), self._is_open):
            return False
        self.turns.take_due()
        return self._is_open() and self.sub_searches.catch_up(self.lp.values, self._is_open)

    def _should_stop_cutting(self) -> bool:
        self._cut_rounds += 1
        is_open = self._resolve() and self._try_lp_solution(Moment.CUT_ROUND)
        return not is_open or self.supervisor.restart_pays() or self.budget.is_spent

    def _cut(self, cuts: CutManager, patience: int) -> None:
        sub, before = self.worker.sub, self.bound
        strengthen(
            cuts,
            self.lp,
            cutoff=lambda: sub.cutoff,
            after_round=self._should_stop_cutting,
            effort=self.budget.effort,
            patience=patience,
            company=self._in_company,
        )
        self.budget.charge(cuts.work)
        self.cut_rise = self.bound - before
        if self._resolve():
            self._try_lp_solution(Moment.AFTER_CUTS)
