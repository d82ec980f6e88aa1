"""The tolerances that several rules share, and the arithmetic that applies them."""

import math

from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.jit import floor, inline

EPSILON = 1e-9  # what a reduction may cost a row or a bound, far inside the tolerance of the final check
ALLOWANCE = FEASIBILITY / 2  # what rounding in favour of an integer point may violate a row by
CLEAR_VIOLATION = 10 * FEASIBILITY  # no tolerance of the solver lets a point violate a row by this much
ROUNDING = 2.0**-51  # the relative error of a product of two decimals, with the sum that it enters
LARGEST_EXACT = 2.0**53  # whole numbers below this are held exactly
FEW_ROUNDINGS = 1e-14  # numbers that differ by a smaller share are the same decimal, computed in two ways
CANCELLATION = 1e-12  # a sum this small beside its terms is zero, whatever the number of terms
LEAST_REMAINDER = 1e-4  # a difference that is a smaller share of its terms has lost too many digits
SIDE_ERROR = 1e-8  # round-off in a side that the solver's own tolerances absorb
HUGE = 1e9  # a term this large counts as infinite, since it would swamp the tolerances in a sum
MAX_BOUND = 1e7  # a larger finite bound swamps what is added to it, and does the simplex more harm than good
MIN_RANGE = 1e-3  # the least range, step or coefficient that a rule may make, to stay clear of the tolerances


@inline
def nearest(value: float) -> float:
    """The nearest whole number."""
    return floor(value + 0.5)


@inline
def is_whole(value: float) -> bool:
    """True of infinity too."""
    return abs(value) == math.inf or abs(value - nearest(value)) <= min(EPSILON, FEW_ROUNDINGS * abs(value))


@inline
def is_whole_quotient(side: float, value: float, error: float) -> bool:
    """Whether a side with this error is a whole multiple of a coefficient."""
    quotient = side / value
    return is_whole(quotient) or abs(quotient - nearest(quotient)) <= min(EPSILON, error / abs(value))


@inline
def roundoff(value: float) -> float:
    """A bound on the error of a number that was read, or that one step made. A whole or infinite one has none."""
    return 0.0 if value == floor(value) and not LARGEST_EXACT <= abs(value) < math.inf else ROUNDING * abs(value)


@inline
def cancels(value: float, change: float) -> bool:
    """Whether the sum would be neither clearly zero nor accurate, as when one row restates another in other units."""
    remainder = abs(value + change)
    if remainder >= LEAST_REMAINDER * abs(change) or roundoff(value) + roundoff(change) == 0:
        return False
    return remainder > FEW_ROUNDINGS * abs(change) or remainder >= EPSILON


@inline
def plus(value: float, change: float) -> float:
    """The sum, or zero if only roundoff is left of it."""
    total = value + change
    return 0.0 if abs(total) < CANCELLATION * abs(change) and abs(total) < EPSILON else total
