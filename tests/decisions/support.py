"""Seeded integer models that are small enough to enumerate, and a planning model with indexed names."""

import itertools
from dataclasses import replace

import numpy as np

import mipsolve
from mipsolve.core.model import Indicator


def small_model(seed, tightness=0.0):
    """It has a twin column, a dominated one, ties, every kind of row, and now and then an indicator."""
    random = np.random.default_rng(seed)
    rows, columns = random.integers(3, 6), random.integers(4, 6)
    matrix = random.integers(-3, 5, (rows, columns)) * (random.random((rows, columns)) < 0.7)
    cost, upper = random.integers(-3, 4, columns), random.choice([1, 1, 2, 3], columns)
    matrix, cost = np.c_[matrix, matrix[:, :2]], np.r_[cost, cost[0], cost[1] + 1]
    upper = np.r_[upper, upper[0], 1]
    middle = matrix @ random.integers(0, upper + 1) + np.round(tightness * random.normal(size=rows))
    kind = random.choice(4, rows, p=[0.35, 0.35, 0.15, 0.15])
    row_lower = np.choose(kind, [np.full(rows, -np.inf), middle - 1, middle, middle - 2])
    row_upper = np.choose(kind, [middle + 1, np.full(rows, np.inf), middle, middle + 1])
    model = mipsolve.from_arrays(cost, matrix, row_lower, row_upper, upper=upper, integer=np.ones(len(cost), bool))
    return replace(
        model,
        column_names=[f"x[{j}]" for j in range(len(cost))],
        row_names=[f"r[{i}]" for i in range(rows)],
        maximize=bool(seed % 2),
        offset=20.0,
        indicators=[Indicator(0, len(cost) - 1, 1)] if seed % 5 == 4 else [],
    )


def box(model, widened=()):
    """Every whole point within the bounds, or up to four beyond them in the `widened` columns."""
    ends = [(model.lower[j] - 4 * (j in widened), model.upper[j] + 4 * (j in widened)) for j in range(model.columns)]
    return np.array(list(itertools.product(*(np.arange(np.ceil(low), np.floor(high) + 1) for low, high in ends))))


def row_misses(model, points):
    activity = points @ model.matrix.T.toarray()
    misses = np.maximum(0, np.maximum(model.row_lower - activity, activity - model.row_upper))
    for rule in model.indicators:
        misses[:, rule.row] *= points[:, rule.column] == rule.value
    return misses


def solutions(model):
    """All feasible points, and their objectives as values to minimise."""
    points = box(model).reshape(-1, model.columns)
    points = points[(row_misses(model, points) < 1e-9).all(axis=1)]
    return points, model.sign * (points @ model.cost + model.offset)


def as_array(solution):
    return np.array(list(solution.values()))


def roster(people=6, days=7, most=5):
    """Cover two shifts a day. Everybody costs the same, so there are many optima."""
    solver = mipsolve.Solver()
    shifts, staff, week = ("early", "late"), [f"p{k}" for k in range(people)], [f"d{k}" for k in range(days)]
    for person, day, shift in itertools.product(staff, week, shifts):
        solver.add_column(name=f"work[{person},{day},{shift}]", cost=10 + 2 * (shift == "late"), upper=1, integer=True)
    for person, day in itertools.product(staff, week):
        solver.add_row({f"work[{person},{day},{shift}]": 1 for shift in shifts}, upper=1, name=f"one[{person},{day}]")
    for person in staff:
        terms = {f"work[{person},{day},{shift}]": 1 for day in week for shift in shifts}
        solver.add_row(terms, upper=most, name=f"most[{person}]")
    for day, shift in itertools.product(week, shifts):
        solver.add_row({f"work[{person},{day},{shift}]": 1 for person in staff}, lower=2, name=f"cover[{day},{shift}]")
    return solver.model


def from_text(folder, text):
    (folder / "model.lp").write_text(text)
    return mipsolve.read(folder / "model.lp")
