"""The order in which the rules run, and how much work each may do."""

import math
from dataclasses import dataclass

import numpy as np

from mipsolve.core.budget import UNLIMITED
from mipsolve.core.feasibility import is_feasible
from mipsolve.core.memory import MEGABYTE, spare_megabytes
from mipsolve.core.problem import Problem
from mipsolve.core.run import Run
from mipsolve.core.tolerances import KNOWN_SOLUTION_MARGIN
from mipsolve.jit import Flags, Floats, State, flags
from mipsolve.logic.implications import Implications, no_implications
from mipsolve.presolve.local_rules import apply_local_rules, requeue_rows, start
from mipsolve.presolve.postsolve import Postsolve
from mipsolve.presolve.rules import DUAL_RULES, NAMES, RULES, Rule, Timing
from mipsolve.presolve.working import WorkingProblem, takes_turn

# Budgets of counted work, as multiples of the problem's size: its entries, rows and columns, plus BASE_SIZE.
BASE_SIZE = 20_000
LOCAL_BUDGET = 100
MAX_EXTENSION = 20  # of a sweep's budget, while it keeps succeeding

MAX_ROUNDS = 12
MAX_PROBING_ROUNDS = 5
PROGRESS = 0.005  # the share of its size that a round must take off the problem to earn another
QUICK_PROGRESS = 0.05
RETRY_AT = 0.97  # a sweep that found nothing waits until the problem has shrunk to this share

PARTS = tuple(f"presolve/{name}" for name in NAMES)


@dataclass
class Reduction:
    """If `infeasible`, the other fields are those of the unreduced problem."""

    problem: Problem
    postsolve: Postsolve
    implications: Implications
    implied_integer: Flags
    infeasible: bool = False
    first_ordering: int = UNLIMITED  # from here on, the working problem's rows only break symmetry

    @classmethod
    def identity(cls, problem: Problem, infeasible: bool = False) -> "Reduction":
        """The reduction that only rounds the integer bounds."""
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
    """One presolve of one problem. The arguments are those of `presolve`."""

    def __init__(self, run: Run, problem: Problem, quick: bool, first: bool, primal_only: bool) -> None:
        self.run, self.problem, self.first, self.flags = run, problem, first, (quick, first, primal_only)
        enabled = [run.uses(f"presolve/{name}") and not (primal_only and name in DUAL_RULES) for name in NAMES]
        self.work = WorkingProblem(problem, run.control, np.array(enabled))
        self.work.quick = quick
        self.rules = [
            rule
            for rule in RULES
            if enabled[NAMES.index(rule.name)] and (rule.quick or not quick) and (rule.restarts or first)
        ]
        self.first_ordering = UNLIMITED
        self.due_at: dict[str, float] = {}  # the size at which each sweep is worth running again
        self.scratch: dict[tuple[str, int, int], tuple[State, ...]] = {}

    def reduce(self) -> None:
        """Run the rules."""
        work = self.work
        self._round(Timing.START, only_linear=work.linear)
        if self.first and self.run.control.stop:
            return
        start(work)
        self._reach_fixpoint()
        self._repeat(Timing.CHEAP, Timing.COSTLY, only_linear=True)
        if work.linear:
            self._repeat(Timing.DELAYED, Timing.CHEAP, Timing.COSTLY, only_linear=True)
            return
        self._repeat(Timing.DELAYED, Timing.COSTLY, Timing.CHEAP)
        # Tighter continuous bounds and integrality would have stood in the way of the reductions so far.
        work.tightens_continuous = True
        requeue_rows(work)
        self._reach_fixpoint()
        self._round(Timing.INTEGRALITY)
        self._probing_rounds()
        columns = work.columns.alive.sum()
        self._round(Timing.LAST)
        if work.columns.alive.sum() < RETRY_AT * columns:
            self._probing_rounds()

    def _probing_rounds(self) -> None:
        work, strengthening = self.work, NAMES.index("strengthening")
        if not work.quick:
            self.due_at.clear()
        for _ in range(1 if work.quick else MAX_PROBING_ROUNDS):
            size, strengthened = work.size, work.gains[strengthening]
            self._round(Timing.PROBING)
            self._reach_fixpoint()
            self._repeat(Timing.CHEAP, Timing.INTEGRALITY, Timing.COSTLY)
            if size - work.size + work.gains[strengthening] - strengthened <= 2 * PROGRESS * size:
                break

    def _over(self) -> bool:
        return self.work.infeasible or self.run.control.stop or self.work.turns > self.work.last_turn

    def _allow(self, multiple: int) -> None:
        work = self.work
        work.make_room()
        work.sweep += 1
        budget = multiple * (work.entries + work.size + BASE_SIZE)
        work.effort_limit, work.effort_cap = work.effort + budget, work.effort + MAX_EXTENSION * budget

    def _reach_fixpoint(self) -> None:
        work = self.work
        if (work.row_queue.count or work.column_queue.count or work.long_row_queue.count) and not self._over():
            self._allow(LOCAL_BUDGET)
            while not (apply_local_rules(work) or self._over() or work.effort > work.effort_limit):
                work.make_room()

    def _has_memory_for(self, rule: Rule) -> bool:
        limit, needed = self.run.options.memory_limit, rule.memory * (self.work.entries + self.work.size) / MEGABYTE
        return not needed or limit == math.inf or needed < spare_megabytes(limit)

    def _sweep(self, rule: Rule) -> None:
        work, number = self.work, NAMES.index(rule.name)
        is_due = work.size <= self.due_at.get(rule.name, math.inf) and (work.entries or work.disjunctions)
        if not (rule.apply and is_due and not self._over() and self._has_memory_for(rule) and takes_turn(work, number)):
            return
        gains, size, key = work.gains[number], work.size, (rule.name, *work.shape)
        with self.run.timed(PARTS[number]):
            if key not in self.scratch:
                self.scratch[key] = (rule.scratch(*work.shape),) if rule.scratch else ()
            self._allow(rule.budget)
            self.first_ordering = work.shape[0] if rule.name == "symmetry" else self.first_ordering
            rule.apply(work, *self.scratch[key])
        # The first rules must see the problem as it was given, and those that use probing must see what it saw.
        if rule.timing not in (Timing.START, Timing.PROBING):
            self.due_at[rule.name] = size if work.gains[number] > gains else RETRY_AT * size
            self._reach_fixpoint()

    def _round(self, *timings: Timing, only_linear: bool = False) -> None:
        for timing in timings:
            for rule in self.rules:
                if rule.timing == timing and (rule.linear or not only_linear):
                    self._sweep(rule)

    def _repeat(self, *timings: Timing, only_linear: bool = False) -> None:
        for _ in range(MAX_ROUNDS):
            size = self.work.size
            self._round(*timings, only_linear=only_linear)
            if size - self.work.size <= (QUICK_PROGRESS if self.work.quick else PROGRESS) * size:
                break

    def reduction(self) -> Reduction:
        """What the rules have left. A stop gives up the implications, and all of a search's first presolve."""
        work, shape = self.work, (self.problem.rows, self.problem.columns)
        if work.infeasible or (self.first and self.run.control.stop):
            return Reduction.identity(self.problem, work.infeasible)
        self.scratch.clear()
        work.probed = None
        reduced, rows, columns = work.extract()
        pinned = reduced.row_lower == reduced.row_upper, reduced.lower == reduced.upper
        added = work.shape[0] - shape[0], work.shape[1] - shape[1]
        postsolve = Postsolve(shape, rows, columns, *pinned, work.journal.trimmed(), added)
        if len(work.implications.literal) and not self.run.control.stop:
            work.implications.forget(work.merged)
            implications = work.implications.for_problem(reduced, work.new_columns(columns))
        else:
            implications = no_implications(reduced.columns)
        return Reduction(reduced, postsolve, implications, work.implied[columns], first_ordering=self.first_ordering)


