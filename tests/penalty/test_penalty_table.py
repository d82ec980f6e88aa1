import csv
import io
import json
import math
from dataclasses import replace

import numpy as np
import pytest

import mipsolve
from mipsolve import solver
from mipsolve.core.problem import from_model
from mipsolve.methods import continuous
from mipsolve.penalty.group import penalise_multiples
from mipsolve.penalty.table import RootPenalties
from mipsolve.report.listing import fixed, listing
from mipsolve.simplex.program import LinearProgram
from mipsolve.solver import relaxation
from scripts.judging import FAMILIES, random_model
from scripts.judging.judge import judge

SIX_BY_TWELVE = {
    "Y3": (0.8701, 2.1181, 0.1844, 2.1181, 0.1844, 0.1844),
    "Y4": (0.6580, 7.1318, 0.9148, 7.1318, 1.1317, 1.1317),
    "Y6": (0.5377, 1.0610, 3.4868, 1.2181, 3.6902, 1.4715),
    "Y8": (0.2736, 0.6640, 1.3707, 1.1317, 1.3707, 1.1317),
    "Y10": (0.2257, 1.1760, 1.3242, 1.2181, 1.3242, 1.2211),
}
NONBASIC = {"Y1": 3.5417, "Y2": 1.8166, "Y5": 9.7343, "Y7": 6.7364, "Y9": 7.1268, "Y11": 4.6178, "Y12": 1.2181}


def four_decimals(expected):
    return pytest.approx(expected, abs=5.1e-5)


def test_mannes_table(instances):
    table = mipsolve.penalties(instances / "manne.lp")
    assert table.objective == four_decimals(2.8862)
    assert {name: (each.value, *each.tomlin, *each.bounds) for name, each in table.variables.items()} == {
        "X3": four_decimals((0.4, 0.0928, 0.2880, 2.9790, 3.1742)),
        "X4": four_decimals((0.6, 0.2328, 0.0928, 3.1190, 2.9790)),
    }


def test_the_six_by_twelve_table(instances):
    columns = mipsolve.penalties(instances / "bouvier6x12.lp").variables
    for name, expected in SIX_BY_TWELVE.items():
        each = columns[name]
        assert (each.value, *each.beale_small, *each.tomlin, each.gomory) == four_decimals(expected)
    assert {name: each.tomlin[1] for name, each in columns.items() if not each.basic} == four_decimals(NONBASIC)
    assert set(list(columns)[:5]) == set(SIX_BY_TWELVE)
    assert columns["Y5"].improved[1] >= 11.55 and columns["Y11"].improved[1] >= 11.74


def under(model, column, side, limit):
    """The model with one decision taken, as a row, so that a semi-continuous column keeps its meaning."""
    from scipy.sparse import csc_array, vstack

    row = csc_array(([1.0], ([0], [column])), shape=(1, model.columns))
    return replace(
        model,
        matrix=vstack([model.matrix, row], format="csc"),
        row_lower=np.append(model.row_lower, limit if side else -np.inf),
        row_upper=np.append(model.row_upper, np.inf if side else limit),
        row_names=[*model.row_names, "decision"],
    )


def table_faults(model):
    table = mipsolve.penalties(model, forced=True)
    if table.status != "optimal":
        return [] if judge(model).status != "optimal" or table.status == "unbounded" else [table.status]
    faults = []
    if table.objective != pytest.approx(judge(relaxation(model)).objective, rel=1e-6, abs=1e-6):
        faults.append("objective")
    for name, each in table.variables.items():
        for side in (0, 1):
            penalties = [pair[side] for pair in (each.beale_small, each.tomlin, each.improved, each.forced)]
            assert min(*penalties, each.gomory) >= 0 and each.costs[side] == max(*penalties, each.gomory, each.group)
            best = judge(under(model, model.column_names.index(name), side, each.decisions[side])).objective
            if best is not None and model.sign * (each.bounds[side] - best) > 1e-6 * max(1, abs(best)):
                faults.append((name, side, each, best))
    return faults


@pytest.mark.parametrize("family", FAMILIES)
def test_no_penalty_passes_the_true_cost(family):
    assert [fault for seed in range(4) for fault in table_faults(random_model(seed, family, large=False))] == []


def test_a_bound_that_is_not_whole_and_a_free_column():
    model = mipsolve.from_arrays([2, 0], [[1, 0]], 0, 9, lower=[0.25, -np.inf], upper=[5, np.inf], integer=True)
    first, free = mipsolve.penalties(model).variables.values()
    assert first.tomlin == (math.inf, 1.5) and first.bounds == (math.inf, 2.0)
    assert free.costs == (0, 0)


