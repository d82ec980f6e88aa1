"""Identical blocks, solved over their patterns."""

import itertools

import numpy as np
import pytest

import mipsolve
from mipsolve.core.problem import from_model
from mipsolve.methods import patterns
from mipsolve.methods.structure.identical_blocks import recognise
from scripts.judging import judge, violation
from scripts.judging.structured import damaged, random_bins

OPTIONS = {"gap": 0, "without": ["small-models"]}


def test_the_listed_patterns_are_the_blocks_feasible_points():
    listed = 0
    for seed in range(30):
        if found := recognise(from_model(random_bins(seed))):
            block, listing = found.block, patterns.Listing(found.block, 1e-9)
            assert patterns.list_patterns(listing)
            points = np.array(list(itertools.product(*map(np.arange, block.lower, block.upper + 1))))
            feasible = points[(block.matrix @ points.T <= block.row_upper[:, None] + 1e-9).all(axis=0)]
            assert listing.patterns.as_rows(listing.count, block.columns).toarray().tolist() == feasible.tolist()
            listed += 1
    assert listed > 20


def test_whole_and_damaged_models_agree_with_the_judge():
    used = 0
    for seed in range(60):
        model = damaged(random_bins(seed), seed // 3) if seed % 3 == 0 else random_bins(seed)
        best, result = judge(model), mipsolve.solve(model, **OPTIONS)
        assert result.status == best.status
        if result.status == "optimal":
            assert result.objective == pytest.approx(best.objective, abs=1e-5) and violation(model, result.x) <= 1e-6
        used += "patterns" in result.parts
    assert used > 25


def feasible_bins():
    return next(model for model in map(random_bins, itertools.count(1)) if judge(model).status == "optimal")


def test_with_too_many_patterns_the_model_is_searched_as_it_is(monkeypatch):
    model = feasible_bins()
    usual = mipsolve.solve(model, **OPTIONS)
    monkeypatch.setattr(patterns, "list_patterns", lambda listing: False)
    result = mipsolve.solve(model, **OPTIONS)
    assert usual.parts["patterns"].gains > 0 == result.parts["patterns"].gains
    assert result.objective == pytest.approx(usual.objective)


def test_what_needs_the_models_own_tree_gets_it(tmp_path):
    model = feasible_bins()
    for options in {"pool": 3}, {"checkpoint": tmp_path / "search"}, {"without": ["patterns"]}:
        assert "patterns" not in mipsolve.solve(model, **OPTIONS | options).parts


def test_a_start_a_cutoff_and_a_known_solution_are_heeded():
    model = feasible_bins()
    best = mipsolve.solve(model, **OPTIONS)
    again = mipsolve.solve(model, start=best.values, debug_solution=best.values, **OPTIONS)
    assert (again.status, again.objective, again.warnings) == ("optimal", pytest.approx(best.objective), [])
    assert mipsolve.solve(model, cutoff=best.objective, **OPTIONS).objective == pytest.approx(best.objective)
    assert mipsolve.solve(model, cutoff=best.objective - model.sign / 2, **OPTIONS).status == "cutoff"
