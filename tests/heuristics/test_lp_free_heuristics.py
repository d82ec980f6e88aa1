"""Feasibility jump and local search."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import csc_array

from mipsolve.core.limits import Control
from mipsolve.core.problem import Problem, from_model
from mipsolve.heuristics.feasibility_jump import feasibility_jump
from mipsolve.heuristics.local_search import local_search
from scripts.judging import judge, random_model, violation

WORK = 10_000


def knapsack():
    ones = np.ones(3)
    sides = np.array([-np.inf]), np.array([7.0])
    return Problem(csc_array([[3.0, 4, 5]]), np.array([-3.0, -6, -4]), 0 * ones, ones, *sides, ones > 0, 100.0)


@pytest.mark.parametrize(
    "family", ["mixed", "integer", "wide", "big-m", "knapsack", "partitioning", "fixed-charge", "unbounded", "no-rows"]
)
def test_most_feasible_models_get_a_point_and_every_point_is_feasible(family):
    found = feasible = 0
    for seed in range(12):
        model = random_model(seed, family, large=False)
        problem = from_model(model)
        feasible += judge(model).values is not None
        values = feasibility_jump(problem, Control(), work=WORK, seed=seed)
        if values is not None:
            found += 1
            assert violation(model, values) <= 1e-6
            better = local_search(problem, Control(), values, work=WORK)
            if better is not None:
                assert violation(model, better) <= 1e-6
                assert problem.objective(better) < problem.objective(values)
    assert found >= 0.7 * feasible


def test_the_jump_goes_on_to_the_optimum_and_heeds_a_cutoff():
    problem, start = knapsack(), np.array([0.0, 0, 1])
    assert feasibility_jump(problem, Control(), work=WORK, seed=0, start=start).tolist() == [1, 1, 0]
    assert start.tolist() == [0, 0, 1]
    assert feasibility_jump(problem, Control(), work=WORK, seed=0, cutoff=91.5).tolist() == [1, 1, 0]
    assert feasibility_jump(problem, Control(), work=WORK, seed=0, cutoff=90.5) is None


def test_the_jump_gives_up_long_before_a_huge_budget():
    hopeless = replace(knapsack(), row_lower=np.array([6.0]), row_upper=np.array([6.0]))
    assert feasibility_jump(hopeless, Control(), work=10**15, seed=0) is None
    assert feasibility_jump(knapsack(), Control(), work=10**15, seed=0) is not None


def test_a_seed_repeats():
    problem = from_model(random_model(1, "covering", large=True))
    first, second = (feasibility_jump(problem, Control(), work=WORK, seed=5) for _ in range(2))
    assert first.tolist() == second.tolist()


def test_both_stop_when_halted():
    control = Control()
    control.stop = True
    assert feasibility_jump(knapsack(), control, work=WORK, seed=0) is None
    assert local_search(knapsack(), control, np.zeros(3), work=WORK) is None


@pytest.mark.parametrize("seed", range(10))
def test_local_search_leaves_no_improving_move_of_two_columns(seed):
    model = random_model(seed, "knapsack", large=False)
    model = replace(model, integer=np.ones(model.columns, bool), upper=np.ones(model.columns))
    problem, start = from_model(model), np.zeros(model.columns)
    found = local_search(problem, Control(), start, work=10**6)
    values = start if found is None else found
    for pair in itertools.combinations_with_replacement(range(model.columns), 2):
        other = np.where(np.isin(np.arange(model.columns), pair), 1 - values, values)
        assert violation(model, other) > 0 or problem.objective(other) >= problem.objective(values)


def test_a_chain_exchanges_two_assignments():
    matrix = np.vstack([np.kron(np.eye(3), np.ones(3)), np.tile(np.eye(3), 3)])
    cost, ones = np.array([5.0, 1, 9, 1, 5, 9, 9, 9, 1]), np.ones(9)
    problem = Problem(csc_array(matrix), cost, 0 * ones, ones, ones[:6], ones[:6], ones > 0)
    assert local_search(problem, Control(), np.eye(3).ravel(), work=WORK).tolist() == [0, 1, 0, 1, 0, 0, 0, 0, 1]
