"""An earlier plan as the start of a changed model."""

import itertools

import numpy as np
import pytest

import mipsolve


def first_solution(model, start, **keywords):
    seen = []
    result = mipsolve.solve(model, start=start, listener=seen.append, **keywords)
    found = next(event for event in seen if isinstance(event, mipsolve.events.NewSolution))
    return found.source, list(found.values), result.warnings


def staffing(upper=9):
    """x0 + x1 >= 4, x2 >= 2 and x0 + x2 <= 5."""
    sides = [4, 2, -np.inf], [np.inf, np.inf, 5]
    rows = [[1, 1, 0], [0, 0, 1], [1, 0, 1]]
    return mipsolve.from_arrays([1, 2, 1], rows, *sides, upper=upper, integer=True, row_names=["day", "night", "cap"])


def test_names_that_are_gone_cost_one_warning_unless_none_is_left(tmp_path):
    (tmp_path / "old.sol").write_text("gone 1\nx0 1\nx1 8\nx2 2\nlost 2\n")
    for start in tmp_path / "old.sol", {"gone": 1, "x0": 1, "x1": 8, "x2": 2, "lost": 2}:
        source, values, (warning,) = first_solution(staffing(), start)
        assert (source, values) == ("start", [1, 8, 2]) and warning.endswith("skipped: gone, lost")
    with pytest.raises(mipsolve.InputError, match="gone"):
        mipsolve.solve(staffing(), start={"gone": 1})


def test_a_partial_start_is_completed_without_a_word():
    assert first_solution(staffing(), {"x1": 7}) == ("start", [0, 7, 2], [])


def test_the_obstacle_is_one_that_the_unset_columns_cannot_lift():
    """At x1 = x2 = 0 the row `day` is off by more, but it is `cap` that x0 = 6 breaks for good."""
    model = staffing(upper=99)
    model.row_lower[0] = 40
    source, values, (warning,) = first_solution(model, {"x0": 6})
    assert (source, values) == ("start", [3, 37, 2]) and "row cap is violated by 1," in warning


@pytest.mark.parametrize("seed", range(8))
def test_an_infeasible_start_is_repaired_to_a_point_near_it(seed):
    random = np.random.default_rng(seed)
    matrix, start = random.integers(0, 9, (3, 6)), random.integers(0, 4, 6)
    sides = matrix @ start - random.integers(1, 9, 3)
    model = mipsolve.from_arrays(random.normal(size=6), matrix, row_upper=sides, upper=3, integer=True)
    points = np.array(list(itertools.product(range(4), repeat=6)))
    least = np.abs(points - start)[(points @ matrix.T <= sides).all(axis=1)].sum(axis=1).min()
    source, values, (warning,) = first_solution(model, dict(zip(model.column_names, start, strict=True)))
    assert source == "start" and np.abs(values - start).sum() <= least / 0.75 and "repaired" in warning


def test_a_start_that_cannot_be_repaired_says_why():
    result = mipsolve.solve(staffing(upper=1), start={"x0": 1, "x1": 1})
    assert result.status == "infeasible" and "row day is violated by 2" in result.warnings[0]
