"""Logical conditions as rows, against branching on them."""

from dataclasses import replace

import numpy as np
import pytest

import mipsolve
from mipsolve.core.errors import InputError
from mipsolve.core.feasibility import is_feasible
from mipsolve.core.limits import Control
from mipsolve.core.problem import Disjunctions, extend_point, from_model
from mipsolve.core.run import Run
from mipsolve.jit import as_ints, ints
from mipsolve.presolve import Postsolve, driver, presolve
from mipsolve.presolve.linearisation import LARGEST_BOUND, linearise
from mipsolve.presolve.rules import NAMES
from scripts.judging import random_model
from tests.presolve.one_rule import after_rule

LOGICAL = [model for model in map(random_model, range(600)) if model.sets or model.indicators or model.semi.any()][:60]


@pytest.mark.parametrize("model", LOGICAL, ids=lambda model: model.name)
def test_rows_give_the_answer_of_branching(model):
    rows, branched = (mipsolve.solve(model, gap=0, without=parts) for parts in ([], ["presolve/linearisation"]))
    assert (rows.status, rows.objective) == (branched.status, pytest.approx(branched.objective, abs=1e-5))
    if branched.values:
        problem = from_model(model).with_whole_bounds()
        others = frozenset(f"presolve/{name}" for name in NAMES if name != "linearisation")
        reduction = presolve(Run.of(problem, mipsolve.Options(without=others)), problem, first=True)
        postsolve = Postsolve.from_arrays(reduction.postsolve.to_arrays())
        point = extend_point(model, np.array(list(branched.values.values())))
        assert is_feasible(reduction.problem, postsolve.reduce(point), 1e-5)
        assert postsolve.values(postsolve.reduce(point)) == pytest.approx(point, abs=1e-5)


def test_only_a_condition_with_wide_bounds_is_left_to_branching():
    upper = [9, 2 * LARGEST_BOUND, np.inf]
    problem = after_rule(linearise, from_model(mipsolve.from_arrays([1, 1, 1], lower=2, upper=upper, semi=True)))
    assert (problem.disjunctions.semi_column.tolist(), problem.columns) == ([1, 2], 4)


def test_switches_that_were_stored_apart_become_a_journal():
    """A switch on column 0, and the two segments of a set of kind 2 on columns 1, 2 and 3."""
    step = Postsolve.of_switches(4, *np.array([[0, 1, 2], [-1, -1, 1], [-1, -1, 3]]))
    assert step.reduce(np.array([0, 0, 0, 2.0])).tolist() == [0, 0, 0, 2, 0, 0, 1]
    assert step.reduce(np.array([5, 1, 1, 0.0])).tolist() == [5, 1, 1, 0, 1, 1, 0]
    assert step.values(np.arange(7.0)).tolist() == [0, 1, 2, 3]
    assert [step.origin(column) for column in (3, 4, 6)] == [(3, False), (0, True), (2, True)]
    with pytest.raises(InputError, match="damaged"):
        Postsolve.of_switches(4, *np.array([[7], [-1], [-1]]))


def many_sets(count):
    problem = from_model(
        mipsolve.from_arrays(-np.ones(3 * count), [1 + np.arange(3 * count) % 7], row_upper=count, upper=1)
    )
    start, members = as_ints(3 * np.arange(count + 1)), as_ints(np.arange(3 * count))
    return replace(problem, disjunctions=Disjunctions(set_start=start, set_column=members, set_kind=ints(count, 1)))


def test_after_a_stop_nothing_is_added():
    problem, control = many_sets(5), Control()
    assert after_rule(linearise, problem, control).columns == 2 * problem.columns
    control.stop = True
    assert after_rule(linearise, problem, control).columns == problem.columns


@pytest.mark.parametrize(("spare", "left"), [(100.0, 0), (0.01, 50)])
def test_near_the_memory_limit_the_conditions_are_left_to_branching(spare, left, monkeypatch):
    monkeypatch.setattr(driver, "spare_megabytes", lambda limit: spare)
    problem = many_sets(50)
    reduction = presolve(Run.of(problem, mipsolve.Options(memory_limit=1e6)), problem, first=True)
    assert len(reduction.problem.disjunctions) == left
