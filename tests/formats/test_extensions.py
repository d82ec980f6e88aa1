"""General constraints, several objectives and scenarios in LP and MPS files, and the headings of other solvers."""

import csv
from dataclasses import replace

import numpy as np
import pytest

import mipsolve
from mipsolve.core.constraints import Curve, GeneralConstraint, Objective, Rank
from mipsolve.core.errors import InputError
from mipsolve.core.scenarios import Scenario
from mipsolve.formats import read_model, write_model
from tests.extended.support import random_model
from tests.formats.support import AWKWARD_NAMES, contents, read_text
from tests.support.paths import DATA

CASES = DATA / "extended"
EXPECTED = list(csv.DictReader((CASES / "expected.tsv").read_text().splitlines(), delimiter="\t"))
LP = "Minimize\n cost: x + 2 y\nSubject To\n r: x + y >= 3\n{}\nEnd\n"
MPS = "NAME\nROWS\n N cost\n G r\nCOLUMNS\n x cost 1 r 1\n y cost 2 r 1\nRHS\n b r 3\n{}\nENDATA\n"
INF = np.inf


def converted(model, folder, suffix):
    write_model(model, folder / f"copy.{suffix}")
    return read_model(folder / f"copy.{suffix}")


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_case_and_its_round_trips(case, tmp_path):
    if case["status"] == "error":
        with pytest.raises(InputError, match=rf"line \d+: .*({case['message']})"):
            read_model(CASES / case["file"])
        return
    model = read_model(CASES / case["file"])
    result = mipsolve.solve(model)
    assert (result.status, result.objective) == ("optimal", pytest.approx(float(case["objective"])))
    for name, _, value in (pair.partition("=") for pair in case["values"].split()):
        assert result.values[name] == pytest.approx(float(value))
    assert result.warnings == []
    for suffix in "lp", "mps":
        assert contents(converted(model, tmp_path, suffix)) == contents(model)


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_random_models_come_back_whole(tmp_path, suffix):
    for seed in range(60):
        model = random_model(seed, scenarios=True)
        if seed % 2:
            names = np.random.default_rng(seed).permutation([*AWKWARD_NAMES, "4", "-3", "Scenario", ")"]).tolist()
            model.column_names = names[: model.columns]
            for things in model.general_constraints, model.further_objectives, model.scenarios:
                things[:] = [replace(thing, name=names.pop()) for thing in things]
        model.matrix.sum_duplicates()
        copy = converted(model, tmp_path, suffix)
        for x in np.random.default_rng(seed).integers(-9, 9, (9, model.columns)):
            if all(curve.domain[0] <= x[j] <= curve.domain[1] for j, curve in model.piecewise_costs.items()):
                assert copy.objective(x) == pytest.approx(model.objective(x))
        assert [c.domain for c in copy.piecewise_costs.values()] == [c.domain for c in model.piecewise_costs.values()]
        model.cost[list(model.piecewise_costs)] = 0  # that cost has moved into the curve
        for ours, theirs in zip(model.scenarios, copy.scenarios, strict=True):
            changed = replace(model, piecewise_costs=copy.piecewise_costs).in_scenario(ours)
            assert (theirs.name, contents(copy.in_scenario(theirs))) == (ours.name, contents(changed)), seed


def test_gurobi_lp(tmp_path):
    text = """Maximize
  __pwl(x) + z + 0 f(1,2)
Subject To
 r: x + y[0,1] <= 4
Lazy Constraints 3
 late: x + z <= 14
Binaries
 a b
PWLObj
 x: (0, 1) (1, 2)
  (1, 5) (3, 1)
General Constraints
 mx: z = MAX ( x , y[0,1] , -3.5 , 2 , f(1,2) )
 w = min(y[0,1],f(1,2), 1e+100)
 n: w = NORM ( Inf ) ( x ,
   z )
 an: c = AND ( a , b )
 pw: z = PWL ( x ) : (0 , 0 ) (1e1, -2.5)
Scenario 0
Scenario dear week
Maximize
 z -5
Subject To
 r: <= 1e+100
Bounds
 x free
 a <= infinity
 z = 1
End
"""
    model = read_text(tmp_path, text)
    assert model.column_names == ["x", "z", "f(1,2)", "y[0,1]", "a", "b", "w", "c"]
    assert model.general_constraints == [
        GeneralConstraint("mx", "MAX", 1, (0, 3, 2), 2),
        GeneralConstraint("GC1", "MIN", 6, (3, 2)),
        GeneralConstraint("n", "NORMINF", 6, (0, 1)),
        GeneralConstraint("an", "AND", 7, (4, 5)),
        GeneralConstraint("pw", "PWL", 1, (0,), curve=Curve((0, 10), (0, -2.5), -0.25, -0.25)),
    ]
    assert model.piecewise_costs == {0: Curve((0, 1, 1, 3), (1, 2, 5, 1), 1, -2)}
    dear = Scenario("dear week", {1: -5}, {0: -INF, 1: 1}, {0: INF, 4: 1, 1: 1}, {}, {0: INF})
    assert model.scenarios == [Scenario("0"), dear]
    assert (model.row_upper.tolist(), model.lower[0], model.binary[7]) == ([4, 14], 0, True)
    assert model.warnings == ["column 'c' is in an AND or OR constraint, so it is taken as binary"]


