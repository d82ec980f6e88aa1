"""A first solution by neighbourhood search on an elastic model (after Munguia and others' alternating criteria search).

A rounded LP solution breaks some rows. Each sub-MIP frees the columns near a few of those, and minimises the weighted
violation. At random, the rows that may give way are only the broken ones, so that all others propagate; or also those
that doing nothing would break; or the tight ones too. Rows that stay broken gain weight, until it pays to break others.
"""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from mipsolve.core.budget import UNLIMITED
from mipsolve.core.problem import Problem
from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.heuristics.locality import nearness
from mipsolve.heuristics.neighbourhoods import Neighbourhood, set_up_work
from mipsolve.heuristics.shifting import least_harmful_rounding
from mipsolve.heuristics.task import Finding, View
from mipsolve.jit import Floats, as_ints, flags, floats

LEVEL = 0.01  # of the violation: a point this near is as good, and is taken for the sake of a change


def shortfalls(problem: Problem, point: Floats) -> Floats:
    """By row: what its activity must change by, or 0 if it holds."""
    activity = problem.matrix @ point
    change = np.clip(activity, problem.row_lower, problem.row_upper) - activity
    return np.where(np.abs(change) > FEASIBILITY, change, 0.0)


def unit_weights(problem: Problem) -> Floats:
    """By row, such that a unit of violation is about one entry's worth. Powers of two keep a whole objective whole."""
    entries = np.bincount(problem.matrix.indices, minlength=problem.rows)
    sizes = np.bincount(problem.matrix.indices, np.abs(problem.matrix.data), problem.rows)
    return np.exp2(np.round(np.log2(np.maximum(entries, 1) / np.where(entries, sizes, 1))))


def made_elastic(problem: Problem, points: list[Floats], weight: Floats, margin: float) -> Problem:
    """With weighted slacks as its only costs.

    A side has one if any of the points breaks it, and an inequality also if the first comes within `margin` of it.
    """
    changes = np.array([shortfalls(problem, point) for point in points])
    activity, is_range = problem.matrix @ points[0], problem.row_lower < problem.row_upper
    low = np.flatnonzero((changes > 0).any(axis=0) | (is_range & (activity < problem.row_lower + margin)))
    high = np.flatnonzero((changes < 0).any(axis=0) | (is_range & (activity > problem.row_upper - margin)))
    rows, count = np.append(low, high), len(low) + len(high)
    signs = np.append(floats(len(low), 1.0), floats(len(high), -1.0))
    slacks = sparse.csc_array((signs, rows, np.arange(count + 1)), shape=(problem.rows, count))
    return replace(
        problem,
        matrix=sparse.hstack([problem.matrix, slacks], format="csc"),
        cost=np.append(floats(problem.columns), weight[rows]),
        offset=0.0,
        lower=np.append(problem.lower, floats(count)),
        upper=np.append(problem.upper, floats(count, math.inf)),
        integer=np.append(problem.integer, flags(count)),
    )


class Elastic(Neighbourhood):
    name, label, rough, family = "heuristics/elastic", "elastic search", True, None
    point: Floats | None = None
    fewest = (
        UNLIMITED  # broken rows at the end of a turn. A new record earns the reward, and so does being near the goal
    )
    source: Floats | None = None  # the LP solution that was last rounded

    def extra_share(self, view: View) -> float | None:
        is_due = view.seeking and view.strategy.has_reached(view.spent, view.strategy.set_up)
        return 0.0 if is_due and view.relaxed is not None and not view.problem.disjunctions else None

    def _start(self, view: View, problem: Problem) -> Floats:
        """Go on from the last point, unless a new LP solution rounds to one that breaks fewer rows."""
        assert view.relaxed is not None
        source = view.relaxed if view.dead_end is None else view.dead_end
        points = [] if self.point is None else [np.clip(self.point, problem.lower, problem.upper)]
        if self.point is None or source is not self.source:
            self.source = source
            points += [least_harmful_rounding(problem, source).values]
        start = min(points, key=lambda point: np.count_nonzero(shortfalls(problem, point)))
        if self.point is None or start is not points[0]:
            self.scale = unit_weights(problem)
            self.weight = self.scale.copy()
        return start

    def run(self, view: View, work: int) -> Finding:
        problem, used, pivots = view.bounded(), 0, 0
        point = self._start(view, problem)
        while (missed := np.abs(shortfalls(problem, point))).any() and used < work and not view.control.stop:
            broken = np.flatnonzero(missed)
            chosen = flags(problem.rows)
            chosen[self.random.choice(broken, 1 + self.random.binomial(len(broken), self.size(view)))] = True
            centres = as_ints(np.flatnonzero(abs(problem.matrix).T @ chosen))
            # At first rounding has broken rows everywhere, so all the continuous columns must move.
            fix = self.near if (self.weight > self.scale).any() else self.around
            near = fix(view, point, nearness(problem, centres, self.random))
            looseness, nothing = self.random.integers(3), np.clip(0.0, problem.lower, problem.upper)
            margin = FEASIBILITY if looseness == 2 else -math.inf
            elastic = made_elastic(near, [point, nothing] if looseness else [point], self.weight, margin)
            violation = float(self.weight @ missed)
            found = view.sub_mip(elastic, (1 + LEVEL) * violation, self.effort(view))
            won = found.values is not None and elastic.objective(found.values) < (1 - LEVEL) * violation
            point = point if found.values is None else found.values[: problem.columns]
            self.adapt(view, found, won)
            self.weight += self.scale * (shortfalls(problem, point) != 0) * (not won)
            used, pivots = used + found.work + set_up_work(view), pivots + found.pivots
        self.point, count = point if missed.any() else None, int(np.count_nonzero(missed))
        reward = 1.0 if count < self.fewest else 1 / max(count, 1)
        self.fewest = min(self.fewest, count)
        return Finding(None if count else point, max(used, set_up_work(view)), pivots, reward=reward)
