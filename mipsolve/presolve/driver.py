"""The order in which the rules run, and how much work each may do."""

import math
from dataclasses import dataclass

import numpy as np

from mipsolve.core.feasibility import is_feasible
from mipsolve.core.problem import Problem
from mipsolve.core.run import Run
from mipsolve.core.tolerances import KNOWN_SOLUTION_MARGIN
from mipsolve.jit import Flags, Floats, Ints, State, flags, floats
from mipsolve.logic.implications import Implications, no_implications
from mipsolve.logic.probing import probe
from mipsolve.presolve.local_rules import apply_local_rules, requeue_rows, start
from mipsolve.presolve.postsolve import Postsolve
from mipsolve.presolve.probing import KeptImplications, apply_findings, strengthen
from mipsolve.presolve.rules import DUAL_RULES, NAMES, SWEEPS, Sweep, Timing
from mipsolve.presolve.working import WorkingProblem, takes_turn, uses

# Budgets of counted work, as multiples of the problem's size: its entries, rows and columns, plus BASE_SIZE.
BASE_SIZE = 20_000
SETTLING_BUDGET = 100
STRENGTHENING_BUDGET = 20
PROBING_BUDGET = 40
SUCCESSFUL_PROBING_BUDGET = 1000
QUICK_PROBING_BUDGET = 4
MAX_EXTENSION = 20  # of a sweep's budget, while it keeps succeeding

MAX_ROUNDS = 12
MAX_PROBING_ROUNDS = 5
PROGRESS = 0.005  # the share of its size that a round must take off the problem to earn another
QUICK_PROGRESS = 0.05
RETRY_AT = 0.97  # a sweep that found nothing waits until the problem has shrunk to this share


PROBING, STRENGTHENING = NAMES.index("probing"), NAMES.index("strengthening")
PARTS = tuple(f"presolve/{name}" for name in NAMES)


@dataclass
class Reduction:
    """If `infeasible`, the other fields are those of the unreduced problem."""

    problem: Problem
    postsolve: Postsolve
    implications: Implications
    implied_integer: Flags
    infeasible: bool = False

    @classmethod
    def identity(cls, problem: Problem, infeasible: bool = False) -> "Reduction":
        columns = problem.columns
        whole = problem.with_whole_bounds()
        return cls(whole, Postsolve.identity(problem), no_implications(columns), flags(columns), infeasible)

    def keeps(self, original: Problem, point: Floats) -> bool:
        """Whether a point of the original problem is one of the reduced, no worse, and true to the implications."""
        values, implied = self.postsolve.reduce(point), self.implications
        if self.infeasible or not is_feasible(self.problem, values, KNOWN_SOLUTION_MARGIN):
            return False
        literal, objective = implied.literals(), original.objective(point)
        excess = np.where(implied.side & 1, 1, -1) * (values[implied.side >> 1] - implied.bound)
        broken = (np.round(values[literal >> 1]) == literal & 1) & (excess > KNOWN_SOLUTION_MARGIN)
        worse = self.problem.objective(values) - objective > KNOWN_SOLUTION_MARGIN * (1 + abs(objective))
        return not (worse or broken.any())


