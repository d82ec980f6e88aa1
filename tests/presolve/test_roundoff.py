"""Presolve on awkward numbers, against the exact judge, and its naming of a rule that loses a known solution."""

import math
from dataclasses import replace

import numpy as np
import pytest

import mipsolve
from mipsolve.core.options import Options
from mipsolve.core.problem import from_model
from mipsolve.core.run import Run
from mipsolve.jit import as_floats
from mipsolve.presolve import driver, presolve
from mipsolve.presolve.rules import DUAL_RULES
from mipsolve.presolve.working import set_bounds
from scripts.judging.awkward import AWKWARD, awkward_model
from scripts.judging.exact import ExactJudge

INF = math.inf


def reduced(model, **options):
    problem = from_model(model)
    return presolve(Run.of(problem, Options(**options)), problem)


def as_the_simplex_sees(problem):
    """With the rows as wide as its tolerance makes them."""
    margin = 1e-7 + 1e-14 * np.minimum(np.abs(problem.row_lower), np.abs(problem.row_upper))
    sides = problem.row_lower - margin, problem.row_upper + margin
    bounds = {"lower": problem.lower, "upper": problem.upper, "integer": problem.integer}
    return replace(mipsolve.from_arrays(problem.cost, problem.matrix, *sides, **bounds), offset=problem.offset)


def keeps_the_optimum(model, planted=None):
    """None if the judge cannot tell."""
    before = ExactJudge(model)
    if planted is not None:
        before.complete(planted)
    before.search(60)
    if not math.isfinite(before.least):
        return None
    reduction = reduced(model)
    if reduction.infeasible:
        return False
    least = reduction.problem.offset
    if reduction.problem.columns:
        after = ExactJudge(as_the_simplex_sees(reduction.problem))
        after.complete(reduction.postsolve.reduce(before.point))
        if after.least > before.least and not after.search(300):
            return None
        least = after.least
    return least <= before.least + 1e-6 + 1e-9 * abs(before.least)


@pytest.mark.parametrize("family", AWKWARD)
def test_no_exact_optimum_is_lost(family):
    verdicts = [keeps_the_optimum(*awkward_model(seed, family, large=False)) for seed in range(15)]
    assert False not in verdicts and True in verdicts


def test_a_penalty_is_not_spread_over_cheap_columns():
    rows = [[25.3, 36, 31.5, 1, -1], [10.5, 13, 7.3, 0, 0]]
    cost, upper = [0.129, 0.073, 0.176, 1e9, 1e9], [2000] * 3 + [INF] * 2
    model = mipsolve.from_arrays(cost, rows, [78048.7, -INF], [78048.7, 28415.7], upper=upper, integer=[1, 0, 0, 0, 0])
    problem = reduced(model).problem
    assert abs(problem.offset) < 1e3 and sorted(problem.cost)[:3] == sorted(cost)[:3]


def test_a_row_in_other_units_is_not_cancelled_to_noise():
    rows = np.array([[8.54, 9.58, 12.12], [122, 136.85714286, 173.14285714]])
    sides = [16669.44, 238134.85714416]
    model = mipsolve.from_arrays(
        [1, 2, 3], rows, sides, sides, lower=[-INF, 0, 0], upper=[INF, 999, 999], integer=[0, 1, 1]
    )
    reduction = reduced(model)
    assert not reduction.infeasible and np.abs(reduction.problem.matrix.data).min() > 1


@pytest.mark.parametrize("big", [1e11 + 0.3, 7e11 + 0.1, 3e12 + 0.7])
def test_roundoff_in_a_side_does_not_move_a_whole_bound(big):
    # x + 3 * big = side holds for x = 5 in decimals, though not in doubles.
    side = float(f"{3 * big + 5:.1f}")
    model = mipsolve.from_arrays([1, 0], [[1, 3]], [side], [side], lower=[0, big], upper=[9, big], integer=[1, 0])
    reduction = reduced(model)
    assert not reduction.infeasible and reduction.postsolve.values(np.zeros(0))[0] == 5


def test_a_tiny_range_with_a_huge_entry_is_not_taken_for_a_point():
    model = mipsolve.from_arrays([0, -1], [[-1e13, 1]], [-INF], [0], upper=[5e-13, 9], integer=[0, 1])
    assert keeps_the_optimum(model)


def test_a_big_m_stays_on_its_own_column():
    rows = [[1, 0, -1e11, 0, 0], [0, 0, 1, 1, 1], [1, 1, 0, 0, 0], [0, 1, 0, -1e11, 0]]
    sides = [-INF, 1, 47, -INF], [0, 1, INF, 0]
    model = mipsolve.from_arrays([1, 8, 50, 3, 1], rows, *sides, upper=[INF, INF, 1, 1, 1], integer=[0, 0, 1, 1, 1])
    problem = reduced(model, without=frozenset({"presolve/probing"})).problem
    assert np.minimum(np.abs(problem.row_lower), np.abs(problem.row_upper)).max(initial=0) < 100


def warnings_with(model, point):
    problem = from_model(model)
    run = Run.of(problem)
    presolve(run, problem, first=True, watch=as_floats(point))
    return run.stats.warnings


def knapsack():
    rows = [[5, 7, 4, 3, 9], [8, 2, 6, 7, 1]]
    return mipsolve.from_arrays([-8, -11, -6, -4, -9], rows, [-INF] * 2, [27, 30], upper=[3] * 5, integer=[1] * 5)


@pytest.mark.parametrize("place", [place for place, rule in enumerate(driver.RULES) if rule.apply])
def test_a_faulty_sweep_is_named(place, monkeypatch):
    def faulty(work, *_):
        set_bounds(work, 1, 0.0, 2.0)

    assert warnings_with(knapsack(), [1, 3, 0, 0, 0]) == []
    sweeps = list(driver.RULES)
    sweeps[place] = sweeps[place]._replace(apply=faulty)
    monkeypatch.setattr(driver, "RULES", sweeps)
    (warning,) = warnings_with(knapsack(), [1, 3, 0, 0, 0])
    assert warning.startswith(f"presolve/{sweeps[place].name} excludes the known solution")


def test_a_dual_rule_is_named_with_its_excuse():
    # Either column may make up the total, and merging or fixing them picks one way.
    model = mipsolve.from_arrays(
        [1, 1, 5], [[1, 1, 2], [1, 0, 1]], [3, -INF], [INF, 4], upper=[3, 9, 2], integer=[1] * 3
    )
    assert warnings_with(model, [0, 3, 0]) == []
    (warning,) = warnings_with(model, [3, 0, 0])
    assert warning.partition(" ")[0].removeprefix("presolve/") in DUAL_RULES and "try --without" in warning
