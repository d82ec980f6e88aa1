"""Solve a changed problem with the help of the base's answer, and of equally good plans take the nearest.

Nearest means the fewest integer columns changed, and then the least total movement of the continuous ones.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from mipsolve.core.basis import Basis, LinearSolution
from mipsolve.core.decisions import with_decisions_of
from mipsolve.core.feasibility import is_feasible
from mipsolve.core.objective import objective_grid
from mipsolve.core.problem import Problem
from mipsolve.core.result import Status
from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.decisions.distance import distance_to_minimise, movement
from mipsolve.decisions.engine import Answer, Engine
from mipsolve.decisions.plans import as_good_as
from mipsolve.decisions.variants import capped, minimising, optimal_face, padded, with_row, without_dear_values
from mipsolve.jit import Floats, Ints, as_ints

SEARCH_SHARE = 0.8  # of the limits goes to the best objective, and the rest to the nearest plan
PULL = 1e-6  # of the objective: what the first guess pays for each column that leaves the base plan
GUESS_SHARE = 0.1  # of a refining search's budget


@dataclass(frozen=True)
class Base:
    """What the solve of the unchanged problem hands on. The first `columns` are the model's own."""

    problem: Problem
    columns: int
    answer: Answer
    basis: Basis | None  # of the relaxation

    def basis_for(self, problem: Problem) -> Basis | None:
        """The basis, if the problem has the same shape."""
        return self.basis if problem.matrix.shape == self.problem.matrix.shape else None

    def bound_for(self, problem: Problem) -> float:
        """The base's bound holds for a problem that has the same objective and only tighter limits."""
        old, rules = self.problem, problem.disjunctions
        if problem.matrix.shape != old.matrix.shape or (problem.matrix != old.matrix).nnz:
            return -np.inf
        same: list[tuple[ArrayLike, ArrayLike]] = [
            (problem.cost, old.cost),
            (problem.offset, old.offset),
            (problem.integer, old.integer),
        ]
        same += [(values, getattr(old.disjunctions, name)) for name, values in vars(rules).items()]
        ordered = [(old.lower, problem.lower), (problem.upper, old.upper)]
        ordered += [(old.row_lower, problem.row_lower), (problem.row_upper, old.row_upper)]
        holds = all(np.array_equal(*pair) for pair in same) and all((low <= high).all() for low, high in ordered)
        return self.answer.bound if holds else -np.inf


@dataclass(frozen=True)
class Nearest:
    """`best` is the answer to the changed problem, and `point` the plan to report."""

    best: Answer
    point: Floats | None
    proved: bool = False  # that no plan as good is nearer


def solve_near(engine: Engine, problem: Problem, base: Base, stay_near: float = 0.0) -> Nearest:
    """`stay_near` is the share of the objective that may be given up for a nearer plan."""
    if (bound := base.bound_for(problem)) == np.inf:
        return Nearest(Answer(Status.INFEASIBLE), None)
    centre = base.answer.point
    if centre is not None:
        centre = centre if len(centre) == problem.columns else padded(centre[: base.columns], problem.columns)
    kept = centre if centre is not None and is_feasible(problem, centre) else None
    if kept is not None and (value := problem.objective(kept)) <= as_good_as(engine.options, bound):
        return Nearest(Answer(Status.OPTIMAL, kept, value, min(bound, value)), kept, True)
    with engine.part(SEARCH_SHARE) as part:
        best, relaxation = _best(part, problem, base, centre, bound)
    if best.point is None or centre is None:
        return Nearest(best, best.point)
    # A plan that matches the base's value, and is optimal to within the gap, is as good as a slightly better one.
    matching = base.answer.objective if base.answer.objective <= as_good_as(engine.options, best.bound) else -np.inf
    most = max(best.objective + stay_near * abs(best.objective), matching)
    if kept is not None and problem.objective(kept) <= max(most, as_good_as(engine.options, best.bound)):
        return Nearest(best, kept, True)
    own = np.arange(problem.columns) < base.columns
    point, proved, rest, solved = best.point, True, problem, best
    if (own & problem.integer).any():
        narrowed = without_dear_values(problem, relaxation, most) if relaxation else problem
        point, proved = _fewest(engine, narrowed, as_ints(np.flatnonzero(own & problem.integer)), centre, best, most)
        if not (own & ~problem.integer).any():
            return Nearest(best, point, proved)
        rest = with_decisions_of(problem, point)
        if (solved := engine.solve(rest, node_limit=None)).linear is None or solved.point is None:
            return Nearest(best, point)
        point, most = solved.point, solved.objective
    if solved.linear and most <= solved.objective:
        rest = optimal_face(rest, solved.linear)
    columns = as_ints(np.flatnonzero(own & ~problem.integer & (rest.lower < rest.upper)))
    moves = movement(capped(rest, most), columns, centre)
    least = engine.refine(minimising(moves.problem, moves.weights), [moves.extend(point)], bound=0.0)
    if least.point is None or not is_feasible(problem, least.point[: problem.columns]):
        return Nearest(best, point)
    return Nearest(best, least.point[: problem.columns], proved and least.status == Status.OPTIMAL)


