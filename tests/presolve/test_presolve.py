"""Presolve against HiGHS, on seeded random problems built to set off each rule."""

import itertools
import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

from mipsolve.core.basis import AT_LOWER, AT_UPPER, AT_ZERO, BASIC, Basis, LinearSolution
from mipsolve.core.errors import InputError
from mipsolve.core.feasibility import is_feasible, violations
from mipsolve.core.options import Options
from mipsolve.core.problem import Disjunctions, Problem
from mipsolve.core.run import Run
from mipsolve.jit import as_floats, as_ints, runtime
from mipsolve.presolve import Postsolve, presolve, rules

highspy = pytest.importorskip("highspy")
INF = math.inf
SEEDS = 300 if runtime.enabled() else 60


def make(matrix, cost, lower, upper, row_lower, row_upper, integer):
    vectors = map(as_floats, (cost, lower, upper, row_lower, row_upper))
    return Problem(sparse.csc_array(as_floats(matrix)), *vectors, np.array(integer, bool))


def random_matrix(random, rows, columns):
    style = random.integers(4)
    sizes = [[1], [1, 1, 1, -1], [1, -1, 2, -2, 3, 5], [1, -1, 0.5, -2.5, 7, 0.1, 20, -40]][style]
    matrix = np.zeros((rows, columns))
    for row in matrix:
        count = min(columns, random.choice([1, 2, 2, 2, 3, 3, 3, 4, 5, 6, 8]))
        row[random.choice(columns, count, replace=False)] = random.choice(sizes, count)
    for lines in matrix, matrix.T:
        for _ in range(random.integers(3)):
            copy, source = random.integers(len(lines), size=2)
            lines[copy] = lines[source] * random.choice([1, 1, -1, 2, -0.5, 3])
            if random.random() < 0.3:
                lines[copy, random.integers(lines.shape[1])] += 1
    return matrix


def random_problem(seed, integers):
    """Mostly feasible: the sides lie around the activities of a hidden point."""
    random = np.random.default_rng(seed)
    rows, columns = random.integers(1, 13), random.integers(2, 17)
    matrix = random_matrix(random, rows, columns)
    integer = random.random(columns) < (random.choice([0.3, 0.7, 1, 1]) if integers else 0)
    endless = random.choice([0, 0.2, 0.6])
    lower = random.choice([0, 0, 0, -2, 1], columns).astype(float)
    upper = lower + random.choice([0, 1, 1, 2, 3, 5, 5, 10, 10], columns)
    binary = integer & (random.random(columns) < random.choice([0.5, 1]))
    lower[binary], upper[binary] = 0, 1
    point = lower + (upper - lower) * random.choice([0, 0, 0, 1, 0.5, 0.25], columns)
    activity = matrix @ np.where(integer, np.floor(point), point) + random.choice(
        [0, 3, -3], rows, p=[0.96, 0.02, 0.02]
    )
    lower[~integer & (random.random(columns) < endless / 3)] = -INF
    upper[~binary & (random.random(columns) < endless)] = INF
    kind = random.choice(4, rows, p=random.dirichlet([2, 3, 2, 1]))
    below, above = random.choice([0, 0, 1, 1, 2, 0.5, 6], (2, rows)) * (kind > 0)
    row_lower, row_upper = np.where(kind == 1, -INF, activity - below), np.where(kind == 2, INF, activity + above)
    cost = random.choice([0, 0, 1, 1, 2, -1, -1, -3, 2.5], columns)
    return make(matrix, cost, lower, upper, row_lower, row_upper, integer)


