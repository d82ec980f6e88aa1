"""Options under each library's usual names, and the statuses that they end in."""

import subprocess
import sys

import cvxpy as cp
import numpy as np
import pulp
import pyomo.environ as pyo
import pyomo.kernel as kernel
import pytest
from pyomo.contrib.solver.common.factory import SolverFactory
from scipy import optimize

import mipsolve
from mipsolve import Status
from mipsolve.integrations import cvxpy, scipy
from mipsolve.integrations.pulp import IS_PULP_3, MIPSOLVE, STATUS_NAMES
from mipsolve.integrations.pyomo import legacy, persistent
from mipsolve.integrations.settings import as_keywords
from tests.integrations.test_integrations import plan_arrays, plan_pulp, plan_pyomo, solve_pulp

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore:Solution may be inaccurate")

BEST = optimize.milp(**plan_arrays()).fun


@pytest.mark.parametrize("table", [STATUS_NAMES, legacy.OUTCOMES, persistent.CONDITIONS, scipy.shared.CODES])
def test_every_status_has_a_counterpart(table):
    assert table.keys() == set(Status)


def test_other_solvers_names_become_ours():
    theirs = {"MIPGap": "1e-3", "TimeLimit": 5, "presolve": "off", "MIPFocus": 1, "Threads": 0, "logPath": "12"}
    ours = {"gap": 1e-3, "time_limit": 5, "presolve": False, "emphasis": "solutions", "threads": None, "log_file": "12"}
    assert as_keywords(theirs) == ours
    assert as_keywords({"gap": 1, "seed": 2}, {"gapRel": 0}) == {"gap": 0, "seed": 2}
    assert as_keywords({"without": '["cuts/gomory", "presolve"]'}) == {"without": ["cuts/gomory", "presolve"]}


def test_scipys_own_classes_are_used():
    assert type(mipsolve.milp([1])) is type(mipsolve.linprog([1]).lower) is optimize.OptimizeResult
    assert (scipy.OptimizeResult, scipy.OptimizeWarning) == (optimize.OptimizeResult, optimize.OptimizeWarning)
    for category in optimize.OptimizeWarning, RuntimeWarning:
        for solve in mipsolve.milp, mipsolve.linprog:
            with pytest.warns(category, match="haste") as caught:
                solve([1], options={"haste": 1})
            assert caught[0].filename == __file__


def test_only_milp_and_linprog_import_scipy_optimize():
    code = "import sys, mipsolve as m; m.Solver(m.from_arrays([1])).solve(); sys.exit('scipy.optimize' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_linprog_has_zeros_where_milp_has_none():
    for ours, theirs in (mipsolve.linprog, optimize.linprog), (mipsolve.milp, optimize.milp):
        found, expected = (solve([-1], bounds=(0, 2)) for solve in (ours, theirs))
        for name in "mip_node_count", "mip_dual_bound", "mip_gap":
            assert found[name] == expected[name]


def test_zero_threads_means_the_default():
    assert mipsolve.milp(**plan_arrays(), options={"threads": 0}).status == 0
    assert solve_pulp(plan_pulp(), threads=0) == "Optimal"
    assert pyo.check_optimal_termination(pyo.SolverFactory("mipsolve").solve(plan_pyomo(), options={"threads": 0}))


def test_pyomo_reports_the_time():
    results = pyo.SolverFactory("mipsolve").solve(plan_pyomo())
    assert results.solver.time == results.solver.wallclock_time > 0


def knapsack_cvxpy(sense, constant):
    chosen, sign = cp.Variable(4, boolean=True), 1 if sense is cp.Maximize else -1
    return cp.Problem(sense(sign * np.array([4, 5, 7, 8]) @ chosen + constant), [np.array([3, 4, 5, 6]) @ chosen <= 10])


def test_cvxpy_takes_the_name_and_counts_the_constant():
    problem = knapsack_cvxpy(cp.Minimize, 1000)
    for solver in "MIPSOLVE", cvxpy.MIPSOLVE():
        assert problem.solve(solver=solver, mip_rel_gap=0) == pytest.approx(987)
        assert problem.solver_stats.extra_stats.bound == pytest.approx(987)
    assert "MIPSOLVE" in cp.installed_solvers()


