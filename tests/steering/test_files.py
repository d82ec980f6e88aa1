"""Options, priority and hint files as people save them, and the record from which a run is repeated."""

import json
import time

import numpy as np
import pytest

import mipsolve
from mipsolve import InputError, events, solver
from mipsolve.api.saving import SolutionWriter
from mipsolve.formats.steering.columns import numbers_by_column
from mipsolve.formats.steering.options_file import read_options
from tests.support.paths import INSTANCES

MANNE = INSTANCES / "manne.lp"
NAMES = ["make[a,1]", "make[a,2]", "open b", "x*", "xy"]


def saved(tmp_path, text, encoding="utf-8", name="file"):
    (tmp_path / name).write_bytes(text.encode(encoding))
    return tmp_path / name


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "make* 2\nmake[a,2] -1.5\nopen b 3\nx* 4",
        "name\tpriority\r\nmake*\t2\r\nmake[a,2]\t-1.5\r\n\r\nopen b\t3\r\nx*\t4\r\n",
        'My plan,,\rpattern,number,\rmake*,2,\r"make[a,2]","-1.5",\r,,\ropen b,3,\rx*,4,',
        "# first\n=obj= 7\n  make[a,?] ; 2  # all\nmake[a,2];-1.5\nopen b;3\nx*;4e0\n",
    ],
)
def test_numbers_by_column_as_people_save_them(tmp_path, text, encoding):
    assert numbers_by_column(saved(tmp_path, text, encoding), NAMES, "hint") == {0: 2, 1: -1.5, 2: 3, 3: 4}


