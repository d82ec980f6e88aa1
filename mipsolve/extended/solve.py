"""Solve any model."""

from mipsolve import solver
from mipsolve.core.errors import InputError
from mipsolve.core.model import Model
from mipsolve.core.options import Options
from mipsolve.core.result import Result


def solve(
    model: Model, options: Options, listener: solver.StoppingListener | None = None, hints: solver.Hints | None = None
) -> Result:
    """As `solver.solve`, which takes only plain models."""
    if model.extensions:
        raise InputError(f"{model.extensions[0]} are not supported")
    return solver.solve(model, options, listener, hints)
