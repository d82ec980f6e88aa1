"""Sums whose round-off is known."""

from mipsolve.core.sparse import Compressed, line_length
from mipsolve.jit import Floats, inline

# Twice the unit round-off: once for an operation, and once because a decimal in a file is not the nearest double.
ROUNDING = 2.3e-16
LONGEST_PLAIN_SUM = 64  # terms: a plain sum's error bound grows with their number, and a compensated one's does not


@inline
def add_exactly(total: float, lost: float, term: float) -> tuple[float, float]:
    """Knuth's two-sum: the new total, and `lost` plus what rounding took from it. Their sum is as good as exact."""
    new = total + term
    added = new - total
    return new, lost + ((total - (new - added)) + (term - added))


@inline
def dot_with_size(matrix: Compressed, line: int, dense: Floats) -> tuple[float, float]:
    """A line times a vector, and the sum of the products' sizes."""
    total = size = 0.0
    for k in range(matrix.start[line], matrix.start[line + 1]):
        product = matrix.value[k] * dense[matrix.index[k]]
        total += product
        size += abs(product)
    return total, size


@inline
def dot_compensated(matrix: Compressed, line: int, dense: Floats) -> tuple[float, float]:
    """The same, with no error but that of each product and of the last addition."""
    total = lost = size = 0.0
    for k in range(matrix.start[line], matrix.start[line + 1]):
        product = matrix.value[k] * dense[matrix.index[k]]
        total, lost = add_exactly(total, lost, product)
        size += abs(product)
    return total + lost, size


@inline
def dot_with_error(matrix: Compressed, line: int, dense: Floats) -> tuple[float, float, float]:
    """The same, and a bound on its error as a share of the size, with room for one more term."""
    if line_length(matrix, line) > LONGEST_PLAIN_SUM:
        total, size = dot_compensated(matrix, line, dense)
        return total, size, 3 * ROUNDING
    total, size = dot_with_size(matrix, line, dense)
    return total, size, (2 + 0.5 * line_length(matrix, line)) * ROUNDING
