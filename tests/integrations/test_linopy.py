"""linopy, directly and by file, with HiGHS as the judge."""

import importlib
import sys

import numpy as np
import pytest

linopy = pytest.importorskip("linopy")
pandas = pytest.importorskip("pandas")
ours = pytest.importorskip("mipsolve.integrations.linopy", exc_type=ImportError)

QUIET = {"solver_name": "mipsolve", "log_to_console": False}
APIS = ["direct", "lp", "mps"]


def transport(integer=False, sense="min"):
    """Some routes are masked, so that linopy's labels have gaps."""
    random, model = np.random.default_rng(0), linopy.Model()
    plants, markets = pandas.RangeIndex(6, name="plant"), pandas.RangeIndex(7, name="market")
    cost = pandas.DataFrame(1 + random.random((6, 7)), plants, markets)
    ship = model.add_variables(0, 9, coords=[plants, markets], name="ship", mask=cost < 1.9, integer=integer)
    model.add_constraints(ship.sum("market") <= pandas.Series(10 + 5 * random.random(6), plants), name="supply")
    model.add_constraints(ship.sum("plant") >= pandas.Series(5 + 5 * random.random(7), markets), name="demand")
    model.add_objective((ship * cost).sum(), sense=sense)
    return model


@pytest.mark.parametrize("io_api", APIS)
@pytest.mark.parametrize(("integer", "sense"), [(False, "min"), (False, "max"), (True, "min")])
def test_values_and_duals_are_those_of_highs(io_api, integer, sense):
    model, judged = transport(integer, sense), transport(integer, sense)
    judged.solve("highs", io_api="direct", log_to_console=False, mip_rel_gap=0)
    assert model.solve(io_api=io_api, mip_rel_gap=0, **QUIET) == ("ok", "optimal")
    assert model.objective.value == pytest.approx(judged.objective.value)
    np.testing.assert_allclose(model.solution["ship"], judged.solution["ship"], atol=1e-7)
    for name in () if integer else ("supply", "demand"):
        np.testing.assert_allclose(model.constraints[name].dual, judged.constraints[name].dual, atol=1e-7)


@pytest.mark.parametrize("io_api", ["direct", "lp"])
def test_a_basis_and_a_start_go_through_files(io_api, tmp_path):
    first, second, basis = transport(), transport(), tmp_path / "plan.bas"
    first.solve(io_api="direct", basis_fn=basis, log_fn=tmp_path / "run.log", **QUIET)
    second.solve(io_api=io_api, warmstart_fn=basis, **QUIET)
    assert second.solver.report.simplex_iterations == 0 < first.solver.report.simplex_iterations
    assert "optimal" in (tmp_path / "run.log").read_text().lower()
    first, second, files = transport(True), transport(True), {"keep_files": True, "problem_fn": tmp_path / "plan.lp"}
    first.solve(solution_fn=tmp_path / "plan.sol", **files, **QUIET)
    assert second.solve(io_api=io_api, warmstart_fn=tmp_path / "plan.sol", time_limit=0, **QUIET)[0] == "ok"
    assert second.objective.value == pytest.approx(first.objective.value)


@pytest.mark.parametrize("io_api", ["direct", "lp"])
def test_sets_indicators_and_semi_continuous_columns(io_api):
    model, places = linopy.Model(), pandas.Index([3, 1, 2], name="place")
    x = model.add_variables(0, 1, coords=[places], name="x")
    lot, on = model.add_variables(4, 9, name="lot", semi_continuous=True), model.add_variables(binary=True, name="on")
    model.add_sos_constraints(x, 1, "place")
    model.add_indicator_constraints(on, 1, 1 * lot, "<=", 3, name="small")
    model.add_objective((x * pandas.Series([3, 1, 2], places)).sum() + lot + 10 * on, sense="max")
    model.solve(io_api=io_api, **QUIET)
    assert (model.objective.value, lot.solution.item(), on.solution.item()) == pytest.approx((13, 0, 1))


def test_only_a_solution_is_ok():
    assert ours.CONDITIONS.keys() == set(ours.Status)
    assert transport(True).solve(time_limit=0, **QUIET) == ("warning", "time_limit")
    assert transport(True).solve(objective_bound=1, **QUIET) == ("warning", "terminated_by_limit")
    model = transport()
    model.add_constraints(model.variables["ship"].sum() <= 1)
    assert model.solve(**QUIET) == ("warning", "infeasible")
    with pytest.raises(ValueError, match="time_limit"):
        transport().solve(time_limt=1, **QUIET)


@pytest.mark.skipif(linopy.__version__.startswith("0.8."), reason="linopy keeps a solver from 0.9 on")
def test_a_kept_solver_starts_from_its_basis():
    model = transport()
    solver = linopy.solvers.Solver.from_name("mipsolve", model, "direct", {"log": False}, track_updates=True)
    cold = solver.solve(model).report.simplex_iterations
    model.constraints["demand"].rhs = model.constraints["demand"].rhs + 0.01
    warm = solver.solve(model)
    model.solve("highs", log_to_console=False)
    assert warm.solution.objective == pytest.approx(model.objective.value)
    assert warm.report.simplex_iterations < cold / 3


def test_the_import_keeps_the_default_solver_and_refuses_an_untested_version(monkeypatch):
    assert linopy.available_solvers[0] != linopy.available_solvers[-1] == "mipsolve"
    monkeypatch.setattr(linopy, "__version__", "0.5.8")
    monkeypatch.delitem(sys.modules, ours.__name__)
    with pytest.raises(ImportError, match=r"0\.10, not 0\.5\.8"):
        importlib.import_module(ours.__name__)