def presolve(
    run: Run,
    problem: Problem,
    *,
    quick: bool = False,
    first: bool = False,
    primal_only: bool = False,
    watch: Floats | None = None,
) -> Reduction:
    """Reduce a problem. The result is infeasible, or unbounded, exactly when the problem is. A stop leaves it valid.

    `quick` is for sub-MIPs: it leaves out the costly rules and probes little. The `first` presolve of a search may also
    add rows and columns; its integer bounds must be whole. With `primal_only`, every feasible point is kept.
    `watch` is the known solution in this problem's columns; the rule that excludes it draws a warning.
    """
    if not run.uses("presolve"):
        return Reduction.identity(problem)
    with run.timed("presolve") as total:
        presolver = Presolver(run, problem, quick, first, primal_only)
        presolver.reduce()
        reduction = presolver.reduction()
        total.gains += sum(reduction.postsolve.full_shape) - reduction.problem.rows - reduction.problem.columns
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
            again = Presolver(silent, problem, *finished.flags)
            again.work.last_turn = (kept_until + lost_by) // 2
            again.reduce()
        if again.reduction().keeps(problem, point):
            kept_until = again.work.last_turn
        else:
            lost_by, rule = again.work.last_turn, NAMES[again.work.rule]
    part = f"presolve/{rule}" if rule and not run.control.stop else "presolve"
    excuse = f", as it may when another is as good; try --without {part}" if rule in DUAL_RULES else ""
    run.excludes_known(f"{part} excludes the known solution{excuse}")
