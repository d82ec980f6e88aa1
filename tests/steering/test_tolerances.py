"""The checks and the verdicts follow both tolerances."""

import itertools

import numpy as np
import pytest

import mipsolve
from mipsolve import Status


@pytest.mark.parametrize("integer", [False, True])
def test_a_looser_feasibility_tolerance_accepts_a_near_miss(integer):
    model = mipsolve.from_arrays([1, 1], [[1, 1], [1, 1]], [3, -np.inf], [np.inf, 2.9999], integer=integer)
    assert mipsolve.solve(model).status == Status.INFEASIBLE
    assert mipsolve.solve(model, feasibility_tolerance=1e-5).status == Status.INFEASIBLE
    result = mipsolve.solve(model, feasibility_tolerance=1e-3)
    assert result.status == Status.OPTIMAL and result.objective == pytest.approx(3, abs=1.1e-4)
    assert 1e-6 < result.quality.primal <= 1e-3 and "no exact solution" in result.warnings[0]


def test_a_looser_tolerance_is_not_spent_without_need():
    model = mipsolve.from_arrays([1, 2], [[1, 1]], row_lower=3.5, integer=[True, False])
    result = mipsolve.solve(model, feasibility_tolerance=1e-3, integrality_tolerance=1e-3)
    assert result.values == {"x0": 4, "x1": 0} or result.values == {"x0": 3, "x1": 0.5}


@pytest.mark.parametrize("keywords", [{"row_lower": 2999.5, "row_upper": 2999.6}, {"lower": 2.9995, "upper": 2.9996}])
def test_a_looser_integrality_tolerance_accepts_a_nearly_whole_value(keywords):
    model = mipsolve.from_arrays([1], [[1000]], integer=True, **keywords)
    assert mipsolve.solve(model, integrality_tolerance=1e-4).status == Status.INFEASIBLE
    result = mipsolve.solve(model, integrality_tolerance=1e-3)
    assert result.status == Status.OPTIMAL and result.objective == pytest.approx(2.9995)


@pytest.mark.parametrize("integer", [False, True])
@pytest.mark.parametrize("miss", [5e-7, 5e-8])
def test_a_tighter_tolerance_refuses_a_nearer_miss(integer, miss):
    model = mipsolve.from_arrays([1, 1], [[1, 1], [1, 1]], [3, -np.inf], [np.inf, 3 - miss], upper=5, integer=integer)
    assert mipsolve.solve(model, feasibility_tolerance=1e-9).status == Status.INFEASIBLE


@pytest.mark.parametrize("method", ["branch", "enumerate", "mipba"])
@pytest.mark.parametrize("seed", range(12))
def test_a_tighter_tolerance_agrees_with_enumeration(seed, method):
    """Each side lies a hair below a whole number, so the default tolerance would admit further points."""
    random = np.random.default_rng(seed)
    matrix, cost = random.integers(0, 5, (3, 8)), random.integers(1, 30, 8)
    sides = matrix.sum(axis=1) // 2 - (4e-7, 3e-8)[seed % 2]
    points = np.array(list(itertools.product((0, 1), repeat=8)))
    best = (points @ cost)[(points @ matrix.T <= sides).all(axis=1)].max()
    model = mipsolve.from_arrays(cost, matrix, row_upper=sides, upper=1, integer=True, maximize=True)
    result = mipsolve.solve(model, feasibility_tolerance=1e-9, method=method)
    assert (result.status, result.objective) == (Status.OPTIMAL, best)
