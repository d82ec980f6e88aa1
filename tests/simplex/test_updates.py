"""Whatever the simplex updates from pivot to pivot equals its twin, computed from the basis by dense algebra."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import csc_array, csr_array

from mipsolve.core.sparse import view
from mipsolve.jit import as_ints
from mipsolve.simplex import primal
from mipsolve.simplex.dual import run_dual
from mipsolve.simplex.outcome import LIMIT, Outcome
from mipsolve.simplex.pricing import compute_inverse_row, compute_tableau_row
from mipsolve.simplex.program import LinearProgram, packed_vectors
from mipsolve.simplex.scaling import nearest_power, select
from mipsolve.simplex.snapshots import Snapshot, restore_snapshot, take_snapshot
from mipsolve.simplex.two_phase import recompute_in_place
from tests.simplex.test_simplex import feasible_problem, reference


def dense(state):
    matrix = state.matrix
    return csc_array((matrix.value, matrix.index, matrix.start), (state.rows, state.rows + state.columns)).toarray()


def assert_consistent(state, weights=True):
    matrix, basic = dense(state), state.basic
    inverse, nonbasic = np.linalg.inv(matrix[:, basic]), state.position < 0
    assert state.position[basic].tolist() == list(range(state.rows)) and nonbasic.sum() == state.columns
    point = np.where(nonbasic, state.value, 0)
    point[basic] = -inverse @ matrix @ point
    assert state.basic_value == pytest.approx(point[basic], abs=1e-7)
    assert state.objective == pytest.approx(state.cost @ point, abs=1e-7)
    movable = nonbasic & (state.lower < state.upper)
    assert (state.move != 0).tolist() == movable.tolist()
    reduced = state.cost - state.cost[basic] @ inverse @ matrix
    assert state.reduced[movable] == pytest.approx(reduced[movable], abs=1e-7)
    excess = np.maximum(state.lower - point, point - state.upper)[basic]
    assert state.violation == pytest.approx(np.where(excess > 1e-7, excess**2, 0), abs=1e-7)
    assert set(np.flatnonzero(state.violation)) <= set(state.violated[: state.violated_count])
    if weights:
        assert state.weight == pytest.approx((inverse**2).sum(axis=1), rel=1e-5)
    compute_inverse_row(state, 1)
    compute_tableau_row(state)  # from the rows' copy of the movable columns
    row = np.zeros(len(point))
    row[state.row_variable[: state.row_count]] = state.row_value[: state.row_count]
    assert row[movable] == pytest.approx((inverse[1] @ matrix)[movable], abs=1e-8)


@pytest.mark.parametrize("explicit_inverse", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_each_dual_pivot_and_each_change_of_a_bound(seed, explicit_inverse):
    lp, random = LinearProgram(feasible_problem(seed)), np.random.default_rng(seed)
    if explicit_inverse:
        lp.prefer_speed()
    state = lp.bring_up_to_date()
    assert state.factor.inverse.in_use == explicit_inverse
    while run_dual(state, np.inf, lp.iterations + 1) == LIMIT:
        assert_consistent(state)
        if lp.iterations % 4 == 0:
            lp.set_bounds(random.integers(40), 0, random.choice([0, 1, 3]))
            assert_consistent(lp.bring_up_to_date())
    assert lp.iterations > 20


@pytest.mark.parametrize("pivots", [1, 5, primal.DEVEX_PIVOTS + 10])
def test_primal_pivots_and_their_steepest_edge_weights(pivots):
    lp = LinearProgram(feasible_problem(0, 60, 120))
    lp.solve()
    lp.set_cost(-lp.problem.cost)
    recompute_in_place(lp)
    state = lp.state
    state.primal_weight[:] = 1.0
    assert primal.primal_steps(state, lp.iterations + pivots) == LIMIT
    assert_consistent(state, weights=False)
    if pivots > primal.DEVEX_PIVOTS:
        edges, movable = np.linalg.solve(dense(state)[:, state.basic], dense(state)), state.move != 0
        lengths = state.is_reference + (edges[state.is_reference[state.basic]] ** 2).sum(axis=0)
        assert state.primal_weight[movable] == pytest.approx(lengths[movable], rel=1e-5, abs=1e-3)


@pytest.mark.parametrize("explicit_inverse", [False, True])
def test_a_snapshot_is_restored(explicit_inverse):
    lp = LinearProgram(feasible_problem(1))
    if explicit_inverse:
        lp.prefer_speed()
    run_dual(state := lp.bring_up_to_date(), np.inf, 1000)
    snapshot, before = Snapshot(state), (state.basic.tolist(), lp.iterations)
    take_snapshot(state, snapshot)
    lp.set_bounds(np.argsort(lp.values())[-5:], 0, 0)
    run_dual(lp.bring_up_to_date(), np.inf, lp.iterations + 6)
    restore_snapshot(state, snapshot)
    assert state.basic.tolist() == before[0] and lp.iterations > before[1]
    assert_consistent(state)


def test_rows_come_and_go_with_the_basis_and_the_weights_kept():
    lp = LinearProgram(feasible_problem(2))
    lp.solve()
    weights = dict(zip(lp.state.basic.tolist(), lp.state.weight.tolist(), strict=True))
    lp.add_rows(csr_array(np.ones((60, 40))), np.zeros(60), np.full(60, 1e3))  # more than the workspace holds
    assert_consistent(lp.bring_up_to_date(), weights=False)
    lp.remove_rows(np.arange(lp.rows) >= 25)
    assert_consistent(state := lp.bring_up_to_date())
    assert dict(zip(state.basic.tolist(), state.weight.tolist(), strict=True)) == weights


@pytest.mark.parametrize("changed", ["nothing", "nonbasic", "basic"])
def test_factors_are_kept_only_while_the_basic_columns_are(changed):
    lp = LinearProgram(problem := feasible_problem(3))
    lp.solve()
    lp.reload(view(problem.matrix), packed_vectors(problem), same := as_ints(range(65)))
    generation, matrix = lp.bring_up_to_date().factor.generation, problem.matrix.toarray()
    if changed != "nothing":
        matrix[:, np.flatnonzero((lp.state.position >= 0) == (changed == "basic"))[0]] *= 1.01
    lp.problem = problem = replace(problem, matrix=csc_array(matrix))
    lp.reload(view(problem.matrix), packed_vectors(problem), same)
    assert_consistent(lp.bring_up_to_date(), weights=changed != "basic")
    assert (lp.state.factor.generation > generation) == (changed == "basic")
    assert (lp.solve(), lp.objective) == (Outcome.OPTIMAL, pytest.approx(reference(lp).fun))


def test_selection_and_rounding_to_powers_of_two():
    random = np.random.default_rng(0)
    for size in range(1, 40):
        values, rank = random.integers(0, 9, size).astype(float), int(random.integers(size))
        assert select(values.copy(), rank) == np.sort(values)[rank]
    for value in 10 ** random.uniform(-8, 8, 50):
        assert nearest_power(value) == 2.0 ** np.clip(np.round(np.log2(value)), -20, 20)