@pytest.mark.parametrize(
    "text, cause",
    [
        ("xy 1\nmake* high", "line 2: the priority of make\\* must be a finite number, not 'high'"),
        ("xy", "line 1: expected a pattern and one number"),
        ("xy 1\n\nxy;1,5", "line 3: .*decimals with a point"),
        ("xy 1 2", "line 1: expected a pattern and one number"),
        ("xy,1,checked\nxy,2", "line 1: expected a pattern and one number"),
        ("xy inf", "line 1: .*finite"),
        ("mkae[a,1] 1", "line 1: no column matches .*the nearest are make"),
        ("only a title", "line 1: expected a pattern and a number"),
    ],
)
def test_a_faulty_line_is_named(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        numbers_by_column(saved(tmp_path, text), NAMES, "priority")


def test_priorities_and_hints_reach_the_request_and_a_start_fills_the_hint():
    model, seen = mipsolve.from_arrays([1, 1, 1], upper=5, integer=True), []
    options = mipsolve.Options(priorities={"x*": 1, "x1": 9}, hint={"x0": 4})
    solver.solve(model, options, hints=solver.Hints({0: 1, 1: 2}, shortcut=lambda run: seen.append(run.request)))
    assert list(seen[0].priorities) == [1, 9, 1] and np.array_equal(seen[0].hint, [4, 2, np.nan], equal_nan=True)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_options_file(tmp_path, encoding):
    text = '# mine\r\n[mipsolve]\r\ntime-limit\t=\t5\r\nwithout = ["cuts/mir"]\r\nhint = "h.txt"\r\n'
    expected = {"time_limit": 5, "without": {"cuts/mir"}, "hint": tmp_path / "h.txt"}
    assert read_options(saved(tmp_path, text, encoding)) == expected


@pytest.mark.parametrize(
    "line, cause",
    [
        ("time_limt = 5", "no option 'time_limt'; the nearest is time_limit"),
        ("TimeLimit = 5", "the nearest is time_limit"),
        ("time_limit 5", "expected `name = value`"),
        ("option,value", "expected `name = value`"),
        ("gap = 0,01", "decimals with a point"),
        ("emphasis = proof", "quotes"),
        ("cuts = False", "small letters"),
        ("seed = 2", "seed is set twice"),
        ("gap = true", "gap must be a number"),
        ("gap = -1", "at least 0"),
        ('emphasis = "fast"', "one of balanced"),
        ("without = 3", "names of parts"),
        ("feasibility_tolerance = 0.1", "from 1e-9 to 1e-3"),
    ],
)
def test_a_faulty_option_is_named_with_its_line(tmp_path, line, cause):
    with pytest.raises(InputError, match=f"line 3: .*{cause}"):
        read_options(saved(tmp_path, f"seed = 1\n\n{line}\n"))


def test_flags_win_and_a_run_repeats_from_its_json(cli, tmp_path):
    options = saved(tmp_path, 'seed = 3\ngap = 0.5\nwithout = ["heuristics"]\n[priorities]\n"X?" = 2\n')
    start, first = saved(tmp_path, "X1 0\n", name="start"), tmp_path / "first.json"
    log = cli("solve", MANNE, "--options", options, "--gap", 0, "--start", start, "--json", first).stdout
    record = json.loads(first.read_text())
    assert f"mipsolve {record['version']} on {record['model']}" in log and "seed = 3" in log
    assert [record["options"][name] for name in ("seed", "gap", "without")] == [3, 0, ["heuristics"]]
    again = json.loads(cli("solve", record["model"], "--options", first, "--json", "-").stdout)
    assert all(again[key] == record[key] for key in ("options", "solution", "activities", "nodes", "iterations"))
    assert mipsolve.solve(record["model"], **record["options"]).counts["iterations"] == record["iterations"]


def test_the_solution_file_follows_the_solve(tmp_path):
    path, checked = tmp_path / "plan.sol", []

    def look(update):
        if update.values and not checked:
            checked.append((mipsolve.check(MANNE, path).objective, update.objective))

    result = mipsolve.solve(MANNE, solution=path, callback=look)
    assert checked[0][0] == pytest.approx(checked[0][1]) and mipsolve.check(MANNE, path).objective == result.objective


def test_the_last_of_a_burst_of_solutions_is_written_with_no_further_event(tmp_path):
    path, model = tmp_path / "plan.sol", mipsolve.from_arrays([1])
    writer = SolutionWriter(str(path), pytest.fail, pytest.fail)
    writer(events.Started(model, mipsolve.Options()))
    for value in range(50, 0, -1):
        writer(events.NewSolution(value, np.array([float(value)]), "test", None))
    for _ in range(3000):
        if path.read_text() == "=obj= 1\nx0 1\n":
            return
        time.sleep(0.01)
    pytest.fail("the last solution was not written")


def test_a_resumed_run_adds_to_its_log_file(cli, tmp_path):
    log, checkpoint = tmp_path / "run.log", tmp_path / "run.ckpt"
    cli("solve", MANNE, "--node-limit", 0, "--checkpoint", checkpoint, "--log-file", log)
    cli("solve", MANNE, "--resume", checkpoint, "--log-file", log)
    mipsolve.solve(MANNE, resume=checkpoint, log_file=log)
    assert log.read_text().count("Status") == 3


def test_a_result_writes_every_file(tmp_path):
    result = mipsolve.solve(MANNE)
    for name in "a.sol", "a.json", "a.csv", "a.bas", "a.pen":
        assert result.write(tmp_path / name) == []
    result.report(tmp_path / "page")
    assert "<html" in (tmp_path / "page").read_text(encoding="utf-8") and result.tables()
    assert json.loads((tmp_path / "a.json").read_text())["solution"] == result.values
    assert mipsolve.check(MANNE, tmp_path / "a.sol").feasible and mipsolve.check(MANNE, result.x).feasible
    assert mipsolve.solve(MANNE, relax=True, read_basis=tmp_path / "a.bas").counts["iterations"] == 0
    assert mipsolve.solve(MANNE, read_penalties=tmp_path / "a.pen").objective == pytest.approx(result.objective)
    assert list(result.activities) == pytest.approx(list(result.model.matrix @ list(result.values.values())))
