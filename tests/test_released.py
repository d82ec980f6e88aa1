"""All that the manuals of both earlier releases name on Python, modelling and the command line still works.

These lists may grow, and never shrink.
"""

import copy
import csv
import importlib
import inspect
import json
import operator
from dataclasses import fields

import click
import pytest

import mipsolve
from mipsolve.cli.app import application
from tests.support.paths import INSTANCES

MANNE, OPTIMUM = str(INSTANCES / "manne.lp"), pytest.approx(2.979)
COMMANDS = "solve penalties explain explore generate check convert batch compile"
SEARCH_FLAGS = """--relax --maximize --minimize --max-size --time-limit --node-limit --memory-limit --gap --method
    --branching --penalties --no-presolve --no-cuts --no-heuristics --no-special-cuts --without --threads --scheduler
    --seed"""
FLAGS = {
    "solve": f"""{SEARCH_FLAGS} --start --read-basis --write-basis --read-penalties --write-penalties --checkpoint
        --resume --checkpoint-interval --log --json --solution --pool --report --stats --debug-solution""",
    "batch": f"{SEARCH_FLAGS} --jobs --csv --results",
    "check": "--relax --tolerance",
    "convert": "--format",
}
CHOICES = {
    "method": "branch mipba enumerate stopped benders dual-ascent",
    "branching": "reliability penalty cost",
    "penalties": "none beale-small tomlin gomory improved",
    "log": "progress classic none",
}
OPTIONS = """method relax maximize time_limit node_limit memory_limit gap threads seed presolve cuts heuristics
    branching penalties without pool special_cuts checkpoint checkpoint_interval resume scheduler"""
PARTS = """conflicts cuts cuts/clique cuts/cover cuts/flow-cover cuts/gomory cuts/implied-bound cuts/mir
    cuts/plant-location cuts/zero-half enumeration enumeration/lp enumeration/probing enumeration/state heuristics
    heuristics/diving heuristics/feasibility-jump heuristics/local-search heuristics/no-objective heuristics/rens
    heuristics/rins heuristics/rounding heuristics/roundings penalty-table presolve presolve/bound-tightening
    presolve/cliques presolve/coefficient-tightening presolve/dominated-columns presolve/doubleton-equations
    presolve/dual-bounds presolve/dual-fixing presolve/forcing-rows presolve/implied-integers presolve/integer-rows
    presolve/parallel-columns presolve/parallel-rows presolve/probing presolve/redundant-rows presolve/singleton-rows
    presolve/slack-columns presolve/sparsify presolve/strengthening presolve/substitution presolve/symmetry restarts
    tree tree/dense-inverse tree/free-branching tree/strong-branching"""
EVENTS = "Event Started Compiling Note Warned Presolved Relaxed Progress NewSolution RestartPoint NodeVisited"
STATUSES = "optimal infeasible unbounded time_limit node_limit memory_limit interrupted numerical_error"
JSON_KEYS = "status objective bound gap method nodes branches iterations seconds solution stats warnings pool"
CSV_COLUMNS = "model status objective bound gap nodes iterations seconds message"

