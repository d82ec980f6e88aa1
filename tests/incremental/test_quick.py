"""The re-solve in one compiled call gives what the general path gives, and trusts the live LP in nothing."""

import numpy as np
import pytest

import mipsolve
from mipsolve import Solver, Status
from mipsolve.incremental import quick
from tests.incremental.test_solver import largest, packing


@pytest.fixture
def answered(monkeypatch):
    """Whether each quick try gave the answer."""
    seen = []

    def spy(*given, real=quick.solve_quickly):
        result = real(*given)
        seen.append(result is not None)
        return result

    monkeypatch.setattr(quick, "solve_quickly", spy)
    return seen


def warm(**keywords):
    solver = Solver(packing(), **keywords)
    return solver, solver.solve()


def test_the_result_is_whole_and_later_changes_leave_it_alone(answered):
    solver, last = warm(feasibility_tolerance=1e-8, time_limit=100)
    solver.set_bounds(largest(last.values), 1, 1)
    solver.set_objective(solver.model.cost + np.linspace(0, 1, 80), offset=5)
    result, fresh = solver.solve(), mipsolve.solve(model := solver.model)
    solver.set_costs(0)
    solver.rename_column("x0", "other")
    solver.remove_rows("r0")
    solver.solve()
    assert answered == [True, True]
    for field in "objective", "bound", "values", "duals", "reduced_costs", "x", "activities":
        assert getattr(result, field) == pytest.approx(getattr(fresh, field), abs=1e-8), field
    assert (result.basis.columns == fresh.basis.columns).all() and (result.basis.rows == fresh.basis.rows).all()
    assert max(result.quality.primal, result.quality.dual) < 1e-9 and result.pool[0].values == result.values
    assert result.model._repr_html_() == model._repr_html_()


def test_a_live_lp_that_has_gone_wrong_fails_the_check():
    solver, _ = warm()
    solver.solve()
    state = solver._warm_start.lp.state
    state.matrix.value[: -state.rows] *= 0.5
    state.active.value[:] *= 0.5
    state.factored = False
    assert quick.solve_quickly(solver._warm_start, solver._snapshot(None), mipsolve.Options()) is None


@pytest.mark.parametrize(
    ("keywords", "status"),
    [
        ({"cutoff": 1e9}, Status.CUTOFF),
        ({"time_limit": 0}, Status.TIME_LIMIT),
        ({"work_limit": 0}, Status.WORK_LIMIT),
        ({"listener": lambda _: True}, Status.INTERRUPTED),
    ],
)
def test_what_needs_a_run_gets_one(answered, keywords, status):
    solver, last = warm()
    solver.set_bounds(largest(last.values), upper=0)
    assert (solver.solve(**keywords).status, answered) == (status, [])


def test_a_long_solve_is_handed_over_and_goes_on(answered, monkeypatch):
    def pivots():
        solver, _ = warm()
        solver.set_costs(solver.model.cost[::-1])
        result = solver.solve()
        assert result.objective == pytest.approx(mipsolve.solve(solver.model).objective)
        return result.counts["iterations"]

    unbroken = pivots()
    monkeypatch.setattr(quick, "WORK", 30_000)
    assert unbroken / 2 < pivots() < 1.5 * unbroken and answered == [True, False]


def test_after_new_costs_the_primal_simplex_keeps_the_point_feasible():
    solver, _ = warm()
    solver.set_costs(solver.model.cost[::-1])
    assert solver.solve(work_limit=2e-5).status == Status.WORK_LIMIT
    state = solver._warm_start.lp.state
    assert state.primal_first and not state.violation.any()


def test_crossed_bounds_are_named_and_can_be_taken_back():
    solver, last = warm()
    solver.set_bounds("x3", 2, 1)
    assert "column x3" in solver.solve().warnings[0]
    solver.set_bounds("x3", 0, 9)
    assert solver.solve().objective == pytest.approx(last.objective)
