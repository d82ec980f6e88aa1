"""Remainders that cannot match are found out, and those that can are left alone."""

import itertools
import math

import numpy as np
import pytest

import mipsolve
from mipsolve.core.limits import Control
from mipsolve.core.problem import from_model
from mipsolve.core.run import Run
from mipsolve.presolve import presolve
from mipsolve.presolve.remainders import Narrow, OverBudget, StepBudget, possible_values
from scripts.judging import violation
from scripts.judging.awkward import awkward_model

INF = math.inf


def reduced(model):
    problem = from_model(model)
    run = Run.of(problem)
    return presolve(run, problem), run.parts["presolve/lattice"].gains


def test_possible_values_are_those_of_brute_force():
    refuted = 0
    for seed in range(150):
        random = np.random.default_rng(seed)
        wide, narrow = random.integers(-3, 4, (2, 2)) * random.choice([1, 2]), random.integers(-3, 4, (3, 2))
        if not (determinant := round(np.linalg.det(wide))):
            continue
        target = random.integers(-9, 10, 2)
        adjugate = np.round(np.linalg.inv(wide) * determinant).astype(int)
        choices = itertools.product(range(-1, 1), repeat=3)
        solutions = [y for y in choices if not ((target - y @ narrow) @ adjugate % determinant).any()]
        *vectors, side = ({row: v for row, v in enumerate(line.tolist()) if v} for line in (*wide, *narrow, target))
        columns = [Narrow(vector, range(-1, 1)) for vector in vectors[2:]]
        found = possible_values(vectors[:2], columns, side, StepBudget(10**6, Control()))
        assert found == ([sorted(set(values)) for values in zip(*solutions, strict=True)] or None), seed
        refuted += found is None
    assert refuted > 20


def test_the_budget_ends_a_long_enumeration():
    narrow = [Narrow({0: 3**k}, range(3)) for k in range(30)]
    with pytest.raises(OverBudget):
        possible_values([{0: 10**15}], narrow, {0: 5}, StepBudget(10_000, Control()))


def timetables(ferry, **changes):
    rows, sides = [[1, -20, 0, 0], [1, 0, -8, -1]], [1, ferry]
    arguments = {"upper": [INF, INF, INF, 1], "integer": [0, 1, 1, 1], **changes}
    return mipsolve.from_arrays([1, 0, 0, 0], rows, sides, sides, **arguments)


def test_timetables_that_never_meet():
    reduction, gains = reduced(timetables(7))
    assert reduction.infeasible and gains == 1
    assert not reduced(timetables(7, upper=[INF, INF, INF, 2]))[0].infeasible


def test_a_delay_that_is_needed_is_fixed():
    reduction, gains = reduced(timetables(4))
    assert gains == 1 and 3 not in reduction.postsolve.columns
    assert mipsolve.solve(timetables(4)).objective == 21


def test_a_third_written_as_a_decimal_is_not_held_against_the_model():
    model = mipsolve.from_arrays([1, 1], [[0.333333333, -1]], [1], [1], integer=[1, 1])
    assert not reduced(model)[0].infeasible


def test_cycles_are_refuted_just_when_no_time_suits_them():
    refuted = 0
    for seed in range(60):
        model, planted = awkward_model(seed, "remainders")
        infeasible = reduced(model)[0].infeasible
        refuted += infeasible
        assert not (infeasible and planted is not None and violation(model, planted) == 0), seed
        assert infeasible or mipsolve.solve(model, node_limit=5000).status == "optimal", seed
    assert refuted > 5
