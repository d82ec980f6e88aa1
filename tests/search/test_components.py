"""Independent blocks, searched apart."""

import itertools

import numpy as np
import pytest
from scipy.sparse import block_diag

import mipsolve
from mipsolve.search import components, driver
from scripts.judging import random_model
from tests.support.search_models import market_split


def side_by_side(models):
    def joined(name):
        return np.concatenate([getattr(model, name) for model in models])

    cost, matrix = np.concatenate([model.sign * model.cost for model in models]), block_diag([m.matrix for m in models])
    vectors = {name: joined(name) for name in ("lower", "upper", "integer", "semi", "row_lower", "row_upper")}
    return mipsolve.from_arrays(cost, matrix, offset=sum(model.sign * model.offset for model in models), **vectors)


@pytest.mark.parametrize("seed", range(30))
def test_blocks_give_the_answer_of_one_tree(seed, monkeypatch):
    monkeypatch.setattr(components, "TINY_COLUMNS", seed % 3 * 12)
    monkeypatch.setattr(components, "FIRST_NODES", 1)
    model = side_by_side([random_model(100 * seed + k, "knapsack" if k else None) for k in range(2 + seed % 4)])
    apart, together = (mipsolve.solve(model, gap=0, without=parts) for parts in ([], ["components"]))
    assert (apart.status, apart.objective) == (together.status, pytest.approx(together.objective, abs=1e-5))


@pytest.fixture(scope="module")
def blocks():
    parts = [market_split(3, 17, seed=seed) for seed in range(6)]
    return side_by_side(parts), sum(mipsolve.solve(part).objective for part in parts)


def test_the_nodes_of_blocks_add_up_and_do_not_multiply(blocks):
    model, optimum = blocks
    result = mipsolve.solve(model, node_limit=50_000)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))


def test_a_limit_among_the_blocks_leaves_a_solution_and_a_checkpoint(blocks, tmp_path):
    model, optimum = blocks
    stopped = mipsolve.solve(model, node_limit=2000, checkpoint=tmp_path / "blocks")
    assert (stopped.status, stopped.counts["nodes"], stopped.objective >= optimum) == ("node_limit", 2000, True)
    assert mipsolve.solve(model, resume=tmp_path / "blocks", node_limit=100_000).objective == pytest.approx(optimum)


def tiny_blocks(count, mixed, seed=0):
    random = np.random.default_rng(seed)
    weight = random.integers(10, 40, (count, 4))
    matrix, cost = block_diag(list(weight[:, None, :])), -(weight + random.integers(0, 9, (count, 4)))
    integer = np.arange(4 * count) % 4 >= mixed
    return mipsolve.from_arrays(cost.ravel(), matrix, row_upper=weight.sum(axis=1) // 2, upper=1, integer=integer)


@pytest.mark.parametrize("mixed", [0, 1])
def test_tiny_blocks_share_lps_and_match_enumeration(mixed, monkeypatch):
    model, searches, search = tiny_blocks(600, mixed), [], driver.Search.solve
    monkeypatch.setattr(driver.Search, "solve", lambda self: searches.append(self) or search(self))
    result = mipsolve.solve(model, gap=0)
    weight, cost = model.matrix.data.reshape(-1, 4), model.cost.reshape(-1, 4)
    choices = np.array([each for each in itertools.product([0, 1], repeat=4) if not (mixed and each[0])])
    room = model.row_upper[:, None] - weight @ choices.T
    values = cost @ choices.T + mixed * cost[:, :1] * np.clip(room / weight[:, :1], 0, 1)
    assert result.objective == pytest.approx(np.where(room >= 0, values, np.inf).min(axis=1).sum())
    assert (result.status, len(searches)) == ("optimal", 1)


def test_a_limit_among_tiny_blocks_leaves_a_bound():
    model = tiny_blocks(600, 0)
    stopped = mipsolve.solve(model, node_limit=300)
    assert stopped.status == "node_limit"
    assert stopped.bound <= mipsolve.solve(model).objective <= stopped.objective
