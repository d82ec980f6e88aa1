"""Rows that nearly coincide get their difference added, unless one is just the other rounded."""

import numpy as np
import pytest

import mipsolve
from mipsolve.core.problem import from_model
from mipsolve.presolve.row_differences import add_row_differences
from scripts.judging.awkward import awkward_model
from scripts.judging.exact import ExactJudge
from tests.presolve.one_rule import after_rule


def test_the_added_rows_hold_at_an_exact_optimum():
    added = 0
    for seed in range(60):
        model, planted = awkward_model(seed, "two-units", large=False)
        exact, problem = ExactJudge(model), after_rule(add_row_differences, from_model(model))
        exact.complete(planted)
        activity = (problem.matrix @ exact.point)[model.rows :]
        assert (problem.row_lower[model.rows :] - 1e-9 <= activity).all(), seed
        assert (activity <= problem.row_upper[model.rows :] + 1e-9).all(), seed
        added += len(activity)
    assert added > 10


def test_the_optimum_does_not_pass_where_two_rows_meet():
    # The rows meet at x = 40, and at x = 100 they are still only 6e-8 apart.
    sides = [100, 100.00000004]
    model = mipsolve.from_arrays([-1, 0], [[1, 1], [1.000000001, 1]], sides, sides, integer=[1, 0])
    assert mipsolve.solve(model).objective == pytest.approx(-40)


@pytest.mark.parametrize("style", [".9f", ".12g"])
def test_a_row_that_is_only_rounded_adds_nothing(style):
    for seed in range(50):
        random = np.random.default_rng(seed)
        base = np.append(random.integers(1, 2000, 5), random.integers(10**6)) / 100
        rows = np.array([base, [float(format(value * 100 / 7, style)) for value in base]])
        model = mipsolve.from_arrays(np.ones(5), rows[:, :-1], rows[:, -1], rows[:, -1], integer=[1] * 5)
        assert after_rule(add_row_differences, from_model(model)).rows == 2, seed
