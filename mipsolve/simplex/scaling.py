"""Scale rows, columns and costs by powers of two, which changes no digit of the data.

Each kernel takes the matrix in true units, and overwrites `spare_lower` and `spare_upper`.
"""

import math

from mipsolve.core.sparse import Compressed
from mipsolve.jit import Floats, Ints, inline, kernel
from mipsolve.simplex.state import Simplex

PASSES = 4
WIDEST_SCALE = 2.0**20
EVEN_SPREAD = 16.0  # entries within this ratio of each other need no scaling of the columns
ROW_DRIFT = 4.0  # a row keeps an inherited scale while that leaves its largest entry within this ratio of 1
NEGLIGIBLE_SHARE = 1e-6  # of a line's largest entry: a smaller one does not pull its scale
COMFORTABLE_COST, LARGEST_COST = 1e4, 1e7  # after scaling; round-off in the duals grows with them
SMALLEST_COST = 1e-2  # but no cost is scaled down below this, toward the dual tolerance, to make room for a large one
HUGE_FACTOR = 1e300
ROOT_HALF = math.sqrt(0.5)


@inline
def nearest_power(value: float) -> float:
    """The power of two that is nearest by ratio, within the widest scales."""
    power = 1.0
    while value < power * ROOT_HALF and power * WIDEST_SCALE > 1.0:
        power *= 0.5
    while value >= 2 * power * ROOT_HALF and power < WIDEST_SCALE:
        power *= 2.0
    return power


@inline
def centring_scale(least: float, largest: float) -> float:
    """The factor that brings the two extremes of a line to either side of 1."""
    return 1.0 / math.sqrt(max(least, NEGLIGIBLE_SHARE * largest) * largest)


@kernel
def find_row_extremes(lp: Simplex, matrix: Compressed) -> None:
    """Put the least and largest size in each row of the column-scaled matrix into the spare vectors; 1 if empty."""
    least, largest = lp.spare_lower[: lp.rows], lp.spare_upper[: lp.rows]
    least[:] = math.inf
    largest[:] = 0.0
    for column in range(lp.columns):
        scale = lp.scale[column]
        for k in range(matrix.start[column], matrix.start[column + 1]):
            row, size = matrix.index[k], abs(matrix.value[k]) * scale
            least[row], largest[row] = min(least[row], size), max(largest[row], size)
    for row in range(lp.rows):
        if largest[row] == 0.0:
            least[row] = largest[row] = 1.0


@kernel
def scale_columns(lp: Simplex, matrix: Compressed) -> None:
    """Geometric scaling, from column scales of 1: centre the rows and the columns in turn."""
    least, largest, row_scale = math.inf, 0.0, lp.spare_lower
    for k in range(matrix.start[lp.columns]):
        least, largest = min(least, abs(matrix.value[k])), max(largest, abs(matrix.value[k]))
    if largest <= EVEN_SPREAD * least:
        return
    for _ in range(PASSES):
        find_row_extremes(lp, matrix)
        for row in range(lp.rows):
            row_scale[row] = centring_scale(lp.spare_lower[row], lp.spare_upper[row])
        for column in range(lp.columns):
            least, largest = math.inf, 0.0
            for k in range(matrix.start[column], matrix.start[column + 1]):
                size = abs(matrix.value[k]) * row_scale[matrix.index[k]]
                least, largest = min(least, size), max(largest, size)
            if largest > 0.0:
                lp.scale[column] = centring_scale(least, largest)
    for column in range(lp.columns):
        lp.scale[column] = nearest_power(lp.scale[column])


@kernel
def inherit_scales(lp: Simplex, matrix: Compressed, old: Simplex, source: Ints) -> None:
    """Old variables keep their scales, and new rows get none yet. A new column's largest entry comes near 1."""
    for variable in range(lp.columns + lp.rows):
        lp.scale[variable] = old.scale[source[variable]] if source[variable] >= 0 else 0.0
    for column in range(lp.columns):
        if source[column] < 0:
            largest = 0.0
            for k in range(matrix.start[column], matrix.start[column + 1]):
                if lp.scale[lp.columns + matrix.index[k]] > 0.0:
                    largest = max(largest, abs(matrix.value[k]) / lp.scale[lp.columns + matrix.index[k]])
            lp.scale[column] = nearest_power(1.0 / largest) if largest > 0.0 else 1.0


@kernel
def scale_rows(lp: Simplex, matrix: Compressed) -> None:
    """Bring each row's largest entry near 1. A row is divided by the scale of its own variable."""
    find_row_extremes(lp, matrix)
    for row in range(lp.rows):
        largest, inherited = lp.spare_upper[row], lp.scale[lp.columns + row]
        if not inherited / ROW_DRIFT < largest < inherited * ROW_DRIFT:
            lp.scale[lp.columns + row] = 1.0 / nearest_power(1.0 / largest)


@kernel
def select(values: Floats, rank: int) -> float:
    """The value of this rank from the least, by Hoare's quickselect. Reorders the values."""
    first, last = 0, len(values) - 1
    while first < last:
        pivot, low, high = values[rank], first, last
        while low <= high:
            while values[low] < pivot:
                low += 1
            while values[high] > pivot:
                high -= 1
            if low <= high:
                values[low], values[high] = values[high], values[low]
                low, high = low + 1, high - 1
        first, last = low if high < rank else first, high if rank < low else last
    return values[rank]


@kernel
def scale_costs(lp: Simplex, cost: Floats) -> None:
    """Choose a `cost_scale` that keeps typical costs well above the dual tolerance and large ones in check."""
    sizes, count, least, largest = lp.spare_lower, 0, math.inf, 0.0
    for column in range(lp.columns):
        size = abs(cost[column] * lp.scale[column])
        if size > 0.0:
            sizes[count], least, largest = size, min(least, size), max(largest, size)
            count += 1
    lp.cost_scale = lp.typical_cost = 1.0
    if count > 0:
        typical = select(sizes[:count], count // 2)
        factor = min(max(1 / typical, min(1.0, COMFORTABLE_COST / largest)), LARGEST_COST / largest)
        factor, power = min(max(factor, min(1.0, SMALLEST_COST / least), 1 / HUGE_FACTOR), HUGE_FACTOR), 1.0
        while power > factor:
            power *= 0.5
        while power <= factor:
            power *= 2.0
        lp.cost_scale, lp.typical_cost = power, min(max(typical * power, 1.0), 100.0)
