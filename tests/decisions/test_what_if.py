"""Scenarios, judged by enumeration, and sweeps, judged by HiGHS."""

import json
from dataclasses import replace

import numpy as np
import pytest

import mipsolve
from mipsolve import what_if
from mipsolve.core.scenarios import Scenario
from mipsolve.decisions.changes import changed, parse_change
from mipsolve.decisions.engine import Answer
from scripts.judging import judge
from tests.decisions.support import as_array, from_text, roster, small_model, solutions

MIX = """Maximize
 profit: 3 x + 5 y
Subject To
 first: x <= 4
 second: 2 y <= 12
 hours: 3 x + 2 y <= 18
 least: x + y >= 1
End
"""


def edited(model, **entries):
    arrays = {name: getattr(model, name).copy() for name in entries}
    for name, (place, value) in entries.items():
        arrays[name][place] = value
    return replace(model, **arrays)


@pytest.mark.parametrize("stay_near", [0, 0.15])
def test_scenarios_agree_with_enumeration(stay_near):
    statuses = set()
    for seed in range(25):
        model = small_model(seed)
        sides = {"row_lower": (1, model.row_lower[1] + 2), "row_upper": (1, model.row_upper[1] + 2)}
        cases = {
            "x[0].value = 0": edited(model, upper=(0, 0)),
            "x[2].lower = 1": edited(model, lower=(2, 1)),
            "x[3].upper += 2": edited(model, upper=(3, model.upper[3] + 2)),
            "x[1].cost *= -2": edited(model, cost=(1, -2 * model.cost[1])),
            "r[1].rhs += 2": edited(model, **sides),
        }
        found = what_if(model, scenarios={text: text for text in cases}, stay_near=stay_near, threads=1 + seed % 2)
        base = as_array(found.base.solution)
        assert model.sign * found.base.objective == solutions(model)[1].min()
        for case, variant in zip(found.scenarios, cases.values(), strict=True):
            points, values = solutions(variant)
            statuses.add(case.status)
            assert case.status == ("optimal" if len(points) else "infeasible"), (seed, case)
            if len(points):
                good = values <= values.min() + stay_near * abs(values.min()) + 1e-9
                nearest = min(zip((points != base).sum(axis=1)[good], values[good], strict=True))
                assert (len(case.changed), model.sign * case.objective) == nearest and case.nearest, (seed, case)
                assert model.sign * case.best_objective == values.min()
                assert case.difference == case.objective - found.base.objective
                assert (points == as_array(case.solution)).all(axis=1).any()
    assert statuses == {"optimal", "infeasible"}


def test_a_free_day_off_moves_little_and_the_start_is_the_base():
    model = roster()
    plan = mipsolve.solve(model, seed=3).values
    worked = next(name for name, value in plan.items() if value)
    found = what_if(model, f"{worked.rpartition(',')[0]},*].value = 0", start=plan)
    (case,) = found.scenarios
    assert found.base.solution == plan and case.difference == 0 and case.changed[worked] == (1, 0)
    assert len(case.changed) <= 4


def test_continuous_columns_move_least(tmp_path):
    model = from_text(tmp_path, "Minimize\n a + b + c\nSubject To\n need: a + b + c >= 9\nEnd\n")
    (case,) = what_if(model, "a.value *= 0.5", start={"a": 2, "b": 3, "c": 4}).scenarios
    assert case.difference == 0 and case.changed["a"] == (2, 1)
    assert sum(abs(new - old) for old, new in case.changed.values()) == pytest.approx(2)


def test_scenarios_of_an_infeasible_base_and_of_the_file(tmp_path):
    model = edited(from_text(tmp_path, MIX), row_lower=(3, 50))
    found = what_if(replace(model, scenarios=[Scenario("mended", row_lower={3: 0}), Scenario("same")]))
    assert [(case.name, case.status, case.objective) for case in (found.base, *found.scenarios)] == [
        ("base", "infeasible", None),
        ("mended", "optimal", 36),
        ("same", "infeasible", None),
    ]


def test_a_sweep_has_its_breakpoints(tmp_path):
    found = what_if(from_text(tmp_path, MIX), sweep="hours.rhs = 0:30:4")
    assert [case.status for case in found.scenarios] == ["infeasible", "optimal", "optimal", "optimal"]
    assert found.sweep.exact and np.allclose(found.sweep.breakpoints, [(2, 5), (12, 30), (24, 42), (30, 42)])


