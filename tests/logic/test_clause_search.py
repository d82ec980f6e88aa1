"""The search that learns clauses, against enumeration."""

import itertools

import numpy as np
import pytest

import mipsolve
from mipsolve.core.limits import Control
from mipsolve.core.problem import from_model
from mipsolve.logic import clause_search
from mipsolve.logic.clause_search import LEAF, PAUSED, REFUTED, ClauseSearch, run_search
from mipsolve.logic.implications import no_implications, pairs_as_implications

WORK = 10**10


def integer_problem(seed):
    """Short rows, many of two columns; a few columns run from -1 to 2."""
    random = np.random.default_rng(seed)
    rows, columns = random.integers(3, 14), 9
    matrix = np.zeros((rows, columns))
    for row in matrix:
        chosen = random.permutation(columns)[: random.choice([2, 2, 3, 6])]
        row[chosen] = random.choice([-3, -1, 1, 1, 2], len(chosen))
    wide = random.random(columns) < 0.2
    upper = np.ceil(matrix.sum(axis=1) / 2) + random.integers(0, 2, rows)
    lower = np.where(random.random(rows) < 0.2, upper - 1, -np.inf)
    cost = random.integers(-5, 6, columns)
    return from_model(
        mipsolve.from_arrays(cost, matrix, lower, upper, lower=-1.0 * wide, upper=1.0 + wide, integer=True)
    )


def points_of(problem):
    ranges = (range(int(low), int(high) + 1) for low, high in zip(problem.lower, problem.upper, strict=True))
    points = np.array(list(itertools.product(*ranges)))
    activity = points @ problem.matrix.toarray().T
    return points[((activity >= problem.row_lower) & (activity <= problem.row_upper)).all(axis=1)]


def search_of(problem):
    search = ClauseSearch(problem, no_implications(problem.columns))
    search.aim_at(np.zeros(problem.columns), np.zeros(problem.columns))
    return search


def pigeonhole(holes):
    each_pigeon, each_hole = np.kron(np.eye(holes + 1), np.ones(holes)), np.tile(np.eye(holes), holes + 1)
    matrix, lower = np.vstack([each_pigeon, each_hole]), np.repeat([1, 0], [holes + 1, holes])
    return from_model(mipsolve.from_arrays(np.zeros(matrix.shape[1]), matrix, lower, 1, upper=1, integer=True))


@pytest.mark.parametrize("seed", range(40))
def test_forbidding_each_leaf_lists_every_point_once(seed):
    problem, leaves = integer_problem(seed), []
    search = search_of(problem)
    while run_search(search, Control(), WORK) == LEAF:
        leaves.append(search.domain.lower.tolist())
        search.forbid_leaf()
    assert sorted(leaves) == points_of(problem).tolist()


@pytest.mark.parametrize("seed", range(40))
def test_a_falling_cutoff_ends_at_the_optimum(seed):
    problem, best = integer_problem(seed), np.inf
    search = search_of(problem)
    while run_search(search, Control(), WORK) == LEAF:
        assert problem.objective(search.domain.lower) < best
        best = problem.objective(search.domain.lower)
        search.narrow(problem.lower, problem.upper, best - 0.5)
    assert best == min(points_of(problem) @ problem.cost, default=np.inf)


def test_short_turns_with_little_room_for_clauses_still_refute(monkeypatch):
    monkeypatch.setattr(clause_search, "MOST_CLAUSES", 300)
    search, turns = search_of(pigeonhole(7)), 1
    while (outcome := run_search(search, Control(), 20_000)) == PAUSED:
        turns += 1
    assert (outcome, turns > 10, search.conflicts.attempts > 300) == (REFUTED, True, True)


def test_it_stops_when_halted():
    control = Control()
    control.stop = True
    assert run_search(search_of(pigeonhole(12)), control, WORK) == PAUSED


def test_a_row_of_two_zero_one_columns_becomes_implications():
    model = mipsolve.from_arrays([0, 0, 0], [[1, -1, 0], [0, 1, 1]], row_upper=[0, 2], upper=[1, 1, 2], integer=True)
    problem, found = pairs_as_implications(from_model(model), no_implications(3))
    assert problem.matrix.toarray().tolist() == [[0, 1, 1]]
    # y = 0 gives -x >= 0, and x = 1 gives y >= 1.
    assert sorted(zip(found.literals(), found.side, found.bound, strict=True)) == [(1, 2, 1), (2, 1, 0)]
