"""The steps from the cheapest to the dearest: presolve, probing, cuts, penalties on the cut LP, strong branching."""

import math
from dataclasses import dataclass

import numpy as np

from mipsolve.core.objective import objective_grid
from mipsolve.core.run import Run
from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.cuts.loop import strengthen
from mipsolve.cuts.manager import CutManager
from mipsolve.jit import Flags, Floats, Ints, as_ints, runtime
from mipsolve.lp.methods import solve_lp
from mipsolve.penalty.decisions import read_decisions
from mipsolve.penalty.table import DecisionsTried
from mipsolve.presolve import Reduction, presolve
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram
from mipsolve.tightened.probing import Prober

UNCOMPILED_SLOWDOWN = 200
PROBING_SHARE, CUT_SHARE, TABLEAU_SHARE = 0.1, 0.4, 0.2  # of the budget, at most
TRIAL_WORK, DECISION_WORK = 200_000, 50  # the Python around one LP: a fixed cost, and one for each decision
TRIAL_PIVOTS = 200
CLOSING_PIVOTS = 20  # to prove the bound that an unfinished LP has reached
CLOSING_MARGIN = 1e-6  # relative: the dual simplex perturbs its costs, so it can prove a little less than it shows


@dataclass
class Tightened:
    """Bounds of the minimising problem. One is infinite if there is no such solution."""

    root: float  # holds for every solution
    bounds: Floats  # by decision
    untried: int = 0  # decisions that strong branching did not reach


class _Tightening:
    """Decision k is that `columns[k]` is at least `limits[k]` if `upward[k]`, and else at most that."""

    def __init__(
        self, run: Run, reduction: Reduction, columns: Ints, upward: Flags, limits: Floats, budget: int
    ) -> None:
        self.run, self.reduction, self.budget = run, reduction, budget
        self.trial_work = TRIAL_WORK + DECISION_WORK * len(columns)
        self.lp, self.prober = LinearProgram(reduction.problem, run.control), Prober(run.problem, reduction)
        self.columns, self.upward, self.limits = self.prober.reduced_column[columns], upward, limits
        self.sides, self.signed = 2 * columns + ~upward, np.where(upward, limits, -limits)
        self.root, self.bounds = -math.inf, np.full(len(columns), -math.inf)
        self.waiting = np.ones(len(columns), bool)

    def probe(self) -> None:
        """Rule out the decisions that propagation refutes."""
        budget = int(PROBING_SHARE * self.budget)
        self.bounds[self.prober.refuted(self.sides, self.signed, budget, self.run.control)] = math.inf
        self.waiting &= self.bounds < math.inf

    def solve_root(self, capped: bool) -> bool:
        """Solve and cut the LP. True if it is left at an optimum."""
        run, lp = self.run, self.lp
        cuts = CutManager(run, self.reduction.problem, self.reduction.implications)
        if capped:
            unlimited, lp.state.last_work = lp.state.last_work, self.budget
            outcome, lp.state.last_work = lp.solve(), unlimited
        else:
            outcome = solve_lp(run, lp)
        last_work = lp.work + CUT_SHARE * self.budget

        def after_round() -> bool:
            self.root = max(self.root, lp.bound)
            return lp.work + cuts.work > last_work

        if outcome == Outcome.OPTIMAL:
            after_round()
            outcome = strengthen(cuts, lp, cutoff=lambda: math.inf, after_round=after_round)
        if outcome == Outcome.OPTIMAL and (outcome := lp.solve()) == Outcome.OPTIMAL:
            after_round()
        if outcome == Outcome.INFEASIBLE:
            self.root = math.inf
        return outcome == Outcome.OPTIMAL

    def _taken_by(self, point: Floats) -> Flags:
        """The decisions on kept columns that a point of the LP satisfies."""
        levels = np.append(point, math.nan)[self.columns]
        return np.asarray(np.where(self.upward, levels, -levels) >= self.signed - INTEGRALITY)

    def read_tableau(self) -> None:
        """A penalty holds for every decision that goes at least as far as its own."""
        lp, columns = self.lp, np.unique(self.columns[self.columns >= 0])
        if not len(columns):
            return
        basic = lp.state.position[columns] >= 0
        row_work = lp.problem.matrix.nnz + lp.rows + lp.columns
        columns = columns[~basic | (np.cumsum(basic) * row_work <= TABLEAU_SHARE * self.budget)]
        objective = lp.bound
        found, asked = read_decisions(lp, as_ints(columns)), np.flatnonzero(np.isin(self.columns, columns))
        side, place = self.upward[asked].astype(int), np.searchsorted(columns, self.columns[asked])
        covered = (2 * side - 1) * (self.limits[asked] - found.limits[side, place]) >= 0
        costs = np.where(covered, found.tomlin[side, place], 0.0)
        self.bounds[asked] = np.maximum(self.bounds[asked], objective + costs)
        self.root = max(self.root, objective + float(found.gomory.max(initial=0.0)))
        self.waiting &= self.bounds < math.inf

    def _trial(self) -> tuple[float, Floats | None]:
        """The bound of the LP as it stands, and its point if it was solved."""
        lp = self.lp
        outcome = lp.solve(iteration_limit=TRIAL_PIVOTS)
        if outcome == Outcome.LIMIT and not self.run.control.stop:
            outcome = lp.solve(lp.objective - CLOSING_MARGIN * (1 + abs(lp.objective)), CLOSING_PIVOTS)
        if outcome in (Outcome.OPTIMAL, Outcome.CUTOFF):
            return lp.bound, lp.values() if outcome == Outcome.OPTIMAL else None
        return math.inf if outcome == Outcome.INFEASIBLE else -math.inf, None

    def branch(self) -> None:
        """Solve the LP under each decision and what it implies, for as long as the budget lasts.

        A point that satisfies a decision caps that decision's LP, propagation aside. The decisions with the most room
        below their caps go first.
        """
        run, lp, domain = self.run, self.lp, self.prober.domain
        basis, lower, upper, total = lp.basis(), lp.lower, lp.upper, int(self.waiting.sum())
        start = lp.values()
        ceilings = np.where(self._taken_by(start), lp.objective, math.inf)
        fractional = np.append(np.abs(start - np.round(start)) > INTEGRALITY, True)[self.columns]
        order = np.lexsort((-self.bounds, ~fractional))  # breaks the ties among those that no point has satisfied
        last_work = lp.work + domain.work + self.budget
        for done in range(total):
            if run.limit() or lp.work + domain.work + done * self.trial_work > last_work:
                return
            run.emit(DecisionsTried(done, total))
            room = np.where(self.waiting, ceilings - np.maximum(self.bounds, self.root), -math.inf)
            k = order[room[order].argmax()]
            self.waiting[k] = False
            if (implied := self.prober.consequences(int(self.sides[k]), float(self.signed[k]))) is None:
                self.bounds[k] = math.inf
                continue
            columns, least, most = implied
            if ((start[columns] >= least - INTEGRALITY) & (start[columns] <= most + INTEGRALITY)).all():
                continue
            lp.set_basis(basis)
            lp.set_bounds(columns, least, most)
            bound, point = self._trial()
            self.bounds[k] = max(self.bounds[k], bound)
            if point is not None:
                ceilings = np.where(self._taken_by(point), np.minimum(ceilings, bound), ceilings)
            lp.set_bounds(columns, lower[columns], upper[columns])


