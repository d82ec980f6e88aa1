"""The heuristics of the table, as the scheduler runs them."""

import numpy as np
import pytest
from scipy.sparse import csr_array

import mipsolve
from mipsolve.core.sparse import compress
from mipsolve.heuristics import diving, sub_searches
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