def test_cplex_forms(tmp_path):
    rows = " i: b = 0 <- x + y => 2\n j: b = 1 <-> x =< 3\nBinaries\n b\nPwl\n y = x -1 (0, 0) 2"
    model = read_text(tmp_path, LP.format(rows))
    assert [(rule.row, rule.value, rule.arrow) for rule in model.indicators] == [(1, 0, "<-"), (2, 1, "<->")]
    assert model.general_constraints[0].curve == Curve((0,), (0,), -1, 2)
    assert contents(converted(model, tmp_path, "mps")) == contents(model)
    words = (tmp_path / "copy.mps").read_text().split()
    assert {"OI", "FF", "PWLNAM", "PWLCON"} <= set(words)


def test_xpress_lp(tmp_path):
    text = """Minimize
first:Priority=0 Weight=1 AbsTol=0.001 RelTol=0
 3 + x + y
second: Priority=2 Weight=-1
 y + s - 4
Subject To
R1: x + y + s + t <= 4
Delayed rows
R2: x + s <= 8
Model cuts
R3: y + t <= 9
SOS1: x + 2 y = S2
Bounds
s <= 9
t <= 9
Semi Continuous
s > 2
Semi Integers
t > 3
End
"""
    model = read_text(tmp_path, text)
    first = Objective("first", {0: 1, 1: 1}, 3, Rank(0, 1, 0.001))
    assert model.objectives == [first, Objective("second", {1: 1, 2: 1}, -4, Rank(2, -1))]
    assert (model.column_names, model.row_names) == (["x", "y", "s", "t"], ["R1", "R2", "R3"])
    assert (model.lower.tolist(), model.semi.tolist(), model.integer.tolist()) == (
        [0, 0, 2, 3],
        [0, 0, 1, 1],
        [0, 0, 0, 1],
    )
    assert [(members.kind, members.columns.tolist()) for members in model.sets] == [(2, [0, 1])]


@pytest.mark.parametrize("names", ["scenario", "scenario x", "bins", "ints", "pwl", "model cuts", "delayed rows"])
def test_a_column_may_be_called_like_a_rare_heading(tmp_path, names):
    model = read_text(tmp_path, LP.format(f" s: {' + '.join(names.split())} <= 9\nGenerals\n{names}\ny"))
    assert {model.column_names[j] for j in np.flatnonzero(model.integer)} == {*names.split(), "y"}


def test_a_level_is_no_coefficient_but_a_coefficient_is_no_level(tmp_path):
    for heading, entry in ("Lazy Constraints 2\n", 1), ("Lazy Constraints 2 s:", 1), ("Lazy Constraints 2", 2):
        assert read_text(tmp_path, LP.format(f"{heading} x <= 4")).matrix[1, 0] == entry


def test_scenario_headings_in_mps_need_no_indent(tmp_path):
    scenario = "SCENARIOS 1\nNAME rush\nCOLUMNS\n x cost 7\nRHS\n b r 14 cost 2\nBOUNDS\n UP b y 4"
    model = read_text(tmp_path, MPS.format("RANGES\n b r 2\n" + scenario))
    assert model.scenarios == [Scenario("rush", {0: 7}, {}, {1: 4}, {0: 14}, {0: 16}, -2)]
    assert (model.name, model.row_lower[0], model.upper[1]) == ("", 3, INF)


def test_a_curve_replaces_the_linear_cost(tmp_path):
    model = read_text(tmp_path, LP.format("PWLObj\n y: (0, 0) (1, 5)"))
    assert (model.objective(np.array([0, 2])), len(model.warnings)) == (10, 1)