def logical_problem(seed):
    """Packing, partitioning, covering and knapsack rows on zero-one columns, which also switch continuous ones."""
    random = np.random.default_rng(seed)
    binaries, flows = random.integers(4, 13), random.integers(4)
    columns, rows = binaries + flows, []
    for kind in random.choice(5, random.integers(3, 14), p=random.dirichlet([4, 1, 1, 2, 1])):
        row, members = np.zeros(columns), random.choice(binaries, random.integers(2, 5), replace=False)
        row[members] = random.integers(1, 9, len(members)) if kind == 3 else 1
        if kind == 4:
            row[members[0]], row[binaries:] = -random.integers(1, 9), random.integers(2, size=flows)
        sides = np.array([(-INF, 1), (1, 1), (1, INF), (-INF, row.sum() // 2 + 1), (-INF, 0)][kind], float)
        if random.random() < 0.2:
            sides, row[members[1]] = sides - row[members[1]], -row[members[1]]
        rows.append((row, *sides))
    for flow in range(binaries, columns):
        row = np.zeros(columns)
        row[flow], row[random.integers(binaries)] = 1, -random.choice([2, 5, 1000])
        rows.append((row, -INF, 0))
    matrix, row_lower, row_upper = zip(*rows, strict=True)
    integer = np.arange(columns) < binaries
    cost = random.integers(-6, 4, columns)
    return make(matrix, cost, np.zeros(columns), np.where(integer, 1, INF), row_lower, row_upper, integer)


def judge(problem):
    """The status by HiGHS without its presolve, and for an optimum a LinearSolution."""
    if problem.columns == 0:
        assert problem.rows == 0
        nothing = np.zeros(0)
        return "optimal", LinearSolution(nothing, nothing, nothing, Basis(*np.zeros((2, 0), np.int8)))
    highs, matrix = highspy.Highs(), problem.matrix
    options = {"output_flag": False, "presolve": "off", "mip_rel_gap": 0.0, "mip_feasibility_tolerance": 1e-8}
    for option in (options | {"mip_heuristic_run_feasibility_jump": False}).items():
        highs.setOptionValue(*option)
    bounds = problem.lower, problem.upper, problem.row_lower, problem.row_upper
    entries = matrix.indptr, matrix.indices, matrix.data
    shape = problem.columns, problem.rows, matrix.nnz
    highs.passModel(*shape, 1, 1, 0.0, problem.cost, *bounds, *entries, as_ints(problem.integer))
    highs.run()
    status = highs.getModelStatus()
    if status != highspy.HighsModelStatus.kOptimal:
        feasible = problem.cost.any() and judge(replace(problem, cost=0 * problem.cost))[0] == "optimal"
        return "unbounded" if feasible else "infeasible", None
    solution, basis = highs.getSolution(), highs.getBasis()
    codes = np.array([AT_LOWER, BASIC, AT_UPPER, AT_ZERO, AT_LOWER], np.int8)
    statuses = (codes[[int(status) for status in side]] for side in (basis.col_status, basis.row_status))
    vectors = map(as_floats, (solution.col_value, solution.row_dual, solution.col_dual))
    return "optimal", LinearSolution(*vectors, Basis(*statuses))


def assert_optimal_basis(problem, solution):
    matrix = problem.matrix.toarray()
    assert solution.reduced_costs == pytest.approx(problem.cost - matrix.T @ solution.duals, abs=1e-6)
    status = np.concatenate([solution.basis.columns, solution.basis.rows])
    level = np.concatenate([solution.values, matrix @ solution.values])
    dual = np.concatenate([solution.reduced_costs, solution.duals])
    lower, upper = np.append(problem.lower, problem.row_lower), np.append(problem.upper, problem.row_upper)
    basic, free = status == BASIC, status == AT_ZERO
    assert basic.sum() == problem.rows == np.linalg.matrix_rank(np.hstack([matrix, np.eye(problem.rows)])[:, basic])
    expected = np.select([status == AT_LOWER, status == AT_UPPER, free], [lower, upper, 0], level)
    assert level == pytest.approx(expected, abs=1e-6)
    assert np.isinf(lower[free]).all() and np.isinf(upper[free]).all()
    assert dual[basic | free] == pytest.approx(0, abs=1e-6)
    assert (status * dual >= -1e-6).all()


def assert_carries_back(problem, reduction, values):
    restored = reduction.postsolve.values(values)
    assert not violations(problem, restored)
    assert problem.objective(restored) == pytest.approx(reduction.problem.objective(values), abs=1e-5)
    assert reduction.postsolve.reduce(restored) == pytest.approx(values, abs=1e-6)
    implications = reduction.implications
    literal, side = implications.literals(), implications.side
    excess = np.where(side & 1, 1, -1) * (values[side >> 1] - implications.bound)
    assert (excess[np.round(values[literal >> 1]) == literal & 1] <= 1e-5).all()


def check(problem, quick=False, without=()):
    """Compare the problem with its reduction, and return the rules' gains."""
    run = Run.of(problem, Options(without=frozenset(without)))
    reduction = presolve(run, problem, quick=quick)
    reduced = reduction.problem
    status, expected = judge(problem)
    found, solution = ("infeasible", None) if reduction.infeasible else judge(reduced)
    assert found == status
    if solution:
        assert reduced.objective(solution.values) == pytest.approx(problem.objective(expected.values), abs=1e-5)
        assert_carries_back(problem, reduction, solution.values)
        if problem.is_continuous:
            assert_optimal_basis(problem, reduction.postsolve.linear(solution))
        _, other = judge(replace(reduced, cost=np.cos(np.arange(reduced.columns))))
        if other:
            assert_carries_back(problem, reduction, other.values)
    return Counter({name: part.gains for name, part in run.parts.items()})


def problem_for(seed):
    return logical_problem(seed) if seed % 3 == 2 else random_problem(seed, integers=seed % 3)


def test_random_problems_keep_their_answers_and_every_rule_is_used():
    gains = sum((check(problem_for(seed)) for seed in range(2 * SEEDS)), Counter())
    if runtime.enabled():
        unused = {name for name in rules.NAMES if not gains[f"presolve/{name}"]}
        assert unused <= {"lattice", "row-differences", "linearisation", "symmetry", "clique-remainders", "shared-sums"}


def test_rules_hold_with_others_switched_off():
    for seed in range(SEEDS):
        random = np.random.default_rng(seed)
        without = [f"presolve/{name}" for name in rules.NAMES if random.random() < 0.4]
        gains = check(problem_for(10_000 + seed), quick=seed % 5 == 0, without=without)
        assert not any(gains[name] for name in without)


def badly_scaled(problem, seed):
    random = np.random.default_rng(seed)
    by_row = 10 ** random.uniform(-1, 2, problem.rows)
    by_column = np.where(problem.integer, 1, 10 ** random.uniform(-1.5, 1.5, problem.columns))
    bounds = (
        problem.lower / by_column,
        problem.upper / by_column,
        problem.row_lower * by_row,
        problem.row_upper * by_row,
    )
    matrix = problem.matrix.toarray() * by_column * by_row[:, None]
    return make(matrix, problem.cost * by_column, *bounds, problem.integer)


def test_badly_scaled_problems_keep_their_answers():
    for seed in range(20_000, 20_000 + SEEDS):
        check(badly_scaled(problem_for(seed), seed))


def optimum_over_cases(problem):
    """The optimum under one set of kind 1, by trying each member as the nonzero one."""
    members, best = problem.disjunctions.set_column, INF
    for zeros in map(list, itertools.combinations(members, len(members) - 1)):
        lower, upper = problem.lower.copy(), problem.upper.copy()
        lower[zeros], upper[zeros] = np.maximum(lower[zeros], 0), np.minimum(upper[zeros], 0)
        if (lower <= upper).all():
            status, solution = judge(replace(problem, lower=lower, upper=upper))
            if status != "infeasible":
                best = min(best, problem.objective(solution.values) if solution else -INF)
    return best


def test_columns_in_disjunctions_survive_and_no_dual_argument_moves_them():
    for seed in range(SEEDS // 2):
        problem = problem_for(30_000 + seed)
        members = as_ints(np.random.default_rng(seed).choice(problem.columns, 2, replace=False))
        problem.disjunctions = Disjunctions(set_start=as_ints([0, 2]), set_column=members, set_kind=as_ints([1]))
        reduction = presolve(Run.of(problem), problem)
        assert list(reduction.postsolve.columns[reduction.problem.disjunctions.set_column]) == list(members)
        found = INF if reduction.infeasible else optimum_over_cases(reduction.problem)
        assert found == pytest.approx(optimum_over_cases(problem), abs=1e-5)


def test_a_column_that_runs_to_infinity_stays():
    problem = make([[1, -1]], [0, -1], [0, 0], [1, INF], [-INF], [0], [False, False])
    reduction = presolve(Run.of(problem), problem)
    assert not reduction.infeasible and judge(reduction.problem)[0] == "unbounded"


def test_a_large_coefficient_does_not_round_an_integer_bound_away():
    problem = make([[1e7]], [1], [0], [5], [1], [INF], [True])
    assert list(presolve(Run.of(problem), problem).postsolve.values(np.zeros(0))) == [1]


def test_crossing_bounds_are_noticed_where_activities_are_too_large_to_show_them():
    problem = make([[1]], [1], [2e9], [3e9], [-INF], [5], [False])
    assert presolve(Run.of(problem), problem).infeasible


def test_a_stop_leaves_a_valid_reduction():
    problem = logical_problem(5)
    run = Run.of(problem)
    run.control.stop = True
    reduction = presolve(run, problem)
    assert (reduction.problem.rows, reduction.problem.columns) == (problem.rows, problem.columns)
    assert is_feasible(problem, reduction.postsolve.values(judge(reduction.problem)[1].values))


def test_a_long_chain_under_a_dense_row_is_removed_in_full():
    size = 20_000 if runtime.enabled() else 400
    chain = sparse.diags_array([1.0, -1.0], offsets=[0, 1], shape=(size - 1, size))
    sides = np.append(np.zeros(size - 1), size / 2)
    matrix = sparse.vstack([chain, np.ones((1, size))])
    problem = Problem(matrix, np.ones(size), np.zeros(size), np.ones(size), sides, sides, np.zeros(size, bool))
    reduction = presolve(Run.of(problem), problem)
    assert reduction.problem.columns == 0
    assert reduction.postsolve.values(np.zeros(0)) == pytest.approx(0.5)


# Undone from the end: x3 = 2, x1 = (9 - x0 - x3) / 2, and x0 stands for x0 + 2 x2 with x0 in [0, 1] and x2 in [0, 3].
VERSION_1 = {
    "version": [1],
    "shape": [1, 4],
    "rows": [],
    "columns": [0],
    "equations": [],
    "fixed": [False],
    "heads": [8, 0, 2, 1, 4, 0, 1, 0, 1, -1, 3, 0],
    "numbers": [2, 0, 0, 3, 0, 1, 2, 9, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0],
    "start": [0, 0, 2, 2],
    "index": [0, 3],
    "value": [1, 1],
}


def test_the_first_stored_layout_still_opens():
    assert list(Postsolve.from_arrays(VERSION_1).values(np.array([5.0]))) == [1, 1, 2, 2]


@pytest.mark.parametrize(
    "damage",
    [
        {"version": [3]},
        {"version": [2]},
        {"version": [2], "added": [0, 1]},
        {"version": [2], "added": [-1, 0]},
        {"version": []},
        {"index": [0, 4]},
        {"index": [0, 2**32 + 3]},
        {"index": [0, 2.5]},
        {"index": [[0], [3]]},
        {"start": [0, 2]},
        {"start": []},
        {"start": [0, 3, 1, 2]},
        {"shape": []},
        {"shape": [-1, 4]},
        {"shape": [1, 2**31 - 1]},
        {"columns": [-1]},
        {"value": [1, math.nan]},
        {"value": ["a", "b"]},
        {"numbers": [0] * 18},
        {"heads": [8, 0, 2, 1, 12, 0, 1, 0, 1, -1, 3, 0]},
        {"heads": [8, 0, 2, 1, 4, 0, 1, 0, 1, -1, 3, 300]},
    ],
)
def test_a_damaged_record_is_refused(damage):
    with pytest.raises(InputError, match="presolve record"):
        Postsolve.from_arrays(VERSION_1 | damage)


def test_postsolve_survives_storage():
    for seed in range(SEEDS // 3):
        problem = problem_for(seed)
        postsolve = presolve(Run.of(problem), problem).postsolve
        point = np.zeros(len(postsolve.columns))
        assert list(Postsolve.from_arrays(postsolve.to_arrays()).values(point)) == list(postsolve.values(point))