# What the second release added.
LATER_SEARCH_FLAGS = "--absolute-gap --lp --variant --fixed-duals"
LATER_FLAGS = {
    "solve": f"{LATER_SEARCH_FLAGS} --log-file --certificate",
    "batch": f"{LATER_SEARCH_FLAGS} -j --log",
    "check": "--max-size",
    "convert": "--relax --maximize --minimize --max-size",
    "explain": "--relax --maximize --minimize --max-size --time-limit --output --json --all",
    "explore": "--maximize --minimize --max-size",
    "generate": """--seed -o --output --format --items --rows --tightness --plants --customers --fixed-cost --costs
        --aggregated --capacity-ratio --sources --layers --width --density --machines --periods --conflicts
        --wraparound --fractions --labour""",
    "penalties": """--maximize --minimize --max-size --time-limit --forced --solve --gap --cutoff --top --json --csv
        --report""",
    "verify": "--relax --maximize --minimize --max-size",
}
CHOICES |= {"lp": "auto dual primal interior", "variant": "plain persistence many-way hybrid"}
OPTIONS += " lp absolute_gap fixed_duals variant certificate log_file"
EVENTS += " InteriorStarted InteriorIteration LpSolved"
JSON_KEYS += " answered_by answered_because quality"
LATER_PARTS = """benders benders/disaggregation benders/master benders/subproblems certificate
    certificate/cut-proofs certificate/exact-simplex certificate/first-solve certificate/gomory certificate/lattice
    certificate/mir certificate/propagation certificate/strong-branching certificate/tree certificate/writing
    checkpoint cluster completion components conflicts/dual-proofs cuts/cut-set cuts/lp cuts/pool cuts/thinning
    cuts/tree dual-ascent dual-ascent/fixing fixed-duals heuristics/core heuristics/crossover
    heuristics/feasibility-pump heuristics/fix-and-propagate heuristics/flip-search heuristics/local-branching
    heuristics/locality heuristics/mutation heuristics/plateau heuristics/proximity heuristics/repair
    heuristics/schedule heuristics/shifting ladder ladder/exact ladder/loosen ladder/no-presolve ladder/refactorise
    ladder/refine ladder/rescale ladder/tighten ladder/widen-rows lazy lp lp/correctors lp/crash lp/crossover
    lp/dense-columns lp/interior lp/nested-dissection lp/ordering lp/sifting mipba presolve/lattice
    presolve/linearisation presolve/row-differences root/lp separator simplex small-models tree/orbital-fixing
    tree/penalties tree/propagation"""
ARGUMENTS = {  # in their order
    "read": "path max_size",
    "write": "model path format",
    "solve": "model options start debug_solution callback listener log lazy separator",
    "explain": "model options",
    "penalties": "model forced solve gap maximize time_limit",
    "from_arrays": """cost matrix row_lower row_upper lower upper integer semi maximize offset column_names row_names
        name""",
    "linprog": "c A_ub b_ub A_eq b_eq bounds method callback options x0 integrality",
    "milp": "c integrality bounds constraints options",
    "Row": "terms lower upper name",
    "Model": """matrix cost lower upper row_lower row_upper integer semi column_names row_names offset maximize name
        objective_name sets indicators warnings""",
    "Result": """status method objective bound values duals reduced_costs basis pool counts seconds parts warnings
        certificate quality answered_by answered_because""",
    "Solver": "model options",
    "Solver.add_column": "self terms cost lower upper integer name",
    "Solver.add_row": "self terms lower upper name",
    "Solver.remove_columns": "self columns",
    "Solver.remove_rows": "self rows",
    "Solver.set_bounds": "self column lower upper",
    "Solver.set_row_bounds": "self row lower upper",
    "Solver.set_cost": "self column cost",
    "Solver.solve": "self options",
}


def parameters(name):
    return application.get_command(click.Context(application), name).params


def test_commands_flags_and_choices():
    assert set(COMMANDS.split()) <= set(application.list_commands(click.Context(application)))
    for name, flags in [*FLAGS.items(), *LATER_FLAGS.items()]:
        assert set(flags.split()) <= {flag for each in parameters(name) for flag in each.opts + each.secondary_opts}
    types = {each.name: each.type for each in parameters("solve")}
    assert all(set(choices.split()) <= set(types[name].choices) for name, choices in CHOICES.items())


def test_json_keys_and_csv_columns(cli):
    record = json.loads(cli("solve", MANNE, "--relax", "--pool", 2, "--json", "-").stdout)
    assert {*JSON_KEYS.split(), "duals", "reduced_costs"} <= record.keys()
    assert {"read", "compile", "solve"} <= record["seconds"].keys()
    assert {"objective", "solution"} <= record["pool"][0].keys()
    assert {"calls", "seconds", "gains"} <= record["stats"]["simplex"].keys()
    headings = next(csv.reader(cli("batch", MANNE, "--csv", "-").stdout.splitlines()))
    assert headings[: len(CSV_COLUMNS.split())] == CSV_COLUMNS.split()


def test_options_parts_statuses_and_events():
    assert set(OPTIONS.split()) <= {field.name for field in fields(mipsolve.Options)}
    assert mipsolve.solve(MANNE, without=PARTS.split()).objective == OPTIMUM
    assert [mipsolve.Status(name) for name in STATUSES.split()] == STATUSES.split()
    assert set(EVENTS.split()) <= set(dir(importlib.import_module("mipsolve.events")))
    assert issubclass(mipsolve.InputError, ValueError)


