"""Every tightened bound against enumeration."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

import mipsolve
from mipsolve import solver
from mipsolve.generators import capacitated_plant_location
from mipsolve.methods import continuous
from mipsolve.penalty.table import DecisionsTried
from mipsolve.tightened import bounds
from scripts.judging import judge, random_model
from tests.support.search_models import symmetric_model


def redundant_model(seed):
    """With parallel, dominated, idle and slack columns, and equations that tie two columns together."""
    random = np.random.default_rng(seed)
    base = random.integers(-2, 7, (3, 5)) * (random.random((3, 5)) < 0.8)
    matrix = np.column_stack([base, base[:, 0] * random.integers(1, 3), base[:, 1] + 1, np.zeros(3), np.eye(3)[0]])
    cost, upper = random.integers(-9, 4, 9), random.choice([1, 1, 1, 2, 3], 9)
    cost[5:7] = cost[:2]
    tie = np.zeros(9)
    tie[random.choice(9, 2, replace=False)] = 1, random.choice([-2, -1, 1, 2])
    matrix = np.vstack([matrix, tie])
    activity = matrix @ random.integers(0, upper + 1)
    equal = np.append(random.random(3) < 0.25, True)
    sides = np.where(equal, activity, -np.inf), activity + np.where(equal, 0, random.integers(0, 4, 4))
    return mipsolve.from_arrays(cost / 4, matrix, *sides, upper=upper, integer=True, maximize=bool(seed % 2))


def enumerated(model):
    """The best minimised objective under a decision, over every whole point."""
    levels = (range(int(low), int(high) + 1) for low, high in zip(model.lower, model.upper, strict=True))
    points = np.array(list(itertools.product(*levels)), float)
    activity = points @ model.matrix.toarray().T
    points = points[((activity >= model.row_lower - 1e-9) & (activity <= model.row_upper + 1e-9)).all(axis=1)]
    values = model.sign * (points @ model.cost + model.offset)
    return lambda column, side, limit: values[(2 * side - 1) * (points[:, column] - limit) >= 0].min(initial=math.inf)


def judged(model):
    def best(column, side, limit):
        lower, upper = model.lower.copy(), model.upper.copy()
        (lower if side else upper)[column] = (max if side else min)(limit, (lower if side else upper)[column])
        if lower[column] > upper[column]:
            return math.inf
        answer = judge(replace(model, lower=lower, upper=upper))
        return {"infeasible": math.inf, "unbounded": -math.inf}.get(answer.status) or model.sign * answer.objective

    return best


def check(model, best, table=None):
    """Return how many bounds tightening has raised."""
    table, plain, raised = table or mipsolve.penalties(model, tightened=True), mipsolve.penalties(model), 0
    for name, each in table.variables.items():
        for side, (column, limit) in enumerate((model.column_names.index(name), limit) for limit in each.decisions):
            if model.semi[column]:
                continue
            bound, before = (model.sign * one.bounds[side] for one in (each, plain.variables[name]))
            truth = best(column, side, limit)
            assert bound <= truth + 1e-6 * (1 + abs(truth)) or bound == truth, (model.name, name, side)
            assert bound >= max(before, model.sign * table.bound) - 1e-9
            raised += bound > before + 1e-6
    return raised


def test_models_with_symmetry():
    models = [symmetric_model(seed, 12) for seed in range(60)]
    assert sum(check(model, enumerated(model)) for model in models) > 100


def test_models_with_dominated_and_substituted_columns():
    models = [redundant_model(seed) for seed in range(80)]
    assert sum(check(model, enumerated(model)) for model in models) > 300


def test_mixed_models_of_every_family():
    models = [random_model(seed, large=False) for seed in range(24)]
    models += [symmetric_model(seed, 8, mixed=True) for seed in range(10)]
    assert sum(check(model, judged(model)) for model in models) > 30


@pytest.mark.parametrize(("module", "name", "value"), [(continuous, "TIGHTENING_WORK", 1), (bounds, "TRIAL_PIVOTS", 1)])
def test_a_spent_budget_leaves_true_bounds(monkeypatch, module, name, value):
    monkeypatch.setattr(module, name, value)
    models = [redundant_model(seed) for seed in range(20)]
    assert sum(check(model, enumerated(model)) for model in models) > 30


def test_a_stop_leaves_true_bounds():
    def stop(event):
        return isinstance(event, DecisionsTried) and event.done == 2

    model = capacitated_plant_location(plants=5, customers=6, capacity_ratio=1.4)
    table, reason = solver.penalties(model, mipsolve.Options(), False, stop, tightened=True)
    assert reason == "interrupted" and table.untried > 0 and check(model, judged(model), table)


def test_a_decision_that_no_optimum_takes_has_its_true_cost():
    """Dual fixing would drop the dear twin, and a substitution the column that mirrors it."""
    model = mipsolve.from_arrays(
        [1, 5, 0], [[2, 2, 0], [0, 1, 1]], [1, 1], [np.inf, 1], upper=1, integer=True, column_names=["a", "b", "not_b"]
    )
    table = mipsolve.penalties(model, tightened=True)
    assert {name: each.bounds for name, each in table.variables.items()} == {"a": (5, 1), "b": (1, 5), "not_b": (5, 1)}
