"""Infeasible sets of planning models, with protected rows and with general constraints, judged by HiGHS."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

import mipsolve
from mipsolve import explain
from mipsolve.api.questions import explanation
from mipsolve.core.builder import restricted
from mipsolve.core.options import Options
from scripts.judging import judge
from tests.decisions.support import from_text, small_model, solutions


def lot_sizing(seed, weeks=8, products=4):
    """Nothing can be stored into one week, and its hours suffice only if setups may be fractions."""
    random, solver = np.random.default_rng(seed), mipsolve.Solver()
    demand, short = random.integers(10, 30, (weeks, products)), int(random.integers(1, weeks))
    for w, p in itertools.product(range(weeks), range(products)):
        make, setup, stock = (f"{family}[p{p},w{w}]" for family in ("make", "setup", "stock"))
        for name in make, setup, stock:
            solver.add_column(name=name, cost=1, upper=1 if name == setup else np.inf, integer=name == setup)
        terms = {make: 1, stock: -1} | ({f"stock[p{p},w{w - 1}]": 1} if w else {})
        solver.add_row(terms, lower=demand[w, p], upper=demand[w, p], name=f"demand[p{p},w{w}]")
        solver.add_row({make: 1, setup: -500}, upper=0, name=f"line[p{p},w{w}]")
    for w in range(weeks):
        terms = {
            f"{family}[p{p},w{w}]": hours for p in range(products) for family, hours in [("make", 1), ("setup", 5)]
        }
        solver.add_row(terms, upper=demand[w].sum() + 5 * products + (-1 if w == short else 40), name=f"hours[w{w}]")
        solver.add_row(
            {f"stock[p{p},w{w}]": 1 for p in range(products)}, upper=50 * (w + 1 != short), name=f"room[w{w}]"
        )
    return solver.model


def check_irreducible(conflict):
    assert conflict.irreducible and judge(conflict.as_model()).status == "infeasible"
    for member in np.flatnonzero(conflict.subset):
        rest = conflict.subset & (np.arange(len(conflict.subset)) != member)
        assert judge(conflict.conditions.as_model(rest)).status == "optimal"


@pytest.mark.parametrize("named", [True, False])
def test_one_bad_week_is_found_in_few_tests(named):
    for seed in range(2):
        model, random = lot_sizing(seed), np.random.default_rng(seed)
        if not named:
            model = restricted(model, random.permutation(model.rows), random.permutation(model.columns))
            model = replace(model, row_names=[f"R{i}" for i in range(model.rows)])
        found = explanation(model, Options(threads=1), None, (), None)
        check_irreducible(found.conflict)
        assert found.conflict.relaxation_feasible and found.conflict.as_model().rows == 10
        assert found.tests < found.conflict.conditions.all.sum() / 4


@pytest.mark.parametrize("relax", [False, True])
def test_no_row_is_blamed_that_protected_ones_could_stand_in_for(relax):
    models = (small_model(seed, tightness=3) for seed in itertools.count())
    for model in itertools.islice((each for each in models if not len(solutions(each)[0])), 12):
        if conflict := explanation(model, Options(relax=relax), None, ["r[0]", "r[1]"], None).conflict:
            check_irreducible(conflict)
            conditions, blamed = conflict.conditions, conflict.conditions.of_rows(slice(2, None))
            for member in np.flatnonzero(conflict.subset & blamed):
                rest = (conflict.subset | (conditions.all & ~blamed)) & (np.arange(len(blamed)) != member)
                # Linear proofs leave the discrete conditions aside.
                rest = rest if conflict.relaxation_feasible else conditions.linear(rest)
                assert judge(conditions.as_model(rest)).status == "optimal"


def test_protected_rows_are_listed_apart(tmp_path, cli):
    from_text(tmp_path, "Minimize\n x\nSubject To\n wish: x >= 5\n law: x <= 3\n habit: x <= 4\nEnd\n")
    for protected in "law", "habit":
        found = explain(tmp_path / "model.lp", protect=protected).infeasible_set
        assert {each.name: each.protected for each in found.members} == {"wish": False, protected: True}
    assert "Protected rows that take part\n  law: x <= 3" in cli("explain", "model.lp", "--protect", "l*").stdout


@pytest.mark.parametrize(
    ("body", "texts"),
    [
        (
            "low: top <= 2\n sum: x + y >= 7\nGeneral Constraints\n g: top = MAX ( x , y )\n h: z = ABS ( x )",
            ["top <= 2", "x + y >= 7", "top = MAX(x, y)"],
        ),
        ("both: y = 1 <-> x >= 3\n off: y <= 0\n big: x >= 4\nBinary\n y", ["y = 1 <-> x >= 3", "y <= 0", "x >= 4"]),
    ],
)
def test_constraints_are_named_as_written(tmp_path, body, texts):
    found = explain(from_text(tmp_path, f"Minimize\n x\nSubject To\n {body}\nEnd\n")).infeasible_set
    assert found.irreducible and [each.text for each in found.members] == texts
    assert mipsolve.solve(found.model).status == "infeasible"


def test_a_solved_model_with_a_general_constraint_is_ranged(tmp_path):
    text = "Minimize\n top\nSubject To\n sum: x + y >= 7\nGeneral Constraints\n g: top = MAX ( x , y )\nEnd\n"
    ranges = explain(from_text(tmp_path, text), start={"x": 7, "top": 7}, gap=0).sensitivity
    assert list(ranges.columns) == ["top", "x", "y"] and ranges.rows["sum"].dual == pytest.approx(0.5)
