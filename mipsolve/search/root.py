"""The root node: its LP, cuts, heuristics and reduced-cost fixing."""

import contextlib
import math
from collections.abc import Callable, Iterator

from mipsolve.cuts.loop import strengthen
from mipsolve.events import Relaxed
from mipsolve.heuristics.task import Phase
from mipsolve.jit import Floats
from mipsolve.logic.subproblem import is_whole, send_bounds
from mipsolve.lp.methods import solve_in_portions, solve_lp
from mipsolve.portfolio.portfolio import Portfolio
from mipsolve.simplex.ladder import ROUGH
from mipsolve.simplex.outcome import Outcome
from mipsolve.tree.tracing import audit_root_lp

LP_SWEEPS = 1600  # of the matrix: what the first LP is expected to take, so that a first solution need not wait for it
ROUNDS_BETWEEN_ROUNDINGS = 4
CUTTING_SHARE = 0.25  # of a sub-MIP's work, after which it begins no round of cuts


class Root:
    def __init__(self, portfolio: Portfolio, restart_pays: Callable[[], bool]) -> None:
        self.portfolio, self.restart_pays = portfolio, restart_pays
        self.run, self.worker, self.scheduler = portfolio.run, portfolio.worker, portfolio.scheduler
        self.lp, self.strategy, self.totals = portfolio.worker.lp, portfolio.strategy, portfolio.totals
        self.viewer = self.scheduler.viewer
        self.outcome, self.bound = Outcome.LIMIT, -math.inf
        self._cut_rounds = 0
        self._solved_under = math.inf  # the incumbent's objective when the LP was last solved

    def solve(self) -> Outcome:
        """OPTIMAL if a tree or a restart must follow; INFEASIBLE or CUTOFF if nothing is left to search."""
        is_first, strategy = not self.totals.restarts, self.strategy
        self.lp.state.last_work = self.totals.budget.limit  # a sub-MIP gives up on any LP that outlasts its budget
        self._give_turns(forecast=LP_SWEEPS * self.lp.problem.matrix.nnz * is_first)
        if not self._resolve():
            return self.outcome
        if is_first:
            self.run.emit(Relaxed(self.run.sign * self.lp.objective, self.run.counts["iterations"]))
        is_costly = is_first and strategy.has_reached(self.lp.work, 2 * strategy.set_up)
        if self._try_heuristics(Phase.COSTLY if is_costly else Phase.CUTTING) and self._may_cut():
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
                self.outcome = solve_lp(run, lp, sub.cutoff, self._pause, self._take_interior_point)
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
        phase, self.viewer.phase = self.viewer.phase, Phase.SOLVING
        yield
        self.viewer.phase = phase

    def _give_turns(self, go_on: Callable[[], bool] = lambda: True, forecast: int = 0) -> bool:
        """Give every turn that is due. False once `go_on` is."""
        while turn := self.scheduler.next_turn(self.portfolio.pool.threads - 1, forecast):
            self.scheduler.finish(turn)
            self.portfolio.report(self.worker.grid.round_up(self.bound))
            if not go_on():
                return False
        return True

    def _pause(self) -> None:
        """Within a long LP, the heuristics that need none get their share, and a checkpoint may be written."""
        self._give_turns()
        self.portfolio.report(self.bound)

    def _take_interior_point(self, point: Floats) -> None:
        """Crossover may take long, and among many optima the middle one is the better guide."""
        self.viewer.relaxed = point

    def _go_on(self) -> bool:
        """After a heuristic, which may have found a solution, disturbed the LP or ended the search."""
        changed = self.run.objective < self._solved_under or self.lp.state.stale or self.worker.exhausted
        return (not changed or self._resolve()) and not self.restart_pays()

    def _try_heuristics(self, phase: Phase, is_new: bool = True) -> bool:
        """False if the root is done with, or a restart is due. Only a new LP solution is rounded."""
        self.viewer.phase = phase
        if is_new:
            self.viewer.relaxed, self.viewer.reduced_costs = self.lp.values(), self.lp.reduced_costs()
        if is_whole(self.worker.sub):
            self.scheduler.offer(self.lp.values(), "relaxation")
            if not self._go_on():
                return False
        return self._give_turns(self._go_on) and self._go_on()

    def _solve_with_cuts(self, cutoff: float) -> Outcome:
        with self._solving():
            return solve_in_portions(self.run, self.lp, cutoff, self._pause, ROUGH)

    def _may_cut(self) -> bool:
        return not self.totals.as_read and self.totals.budget.spent < CUTTING_SHARE * self.totals.budget.limit

    def _should_stop_cutting(self) -> bool:
        self._cut_rounds += 1
        self.totals.budget.charge(self.strategy.unit // 8)  # Python's part
        is_new = self._cut_rounds % ROUNDS_BETWEEN_ROUNDINGS == 0
        return not (self._resolve() and self._try_heuristics(Phase.CUTTING, is_new)) or not self._may_cut()

    def _cut(self) -> None:
        cuts, sub, before, marks = self.portfolio.cuts, self.worker.sub, self.bound, self.totals.marks
        strengthen(
            cuts,
            self.lp,
            cutoff=lambda: sub.cutoff,
            after_round=self._should_stop_cutting,
            effort=self.strategy.cut_effort,
            granted=marks.cut_work,
            solve=self._solve_with_cuts if self.strategy.is_main else None,
        )
        self.totals.budget.charge(cuts.work + self.strategy.unit // 2)  # with Python's set-up
        marks.cut_rise += self.bound - before
        self._resolve()
