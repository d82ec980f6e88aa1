"""Between a combination of rows and a mixed knapsack: measure each variable from one of its bounds, and back."""

import math

from mipsolve.core.sparse import (
    PLACEHOLDER,
    add_entry,
    clear,
    largest_size,
    line_length,
)
from mipsolve.cuts.inequality import add_to_limit, reset
from mipsolve.cuts.relaxation import add_row_terms, bound_distance, fractionality
from mipsolve.cuts.safeguards import offer
from mipsolve.cuts.tolerances import CANCELLATION, FRACTIONAL, LEAST_VIOLATION, NEAR, TERM_ERROR, UNIT_ROUNDOFF
from mipsolve.cuts.workspace import CutWorkspace, MixedKnapsack
from mipsolve.jit import inline, kernel

# What a knapsack entry stands for. The sign is that of the variable in it.
LOWER = 1  # x - lower
UPPER = -1  # upper - x
VARIABLE_LOWER = 2  # x - (slope * y + constant)
VARIABLE_UPPER = -2  # (slope * y + constant) - x
FREE = 3  # x itself, an integer without bounds

# A term is replaced by its least value if its weight and that value are below these multiples of the noise.
SMALL_WEIGHT = 100.0
SMALL_TERM = 1e4
WIDEST = 1e4  # across a wider range, complementing would cost the capacity too many digits


@inline
def side_of(variable: int, bound: int) -> int:
    return 2 * variable + int(bound < 0)


@inline
def plain_bound(space: CutWorkspace, variable: int) -> int:
    lp = space.lp
    return LOWER if lp.point[variable] - lp.lower[variable] <= lp.upper[variable] - lp.point[variable] else UPPER


@inline
def _nearest_bound(space: CutWorkspace, variable: int, weight: float) -> int:
    """Ties go to the bound that lets the entry be dropped, and to a variable bound if it is that one."""
    lp, bounds = space.lp, space.bounds
    if variable >= lp.columns:
        return plain_bound(space, variable)
    below, above = bounds.gap[2 * variable], bounds.gap[2 * variable + 1]
    if lp.integer[variable] and (min(below, above) > NEAR or bound_distance(lp, variable) <= NEAR):
        return plain_bound(space, variable)
    if below < above - NEAR or (below <= above + NEAR and weight > 0.0):
        gain = lp.point[variable] - lp.lower[variable] - below
        return VARIABLE_LOWER if bounds.switch[2 * variable] >= 0 and (weight > 0.0 or gain > NEAR) else LOWER
    gain = lp.upper[variable] - lp.point[variable] - above
    return VARIABLE_UPPER if bounds.switch[2 * variable + 1] >= 0 and (weight < 0.0 or gain > NEAR) else UPPER


@inline
def _move_to_capacity(knapsack: MixedKnapsack, term: float) -> None:
    knapsack.capacity -= term
    knapsack.size += abs(term)
    knapsack.error += TERM_ERROR * abs(term) + UNIT_ROUNDOFF * abs(knapsack.capacity)


@inline
def _append(knapsack: MixedKnapsack, variable: int, bound: int, weight: float, value: float) -> None:
    k = knapsack.count
    knapsack.variable[k], knapsack.bound[k], knapsack.weight[k], knapsack.value[k] = variable, bound, weight, value
    knapsack.cut[k] = weight
    knapsack.count += 1


@inline
def _substitute_continuous(space: CutWorkspace, variable: int, weight: float, bound: int) -> None:
    """Write the variable as a bound plus or minus `z >= 0`. A term `weight * z >= 0` is left out, which relaxes."""
    lp, bounds, knapsack = space.lp, space.bounds, space.knapsack
    if abs(bound) == VARIABLE_LOWER:
        side = side_of(variable, bound)
        origin = bounds.constant[side]
        value = origin + bounds.slope[side] * lp.point[bounds.switch[side]] - lp.point[variable]
        add_entry(space.integers, bounds.switch[side], weight * bounds.slope[side])
        knapsack.error += abs(weight) * bounds.error[side]
    else:
        origin = lp.lower[variable] if bound == LOWER else lp.upper[variable]
        value = origin - lp.point[variable]
    _move_to_capacity(knapsack, weight * origin)
    if bound > 0:
        value = -value
    else:
        weight = -weight
    if weight < 0.0:
        _append(knapsack, variable, bound, weight, value)
        knapsack.continuous_activity += weight * value
        norm = weight if variable < lp.columns else weight * lp.largest[variable - lp.columns]
        knapsack.continuous_squares += norm * norm


@kernel
def _substitute_integers(space: CutWorkspace) -> bool:
    """Measure each integer from its nearer bound. Return whether any is fractional."""
    lp, knapsack, integers = space.lp, space.knapsack, space.integers
    knapsack.first_integer, knapsack.moving, knapsack.free = knapsack.count, 0, 0
    fractional = False
    for place in range(integers.count):
        variable = integers.index[place]
        weight, bound = integers.value[variable], plain_bound(space, variable)
        if abs(weight) <= PLACEHOLDER:
            continue
        origin = lp.lower[variable] if bound == LOWER else lp.upper[variable]
        sign = float(bound)
        if not math.isfinite(origin):
            bound, origin = FREE, 0.0
            knapsack.free += 1
            knapsack.error += CANCELLATION * abs(weight) * lp.reach[variable]
        value = sign * (lp.point[variable] - origin)
        if abs(value) > NEAR:
            knapsack.moving_entries[knapsack.moving] = knapsack.count
            knapsack.moving += 1
            fractional = fractional or fractionality(value) > FRACTIONAL
        _move_to_capacity(knapsack, weight * origin)
        knapsack.width[knapsack.count] = lp.upper[variable] - lp.lower[variable]
        _append(knapsack, variable, bound, sign * weight, value)
    return fractional


