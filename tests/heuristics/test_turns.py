"""The heuristics that take turns of their own, each with none of the others."""

import numpy as np
import pytest

import mipsolve
from mipsolve.core.limits import Control
from mipsolve.core.problem import from_model
from mipsolve.events import NewSolution, Relaxed
from mipsolve.heuristics import turns
from mipsolve.heuristics.flip_search import FlipSearch, run_flips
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
