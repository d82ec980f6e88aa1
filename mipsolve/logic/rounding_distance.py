"""How far a fractional column really is from each of its roundings.

A column without cost can often move at no charge until some row's slack runs out. A big-M switch at 0.998 may be 0.01
from either value. Its fraction then tells only which of many optima the LP ended at, and would mislead the search.
"""

from mipsolve.jit import floor, inline, kernel
from mipsolve.logic.subproblem import Subproblem
from mipsolve.simplex.state import true_value


@inline
def distance_of(sub: Subproblem, column: int, step: float) -> float:
    """The part of this step that lies beyond the slack of the model's rows."""
    lp, beyond, scaled = sub.lp, 0.0, step / sub.lp.scale[column]
    for k in range(lp.matrix.start[column], lp.matrix.start[column + 1]):
        if lp.matrix.index[k] < sub.model_rows:
            row, change = lp.columns + lp.matrix.index[k], lp.matrix.value[k] * scaled
            activity = true_value(lp, row) / lp.scale[row]
            slack = lp.upper[row] - activity if change > 0 else activity - lp.lower[row]
            lp.work += 4
            if slack <= lp.tolerance:
                return abs(step)
            if abs(change) > slack + lp.tolerance:
                beyond = max(beyond, 1 - slack / abs(change))
    return beyond * abs(step)


@kernel
def rounding_distances(sub: Subproblem, column: int, value: float) -> tuple[float, float]:
    """Down and up, from the LP's solution. Zero means that the column can be rounded that way for nothing."""
    fraction = value - floor(value)
    if sub.lp.true_cost[column] != 0.0 or not sub.uses_slack:
        return fraction, 1 - fraction
    return distance_of(sub, column, -fraction), distance_of(sub, column, 1 - fraction)
