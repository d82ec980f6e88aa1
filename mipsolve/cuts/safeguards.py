"""The one way into the pool: make a cut numerically safe, tighten it, and keep it if it is still violated."""

import math

from mipsolve.core.sparse import (
    drop_entry,
    largest_size,
)
from mipsolve.cuts.inequality import Inequality, add_to_limit
from mipsolve.cuts.pool import store
from mipsolve.cuts.relaxation import RowwiseLP
from mipsolve.cuts.scaling import integral_scale, nearest
from mipsolve.cuts.tolerances import CANCELLATION, TERM_ERROR, UNIT_ROUNDOFF
from mipsolve.cuts.workspace import CutWorkspace
from mipsolve.jit import floor, inline, kernel

DYNAMISM = 1e6  # the largest ratio between two coefficients of a cut
LARGEST_LIMIT = 1e9  # relative to the largest coefficient
LEAST_DEPTH = 1e-5  # a shallower cut is unlikely ever to be chosen
LEAST_EXCESS = 1e-6  # of its terms' size; a smaller excess has too few true digits to serve as a coefficient
LARGEST_WHOLE_COEFFICIENT = 1e4  # with larger ones, rounding the limit gains next to nothing
NEARLY_WHOLE = 1e-10  # the share by which a coefficient may be moved to make it whole
LIMIT_MARGIN = 1e-4  # a limit this far below a whole number, plus a share of itself, is rounded up to it
LIMIT_SHARE = 1e-9


@inline
def _bound_for(lp: RowwiseLP, column: int, coefficient: float) -> float:
    """The bound at which a term is least."""
    return lp.lower[column] if coefficient > 0.0 else lp.upper[column]


@kernel
def _relax_small_terms(lp: RowwiseLP, cut: Inequality) -> bool:
    """Replace fixed columns and tiny coefficients by bounds. False if a bound is missing."""
    noise, largest = CANCELLATION * largest_size(cut.terms), 0.0
    for k in range(cut.terms.count):
        if lp.lower[cut.terms.index[k]] < lp.upper[cut.terms.index[k]]:
            largest = max(largest, abs(cut.terms.value[cut.terms.index[k]]))
    for k in range(cut.terms.count - 1, -1, -1):
        column = cut.terms.index[k]
        coefficient = cut.terms.value[column]
        if abs(coefficient) * DYNAMISM <= largest or lp.lower[column] == lp.upper[column]:
            bound = _bound_for(lp, column, coefficient)
            if math.isfinite(bound):
                add_to_limit(cut, -coefficient * bound)
            elif abs(coefficient) <= noise:
                cut.error += abs(coefficient) * lp.reach[column]
            else:
                return False
            drop_entry(cut.terms, k)
    return True


@kernel
def _tighten_coefficients(lp: RowwiseLP, cut: Inequality) -> None:
    """No integer coefficient need exceed the amount by which the cut can be violated at all."""
    excess, size = -cut.limit, abs(cut.limit)
    for k in range(cut.terms.count):
        coefficient = cut.terms.value[cut.terms.index[k]]
        term = coefficient * _bound_for(lp, cut.terms.index[k], -coefficient)
        excess, size = excess + term, size + abs(term)
    if not LEAST_EXCESS * size < excess < math.inf:
        return
    tightened = False
    for k in range(cut.terms.count):
        column = cut.terms.index[k]
        coefficient = cut.terms.value[column]
        if lp.integer[column] and abs(coefficient) > excess:
            cut.terms.value[column] = excess if coefficient > 0.0 else -excess
            add_to_limit(cut, (cut.terms.value[column] - coefficient) * _bound_for(lp, column, -coefficient))
            tightened = True
    if tightened:
        cut.error += UNIT_ROUNDOFF * cut.terms.count * size


@kernel
def _make_whole(space: CutWorkspace) -> bool:
    """Scale a cut on integer columns to small whole numbers and round its limit down, if that is possible."""
    lp, cut = space.lp, space.cut
    for k in range(cut.terms.count):
        if not lp.integer[cut.terms.index[k]]:
            return False
        space.keys[k] = cut.terms.value[cut.terms.index[k]]
    scale = integral_scale(space.keys[: cut.terms.count], NEARLY_WHOLE)
    if scale == 0.0 or scale * largest_size(cut.terms) > LARGEST_WHOLE_COEFFICIENT:
        return False
    limit = (cut.limit + cut.error) * scale
    for k in range(cut.terms.count):
        scaled = space.keys[k] * scale
        change = nearest(scaled) - scaled
        bound = _bound_for(lp, cut.terms.index[k], -change)
        reach = lp.reach[cut.terms.index[k]]
        if not (math.isfinite(bound) or abs(change) <= CANCELLATION * abs(scaled)):
            return False
        limit += (change * bound if math.isfinite(bound) else abs(change) * reach) + TERM_ERROR * abs(scaled) * reach
    for k in range(cut.terms.count):
        cut.terms.value[cut.terms.index[k]] = nearest(space.keys[k] * scale)
    cut.limit = floor(limit + LIMIT_MARGIN + LIMIT_SHARE * abs(limit))
    return True


@kernel
def _normalise(lp: RowwiseLP, cut: Inequality) -> None:
    """Scale the largest coefficient to 1, and move the limit outward by the cut's error."""
    terms, largest, size = cut.terms, largest_size(cut.terms), abs(cut.limit)
    for k in range(terms.count):
        size += abs(terms.value[terms.index[k]]) * lp.reach[terms.index[k]]
        terms.value[terms.index[k]] /= largest
    cut.limit = (cut.limit + cut.error + TERM_ERROR * size) / largest


@kernel
def offer(space: CutWorkspace) -> bool:
    """Put `space.cut`, a valid inequality on the columns, in the pool if it is safe, short and violated."""
    lp, cut = space.lp, space.cut
    space.work += 10 * cut.terms.count
    if not _relax_small_terms(lp, cut) or cut.terms.count == 0 or cut.terms.count > space.longest_cut:
        return False
    _tighten_coefficients(lp, cut)
    if not abs(cut.limit) <= LARGEST_LIMIT * largest_size(cut.terms):
        return False
    if not _make_whole(space):
        _normalise(lp, cut)
    violation, squares = -cut.limit, 0.0
    for k in range(cut.terms.count):
        coefficient = cut.terms.value[cut.terms.index[k]]
        violation += coefficient * lp.point[cut.terms.index[k]]
        squares += coefficient * coefficient
    return violation > LEAST_DEPTH * math.sqrt(squares) and store(space.pool, cut, space.origin)
