"""Branching on chains, past roundable columns, and last on dependent ones."""

import numpy as np
import pytest

import mipsolve
from mipsolve.core.problem import from_model
from mipsolve.presolve.dependent_columns import dependent_columns
from mipsolve.tree.chains import Chains
from scripts.judging import judge, random_model
from scripts.judging.structured import random_curves, random_penalties

TREE_ONLY = {"gap": 0, "threads": 1, "cuts": False, "heuristics": False}


def gains_of(models, part, **options):
    """Each model is solved with and without the part, and its known optimum is watched."""
    gains = 0
    for model in models:
        best = judge(model)
        known = None if best.values is None else dict(zip(model.column_names, best.values, strict=True))
        used = mipsolve.solve(model, debug_solution=known, **TREE_ONLY, **options)
        unused = mipsolve.solve(model, without=[part], **TREE_ONLY, **options)
        assert used.objective == pytest.approx(unused.objective, abs=1e-5)
        assert used.status == best.status and (
            known is None or used.objective == pytest.approx(best.objective, abs=1e-5)
        )
        assert [text for text in used.warnings if "as it may" not in text] == [] and part not in unused.parts
        gains += used.parts[part].gains if part in used.parts else 0
    return gains


@pytest.mark.parametrize("presolve", [False, True])
def test_chains_are_split_and_keep_the_optimum(presolve):
    assert gains_of(map(random_curves, range(15)), "tree/chains", presolve=presolve) > 15


def test_only_a_choice_among_neighbouring_segments_is_a_chain():
    problem = from_model(random_curves(0))
    assert sorted(Chains(problem).member) == np.flatnonzero(problem.integer).tolist()
    problem = from_model(random_model(0, "partitioning", large=True))
    problem.integer[0] = False
    assert len(Chains(problem).member) == 0


def test_switches_that_the_rows_leave_free_are_passed_over():
    models = [random_model(seed, "big-m", large=True) for seed in range(30)]
    assert gains_of(models, "tree/roundable") > 30


def test_penalties_are_dependent_and_keep_the_optimum():
    assert gains_of(map(random_penalties, range(20)), "presolve/dependent-columns") > 20
    problem = from_model(random_penalties(0))
    problem.cost[problem.cost < 0] = 0  # an item that is worth having is held back by the same rows
    assert dependent_columns(problem).tolist() == (problem.cost > 0).tolist()


def test_neither_a_plant_nor_a_covering_column_is_dependent():
    serves = np.hstack([np.eye(6), -np.repeat(np.eye(2), 3, axis=0)])
    matrix = np.vstack([serves, np.hstack([np.eye(3), np.eye(3), np.zeros((3, 2))])])
    sides = np.r_[6 * [-np.inf], 1, 1, 1], np.r_[6 * [0], 1, 1, 1]
    plants = mipsolve.from_arrays(np.r_[6 * [0], 5, 5], matrix, *sides, upper=1, integer=True)
    cycle = mipsolve.from_arrays(np.ones(5), np.eye(5) + np.roll(np.eye(5), 1, axis=1), 1, upper=1, integer=True)
    assert not any(dependent_columns(from_model(model)).any() for model in (plants, cycle))
