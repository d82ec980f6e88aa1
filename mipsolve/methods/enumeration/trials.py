"""Look for solutions at and around the state, and keep the cutoffs in step with the best one."""

import math

import numpy as np

from mipsolve.core.feasibility import is_feasible
from mipsolve.core.objective import objective_grid
from mipsolve.core.problem import Problem
from mipsolve.core.run import Run
from mipsolve.core.tolerances import ABSOLUTE_GAP, FINEST_GAP
from mipsolve.heuristics.local_search import local_search
from mipsolve.heuristics.repair import complete
from mipsolve.jit import Floats, floats
from mipsolve.logic.domain import set_cutoff
from mipsolve.logic.subproblem import retreat, work_done
from mipsolve.methods.enumeration.inequalities import reduce_bounds
from mipsolve.methods.enumeration.knapsack import ROUNDINGS, Knapsack, is_knapsack, round_knapsack
from mipsolve.methods.enumeration.relaxation import Relaxation
from mipsolve.methods.enumeration.state import Guess, impose, search_locally
from mipsolve.simplex.outcome import Outcome

SHARE = 0.2  # of all work, for the local search and again for the state problems
MOST_STEPS = 50
POLISH_WORK = 1_000_000


class Trials:
    """The enumeration's search for solutions."""

    def __init__(self, run: Run, problem: Problem, relaxation: Relaxation) -> None:
        self.run, self.problem, self.relaxation = run, problem, relaxation
        self.sub, self.domain = relaxation.sub, relaxation.sub.domain
        self.guess, self.grid, self.pure = Guess(self.domain), objective_grid(problem), bool(problem.integer.all())
        rounds = is_knapsack(problem) and run.uses("heuristics/roundings")
        self.knapsack = Knapsack(self.domain, problem.cost) if rounds else None
        self.state_work = 0
        self.unsettled = math.inf  # the least bound of a state problem, which round-off may leave below its solution
        self.follow_best()

    def follow_best(self) -> None:
        """Deductions drop only what is no better than the best, so that the allowed gap cannot blur the bound."""
        best, sub = self.run.objective, self.sub
        if best < math.inf:
            sub.strict_cutoff = min(self.grid.cutoff_below(best), best - max(ABSOLUTE_GAP, FINEST_GAP * abs(best)))
            sub.cutoff = min(sub.strict_cutoff, self.run.cutoff())
            self.relaxation.held.cutoff = sub.strict_cutoff

    def reduce(self) -> bool:
        set_cutoff(self.domain, self.sub.strict_cutoff - self.problem.offset)
        return reduce_bounds(self.relaxation.held, self.domain, True)

    def offer(self, values: Floats, source: str) -> bool:
        run = self.run
        if not run.offer(values, source):
            return False
        if run.uses("heuristics/local-search") and run.values is not None:
            with run.timed("heuristics/local-search") as part:
                better = local_search(self.problem, run.control, run.values, work=POLISH_WORK)
                part.gains += better is not None and run.offer(better, "search")
        self.follow_best()
        return True

    def round_knapsack(self) -> bool:
        """Whether one of the three roundings is the new best solution."""
        before = self.run.objective
        if self.knapsack:
            problem, values = self.problem, floats(self.problem.columns)
            with self.run.timed("heuristics/roundings") as part:
                for rounding in ROUNDINGS:
                    cost = round_knapsack(self.knapsack, self.domain, problem.cost, rounding, values)
                    if cost + problem.offset < self.sub.strict_cutoff:
                        part.gains += self.offer(values, "rounding")
        return self.run.objective < before

    def try_state(self) -> None:
        """Mend the state by local search and solve its problem, as far as their shares of the work allow."""
        run, allowed = self.run, SHARE * work_done(self.sub)
        searching = run.uses("heuristics/local-search") and self.guess.work <= allowed
        with run.timed("enumeration/state"):
            if not search_locally(self.guess, self.domain, run.control, MOST_STEPS if searching else 0):
                return
            if self.pure:
                self.offer(self.guess.value, "state")
            elif self.state_work <= allowed:
                start, before = self.domain.size, work_done(self.sub)
                impose(self.guess, self.domain)
                if self.reduce() and self._solve_state() == Outcome.OPTIMAL:
                    self.offer(self.relaxation.lp.values(), "state")
                retreat(self.sub, start)
                self.state_work += work_done(self.sub) - before

    def _solve_state(self) -> Outcome:
        self.run.counts["state_problems"] += 1
        return self.relaxation.solve()

    def _is_solution(self, values: Floats) -> bool:
        return is_feasible(self.problem, np.where(self.problem.integer, self.guess.value, values))

    def complete_state(self, node_bound: float) -> Outcome:
        """Finish a node at which every integer column is fixed at the state."""
        if self.pure:
            self.offer(self.guess.value, "state")
            return Outcome.OPTIMAL
        outcome, values = self._solve_state(), self.relaxation.lp.values()
        solved = outcome == Outcome.OPTIMAL
        bound = max(node_bound, self.relaxation.lp.bound) if solved else node_bound
        if outcome in (Outcome.INFEASIBLE, Outcome.LIMIT) or bound > self.sub.strict_cutoff:
            return outcome
        if outcome != Outcome.OPTIMAL or not self._is_solution(values):
            outcome, values = complete(self.run, self.problem, self.guess.value)
        if outcome == Outcome.OPTIMAL and self._is_solution(values):
            self.offer(values, "state")
        if solved or outcome != Outcome.INFEASIBLE:
            self.unsettled = min(self.unsettled, bound)
        return outcome
