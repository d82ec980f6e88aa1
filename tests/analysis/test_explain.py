"""Infeasible sets, rays, ranging and accuracy warnings, judged by HiGHS."""

import itertools
import json
import signal
from dataclasses import replace

import highspy
import numpy as np
import pytest
from scipy.sparse import csc_array, vstack

import mipsolve
from mipsolve.analysis.accuracy import accuracy_warnings
from mipsolve.core.options import Options
from mipsolve.core.result import Status
from mipsolve.decisions.explanation import explain
from mipsolve.methods import default
from mipsolve.report.members import members
from scripts.judging import judge, random_model, violation
from tests.support.paths import SHARED

INFEASIBLE_LPS = SHARED / "instances" / "infeasible"
SHORTAGE = """Minimize
 cost: 3 north + 4 south + spare
Subject To
 demand: north + south >= 120
 labour: 2 north + 3 south <= 280
 other: spare + north >= 1
Bounds
 north <= 50
End
"""


def explained(model, **options):
    options = Options(threads=1, **options)
    return explain(model, mipsolve.solve(model, options), options)


def from_text(tmp_path, text):
    (tmp_path / "model.lp").write_text(text)
    return mipsolve.read(tmp_path / "model.lp")


def listed(found):
    return {(member.kind, member.name) for member in members(found.conflict)}


def made_infeasible(model):
    """Ask for an objective better than the optimum, which often only the discrete conditions forbid."""
    answer = judge(model)
    if answer.status != "optimal":
        return model if answer.status == "infeasible" else None
    return replace(
        model,
        matrix=vstack([model.matrix, csc_array(model.sign * model.cost[None, :])], format="csc"),
        row_lower=np.append(model.row_lower, -np.inf),
        row_upper=np.append(model.row_upper, model.sign * (answer.objective - model.offset) - 0.1),
        row_names=[*model.row_names, "goal"],
    )


@pytest.mark.parametrize("family", ["linear", "infeasible", "mixed", "knapsack", "sos2", "semi", "indicator"])
def test_sets_are_infeasible_and_irreducible(family):
    models = (made_infeasible(random_model(seed, family, large=False)) for seed in itertools.count())
    for model in itertools.islice(filter(None, models), 4):
        conflict = explained(model).conflict
        assert conflict.irreducible, model.name
        assert judge(conflict.as_model()).status == "infeasible", model.name
        for member in np.flatnonzero(conflict.subset):
            rest = conflict.conditions.as_model(conflict.subset & (np.arange(len(conflict.subset)) != member))
            assert judge(rest).status == "optimal", model.name


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("c: x + y >= 0\nBounds\n 3 <= x <= 2", {("bound", "x")}),
        ("c: x + y >= 0\nBounds\n 0.2 <= x <= 0.8\nGeneral\n x", {("bound", "x"), ("integer", "x")}),
        ("c: 0 x >= 1\n d: x + y >= 0", {("row", "c")}),
        ("c: 2 x - 2 y = 1\nGeneral\n x y", {("row", "c"), ("integer", "x"), ("integer", "y")}),
        ("c: x = 1\nBounds\n 2 <= x <= 5\nSemi-continuous\n x", {("row", "c"), ("semi-continuous", "x")}),
        ("c: x >= 1\n d: y >= 1\nSOS\n s: S1:: x:1 y:2", {("row", "c"), ("row", "d"), ("set", "s")}),
        ("c: y = 1 -> x <= -1\n d: y >= 1\nBinary\n y", {("row", "c"), ("row", "d"), ("bound", "x")}),
    ],
)
def test_each_kind_of_member(tmp_path, body, expected):
    found = explained(from_text(tmp_path, f"Minimize\n x + y\nSubject To\n {body}\nEnd\n"))
    assert listed(found) == expected
    assert found.conflict.irreducible
    mipsolve.write(found.conflict.as_model(), tmp_path / "set.lp")
    assert mipsolve.solve(tmp_path / "set.lp").status == Status.INFEASIBLE


def test_an_interrupt_leaves_the_smallest_set_so_far(monkeypatch):
    search, calls = default.solve, []

    def interrupted(run):
        calls.append(search(run))
        if calls.count(Status.INFEASIBLE) == 2:
            signal.raise_signal(signal.SIGINT)
        return calls[-1]

    monkeypatch.setattr(default, "solve", interrupted)
    found = explained(made_infeasible(random_model(1, "knapsack", large=True)))
    assert found.stopped == Status.INTERRUPTED and not found.conflict.irreducible
    assert found.conflict.subset.sum() < found.conflict.conditions.all.sum()
    assert judge(found.conflict.as_model()).status == "infeasible"


@pytest.mark.parametrize("family", ["unbounded", "linear", "logical", "indicator", "sos1"])
def test_rays_keep_feasible_and_improve(family):
    rays = 0
    for seed in range(40):
        model = random_model(seed, family, large=False)
        model.upper[~model.binary & (np.arange(model.columns) % 2 == 0)] = np.inf
        if judge(model).status == "unbounded":
            ray, rays = explained(model).ray, rays + 1
            assert violation(model, ray.start) <= 1e-6
            switches = np.isin(np.arange(model.columns), [rule.column for rule in model.indicators])
            assert violation(replace(model, integer=switches), ray.start + 1000 * ray.direction) <= 1e-6
            assert model.sign * model.cost @ ray.direction < -1e-7
    assert rays


