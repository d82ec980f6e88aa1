"""The heuristics that take turns of their own, each with none of the others."""

import numpy as np
import pytest

import mipsolve
from mipsolve.core.limits import Control
from mipsolve.core.problem import from_model
from mipsolve.events import NewSolution, Relaxed
from mipsolve.heuristics import rens, turns
from mipsolve.heuristics.context import Finding, Record
from mipsolve.heuristics.flip_search import FlipSearch, run_flips
from mipsolve.heuristics.neighbourhoods import adapt
from mipsolve.heuristics.table import HEURISTICS
from scripts.judging import judge, random_model, violation
from scripts.judging.haste import in_haste
from tests.support.search_models import covering


@pytest.fixture(autouse=True)
def haste():
    with in_haste():
        yield


def solve_with_only(name, model, **options):
    others = [heuristic.name for heuristic in HEURISTICS if heuristic.name != name]
    return mipsolve.solve(model, without=others, cuts=False, threads=1, **options)


@pytest.mark.parametrize("name", ["fix-and-propagate", "feasibility-pump", "flip-search", "shifting"])
def test_each_finds_a_first_solution(name, monkeypatch):
    monkeypatch.setattr(turns, "WORK", 100_000)
    result = solve_with_only(f"heuristics/{name}", covering(200, 150), node_limit=10)
    assert result.parts[f"heuristics/{name}"].gains > 0


def test_a_first_solution_does_not_wait_for_the_lp():
    events = []
    solve_with_only("heuristics/fix-and-propagate", covering(200, 150), node_limit=1, listener=events.append)
    kinds = [type(event) for event in events]
    assert kinds.index(NewSolution) < kinds.index(Relaxed)


def test_an_interior_point_is_rounded_before_crossover():
    events = []
    solve_with_only("heuristics/shifting", covering(200, 150), node_limit=1, lp="interior", listener=events.append)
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


def test_a_size_that_swings_between_too_easy_and_too_hard_settles():
    record, sizes = Record(unfixed_share=0.01), []
    for _ in range(30):
        is_easy = record.unfixed_share < 0.3
        adapt(record, Finding(None, is_easy, 0, 0.0 if is_easy else 1.0), won=False)
        assert record.too_easy == is_easy
        sizes.append(record.unfixed_share)
    assert 0.25 < min(sizes[-10:]) < max(sizes[-10:]) < 0.4


def test_rens_looks_beyond_the_roundings_once_they_hold_nothing_better(monkeypatch):
    wider, search = [], rens.search
    monkeypatch.setattr(rens, "was_too_easy", lambda *_: True)
    monkeypatch.setattr(rens, "search", lambda *given: wider.append(given) or search(*given))
    solve_with_only("heuristics/rens", covering(200, 150), node_limit=200)
    free = [((problem.lower < problem.upper), np.abs(call.point - 0.5) < 0.49) for _, call, problem in wider]
    assert any((is_free & ~is_fractional).any() for is_free, is_fractional in free)
    assert free[0][0][free[0][1]].all()
