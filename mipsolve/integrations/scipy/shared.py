"""What `milp` and `linprog` have in common."""

from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse as sparse
from numpy.typing import ArrayLike

from mipsolve import api
from mipsolve.core.arrays import as_costs, as_matrix, as_names, as_vector
from mipsolve.core.errors import InputError
from mipsolve.core.model import Model
from mipsolve.core.result import Result, Status
from mipsolve.formats import ModelFile
from mipsolve.jit import Floats, floats
from mipsolve.search.small import try_small
from mipsolve.solver import Shortcut

CODES = {
    Status.OPTIMAL: (0, "Optimization terminated successfully."),
    Status.TIME_LIMIT: (1, "Time limit reached."),
    Status.NODE_LIMIT: (1, "Node limit reached."),
    Status.INFEASIBLE: (2, "The problem is infeasible."),
    Status.UNBOUNDED: (3, "The problem is unbounded."),
    Status.MEMORY_LIMIT: (4, "Memory limit reached."),
    Status.INTERRUPTED: (4, "The solve was interrupted."),
    Status.NUMERICAL_ERROR: (4, "Numerical difficulties prevented a checked answer."),
}
RENAMED = {"disp": "log", "mip_rel_gap": "gap", "mip_abs_gap": "absolute_gap", "mip_max_nodes": "node_limit"}

Block = tuple[sparse.csc_array, Floats, Floats]  # some rows, with their lower and upper sides


class OptimizeResult(dict[str, Any]):
    """A dictionary whose keys are also attributes."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(name)
        return self[name]

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value


class OptimizeWarning(RuntimeWarning, UserWarning):
    """An option is ignored."""


def as_cost(c: ArrayLike) -> Floats:
    if not len(cost := as_costs("c", c)):
        raise InputError("c must have at least one element")
    return cost


def as_model(cost: Floats, integrality: ArrayLike | None, lower: Floats, upper: Floats, blocks: list[Block]) -> Model:
    """The arrays have been checked and copied already, so this does not go through `from_arrays`."""
    kinds = as_vector("integrality", 0 if integrality is None else integrality, len(cost))
    if not set(kinds.tolist()) <= {0, 1, 2, 3}:
        raise InputError("integrality must hold 0 (continuous), 1 (integer), 2 (semi-continuous) or 3 (semi-integer)")
    if len(blocks) > 1:
        matrices, lowers, uppers = zip(*blocks, strict=True)
        blocks = [(sparse.vstack(matrices, format="csc"), np.concatenate(lowers), np.concatenate(uppers))]
    matrix, row_lower, row_upper = blocks[0] if blocks else (as_matrix("A", [], len(cost)), floats(0), floats(0))
    names = as_names("columns", None, "x", len(cost)), as_names("rows", None, "r", matrix.shape[0])
    return Model(matrix, cost, lower, upper, row_lower, row_upper, kinds % 2 == 1, kinds >= 2, *names)


def solve(model: Model, settings: dict[str, Any], shortcut: Shortcut = try_small) -> Result:
    request = api.Query.of(**settings)
    found = api.as_asked(ModelFile(model), request.options)
    hints = request.hints(found)
    return request.solve(found.model, replace(hints, shortcut=shortcut) if request.is_plain else hints)


def as_array(by_name: dict[str, float]) -> Floats:
    return np.fromiter(by_name.values(), np.float64, len(by_name))


def shared_fields(model: Model, result: Result) -> OptimizeResult:
    status, message = CODES[result.status]
    searched = bool(result.values) and not model.is_continuous
    return OptimizeResult(
        status=status,
        message=message,
        success=status == 0,
        x=as_array(result.values) if result.values else None,
        fun=result.objective,
        mip_node_count=result.counts["nodes"] if searched else None,
        mip_dual_bound=result.bound if searched else None,
        mip_gap=result.gap if searched else None,
    )
