"""Linear FlatZinc and the solver configuration. `make library-tests` runs MiniZinc itself."""

import io
import json

import pytest

import mipsolve
from mipsolve.integrations.minizinc.answer import answer

PLAN = """\
predicate unused(var int: x);
array [1..3] of int: weights = [3,4,-1];
var 0..5: chairs:: output_var;
var {0,1,2}: tables ::var_is_introduced :: mzn_path("a = b; c");
var bool: open:: output_var = true;
var 0.0..1e+01: worth:: output_var:: is_defined_var;
var float: share;
array [1..4] of var int: plan:: output_array([1..2,0..1]) = [chairs,tables,7,chairs];
constraint int_lin_le(weights,[chairs,tables,2],9):: mzn_constraint_name("hours (all)");
constraint int_le(chairs,2);
constraint int2float(tables,share):: defines_var(share);
constraint float_lin_eq([1.0,2.25,-1.0],[chairs,share,worth],-0.0);
solve :: int_search([chairs],input_order,indomain_min,complete) maximize worth;
"""
SOLUTION = "chairs = 1;\nopen = true;\nworth = 5.5;\nplan = array2d(1..2, 0..1, [1, 2, 7, 1]);\n----------\n"


def output(tmp_path, text, **options):
    (tmp_path / "plan.fzn").write_text(text)
    answer(tmp_path / "plan.fzn", stream := io.StringIO(), **options)
    return stream.getvalue()


def test_each_verdict(tmp_path):
    assert output(tmp_path, PLAN) == SOLUTION + "==========\n"
    assert output(tmp_path, PLAN, intermediate=True).count(SOLUTION) == 1
    assert output(tmp_path, PLAN.replace("maximize worth", "satisfy")).endswith("]);\n----------\n")
    assert output(tmp_path, PLAN.replace("int_le(chairs,2)", "bool_eq(false,true)")) == "=====UNSATISFIABLE=====\n"
    assert output(tmp_path, "var int: x;\nsolve minimize x;\n") == "=====UNBOUNDED=====\n"
    assert output(tmp_path, PLAN, time_limit=0) == "=====UNKNOWN=====\n"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("int_le(chairs,2)", "int_times(chairs,tables,2)", "line 10: the constraint int_times is not linear"),
        ("int_le(chairs,2)", "int_le(stools,2)", "'stools' is neither"),
        ("[chairs,tables,2]", "[chairs]", "do not fit"),
        ("{0,1,2}", "{0,2}", "not a range"),
        ("solve ::", "% solve", "no solve item"),
    ],
)
def test_a_fault_is_named(tmp_path, old, new, cause):
    with pytest.raises(mipsolve.InputError, match=cause):
        output(tmp_path, PLAN.replace(old, new))


def test_the_command_installs_itself_and_takes_minizincs_flags(cli, tmp_path):
    assert cli("minizinc", "--install", env=dict.fromkeys(("HOME", "APPDATA"), str(tmp_path))).returncode == 0
    (installed,) = tmp_path.rglob("solvers/mipsolve.msc")
    assert json.loads(installed.read_text())["mznlib"] == "-Glinear"
    (tmp_path / "plan.fzn").write_text(PLAN)
    done = cli("--minizinc-exe", "minizinc", "-f", "-s", "-p", 1, "-r", -3, "-t", 60_000, "--gap", 0, "plan.fzn")
    assert done.stdout.startswith(SOLUTION + "==========\n%%%mzn-stat: objective=5.5\n")
