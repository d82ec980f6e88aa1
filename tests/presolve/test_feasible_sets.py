"""The rules that combine rows, against enumeration. Without dual reductions, points must map one to one."""

from collections import Counter

import numpy as np
import pytest

import mipsolve
from mipsolve.core.problem import from_model
from mipsolve.core.run import Run
from mipsolve.jit import runtime
from mipsolve.presolve import presolve
from tests.presolve.test_presolve import check

SEEDS = range(120 if runtime.enabled() else 10)
BINARIES, OTHERS, INF = 8, 3, np.inf


class Draft:
    """Zero-one columns come first, and then columns from 0 to 4."""

    def __init__(self, seed):
        self.random, self.rows = np.random.default_rng(seed), []

    def add(self, columns, values, lower=-INF, upper=INF):
        row = np.zeros(BINARIES + OTHERS)
        row[columns] = values
        self.rows.append((row, lower, upper))

    def binaries(self, least, most):
        return self.random.choice(BINARIES, self.random.integers(least, most + 1), replace=False)

    def add_cliques(self, count):
        for _ in range(count):
            members = self.binaries(2, 5)
            self.add(members, 1, lower=self.random.choice([1, -INF, -INF]), upper=1)

    def problem(self, all_integer):
        """Some zero-one columns are complemented, and some rows negated."""
        matrix, lower, upper = map(np.array, zip(*self.rows, strict=True))
        binary = np.arange(BINARIES + OTHERS) < BINARIES
        flipped, negated = binary & (self.random.random(len(binary)) < 0.3), self.random.random(len(lower)) < 0.5
        lower, upper = (side - matrix @ flipped for side in (lower, upper))
        matrix = matrix * np.where(flipped, -1, 1) * np.where(negated, -1, 1)[:, None]
        sides = np.where(negated, -upper, lower), np.where(negated, -lower, upper)
        cost = self.random.integers(-6, 5, len(binary))
        model = mipsolve.from_arrays(cost, matrix, *sides, upper=np.where(binary, 1, 4), integer=binary | all_integer)
        return from_model(model)


def switched_sums(draft):
    random, others = draft.random, BINARIES + np.arange(OTHERS)
    draft.add_cliques(2)
    for column in others[: random.integers(OTHERS + 1)]:
        draft.add([column, random.integers(BINARIES)], [1, -random.integers(2, 5)], upper=random.choice([0, 0, 1]))
    for _ in range(3):
        members = np.append(draft.binaries(1, 5), others[random.random(OTHERS) < 0.7])
        values = random.choice([1, 1, 2, 3, -1, 9], len(members))
        draft.add(members, values, upper=random.integers(2, 14), lower=random.choice([-INF, -INF, 1]))


def scaled_choice(draft):
    random, members = draft.random, draft.binaries(3, 6)
    draft.add(members, 1, lower=random.choice([1, -INF]), upper=1)
    draft.add_cliques(1)
    divisor, side = random.choice([2, 3, 5]), random.integers(4)
    values = [*random.integers(1, 12, len(members)), -divisor, 2 * divisor, -divisor]
    draft.add([*members, *BINARIES + np.arange(OTHERS)], values, side, side)


def reified_comparisons(draft):
    random = draft.random
    draft.add_cliques(2)
    for switch in draft.binaries(2, 5):
        pair, level = [[8, 9], [9, 8], [9, 10]][random.integers(3)], random.integers(-1, 2)
        draft.add([*pair, switch], [1, -1, 6], upper=level + 6)
        draft.add([*pair, switch], [1, -1, 6], lower=level + 1)


def points_of(problem):
    sizes = (problem.upper - problem.lower + 1).astype(int)
    points = np.indices(sizes).reshape(len(sizes), sizes.prod()).T + problem.lower
    activity = points @ problem.matrix.toarray().T
    return points[((activity >= problem.row_lower - 1e-9) & (activity <= problem.row_upper + 1e-9)).all(axis=1)]


FAMILIES = {"clique-activity": switched_sums, "clique-remainders": scaled_choice, "shared-sums": reified_comparisons}


@pytest.mark.parametrize("rule", FAMILIES)
def test_the_feasible_points_stay_the_same(rule):
    gains = 0
    for seed in SEEDS:
        FAMILIES[rule](draft := Draft(seed))
        problem = draft.problem(all_integer=True)
        run, expected = Run.of(problem), points_of(problem)
        reduction = presolve(run, problem, primal_only=True)
        found = [] if reduction.infeasible else points_of(reduction.problem)
        assert len(found) == len(expected), seed
        restored = {tuple(reduction.postsolve.values(point)) for point in found[:: 1 + len(found) // 30]}
        assert restored <= set(map(tuple, expected.tolist())), seed
        assert all(reduction.keeps(problem, point) for point in expected[:: 1 + len(expected) // 10]), seed
        gains += run.parts[f"presolve/{rule}"].gains
    assert gains > 0 or not runtime.enabled()


@pytest.mark.parametrize("rule", ["clique-activity", "shared-sums"])
def test_the_optimum_stays_the_same_with_continuous_columns(rule):
    gains = Counter()
    for seed in SEEDS[::2]:
        FAMILIES[rule](draft := Draft(seed))
        gains += check(draft.problem(all_integer=False))
    assert gains[f"presolve/{rule}"] > 0 or not runtime.enabled()


def test_a_continuous_column_that_only_follows_zero_one_columns_is_one_itself():
    """Each of two columns covers three choices, and together they may not pass 1."""
    cover = np.hstack([np.eye(6), -np.kron(np.eye(2), np.ones((3, 1)))])
    matrix = np.vstack([cover, [0] * 6 + [1, 1], [3, 4, 5, 4, 5, 6, 0, 0]])
    model = mipsolve.from_arrays(
        [-2, -3, -4, -3, -4, -5, 0, 0], matrix, row_upper=[0] * 6 + [1, 9], upper=1, integer=np.arange(8) < 6
    )
    assert check(from_model(model))["presolve/implied-integers"] > 0
