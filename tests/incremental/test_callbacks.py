"""`lazy` and `separator`, as a caller sees them."""

import math
import threading
from dataclasses import replace

import numpy as np
import pytest

import mipsolve
from mipsolve import InputError, Row, Solver, Status, from_arrays
from scripts.judging import random_model


def hold_back(model, random):
    """The model without some of its rows, and those rows."""
    switched = {model.row_names[rule.row] for rule in model.indicators}
    dense, solver, rows = model.matrix.toarray(), Solver(model), []
    for place, name in enumerate(model.row_names):
        if name not in switched and random.random() < 0.5:
            terms = dict(zip(model.column_names, dense[place], strict=True))
            rows.append(Row(terms, model.row_lower[place], model.row_upper[place], name))
            solver.remove_rows(name)
    return solver, rows


def is_broken(row, values):
    terms = [coefficient * values[name] for name, coefficient in row.terms.items()]
    margin = 1.01e-6 + 2e-12 * sum(map(abs, terms))
    return not row.lower - margin <= math.fsum(terms) <= row.upper + margin


def check_rows_held_back(seed):
    random, model = np.random.default_rng(seed), random_model(seed, large=seed % 5 == 0)
    solver, rows = hold_back(model, random)
    accepted, threads, announced = [], set(), []

    def broken(values):
        threads.add(threading.current_thread())
        found = [row for row in rows if is_broken(row, values)]
        accepted.extend([] if found else [values])
        return found[: 1 + seed % 3]

    options = {"gap": 0, "relax": seed % 7 == 0, "threads": 1 + seed % 2}
    separator = (lambda values: [row for row in rows if is_broken(row, values)]) if seed % 4 == 0 else None
    result = solver.solve(
        lazy=broken, separator=separator, callback=lambda update: announced.append(update.values), **options
    )
    whole = mipsolve.solve(model, **options)
    assert (result.status, result.objective) == (whole.status, pytest.approx(whole.objective, abs=1e-5))
    assert all(values in accepted for values in [*announced, result.values] if values)
    assert threads <= {threading.current_thread()}


@pytest.mark.parametrize("seed", range(1000, 1040))
def test_rows_held_back_as_lazy_agree_with_the_whole_model(seed):
    check_rows_held_back(seed)


def box(**changes):
    return replace(from_arrays([2, 3], [[2, 2]], row_upper=15, upper=5, integer=True, maximize=True), **changes)


LIMIT = Row({"x0": 1, "x1": 2}, upper=7)


def above_limit(values):
    return LIMIT if is_broken(LIMIT, values) else None


def test_a_function_may_return_one_row_or_none():
    result = mipsolve.solve(box(), lazy=above_limit)
    assert (result.values, result.parts["lazy"].gains) == ({"x0": 5, "x1": 1}, 1)


def test_a_start_must_pass_too():
    result = mipsolve.solve(box(), lazy=above_limit, start={"x0": 2, "x1": 5})
    assert result.objective == 13 and "lazy" in result.warnings[0]


def test_a_separator_alone_sees_fractional_points_and_changes_no_answer():
    seen = []

    def rounded_down(values):
        seen.append(values)
        yield Row({"x0": 1, "x1": 1}, upper=7)

    result = mipsolve.solve(box(), separator=rounded_down)
    assert (result.objective, seen[0], result.parts["separator"].gains) == (19, {"x0": 2.5, "x1": 5}, 1)


def test_a_solver_keeps_only_the_rows_that_it_is_told_to():
    solver = Solver(box())
    assert [solver.solve(lazy=lazy).objective for lazy in (above_limit, None, above_limit)] == [13, 19, 13]

    def keeping(values):
        if row := above_limit(values):
            solver.add_row(row)
        return row

    assert [solver.solve(lazy=lazy).objective for lazy in (None, keeping, None)] == [19, 13, 13]


def test_rows_that_leave_nothing_make_the_model_infeasible():
    assert mipsolve.solve(box(), lazy=lambda _: Row({}, lower=1)).status == Status.INFEASIBLE
    assert mipsolve.solve(box(), lazy=lambda _: Row({"x0": 1}, 3, 2)).status == Status.INFEASIBLE


@pytest.mark.parametrize("keyword", ["lazy", "separator"])
def test_an_exception_reaches_the_caller(keyword):
    with pytest.raises(ZeroDivisionError):
        mipsolve.solve(box(), **{keyword: lambda _: 1 / 0}, threads=2)


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"lazy": [LIMIT]}, "lazy must be a function"),
        ({"lazy": lambda _: True}, "lazy must return Rows"),
        ({"separator": lambda _: [({"x0": 1}, 0, 1)]}, "separator must return Rows"),
        ({"lazy": lambda _: Row({"y": 1}, name="cut")}, "in the row cut from lazy, the model has no column 'y'"),
        ({"lazy": lambda _: Row({"x0": math.nan})}, "coefficient of x0 must be a number"),
        ({"lazy": lambda _: Row({"x0": 1}, None, 1)}, "lower side must be a number"),
        ({"lazy": above_limit, "method": "enumerate"}, "default method"),
        ({"lazy": above_limit, "certificate": "proof.vipr"}, "certificate"),
    ],
)
def test_bad_callbacks_are_refused(keywords, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=cause):
        mipsolve.solve(box(), **keywords)


@pytest.mark.parametrize("integer", [False, True])
@pytest.mark.parametrize("price", [18_000.7, 18e4 + 0.7])
def test_tangents_at_large_values_end_with_the_answer(price, integer):
    """Minimise 9 p^2 - price * p. The callback tests to 1e-6, which is finer than the check of a row of this size."""

    def tangent(values):
        p, height = values["x0"], values["x1"]
        return Row({"x1": 1, "x0": -18 * p}, lower=-9 * p * p) if height < 9 * p * p - 1e-6 else None

    model = mipsolve.from_arrays([-price, 1], [[1, 0]], row_upper=20_000, integer=[integer, False])
    result, best = mipsolve.solve(model, lazy=tangent, gap=0), round(price / 18) if integer else price / 18
    assert result.status == "optimal" and result.objective == pytest.approx(9 * best**2 - price * best, rel=1e-10)


def test_a_row_that_is_returned_once_and_broken_later_still_holds():
    rows = [Row({"x0": 1}, upper=4)]
    model = mipsolve.from_arrays([1], [[1]], row_upper=9, integer=True, maximize=True)
    assert mipsolve.solve(model, start={"x0": 1}, lazy=lambda _: rows and rows.pop()).objective == 4


@pytest.mark.parametrize("integer", [False, True])
def test_a_row_that_is_broken_only_far_out_is_added(integer):
    """The row is broken only far out, and there by less than the check of a point forgives at that size."""
    row = Row({"x0": 1, "x1": -1}, upper=1)
    model = mipsolve.from_arrays([1, 0], [[1, -(1 + 2**-43)]], row_upper=0, integer=integer, maximize=True)
    result = mipsolve.solve(model, lazy=lambda values: row if values["x0"] - values["x1"] > 1 + 1e-6 else None)
    assert result.status == "unbounded"


@pytest.mark.parametrize("sides", [(math.inf, math.inf), (-math.inf, -math.inf), (2, 1)])
@pytest.mark.parametrize("integer", [False, True])
def test_a_lazy_row_that_nothing_satisfies_makes_the_model_infeasible(sides, integer):
    model = mipsolve.from_arrays([1, 1], [[1, 2]], row_lower=3.5, integer=integer)
    assert mipsolve.solve(model, lazy=lambda _: Row({"x0": 1}, *sides), time_limit=20).status == "infeasible"
