"""The enumeration: forward steps that fix or narrow a column, and backward steps that take the other side.

At a node the bounds are reduced by the rows, the cutoff and the Benders inequalities. Only if that leaves it open,
and no earlier LP still describes it, is its LP solved and rounded to a new state. Probing then picks the next step.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from mipsolve.core.errors import InputError
from mipsolve.core.problem import Problem
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.jit import Floats, floats
from mipsolve.logic.domain import DECISION, Domain, tighten, trail_is_crowded
from mipsolve.logic.propagation import propagate
from mipsolve.logic.subproblem import retreat, work_done
from mipsolve.lp.linear import solve_linear
from mipsolve.methods.enumeration import tracing
from mipsolve.methods.enumeration.branching import BRANCH, EXHAUSTED, Chooser, choose_step
from mipsolve.methods.enumeration.relaxation import Relaxation
from mipsolve.methods.enumeration.state import round_into
from mipsolve.methods.enumeration.trials import Trials
from mipsolve.methods.structure import schedule
from mipsolve.methods.verdicts import STEP_WORK, fall_back
from mipsolve.simplex.outcome import Outcome

WIDEST_RANGE = 10_000
FEW_FREE = 10  # in a pure integer model, this many columns are enumerated sooner than an LP is solved
MOST_WAYS = 4  # of a many-way step
HYBRID_NODES = 200
COUNTS = "lps reoptimizations cuts state_problems benders_feasible benders_infeasible probes cancellations"


@dataclass
class EnumerationNode:
    """A step that waits to be taken."""

    side: int  # the step that leads here raises this side to `level`; -1 at the root
    level: float
    trail: int  # the size of the domain's trail before the step
    depth: int
    bound: float
    point: Floats  # the last LP solution on the way here
    relaxed: bool = False  # whether an LP gave it
    refusals: tuple[tuple[int, float], ...] = ()  # further sides and levels, in a many-way step


class _Unbounded(Exception):
    pass


class Enumeration:
    """A depth-first search over the integer columns."""

    def __init__(self, run: Run, problem: Problem, with_lps: bool = True) -> None:
        self.run, self.problem, self.with_lps = run, problem, with_lps and run.uses("enumeration/lp")
        self.relaxation = Relaxation(run, problem)
        self.sub, self.domain, self.held = self.relaxation.sub, self.relaxation.sub.domain, self.relaxation.held
        self.trials = Trials(run, problem, self.relaxation)
        self.chooser = Chooser(problem.columns, self.trials.guess.integers)
        cheapest = np.where(problem.integer, np.where(problem.cost < 0, problem.upper, problem.lower), 0.0)
        cheapest[list(run.request.start_values)] = list(run.request.start_values.values())
        self.stack = [EnumerationNode(-1, 0.0, 0, 0, -math.inf, cheapest)]
        self.free = 0

    def is_open(self, node: EnumerationNode) -> bool:
        """Reduce the bounds, apply the ceiling test, and round the node's point to the state."""
        if not self.trials.reduce():
            return False
        node.bound = max(node.bound, self.held.bound)
        if node.bound > self.sub.cutoff:
            if node.bound <= self.sub.strict_cutoff:
                self.sub.excluded = min(self.sub.excluded, node.bound)
            return False
        self.free, _, outside = round_into(self.trials.guess, self.domain, node.point)
        node.relaxed &= outside == 0
        return True

    def needs_lp(self, node: EnumerationNode) -> bool:
        worthwhile = node.side < 0 or not self.trials.pure or self.free > FEW_FREE
        return worthwhile and self.free > 0 and not node.relaxed and self.with_lps

    def relax(self, node: EnumerationNode) -> bool:
        """Solve the node's LP; False if it is infeasible. One that fails is merely no help."""
        with self.run.timed("enumeration/lp"):
            outcome, lp = self.relaxation.solve(cutting=node.side < 0), self.relaxation.lp
        if outcome == Outcome.UNBOUNDED and node.side < 0:
            raise _Unbounded
        if outcome == Outcome.OPTIMAL:
            node.bound, node.point, node.relaxed = max(node.bound, lp.bound), lp.values(), True
            if round_into(self.trials.guess, self.domain, node.point)[1] == 0:
                self.trials.offer(node.point, "relaxation")
        return outcome != Outcome.INFEASIBLE

    def visit(self, node: EnumerationNode) -> str:
        """Say how the node ended. If that is by a forward step, the chooser holds it."""
        if not self.is_open(node):
            return "REDUCED"
        if self.trials.round_knapsack() and not self.is_open(node):
            return "CEILING"
        if node.side < 0 and self.run.request.start_values and self.free and self.run.uses("enumeration/state"):
            self.trials.try_state()
            if not self.is_open(node):
                return "CEILING"
        if self.needs_lp(node):
            if not self.relax(node):
                return "INFEASIBLE"
            if not self.is_open(node):
                return "BOUNDED"
        if self.free and self.run.uses("enumeration/state"):
            self.trials.try_state()
        while self.is_open(node):
            if not self.free:
                outcome = self.trials.complete_state(node.bound)
                if outcome == Outcome.UNBOUNDED:
                    raise _Unbounded
                return "STOPPED" if outcome == Outcome.LIMIT else "ALL FIXED"
            with self.run.timed("enumeration/probing"):
                probing = self.run.uses("enumeration/probing") and not self.run.control.stop
                outcome_of_probing = choose_step(self.chooser, self.held, self.domain, node.point, probing)
            if outcome_of_probing == EXHAUSTED:
                return "PROBED"
            if outcome_of_probing == BRANCH:
                return "FORWARD"
        return "CEILING"

    def enter(self, node: EnumerationNode) -> None:
        domain = self.domain
        if node.side >= 0:
            retreat(self.sub, node.trail)
            for side, level in (*node.refusals, (node.side, node.level)):
                if trail_is_crowded(domain):
                    reserve = domain.reserve
                    domain.allow_more_decisions(len(domain.trail_side))
                    domain.reserve = reserve
                tighten(domain, side, level, DECISION, 0)
        self.run.counts["nodes"] += 1
        self.chooser.preferred.count = 0

    def step_many_ways(self, node: EnumerationNode) -> None:
        """Take the preferred inequality furthest from the point. Child k takes member k and refuses the earlier."""
        bound = self.domain.bound

        def risen(side: int) -> float:
            return float((-1 if side & 1 else 1) * node.point[side >> 1] - bound[side])

        members = sorted(
            min(self.chooser.preferred.inequalities(), key=lambda sides: sum(map(risen, sides))), key=risen
        )
        for k, side in enumerate(members):
            refusals = tuple((earlier ^ 1, -float(bound[earlier])) for earlier in members[k + 1 :])
            step = {"side": side, "level": bound[side] + 1, "trail": self.domain.size, "depth": node.depth + 1}
            self.stack.append(replace(node, refusals=refusals, **step))

    def step_forward(self, node: EnumerationNode) -> None:
        """The side that holds the state goes first: if the LP solution lies there too, it needs no new LP."""
        column, split, variant = self.chooser.column, self.chooser.split, self.run.options.variant
        self.run.counts["branches"] += 1
        if variant == "many-way" and self.chooser.preferred.count and self.chooser.preferred.degree <= MOST_WAYS:
            self.step_many_ways(node)
            return
        if variant == "persistence" and node.side < 0:
            lower, upper = self.domain.lower, self.domain.upper
            persistence = self.relaxation.persistence * (lower < upper)
            if persistence.max() > persistence[column]:
                column = int(persistence.argmax())
                split = float(np.clip(np.floor(node.point[column]), lower[column], upper[column] - 1))
        steps = [(2 * column, split + 1), (2 * column + 1, -split)]
        if self.trials.guess.value[column] > split:
            steps.reverse()
        for side, level in steps:
            self.stack.append(
                EnumerationNode(side, level, self.domain.size, node.depth + 1, node.bound, node.point, node.relaxed)
            )

    def publish(self) -> None:
        run = self.run
        # Bounds never fall along a path, so the oldest waiting node has the lowest.
        waiting = self.stack[0].bound if self.stack else math.inf
        run.raise_bound(self.trials.grid.round_up(min(waiting, self.sub.excluded, self.trials.unsettled)))
        run.stats.open_nodes = len(self.stack)
        run.counts["probes"], run.counts["cancellations"] = self.chooser.probes, self.chooser.cancellations
        run.report_progress()

    def complete(self, last_node: float = math.inf) -> Status:
        run = self.run
        while self.stack:
            if (limit := run.limit()) or run.counts["nodes"] >= last_node:
                return limit or Status.NODE_LIMIT
            node, work = self.stack.pop(), work_done(self.sub) + self.trials.guess.work
            self.enter(node)
            ending = self.visit(node)
            if ending == "FORWARD":
                self.step_forward(node)
            elif ending == "STOPPED":
                self.stack.append(node)
            run.watchdog.charge(work_done(self.sub) + self.trials.guess.work - work + STEP_WORK)
            if run.options.trace:
                step = tracing.step_text(run, node.side, node.level)
                tracing.note_node(run, node.depth, step, node.bound, self.chooser.preferred, ending)
            self.publish()
        if self.trials.unsettled < run.cutoff():
            return fall_back(run, "round-off leaves a state problem without an answer")
        return Status.OPTIMAL if run.solutions else Status.INFEASIBLE


