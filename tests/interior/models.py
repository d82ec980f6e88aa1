"""Seeded LPs of the shapes that the methods for large LPs are for, and HiGHS as their judge."""

import numpy as np
import scipy.sparse as sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from mipsolve.core.options import Options
from mipsolve.core.problem import Problem
from mipsolve.core.run import Run
from mipsolve.lp.methods import solve_lp
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram

INF = np.inf
OUTCOMES = {0: Outcome.OPTIMAL, 2: Outcome.INFEASIBLE, 3: Outcome.UNBOUNDED}


def problem_of(matrix, cost, lower, upper, row_lower, row_upper):
    rows, columns = matrix.shape
    vectors = [np.broadcast_to(v, columns).astype(float) for v in (cost, lower, upper)]
    sides = [np.broadcast_to(v, rows).astype(float) for v in (row_lower, row_upper)]
    return Problem(sparse.csc_array(matrix), *vectors, *sides, np.zeros(columns, bool))


def mixed(seed, rows=30, columns=45, dense=0):
    """Feasible and bounded, with every kind of row and column, dependent rows, and ties in primal and dual."""
    rng = np.random.default_rng(seed)
    matrix = rng.integers(-4, 5, (rows, columns)) * (rng.random((rows, columns)) < 5 / columns)
    matrix[:, :dense] = rng.integers(1, 5, (rows, dense))
    matrix[-1] = matrix[0] + matrix[1]

    def bounds_around(values):
        below, above = (rng.choice([0, 0, 2, INF, INF], len(values)) for _ in range(2))
        price = rng.integers(0, 3, len(values)) * ((below == 0) * 1 - (above == 0))
        return values - below, values + above, price

    point = rng.integers(-5, 6, columns)
    (lower, upper, reduced), (row_lower, row_upper, duals) = bounds_around(point), bounds_around(matrix @ point)
    return problem_of(matrix, matrix.T @ duals + reduced, lower, upper, row_lower, row_upper)


def transport(seed, sources, sinks, supply=1.0, upper=INF):
    rng = np.random.default_rng(seed)
    cost = np.linalg.norm(rng.random((sources, 1, 2)) - rng.random((sinks, 2)), axis=2).round(3).ravel()
    demand = rng.integers(10, 100, sinks)
    capacity = np.ceil(supply * demand.sum() * rng.dirichlet(np.full(sources, 5)))
    out, into = sparse.kron(sparse.eye(sources), np.ones(sinks)), sparse.kron(np.ones(sources), sparse.eye(sinks))
    row_lower, row_upper = np.r_[np.full(sources, -INF), demand], np.r_[capacity, np.full(sinks, INF)]
    return problem_of(sparse.vstack([out, into]), cost, 0, upper, row_lower, row_upper)


def grid_flow(seed, side):
    """A flow on a square grid, whose normal equations are the model case for nested dissection."""
    rng = np.random.default_rng(seed)
    step = sparse.eye(side, side - 1) - sparse.eye(side, side - 1, k=-1)
    arcs = sparse.hstack([sparse.kron(step, sparse.eye(side)), sparse.kron(sparse.eye(side), step)])
    supply = arcs @ rng.integers(0, 6, arcs.shape[1])
    return problem_of(arcs, rng.integers(-3, 20, arcs.shape[1]), 0, 6, supply, supply)


def judge(problem):
    rows = LinearConstraint(problem.matrix, problem.row_lower, problem.row_upper)
    bounds = Bounds(problem.lower, problem.upper)
    result = milp(problem.cost, constraints=rows, bounds=bounds, options={"presolve": False})
    return OUTCOMES[result.status], result.fun


def solved(problem, listener=None, **options):
    """The run and its LP, once the verdict and the objective have been held against the judge's."""
    run = Run.of(problem, Options(**{"threads": 1, **options}), listener=listener)
    lp = LinearProgram(problem, run.control)
    with np.errstate(all="ignore"):
        outcome = solve_lp(run, lp)
    expected, objective = judge(problem)
    assert outcome == expected
    assert outcome != Outcome.OPTIMAL or abs(lp.objective - objective) <= 1e-7 * (1 + abs(objective))
    assert np.allclose(lp.lower, problem.lower) and np.allclose(lp.upper, problem.upper)
    return run, lp
