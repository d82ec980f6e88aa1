"""The restated forms: no integer column where none is needed, tight relaxations, and no invented big M."""

import numpy as np
import pytest

import mipsolve
from mipsolve.extended.check import check
from mipsolve.extended.restate import restate
from tests.formats.support import read_text

CONVEX, CONCAVE = "(0, 0) (2, 1) (5, 10) (6, 20)", "(0, 0) (4, 12) (10, 15)"


@pytest.fixture
def model_of(tmp_path):
    def model_of(objective, constraints="", rows="x + y >= 4", bounds="", more=""):
        sections = f"Subject To\n {rows}\nBounds\n {bounds}\n{more}\nGeneral Constraints\n {constraints}"
        return read_text(tmp_path, f"{objective}\n{sections}\nEnd\n")

    return model_of


@pytest.mark.parametrize(
    ("objective", "constraints", "settings", "optimum"),
    [
        ("min r", "r = MAX ( x , y , 1 )", {}, 2),
        ("max r - x - y", "r = MIN ( x , y )", {"bounds": "r free"}, -2),
        ("max r - x - y", "r = MIN ( x , y )", {}, -2),
        ("min r + 2 y", "r = ABS ( x )", {"bounds": "x free"}, 4),
        ("min r", "r = NORM ( 1 ) ( x , y )", {"bounds": "x free\n y free"}, 4),
        ("min r", "a = ABS ( x )\n b = ABS ( y )\n r = MAX ( a , b )", {"bounds": "x free\n y free"}, 2),
        ("min r + 2 y", f"r = PWL ( x ) : {CONVEX}", {}, 5),
        ("min - x", f"r = PWL ( x ) : {CONVEX}", {"rows": "r <= 4"}, -3),
        ("min 2 y", "", {"more": f"PWLObj\n x: {CONVEX}"}, 5),
        ("max - y", "", {"rows": "y - x >= 0", "more": f"PWLObj\n x: {CONCAVE}"}, 8),
        ("min 9 y", "", {"more": f"PWLObj\n x: {CONCAVE}", "bounds": "x >= 4"}, 12),
    ],
)
def test_a_convex_use_stays_an_lp(model_of, objective, constraints, settings, optimum):
    model = model_of(objective, constraints, **settings)
    assert restate(model).model.is_continuous
    result = mipsolve.solve(model)
    assert (result.objective, result.bound) == pytest.approx((optimum, optimum))
    assert check(model, result.values).feasible
    assert (list(result.duals), list(result.reduced_costs)) == (model.row_names, model.column_names)


@pytest.mark.parametrize(
    ("constraints", "settings", "optimum"),
    [
        ("r = MAX ( x , y )", {"bounds": "r >= 3"}, 3),
        ("r = MAX ( x , y )", {"rows": "x + y = 4\n r - x >= 1"}, 2.5),
        ("r = MAX ( x , y )", {"rows": "x + y = 3", "more": "Generals\n r"}, 2),
        ("r = MAX ( x , y )\n s = MIN ( r , 9 )", {"bounds": "s >= 3"}, 3),
        ("r = MAX ( x , 3 )", {"rows": "x - r >= 0"}, 3),
    ],
)
def test_a_result_that_something_holds_up_is_exact(model_of, constraints, settings, optimum):
    model = model_of("min r", constraints, **settings)
    result = mipsolve.solve(model)
    assert result.objective == pytest.approx(optimum)
    assert check(model, result.values).feasible


def test_the_relaxations_are_convex_hulls(model_of):
    size = model_of("max r", "r = ABS ( x )", "x = 1", "-2 <= x <= 4")
    assert mipsolve.solve(restate(size, convex=False).model, relax=True).objective == pytest.approx(3)
    discount = model_of("min 0 x", "", "x >= 9", "x <= 10", f"PWLObj\n x: {CONCAVE}")
    assert mipsolve.solve(restate(discount, convex=False).model, relax=True).objective == pytest.approx(13.5)


@pytest.mark.parametrize("size", [1e3, 1e7, 1e11])
def test_no_big_m_is_invented(model_of, size):
    model = model_of("max r - 2 x - 3 y", "r = MAX ( x , y )", f"x + y >= {size}")
    assert np.abs(restate(model).model.matrix.data).max() == 1
    assert mipsolve.solve(model).objective == pytest.approx(-size)
    model = model_of("min 0 x + y", "", f"x + y >= {size}", "x <= 1e15", f"PWLObj\n x: {CONCAVE}")
    assert np.abs(restate(model).model.matrix.data).max() <= 6
    assert mipsolve.solve(model).objective == pytest.approx(10 + size / 2)


def test_at_a_jump_only_its_ends_are_values(model_of):
    model = model_of("min r", "r = PWL ( x ) : (0, 0) (5, 5) (5, 12) (10, 17)", "r >= 7", "x = 5")
    assert mipsolve.solve(model).objective == 12
    assert [bool(check(model, {"x": 5, "r": r})) for r in (7, 12, 12.1)] == [False, True, False]


def test_check_speaks_of_the_constraints_as_written(model_of):
    rows = "x + y >= 4\n light: b = 1 <-> x <= 3"
    model = model_of("min r", "top: r = MAX ( x , y , 1 )", rows, more="Binaries\n b")
    found = check(model, {"x": 3, "y": 0.5, "r": 5})
    assert (found.feasible, found.objective) == (False, 5)
    assert [(each.kind, each.name, each.amount) for each in found.violations] == [
        ("general", "top", pytest.approx(2)),
        ("row", "R1", pytest.approx(0.5)),
        ("indicator", "light", pytest.approx(1e-3)),
    ]
    assert found.violations[0].text == "constraint top, r = MAX(x, y, 1), is violated by 2"
    assert [each.name for each in check(model, {"x": 3, "y": 0.5, "r": 5}, relax=True).violations] == ["R1"]
    for values, message in ({"z": 1}, "'z'"), ({"x": "a"}, "numbers"), ({"x": np.nan}, "x is not"), ([1], "4 numbers"):
        with pytest.raises(mipsolve.InputError, match=message):
            check(model, values)