def _with_reduced_integers(run: Run) -> Problem | None:
    """None if reduction shows that there is no solution."""
    problem, advice = run.problem.with_whole_bounds(), "use the default method"
    if problem.disjunctions:
        raise InputError(f"state enumeration takes no semi-continuous columns, ordered sets or indicators; {advice}")
    domain = Domain(problem)
    if not propagate(domain):
        return None
    lower, upper = domain.lower, domain.upper
    if (wide := problem.integer & (upper - lower > WIDEST_RANGE)).any():
        column = int(np.argmax(wide))
        raise InputError(
            f"state enumeration needs integer ranges of at most {WIDEST_RANGE:,}, but the rows leave"
            f" {tracing.name_of(run, column)} between {lower[column]:g} and {upper[column]:g}; bound it, or {advice}"
        )
    integer = problem.integer
    return replace(
        problem, lower=np.where(integer, lower, problem.lower), upper=np.where(integer, upper, problem.upper)
    )


def _decide_unbounded(run: Run, problem: Problem) -> Status:
    """The integer columns are bounded, so the LP's ray leads away from any solution that there is."""
    with run.child(replace(problem, cost=floats(problem.columns)), node_limit=run.options.node_limit) as child:
        status = Enumeration(child, child.problem).complete()
    run.counts.update({name: count for name, count in child.counts.items() if name != "iterations"})
    return Status.UNBOUNDED if child.solutions else status


def solve(run: Run) -> Status:
    """Solve by state enumeration."""
    run.counts.update(dict.fromkeys(COUNTS.split(), 0))
    if run.problem.is_continuous:
        run.counts["lps"] = 1
        return solve_linear(run)
    if run.uses("heuristics/schedule") and (found := schedule.recognise(run.problem.with_whole_bounds())):
        from mipsolve.methods.maintenance.search import ScheduleSearch

        with run.timed("heuristics/schedule") as part:
            search = ScheduleSearch(run, found)
            run.note(f"{search.description}; enumerating the schedules, with no LP")
            status, part.gains = search.search(counting_nodes=True), search.schedules
        if status:
            return status
    if (problem := _with_reduced_integers(run)) is None:
        return Status.INFEASIBLE
    if run.options.trace:
        tracing.note_headings(run)
    try:
        if run.options.variant == "hybrid" and problem.integer.all():
            status = Enumeration(run, problem, with_lps=False).complete(HYBRID_NODES)
            if status != Status.NODE_LIMIT:
                return status
        return Enumeration(run, problem).complete()
    except _Unbounded:
        return _decide_unbounded(run, problem)
