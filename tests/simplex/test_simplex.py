import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.sparse import csc_array, csr_array, eye_array, random_array

from mipsolve.core.basis import AT_LOWER, BASIC, Basis
from mipsolve.core.limits import Control
from mipsolve.core.problem import Problem, from_model
from mipsolve.core.sparse import Scattered, compress
from mipsolve.jit import as_ints, flags
from mipsolve.simplex.factor import Factor
from mipsolve.simplex.factorize import factorize
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram
from mipsolve.simplex.solves import solve_backward, solve_forward, take_back_updates, update_factor
from scripts.judging import random_model


def solved(factor, dense, solve, *arguments, density=0.0):
    vector = Scattered(len(dense))
    places = np.flatnonzero(dense)
    vector.count, vector.index[: len(places)], vector.value[:], vector.density = len(places), places, dense, density
    solve(factor, vector, *arguments)
    assert sorted(vector.index[: vector.count]) == np.flatnonzero(vector.value).tolist()
    return vector.value


@pytest.mark.parametrize("size, density", [(1, 1.0), (12, 0.9), (70, 0.03), (70, 0.1), (150, 0.02)])
@pytest.mark.parametrize("expected_density", [0.0, 1.0])
def test_factors_follow_updates_and_their_undoing(size, density, expected_density):
    random = np.random.default_rng(size)
    dense = random_array((size, 2 * size), density=density, rng=random).toarray() + np.tile(2 * np.eye(size), 2)
    basic, factor = as_ints(random.permutation(size)), Factor(size, 100_000)
    assert factorize(factor, compress(csc_array(dense)), basic, Control()) and factor.rank == size

    def check(basic):
        target = random.normal(size=size) * (random.random(size) < 0.3)
        forward = solved(factor, target, solve_forward, False, density=expected_density)
        assert dense[:, basic] @ forward == pytest.approx(target, abs=1e-8)
        backward = solved(factor, target, solve_backward, density=expected_density)
        assert backward @ dense[:, basic] == pytest.approx(target, abs=1e-8)

    changed = basic.copy()
    for entering in size + random.permutation(size)[:40]:
        column = solved(factor, dense[:, entering], solve_forward, True)
        position = int(np.abs(column).argmax())
        solved(factor, np.eye(size)[position], solve_backward)
        assert update_factor(factor, position, column[position])
        changed[position] = entering
        check(changed)
    take_back_updates(factor, 0)
    check(basic)


def feasible_problem(seed, rows=25, columns=40):
    random = np.random.default_rng(seed)
    matrix = csc_array(random_array((rows, columns), density=0.3, rng=random) * 10)
    activity = matrix @ random.random(columns)
    bounds = np.zeros(columns), np.full(columns, 3.0)
    return Problem(matrix, random.normal(size=columns), *bounds, activity - 1, activity + 1, flags(columns))


def reference(lp):
    problem, matrix = lp.problem, lp.problem.matrix.toarray()
    sides = np.concatenate([problem.row_upper, -problem.row_lower])
    rows = np.vstack([matrix, -matrix])[np.isfinite(sides)]
    return linprog(problem.cost, rows, sides[np.isfinite(sides)], bounds=np.column_stack([lp.lower, lp.upper]))


@pytest.mark.parametrize("seed", range(5))
def test_warm_starts_after_changes_of_bounds_rows_and_costs(seed):
    lp, random = LinearProgram(feasible_problem(seed)), np.random.default_rng(seed)
    changes = [
        lambda: None,
        lambda: lp.set_bounds([0, 1, 2], 0.5, 0.5),
        lambda: lp.add_rows(csr_array(np.ones((1, 40))), np.array([-np.inf]), np.array([lp.values().sum() - 0.5])),
        lambda: lp.set_bounds([0, 1, 2], 0, 3),
        lambda: lp.remove_rows(np.arange(lp.rows) % 7 == 0),
        lambda: lp.set_cost(random.normal(size=40)),
        lambda: lp.set_row_bounds([3], -np.inf, np.inf),
    ]
    for change in changes:
        change()
        assert lp.solve() == Outcome.OPTIMAL
        assert lp.objective == pytest.approx(reference(lp).fun)