def _best(
    engine: Engine, problem: Problem, base: Base, centre: Floats | None, bound: float
) -> tuple[Answer, LinearSolution | None]:
    """The answer, and the solved relaxation. No search is needed when a guess near the base meets its bound."""
    relaxed = engine.solve(problem.relaxed(), basis=base.basis_for(problem), node_limit=None)
    if problem.is_continuous or relaxed.status == Status.INFEASIBLE:
        return relaxed, relaxed.linear
    starts = [centre]
    if relaxed.linear:
        bound = max(bound, objective_grid(problem.with_whole_bounds()).round_up(relaxed.bound))
        if centre is not None:
            starts.append(_guess(engine, problem, relaxed.linear, centre))
    return engine.polish(problem, engine.solve(problem, starts, bound)), relaxed.linear


def _guess(engine: Engine, problem: Problem, relaxation: LinearSolution, centre: Floats) -> Floats | None:
    """RINS between the base plan and a relaxation whose costs lean toward it: search only where the two differ."""
    lean = (centre <= problem.lower).astype(float) - (centre >= problem.upper)
    pull = PULL * max(abs(problem.objective(relaxation.values)), np.abs(problem.cost).max(initial=0))
    leaning = replace(problem, cost=problem.cost + pull * lean * problem.integer)
    near = engine.solve(leaning.relaxed(), basis=relaxation.basis, node_limit=None).point
    if near is None:
        return None
    agree = problem.integer & (np.abs(near - centre) <= FEASIBILITY)
    lower, upper = (np.where(agree, centre, ends) for ends in (problem.lower, problem.upper))
    return engine.refine(replace(leaning, lower=lower, upper=upper), share=GUESS_SHARE, gap=0.0).point


def _fewest(
    engine: Engine, problem: Problem, columns: Ints, centre: Floats, best: Answer, most: float
) -> tuple[Floats, bool]:
    """The plan of at most this cost that changes the fewest of the columns, and the cheapest such. Also, if proved."""
    assert best.point is not None
    distance = distance_to_minimise(capped(problem, most), columns, centre)
    search = minimising(distance.problem, distance.weights, distance.constant)
    fewest = engine.refine(search, [distance.extend(best.point)], bound=0.0, gap=0.0, absolute_gap=0.0)
    if (point := fewest.point) is None:
        return best.point, False
    if most > as_good_as(engine.options, best.objective) and distance.problem.objective(point) > best.objective:
        as_few = with_row(distance.problem, distance.weights, upper=round(fewest.objective) - distance.constant)
        cheapest = engine.refine(as_few, [point], bound=best.bound)
        point = point if cheapest.point is None else cheapest.point
    return point[: problem.columns], fewest.status == Status.OPTIMAL
