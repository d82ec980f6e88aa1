"""What presolve does with the zero-one columns that switch continuous ones."""

import numpy as np

import mipsolve
from mipsolve.core.problem import from_model
from mipsolve.core.run import Run
from mipsolve.logic.probing import _promising_first
from mipsolve.presolve import presolve


def test_no_sum_takes_the_place_of_a_switch():
    """One of five switches is on, so any of them is implied by the others."""
    random, none = np.random.default_rng(0), np.zeros((2, 5))
    matrix = np.block([[np.eye(5), -30 * np.eye(5)], [random.integers(1, 9, (2, 5)), none], [none[:1], none[:1] + 1]])
    sides = np.r_[np.full(5, -np.inf), 11, 13, 1], np.r_[np.zeros(5), np.inf, np.inf, 1]
    is_switch = np.arange(10) >= 5
    model = mipsolve.from_arrays(
        random.integers(1, 9, 10), matrix, *sides, upper=1 + 29 * ~is_switch, integer=is_switch
    )
    problem = from_model(model)
    run = Run.of(problem, mipsolve.Options(without=frozenset({"presolve/probing", "presolve/dominated-columns"})))
    reduced = presolve(run, problem).problem
    assert reduced.integer.sum() == 5


def test_a_column_that_decides_a_whole_equation_is_probed_first():
    matrix = np.array([[1, 1, 1, 1, -4, 0, 0], [1, 0, 0, 0, 0, 1, 1], [0, 1, 0, 0, 0, 1, -1], [0, 0, 1, 0, 0, 1, 0]])
    model = mipsolve.from_arrays(np.ones(7), matrix, [0, 1, 0, 1], [0, 3, 2, 2], upper=1, integer=np.arange(7) > 3)
    assert _promising_first(from_model(model))[0] == 4
