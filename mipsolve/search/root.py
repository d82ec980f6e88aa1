"""The root node: its LP, cuts, heuristics and reduced-cost fixing."""

import contextlib
import functools
import math
from collections.abc import Callable, Iterator

from mipsolve.core.threads import thread_count
from mipsolve.cuts.loop import strengthen
from mipsolve.events import Relaxed
from mipsolve.heuristics.task import Phase
from mipsolve.jit import Floats
from mipsolve.logic.subproblem import is_whole, send_bounds
from mipsolve.lp.long_solves import on_second_thread
from mipsolve.lp.methods import solve_lp
from mipsolve.portfolio.portfolio import Portfolio
from mipsolve.simplex.outcome import Outcome
from mipsolve.tree.tracing import audit_root_lp

LP_SWEEPS = 1600  # of the matrix: what the first LP is expected to take, so that a first solution need not wait for it
ROUNDS_BETWEEN_ROUNDINGS = 4


class Root:
    def __init__(self, portfolio: Portfolio, restart_pays: Callable[[], bool]) -> None:
        self.portfolio, self.restart_pays = portfolio, restart_pays
        self.run, self.worker, self.scheduler = portfolio.run, portfolio.worker, portfolio.scheduler
        self.lp, self.strategy, self.totals = portfolio.worker.lp, portfolio.strategy, portfolio.totals
        self.outcome, self.bound = Outcome.LIMIT, -math.inf
        self._cut_rounds = 0
        self._solved_under = math.inf  # the incumbent's objective when the LP was last solved
        self._step_work = 0  # of the last solve after cuts. It sizes the heuristic's turn beside the next

    def solve(self) -> Outcome:
        """OPTIMAL if a tree or a restart must follow; INFEASIBLE or CUTOFF if nothing is left to search."""
        is_first, strategy = not self.totals.restarts, self.strategy
        self.lp.state.last_work = self.totals.budget.limit  # a sub-MIP gives up on any LP that outlasts its budget
        self.scheduler.run_due(forecast=LP_SWEEPS * self.lp.problem.matrix.nnz * is_first)
        if not self._resolve():
            return self.outcome
        if is_first:
            self.run.emit(Relaxed(self.run.sign * self.lp.objective, self.run.counts["iterations"]))
        self._step_work = self.lp.work // 4
        is_costly = is_first and strategy.has_reached(self.lp.work, 2 * strategy.set_up)
        if self._try_heuristics(Phase.COSTLY if is_costly else Phase.CUTTING) and not self.totals.as_read:
            self._cut()
        if self.outcome == Outcome.OPTIMAL and self._go_on():
            self._try_heuristics(Phase.SOLVED, is_new=self._cut_rounds > 0)
        return self.outcome

    def _resolve(self) -> bool:
        """Bring the cutoff, the bounds and the LP into line. False if the root is done with."""
        worker, duals = self.worker, self.portfolio.pool.duals
        worker.follow_lp()
        while True:
            self._solved_under = self.run.objective
            self.portfolio.share_solution()
            if worker.exhausted:
                self.outcome = Outcome.INFEASIBLE
                return False
            send_bounds(worker.sub)
            if not self._solve_lp():
                return False
            duals.remember(worker)
            if not (duals.apply(worker) or self.run.objective < self._solved_under or worker.exhausted):
                return True

    def _solve_lp(self) -> bool:
        run, lp, sub = self.run, self.lp, self.worker.sub
        with run.timed("root/lp"), self._solving():
            if self.strategy.is_main:
                self.outcome = solve_lp(run, lp, sub.cutoff, self._pause, self._try_interior_point)
            else:
                self.outcome = lp.solve(sub.cutoff)
        audit_root_lp(run, self.worker, self.outcome)
        if self.outcome == Outcome.CUTOFF:
            sub.excluded = min(sub.excluded, lp.bound)
        elif self.outcome == Outcome.OPTIMAL:
            self.bound = max(self.bound, lp.bound)
            self.portfolio.report(self.worker.grid.round_up(self.bound))
        return self.outcome == Outcome.OPTIMAL

    @contextlib.contextmanager
    def _solving(self) -> Iterator[None]:
        """Keep the heuristics away from the LP."""
        phase, self.scheduler.phase = self.scheduler.phase, Phase.SOLVING
        yield
        self.scheduler.phase = phase

    def _pause(self) -> None:
        """Within a long LP, the heuristics that need none get their share, and a checkpoint may be written."""
        self.scheduler.run_due()
        self.portfolio.report(self.bound)

    def _try_interior_point(self, point: Floats) -> None:
        """Crossover may take long, and among many optima the middle one is the better guide."""
        self.scheduler.relaxed = point
        self.scheduler.run_due()

    def _go_on(self) -> bool:
        """After a heuristic, which may have found a solution, disturbed the LP or ended the search."""
        changed = self.run.objective < self._solved_under or self.lp.state.stale or self.worker.exhausted
        return (not changed or self._resolve()) and not self.restart_pays()

    def _try_heuristics(self, phase: Phase, is_new: bool = True) -> bool:
        """False if the root is done with, or a restart is due. Only a new LP solution is rounded."""
        scheduler = self.scheduler
        scheduler.phase = phase
        if is_new:
            scheduler.relaxed, scheduler.reduced_costs = self.lp.values(), self.lp.reduced_costs()
        if is_whole(self.worker.sub):
            scheduler.offer(self.lp.values(), "relaxation")
            if not self._go_on():
                return False
        return scheduler.run_due(self._go_on) and self._go_on()

    @contextlib.contextmanager
    def _beside_lp(self) -> Iterator[None]:
        """With a second thread, a heuristic takes a turn beside a long solve. Its result waits for the solve's end."""
        run, scheduler, work, turn = self.run, self.scheduler, self.lp.work, None
        if self.strategy.has_reached(self._step_work, 2) and thread_count(run.options.threads) > 1:
            with self._solving():
                turn = scheduler.next_turn(forecast=self.totals.budget.spent + 10 * self._step_work, beside=True)
        if turn:
            turn = turn._replace(work=self._step_work)
            run.parts[turn.task.name].calls += 0  # the row is made on this thread, so that its place is certain
            with on_second_thread(run, functools.partial(scheduler.attempt, turn)) as future:
                yield
            with self._solving():
                scheduler.finish(turn, future.result())
        else:
            yield
        self._step_work = self.lp.work - work

    def _should_stop_cutting(self) -> bool:
        self._cut_rounds += 1
        self.totals.budget.charge(self.strategy.unit // 8)  # Python's part
        is_new = self._cut_rounds % ROUNDS_BETWEEN_ROUNDINGS == 0
        return not (self._resolve() and self._try_heuristics(Phase.CUTTING, is_new)) or self.totals.budget.is_spent

    def _cut(self) -> None:
        cuts, sub, before, marks = self.portfolio.cuts, self.worker.sub, self.bound, self.totals.marks
        strengthen(
            cuts,
            self.lp,
            cutoff=lambda: sub.cutoff,
            after_round=self._should_stop_cutting,
            effort=self.strategy.cut_effort,
            granted=marks.cut_work,
            around_solve=self._beside_lp,
        )
        self.totals.budget.charge(cuts.work)
        marks.cut_rise += self.bound - before
        self._resolve()