def _dichotomy_bound(columns: Ints, upward: Flags, limits: Floats, bounds: Floats) -> float:
    """Every solution takes one of x <= k and x >= k + 1, so the lower of their bounds holds for all."""
    decisions = list(zip(columns.tolist(), upward.tolist(), limits.tolist(), bounds.tolist(), strict=True))
    above = {(column, limit - 1): bound for column, up, limit, bound in decisions if up}
    pairs = (min(bound, above.get((column, limit), -math.inf)) for column, up, limit, bound in decisions if not up)
    return max(pairs, default=-math.inf)


def tighten(run: Run, columns: Ints, upward: Flags, limits: Floats, budget: int, capped: bool = False) -> Tightened:
    """Bound the objective of the solutions with an integer column at least (if `upward`) or at most a whole limit.

    `budget` is the counted work for strong branching, and sets that of the earlier steps. Only if `capped` does it
    bound the first LP too. A stop leaves valid bounds.
    """
    without = run.options.without | {"cuts/thinning"}  # which would give up some of the bound for a quicker tree
    with run.child(run.problem.with_whole_bounds(), without=without, listener=run.request.listener) as child:
        reduction = presolve(child, child.problem, first=True, primal_only=True)
        work = _Tightening(child, reduction, columns, upward, limits, budget)
        if not runtime.enabled() or (capped and runtime.interpreting()):  # a report is not worth a compilation
            work.budget, work.trial_work = budget // UNCOMPILED_SLOWDOWN, work.trial_work // UNCOMPILED_SLOWDOWN
        if reduction.infeasible or not work.prober.feasible:
            return Tightened(math.inf, np.full(len(columns), math.inf))
        work.probe()
        if work.solve_root(capped):
            work.read_tableau()
            work.branch()
    grid = objective_grid(reduction.problem)
    root = grid.round_up(max(work.root, _dichotomy_bound(columns, upward, limits, work.bounds)))
    bounds = np.array([grid.round_up(bound) if bound > root else root for bound in work.bounds.tolist()])
    return Tightened(root, np.maximum(bounds, root), int(work.waiting.sum()) if root < math.inf else 0)
