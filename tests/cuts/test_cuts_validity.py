"""No cut, chosen or left in the pool, at the root or at a node, excludes a feasible point."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csc_array

from mipsolve.core.problem import Problem, from_model
from mipsolve.core.run import Run
from mipsolve.cuts import manager as manager_module
from mipsolve.cuts.gomory import gomory_cuts
from mipsolve.cuts.loop import strengthen
from mipsolve.cuts.manager import CutManager
from mipsolve.jit import as_ints
from mipsolve.logic.implications import Implications, no_implications
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram
from scripts.judging import random_model
from scripts.judging.awkward import awkward_model
from scripts.judging.exact import ExactJudge

FAMILIES = ["mixed", "integer", "wide", "big-m", "knapsack", "partitioning", "packing", "fixed-charge"]


def all_cuts(problem, seed, implications=None):
    """Every distinct cut that reaches the pool, as its coefficients followed by its limit."""
    found, select = [np.zeros((0, problem.columns + 1))], manager_module.select

    def recording(space, *arguments):
        rows, limits = space.pool.as_rows(problem.columns)
        found.append(np.column_stack([rows.toarray(), limits]))
        return select(space, *arguments)

    lp = LinearProgram(problem)
    if lp.solve() == Outcome.OPTIMAL:
        rows, _, limits = gomory_cuts(lp)
        found.append(np.column_stack([rows.toarray(), limits]))
        manager = CutManager(Run.of(problem), problem, implications or no_implications(problem.columns))
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(manager_module, "select", recording)
            # Other costs lead to other vertices, with the earlier cuts still in the LP.
            for factors in np.random.default_rng(seed).uniform(0.2, 1.8, (3, problem.columns)):
                strengthen(manager, lp, cutoff=lambda: math.inf, after_round=lambda: False, effort=0.1)
                lp.set_cost(problem.cost * factors)
                if lp.solve() != Outcome.OPTIMAL:
                    break
    cuts = np.unique(np.vstack(found), axis=0)
    return cuts / np.abs(cuts[:, :-1]).max(axis=1, initial=0, keepdims=True)


def enumerable(seed):
    """A model with few integer points and one continuous column, the last; and the ends of each feasible segment."""
    random = np.random.default_rng(seed)
    integers, rows = random.integers(3, 9), random.integers(2, 6)
    lower = np.append(random.choice([0, 0, 0, 0, -2, 1], integers), random.choice([0, 0, -7.5]))
    upper = lower + np.append(random.choice([1, 1, 1, 2, 4], integers), random.choice([0, 3.3, 40]))
    matrix = random.integers(-4, random.choice([5, 12, 90]), (rows, integers + 1)) / random.choice([1, 1, 8, 7])
    matrix *= (random.random(matrix.shape) < 0.65) * random.choice([1, 1, 1, 1, 1, 100], matrix.shape)
    hidden = matrix @ np.append(random.integers(lower[:-1], upper[:-1] + 1), random.uniform(lower[-1], upper[-1]))
    below, above = hidden - random.choice([0, 3, np.inf, np.inf], rows), hidden + random.choice([0, 1, 2.5, 9], rows)
    cost, integer = random.normal(size=integers + 1), np.arange(integers + 1) < integers
    grid = np.array(list(itertools.product(*map(np.arange, lower[:-1], upper[:-1] + 1))))
    activity, slope = grid @ matrix[:, :-1].T, np.where(matrix[:, -1] == 0, 1e-100, matrix[:, -1])
    ends = np.sort([(below - 1e-11 - activity) / slope, (above + 1e-11 - activity) / slope], axis=0)
    least, most = np.maximum(ends[0].max(axis=1), lower[-1]), np.minimum(ends[1].min(axis=1), upper[-1])
    points = np.vstack([np.column_stack([grid, end])[least <= most] for end in (least, most)])
    return Problem(csc_array(matrix), cost, lower, upper, below, above, integer), points


def true_implications(problem, points):
    found = []
    for column, value in itertools.product(np.flatnonzero(problem.binary), (0, 1)):
        held = points[points[:, column] == value]
        for other in np.flatnonzero(np.arange(problem.columns) != column) if len(held) else ():
            found += [(2 * column + value, 2 * other, held[:, other].min())]
            found += [(2 * column + value, 2 * other + 1, held[:, other].max())]
    literal, side, bound = np.reshape(found, (-1, 3)).T
    return Implications(problem.columns, as_ints(literal), as_ints(side), bound)


def check_by_enumeration(seed):
    problem, points = enumerable(seed)
    cuts = all_cuts(problem, seed, true_implications(problem, points) if seed % 3 == 0 else None)
    assert len(points)
    assert (points @ cuts[:, :-1].T - cuts[:, -1]).max(initial=0) <= 1e-7, seed
    return len(cuts)


def greatest(problem, direction):
    """The greatest `direction @ x` that HiGHS finds, with its integers made exactly whole; None if it finds none."""
    rows = LinearConstraint(problem.matrix, problem.row_lower, problem.row_upper)
    bounds, limit = Bounds(problem.lower, problem.upper), {"node_limit": 200}
    point = milp(-direction, constraints=rows, bounds=bounds, integrality=problem.integer, options=limit).x
    if point is None:
        return None
    fixed = Bounds(*(np.where(problem.integer, np.round(point), bound) for bound in (problem.lower, problem.upper)))
    polished = milp(-direction, constraints=rows, bounds=fixed)
    return -polished.fun if polished.success else None


def check_with_highs(seed, family, sample):
    random = np.random.default_rng(seed)
    problem = from_model(random_model(seed, family, large=False)).with_whole_bounds()
    problem = replace(problem, cost=problem.cost * random.uniform(0.5, 1.5, problem.columns))
    if greatest(problem, np.zeros(problem.columns)) is None:
        return 0
    cuts = random.permutation(all_cuts(problem, seed))[:sample]
    for cut in cuts:
        # The model has a point, so to find no greatest one is to find the cut's side unbounded.
        most = greatest(problem, cut[:-1])
        assert most is not None and most <= cut[-1] + 1e-6 * max(1, abs(cut[-1])), (family, seed)
    return len(cuts)


def check_exactly(model, planted):
    """Exact points, as far beyond each cut as the exact judge can push them, stay within the simplex's tolerance."""
    problem = from_model(model).with_whole_bounds()
    checked = 0
    # Along a ray, the last digit of a coefficient would grow without end.
    model = replace(model, upper=np.where(np.isinf(model.upper), 1e6, model.upper))
    for cut in np.random.default_rng(0).permutation(all_cuts(problem, 0))[:8]:
        exact = ExactJudge(replace(model, cost=cut[:-1], offset=-cut[-1], maximize=True))
        if planted is not None:
            exact.complete(planted)
        exact.search(20)
        if exact.point is not None:
            assert -exact.least <= 1e-9 + 1e-15 * np.abs(cut[:-1]) @ np.abs(exact.point), model.name
            checked += 1
    return checked


def test_cuts_keep_every_enumerated_point():
    assert sum(check_by_enumeration(seed) for seed in range(200)) > 1000


@pytest.mark.parametrize("family", FAMILIES)
def test_highs_finds_no_point_beyond_a_cut(family):
    assert sum(check_with_highs(seed, family, 8) for seed in range(20)) >= 8


@pytest.mark.parametrize("family", ["two-units", "far-origin", "large-constants", "large-whole", "huge-switches"])
def test_round_off_lets_no_cut_exclude_an_exact_point(family):
    assert sum(check_exactly(*awkward_model(seed, family, large=False)) for seed in range(30)) >= 5
