"""`penalties --solve`."""

import csv
import io
import json
import math
from dataclasses import replace

import numpy as np
import pytest

import mipsolve
from mipsolve import solver
from mipsolve.core.errors import InputError
from mipsolve.core.feasibility import model_violations
from mipsolve.generators import capacitated_plant_location, knapsack, maintenance
from mipsolve.methods import true_costs
from mipsolve.penalty.table import SettingsSolved
from scripts.judging import judge, random_model
from tests.support.paths import INSTANCES


def judged(model, name, setting):
    """The best minimised objective with the setting."""
    column, lower, upper = model.column_names.index(name), model.lower.copy(), model.upper.copy()
    if not lower[column] <= setting <= upper[column]:
        return math.inf
    lower[column] = upper[column] = setting
    answer = judge(replace(model, lower=lower, upper=upper, semi=model.semi & (np.arange(model.columns) != column)))
    return model.sign * answer.objective if answer.status == "optimal" else math.inf


def check_brackets(model, solved):
    for name, cost in solved.variables.items():
        truth = judged(model, name, cost.setting)
        assert model.sign * cost.bound <= truth + 1e-5 and cost.setting == 1 - solved.solution[name]
        if cost.objective is not None:
            values = np.array(list((solved.solution | cost.changes | {name: cost.setting}).values()))
            assert not model_violations(model, values, 1e-4)
            assert model.objective(values) == pytest.approx(cost.objective, abs=1e-4)
        yield cost, truth


@pytest.mark.parametrize(
    "model",
    [
        mipsolve.read(INSTANCES / "bouvier6x12.lp"),
        knapsack(items=12, rows=2),
        capacitated_plant_location(plants=5, customers=6, capacity_ratio=1.4),
        maintenance(machines=3, periods=5),
    ],
)
def test_it_agrees_with_a_solve_for_each_setting(model):
    solved = mipsolve.penalties(model, solve=True).solved
    assert solved.status == "optimal" and len(solved.variables) == model.binary.sum()
    for cost, truth in check_brackets(model, solved):
        extra = truth - model.sign * solved.objective
        assert cost.proved and (model.sign * cost.bound, *cost.cost) == pytest.approx((truth, extra, extra), abs=1e-6)


def test_random_models_with_no_lean_search(monkeypatch):
    monkeypatch.setattr(true_costs, "MOST_LEAN_NODES", 0)
    checked = 0
    for seed in range(25):
        model = random_model(seed)
        if (
            model.binary.sum() <= 8
            and not model.semi.any()
            and (solved := mipsolve.penalties(model, solve=True).solved)
        ):
            for cost, truth in check_brackets(model, solved):
                assert model.sign * cost.bound == pytest.approx(truth, abs=1e-4), seed
                checked += 1
    assert checked > 10


def test_searches_share_their_solutions():
    solved = mipsolve.penalties(INSTANCES / "bouvier6x12.lp", solve=True).solved
    assert solved.searches < len(solved.variables)


def test_a_stop_or_a_gap_leaves_true_brackets():
    model = knapsack(items=14, rows=3)

    def stop(event):
        return isinstance(event, SettingsSolved) and event.done >= 4

    table, reason = solver.penalties(model, mipsolve.Options(gap=0), False, stop, True)
    proved = [cost.proved for cost, _ in check_brackets(model, table.solved)]
    assert reason == table.solved.status == "interrupted" and 4 <= sum(proved) < len(proved)
    rough, optimum = mipsolve.penalties(model, solve=True, gap=0.05).solved, -judge(model).objective
    for cost, truth in check_brackets(model, rough):
        assert cost.cost[0] - 1e-6 <= truth - optimum <= cost.cost[1] + 1e-6


def test_columns_by_name():
    assert set(mipsolve.penalties(knapsack(items=11), solve=["x1?", "x2"]).solved.variables) == {"x2", "x10", "x11"}
    for name, reason in (
        ("X1", "X1 is not zero-one"),
        ("X9", "no zero-one column matches.*nearest are X"),
        (3, "is no name"),
    ):
        with pytest.raises(InputError, match=reason):
            mipsolve.penalties(INSTANCES / "manne.lp", solve=[name])


def test_the_command(cli, tmp_path):
    done = cli(
        "penalties", INSTANCES / "manne.lp", "--solve", "X3", "--json", "t.json", "--csv", "-", "--report", "t.html"
    )
    assert "X3      = 1  0.318      3.297  X1 = 2, X2 = 3, X5 = 0" in done.stderr
    record = json.loads((tmp_path / "t.json").read_text())["solved"]
    assert record["variables"]["X3"]["cost"] == pytest.approx([0.318, 0.318]) and "X4" not in record["variables"]
    rows = {row["column"]: row for row in csv.DictReader(io.StringIO(done.stdout))}
    assert (float(rows["X3"]["other_objective"]), rows["X4"]["proved"]) == (pytest.approx(3.297), "")
    assert "X1 = 2, X2 = 3, X5 = 0" in (tmp_path / "t.html").read_text()
    assert "works only with --solve" in cli("penalties", INSTANCES / "manne.lp", "X3").stderr


def test_threads_give_the_same_costs_and_repeat():
    model = knapsack(items=12, rows=2)
    alone, first, second = (mipsolve.penalties(model, solve=True, threads=count).solved for count in (1, 3, 3))
    assert first == second and first.status == "optimal"
    assert {name: pytest.approx(cost.cost) for name, cost in alone.variables.items()} == {
        name: cost.cost for name, cost in first.variables.items()
    }


def test_the_start_is_the_plan_whose_other_settings_are_priced(cli, tmp_path):
    mipsolve.write(mipsolve.from_arrays([1, 1], [[1, 1]], 1, 1, upper=1, integer=True), tmp_path / "tie.lp")
    for name in mipsolve.read(tmp_path / "tie.lp").column_names:
        (tmp_path / "start.sol").write_text(f"{name} 1\n")
        done = cli("penalties", "tie.lp", "--solve", "--start", "start.sol", "--threads", 2, "--json", "-")
        assert json.loads(done.stdout)["solved"]["solution"][name] == 1
    assert "--start works only with --solve" in cli("penalties", "tie.lp", "--start", "start.sol").stderr
