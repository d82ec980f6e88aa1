"""Each way of solving an LP gives HiGHS's verdict and an optimal basis."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sparse

import mipsolve
from mipsolve import events
from mipsolve.core.options import Options
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.core.strategy import EMPHASES, Strategy
from mipsolve.interior import plan
from mipsolve.lp import interior_method
from mipsolve.lp import methods as lp_methods
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram
from tests.interior.models import INF, grid_flow, judge, mixed, problem_of, solved, transport


def of_kind(heard, kind):
    return [event for event in heard if isinstance(event, kind)]


@pytest.fixture
def no_opening(monkeypatch):
    """Makes a small LP count as a large one."""
    monkeypatch.setitem(EMPHASES, "balanced", replace(EMPHASES["balanced"], set_up=1e-4))
    monkeypatch.setattr(lp_methods, "OPENING_SWEEPS", 0)


@pytest.mark.parametrize("seed", range(40))
def test_crossover_leaves_the_simplex_nothing_to_do(seed):
    problem, heard = mixed(seed, dense=seed % 3), []
    run, lp = solved(problem, heard.append, lp="interior")
    assert of_kind(heard, events.LpSolved)[0].method == "interior"
    assert of_kind(heard, events.InteriorIteration)[-1].primal_objective == pytest.approx(lp.objective, abs=1e-3)
    assert lp.iterations - run.parts["lp/crossover"].gains <= 2
    again = LinearProgram(problem)
    again.set_basis(lp.basis())
    assert (lp_methods.solve_lp(run, again), again.iterations) == (Outcome.OPTIMAL, 0)


@pytest.mark.parametrize("method", ["auto", "dual", "primal", "interior"])
def test_every_method_gives_every_verdict(method, no_opening):
    seen = set()
    for seed in range(40):
        rng, problem = np.random.default_rng(seed), mixed(seed, 12, 16)
        shift = rng.integers(-9, 10, problem.rows) * (seed % 3 == 1)
        cost = problem.cost + rng.integers(-2, 3, problem.columns) * (seed % 3 == 2)
        problem = replace(problem, cost=cost, row_lower=problem.row_lower + shift, row_upper=problem.row_upper + shift)
        solved(problem, lp=method)
        seen.add(judge(problem)[0])
    assert len(seen) == 3


@pytest.mark.parametrize("method", ["primal", "interior"])
@pytest.mark.parametrize(
    "data",
    [
        ([[1, 1]], [0, 0], 0, 1, 1, 1),  # no costs
        ([[1, 1], [1, -1]], [1, 2], -INF, INF, [3, 1], [3, 1]),  # no bounds
        ([[1, 1]], [1, -1], 0, 1, -INF, INF),  # only a free row
        ([[1, 1], [0, 0]], [1, -1], 2, 2, 0, [4, 0]),  # only fixed columns, and an empty equation
        ([[1, 1], [1, 0]], [-1, -2], -1e12, 1e12, [-INF, -3], [4, 3]),  # far bounds
    ],
)
def test_lps_with_something_missing(method, data):
    solved(problem_of(sparse.csr_array(np.array(data[0], float)), *data[1:]), lp=method)


def course_of_interior(problem, *off):
    heard = []
    solved(problem, heard.append, lp="interior", without=frozenset(off))
    return of_kind(heard, events.InteriorStarted)[0], of_kind(heard, events.LpSolved)[0]


def test_dense_columns_are_kept_apart_unless_switched_off():
    on, off = (course_of_interior(mixed(1, 150, 200, dense=2), *off)[0] for off in ((), ["lp/dense-columns"]))
    assert on.kept_columns > off.kept_columns


def test_correctors_save_iterations_unless_switched_off():
    on, off = (course_of_interior(grid_flow(0, 30), *off)[1] for off in ((), ["lp/correctors"]))
    assert on.iterations < off.iterations


def test_nested_dissection_is_tried_unless_switched_off(monkeypatch):
    tried = []
    monkeypatch.setattr(plan, "DISSECTION_SHARE", INF)
    monkeypatch.setattr(plan, "dissect", lambda *given, real=plan.dissect: tried.append(1) or real(*given))
    course_of_interior(grid_flow(0, 20), "lp/nested-dissection")
    assert not tried
    course_of_interior(grid_flow(0, 20))
    assert tried


@pytest.mark.parametrize("method", ["auto", "dual", "primal", "interior"])
def test_the_work_limit_stops_an_lp_at_the_same_place_each_time(method):
    problem = grid_flow(0, 30)
    limits = {name: getattr(problem, name) for name in ("lower", "upper", "row_lower", "row_upper")}
    model, options = mipsolve.from_arrays(problem.cost, problem.matrix, **limits), {"lp": method, "presolve": False}
    whole = mipsolve.solve(model, **options)
    first, second = (mipsolve.solve(model, work_limit=whole.work / 2, **options) for _ in range(2))
    assert (whole.status, first.status) == ("optimal", "work_limit")
    assert (first.work, first.counts) == (second.work, second.counts) and first.work < 0.7 * whole.work


@pytest.mark.parametrize("threads", [1, 2])
def test_auto_picks_the_method_that_suits_and_repeats(threads, no_opening):
    rng = np.random.default_rng(0)
    data = sparse.hstack([rng.normal(size=(600, 12)), sparse.eye(600), -sparse.eye(600)])
    free, sides = np.arange(1212) < 12, rng.normal(size=600)
    regression = problem_of(data, ~free, np.where(free, -INF, 0), INF, sides, sides)
    easy = problem_of(sparse.csr_array(rng.random((500, 700)) < 0.02), 1, 0, 1, 1.0 * (np.arange(500) < 40), INF)
    for problem, method in (regression, "interior"), (easy, "dual"):
        heard = []
        first, second = (solved(problem, heard.append, threads=threads)[1] for _ in range(2))
        assert [event.method for event in of_kind(heard, events.LpSolved)] == [method] * 2
        assert (first.iterations, first.work) == (second.iterations, second.work)
        assert (first.basic_variables() == second.basic_variables()).all()


def test_a_factor_that_would_not_fit_is_left_to_the_simplex(monkeypatch):
    monkeypatch.setattr(interior_method, "spare_megabytes", lambda _: 0.1)
    heard = []
    run, _ = solved(grid_flow(0, 20), heard.append, lp="interior", memory_limit=1000)
    assert "would not fit" in of_kind(heard, events.Note)[0].text
    assert "lp/interior" not in run.parts


@pytest.mark.parametrize("moment", [events.InteriorStarted, events.InteriorIteration])
def test_a_halt_leaves_an_lp_that_can_go_on(moment):
    problem = grid_flow(0, 20)
    run = Run.of(problem, Options(lp="interior"))
    run = run.varied(listener=lambda event: isinstance(event, moment) and run.watchdog.stop(Status.INTERRUPTED))
    lp = LinearProgram(problem, run.control)
    assert lp_methods.solve_lp(run, lp) == Outcome.LIMIT
    run.control.stop = False
    assert lp.solve() == Outcome.OPTIMAL
    assert lp.objective == pytest.approx(judge(problem)[1])


def test_a_long_solve_pauses_with_a_basis(monkeypatch):
    monkeypatch.setattr(Strategy, "turn", lambda *_: 100_000)
    problem, bases = grid_flow(0, 20), []
    lp = LinearProgram(problem)
    assert lp_methods.solve_lp(Run.of(problem), lp, pause=lambda: bases.append(lp.basis())) == Outcome.OPTIMAL
    assert len(bases) > 2
    assert lp.objective == pytest.approx(judge(problem)[1])


@pytest.mark.parametrize(("supply", "upper"), [(1.0, INF), (1.3, 20), (0.9, INF)])
def test_sifting_agrees_with_the_judge(supply, upper):
    problem = transport(0, 80, 130, supply, upper)
    sifted, plain = (solved(problem, lp="dual", without=frozenset(off))[1] for off in ((), ("lp/sifting",)))
    assert sifted.iterations != plain.iterations


def test_the_interior_method_takes_over_from_sifting(no_opening, monkeypatch):
    monkeypatch.setattr(lp_methods, "GREATEST_SHARE", 0.0)
    monkeypatch.setattr(lp_methods, "LEAST_SHARE", 0.0)
    assert "lp/crossover" in solved(transport(1, 80, 130))[0].parts


def test_a_crash_basis_saves_pivots():
    problem = grid_flow(0, 35)
    problem = replace(problem, cost=np.maximum(problem.cost - 8, 0), upper=np.full(problem.columns, INF))
    crashed, plain = (solved(problem, lp="dual", without=frozenset(off))[1] for off in ((), ("lp/crash",)))
    assert crashed.iterations < plain.iterations


def test_thousands_of_violated_rows_are_not_scanned_at_each_pivot():
    def work(size):
        sides = np.random.default_rng(0).uniform(1, 9, size)
        return solved(problem_of(sparse.eye(size) + sparse.eye(size, k=1), 1, 0, INF, sides, INF), lp="dual")[1].work

    assert work(8000) < 10 * work(2000)


def test_a_long_ratio_test_takes_linear_work():
    def work(size):
        weight, value = np.random.default_rng(0).uniform(1, 100, (2, size))
        problem = problem_of(sparse.csr_array([weight]), -value, 0, 1, -INF, weight.sum() / 2)
        return solved(problem, lp="dual", without=frozenset({"lp/sifting"}))[1].work

    assert work(5000) < 12 * work(500)


def test_a_small_model_loads_none_of_this():
    script = (
        "import sys, mipsolve; mipsolve.linprog([-1, -2], [[1, 1], [1, 3]], [4, 6]) \n"
        "ours = [name for name in sys.modules if name.startswith('mipsolve')] \n"
        "print([name for name in ours if any(word in name for word in ('interior', 'sifting', 'crash'))])"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "[]\n"
