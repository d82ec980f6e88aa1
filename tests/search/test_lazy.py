"""Rows that callbacks add, seen from inside: the tree, threads, sub-searches and checkpoints."""

from dataclasses import replace

import numpy as np
import pytest

import mipsolve
from mipsolve import solver
from mipsolve.core.callbacks import Rows
from mipsolve.core.options import Options
from mipsolve.core.strategy import EMPHASES
from scripts.judging import random_model
from tests.support.search_models import market_split


def held_back(model, chosen):
    """The model with the chosen rows freed, and a callback that gives one of them at a time."""
    rows = Rows(model.matrix.tocsr(), model.row_lower, model.row_upper).only(chosen)

    def callback(values):
        broken = rows.broken_by(values)
        return rows.only(broken & (np.cumsum(broken) == 1))

    lower, upper = np.where(chosen, -np.inf, model.row_lower), np.where(chosen, np.inf, model.row_upper)
    return replace(model, row_lower=lower, row_upper=upper), callback


def solve(model, lazy=None, separator=None, **options):
    return solver.solve(
        model, Options(**{"gap": 0, "threads": 1} | options), None, solver.Hints(lazy=lazy, separator=separator)
    )


@pytest.mark.parametrize("seed", range(80))
def test_rows_held_back_change_no_answer(seed, monkeypatch):
    monkeypatch.setitem(EMPHASES, "balanced", replace(EMPHASES["balanced"], unit=30_000, set_up=0))
    model = random_model(seed, large=seed % 4 == 0)
    chosen = np.random.default_rng(seed).random(model.rows) < 0.5
    chosen[[indicator.row for indicator in model.indicators]] = False
    partial, callback = held_back(model, chosen)
    whole = mipsolve.solve(model, gap=0)
    result = solve(partial, callback, callback if seed % 3 == 0 else None, threads=1 + seed % 2, time_limit=60)
    assert (result.status, result.objective) == (whole.status, pytest.approx(whole.objective, abs=1e-5))


def test_a_checkpoint_keeps_the_rows_and_needs_the_callback(tmp_path):
    model = market_split(4, 22)
    partial, callback = held_back(model, np.arange(4) > 0)
    asked = []

    def noting(values):
        rows = callback(values)
        asked.extend(rows.upper.tolist())
        return rows

    path, limit = tmp_path / "lazy.ckpt", 2
    result = solve(partial, noting, node_limit=1, checkpoint=path)
    with pytest.raises(mipsolve.InputError, match="lazy"):
        solve(partial, resume=path)
    while result.status == "node_limit":
        result, limit = solve(partial, noting, node_limit=limit, checkpoint=path, resume=path), 4 * limit
    assert result.objective == pytest.approx(mipsolve.solve(model).objective)
    assert len(asked) == 3


@pytest.mark.parametrize("integer", [False, True])
@pytest.mark.parametrize("limit, status", [(7, "optimal"), (3e10, "optimal"), (np.inf, "unbounded")])
def test_an_unbounded_relaxation_is_no_verdict(integer, limit, status):
    model = mipsolve.from_arrays([1, 1], [[1, -1], [1, 0]], [0, -np.inf], [0, limit], integer=integer, maximize=True)
    result = solve(*held_back(model, np.array([False, True])))
    assert (result.status, result.objective) == (status, 2 * limit if status == "optimal" else None)


def test_rows_that_the_point_satisfies_accept_it():
    model = market_split(2, 8)
    rows = Rows(model.matrix.tocsr(), model.row_lower, model.row_upper)
    assert solve(model, lambda values: rows).objective == pytest.approx(solve(model, None).objective)
