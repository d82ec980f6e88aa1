"""Rows of the simplex tableau in true units, for cuts and reports."""

from mipsolve.jit import Floats, Ints, kernel
from mipsolve.simplex.pricing import compute_inverse_row
from mipsolve.simplex.state import Simplex


@kernel
def row_multipliers(lp: Simplex, position: int, index: Ints, value: Floats) -> int:
    """Write the sparse y for which `y @ (A x - r) = 0` is the position's tableau row, and return its length."""
    compute_inverse_row(lp, position)
    inverse, scale = lp.inverse_row, lp.scale[lp.basic[position]]
    for k in range(inverse.count):
        row = inverse.index[k]
        index[k], value[k] = row, inverse.value[row] * scale / lp.scale[lp.columns + row]
    return inverse.count
