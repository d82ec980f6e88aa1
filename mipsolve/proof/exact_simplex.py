"""The simplex method in rational arithmetic, made to finish from a basis that floating point has nearly got right.

The working form is A x - s = 0 with bounds on x and s. Variable j < n is column j, and variable n + i is the activity
s_i of row i, so a row's dual is the reduced cost of its variable. There is no tolerance anywhere.

If the first basis is not primal feasible, its wrong reduced costs are shifted to zero and the dual simplex runs until
it is, or until a row proves that none can be. Then the primal simplex runs on the true costs. Both price by the
largest violation. If a basis comes round again they follow Bland's rule until the objective moves, so neither cycles.
"""

from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np

from mipsolve.core.basis import AT_LOWER, AT_UPPER, AT_ZERO, BASIC, Basis
from mipsolve.core.limits import Control
from mipsolve.proof.rational import ONE, ZERO, Rational, RationalProblem, Sparse, Stopped
from mipsolve.proof.rational_lu import Factors, OperationCount, Pause

MOST_UPDATES = 20  # updates hold longer numbers than the factors do, so refactorising soon pays


class Verdict(StrEnum):
    """How an exact solve ended."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    STOPPED = "stopped"


@dataclass
class ExactResult:
    """Signs are those of `LinearSolution`. What a verdict does not give is empty, or None.

    `values` and `objective` are those of a feasible point: the optimum, the foot of the ray, or the point at which
    the primal simplex was stopped. `farkas` weighs the rows, a positive weight going with a row's lower side, so that
    `farkas @ A @ x` stays below the weighted sides for all x within its bounds. It is zero if two bounds cross.
    """

    verdict: Verdict
    basis: Basis
    pivots: int
    work: int
    objective: Rational | None = None
    values: list[Rational] = field(default_factory=list)
    duals: list[Rational] = field(default_factory=list)
    reduced_costs: list[Rational] = field(default_factory=list)
    farkas: list[Rational] = field(default_factory=list)
    ray: list[Rational] = field(default_factory=list)


class _Simplex:
    def __init__(self, problem: RationalProblem, basis: Basis | None, budget: OperationCount) -> None:
        self.problem, self.budget = problem, budget
        self.n, self.m = len(problem.columns), len(problem.rows)
        self.lower, self.upper = problem.lower + problem.row_lower, problem.upper + problem.row_upper
        if basis is None:
            wanted = [AT_UPPER if cost < 0 else AT_LOWER for cost in problem.cost] + [BASIC] * self.m
        elif (len(basis.columns), len(basis.rows)) == (self.n, self.m):
            wanted = basis.columns.tolist() + basis.rows.tolist()
        else:
            raise ValueError("the basis is that of a problem of another size")
        self.status = [BASIC if side == BASIC else self._side_near(j, side) for j, side in enumerate(wanted)]
        self.values: list[Rational] = []
        self.reduced: Sparse = {}
        self.proof: Sparse = {}  # the Farkas weights by row, or the ray by variable
        self.feasible = False
        self.pivots = 0
        self.stalled_at: set[int] = set()  # hashes of the bases since the objective last moved
        self.bland = False

    def _side_near(self, j: int, wanted: int) -> int:
        if self.upper[j] is not None and (wanted == AT_UPPER or self.lower[j] is None):
            return AT_UPPER
        return AT_ZERO if self.lower[j] is None else AT_LOWER

    def _column(self, j: int) -> Sparse:
        return self.problem.columns[j] if j < self.n else {j - self.n: -ONE}

    def _can_move(self, j: int, up: bool) -> bool:
        side = self.status[j]
        return side == AT_ZERO or (side == (AT_LOWER if up else AT_UPPER) and self.lower[j] != self.upper[j])

    def _factorize(self) -> None:
        """Dependent columns leave the basis, and logical ones take their place."""
        basic = {j: self._column(j) for j, side in enumerate(self.status) if side == BASIC}
        self.factors = Factors(basic, self.m, self.n, self.budget)
        for j in basic:
            self.status[j] = self._side_near(j, AT_LOWER)
        for pivot in self.factors.pivots:
            self.status[pivot.variable] = BASIC

    def _compute_values(self) -> None:
        self.values = [ZERO] * (self.n + self.m)
        side: Sparse = {}
        for j, status in enumerate(self.status):
            if value := self.lower[j] if status == AT_LOWER else self.upper[j] if status == AT_UPPER else None:
                self.values[j] = value
                self.budget.subtract(side, value, self._column(j))
        for j, value in self.factors.solve(side).items():
            self.values[j] = value

    def _price(self, cost: Sparse, weights: Sparse) -> Sparse:
        """cost - weights @ [A, -I]."""
        result = cost | {self.n + i: weight for i, weight in weights.items()}
        for i, weight in weights.items():
            self.budget.subtract(result, weight, self.problem.rows[i])
        return result

    def _compute_reduced_costs(self) -> None:
        cost = {j: value for j, value in enumerate(self.problem.cost) if value}
        duals = self.factors.solve_transposed({j: value for j, value in cost.items() if self.status[j] == BASIC})
        self.reduced = self._price(cost, duals)

    def _tableau_row(self, basic: int) -> Sparse:
        """How the variable `basic` changes with each nonbasic one; its own entry is -1."""
        return self._price({}, self.factors.solve_transposed({basic: ONE}))

    def _primal_violations(self) -> Sparse:
        """How far each basic variable must move to reach its bounds."""
        self.budget.spend(self.m)
        violations = {}
        for j, status in enumerate(self.status):
            if status == BASIC:
                value, lower, upper = self.values[j], self.lower[j], self.upper[j]
                if lower is not None and value < lower:
                    violations[j] = lower - value
                elif upper is not None and value > upper:
                    violations[j] = upper - value
        return violations

    def _dual_violations(self) -> Sparse:
        self.budget.spend(len(self.reduced))
        return {j: cost for j, cost in self.reduced.items() if self._can_move(j, cost < 0)}

    def _choose(self, violations: Sparse) -> int:
        return min(violations) if self.bland else max(violations, key=lambda j: abs(violations[j]))

    def _least_ratio(self, ratios: Sparse, entries: Sparse) -> int:
        self.budget.spend(len(entries))
        least = min(ratios.values())
        return self._choose({j: entries[j] for j, ratio in ratios.items() if ratio == least})

    def _move(self, entering: int, step: Rational, column: Sparse) -> None:
        if step:
            self.budget.spend(len(column), step)
            self.values[entering] += step
            for j, entry in column.items():
                self.values[j] -= step * entry

    def _exchange(self, leaving: int, side: int, entering: int, column: Sparse, row: Sparse) -> None:
        self.budget.subtract(self.reduced, self.reduced.get(entering, ZERO) / row[entering], row)
        self.status[leaving], self.status[entering] = side, BASIC
        self.factors.replace(leaving, entering, column)
        if len(self.factors.updates) > MOST_UPDATES:
            self._factorize()

    def _count_pivot(self, objective_moved: bool) -> None:
        self.pivots += 1
        if objective_moved:
            self.stalled_at.clear()
            self.bland = False
        else:
            here = hash(tuple(self.status))
            self.bland |= here in self.stalled_at
            self.stalled_at.add(here)

    def _run_dual(self, violations: Sparse, suspect: int) -> bool:
        """Reach a primal feasible basis, or leave a Farkas proof and return False."""
        while violations:
            leaving = suspect if self.pivots == 0 and suspect in violations else self._choose(violations)
            rises = violations[leaving] > 0
            row = self._tableau_row(leaving)
            movable = [j for j, entry in row.items() if self._can_move(j, (entry > 0) == rises)]
            if not movable:
                self.proof = {j - self.n: -entry if rises else entry for j, entry in row.items() if j >= self.n}
                return False
            if self.pivots == 0:
                self._compute_reduced_costs()
                for j in self._dual_violations():
                    del self.reduced[j]
            entering = self._least_ratio({j: abs(self.reduced.get(j, ZERO) / row[j]) for j in movable}, row)
            objective_moves = entering in self.reduced
            column = self.factors.solve(self._column(entering))
            self._move(entering, violations[leaving] / row[entering], column)
            self._exchange(leaving, AT_LOWER if rises else AT_UPPER, entering, column, row)
            self._count_pivot(objective_moves)
            violations = self._primal_violations()
        return True

    def _run_primal(self) -> bool:
        """From a primal feasible basis reach an optimal one, or leave a ray and return False."""
        self._compute_reduced_costs()
        self.stalled_at, self.bland = set(), False
        while violations := self._dual_violations():
            entering = self._choose(violations)
            direction = ONE if violations[entering] < 0 else -ONE
            column = self.factors.solve(self._column(entering))
            rates = {j: -direction * entry for j, entry in column.items()} | {entering: direction}
            room = {}
            for j, rate in rates.items():
                if (bound := self.upper[j] if rate > 0 else self.lower[j]) is not None:
                    room[j] = (bound - self.values[j]) / rate
            if not room:
                self.proof = rates
                return False
            leaving = self._least_ratio(room, rates)
            side = AT_UPPER if rates[leaving] > 0 else AT_LOWER
            self._move(entering, direction * room[leaving], column)
            if leaving == entering:
                self.status[entering] = side
            else:
                self._exchange(leaving, side, entering, column, self._tableau_row(leaving))
            self._count_pivot(room[leaving] != 0)
        return True

    def run(self, suspect: int) -> Verdict:
        if any(a is not None and b is not None and a > b for a, b in zip(self.lower, self.upper, strict=True)):
            return Verdict.INFEASIBLE
        self._factorize()
        self._compute_values()
        if (violations := self._primal_violations()) and not self._run_dual(violations, suspect):
            return Verdict.INFEASIBLE
        self.feasible = True
        return Verdict.OPTIMAL if self._run_primal() else Verdict.UNBOUNDED

    def result(self, verdict: Verdict) -> ExactResult:
        n, m, status = self.n, self.m, np.array(self.status, np.int8)
        result = ExactResult(verdict, Basis(status[:n], status[n:]), self.pivots, self.budget.spent)
        if self.feasible:
            result.values = self.values[:n]
            result.objective = self.problem.objective(result.values)
        if verdict == Verdict.OPTIMAL:
            result.reduced_costs = [self.reduced.get(j, ZERO) for j in range(n)]
            result.duals = [self.reduced.get(n + i, ZERO) for i in range(m)]
        elif verdict == Verdict.INFEASIBLE:
            result.farkas = [self.proof.get(i, ZERO) for i in range(m)]
        elif verdict == Verdict.UNBOUNDED:
            result.ray = [self.proof.get(j, ZERO) for j in range(n)]
        return result


def solve_exactly(
    problem: RationalProblem,
    basis: Basis | None,
    control: Control,
    work: int | None = None,
    suspect: int = -1,
    pause: Pause | None = None,
) -> ExactResult:
    """Solve from any basis, even a singular one, until `control.stop` is raised or `work` units are spent.

    `suspect` is a basic variable whose row may prove that there is no solution. It is tried first.
    """
    simplex = _Simplex(problem, basis, OperationCount(control, work, pause))
    try:
        return simplex.result(simplex.run(suspect))
    except Stopped:
        return simplex.result(Verdict.STOPPED)
