import math

import numpy as np
import pytest
from scipy import sparse

from mipsolve import InputError, Solver, from_arrays

FIELDS = "cost", "lower", "upper", "row_lower", "row_upper", "integer", "column_names", "row_names"


def contents(model):
    vectors = [list(getattr(model, field)) for field in FIELDS]
    return model.matrix.toarray().tolist(), vectors, model.offset, model.maximize, len(model.sets), model.indicators


def small():
    return Solver(from_arrays([1, 2, 3], [[1, 2, 0], [0, 3, 4]], row_upper=[5, 6], upper=4, maximize=True))


@pytest.mark.parametrize("form", [np.array, sparse.csr_array, sparse.coo_matrix])
def test_blocks_are_placed_by_the_model_as_it_now_stands(form):
    solver = small()
    solver.remove_columns("x0")
    assert solver.add_rows(form([[7, 8], [0, 9]]), lower=[1, -1e30], upper=20) == ["r2", "r3"]
    solver.remove_rows([0])
    assert solver.add_columns(form([[1, 0], [0, 2], [3, 0]]), [5, 6], upper=1, integer=[1, 0], names="ab") == ["a", "b"]
    solver.set_bounds(np.array([True, False, False, True]), upper=[2, 9])
    solver.set_row_bounds(["r3", "r1"], upper=[21, 7])
    expected = from_arrays(
        [2, 3, 5, 6],
        [[3, 4, 1, 0], [7, 8, 0, 2], [0, 9, 3, 0]],
        [-math.inf, 1, -math.inf],
        [7, 20, 21],
        upper=[2, 4, 1, 9],
        integer=[0, 0, 1, 0],
        maximize=True,
        column_names=["x1", "x2", "a", "b"],
        row_names=["r1", "r2", "r3"],
    )
    assert contents(solver.model) == contents(expected)


def test_the_last_value_of_a_coefficient_holds():
    random, dense = np.random.default_rng(0), np.zeros((4, 5))
    solver = Solver(from_arrays(np.zeros(5), dense))
    for _ in range(40):
        for row, column, value in random.integers(0, [4, 5, 3], (random.integers(6), 3)):
            dense[row, column] = value
            solver.set_coefficient(f"r{row}", f"x{column}", value)
        matrix = solver.model.matrix
        assert (matrix.toarray() == dense).all() and matrix.nnz == np.count_nonzero(dense)


def test_costs_and_the_whole_objective():
    solver = small()
    solver.set_costs({"x1": 7})
    solver.set_costs([8], ["x2"])
    assert solver.model.cost.tolist() == [1, 7, 8]
    solver.set_costs(np.array([1, 0, 0]))
    assert solver.solve().objective == 4
    solver.set_objective({"x2": -2}, offset=1, maximize=False)
    assert solver.solve().objective == -2
    solver.set_integer("x2", True)
    assert solver.solve().objective == -1
    solver.set_sense(True)
    solver.rename_column("x2", "z")
    assert (solver.solve().objective, solver.solve().values["z"]) == (1, 0)


def test_sets_and_indicators_are_added():
    solver = Solver(maximize=True)
    columns = solver.add_columns(cost=[3, 1, 2], upper=1)
    solver.add_set(columns, kind=2)
    assert solver.solve().objective == 4
    switch = solver.add_column(cost=2.5, upper=1, integer=True)
    solver.add_indicator(switch, {"x0": 1}, upper=0)
    assert solver.solve().values == {"x0": 0, "x1": 1, "x2": 1, "x3": 1}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda solver: solver.set_bounds(["x0", "x1"], [1, 1], [2, 2, 2]), "length 2"),
        (lambda solver: solver.set_bounds([3], 1), "no column at position 3"),
        (lambda solver: solver.remove_columns([0, "x1"]), "all names, all positions"),
        (lambda solver: solver.remove_rows([True]), "a mask of length 2"),
        (lambda solver: solver.set_costs([1, math.inf, 2]), r"cost\[1\] is infinite"),
        (lambda solver: solver.set_objective({"x0": 1, "y": 1}, 5), "no column 'y'"),
        (lambda solver: solver.set_coefficient("r0", "x0", math.nan), "must be a number"),
        (lambda solver: solver.set_integer("x0", 2), "True or False"),
        (lambda solver: solver.add_rows([[1, 2]]), "3 columns"),
        (lambda solver: solver.add_rows([[1, 2, 3]] * 2, names=["new", "r1"]), "has a row 'r1' already"),
        (lambda solver: solver.add_columns([[1, 2]]), "2 rows"),
        (lambda solver: solver.add_columns(names=["a", "a"]), "more than once"),
        (lambda solver: solver.add_set(["x0", "x0"]), "each listed once"),
        (lambda solver: solver.add_set(["x0"], kind=3), "1 or 2"),
        (lambda solver: solver.add_indicator("x0", {"x1": 1}, upper=0), "zero-one"),
        (lambda solver: solver.rename_row("r0", "r1"), "already"),
    ],
)
def test_a_refused_change_changes_nothing(change, cause):
    solver = small()
    with pytest.raises(InputError, match=cause):
        change(solver)
    assert contents(solver.model) == contents(small().model)


def test_general_constraints_and_objectives_follow_removals():
    solver = Solver()
    solver.add_columns(upper=9, names=["gone", "a", "b", "peak", "fee"])
    solver.add_row({"a": 1, "b": 1}, lower=6)
    peak = solver.add_general("MAX", "peak", ["a", "b"])
    solver.add_piecewise("a", [(0, 0), (2, 6), (9, 13)], "fee")
    assert solver.add_objective({"peak": 1}, priority=2, absolute_tolerance=1, name="level") == "level"
    solver.add_objective({"fee": 1, "gone": 1}, priority=1, name="cheap")
    solver.remove_columns("gone")
    assert solver.solve().objectives == pytest.approx({"level": 4, "cheap": 6}, abs=1e-5)
    for change, cause in [
        (lambda: solver.remove_columns("b"), f"is in the constraint {peak}"),
        (lambda: solver.add_general("AND", "a", ["b"]), "zero-one"),
        (lambda: solver.add_objective({}, name="level"), "already"),
        (lambda: solver.add_piecewise("a", [(1, 0), (0, 1)]), "in order"),
    ]:
        with pytest.raises(InputError, match=cause):
            change()
    solver.remove_general(peak)
    solver.set_objective({"b": 1.5})
    solver.add_piecewise("a", [(0, 0), (3, 3), (9, 15)])
    assert solver.solve().objective == pytest.approx(7.5)
