"""Check what an LP solver claims, from the matrix and the bounds alone.

The form is the simplex's: minimise c x with A x - r = 0 and bounds on x and r. For any multipliers y whatever, with
d = c - y A, every feasible point has

    c x = y r + d x >= sum_i min(y_i r_i) + sum_j min(d_j x_j),

each minimum being taken over the variable's bounds (Neumaier and Shcherbina). With c = 0, a positive right side proves
that there is no feasible point. So inaccurate multipliers can weaken a bound or spoil a proof, but not make one false.

Round-off leaves a basic column's d_j near zero, not at it, and no sum can be bounded over an infinite range. Two
assumptions stand in: SUM_ROUNDOFF and NEAR for a d_j that is lost in its own terms, and `reach` for a missing bound.
"""

import math

from mipsolve.core.sparse import Compressed, line_length
from mipsolve.jit import Floats, Ints, State, floats, inline, kernel
from mipsolve.proof.sums import ROUNDING, add_exactly, dot_with_error, dot_with_size

SUM_ROUNDOFF = 1e-12  # of its terms' size: a sum this small may be a true zero
NEAR = 100.0  # times 1 + |x|: the distance over which such a sum is charged for
NEGLIGIBLE_MULTIPLIER = 1e-13  # in a model scaled to about 1


class Evidence(State):
    """An LP in working units, with the multipliers and the point to be checked. It shares the LP's arrays."""

    rows: int
    columns: int
    matrix: Compressed  # by column
    scale: Floats
    cost: Floats
    lower: Floats  # these three by variable: the columns, then the rows' activities
    upper: Floats
    point: Floats
    implied: Floats  # tighter bounds by side, signed and in true units as in logic/domain.py; empty if there are none
    multiplier: Floats
    extent: float  # the size of the largest side, and at least 1

    # What the last check found.
    doubt: float  # what it took off for round-off
    leaning: float  # the largest |d_j| that pointed along a missing bound
    work: int

    def __init__(
        self, matrix: Compressed, scale: Floats, cost: Floats, lower: Floats, upper: Floats, point: Floats, rows: int
    ) -> None:
        self.matrix, self.scale, self.lower, self.upper, self.point = matrix, scale, lower, upper, point
        self.rows, self.columns, self.implied, self.multiplier = rows, len(scale) - rows, floats(0), floats(rows)
        self.cost = cost


@kernel
def measure_sides(evidence: Evidence) -> None:
    """Set `extent`, after a change of the rows' sides."""
    extent = 1.0
    for variable in range(evidence.columns, evidence.columns + evidence.rows):
        lower, upper = abs(evidence.lower[variable]), abs(evidence.upper[variable])
        extent = max(extent, lower if lower < math.inf else 0.0, upper if upper < math.inf else 0.0)
    evidence.extent = extent


@inline
def farthest_value(evidence: Evidence, column: int, falling: bool, reach: float) -> float:
    """How far the column can go one way: to its bound, or to an implied one, or else `reach` times all in sight."""
    sign = 1.0 if falling else -1.0
    bound = evidence.lower[column] if falling else -evidence.upper[column]
    if len(evidence.implied) > 0:
        bound = max(bound, evidence.implied[2 * column + 1 - int(falling)] / evidence.scale[column])
    if bound == -math.inf:
        bound = -reach * (evidence.extent + abs(evidence.point[column]))
    return sign * bound


