"""A CVXPY solver for linear and mixed-integer programs: `problem.solve(solver="MIPSOLVE")`, after this import.

CVXPY hands over: minimise `c @ x` with `A @ x == b` in the first rows and `A @ x <= b` in the rest. Its multipliers
are those of the Lagrangian `c @ x + y @ (A @ x - b)`, so they are our duals negated.
"""

import inspect
import math
import numbers
from typing import Any

import cvxpy.settings as keys
import numpy as np
import scipy.sparse as sparse
from cvxpy.error import SolverError
from cvxpy.reductions.flip_objective import FlipObjective
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers import defines, utilities
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from cvxpy.reductions.solvers.solving_chain import SolvingChain

from mipsolve import __version__, api
from mipsolve.core.arrays import from_arrays
from mipsolve.core.model import Model
from mipsolve.core.result import Result, Status
from mipsolve.incremental.solver import Solver
from mipsolve.integrations.settings import as_keywords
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
        """What `problem.solve(solver=...)` takes."""
        return "MIPSOLVE"

    def import_solver(self) -> None:
        """It is imported already."""

    def cite(self, data: dict[str, Any]) -> str:
        """A BibTeX entry."""
        return f"@misc{{mipsolve, title = {{mipsolve}}, note = {{Version {__version__}}}}}"

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """CVXPY's conic data, with the integer columns and the objective's constant, on which the gap depends."""
        data, inverse_data = super().apply(problem)
        data[keys.OFFSET] = float(inverse_data[keys.OFFSET])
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
        keywords = as_keywords({"log": verbose}, self._keywords, given)
        for name in keywords.keys() & {"cutoff", "target"}:
            if isinstance(keywords[name], numbers.Real) and _is_negated():
                keywords[name] *= -1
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
        """The result in CVXPY's terms."""
        result, duals = solution
        if result.status == Status.CUTOFF:  # CVXPY has no status for it, and would say only that the solver failed
            raise SolverError("MIPSOLVE proved that no solution is as good as the cutoff.")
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
        values = {inverse_data[self.VAR_ID]: result.x}
        return Solution(status, result.objective, values, multipliers, facts)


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
    offset = data[keys.OFFSET]
    return from_arrays(cost, data[keys.A], row_lower, sides, lower=lower, upper=upper, integer=integer, offset=offset)


def _is_negated() -> bool:
    """Whether the user maximises. CVXPY tells a solver nothing of it, so this asks the chain that is calling us."""
    frame = inspect.currentframe()
    while frame and not isinstance(frame.f_locals.get("self"), SolvingChain):
        frame = frame.f_back
    return frame is not None and any(isinstance(step, FlipObjective) for step in frame.f_locals["self"].reductions)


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


# For `solver="MIPSOLVE"`. The name stays out of `cvxpy.settings.SOLVERS`, or CVXPY would refuse a solver object.
defines.SOLVER_MAP_CONIC["MIPSOLVE"] = MIPSOLVE()
defines.INSTALLED_SOLVERS.append("MIPSOLVE")
