"""The heuristics of the table, as the scheduler runs them."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.sparse import csr_array

import mipsolve
from mipsolve.core.budget import Budget
from mipsolve.core.problem import from_model
from mipsolve.core.sparse import compress
from mipsolve.events import NewSolution
from mipsolve.heuristics import diving, plateau, sub_searches
from mipsolve.heuristics.context import Experience
from mipsolve.heuristics.locality import spread
from mipsolve.heuristics.table import HEURISTICS
from scripts.judging import random_model
from tests.support.search_models import covering


@pytest.fixture
def eager(monkeypatch):
    """Sub-searches begin at once, and take much of the work."""
    for name, value in ("COSTLY_ROOT", 0), ("SUB_SEARCH_OVERHEAD", 100_000), ("SUB_SEARCH_SHARE", 1.0):
        monkeypatch.setattr(sub_searches, name, value)
    for name in "ONE_AT_ROOT", "ONE_IN_TREE":
        monkeypatch.setattr(sub_searches, name, (2_000_000, 0))


@pytest.mark.parametrize(
    "name",
    [
        "heuristics/rins",
        "heuristics/core",
        "heuristics/locality",
        "heuristics/mutation",
        "heuristics/crossover",
        "heuristics/local-branching",
        "heuristics/proximity",
    ],
)
def test_each_neighbourhood_improves_a_poor_start(name, eager):
    model = covering(200, 150)
    others = [h.name for h in HEURISTICS if h.name not in (name, "heuristics/rounding")]
    start = dict.fromkeys(model.column_names, 1.0)
    result = mipsolve.solve(model, start=start, without=others, cuts=False, node_limit=300, threads=1)
    assert result.parts[name].gains > 0


def test_ties_become_the_centre_and_never_the_best_solution(eager, monkeypatch):
    monkeypatch.setattr(plateau, "LONG_SEARCH", 0)
    triples = np.random.default_rng(0).random((300, 80)).argsort(axis=1) < 3
    model = mipsolve.from_arrays(np.ones(80), triples * 1.0, 1, upper=1, integer=True)
    events = []
    result = mipsolve.solve(model, node_limit=1000, threads=1, listener=events.append)
    objectives = [event.objective for event in events if isinstance(event, NewSolution)]
    assert result.parts[plateau.NAME].gains > 0
    assert (np.diff(objectives) < 0).all() and objectives[-1] == result.objective
    assert plateau.NAME not in mipsolve.solve(model, node_limit=200, threads=1, without=plateau.NAME).parts


@pytest.mark.parametrize("rise, is_due", [(0.0, True), (0.3, False)])
def test_a_stuck_bound_gives_the_sub_searches_more_work(rise, is_due):
    run = SimpleNamespace(objective=100.0, bound=99.5, counts={"nodes": 10**6}, uses=lambda part: True)
    history, budget = Experience(np.random.default_rng(0), sub_searches=100), Budget()
    problem = from_model(covering(10, 10))
    context = SimpleNamespace(run=run, history=history, budget=budget, problem=problem, sub_search=object())
    searches = sub_searches.SubSearches(SimpleNamespace(context=context, table=[]))
    for work, bound in (10**9, 99.5), (3 * 10**9, 99.5 + rise):
        budget.charge(work)
        run.bound, history.sub_search_work = bound, budget.spent // 5
        assert searches.is_due() == (is_due and budget.spent > 10**9)


@pytest.mark.parametrize("seed", range(14))
def test_eager_heuristics_change_no_answer(seed, eager, monkeypatch):
    monkeypatch.setattr(diving, "MANY_FRACTIONAL", 2)
    monkeypatch.setattr(diving, "ONE_DIVE", (20_000, 0))
    model = random_model(seed, large=True)
    result, plain = mipsolve.solve(model, gap=0), mipsolve.solve(model, gap=0, heuristics=False)
    assert (result.status, result.objective) == (plain.status, pytest.approx(plain.objective, abs=1e-5))


def test_a_long_row_ties_its_columns_less_closely():
    rows = csr_array([[1.0, 1, 0, 0, 0, 0], [0, 1, 1, 0, 0, 0], [1, 0, 0, 1, 1, 1]])
    distance = np.array([0.0, *5 * [np.inf]])
    spread(compress(rows), np.array([1.0, 1.0, 2.0]), distance)
    assert distance.tolist() == [0, 2, 4, 8, 8, 8]