def test_edge_weights_match_their_definition():
    lp = LinearProgram(feasible_problem(1))
    lp.solve(iteration_limit=15)
    state = lp.state
    matrix = csc_array((state.matrix.value, state.matrix.index, state.matrix.start)).toarray()
    assert state.weight == pytest.approx((np.linalg.inv(matrix[:, state.basic]) ** 2).sum(axis=1))


def test_a_singular_basis_is_repaired():
    problem = feasible_problem(2)
    matrix = problem.matrix.toarray()
    matrix[:, 1] = 2 * matrix[:, 0]
    lp = LinearProgram(Problem(csc_array(matrix), *list(vars(problem).values())[1:]))
    lp.set_basis(Basis(np.where(np.arange(40) < 25, BASIC, AT_LOWER).astype(np.int8), np.full(25, AT_LOWER, np.int8)))
    assert lp.solve() == Outcome.OPTIMAL
    assert lp.objective == pytest.approx(reference(lp).fun)


def test_factors_that_outgrow_their_arrays_are_enlarged():
    lp = LinearProgram(feasible_problem(3))
    lp.state.factor = Factor(25, int(np.sort(np.diff(lp.state.matrix.start))[-25:].sum()) + 100)
    room = len(lp.state.factor.etas.index)
    assert lp.solve() == Outcome.OPTIMAL
    assert lp.objective == pytest.approx(reference(lp).fun)
    assert len(lp.state.factor.etas.index) > room


def test_a_long_factorisation_is_halted_and_keeps_its_basis():
    size, random = 2500, np.random.default_rng(0)
    matrix = csc_array(random_array((size, size), density=6 / size, rng=random) + eye_array(size))
    ones = np.ones(size)
    lp = LinearProgram(Problem(matrix, ones, -ones, ones, 0 * ones, 0 * ones, flags(size)))
    lp.install(np.arange(2 * size) < size)
    lp.state.control.stop = True
    assert (lp.solve(), lp.state.factored) == (Outcome.LIMIT, False)
    halted_after = lp.work
    assert (lp.basis().columns == BASIC).all() and lp.work > 4 * halted_after


def test_the_cutoff_stops_with_a_true_bound():
    lp = LinearProgram(feasible_problem(4))
    optimum = reference(lp).fun
    assert lp.solve(cutoff=optimum - 1) == Outcome.CUTOFF
    assert optimum - 1 < lp.objective <= optimum + 1e-9


def test_every_outcome_comes_with_its_certificate():
    outcomes = set()
    for seed in range(300):
        problem = from_model(random_model(seed, large=False)).relaxed()
        lp = LinearProgram(problem)
        outcomes.add(outcome := lp.solve())
        lower = np.concatenate([problem.lower, problem.row_lower])
        upper = np.concatenate([problem.upper, problem.row_upper])
        if outcome == Outcome.OPTIMAL:
            prices = np.concatenate([lp.reduced_costs(), lp.duals()])
            point = np.concatenate([lp.values(), lp.activities()])
            assert point[prices > 1e-6] == pytest.approx(lower[prices > 1e-6]), seed
            assert point[prices < -1e-6] == pytest.approx(upper[prices < -1e-6]), seed
            again = LinearProgram(problem)
            again.set_basis(lp.basis())
            assert (again.solve(), again.iterations) == (Outcome.OPTIMAL, 0), seed
        elif outcome == Outcome.UNBOUNDED:
            ray = np.concatenate([lp.ray(), problem.matrix @ lp.ray()])
            assert problem.cost @ lp.ray() < 0, seed
            assert np.isinf(upper[ray > 1e-8]).all() and np.isinf(lower[ray < -1e-8]).all(), seed
        elif (lower <= upper).all():
            proof = np.concatenate([lp.farkas() @ problem.matrix, -lp.farkas()])
            used = np.abs(proof) > 1e-9
            assert proof[used] @ np.where(proof > 0, upper, lower)[used] < 0, seed
    assert outcomes == {Outcome.OPTIMAL, Outcome.INFEASIBLE, Outcome.UNBOUNDED}