@kernel
def dual_bound(evidence: Evidence, cost_weight: float, reach: float, reduced: Floats) -> float:
    """The right side above, less its round-off, for `cost_weight` times the costs. One pass over the matrix.

    Zeroes the multipliers that have no side to rest on. Writes each d_j to `reduced`, unless that is empty; columns
    fixed at zero are skipped.
    """
    matrix, multiplier, columns = evidence.matrix, evidence.multiplier, evidence.columns
    lowers, uppers, point = evidence.lower, evidence.upper, evidence.point
    total = lost = doubt = leaning = 0.0
    for row in range(evidence.rows):
        side = lowers[columns + row] if multiplier[row] > 0.0 else uppers[columns + row]
        if abs(multiplier[row]) > NEGLIGIBLE_MULTIPLIER and math.isfinite(side):
            total, lost = add_exactly(total, lost, multiplier[row] * side)
            doubt += ROUNDING * abs(multiplier[row] * side)
        else:
            multiplier[row] = 0.0
    entries = 0
    for column in range(columns):
        lower, upper = lowers[column], uppers[column]
        if lower == 0.0 and upper == 0.0:
            continue
        priced, size, share = dot_with_error(matrix, column, multiplier)
        cost, length, value = cost_weight * evidence.cost[column], line_length(matrix, column), point[column]
        rate, size, entries = cost - priced, size + abs(cost), entries + length
        error = share * size
        if len(reduced) > 0:
            reduced[column] = rate
        if abs(rate) <= SUM_ROUNDOFF * size + error:
            value = min(max(value, lower), upper)
            doubt += (abs(rate) + error) * min(upper - lower, NEAR * (1.0 + abs(value)))
        elif value != (lower if rate > 0.0 else upper):
            value = farthest_value(evidence, column, rate > 0.0, reach)
            if (lower if rate > 0.0 else -upper) == -math.inf:
                leaning = max(leaning, abs(rate))
        if value != 0.0:
            total, lost = add_exactly(total, lost, rate * value)
            doubt += error * abs(value)
    evidence.doubt, evidence.leaning = doubt, leaning
    evidence.work += (evidence.rows + columns + entries) // 2
    bound = total + lost - doubt
    return bound if math.isfinite(bound) else -math.inf


@kernel
def row_error(evidence: Evidence, weight: Floats, position: Ints, column: int, dropped: float) -> float:
    """How far a column can stray from its tableau row `weight @ [A, -I]`, in which entries below `dropped` are zero.

    The row should hold at the point, and be 1 on this column and 0 on the other basic variables, those with a position.
    """
    matrix, point, columns = evidence.matrix, evidence.point, evidence.columns
    residual = size = error = mass = 0.0
    largest, entries = evidence.extent, 0
    for variable in range(columns + evidence.rows):
        value = point[variable]
        if value == 0.0 and position[variable] < 0:
            continue
        if variable < columns:
            entry, terms = dot_with_size(matrix, variable, weight)
            entries += line_length(matrix, variable)
        else:
            entry, terms = -weight[variable - columns], abs(weight[variable - columns])
        residual, size, mass = residual + entry * value, size + terms * abs(value), mass + terms
        if position[variable] >= 0:
            span = min(evidence.upper[variable] - evidence.lower[variable], NEAR * (1.0 + abs(value)))
            error += abs(entry - int(variable == column)) * span
            largest = max(largest, abs(value))
    evidence.work += (evidence.rows + columns + entries) // 2
    return error + abs(residual) + 4 * ROUNDING * size + ROUNDING * NEAR * mass + dropped * largest


@kernel
def is_ray(evidence: Evidence, direction: Floats, sizes: Floats) -> bool:
    """Whether the objective falls for ever along the columns' `direction`, once it is zeroed where bounds forbid it.

    Overwrites the rest of `direction` with the rows' rates, and `sizes` with the sizes of their terms.
    """
    matrix, columns = evidence.matrix, evidence.columns
    direction[columns:] = 0.0
    sizes[:] = 0.0
    fall = size = 0.0
    for column in range(columns):
        if math.isfinite(evidence.upper[column] if direction[column] > 0.0 else evidence.lower[column]):
            direction[column] = 0.0
        for k in range(matrix.start[column], matrix.start[column + 1]):
            direction[columns + matrix.index[k]] += matrix.value[k] * direction[column]
            sizes[matrix.index[k]] += abs(matrix.value[k] * direction[column])
        fall -= evidence.cost[column] * direction[column]
        size += abs(evidence.cost[column] * direction[column])
    evidence.work += 2 * len(matrix.index)
    for row in range(evidence.rows):
        rate = direction[columns + row]
        blocked = math.isfinite(evidence.upper[columns + row] if rate > 0.0 else evidence.lower[columns + row])
        if blocked and abs(rate) > SUM_ROUNDOFF * sizes[row]:
            return False
    return fall > SUM_ROUNDOFF * size
