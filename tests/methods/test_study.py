"""The papers' side routes: decompositions, triangular bases, row combination and zero-one pivots."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

import mipsolve
from mipsolve.core.limits import Control
from mipsolve.core.problem import from_model
from mipsolve.core.run import Run
from mipsolve.generators import plant_gap, plant_location
from mipsolve.generators.plant_location import location_model
from mipsolve.methods.dual_ascent.simple.ascent import Duals
from mipsolve.methods.dual_ascent.simple.primal import Assignment, find_plan
from mipsolve.methods.dual_ascent.simple.sites import Sites
from mipsolve.methods.structure.plants import recognise
from mipsolve.methods.study import combination, decomposition
from mipsolve.methods.study.pivots import ZeroOneTableau, preferred_set
from mipsolve.methods.study.triangular import triangular_basis
from mipsolve.simplex.program import LinearProgram
from scripts.judging import judge
from tests.support.paths import INSTANCES, SHARED

ROUTES = decomposition.by_prices, decomposition.in_reverse


def problem_of(name):
    path = SHARED / "instances" / "petersen" / f"{name}.lp" if "petersen" in name else INSTANCES / f"{name}.lp"
    if not path.exists():
        pytest.skip("needs Petersen's problems")
    return from_model(mipsolve.read(path))


def rounds_of(route, problem):
    sites, rounds = Sites(recognise(problem), problem.offset), []
    for found in itertools.islice(route(Run.of(problem), sites), 500):
        rounds.append(found)
        if found.upper - found.lower < 1e-7:
            return sites, rounds
    raise AssertionError("the bounds did not meet")


def test_the_decompositions_of_the_papers_example():
    by_prices, in_reverse = (rounds_of(route, problem_of("plant3x3"))[1] for route in ROUTES)
    assert (by_prices[0].upper, by_prices[-1].upper, *by_prices[-1].prices) == pytest.approx((11.25, 4.5, *[1.5] * 3))
    assert (in_reverse[0].lower, in_reverse[0].upper, in_reverse[-1].lower) == pytest.approx((3, 5, 4.5))
    assert len(by_prices) <= 5 and len(in_reverse) <= 6


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize(
    "model", [plant_location(plants=4, customers=7, costs="random", fixed_cost=500), plant_gap(plants=4, customers=6)]
)
def test_a_decomposition_brackets_the_lp_and_leaves_a_true_inequality(route, model):
    relaxed, best = judge(replace(model, integer=np.zeros(model.columns, bool))).objective, judge(model)
    sites, rounds = rounds_of(route, from_model(model))
    for found in rounds:
        coefficient, constant = decomposition.inequality(sites, found.prices, model.columns)
        assert found.lower - 1e-6 <= relaxed <= found.upper + 1e-6
        assert constant + coefficient @ best.values <= best.objective + 1e-6


@pytest.mark.parametrize(("name", "optimum"), [("plant4x6", 25), ("plant4x6-dear", 10026)])
def test_the_papers_plants_equal_their_lps(name, optimum):
    for options in {"relax": True}, {"method": "dual-ascent", "gap": 0}:
        assert mipsolve.solve(INSTANCES / f"{name}.lp", **options).objective == pytest.approx(optimum)


def test_the_reduced_costs_of_a_triangular_basis():
    model = mipsolve.read(INSTANCES / "plant3x3.lp")
    problem = from_model(model)
    sites, lp = Sites(recognise(problem), 0.0), LinearProgram(problem)
    plan = sites.point(np.array([True, False, False, True]), problem.columns)
    lp.set_basis(triangular_basis(problem, sites.location, plan))
    slacks = -lp.duals()[[model.row_names.index(name) for name in ("open2_2", "open3_1")]]
    assert [*lp.reduced_costs()[6:], *slacks, -lp.reduced_costs()[0]] == pytest.approx([0, 10, -9, 10, 0, -9, 1, 1, -1])
    assert (problem.objective(plan), problem.objective(sites.point(np.array([1, 1, 0, 1]) > 0, 12))) == (13, 5)


def test_an_exchange_improves_what_no_single_move_can():
    sites = Sites(recognise(from_model(location_model(np.array([10.0, 10.0]), np.array([[5.0], [1.0]])))), 0.0)
    duals, plan = Duals(sites), Assignment(sites, np.inf)
    duals.price[:], duals.slack[:] = 15.0, [0.0, 1.0, 0.0]  # only the dearer plant is paid for
    find_plan(duals, plan, Control())
    assert (plan.opened[:2].tolist(), plan.best[:2].tolist(), plan.best_cost) == ([True, False], [False, True], 11)


@pytest.mark.parametrize(
    ("name", "cutoff", "single", "paired"),
    [
        ("bouvier6x12", np.inf, {0: 0}, {10: 0}),
        ("knapsack74", -77, {8: 0, 9: 0}, {0: 1, 1: 1, 3: 1, 6: 0, 7: 0}),
        ("petersen5", -12400, {20: 1}, 15),
    ],
)
def test_what_pairs_of_rows_fix(name, cutoff, single, paired):
    problem = problem_of(name)
    problem = problem.with_rows(type(problem.matrix)([problem.cost]), np.array([-np.inf]), np.array([cutoff]))
    rows = combination.dense_rows(problem)
    found = combination.sums(problem, rows.matrix, rows.limit, np.eye(len(rows.limit)))
    lower, upper = combination.reduced_bounds(problem, found)
    assert {j: lower[j] for j in np.flatnonzero(lower == upper)} == single
    lower, upper, _ = combination.search_pairs(problem, rows, Control(), 10**8)
    fixed = {j: lower[j] for j in np.flatnonzero(lower == upper)}
    assert len(fixed) == len(single) + paired if isinstance(paired, int) else fixed == single | paired


@pytest.mark.parametrize(
    ("name", "relaxed", "optimum"), [("logic-face", 0.25, 1), ("logic-cycle", 1.7778, 1), ("logic-chain", 1, 1)]
)
def test_the_logic_examples(name, relaxed, optimum):
    found = [mipsolve.solve(INSTANCES / f"{name}.lp", relax=relax).objective for relax in (True, False)]
    assert found == pytest.approx([relaxed, optimum], abs=1e-4)


def test_the_pivot_row_is_smaller_than_gomorys():
    tableau = ZeroOneTableau(problem_of("pivot-row"))
    assert np.flatnonzero(tableau.matrix[0] < 0).tolist() == [0, 1, 3]
    assert preferred_set(tableau.slack[0], tableau.matrix[0], np.ones(4)).tolist() == [1]


@pytest.mark.parametrize(
    ("name", "start", "unrepaired", "relaxed"),
    [("bouvier6x12", 0, 5, 6.85), ("petersen4", -8655, -8155, -6155.3), ("petersen5", -15495, -15105, -12462.1)],
)
def test_the_bounds_of_zero_one_pivots(name, start, unrepaired, relaxed):
    problem = problem_of(name)
    tableau, lp = ZeroOneTableau(problem), LinearProgram(problem)
    lp.solve()
    assert (tableau.bound, lp.objective) == pytest.approx((start, relaxed), abs=0.05)
    while (members := tableau.choose()) is not None:
        tableau.pivot(members)
    assert tableau.bound > unrepaired


def test_pivots_and_pairs_lose_no_solution():
    points, outcomes = np.array(list(itertools.product((0.0, 1.0), repeat=7))), set()
    for seed in range(150):
        random = np.random.default_rng(seed)
        matrix, limit, cost = random.integers(-6, 7, (3, 7)), random.integers(-6, 3, 3), random.integers(-5, 9, 7)
        problem = from_model(mipsolve.from_arrays(cost, matrix, row_upper=limit, upper=1, integer=True))
        solutions = points[(points @ matrix.T <= limit).all(axis=1)]
        lower, upper, kept = combination.search_pairs(problem, combination.dense_rows(problem), Control(), 10**8)
        assert ((lower <= solutions) & (solutions <= upper)).all()
        assert all((solutions @ each.coefficient <= each.limit + 1e-9).all() for each in kept)
        tableau, optimum = ZeroOneTableau(problem), (solutions @ cost).min(initial=np.inf)
        for _ in range(40):
            if (members := tableau.choose()) is None or not len(members):
                break
            terms, constant = tableau.pivot(members)
            assert (solutions @ terms + constant >= 0).all() and tableau.bound <= optimum
        refuted = members is not None and not len(members)
        assert (not tableau.feasible or tableau.bound == optimum) and (not refuted or optimum == np.inf)
        outcomes.add((tableau.feasible, refuted))
    assert len(outcomes) == 3