@kernel
def substitute_bounds(space: CutWorkspace, sign: float, variable_bounds: bool) -> bool:
    """Relax `sign * base <= 0` to `space.knapsack`. False if that fails or can give no violated cut."""
    lp, base, knapsack = space.lp, space.base, space.knapsack
    knapsack.count, knapsack.capacity, knapsack.size, knapsack.depth, knapsack.cut_limit = 0, 0.0, 0.0, 0.0, 0.0
    knapsack.continuous_activity, knapsack.continuous_squares, knapsack.error = 0.0, 0.0, space.base_error
    clear(space.integers)
    space.work += 6 * base.count + 10
    noise = CANCELLATION * largest_size(base)
    for place in range(base.count):
        variable = base.index[place]
        weight = sign * base.value[variable] if base.value[variable] != PLACEHOLDER else 0.0
        least = weight * (lp.lower[variable] if weight > 0.0 else lp.upper[variable]) if weight != 0.0 else 0.0
        if lp.lower[variable] == lp.upper[variable] or (
            abs(weight) <= SMALL_WEIGHT * noise and abs(least) < SMALL_TERM * noise
        ):
            _move_to_capacity(knapsack, least)
        elif abs(weight) > noise or variable >= lp.columns or lp.upper[variable] - lp.lower[variable] < math.inf:
            bound = int(space.forced_bound[variable])
            if bound == 0:
                bound = _nearest_bound(space, variable, weight) if variable_bounds else plain_bound(space, variable)
            if lp.integer[variable] and abs(bound) == LOWER:
                add_entry(space.integers, variable, weight)
            else:
                _substitute_continuous(space, variable, weight, bound)
        else:
            knapsack.error += abs(weight) * lp.reach[variable]
    return math.isfinite(knapsack.size) and _substitute_integers(space)


@kernel
def complement(knapsack: MixedKnapsack, k: int) -> None:
    """Measure a bounded integer entry from its other bound, in the knapsack and in its cut."""
    width = knapsack.width[k]
    _move_to_capacity(knapsack, knapsack.weight[k] * width)
    knapsack.cut_limit -= knapsack.cut[k] * width
    knapsack.error += UNIT_ROUNDOFF * abs(knapsack.cut_limit)
    knapsack.weight[k], knapsack.cut[k], knapsack.bound[k] = -knapsack.weight[k], -knapsack.cut[k], -knapsack.bound[k]
    knapsack.value[k] = width - knapsack.value[k]


@inline
def can_complement(knapsack: MixedKnapsack, k: int) -> bool:
    return knapsack.width[k] <= WIDEST


@kernel
def keep_if_deeper(knapsack: MixedKnapsack, limit: float) -> None:
    """Make `trial @ z <= limit` the knapsack's cut if it is deeper. Only integer entries of `trial` are read."""
    violation, squares = knapsack.continuous_activity - limit, knapsack.continuous_squares
    for k in range(knapsack.first_integer, knapsack.count):
        violation += knapsack.trial[k] * knapsack.value[k]
        squares += knapsack.trial[k] * knapsack.trial[k]
    if squares > 0.0 and violation > max(knapsack.depth, LEAST_VIOLATION) * math.sqrt(squares):
        first, end = knapsack.first_integer, knapsack.count
        knapsack.cut[first:end] = knapsack.trial[first:end]
        knapsack.cut_limit, knapsack.depth = limit, violation / math.sqrt(squares)


@kernel
def restore_term(space: CutWorkspace, variable: int, bound: int, coefficient: float) -> None:
    """Add to `space.cut`, in terms of the columns, a multiple of a variable's distance from a bound."""
    lp, cut = space.lp, space.cut
    if bound < 0:
        coefficient = -coefficient
    if abs(bound) == VARIABLE_LOWER:
        side = side_of(variable, bound)
        add_to_limit(cut, coefficient * space.bounds.constant[side])
        cut.error += abs(coefficient) * space.bounds.error[side]
        add_entry(cut.terms, space.bounds.switch[side], -coefficient * space.bounds.slope[side])
    elif bound != FREE:
        add_to_limit(cut, coefficient * (lp.lower[variable] if bound == LOWER else lp.upper[variable]))
    if variable < lp.columns:
        add_entry(cut.terms, variable, coefficient)
        cut.error += TERM_ERROR * abs(coefficient) * lp.reach[variable]
    else:
        cut.error += add_row_terms(cut.terms, lp, variable - lp.columns, coefficient)
        space.work += 2 * line_length(lp.matrix, variable - lp.columns)


@kernel
def offer_knapsack_cut(space: CutWorkspace) -> bool:
    """Write the knapsack's cut in terms of the columns, in `space.cut`, and offer it."""
    knapsack = space.knapsack
    if knapsack.depth == 0.0:
        return False
    reset(space.cut, knapsack.cut_limit)
    space.cut.error = knapsack.error + TERM_ERROR * abs(knapsack.cut_limit)
    for k in range(knapsack.count):
        if knapsack.cut[k] != 0.0:
            restore_term(space, knapsack.variable[k], knapsack.bound[k], knapsack.cut[k])
    return offer(space)