class Presolver:
    def __init__(self, run: Run, problem: Problem, quick: bool) -> None:
        self.run, self.problem, self.quick = run, problem, quick
        self.work = WorkingProblem(problem, run.control, np.array([run.uses(part) for part in PARTS]))
        self.implications = KeptImplications.nothing()
        self.shape = problem.rows, problem.columns
        self.due_at: dict[int, float] = {}  # the size at which each sweep is worth running again
        self.scratch: dict[int, tuple[State, ...]] = {}
        self.extracted: tuple[int, tuple[Problem, Ints, Ints]] | None = None

    def reduce(self) -> None:
        start(self.work)
        self._reach_fixpoint()
        self._repeat(Timing.CHEAP, Timing.COSTLY, only_linear=True)
        if self.work.linear:
            self._repeat(Timing.DELAYED, Timing.CHEAP, Timing.COSTLY, only_linear=True)
            return
        self._repeat(Timing.DELAYED, Timing.COSTLY, Timing.CHEAP)
        # Tighter continuous bounds and integrality would have stood in the way of the reductions so far.
        self.work.tightens_continuous = True
        requeue_rows(self.work)
        self._reach_fixpoint()
        self._round(Timing.INTEGRALITY)
        if not self.quick:
            self.due_at.clear()
        for _ in range(1 if self.quick else MAX_PROBING_ROUNDS):
            size, strengthened = self.work.size, self.work.gains[STRENGTHENING]
            self._probe()
            self._repeat(Timing.CHEAP, Timing.INTEGRALITY, Timing.COSTLY)
            if size - self.work.size + self.work.gains[STRENGTHENING] - strengthened <= 2 * PROGRESS * size:
                break
        self._round(Timing.LAST)

    def _over(self) -> bool:
        return self.work.infeasible or self.run.control.stop or self.work.turns > self.work.last_turn

    def _budget(self, multiple: int) -> int:
        return multiple * (self.work.entries + self.work.size + BASE_SIZE)

    def _allow(self, multiple: int) -> None:
        self.work.make_room()
        self.work.sweep += 1
        effort, budget = self.work.effort, self._budget(multiple)
        self.work.effort_limit, self.work.effort_cap = effort + budget, effort + MAX_EXTENSION * budget

    def _reach_fixpoint(self) -> None:
        work = self.work
        if work.row_queue.count or work.column_queue.count or work.long_row_queue.count:
            self._allow(SETTLING_BUDGET)
            while not (apply_local_rules(work) or self._over() or work.effort > work.effort_limit):
                work.make_room()

    def _sweep(self, sweep: Sweep) -> None:
        work, rule = self.work, NAMES.index(sweep.name)
        if work.size > self.due_at.get(rule, math.inf) or not (work.enabled[rule] and work.entries) or self._over():
            return
        if not takes_turn(work, rule):
            return
        gains, size = work.gains[rule], work.size
        with self.run.timed(PARTS[rule]):
            if rule not in self.scratch:
                self.scratch[rule] = (sweep.scratch(*self.shape),) if sweep.scratch else ()
            self._allow(sweep.budget)
            sweep.apply(work, *self.scratch[rule])
        self.due_at[rule] = size if work.gains[rule] > gains else RETRY_AT * size
        self._reach_fixpoint()

    def _round(self, *timings: Timing, only_linear: bool = False) -> None:
        for timing in timings:
            if not (self.quick and timing in (Timing.COSTLY, Timing.LAST)):
                for sweep in SWEEPS:
                    if sweep.timing == timing and (sweep.linear or not only_linear):
                        self._sweep(sweep)

    def _repeat(self, *timings: Timing, only_linear: bool = False) -> None:
        for _ in range(MAX_ROUNDS):
            size = self.work.size
            self._round(*timings, only_linear=only_linear)
            if size - self.work.size <= (QUICK_PROGRESS if self.quick else PROGRESS) * size:
                break

    def _extract(self) -> tuple[Problem, Ints, Ints]:
        changes = self.work.changes
        if self.extracted is None or self.extracted[0] != changes:
            self.extracted = changes, self.work.extract(self.problem)
        return self.extracted[1]

    def _probe(self) -> None:
        work = self.work
        binary = work.columns.alive & work.integer & (work.lower == 0) & (work.upper == 1)
        if self._over() or not (work.entries and binary.any() and uses(work, PROBING)):
            return
        with self.run.timed(PARTS[PROBING]):
            problem, _, original = self._extract()
            budget = self._budget(QUICK_PROBING_BUDGET if self.quick else PROBING_BUDGET)
            most = 4 * budget if self.quick else self._budget(SUCCESSFUL_PROBING_BUDGET)
            probed = probe(problem, self.run.control, budget, most)
            if probed.infeasible:
                work.infeasible = True
                return
            self.implications.forget(work.merged)
            work.merged[:] = False
            self.implications.add(probed.findings, original)
            self._allow(SETTLING_BUDGET)
            apply_findings(work, probed.findings, original, probed.lower, probed.upper)
        if uses(work, STRENGTHENING):
            with self.run.timed(PARTS[STRENGTHENING]):
                self._allow(STRENGTHENING_BUDGET)
                strengthen(work, probed.findings, original, floats(2 * self.problem.columns, -math.inf))
        self._reach_fixpoint()

    def reduction(self) -> Reduction:
        work = self.work
        if work.infeasible:
            return Reduction.identity(self.problem, infeasible=True)
        reduced, rows, columns = self._extract()
        pinned = reduced.row_lower == reduced.row_upper, reduced.lower == reduced.upper
        postsolve = Postsolve(self.shape, rows, columns, *pinned, work.journal.trimmed())
        if len(self.implications.literal):
            self.implications.forget(work.merged)
            implications = self.implications.for_problem(reduced, work.new_columns(columns))
        else:
            implications = no_implications(reduced.columns)
        return Reduction(reduced, postsolve, implications, work.implied[columns])


def presolve(run: Run, problem: Problem, *, quick: bool = False, watch: Floats | None = None) -> Reduction:
    """Reduce a problem. The result is infeasible, or unbounded, exactly when the problem is.

    `quick` is for sub-searches: it leaves out the costly rules and probes little. A stop leaves a valid reduction.
    `watch` is the known solution in this problem's columns; the rule that excludes it draws a warning.
    """
    if not run.uses("presolve"):
        return Reduction.identity(problem)
    with run.timed("presolve") as total:
        presolver = Presolver(run, problem, quick)
        presolver.reduce()
        reduction = presolver.reduction()
        total.gains += problem.rows + problem.columns - reduction.problem.rows - reduction.problem.columns
    for part, gains in zip(PARTS, presolver.work.gains.tolist(), strict=True):
        if gains:
            run.parts[part].gains += gains
    if watch is not None and not reduction.keeps(problem, watch):
        _name_rule_at_fault(presolver, watch)
    return reduction


def _name_rule_at_fault(finished: Presolver, point: Floats) -> None:
    """Presolve repeats exactly, so bisection over its turns finds one that loses the point."""
    run, problem = finished.run, finished.problem
    kept_until, lost_by, rule = 0, finished.work.turns + 1, None
    while lost_by - kept_until > 1 and not run.control.stop:
        with run.child(problem) as silent:
            again = Presolver(silent, problem, finished.quick)
            again.work.last_turn = (kept_until + lost_by) // 2
            again.reduce()
        if again.reduction().keeps(problem, point):
            kept_until = again.work.last_turn
        else:
            lost_by, rule = again.work.last_turn, NAMES[again.work.rule]
    part = f"presolve/{rule}" if rule and not run.control.stop else "presolve"
    excuse = f", as it may when another is as good; try --without {part}" if rule in DUAL_RULES else ""
    run.excludes_known(f"{part} excludes the known solution{excuse}")
