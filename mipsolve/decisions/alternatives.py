"""Several good plans: those that differ most within a gap of the best, or the true best few.

Diverse plans are found one at a time, each as far as possible from the nearest earlier one. The best few are found by
solving again with all earlier ones excluded. No solve can lose a plan to symmetry or dominance, since it is presolved
anew with its exclusions.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from mipsolve.core.errors import InputError
from mipsolve.core.families import cost_by_family, families
from mipsolve.core.model import Model
from mipsolve.core.options import Options
from mipsolve.core.problem import Problem
from mipsolve.core.result import Status
from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.decisions.distance import Distance, differing, distance_to_maximise
from mipsolve.decisions.engine import Answer, Engine, is_number
from mipsolve.decisions.plans import (
    Patterns,
    Study,
    best_plan,
    by_name,
    check_share,
    checked_model,
    chosen,
    in_model_sense,
    problem_of,
)
from mipsolve.decisions.variants import capped, minimising, padded, with_columns, with_row, without_dear_values
from mipsolve.jit import Floats, Ints, as_ints, floats
from mipsolve.solver import StoppingListener

DEFAULT_WITHIN = 0.01
FIRST_SHARE = 0.5  # of the limits, for the best plan
DISTANCE_GAP = 0.02  # a plan this close to the greatest distance is far enough
KEPT_BACK, ROUNDING_SHARE = 0.1, 0.5  # of the gap, and of a refining search's budget
POOL = 10  # solutions that a search for the next best hands on, as starts for later ones
DIRECTIONS = 4  # tried for each plan that differs in continuous columns


@dataclass(repr=False)
class Plan:
    """One of the alternatives."""

    objective: float
    solution: dict[str, float]
    costs: dict[str, float]  # by family

    def __repr__(self) -> str:
        return f"<Plan: objective {self.objective}>"


@dataclass(repr=False)
class Alternatives(Study):
    """`status` and `bound` are those of the search for the best plan. `distances` count the `columns` that differ.

    `complete` says that there are as many plans as were asked for, or that no further one exists. Under `best` it also
    says that they are proved to be the best.
    """

    model: Model
    status: Status
    count: int  # that was asked for
    best: bool
    within: float | None
    columns: list[str]
    bound: float | None = None
    solutions: list[Plan] = field(default_factory=list)  # the best first
    distances: list[list[int]] = field(default_factory=list)
    complete: bool = False
    cut_short: Status | None = None  # the limit that ended the search for some plan

    def __repr__(self) -> str:
        return f"<Alternatives: objectives {[each.objective for each in self.solutions]}, complete {self.complete}>"


def alternatives(
    model: Model,
    options: Options,
    count: int = 5,
    within: float | None = None,
    columns: Patterns = (),
    best: bool = False,
    start: Mapping[int, float] | None = None,
    effort: float = 1.0,
    listener: StoppingListener | None = None,
) -> Alternatives:
    """Plans differ in the chosen `columns`: by default the integer ones, or all of an LP's."""
    if not (is_number(count) and count >= 1 and count % 1 == 0):
        raise InputError(f"count must be a whole number of at least 1, not {count!r}")
    within = DEFAULT_WITHIN if within is None and not best else within
    check_share("within", 0.0 if within is None else within)
    model = checked_model(model, options, "alternatives")
    if not len(compared := chosen(model.column_names, columns, "column")):
        compared = as_ints(np.flatnonzero(model.integer | (not model.integer.any())))
    whole = compared[model.integer[compared]]
    if best and (len(whole) < len(compared) or not len(whole)):
        which = f"{model.column_names[compared[~model.integer[compared]][0]]} is" if len(compared) else "none is"
        raise InputError(
            f"the best plans are told apart by integer columns, and {which} continuous: it has no next value"
        )
    with Engine(
        replace(options, gap=0.0, absolute_gap=0.0) if best or model.is_continuous else options, listener, effort
    ).running(model.warnings) as engine:
        problem = problem_of(model)
        engine.step("The best plan", model.sign)
        with engine.part(FIRST_SHARE if count > 1 else 1.0) as part:
            first = best_plan(part, problem, start)
        names, bound = [model.column_names[j] for j in compared], in_model_sense(model, first)[1]
        found = Alternatives(
            model, first.status, int(count), best, within, names, bound, complete=first.status == Status.INFEASIBLE
        )
        if first.point is not None:
            search = _Search(engine, problem, first, count, within)
            if best:
                found.complete = search.next_best(whole, model.sign) and first.status == Status.OPTIMAL
            else:
                found.complete = search.far_apart(whole) if len(whole) else search.pushed_apart(compared)
            _describe(found, search.kept(), compared)
            found.cut_short = engine.stopped or search.cut_short
            found.complete &= len(found.solutions) == len(search.plans)
    found.take_figures(engine)
    return found