def test_what_mps_cannot_hold_is_refused(tmp_path):
    with pytest.raises(InputError, match="scenario tight gives row r a side that it lacks"):
        write_model(read_text(tmp_path, LP.format("Scenario tight\nSubject To\n r: <= 5")), tmp_path / "copy.mps")
    assert not (tmp_path / "copy.mps").exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LP.format("General Constraints\n y = NORM ( 2 ) ( x )"), "line 6: the function NORM 2 is not supported"),
        (LP.format("General Constraints\n y = NL : ( PLUS , -1 , -1 )"), "line 6: the function NL is not"),
        (LP.format("General Constraints\n y = ABS ( x , y )"), "line 6: ABS takes one column, not 2"),
        (LP.format("General Constraints\n y = MAX ( x y )"), "line 6: .*commas"),
        (LP.format("General Constraints\n y = MAX ( x , 2 x"), "line 6: .*no closing parenthesis"),
        (LP.format("General Constraints\n y = MAX ( x , inf )"), "line 6: the constant of MAX must be a finite"),
        (LP.format("General Constraints\n y = OR ( x , 1 )"), "line 6: OR takes no constant"),
        (LP.format("General Constraints\n y = MAX ( x ) + 1"), "line 6: expected a general constraint"),
        (LP.format("General Constraints\n y = PWL ( x ) : (1, 0) (0, 1)"), "line 6: .*0 follows 1"),
        (LP.format("General Constraints\n y = PWL ( x ) : (1, 0)"), "line 6: .*needs two points"),
        (LP.format("PWLObj\n x: (0, 0)\n (1; 2)"), "line 7: expected a point"),
        (LP.format("PWLObj\n x: (0, 0) (1, 2)\n x: (0, 0) (1, 2)"), "line 7: 'x' has two piecewise"),
        (LP.format("Pwl\n y = x 1 (0, 0)"), "expected the slope after"),
        (LP.format("Scenario a\nBounds\n z <= 1"), "line 7: the model has no column 'z'"),
        (LP.format("Scenario a\nSubject To\n s: <= 1"), "line 7: the model has no row 's'"),
        (LP.format("Scenario a\nSubject To\n r: x <= 1"), "line 7: expected a row and its side"),
        (LP.format("Scenario a\nMaximize\n x 2"), "line 6: 'Maximize' cannot follow Scenario"),
        (LP.format("Scenario a\nGenerals\n x"), "line 6: 'Generals' cannot follow Scenario"),
        (LP.format("Partial Integers\n x > 2"), "line 5: the section 'Partial Integers' is not supported"),
        (LP.format("Generals\n x\nFuture Things\n y"), "line 7: 'Future' is neither a known section"),
        ("Minimize multi-objectives\n a: Priority=1.5\n x\nEnd", "line 2: a priority must be a whole number"),
        ("Minimize multi-objectives\n a: AbsTol=-1\n x\nEnd", "line 2: .*tolerance must be at least 0"),
        ("Minimize multi-objectives\n a: x\n a: y\nEnd", "line 3: two objectives are called 'a'"),
        (MPS.format("GENCONS\n EXP g\n x y"), "line 11: the function EXP is not supported"),
        (MPS.format("GENCONS\n MAX g\n y\n z"), "line 13: the model has no column 'z'"),
        (MPS.format("GENCONS\n MAX g\n y x"), "line 12: expected a function, or one column a line"),
        (MPS.format("GENCONS\n ABS g\n y"), "line 11: 'g': ABS takes one column, not 0"),
        (MPS.format("GENCONS\n PWL g\n x y\n 0 0"), "line 11: 'g': .*needs two points"),
        (MPS.format("PWLCON\n p 0 0"), "line 11: expected a name from PWLNAM"),
        (MPS.format("SCENARIOS 1\n RHS\n b r 1"), "line 11: expected NAME"),
        (MPS.format("SCENARIOS 1\n NAME a\n COLUMNS\n x r 1"), "line 13: a scenario changes only costs"),
        ("* #variable= 2 #constraint= 1\nmin: +1 x1 -2 x2;\n+1 x1 +1 x2 >= 1;\n", "OPB.*scip"),
        ("min: +1 x1 -2 x2;\n+1 x1 +1 ~x2 >= 1;\n", "OPB.*scip"),
        ("array [1..2] of int: a = [1,2];\nvar 1..3: x :: output_var;\nsolve satisfy;\n", "FlatZinc.*minizinc"),
        ("var 1..3: x;\nsolve maximize x;\n", "FlatZinc"),
        ("/* a plan */\nset I;\nvar x{I} >= 0;\nmaximize z: sum{i in I} x[i];\n", "MathProg.*glpsol"),
    ],
)
def test_a_fault_gets_its_line_and_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_text(tmp_path, text)
