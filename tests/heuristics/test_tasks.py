"""The heuristics, each with none of the others."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import csr_array

import mipsolve
from mipsolve.core.accounts import Terms
from mipsolve.core.limits import Control
from mipsolve.core.problem import from_model
from mipsolve.core.run import Run
from mipsolve.core.sparse import compress
from mipsolve.core.strategy import EMPHASES, HASTY, Strategy
from mipsolve.events import NewSolution, Relaxed
from mipsolve.heuristics.first_order import Saddle
from mipsolve.heuristics.flip_search import FlipSearch, run_flips
from mipsolve.heuristics.locality import spread
from mipsolve.heuristics.table import HEURISTICS
from mipsolve.heuristics.task import Finding
from mipsolve.interior import crossover
from mipsolve.presolve.stage import plain_stage
from mipsolve.search import driver
from scripts.judging import judge, random_model, violation
from scripts.judging.haste import in_haste
from scripts.judging.structured import random_bins
from tests.support.search_models import covering, market_split


@pytest.fixture(autouse=True)
def haste():
    with in_haste(replace(HASTY, unit=100_000)):
        yield


def solve_with_only(name, model, **options):
    others = [heuristic.name for heuristic in HEURISTICS if heuristic.name != name]
    return mipsolve.solve(model, without=others, cuts=False, threads=1, **options)


@pytest.mark.parametrize("name", ["clause-search", "elastic", "flip-search", "shifting"])
def test_each_finds_a_first_solution(name):
    terms = HASTY.terms | {f"heuristics/{name}": Terms(seeking=0.5, grant=5)}
    with in_haste(replace(HASTY, terms=terms, unit=1_000_000)):
        result = solve_with_only(
            f"heuristics/{name}", covering(*(900, 300) if name == "shifting" else (200, 150)), node_limit=10
        )
    assert result.parts[f"heuristics/{name}"].gains > 0


def test_a_first_solution_does_not_wait_for_the_lp():
    events = []
    solve_with_only("heuristics/clause-search", covering(200, 150), node_limit=1, listener=events.append)
    kinds = [type(event) for event in events]
    assert kinds.index(NewSolution) < kinds.index(Relaxed)


def test_an_interior_point_is_rounded_before_crossover():
    events = []
    solve_with_only("heuristics/shifting", covering(900, 300), node_limit=1, lp="interior", listener=events.append)
    kinds = [type(event) for event in events]
    assert kinds.index(NewSolution) < kinds.index(Relaxed)


@pytest.mark.parametrize("family", ["covering", "packing"])
def test_flips_reach_the_optimum_of_small_models(family):
    reached = tried = 0
    for seed in range(12):
        model = random_model(seed, family, large=True)
        if (best := judge(model)).values is None or not model.integer.all():
            continue
        problem = from_model(model)
        search = FlipSearch(problem, np.clip(0.0, problem.lower, problem.upper), seed)
        search.target = np.inf
        run_flips(search, Control(), 1_000_000)
        assert not search.found or violation(model, search.best) <= 1e-6
        tried += 1
        reached += search.found and problem.objective(search.best) <= problem.objective(best.values) + 1e-6
    assert reached >= 0.7 * tried > 0


@pytest.mark.parametrize("name", ["rens", "rins", "core", "locality", "ruin", "mutation", "crossover"])
def test_each_neighbourhood_improves_a_poor_start(name):
    model, name = covering(200, 150), f"heuristics/{name}"
    others = [each.name for each in HEURISTICS if each.name not in (name, "heuristics/rounding")]
    start = dict.fromkeys(model.column_names, 1.0)
    with in_haste(replace(EMPHASES["solutions"], unit=500_000)):
        result = mipsolve.solve(model, start=start, without=others, cuts=False, node_limit=100, threads=1)
    assert result.parts[name].gains > 0


def test_a_neighbourhood_finds_the_size_that_its_sub_mips_can_finish(monkeypatch):
    """Here a sub-MIP ends at once on up to 40 free columns, and never on more."""
    sizes = []

    def sub_mip(run, problem, below, work):
        sizes.append(int((problem.lower < problem.upper).sum()))
        return Finding(work=work * (sizes[-1] > 40), exhaustive=sizes[-1] <= 40)

    model = market_split(6, 100)
    start = mipsolve.solve(model, node_limit=1, threads=1).values
    monkeypatch.setattr(driver, "search_sub_mip", sub_mip)
    with in_haste(replace(EMPHASES["solutions"], unit=5000)):
        solve_with_only("heuristics/mutation", model, start=start, node_limit=3000, presolve=False)
    assert sizes[0] < 30 and 25 < min(sizes[-10:]) <= 40 < max(sizes[-10:]) < 60


def test_the_earlier_name_switches_the_clause_search_off():
    model, options = covering(200, 150), {"node_limit": 1, "threads": 1}
    assert "heuristics/clause-search" in solve_with_only("heuristics/clause-search", model, node_limit=1).parts
    others = [each.name for each in HEURISTICS if each.name != "heuristics/clause-search"]
    result = mipsolve.solve(model, without=[*others, "heuristics/fix-and-propagate", "heuristics/plateau"], **options)
    assert "heuristics/clause-search" not in result.parts


def test_a_long_row_ties_its_columns_less_closely():
    rows = csr_array([[1.0, 1, 0, 0, 0, 0], [0, 1, 1, 0, 0, 0], [1, 0, 0, 1, 1, 1]])
    distance = np.array([0.0, *5 * [np.inf]])
    spread(compress(rows), np.array([1.0, 1.0, 2.0]), distance)
    assert distance.tolist() == [0, 2, 4, 8, 8, 8]


def test_the_elastic_search_meets_equations_that_rounding_breaks():
    terms, found = HASTY.terms | {"heuristics/elastic": Terms(seeking=0.5, grant=20)}, 0
    for seed in range(12):
        with in_haste(replace(HASTY, terms=terms, unit=1_000_000)):
            model = random_model(seed, "equalities", large=True)
            result = solve_with_only("heuristics/elastic", model, presolve=False, node_limit=1)
        if "heuristics/elastic" in result.parts and result.parts["heuristics/elastic"].gains:
            assert violation(model, result.x) <= 1e-6
            found += 1
    assert found >= 2


def test_the_first_order_method_comes_near_the_lps_optimum():
    model = covering(200, 150)
    problem = from_model(model)
    saddle = Saddle(problem)
    for _ in range(20):
        saddle.restart(200, Control())
    assert problem.objective(saddle.x) == pytest.approx(mipsolve.solve(model, relax=True).objective, rel=1e-3)
    assert (problem.matrix @ saddle.x).min() > 0.99


def test_a_long_first_lp_gets_a_first_order_point_to_round(monkeypatch):
    monkeypatch.setattr(Strategy, "turn", lambda *_: 200_000)
    events, kept = [], ("heuristics/first-order", "heuristics/shifting")
    others = [each.name for each in HEURISTICS if each.name not in kept]
    mipsolve.solve(covering(900, 300), without=others, lp="dual", node_limit=1, threads=1, listener=events.append)
    kinds = [type(event) for event in events]
    assert kinds.index(NewSolution) < kinds.index(Relaxed)


def test_heuristics_see_a_problem_without_the_rows_that_break_symmetry():
    problem = from_model(random_bins(5))
    plain = plain_stage(problem)
    stage = plain.presolved(Run.of(problem), plain.problem, quick=False)
    unbroken = plain.presolved(
        Run.of(problem, mipsolve.Options(without=frozenset(["presolve/symmetry"]))), plain.problem, False
    )
    free = np.isinf(stage.unordered().row_lower) & np.isinf(stage.unordered().row_upper)
    assert free.sum() == len(stage.ordering) > 0 == len(unbroken.ordering)
    assert stage.problem.rows - free.sum() == unbroken.problem.rows


def test_a_sub_mip_goes_on_from_where_its_work_ran_out():
    model = market_split(3, 18)
    problem = from_model(model)
    findings = [driver.search_sub_mip(Run.of(problem), problem, np.inf, 200_000)]
    while findings[-1].go_on:
        findings.append(findings[-1].go_on(np.inf, 200_000))
    values = [problem.objective(each.values) for each in findings if each.values is not None]
    assert len(findings) > 3 and findings[-1].exhaustive and values == sorted(values, reverse=True)
    assert values[-1] == pytest.approx(judge(model).objective)


def test_heuristics_and_checkpoints_between_portions_of_crossover_leave_it_whole(monkeypatch, tmp_path):
    model, options = covering(900, 300), {"lp": "interior", "node_limit": 1, "cuts": False, "threads": 1}
    monkeypatch.setattr(crossover, "PUSHES_PER_PAUSE", 20)
    events = []
    result = mipsolve.solve(model, checkpoint=tmp_path / "c", checkpoint_interval=0, listener=events.append, **options)
    relaxed = next(event for event in events if isinstance(event, Relaxed))
    assert relaxed.objective == pytest.approx(mipsolve.solve(model, relax=True).objective)
    assert result.counts == mipsolve.solve(model, **options).counts
