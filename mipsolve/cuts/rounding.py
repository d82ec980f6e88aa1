"""Complemented mixed-integer rounding of a knapsack (Marchand and Wolsey, 2001).

With `f` the fractional part of `capacity / divisor`, an integer entry whose weight is `divisor * (q + r)`, with
`q` whole and `0 <= r < 1`, gets the coefficient `divisor * (q * (1 - f) + max(0, r - f))`.
"""

import math

from mipsolve.cuts.relaxation import fractionality
from mipsolve.cuts.substitution import FREE, can_complement, complement, keep_if_deeper
from mipsolve.cuts.tolerances import CANCELLATION, LEAST_VIOLATION, TIE
from mipsolve.cuts.workspace import CutWorkspace, MixedKnapsack
from mipsolve.jit import floor, inline, kernel

LEAST_FRACTION = 0.005  # nearer to a whole number, rounding would magnify errors too much
LARGEST_QUOTIENT = 1e8  # a larger one leaves too few digits after the point
LEAST_DIVISOR = 1e-6  # a smaller weight may be noise
DISTINCT = 1e-6  # divisors that differ by a smaller share give the same cut
LEAST_SQUARES = 1e-12  # keeps the depth of an empty cut finite
MOST_DIVISORS = 8
MOST_COMPLEMENTS = 20


@inline
def _rounded(quotient: float, fraction: float) -> float:
    """The rounding function of the formula above, in units of the divisor."""
    whole = floor(quotient)
    return whole * (1.0 - fraction) + max(0.0, quotient - whole - fraction)


@inline
def _free_entries_are_whole(knapsack: MixedKnapsack, divisor: float) -> bool:
    for k in range(knapsack.first_integer, knapsack.count):
        if knapsack.bound[k] == FREE and fractionality(knapsack.weight[k] / divisor) > CANCELLATION:
            return False
    return True


@kernel
def rounding_depth(space: CutWorkspace, divisor: float) -> float:
    """The depth of the cut for one divisor, or 0 if it is unsafe or not violated."""
    knapsack = space.knapsack
    scale = 1.0 / divisor
    whole = floor(knapsack.capacity * scale)
    fraction = knapsack.capacity * scale - whole
    if not LEAST_FRACTION <= fraction <= 1.0 - LEAST_FRACTION or knapsack.size * scale > LARGEST_QUOTIENT:
        return 0.0
    violation = knapsack.continuous_activity * scale - whole * (1.0 - fraction)
    for place in range(knapsack.moving):
        k = knapsack.moving_entries[place]
        violation += _rounded(knapsack.weight[k] * scale, fraction) * knapsack.value[k]
    space.work += 2 * knapsack.moving + 5
    if violation <= LEAST_VIOLATION or (knapsack.free > 0 and not _free_entries_are_whole(knapsack, divisor)):
        return 0.0
    squares = knapsack.continuous_squares * scale * scale
    for k in range(knapsack.first_integer, knapsack.count):
        coefficient = _rounded(knapsack.weight[k] * scale, fraction)
        squares += coefficient * coefficient
    space.work += knapsack.count - knapsack.first_integer
    return violation / math.sqrt(max(squares, LEAST_SQUARES))


@kernel
def round_with(knapsack: MixedKnapsack, divisor: float) -> None:
    """Overwrite `knapsack.trial` with the rounding for a divisor that `rounding_depth` accepts; keep it if deeper."""
    whole = floor(knapsack.capacity / divisor)
    fraction = knapsack.capacity / divisor - whole
    for k in range(knapsack.first_integer, knapsack.count):
        knapsack.trial[k] = divisor * _rounded(knapsack.weight[k] / divisor, fraction)
    keep_if_deeper(knapsack, divisor * whole * (1.0 - fraction))


@kernel
def _list_divisors(space: CutWorkspace) -> int:
    """Put in `space.keys` the distinct weights of entries between their bounds, 1, and a value above them all."""
    knapsack, divisors = space.knapsack, space.keys
    count, largest = 0, 0.0
    for place in range(knapsack.moving):
        weight = abs(knapsack.weight[knapsack.moving_entries[place]])
        largest = max(largest, weight)
        new = weight > LEAST_DIVISOR and abs(weight - 1.0) > TIE and count < MOST_DIVISORS
        for other in range(count):
            new = new and abs(divisors[other] - weight) > DISTINCT * weight
        if new:
            divisors[count] = weight
            count += 1
    divisors[count], divisors[count + 1] = 1.0, largest + 1.0
    return count + 2


@kernel
def round_knapsack(space: CutWorkspace) -> None:
    """Search for the best divisor, then for the entries that are better measured from their other bound."""
    knapsack = space.knapsack
    best, divisor = 0.0, 0.0
    for place in range(_list_divisors(space)):
        depth = rounding_depth(space, space.keys[place])
        if depth > best * (1.0 + TIE):
            best, divisor = depth, space.keys[place]
    if best == 0.0:
        return
    smaller = divisor
    for _ in range(3):
        smaller *= 0.5
        depth = rounding_depth(space, smaller)
        if depth > best * (1.0 + TIE):
            best, divisor = depth, smaller
    for place in range(min(knapsack.moving, MOST_COMPLEMENTS)):
        k = knapsack.moving_entries[place]
        if can_complement(knapsack, k):
            complement(knapsack, k)
            depth = rounding_depth(space, divisor)
            if depth > best * (1.0 + TIE):
                best = depth
            else:
                complement(knapsack, k)
    round_with(knapsack, divisor)
