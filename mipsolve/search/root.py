"""The root node: its LP, cuts, heuristics and fixing."""

import math
from typing import TYPE_CHECKING

from mipsolve.cuts.loop import CutLoop
from mipsolve.events import Relaxed
from mipsolve.heuristics import diving
from mipsolve.logic.subproblem import is_whole, send_bounds
from mipsolve.search.long_solves import solve_aloud
from mipsolve.simplex.outcome import Outcome

if TYPE_CHECKING:
    from mipsolve.search.driver import Search

SMALL_LP = 5000  # nonzeros
COSTLY_ROOT = 60_000_000


class Root:
    def __init__(self, search: "Search") -> None:
        self.search, self.run, self.walker, self.primal = search, search.run, search.walker, search.primal
        self.lp = self.walker.lp
        self.outcome = Outcome.LIMIT
        self.bound = -math.inf
        self.rounds = 0

    def solve(self) -> Outcome:
        """OPTIMAL if a tree or a restart must follow; INFEASIBLE or CUTOFF if nothing is left to search."""
        run, first = self.run, not self.search.restarts
        # A large LP may take long, and a first solution should not have to wait for it.
        jump_first = self.lp.problem.matrix.nnz > SMALL_LP
        if first and jump_first and run.objective == math.inf:
            self.primal.jump(self.search.effort)
        if self._resolve() and first:
            run.emit(Relaxed(run.sign * self.lp.objective, run.counts["iterations"]))
        if self.outcome == Outcome.OPTIMAL and self._harvest((diving.NEAREST, diving.LOCKS, diving.LARGEST)):
            objective = run.objective
            if first and not jump_first and run.objective == math.inf:
                self.primal.jump(self.search.effort)
            if self._after(objective) and not self.search.restart_pays():
                self._cut()
        if self.outcome == Outcome.OPTIMAL and not self.search.restart_pays():
            self._look_for_solutions()
        return self.outcome

    def _resolve(self) -> bool:
        """Bring the cutoff, the bounds and the LP into line. False if the root is done with."""
        walker = self.walker
        walker.follow_lp()
        self.search.share_solution()
        while not walker.exhausted:
            send_bounds(walker.sub)
            if not self._conclude(self._solve_lp()):
                return False
            self.search.duals.remember(walker)
            if not self.search.duals.apply(walker):
                return True
        self.outcome = Outcome.INFEASIBLE
        return False

    def _solve_lp(self) -> Outcome:
        """A heuristic's search solves in portions, so that a hard LP cannot overrun its budget."""
        portion = None if self.search.effort == 1 else 500 + self.lp.rows // 2
        with self.run.timed("root/lp"):
            while (outcome := solve_aloud(self.run, self.lp, self.walker.sub.cutoff, portion)) == Outcome.LIMIT:
                if self.run.control.stop or self.search.out_of_work():
                    break
        return outcome

    def _conclude(self, outcome: Outcome) -> bool:
        self.outcome = outcome
        if outcome == Outcome.CUTOFF:
            self.walker.sub.excluded = min(self.walker.sub.excluded, self.lp.objective)
        elif outcome == Outcome.OPTIMAL:
            self.bound = max(self.bound, self.lp.objective)
            self.search.report(self.walker.grid.round_up(self.bound))
        return outcome == Outcome.OPTIMAL

    def _after(self, objective: float) -> bool:
        """Whether the root is still open, after a heuristic that began with this best objective."""
        return self._resolve() if self.run.objective < objective or self.lp.state.stale else True

    def _harvest(self, rules: tuple[int, ...]) -> bool:
        objective = self.run.objective
        if is_whole(self.walker.sub):
            self.primal.offer(self.lp.values(), "relaxation")
            return self._after(objective)
        for rule in rules:
            objective = self.run.objective
            self.primal.from_root_lp("rounding", rule, 100_000 + 50 * self.lp.problem.matrix.nnz)
            if not self._after(objective):
                return False
        return True

    def _after_round(self) -> bool:
        self.rounds += 1
        alive = self._resolve() and self._harvest((self.rounds // 4 % 2,) if self.rounds % 4 == 0 else ())
        return not alive or self.search.restart_pays() or self.search.out_of_work()

    def _cut(self) -> None:
        stage = self.walker.stage
        loop = CutLoop(self.run, stage.problem, stage.implications)
        loop.watch = self.walker.tree.watched if self.walker.tree.watching else None
        effort = self.search.effort
        loop.strengthen(self.lp, cutoff=lambda: self.walker.sub.cutoff, after_round=self._after_round, effort=effort)
        self.primal.work += loop.work
        if self._resolve():
            self._harvest((diving.NEAREST,) if self.rounds else ())

    def _look_for_solutions(self) -> None:
        """Dives and sub-searches each get about as much work as the root has taken, and more while they succeed."""
        run, search, walker = self.run, self.search, self.walker
        root_work = walker.work
        for rule in (diving.COVERING, diving.LOCKS, diving.LARGEST, diving.GUIDED)[: 4 if search.effort == 1 else 1]:
            objective = run.objective
            if objective < math.inf and walker.work > 5_000_000 + 1.7 * root_work:
                break
            if rule != diving.GUIDED or walker.tree.diver.guided:
                self.primal.from_root_lp("diving", rule, 2_000_000 + root_work // 2)
            if not self._after(objective) or search.restart_pays():
                return
        # After a cheap root the tree gets the first chance, since it may well end before a sub-search has begun.
        last_work = self.primal.sub_search_work + 40_000_000 + root_work
        for attempt in range(4 if search.restarts <= 2 and search.work > COSTLY_ROOT and self.primal.sub_search else 0):
            objective = run.objective
            won = self.primal.search_near(self.lp.values(), 20_000_000 + root_work // 2)
            if not self._after(objective) or search.restart_pays():
                return
            if (attempt and not won) or self.primal.sub_search_work > last_work:
                return
