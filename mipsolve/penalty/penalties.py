"""The penalties of Beale and Small, Tomlin, and Gomory.

Let basic integer x_k have fractional part f, and let t_j >= 0 be the distance of each nonbasic variable from its
bound, so that x_k = x_k* - sum a_j t_j and z = z* + sum d_j t_j. To bring x_k down by f some j with a_j > 0 must
move, at a cost of at least min d_j f / a_j (Beale and Small); an integer j moves by at least 1 and so costs at
least d_j (Tomlin). Gomory's cut sum g_j t_j >= f holds on both sides, and bounds the node by min d_j f / g_j.
"""

import math

from mipsolve.jit import Flags, State, floor, inline, kernel
from mipsolve.simplex.pricing import compute_inverse_row, compute_tableau_row
from mipsolve.simplex.state import EITHER, STILL, Simplex

NONE = 0
BEALE_SMALL = 1
TOMLIN = 2
GOMORY = 3
IMPROVED = 4
RULES = {"none": NONE, "beale-small": BEALE_SMALL, "tomlin": TOMLIN, "gomory": GOMORY, "improved": IMPROVED}

TABLEAU_ZERO = 1e-11  # smaller tableau entries are taken as zero


class Penalties(State):
    """In true units. An infinite penalty means that the side is infeasible."""

    pivot_down: float  # Beale-Small
    pivot_up: float
    down: float  # Tomlin
    up: float
    gomory: float


@inline
def cut_coefficient(entry: float, fraction: float, integer: bool) -> float:
    if integer:
        part = entry - floor(entry)
        return part if part <= fraction else fraction * (1 - part) / (1 - fraction)
    return entry if entry > 0 else fraction * entry / (fraction - 1)


@kernel
def compute_penalties(lp: Simplex, column: int, integer: Flags, fall: float, rise: float, result: Penalties) -> None:
    """The cost of lowering a basic column by `fall` and of raising it by `rise`, at an optimum for the true costs.

    `integer` marks the integer columns whose bounds are whole. Gomory's penalty is 0 unless fall + rise is 1.
    Costs one backward solve and one tableau row, and leaves that row in the LP's state.
    """
    compute_inverse_row(lp, lp.position[column])
    compute_tableau_row(lp)
    pivot_down = pivot_up = down = up = math.inf
    gomory = math.inf if fall + rise < 1.5 else 0.0
    for k in range(lp.row_count):
        variable = lp.row_variable[k]
        move = lp.move[variable]
        if move == STILL or abs(lp.row_value[k]) < TABLEAU_ZERO:
            continue
        if move == EITHER:
            pivot_down = pivot_up = down = up = gomory = 0.0
            break
        entry = move * lp.row_value[k] * lp.scale[column] / lp.scale[variable]
        cost = max(0.0, move * lp.reduced[variable]) / (lp.scale[variable] * lp.cost_scale)
        whole = variable < lp.columns and integer[variable]
        least = cost if whole else 0.0
        if entry > 0:
            pivot_down = min(pivot_down, cost * fall / entry)
            down = min(down, max(cost * fall / entry, least))
        else:
            pivot_up = min(pivot_up, -cost * rise / entry)
            up = min(up, max(-cost * rise / entry, least))
        if cost < gomory or (not whole and gomory > 0.0):
            coefficient = cut_coefficient(entry, fall, whole)
            if coefficient > 0.0:
                gomory = min(gomory, cost * fall / coefficient)
    lp.work += 6 * lp.row_count
    result.pivot_down, result.pivot_up, result.down, result.up, result.gomory = pivot_down, pivot_up, down, up, gomory
