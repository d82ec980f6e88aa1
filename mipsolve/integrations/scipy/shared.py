"""What `milp` and `linprog` have in common."""

import warnings
from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse as sparse
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult, OptimizeWarning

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
    Status.WORK_LIMIT: (1, "Work limit reached."),
    Status.STALL_LIMIT: (1, "Stall limit reached."),
    Status.SOLUTION_LIMIT: (1, "Solution limit reached."),
    Status.TARGET_REACHED: (1, "Objective target reached."),
    Status.INFEASIBLE: (2, "The problem is infeasible."),
    Status.UNBOUNDED: (3, "The problem is unbounded."),
    Status.CUTOFF: (4, "No solution is as good as the cutoff."),
    Status.MEMORY_LIMIT: (4, "Memory limit reached."),
    Status.INTERRUPTED: (4, "The solve was interrupted."),
    Status.NUMERICAL_ERROR: (4, "Numerical difficulties prevented a checked answer."),
}

Block = tuple[sparse.csc_array, Floats, Floats]  # some rows, with their lower and upper sides


class IgnoredOption(OptimizeWarning, RuntimeWarning):
    """SciPy warns of this with an OptimizeWarning in `linprog` and a RuntimeWarning in `milp`. Either filter works."""


def warn_ignored(text: str) -> None:
    """Warn at the line that called `milp` or `linprog`, from a function that they call."""
    warnings.warn(text, IgnoredOption, stacklevel=4)


def as_cost(c: ArrayLike) -> Floats:
    """The costs, of which SciPy wants at least one."""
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
    """As `mipsolve.solve`, but with a quicker route tried first."""
    request = api.Query.of(**settings)
    found = api.as_asked(ModelFile(model), request.options)
    hints = request.hints(found)
    return request.solve(found.model, replace(hints, shortcut=shortcut) if request.is_plain else hints)


def shared_fields(model: Model, result: Result) -> OptimizeResult:
    """The fields that `milp` returns."""
    status, message = CODES[result.status]
    searched = result.x is not None and not model.is_continuous
    return OptimizeResult(
        status=status,
        message=message,
        success=status == 0,
        x=result.x,
        fun=result.objective,
        mip_node_count=result.counts["nodes"] if searched else None,
        mip_dual_bound=result.bound if searched else None,
        mip_gap=result.gap if searched else None,
    )