def _describe(found: Alternatives, plans: list[Floats], compared: Ints) -> None:
    model, columns = found.model, families(found.model.column_names)
    for values in (plan[: model.columns] for plan in plans):
        costs = cost_by_family(model, values, columns)
        found.solutions.append(Plan(model.objective(values) + 0.0, by_name(model, values), costs))
    table = np.array([plan[compared] for plan in plans])
    found.distances = [differing(table, row).sum(axis=1).tolist() for row in table]


class _Search:
    """Each method adds to `plans`, and returns whether it reached the count or proved that there are no more."""

    def __init__(self, engine: Engine, problem: Problem, first: Answer, count: int, within: float | None) -> None:
        assert first.point is not None
        self.engine, self.problem, self.first, self.count, self.within = engine, problem, first, count, within
        self.plans, self.cut_short = [first.point], None if first.status == Status.OPTIMAL else first.status
        # Measured from the bound, the gap holds for the true optimum too.
        self.most = max(
            first.objective, self._allowed(first.bound if first.status == Status.OPTIMAL else first.objective)
        )
        self.allowed = problem
        if within is not None and count > 1:
            relaxation = engine.solve(problem.relaxed(), node_limit=None).linear if problem.integer.any() else None
            self.allowed = without_dear_values(problem, relaxation, self.most) if relaxation else problem
        self.capped = capped(self.allowed, self.most)
        self.distances: list[Distance] = []  # from each plan; the problem of each holds those before it

    def _allowed(self, best: float) -> float:
        return np.inf if self.within is None else best + self.within * abs(best)

    def kept(self) -> list[Floats]:
        """The plans, the best first. One that beats the first may put others beyond the gap."""
        plans = sorted(self.plans, key=self.problem.objective)
        most = self._allowed(self.problem.objective(plans[0]))
        return [plan for plan in plans if self.problem.objective(plan) <= most + FEASIBILITY * (1 + abs(most))]

    def _differing_from_all(self, columns: Ints) -> Problem:
        """The allowed plans that differ from every plan so far."""
        problem = self.distances[-1].problem if self.distances else self.capped
        for plan in self.plans[len(self.distances) :]:
            distance = distance_to_maximise(problem, columns, plan)
            problem = with_row(distance.problem, distance.weights, lower=1 - distance.constant)
            self.distances.append(replace(distance, problem=problem))
        return problem

    def _extended(self, point: Floats) -> Floats:
        point = point[: self.problem.columns]
        for distance in self.distances:
            point = distance.extend(point)
        return point

    def _note(self, answer: Answer) -> None:
        if answer.status not in (Status.OPTIMAL, Status.INFEASIBLE):
            self.cut_short = answer.status

    def _step(self, sign: float | None = None) -> float:
        """Announce the next plan, and return its share of the limits."""
        self.engine.step(f"Plan {len(self.plans) + 1:,} of {self.count:,}", sign)
        return 1 / (self.count - len(self.plans))

    def next_best(self, columns: Ints, sign: float) -> bool:
        bound, met, proved = self.first.bound, list[Floats](), True
        while len(self.plans) < self.count:
            share, problem = self._step(sign), self._differing_from_all(columns)
            # Proofs have no use for equal shares, unless one has already failed.
            with self.engine.part(1.0 if proved and self.first.status == Status.OPTIMAL else share) as part:
                answer = part.solve(problem, map(self._extended, met), bound, pool=POOL)
            self._note(answer)
            if answer.point is None:
                return proved and answer.status == Status.INFEASIBLE
            bound, proved = max(bound, answer.bound), proved and answer.status == Status.OPTIMAL
            self.plans.append(answer.point[: self.problem.columns])
            met = list(answer.others)
        return proved

    def far_apart(self, columns: Ints) -> bool:
        while len(self.plans) < self.count:
            share = self._step()
            problem, (least,) = with_columns(self._differing_from_all(columns), 1, 1, len(columns), integer=True)
            for distance in self.distances:
                weights = padded(distance.weights, problem.columns)
                weights[least] = -1.0
                problem = with_row(problem, weights, lower=-distance.constant)
            problem = minimising(problem, np.append(floats(least), -1.0))
            with self.engine.part(share, gap=DISTANCE_GAP, absolute_gap=0.0) as part:
                answer = self._farthest(part, problem)
            if answer.point is None and answer.status != Status.INFEASIBLE:
                # Near the best plan there are often others, where a search for distance finds none.
                answer = self.engine.solve(self.distances[-1].problem, absolute_gap=self.most - self.first.objective)
            if answer.point is None:
                self._note(answer)
                return answer.status == Status.INFEASIBLE
            self.plans.append(self._cheapest_like(answer.point[: self.problem.columns], columns))
        return True

    def _farthest(self, engine: Engine, problem: Problem) -> Answer:
        """The relaxation spends the whole gap, which leaves none for rounding. So round one that keeps some back."""
        relaxed, starts = engine.solve(problem.relaxed(), node_limit=None), []
        if relaxed.linear is None:
            return engine.refine(problem)
        sides = problem.row_upper.copy()
        if (cap := self.problem.rows) < self.capped.rows:
            spare = capped(self.allowed, self.most - KEPT_BACK * (self.most - self.first.objective))
            sides[cap] = spare.row_upper[cap]
        point = engine.solve(replace(problem.relaxed(), row_upper=sides), basis=relaxed.linear.basis).point
        if point is not None:
            own = problem.integer & (np.arange(problem.columns) < self.problem.columns)
            lower = np.where(own, np.floor(point + FEASIBILITY), problem.lower)
            upper = np.where(own, np.ceil(point - FEASIBILITY), problem.upper)
            starts.append(engine.refine(replace(problem, lower=lower, upper=upper), share=ROUNDING_SHARE).point)
        return engine.refine(problem, starts, bound=relaxed.bound)

    def _cheapest_like(self, plan: Floats, columns: Ints) -> Floats:
        """The search for distance has no care for cost, so the columns that are not compared are chosen again."""
        lower, upper = self.problem.lower.copy(), self.problem.upper.copy()
        lower[columns] = upper[columns] = plan[columns]
        rest = replace(self.problem, lower=lower, upper=upper)
        answer = self.engine.polish(rest, self.engine.refine(rest, [plan]))
        return plan if answer.point is None else answer.point

    def pushed_apart(self, columns: Ints) -> bool:
        """For continuous columns. Push away from the earlier plans' mean, or at random, and keep the farthest."""
        random, problem = np.random.default_rng(self.engine.options.seed), self.capped
        while len(self.plans) < self.count and not self.engine.stopped:
            share, table = self._step(), np.array([plan[columns] for plan in self.plans])
            size = np.maximum(np.abs(table).max(axis=0), np.abs(table).mean() or 1.0)
            away = np.where(np.abs(table).max(axis=0) > 0, np.sign(table.mean(axis=0)), 0.0)
            pushes = [away, *random.choice([-1.0, 1.0], (DIRECTIONS // 2, len(columns)))]
            found = []
            for push in [*pushes, *(-push for push in pushes[1:])]:
                cost = floats(problem.columns)
                cost[columns] = push / size
                with self.engine.part(share / (1 + DIRECTIONS)) as part:
                    found.append(part.refine(minimising(problem, cost), self.plans).point)
            new = [plan for plan in found if plan is not None and differing(table, plan[columns]).any(axis=1).all()]
            if not new:
                return False
            farthest = max(new, key=lambda plan: (np.abs(table - plan[columns]) / size).sum(axis=1).min())
            self.plans.append(self._cheapest_like(farthest, columns))
        return len(self.plans) == self.count
