"""The parts that only a long search reaches: cuts in the tree, the return to the root, dual proofs and orbits."""

from dataclasses import replace

import numpy as np
import pytest

import mipsolve
from mipsolve.core.strategy import HASTY
from mipsolve.cuts import history
from mipsolve.events import Note
from mipsolve.jit import longs
from mipsolve.portfolio.scheduler import Scheduler
from mipsolve.simplex.snapshots import VARIABLES_PER_WORD
from mipsolve.tree.cutting import renumber_basis
from scripts.judging import judge, random_model
from scripts.judging.haste import in_haste
from tests.support.search_models import market_split, symmetric_model

EXACT = {"gap": 0, "threads": 1}


@pytest.fixture(autouse=True)
def haste(monkeypatch):
    monkeypatch.setattr(history, "MOST_ROUNDS", 1)  # or the root would leave the tree nothing to cut
    with in_haste():
        yield


def charged_transport(seed, size=6):
    """Routes with fixed charges, on which cuts raise the bound much and leave a tree."""
    random, routes = np.random.default_rng(seed), size * size
    supply, demand = random.integers(10, 40, size), random.integers(8, 30, size)
    supply[0] += max(0, demand.sum() - supply.sum())
    ends = np.vstack([np.kron(np.eye(size), np.ones(size)), np.tile(np.eye(size), size)])
    matrix = np.block([[ends, 0 * ends], [np.eye(routes), -np.diag(np.minimum.outer(supply, demand).ravel())]])
    lower = np.concatenate([0 * supply, demand, np.full(routes, -np.inf)])
    upper = np.concatenate([supply, demand, np.zeros(routes)])
    cost = np.concatenate([random.integers(1, 5, routes), random.integers(100, 200, routes)])
    is_switch = np.arange(2 * routes) >= routes
    return mipsolve.from_arrays(cost, matrix, lower, upper, upper=np.where(is_switch, 1, np.inf), integer=is_switch)


def test_cuts_in_the_tree_and_returns_to_the_root_keep_the_known_optimum():
    cuts, events = 0, []
    for seed in range(8):
        model = charged_transport(seed, 8)
        best = judge(model)
        known = dict(zip(model.column_names, best.values, strict=True))
        result = mipsolve.solve(model, debug_solution=known, listener=events.append, presolve=False, **EXACT)
        assert (result.objective, result.warnings) == (pytest.approx(best.objective), [])
        cuts += result.parts["cuts/tree"].gains if "cuts/tree" in result.parts else 0
    assert cuts > 0
    assert Note("Restarting, since the tree would be large") in events


@pytest.mark.parametrize("nodes", [15, 25])
def test_a_tree_that_was_cut_goes_on_from_its_checkpoints(nodes, tmp_path):
    model, path = charged_transport(0, 8), tmp_path / "search"
    result = mipsolve.solve(model, node_limit=nodes, checkpoint=path, without=["restarts", "heuristics"], **EXACT)
    assert (result.status, result.parts["cuts/tree"].gains > 0) == ("node_limit", True)
    result = mipsolve.solve(model, resume=path, **EXACT)
    assert result.objective == pytest.approx(judge(model).objective)


@pytest.mark.parametrize("seed", [0, 2])
def test_threads_follow_the_cuts_and_repeat(seed):
    model = charged_transport(seed, 8)
    first, second = (mipsolve.solve(model, gap=0, threads=3, without=["restarts"]) for _ in range(2))
    assert first.parts["cuts/tree"].gains > 0
    assert (first.objective, first.counts) == (pytest.approx(judge(model).objective), second.counts)


@pytest.mark.parametrize("threads", [2, 4])
@pytest.mark.parametrize("family", ["knapsack", "big-m", "fixed-charge"])
def test_heuristics_beside_the_search_repeat(family, threads, monkeypatch):
    aside, finish = set(), Scheduler.finish

    def noting(scheduler, turn, future=None, beside=0):
        aside.update([turn.view.phase] * bool(future))
        finish(scheduler, turn, future, beside)

    monkeypatch.setattr(Scheduler, "finish", noting)
    for seed in range(4):
        model = random_model(seed, family, large=True)
        with in_haste(replace(HASTY, unit=3000)):
            first, second = (mipsolve.solve(model, gap=0, threads=threads) for _ in range(2))
        assert first.objective == pytest.approx(judge(model).objective)
        assert (first.counts, first.values) == (second.counts, second.values)
    assert aside


def packed(states):
    words = longs(len(states) // VARIABLES_PER_WORD + 1)
    for variable, bits in enumerate(states):
        words[variable // VARIABLES_PER_WORD] |= bits << 2 * (variable % VARIABLES_PER_WORD)
    return words


@pytest.mark.parametrize("first", [0, 29, 30, 47])
def test_a_stored_basis_follows_rows_that_come_and_go(first):
    random = np.random.default_rng(first)
    states = random.integers(0, 3, first + 50)
    kept = (states[first:] != 1) | (random.random(50) < 0.5)
    expected = [*states[:first], *states[first:][kept], *35 * [1]]
    new = packed(len(expected) * [2])
    assert renumber_basis(packed(states), new, first, kept, len(expected))
    assert new.tolist() == packed(expected).tolist()
    kept[np.argmax(states[first:] != 1)] = False
    assert not renumber_basis(packed(states), new, first, kept, len(expected))


def test_dual_proofs_refute_nodes_and_keep_the_known_optimum():
    model, options = market_split(3, 18), {"heuristics": False, "presolve": False, **EXACT}
    plain = mipsolve.solve(model, without=["conflicts"], **options)
    result = mipsolve.solve(model, debug_solution=plain.values, **options)
    assert (result.objective, result.warnings) == (pytest.approx(plain.objective), [])
    assert result.parts["conflicts/dual-proofs"].gains > 0


@pytest.mark.parametrize("mixed", [False, True])
def test_orbital_fixing_keeps_an_optimum(mixed):
    fixings = 0
    for seed in range(150):
        model = symmetric_model(seed, 40, mixed)
        result = mipsolve.solve(model, presolve=False, cuts=False, heuristics=seed % 3 == 0, **EXACT)
        best = judge(model)
        assert result.status == best.status
        assert best.values is None or result.objective == pytest.approx(best.objective, abs=1e-5)
        fixings += result.parts["tree/orbital-fixing"].gains if "tree/orbital-fixing" in result.parts else 0
    assert fixings > 0
