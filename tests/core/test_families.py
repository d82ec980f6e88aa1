import itertools

import numpy as np
import pytest

import mipsolve
from mipsolve.core.families import CONSTANT, cost_by_family, count_by_family, families


def found(names):
    return {family.name: family.indices for family in families(names)}


@pytest.mark.parametrize(
    "spelling",
    [
        "make[{},{}]",
        "make[{}, {}]",
        "make['{}',{}]",
        "make({},{})",
        "make({}_{})",
        "c_u_make({}_{})_",
        "make({},{})#7",
        "make_{}_{}",
        "make_('{}',_{})",
        "make[('{}', {})]",
    ],
)
def test_each_writer(spelling):
    indices = list(itertools.product(["Lyon", "Porto"], ["1", "2", "10"]))
    assert found([spelling.format(*index) for index in indices]) == {"make": indices}


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("x1 x2 y1 total", {"x": [("1",), ("2",)], "y1": [()], "total": [()]}),
        ("_C1 _C2", {"_C": [("1",), ("2",)]}),
        ("total_cost", {"total_cost": [()]}),
        ("max_lot_1 max_lot_2", {"max_lot": [("1",), ("2",)]}),
        ("open[New_York] open[San_Jose]", {"open": [("New_York",), ("San_Jose",)]}),
        ("go_Rome_1 go_New_York_1", {"go": [("Rome", "1"), ("New_York", "1")]}),
        ("go(1_Rome) go(1_New_York)", {"go": [("1", "Rome"), ("1", "New_York")]}),
        ("b[1].x[2] b[1].y b(1)_z(2)", {"b.x": [("1", "2")], "b.y": [("1",)], "b_z": [("1", "2")]}),
        ("r_l_use(1)_ r_u_use(1)_", {"use (lower)": [("1",)], "use (upper)": [("1",)]}),
        ("x['a,b',1] x[f(2),1]", {"x": [("a,b", "1"), ("f(2)", "1")]}),
        (
            "max_lot_1_1 max_lot_1_2 max_lot_2_1 max_hours_1 max_hours_2",
            {"max_lot": [("1", "1"), ("1", "2"), ("2", "1")], "max_hours": [("1",), ("2",)]},
        ),
    ],
)
def test_where_the_name_ends(names, expected):
    assert found(names.split()) == expected


def test_any_names_are_partitioned_with_distinct_indices():
    random = np.random.default_rng(0)
    for _ in range(300):
        names = ["".join(random.choice(list("xxab__12[](),'#. "), random.integers(0, 8))) for _ in range(40)]
        every = families(names)
        assert sorted(place for family in every for place in family.members) == list(range(40))
        for family in every:
            assert len(set(family.indices)) == len(family.members)
            assert {len(index) for index in family.indices} == {family.dimensions}


def test_costs_add_up_to_the_objective(tmp_path):
    path = tmp_path / "plan.lp"
    path.write_text("min\n 2 x[a] + 3 x[b] + 5 y + 7\nst\n c: x[a] + x[b] + y + z >= 1\nend\n")
    model = mipsolve.read(path)
    assert cost_by_family(model, np.array([1.0, 2, 3, 4])) == {"x": 8, "y": 15, CONSTANT: 7}
    assert list(count_by_family(model.column_names, [3, 0, 1]).items()) == [("x", 2), ("z", 1)]
