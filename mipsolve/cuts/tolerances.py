"""The tolerances that several separators share."""

NEAR = 1e-6  # a variable this close to a bound is at it
FRACTIONAL = 1e-4  # an integer variable nearer to a whole number gives no cut worth having
LEAST_VIOLATION = 1e-6  # the simplex would ignore a cut that is violated by less
CANCELLATION = 1e-13  # a coefficient this far below the largest is what cancellation left of a zero
TIE = 1e-9  # depths, gaps or weights that differ by less are equal, so that round-off decides nothing
JITTER = 1e-7  # the random part of a sorting key, which only breaks ties
UNIT_ROUNDOFF = 2.0**-53  # the relative error of one operation, or of reading one decimal
TERM_ERROR = 8 * UNIT_ROUNDOFF  # of a term that was read, scaled, rounded and moved, in a few operations
