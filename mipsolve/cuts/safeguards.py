"""The one way into the pool: make a cut numerically safe, tighten it, and keep it if it is still violated."""

import math

from mipsolve.cuts.pool import store
from mipsolve.cuts.relaxation import Relaxation
from mipsolve.cuts.scaling import integral_scale, nearest
from mipsolve.cuts.sums import Sum, drop_term, largest_term
from mipsolve.cuts.workspace import Workspace
from mipsolve.jit import floor, inline, kernel

DYNAMISM = 1e6  # the largest ratio between two coefficients of a cut
NOISE = 1e-13  # a coefficient this far below the largest is what cancellation left of a zero
LARGEST_LIMIT = 1e9  # relative to the largest coefficient
SAFETY = 1e-13  # the share of its terms' size by which an inexact cut is loosened
LEAST_DEPTH = 1e-5
LARGEST_WHOLE_COEFFICIENT = 1e4


@inline
def _bound_for(lp: Relaxation, column: int, coefficient: float) -> float:
    """The bound at which a term is least."""
    return lp.lower[column] if coefficient > 0.0 else lp.upper[column]


@kernel
def _relax_small_terms(lp: Relaxation, cut: Sum) -> bool:
    """Replace fixed columns and tiny coefficients by bounds. False if a bound is missing."""
    noise, largest = NOISE * largest_term(cut), 0.0
    for k in range(cut.count):
        if lp.lower[cut.index[k]] < lp.upper[cut.index[k]]:
            largest = max(largest, abs(cut.value[cut.index[k]]))
    for k in range(cut.count - 1, -1, -1):
        column = cut.index[k]
        coefficient = cut.value[column]
        if abs(coefficient) * DYNAMISM <= largest or lp.lower[column] == lp.upper[column]:
            bound = _bound_for(lp, column, coefficient)
            if math.isfinite(bound):
                cut.limit -= coefficient * bound
            elif abs(coefficient) > noise:
                return False
            drop_term(cut, k)
    return True


@kernel
def _tighten_coefficients(lp: Relaxation, cut: Sum) -> None:
    """No integer coefficient need exceed the amount by which the cut can be violated at all."""
    excess, size = -cut.limit, abs(cut.limit)
    for k in range(cut.count):
        coefficient = cut.value[cut.index[k]]
        term = coefficient * _bound_for(lp, cut.index[k], -coefficient)
        excess, size = excess + term, size + abs(term)
    if not 1e-6 * size < excess < math.inf:
        return
    for k in range(cut.count):
        column = cut.index[k]
        coefficient = cut.value[column]
        if lp.integer[column] and abs(coefficient) > excess:
            cut.value[column] = excess if coefficient > 0.0 else -excess
            cut.limit += (cut.value[column] - coefficient) * _bound_for(lp, column, -coefficient)


@kernel
def _make_whole(space: Workspace) -> bool:
    """Scale a cut on integer columns to small whole numbers and round its limit down, if that is possible."""
    lp, cut = space.lp, space.cut
    for k in range(cut.count):
        if not lp.integer[cut.index[k]]:
            return False
        space.keys[k] = cut.value[cut.index[k]]
    scale = integral_scale(space.keys[: cut.count], 1e-10)
    if scale == 0.0 or scale * largest_term(cut) > LARGEST_WHOLE_COEFFICIENT:
        return False
    limit = cut.limit * scale
    for k in range(cut.count):
        scaled = space.keys[k] * scale
        change = nearest(scaled) - scaled
        bound = _bound_for(lp, cut.index[k], -change)
        if math.isfinite(bound):
            limit += change * bound
        elif abs(change) > NOISE * abs(scaled):
            return False
    for k in range(cut.count):
        cut.value[cut.index[k]] = nearest(space.keys[k] * scale)
    cut.limit = floor(limit + 1e-4 + 1e-9 * abs(limit))
    return True


@kernel
def _normalise(lp: Relaxation, cut: Sum) -> None:
    """Scale the largest coefficient to 1, and allow for rounding error in the limit."""
    largest, size = largest_term(cut), abs(cut.limit)
    for k in range(cut.count):
        size += abs(cut.value[cut.index[k]] * lp.point[cut.index[k]])
        cut.value[cut.index[k]] /= largest
    cut.limit = (cut.limit + SAFETY * size) / largest


@kernel
def offer(space: Workspace) -> bool:
    """Put `space.cut`, a valid inequality on the columns, in the pool if it is safe, short and violated."""
    lp, cut = space.lp, space.cut
    space.work += 10 * cut.count
    if not _relax_small_terms(lp, cut) or cut.count == 0 or cut.count > space.longest_cut:
        return False
    _tighten_coefficients(lp, cut)
    if not abs(cut.limit) <= LARGEST_LIMIT * largest_term(cut):
        return False
    if not _make_whole(space):
        _normalise(lp, cut)
    violation, squares = -cut.limit, 0.0
    for k in range(cut.count):
        coefficient = cut.value[cut.index[k]]
        violation += coefficient * lp.point[cut.index[k]]
        squares += coefficient * coefficient
    return violation > LEAST_DEPTH * math.sqrt(squares) and store(space.pool, cut, space.origin)
