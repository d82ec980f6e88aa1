"""Solution files as other solvers and spreadsheets write them. The samples are those programs' own output."""

import random
from contextlib import suppress
from dataclasses import replace

import pytest

import mipsolve
from mipsolve.formats.solutions.files import read_solution, write_solution
from tests.formats.support import CASES
from tests.formats.test_reading import damage

FOLDER = CASES / "solutions"
SAMPLES = sorted(path.name for path in FOLDER.iterdir() if path.suffix not in (".lp", ".mst"))
PLAN = mipsolve.read(FOLDER / "plan.lp")
BEST = {"chairs": 196, "tables": 102, "lease": 1, "stools": 40.5}


@pytest.fixture
def read(tmp_path):
    def read_text(text, model=PLAN):
        (tmp_path / "saved").write_bytes(text.encode() if isinstance(text, str) else text)
        return read_solution(tmp_path / "saved", model)

    return read_text


@pytest.mark.parametrize("name", SAMPLES)
def test_each_sample_gives_the_plan(name):
    solution = read_solution(FOLDER / name, PLAN)
    assert (solution.values, solution.objective) == (BEST, None if name.endswith(".csv") else 2707)


@pytest.mark.parametrize("name", SAMPLES)
def test_damage_raises_only_input_errors(read, name):
    generator, data, refused = random.Random(0), (FOLDER / name).read_bytes(), 60
    for _ in range(60):
        with suppress(mipsolve.InputError):
            read(damage(generator, data))
            refused -= 1
    assert refused


def test_check_and_start_take_them(cli):
    assert cli("check", FOLDER / "plan.lp", FOLDER / "sheet.csv").stdout == "Feasible, with objective 2707.\n"
    done = cli(FOLDER / "plan.lp", "--start", FOLDER / "glpk.sol", "--node-limit", "0")
    assert "Objective   2707\n" in done.stdout and not done.stderr


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("Optimal - objective value 7\n**    0 chairs 2 3.5\n", dict.fromkeys(BEST, 0) | {"chairs": 2}),
        ("solution status: optimal solution found\nobjective value: 0\n", dict.fromkeys(BEST, 0)),
        ("s bas 3 4 f f 7\nj 1 b 2 0\nj 2 l 0 1\nj 3 l 0 1\nj 4 u 9 1\n", dict(zip(BEST, [2, 0, 0, 9], strict=True))),
        ('{"chairs": 2}', {"chairs": 2}),
        ("Plan for May\n\nNo.,Name,Cost,Value\n1,chairs,3.5,2\n2,tables,7.25,\n,,,\n", {"chairs": 2}),
        ('sep=,\nchairs,"1,200.5"\nstools,"1,200"\n', {"chairs": 1200.5, "stools": 1200}),
        ("chairs;1.200\nstools;0,5\n", {"chairs": 1200, "stools": 0.5}),
        ("name\tvalue\nchairs\t1\u00a0200,25\nstools\t\u22121\n", {"chairs": 1200.25, "stools": -1}),
        ("chairs,stools\n1.125,3\n", {"chairs": 1.125, "stools": 3}),
    ],
)
def test_other_forms(read, text, values):
    assert read(text).values == values


@pytest.mark.parametrize(
    "text",
    [
        "Integer infeasible - objective value 0.5\n 0 chairs 0.5 0\n",
        "solution status: infeasible\nno solution available\n",
        "Model status\nInfeasible\n\n# Primal solution values\nNone\n",
        "c Problem:\nc Status:     INTEGER EMPTY\ns mip 3 4 n 0\n",
        '{"status": "infeasible", "solution": {}}',
    ],
)
def test_a_claim_of_infeasibility_is_no_solution(read, text):
    assert read(text).infeasible


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("chairs;1,200\n", "line 1: '1,200' may hold a decimal mark or a thousands mark"),
        ("name,value\nstools,40,5\n", "line 2: .*more fields"),
        ("chairs,1,2\n", "cannot tell which column"),
        ("chair,1\ntables,2\n", "line 1: the model has no variable 'chair'"),
        ("name,value\nchairs,many\ntables,2\n", "line 2: 'many' is not a number"),
        ("s mip 3 5 o 1\n", "line 1: .*'5' columns, but the model has 4"),
        ("s mip 3 4 o 1\nj 1 2\n", "cut short"),
        ("Model status\nOptimal\n# Columns 4\nchairs 1\n", "cut short"),
        ("Stopped on time (no integer solution - continuous used) - objective value 1\n", "holds no solution"),
        ('{"status": "time_limit", "solution": {}}', "holds no solution"),
        ('{"solution": {"chairs": null}}', "is not a number"),
        ('<?xml version="1.0"?>\n<CPLEXSolution>\n<variable name="chairs" value="1"/>', "line 3: .*cut short"),
        ('<CPLEXSolution>\n<variable name="chair" value="1"/></CPLEXSolution>', "line 2: .*no variable 'chair'"),
        ('<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c">]><a/>', "has no DOCTYPE"),
        ('<?xml version="1.0"?><osrl/>', "has no CPLEXSolution"),
    ],
)
def test_what_is_doubtful_is_refused(read, text, message):
    with pytest.raises(mipsolve.InputError, match=message):
        read(text)


def test_the_stand_ins_of_a_converted_model_are_known(read):
    model = mipsolve.from_arrays([1, 1], column_names=["a b", "x[0,a]"])
    assert read("objective value: 3\nab 1\nx_0,a_ 2\n", model).values == {"a b": 1, "x[0,a]": 2}
    assert read('"x[0,a]",2\na b,1\n', model).values == {"a b": 1, "x[0,a]": 2}


def test_the_first_of_cplexs_starts_is_read():
    solution = read_solution(FOLDER / "cplex.mst", PLAN)
    assert (solution.objective, solution.values) == (None, {"chairs": 196, "tables": 102, "lease": 1})


@pytest.mark.parametrize("name", ["cplex.sol", "cbc.sol", "highs.sol", "scip.sol", "sheet.csv"])
def test_a_start_may_name_columns_that_are_gone(name):
    model = replace(PLAN, column_names=[column.replace("tables", "desks") for column in PLAN.column_names])
    solution = read_solution(FOLDER / name, model, skip_unknown=True)
    assert (solution.unknown, solution.values["chairs"]) == (["tables"], 196)
    with pytest.raises(mipsolve.InputError):
        read_solution(FOLDER / name, mipsolve.from_arrays([1]), skip_unknown=True)


def test_a_name_that_promises_another_format_gets_a_warning(tmp_path):
    assert write_solution(tmp_path / "plan.sol", 1, {"x": 1}) == []
    [warning] = write_solution(tmp_path / "plan.CSV", 1, {"x": 1})
    assert "MIPLIB" in warning and "--tables" in warning
    assert (tmp_path / "plan.CSV").read_text() == "=obj= 1\nx 1\n"