@pytest.mark.parametrize("subject", ["r1.rhs +=", "r?.rhs *=", "x1.cost =", "x?.cost +=", "x2.lower =", "x0.value ="])
def test_sweeps_of_lps_are_exact(subject):
    bends = 0
    for seed in range(5):
        random = np.random.default_rng(seed)
        matrix, upper = random.integers(-2, 6, (5, 7)), np.where(random.random(7) < 0.5, 3, np.inf)
        model = mipsolve.from_arrays(
            random.normal(size=7), matrix, np.full(5, -np.inf), random.integers(3, 9, 5), upper=upper
        )
        names = {"column_names": [f"x{j}" for j in range(7)], "row_names": [f"r{i}" for i in range(5)]}
        model = replace(model, **names, maximize=bool(seed % 2))
        sweep = what_if(model, sweep=f"{subject} -9:9:2", threads=1).sweep
        places, heights = np.array(sweep.breakpoints).reshape(-1, 2).T
        bends += max(0, len(places) - 2)
        assert sweep.exact
        for value in random.uniform(-9, 9, 8):
            answer = judge(changed(model, [parse_change(model, f"{subject} {value}")], None))
            inside = len(places) > 0 and places[0] <= value <= places[-1]
            assert (answer.status == "optimal") == inside, (seed, value)
            assert not inside or np.interp(value, places, heights) == pytest.approx(answer.objective, abs=1e-6)
    assert bends


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({}, "nothing to compare"),
        ({"changes": "hours = 3"}, "is not a change"),
        ({"changes": "hours.side = 3"}, "the field must be"),
        ({"changes": "hours.cost = 3"}, "matches only rows"),
        ({"changes": "hour.rhs = 3"}, "the nearest are hours"),
        ({"changes": "hours.rhs = 1,200"}, "write 1200 or 1.200"),
        ({"changes": "x.cost = inf"}, "must be finite"),
        ({"changes": "x.cost = nan"}, "not a number"),
        ({"sweep": "hours.rhs = 3"}, "is not a sweep"),
        ({"sweep": "hours.rhs = 1:2:1"}, "number of points"),
        ({"changes": "x.cost = 1", "stay_near": -1}, "share of the objective"),
    ],
)
def test_bad_requests_are_named(tmp_path, asked, words):
    with pytest.raises(mipsolve.InputError, match=words):
        what_if(from_text(tmp_path, MIX), **asked)


@pytest.mark.parametrize(
    "data",
    [
        b'scenario,change\noff,"work[p0,d1,*].value = 0"\nbusy,cover*.rhs *= 0.5\noff,most*.rhs += 1\n',
        b"scenario,change\noff,work[p0,d1,*].value = 0\n,most*.rhs += 1\nbusy,cover*.rhs *= 0,5\n",
        b"change,scenario\nwork[p0,d1,*].value = 0,off\nmost*.rhs += 1,off\ncover*.rhs *= 0.5,busy\n",
        b"\xef\xbb\xbfsep=;\r\nCases;;\r\n;;\r\nNote;Scenario ;CHANGE\r\nx;off;work[p0,d1,*].value = 0\r\n"
        b";;most*.rhs += 1\r\n;;\r\n;busy;cover*.rhs *= 0,5\r\n",
        "scenario\tchange\noff\twork[p0,d1,*].value\xa0= 0\noff\tmost*.rhs += 1\nbusy\tcover*.rhs *= .5".encode(
            "utf-16"
        ),
    ],
)
def test_scenario_files_as_people_save_them(tmp_path, data):
    (tmp_path / "cases.csv").write_bytes(data)
    found = what_if(roster(), scenarios=tmp_path / "cases.csv", time_limit=0)
    assert {case.name: case.changes for case in found.scenarios} == {
        "off": ["work[p0,d1,*].value = 0", "most*.rhs += 1"],
        "busy": ["cover*.rhs *= 0.5"],
    }


def test_a_workbook_is_read_and_a_fault_has_its_line(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in ["Cases"], [], ["Scenario", "Change"], [2025, "hours.rhs = 24"]:
        book.active.append(row)
    book.save(tmp_path / "cases.xlsx")
    (case,) = what_if(from_text(tmp_path, MIX), scenarios=tmp_path / "cases.xlsx").scenarios
    assert (case.name, case.difference) == ("2025", 6)
    (tmp_path / "cases.csv").write_text("scenario,change\na,x.cost = 1\nb,z.cost = 1\n")
    with pytest.raises(mipsolve.InputError, match="line 3: no column matches 'z'"):
        what_if(tmp_path / "model.lp", scenarios=tmp_path / "cases.csv")
    (tmp_path / "cases.csv").write_text("scenario,change\nboom,x.cost = 1\nBoom,y.cost = 1\n")
    with pytest.raises(mipsolve.InputError, match="line 3: 'Boom' and 'boom' may be one scenario"):
        what_if(tmp_path / "model.lp", scenarios=tmp_path / "cases.csv")


def test_a_stop_keeps_the_scenarios_that_are_done():
    cases = {name: f"work[{name},d0,*].value = 0" for name in ("p0", "p1", "p2")}
    found = what_if(
        roster(), scenarios=cases, threads=1, listener=lambda e: getattr(e, "text", "") == "Scenario 2 of 3"
    )
    assert [case.status for case in found.scenarios] == ["optimal", "interrupted", "interrupted"]
    assert found.stopped == "interrupted"


def test_the_command(cli, tmp_path):
    from_text(tmp_path, MIX)
    done = cli("what-if", "model.lp", "hours.rhs += 3", "y.cost *= 2", "--json", "-")
    record = json.loads(done.stdout)
    (case,) = record["scenarios"]
    assert (record["base"]["objective"], case["difference"], case["changed"]) == (36, 33, {"x": [2, 3]})
    assert done.returncode == 0 and "raises the objective by 33" in done.stderr


def test_an_lp_is_not_blurred_by_the_gap(tmp_path):
    (case,) = what_if(from_text(tmp_path, MIX), "hours.rhs += 0.0001").scenarios
    assert case.difference == pytest.approx(1e-4)


def test_an_unfinished_base_takes_a_better_plan_from_a_scenario(monkeypatch):
    model = small_model(2)
    points, values = solutions(model)
    worst = Answer(mipsolve.Status.TIME_LIMIT, points[values.argmax()], values.max())
    monkeypatch.setattr("mipsolve.decisions.what_if.best_plan", lambda *_: worst)
    found = what_if(model, "x[0].cost += 0")
    assert model.sign * found.base.objective == values.min() < values.max()
    assert found.base.status == "time_limit" and found.scenarios[0].difference == 0