def test_functions_and_their_results(tmp_path, capsys):
    model, updates, events = mipsolve.read(path=MANNE, max_size=1), [], []
    assert isinstance(model, mipsolve.Model) and mipsolve.write(model=model, path=tmp_path / "m", format="lp") == []
    best = mipsolve.solve(model).values
    keywords = {"start": best, "debug_solution": best, "callback": updates.append, "listener": events.append}
    result = mipsolve.solve(model=model, options=mipsolve.Options(gap=0), log=True, time_limit=60, **keywords)
    assert isinstance(result, mipsolve.Result) and "optimal" in capsys.readouterr().out and events
    assert (result.status, result.objective, result.bound) == ("optimal", OPTIMUM, OPTIMUM)
    assert (result.pool[0].objective, result.pool[0].values) == (OPTIMUM, result.values)
    assert all(
        hasattr(result, name) for name in ["gap", "duals", "reduced_costs", "counts", "seconds", "parts", "warnings"]
    )
    assert isinstance(updates[0], mipsolve.Update)
    assert all(
        hasattr(updates[0], name)
        for name in ["nodes", "open_nodes", "objective", "bound", "gap", "iterations", "seconds", "values"]
    )
    table = mipsolve.penalties(model=model, forced=True)
    assert isinstance(table, mipsolve.PenaltyTable) and table.variables["X3"].forced


@pytest.mark.parametrize("name", ARGUMENTS)
def test_arguments_keep_their_names_and_places(name):
    given, released = inspect.signature(operator.attrgetter(name)(mipsolve)).parameters, ARGUMENTS[name].split()
    positional = [key for key, each in given.items() if each.kind == each.POSITIONAL_OR_KEYWORD]
    assert set(released) <= given.keys()
    assert positional[: len(released)] == released[: len(positional)]


def test_the_later_parts_and_a_models_attributes():
    assert mipsolve.solve(MANNE, without=LATER_PARTS.split()).objective == OPTIMUM
    model = mipsolve.read(MANNE)
    assert (model.is_linear, model.sign, model.matrix.shape) == (
        False,
        1,
        (model.rows, model.columns),
    ) and model.binary.any()


def test_the_later_fields_of_results(cli, tmp_path):
    result = mipsolve.solve(MANNE, fixed_duals=True, absolute_gap=0, lp="dual", log_file=tmp_path / "log")
    assert result.duals and (result.answered_by, result.answered_because) == ("branch", None)
    assert max(result.quality.primal, result.quality.integrality) < 1e-6 and result.quality.ladder == []
    assert mipsolve.solve(MANNE, relax=True).quality.dual < 1e-6
    record = json.loads(cli("solve", MANNE, "--certificate", tmp_path / "proof", "--json", "-").stdout)
    assert {"file", "steps", "bytes", "objective", "bound", "solution", "ray"} <= record["certificate"].keys()
    assert {"primal", "dual", "integrality", "ladder"} <= record["quality"].keys()


def test_findings():
    model = mipsolve.from_arrays([1, 1], [[1, 1], [1, 0]], [5, 0], [9, 1], upper=[4, 2], row_names=["demand", "cap"])
    found = mipsolve.explain(model=model, options=None, time_limit=60)
    assert isinstance(found, mipsolve.Findings) and found.status == found.result.status == "infeasible"
    assert (found.ray, found.sensitivity, found.stopped, found.accuracy) == (None, None, None, []) and found.magnitudes
    assert found.infeasible_set.irreducible and isinstance(found.infeasible_set.model, mipsolve.Model)
    assert len(operator.attrgetter("kind", "name", "lower", "upper", "text")(found.infeasible_set.members[0])) == 5
    ray = mipsolve.explain(mipsolve.from_arrays([-1])).ray
    assert ray.start is not None and ray.direction and ray.objective_rate < 0
    ranges = mipsolve.explain(mipsolve.from_arrays([2], [[1]], row_lower=3)).sensitivity
    column, row = ranges.columns["x0"], ranges.rows["r0"]
    assert (column.value, column.reduced_cost, column.cost, row.activity, row.dual, row.side) == (3, 0, 2, 3, 2, 3)
    assert column.cost_range and row.side_range and not (ranges.decisions_fixed or ranges.degenerate)


