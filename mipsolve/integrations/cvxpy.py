"""A CVXPY solver for linear and mixed-integer programs: `problem.solve(solver=MIPSOLVE())`.

CVXPY hands over: minimise `c @ x` with `A @ x == b` in the first rows and `A @ x <= b` in the rest. Its multipliers
are those of the Lagrangian `c @ x + y @ (A @ x - b)`, so they are our duals negated.
"""

import math
from typing import Any

import cvxpy.settings as keys
import numpy as np
import scipy.sparse as sparse
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers import utilities
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver

from mipsolve import __version__, api
from mipsolve.core.arrays import from_arrays
from mipsolve.core.model import Model
from mipsolve.core.result import Result, Status
from mipsolve.incremental.solver import Solver
from mipsolve.jit import flags, floats

VERDICTS = {
    Status.OPTIMAL: keys.OPTIMAL,
    Status.INFEASIBLE: keys.INFEASIBLE,
    Status.UNBOUNDED: keys.UNBOUNDED,
    Status.NUMERICAL_ERROR: keys.SOLVER_ERROR,
}
CVXPYS_OWN = ("use_quad_obj",)  # CVXPY reads these among the solver's options, and leaves them there


class MIPSOLVE(ConicSolver):
    """Takes the keywords of `mipsolve.solve`, as does `problem.solve`. The result is `solver_stats.extra_stats`."""

    MIP_CAPABLE = True
    BOUNDED_VARIABLES = True
    MI_SUPPORTED_CONSTRAINTS = ConicSolver.SUPPORTED_CONSTRAINTS

    def __init__(self, **keywords: Any) -> None:
        super().__init__()
        self._keywords = keywords

    def __eq__(self, other: object) -> bool:
        """CVXPY compiles a problem again, and forgets its warm start, for a solver that differs from the last one."""
        return isinstance(other, MIPSOLVE) and type(other) is type(self) and other._keywords == self._keywords

    def __hash__(self) -> int:
        return hash(type(self))

    def name(self) -> str:
        return "MIPSOLVE"

    def import_solver(self) -> None:
        """It is imported already."""

    def cite(self, data: dict[str, Any]) -> str:
        return f"@misc{{mipsolve, title = {{mipsolve}}, note = {{Version {__version__}}}}}"

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data, inverse_data = super().apply(problem)
        for key, places in (keys.BOOL_IDX, problem.x.boolean_idx), (keys.INT_IDX, problem.x.integer_idx):
            data[key] = [int(place[0]) for place in places]
        return data, inverse_data

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: Any = None,
    ) -> tuple[Result, dict[str, float]]:
        """The result, and the duals of its rows: for an infeasible LP, those that prove it so."""
        model, cache = _translate(data), {} if solver_cache is None else solver_cache
        given = {name: value for name, value in solver_opts.items() if name not in CVXPYS_OWN}
        keywords: dict[str, Any] = {"log": verbose} | self._keywords | given
        if warm_start and self.name() in cache:
            cache[self.name()].model = model
        else:
            cache[self.name()] = Solver(model)
        if warm_start and not model.is_continuous and (start := _start(data[keys.PARAM_PROB])):
            keywords.setdefault("start", start)
        result = cache[self.name()].solve(**keywords)
        if result.status == Status.INFEASIBLE and model.is_continuous:
            seconds = api.Query.of(**keywords).options.time_limit - result.seconds["solve"]
            return result, api.solve(_least_violation(model), time_limit=max(0.0, seconds)).duals
        return result, result.duals

    def invert(self, solution: tuple[Result, dict[str, float]], inverse_data: dict[str, Any]) -> Any:
        result, duals = solution
        facts = {
            keys.SOLVE_TIME: result.seconds["solve"],
            keys.NUM_ITERS: result.counts["iterations"],
            keys.EXTRA_STATS: result,
        }
        multipliers = {}
        if duals:
            constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
            negated = 0.0 - np.array(list(duals.values()))
            multipliers = utilities.get_dual_values(negated, utilities.extract_dual_value, constraints)
        # CVXPY takes USER_LIMIT to promise a solution.
        status = VERDICTS.get(result.status, keys.SOLVER_ERROR if result.objective is None else keys.USER_LIMIT)
        if result.objective is None or status == keys.SOLVER_ERROR:
            failure = failure_solution(status, facts)
            failure.dual_vars = multipliers
            return failure
        values = {inverse_data[self.VAR_ID]: np.array(list(result.values.values()))}
        return Solution(status, result.objective + inverse_data[keys.OFFSET], values, multipliers, facts)


def _translate(data: dict[str, Any]) -> Model:
    cost, sides, binary = data[keys.C], data[keys.B], data[keys.BOOL_IDX]
    lower, upper = (
        floats(len(cost), default) if data.get(key) is None else np.array(data[key], float)
        for key, default in ((keys.LOWER_BOUNDS, -math.inf), (keys.UPPER_BOUNDS, math.inf))
    )
    lower[binary], upper[binary] = np.maximum(lower[binary], 0), np.minimum(upper[binary], 1)
    integer = flags(len(cost))
    integer[binary + data[keys.INT_IDX]] = True
    row_lower = np.where(np.arange(len(sides)) < data[ConicSolver.DIMS].zero, sides, -math.inf)
    return from_arrays(cost, data[keys.A], row_lower, sides, lower=lower, upper=upper, integer=integer)


def _start(program: Any) -> dict[str, float]:
    """The values that the variables hold, from the user or from the last solve."""
    return {
        f"x{column}": value
        for variable in program.variables
        if variable.value is not None and not sparse.issparse(variable.value)
        for column, value in enumerate(np.ravel(variable.value, "F").tolist(), program.var_id_to_col[variable.id])
    }


def _least_violation(model: Model) -> Model:
    """Minimise the rows' total violation. If that is positive, the duals are a Farkas proof for the model."""
    identity, added = sparse.eye_array(model.rows), 2 * model.rows
    return from_arrays(
        np.concatenate([floats(model.columns), floats(added, 1.0)]),
        sparse.hstack([model.matrix, identity, -identity]),
        model.row_lower,
        model.row_upper,
        lower=np.concatenate([model.lower, floats(added)]),
        upper=np.concatenate([model.upper, floats(added, math.inf)]),
    )