def test_the_command(cli, instances, tmp_path):
    done = cli("penalties", instances / "manne.lp", "--cutoff", 2.979, "--top", 1, "--forced", "--json", "t.json")
    assert done.returncode == 0 and "3.1742*" in done.stdout and "3.1190" not in done.stdout
    assert "Forced by the cutoff 2.979: X3 = 0, X4 = 1" in done.stdout
    assert max(map(len, done.stdout.splitlines())) <= 80
    record = json.loads((tmp_path / "t.json").read_text())
    assert record["variables"]["X4"]["beale_small"] == four_decimals([0.2328, 0.0928])
    assert record["variables"]["X4"]["ruled_out"] == [True, False]


def test_a_maximum_an_infeasible_side_and_a_name_like_a_formula(cli, tmp_path):
    model = mipsolve.from_arrays([3], [[2]], row_upper=5, integer=True, maximize=True, column_names=["=cmd()"])
    mipsolve.write(model, tmp_path / "model.mps")
    done = cli("penalties", "model.mps", "--csv", "-")
    (row,) = csv.DictReader(io.StringIO(done.stdout))
    assert (row["column"], row["bound_down"], row["bound_up"]) == ("'=cmd()", "6.0", "infeasible")
    assert "Continuous maximum 7.5" in done.stderr and "Forced in every solution: =cmd() <= 2" in done.stderr


@pytest.mark.parametrize("status, sides", [("infeasible", (-2, -1)), ("unbounded", (0, np.inf))])
def test_a_relaxation_without_an_optimum(cli, tmp_path, status, sides):
    mipsolve.write(mipsolve.from_arrays([-1], [[1]], *sides, integer=True), tmp_path / "model.mps")
    done = cli("penalties", "model.mps", "--json", "-")
    assert done.returncode == 0 and f"The relaxation is {status}" in done.stderr
    assert json.loads(done.stdout)["variables"] == {}


def test_root_penalties_are_shown_and_change_nothing(cli, instances, tmp_path):
    model = instances / "bouvier6x12.lp"
    quiet = json.loads(cli("solve", model, "--log", "none", "--json", "-").stdout)
    done = cli("solve", model, "--json", "-", "--report", "page.html")
    shown = json.loads(done.stdout)
    assert "10 heaviest of 12" in done.stderr and "7.1318" in done.stderr
    assert "7.1318" in (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "penalty-table" in shown["stats"] and "penalty-table" not in quiet["stats"]
    assert all(shown[key] == quiet[key] for key in ("solution", "nodes", "iterations"))


def test_root_penalties_are_skipped_when_they_are_dear(instances, monkeypatch, capsys):
    monkeypatch.setattr("mipsolve.methods.continuous.ROOT_TABLE_WORK", 100)
    assert mipsolve.solve(instances / "bouvier6x12.lp", log=True).objective == 13
    assert "Root penalties skipped" in capsys.readouterr().out


def test_wide_numbers_round_to_the_safe_side_and_long_names_keep_the_columns():
    assert [fixed(123456.789, 8, side) for side in (-1, 1)] == ["123456.7", "123456.8"]
    assert float(fixed(9.87659e15, 8, -1)) < 9.87659e15 and fixed(2.5e-6) == "2.5e-06"
    lines = "\n".join(listing(["Name", "Value"], [["n" * 78, "1.5"], ["short", "22.5"]])).splitlines()
    assert [len(line) for line in lines] == [80, 78, 80, 80]


def test_the_group_penalties_of_the_papers_knapsack(instances):
    model = mipsolve.read(instances / "knapsack74.lp")
    lp, multiples = LinearProgram(from_model(model)), np.zeros(6)
    lp.solve()
    penalise_multiples(lp.state, 4, lp.values()[4], model.integer, multiples)
    assert multiples == four_decimals([0.8667, 1.2, 0.95, 1.2, 0.9, 1.2])
    column = mipsolve.penalties(model).variables["t5"]
    assert (column.group, *column.bounds) == pytest.approx((1.2, 77.5, 77.5))


def root_tables(model):
    heard = []
    solver.solve(model, mipsolve.Options(node_limit=0), heard.append, solver.Hints(root_penalties=True))
    return [event.table for event in heard if isinstance(event, RootPenalties)]


def test_the_root_table_shows_a_fractional_column_before_dear_whole_ones():
    model = mipsolve.from_arrays([-1, -1, *[50] * 12], [[2, 2, *[1] * 12]], row_upper=3, upper=1, integer=True)
    (table,) = root_tables(model)
    first, second, *_ = table.variables.values()
    assert (first.value, second.value) == (0.5, 0) and max(first.costs) < max(second.costs)


def test_the_root_table_stops_when_its_work_is_spent(monkeypatch):
    random, made = np.random.default_rng(0), []
    model = mipsolve.from_arrays(
        -random.random(150), random.normal(size=(150, 150)), row_upper=1, upper=9, integer=True
    )
    monkeypatch.setattr(continuous, "LinearProgram", lambda *given: made.append(LinearProgram(*given)) or made[-1])
    monkeypatch.setattr(continuous, "ROOT_TABLE_WORK", 1_500_000)
    assert not root_tables(model) and 0 < made[0].work < 2 * continuous.ROOT_TABLE_WORK
