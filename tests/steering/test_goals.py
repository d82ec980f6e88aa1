"""The cutoff, the target and the limits on solutions, stalling and work, in every method."""

import itertools

import numpy as np
import pytest

import mipsolve
from mipsolve import Status

METHODS = "branch", "mipba", "enumerate", "stopped", "benders"


def small_model(seed, mixed):
    """A model over zero-one columns, with its optimum by enumeration. A mixed one pays for overruns of row 0."""
    random, count = np.random.default_rng(seed), 7
    matrix, cost = random.integers(1, 20, (3, count)), random.integers(5, 40, count).astype(float)
    sides, sign, offset = matrix.sum(axis=1) // 2, (1, -1)[seed % 2], (0, 1e6, -37)[seed % 3]
    points = np.array(list(itertools.product((0, 1), repeat=count)))
    over = np.maximum(points @ matrix.T - sides, 0)
    allowed = ~over[:, int(mixed) :].any(axis=1)
    best = sign * (points @ cost - 1.37 * over[:, 0])[allowed].max() + offset
    if mixed:
        matrix, cost = np.column_stack([matrix, [-1, 0, 0]]), np.append(cost, -1.37)
    integer = np.arange(len(cost)) < count
    upper = np.where(integer, 1, np.inf)
    model = mipsolve.from_arrays(sign * cost, matrix, row_upper=sides, upper=upper, integer=integer, maximize=sign > 0)
    model.offset = offset
    return model, best, sign


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(6))
def test_a_cutoff_keeps_exactly_the_solutions_that_are_as_good(method, seed):
    model, best, better = small_model(seed, method == "benders" or (method != "stopped" and seed > 2))
    for gap in 0, 0.2:
        at = mipsolve.solve(model, method=method, cutoff=best, gap=gap)
        assert (at.status, at.objective) == (Status.OPTIMAL, pytest.approx(best, abs=1e-6))
    beyond = mipsolve.solve(model, method=method, cutoff=best + better * 0.01)
    assert (beyond.status, beyond.objective, beyond.values) == (Status.CUTOFF, None, {})
    assert beyond.bound == best + better * 0.01
    assert mipsolve.solve(model, method=method, cutoff=best - better * 20, gap=0).objective == pytest.approx(best)


@pytest.mark.parametrize("path, method", [("plant3x3.lp", "dual-ascent"), ("plant3x3.lp", "branch")])
@pytest.mark.parametrize("relax", [False, True])
def test_a_cutoff_in_dual_ascent_and_in_an_lp(path, method, relax):
    keywords = {"relax": True} if relax else {"method": method}
    best = mipsolve.solve(f"instances/{path}", **keywords).objective
    assert mipsolve.solve(f"instances/{path}", cutoff=best, **keywords).objective == pytest.approx(best)
    assert mipsolve.solve(f"instances/{path}", cutoff=best - 0.01, **keywords).status == Status.CUTOFF


def hard_model(mixed=False):
    random = np.random.default_rng(1)
    matrix = random.integers(1, 1000, (10, 80))
    cost = matrix.sum(axis=0) // 10 + random.integers(0, 500, 80)
    integer = np.arange(80) >= 3 * mixed
    return mipsolve.from_arrays(
        cost, matrix, row_upper=matrix.sum(axis=1) // 2, upper=1, integer=integer, maximize=True
    )


def improving(model, **keywords):
    found = []
    result = mipsolve.solve(model, callback=lambda update: update.values and found.append(update.objective), **keywords)
    return result, found


@pytest.mark.parametrize("method", ["branch", "mipba", "enumerate", "benders"])
def test_the_solution_limit_and_the_target_stop_at_the_solution(method):
    model = hard_model(method == "benders")
    result, found = improving(model, method=method, solution_limit=2)
    assert (
        result.status == Status.SOLUTION_LIMIT
        and len(found) == 2
        and result.bound >= result.objective == pytest.approx(found[1])
    )
    result, again = improving(model, method=method, target=found[1])
    assert result.status == Status.TARGET_REACHED and again == found


@pytest.mark.parametrize("method", METHODS)
def test_the_work_limit_repeats(method):
    first, second = (mipsolve.solve(hard_model(method == "benders"), method=method, work_limit=0.03) for _ in range(2))
    assert first.status == second.status == Status.WORK_LIMIT and first.work >= 0.03
    assert (first.objective, first.bound, first.counts) == (second.objective, second.bound, second.counts)


def test_the_stall_limit_waits_for_a_first_solution():
    result = mipsolve.solve(hard_model(), stall_limit=0, gap=0)
    assert result.status == Status.STALL_LIMIT and result.values


def test_no_solution_is_shown_for_a_cutoff():
    updates = []
    mipsolve.solve(hard_model(), cutoff=1e6, callback=updates.append)
    assert all(update.objective is None for update in updates)


def test_a_certificate_refuses_what_is_not_exact(tmp_path):
    for keywords in {"cutoff": 1}, {"feasibility_tolerance": 1e-4}:
        with pytest.raises(mipsolve.InputError, match="--certificate solves exactly"):
            mipsolve.solve(hard_model(), certificate=tmp_path / "proof.vipr", **keywords)