def test_a_solver_and_its_callbacks():
    solver = mipsolve.Solver(maximize=True)
    x, y = (solver.add_column({}, cost=1, upper=9, integer=True) for _ in range(2))
    row = solver.add_row(mipsolve.Row({x: 1}, upper=5))
    solver.set_row_bounds(row, upper=4)
    solver.set_bounds(y, upper=8)
    solver.set_cost(y, 2)
    limit = mipsolve.Row({y: 1}, upper=3, name="limit")
    assert solver.solve(lazy=lambda values: limit if values[y] > 3 else None, separator=lambda _: None).objective == 10
    solver.remove_rows([row])
    solver.remove_columns([y])
    solver.model = solver.model
    assert solver.solve().values == {x: 9}


def test_cvxpy_and_pyomos_current_interface():
    cvxpy, factory = pytest.importorskip("cvxpy"), pytest.importorskip("pyomo.contrib.solver.common.factory")
    importlib.import_module("mipsolve.integrations.pyomo")
    from mipsolve.integrations.cvxpy import MIPSOLVE

    x = cvxpy.Variable(integer=True)
    assert cvxpy.Problem(cvxpy.Maximize(x), [2 * x <= 11]).solve(solver=MIPSOLVE()) == 5
    assert factory.SolverFactory("mipsolve").available()


def test_arrays_and_scipy():
    sides = {"row_lower": 0, "row_upper": 10, "lower": 0, "upper": 1}
    model = mipsolve.from_arrays(cost=[10, 13], matrix=[[5, 6]], integer=True, maximize=True, **sides)
    assert mipsolve.solve(model).values == {"x0": 0, "x1": 1}
    assert mipsolve.from_arrays([1], column_names=["a"]).column_names == ["a"]
    options = {"disp": False, "presolve": True, "time_limit": 60, "node_limit": 99, "mip_rel_gap": 0, "seed": 1}
    rows = ([[1, 2], [3, 1]], 0, [7, 8])
    result = mipsolve.milp([-2, -3], integrality=1, bounds=(0, 4), constraints=rows, options=options)
    assert (result.status, list(result.x), result.fun) == (0, [1, 3], -11)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_pulp():
    pulp = pytest.importorskip("pulp")
    from mipsolve.integrations.pulp import MIPSOLVE

    problem = pulp.LpProblem("mix", pulp.LpMaximize)
    chairs = problem.add_variable("chairs", 0) if hasattr(problem, "add_variable") else pulp.LpVariable("chairs", 0)
    problem += 3 * chairs
    problem += 2 * chairs <= 11
    solver = MIPSOLVE(mip=True, msg=False, timeLimit=60, gapRel=0, maxNodes=99, maxMemory=1e6, warmStart=False, seed=1)
    problem.solve(solver)
    assert (chairs.value(), chairs.dj, solver.result.status) == (5.5, 0, "optimal")


def test_pyomo():
    pyo = pytest.importorskip("pyomo.environ")
    importlib.import_module("mipsolve.integrations.pyomo")
    model = pyo.ConcreteModel()
    model.x = pyo.Var(within=pyo.NonNegativeReals)
    model.profit, model.hours = (
        pyo.Objective(expr=3 * model.x, sense=pyo.maximize),
        pyo.Constraint(expr=2 * model.x <= 11),
    )
    model.dual, model.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT), pyo.Suffix(direction=pyo.Suffix.IMPORT)
    solver = pyo.SolverFactory("mipsolve")
    results = solver.solve(model, tee=False, timelimit=60, warmstart=False, load_solutions=True, options={"gap": 0})
    assert (str(results.solver.termination_condition), solver.result.status) == ("optimal", "optimal")
    assert (model.x.value, model.dual[model.hours], model.rc[model.x]) == (5.5, 1.5, 0)


def test_results_compare_by_value():
    result = mipsolve.solve(MANNE)
    assert result == copy.deepcopy(result) != mipsolve.solve(MANNE, relax=True)