def highs_ranging(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    highs.run()
    return highs.getSolution(), highs.getRanging()[1]


@pytest.mark.parametrize("maximize", [False, True])
def test_ranging_agrees_with_highs(tmp_path, maximize):
    for seed in range(25):
        random = np.random.default_rng(seed)
        rows, columns = random.integers(2, 9), random.integers(9, 14)
        matrix = random.normal(size=(rows, columns)) * 10.0 ** random.integers(-1, 3, (rows, 1))
        middle, kind = matrix @ random.random(columns), random.integers(0, 3, rows)
        sides = np.where(kind == 0, -np.inf, middle), np.where(kind == 1, np.inf, middle)
        model = mipsolve.from_arrays(random.normal(size=columns), matrix, *sides, upper=1 + random.random(columns))
        model.maximize = maximize
        mipsolve.write(model, tmp_path / "model.mps")
        solution, theirs = highs_ranging(tmp_path / "model.mps")
        ours = explained(model).sensitivity
        assert not ours.degenerate
        assert ours.duals == pytest.approx(solution.row_dual, abs=1e-7)
        assert ours.reduced_costs == pytest.approx(solution.col_dual, abs=1e-7)
        costs = np.array([theirs.col_cost_dn.value_[:columns], theirs.col_cost_up.value_[:columns]])
        assert ours.cost_range == pytest.approx(costs)
        # For a row that does not bind HiGHS ranges the activity, which is another question.
        binding = ours.duals != 0
        ranges = np.array([theirs.row_bound_dn.value_, theirs.row_bound_up.value_])
        assert ours.side_range[:, binding] == pytest.approx(ranges[:, binding])
        loose = np.where(kind == 0, [ours.activities, np.full(rows, np.inf)], [np.full(rows, -np.inf), ours.activities])
        assert ours.side_range[:, ~binding] == pytest.approx(loose[:, ~binding])


@pytest.mark.parametrize("family", ["mixed", "logical"])
def test_ranging_with_the_decisions_fixed_describes_the_optimum(family):
    for seed in range(12):
        model = random_model(seed, family, large=False)
        if (answer := judge(model)).status == "optimal":
            table = explained(model, gap=0).sensitivity
            assert model.objective(table.values) == pytest.approx(answer.objective, abs=1e-6)
            assert np.isnan(table.cost_range[0]).tolist() == model.integer.tolist()
            assert not ((table.cost_range[0] > model.cost) | (table.cost_range[1] < model.cost)).any()
            assert not ((table.side_range[0] > table.sides) | (table.side_range[1] < table.sides)).any()


def test_accuracy_warnings_name_the_culprits(tmp_path, instances):
    text = "Minimize\n x + y\nSubject To\n link: x - 1e7 y <= 0\n wide: 1e-10 u + v >= 1e12\nBinary\n y\nEnd\n"
    warnings = "\n".join(accuracy_warnings(from_text(tmp_path, text)))
    for words in "link is a big-M row", "slip by 10.", "Row wide has", "of u in row wide", "sides reach 1e+12":
        assert words in warnings
    assert accuracy_warnings(mipsolve.read(instances / "manne.lp")) == []


def test_the_command_prints_and_writes_the_set(cli, tmp_path):
    (tmp_path / "plan.lp").write_text(SHORTAGE)
    done = cli("explain", "plan.lp", "--output", "set.lp", "--json", "why.json")
    assert done.returncode == 0 and max(map(len, done.stdout.splitlines())) <= 80
    assert "demand: north + south >= 120" in done.stdout and "north <= 50" in done.stdout
    assert mipsolve.read(tmp_path / "set.lp").row_names == ["demand", "labour"]
    found = json.loads((tmp_path / "why.json").read_text())["infeasible_set"]
    assert found["irreducible"]
    assert found["members"][-1] == {"kind": "bound", "name": "north", "lower": None, "upper": 50}


def test_the_command_on_other_verdicts(cli, tmp_path, instances):
    done = cli("explain", instances / "manne.lp", "--output", "set.lp", "--json", "-")
    assert json.loads(done.stdout)["sensitivity"]["columns"]["X3"]["cost_range"] is None
    assert "integer columns are fixed" in done.stderr and "nothing was written" in done.stderr
    done = cli("explain", instances / "manne.lp", "--maximize", "--json", "-")
    assert json.loads(done.stdout)["ray"]["objective_rate"] > 0 and "raises the objective" in done.stderr
    assert "Time ran out before a verdict" in cli("explain", instances / "maintenance.lp", "--time-limit", 0).stdout
    assert cli("explain", instances / "manne.lp", "--output", "set.txt").returncode == 2


@pytest.mark.skipif(not INFEASIBLE_LPS.is_dir(), reason="needs the shared infeasible models")
@pytest.mark.parametrize("name", ["galenet", "klein2", "pang", "qual"])
def test_highs_confirms_the_sets_of_real_models(name, tmp_path):
    from scripts.check_explain import check

    assert check(INFEASIBLE_LPS / f"{name}.mps.gz", tmp_path)
