import itertools
from dataclasses import replace

import numpy as np
import pytest

import mipsolve
from mipsolve.core.limits import Control
from mipsolve.core.options import Options
from mipsolve.core.problem import Disjunctions, from_model
from mipsolve.jit import as_ints, flags
from mipsolve.presolve.symmetry import group, order_symmetric_columns
from mipsolve.search.solve import branch_and_bound
from scripts.judging.trial import fault_of
from tests.presolve.one_rule import after_rule
from tests.support.search_models import symmetric_model


def group_of(problem):
    return group.find_group(problem, flags(problem.columns), Control())


def generators_of(problem):
    found, images = group_of(problem), {}
    for column, movers in found.movers.items() if found else ():
        for _, generator in movers:
            images.setdefault(id(generator), np.arange(problem.columns))[column] = generator[column]
    return list(images.values())


def rows_of(problem, order):
    """The rows with their columns reordered, whatever their own order and sign."""
    rows = zip(problem.matrix.toarray()[:, order], problem.row_lower, problem.row_upper, strict=True)
    return sorted(min((*row, lower, upper), (*-row, -upper, -lower)) for row, lower, upper in rows)


def is_symmetry(problem, order):
    vectors = problem.cost, problem.lower, problem.upper, problem.integer
    same_columns = all((vector[order] == vector).all() for vector in vectors)
    return same_columns and rows_of(problem, order) == rows_of(problem, slice(None))


def least_of_orbits(count, moves):
    least, before = np.arange(count), None
    while not np.array_equal(least, before):
        before = least
        for move in moves:
            least = np.minimum(least, least[move])
    return least


def feasible(problem, points):
    activity = points @ problem.matrix.toarray().T
    in_rows = ((activity >= problem.row_lower) & (activity <= problem.row_upper)).all(axis=1)
    return in_rows & (points <= problem.upper).all(axis=1)


def test_orbits_match_brute_force():
    for seed in range(120):
        problem = from_model(symmetric_model(seed, 6))
        orders = map(np.array, itertools.permutations(range(problem.columns)))
        symmetries, generators = [order for order in orders if is_symmetry(problem, order)], generators_of(problem)
        assert all(is_symmetry(problem, generator) for generator in generators), seed
        expected = least_of_orbits(problem.columns, symmetries)
        assert (least_of_orbits(problem.columns, generators) == expected).all(), seed


@pytest.mark.parametrize("budget", [group.BASE_SIZE, 1000])
def test_a_copy_of_every_solution_survives(budget, monkeypatch):
    monkeypatch.setattr(group, "BASE_SIZE", budget)
    monkeypatch.setattr(group, "BUDGET", 1)
    before = after = 0
    for seed in range(300):
        problem = from_model(symmetric_model(seed, 12))
        powers, generators = 1 << np.arange(problem.columns), generators_of(problem)
        assert all(is_symmetry(problem, generator) for generator in generators), seed
        points = (np.arange(1 << problem.columns)[:, None] & powers > 0).astype(int)
        orbit = least_of_orbits(len(points), [points[:, generator] @ powers for generator in generators])
        broken = after_rule(order_symmetric_columns, problem)
        solutions, survivors = feasible(problem, points), feasible(broken, points)
        assert set(orbit[solutions]) == set(orbit[survivors]), seed
        before, after = before + solutions.sum(), after + survivors.sum()
    assert after < 0.6 * before


def test_solves_agree_with_the_judge():
    options = Options(gap=0, threads=1)
    faults = {seed: fault_of(branch_and_bound, symmetric_model(seed, 30, mixed=True), options) for seed in range(150)}
    assert not any(faults.values()), faults


def cycle_packing(*lengths):
    """Refinement alone cannot tell cycles of different lengths apart."""
    firsts = np.cumsum([0, *lengths])
    following = np.concatenate([np.roll(np.arange(*span), 1) for span in itertools.pairwise(firsts)])
    identity = np.eye(firsts[-1])
    return from_model(mipsolve.from_arrays(-identity.sum(0), identity + identity[following], 0, 1, upper=1, integer=1))


def test_alike_cycles_of_different_lengths_stay_apart():
    assert least_of_orbits(12, generators_of(cycle_packing(3, 6, 3))).tolist() == [0] * 3 + [3] * 6 + [0] * 3


def test_columns_in_disjunctions_stay_fixed():
    members = Disjunctions(set_start=as_ints([0, 2]), set_column=as_ints([0, 1]), set_kind=as_ints([1]))
    problem = replace(cycle_packing(3, 3), disjunctions=members)
    assert least_of_orbits(6, generators_of(problem)).tolist() == [0, 1, 2, 3, 3, 3]


def test_a_stop_leaves_the_problem_alone():
    problem, control = cycle_packing(5), Control()
    control.stop = True
    assert after_rule(order_symmetric_columns, problem, control) is problem


def test_identical_blocks_are_ordered_by_a_chain_of_rows():
    matrix = np.vstack([np.kron(np.eye(8), [2, 3, 4, 5]), np.tile([1, 2, 2, 3], 8)])
    problem = from_model(mipsolve.from_arrays(-np.ones(32), matrix, row_upper=[6] * 8 + [20], upper=1, integer=True))
    assert after_rule(order_symmetric_columns, problem).rows == problem.rows + 7
