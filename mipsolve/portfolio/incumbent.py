"""From a point of a stage to a solution of the run."""

import numpy as np

from mipsolve.core.budget import UNLIMITED
from mipsolve.core.feasibility import is_feasible
from mipsolve.core.run import Run
from mipsolve.core.strategy import USUAL
from mipsolve.heuristics.repair import complete
from mipsolve.jit import Floats
from mipsolve.presolve.stage import Stage
from mipsolve.simplex.outcome import Outcome

PROMISE_TOLERANCE = 1e-9  # relative: by how much rounding and postsolve may worsen a point's objective


def matches(run: Run, stage: Stage, values: Floats) -> bool:
    """Whether the best solution is as good as this point of the stage promises to be."""
    promised = stage.problem.objective(values)
    return run.objective <= promised + max(run.allowed_gap(), PROMISE_TOLERANCE * abs(promised)) < np.inf


def accept(run: Run, stage: Stage, values: Floats, source: str, completing: bool = True) -> bool:
    """Return whether the point is the new best. If `completing`, continuous values that fall short are chosen again."""
    point = stage.restore(np.where(stage.problem.integer, np.round(values), values))
    rows, improved = run.problem.rows, run.offer(point, source)
    if run.problem.rows > rows or not (completing or stage.problem.integer.all()):
        return improved
    if (
        matches(run, stage, values)
        or run.problem.integer.all()
        or (source != "tree" and is_feasible(run.problem, point))
    ):
        return improved
    outcome, point = complete(
        run,
        run.problem,
        point,
        UNLIMITED if source == "tree" else USUAL.turn(run.problem.matrix.nnz),
    )
    return (outcome == Outcome.OPTIMAL and run.offer(point, source)) or improved