@pytest.mark.parametrize(("sense", "best", "too_good"), [(cp.Maximize, 113, 114), (cp.Minimize, 87, 86)])
def test_cvxpys_cutoff_is_in_the_problems_sense(sense, best, too_good):
    problem = knapsack_cvxpy(sense, 100)
    assert problem.solve(solver="MIPSOLVE", cutoff=best) == pytest.approx(best)
    with pytest.raises(cp.SolverError, match="cutoff"):
        problem.solve(solver="MIPSOLVE", cutoff=too_good)


def test_a_cutoff_is_not_reported_as_infeasibility():
    assert mipsolve.milp(**plan_arrays(), options={"objective_bound": BEST + 1}).fun == pytest.approx(BEST)
    result = mipsolve.milp(**plan_arrays(), options={"objective_bound": BEST - 1})
    assert (result.status, result.x) == (4, None)
    assert solve_pulp(plan_pulp(), cutoff=BEST) == ("Not Solved" if IS_PULP_3 else "GapLimit")
    results = pyo.SolverFactory("mipsolve").solve(plan_pyomo(), options={"Cutoff": BEST})
    assert results.solver.termination_condition == "minFunctionValue"
    lenient = {"load_solutions": False, "raise_exception_on_nonoptimal_result": False}
    results = SolverFactory("mipsolve").solve(plan_pyomo(), solver_options={"cutoff": BEST}, **lenient)
    assert results.termination_condition.name == "objectiveLimit"


@pytest.mark.parametrize("option", [{"mip_max_improving_sols": 1}, {"objective_target": 1e6}])
def test_a_stopped_search_keeps_its_solution(hard_model, option):
    rows = hard_model.matrix, hard_model.row_lower, hard_model.row_upper
    arrays = {"integrality": hard_model.integer, "bounds": (0, hard_model.upper), "constraints": rows}
    result = mipsolve.milp(hard_model.cost, **arrays, options=option | {"time_limit": 20})
    assert result.status == 1 and "Time" not in result.message
    assert result.fun == pytest.approx(hard_model.cost @ result.x)


def test_pulp_passes_on_every_control():
    solver = MIPSOLVE(msg=False, maxSolutions=50, stallLimit=60, options=["integerTolerance 1e-7", "MIPFocus=2"])
    plan_pulp().solve(solver, workLimit=100, primalTolerance=1e-8)
    used = solver.result.options
    assert (used.solution_limit, used.stall_limit, used.work_limit, used.emphasis) == (50, 60, 100, "proof")
    assert (used.feasibility_tolerance, used.integrality_tolerance) == (1e-8, 1e-7)
    assert pulp.getSolver("MIPSOLVE", cutoff=3).optionsDict["cutoff"] == 3


@pytest.mark.parametrize("factory", [pyo.SolverFactory, SolverFactory])
def test_pyomos_priority_suffix(factory):
    model, solver = plan_pyomo(), factory("mipsolve")
    model.priority = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    model.priority.set_value(model.setup, 2, expand=False)
    model.priority[model.setup[3]] = 9
    solver.solve(model)
    assert solver.result.options.priorities == {"setup[0]": 2, "setup[1]": 2, "setup[2]": 2, "setup[3]": 9}
    model.priority.direction = pyo.Suffix.LOCAL
    solver.solve(model)
    assert solver.result.options.priorities is None


def test_the_priority_suffix_of_a_kernel_model():
    model, solver = kernel.block(), pyo.SolverFactory("mipsolve")
    model.x = kernel.variable_list(kernel.variable(domain=kernel.Binary) for _ in range(2))
    model.cost = kernel.objective(sum(model.x))
    model.priority = kernel.suffix(direction=kernel.suffix.EXPORT)
    model.priority[model.x[1]] = 4
    solver.solve(model)
    assert solver.result.options.priorities == {"x[1]": 4}
