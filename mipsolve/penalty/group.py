"""Group penalties: Gomory's penalty for whole multiples of a tableau row, which are rows of integers too.

The multiples walk through the row's cyclic group, and one of them often gives a deeper cut than the row itself.
"""

import math

import numpy as np

from mipsolve.jit import Flags, Floats, floats, floor, kernel
from mipsolve.penalty.decisions import Decisions
from mipsolve.penalty.penalties import TABLEAU_ZERO, cut_coefficient
from mipsolve.simplex.pricing import compute_inverse_row, compute_tableau_row
from mipsolve.simplex.program import LinearProgram
from mipsolve.simplex.state import EITHER, STILL, Simplex

MULTIPLES = 6
LEAST_FRACTION = 0.01  # a multiple that is nearer to whole than this would magnify the row's error


@kernel
def penalise_multiples(lp: Simplex, column: int, value: float, integer: Flags, out: Floats) -> None:
    """Set `out[m - 1]` to min d_j f / g_j for the basic column's row times m. Overwrites the LP's tableau row."""
    compute_inverse_row(lp, lp.position[column])
    compute_tableau_row(lp)
    for place in range(len(out)):
        fraction = (place + 1) * value - floor((place + 1) * value)
        out[place] = math.inf if LEAST_FRACTION < fraction < 1 - LEAST_FRACTION else 0.0
        for k in range(lp.row_count if out[place] > 0.0 else 0):
            variable = lp.row_variable[k]
            move = lp.move[variable]
            if move == STILL or abs(lp.row_value[k]) < TABLEAU_ZERO:
                continue
            if move == EITHER:
                out[place] = 0.0
                break
            entry = (place + 1) * move * lp.row_value[k] * lp.scale[column] / lp.scale[variable]
            coefficient = cut_coefficient(entry, fraction, variable < lp.columns and integer[variable])
            if coefficient > 0.0:
                cost = max(0.0, move * lp.reduced[variable]) / (lp.scale[variable] * lp.cost_scale)
                out[place] = min(out[place], cost * fraction / coefficient)
    lp.work += 6 * len(out) * lp.row_count


def group_penalties(lp: LinearProgram, decisions: Decisions) -> Floats:
    """By column, a penalty that holds for both decisions. It is never below Gomory's."""
    point, multiples, group = lp.values(), floats(MULTIPLES), decisions.gomory.copy()
    stepping = lp.problem.integer & (point == np.round(point))
    for place in np.flatnonzero(decisions.fractional & decisions.basic & (decisions.trust == 1).all(axis=0)):
        if not lp.state.control.stop:
            penalise_multiples(lp.state, int(decisions.columns[place]), decisions.values[place], stepping, multiples)
            group[place] = max(group[place], multiples.max())
    return group
