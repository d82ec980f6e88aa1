"""From a nearly optimal interior point to a basis, keeping the point optimal all the way (Megiddo; Bixby and Saltzman).

The point is first made complementary: each variable is either put on a bound, or is *inner* and gets a reduced cost of
zero. A crash basis is drawn from the inner ones. Two things then keep the point from being that basis's own:

- A basic variable with a reduced cost. A *dual push* moves the duals along its tableau row until that cost is zero.
- A nonbasic variable off its bounds. A *primal push* moves it along its column to a bound.

If another variable blocks a push, the two change places in the basis. So each variable is pushed at most once. The
simplex's own arrays hold the point meanwhile, and the simplex afterwards removes what error the point had.
"""

import math
from collections.abc import Iterator

import numpy as np

from mipsolve.core.limits import halted
from mipsolve.interior.form import Form, Iterate
from mipsolve.jit import Floats, Ints, Longs, as_ints, floats, inline, kernel
from mipsolve.simplex.crash import triangular_basis
from mipsolve.simplex.outcome import LIMIT, NO_ROOM, OPTIMAL
from mipsolve.simplex.pivoting import compute_column, pivot
from mipsolve.simplex.pricing import compute_inverse_row, compute_tableau_row, set_move
from mipsolve.simplex.primal import choose_row
from mipsolve.simplex.program import LinearProgram
from mipsolve.simplex.recovery import PIVOT_AGREEMENT, USABLE_AGREEMENT, pivot_error
from mipsolve.simplex.shifting import shift_to_feasibility
from mipsolve.simplex.state import DOWN, EITHER, STILL, UP, Simplex
from mipsolve.simplex.two_phase import recompute_in_place
from mipsolve.simplex.values import list_violations, refactor, step_basic_values

PUSHES_PER_PAUSE = 1000
LEAST_PIVOT = 1e-6  # a smaller entry blocks no push: the simplex mends what that breaks


@kernel
def factorize_at_point(lp: Simplex) -> bool:
    """Factorise. If the basis is new, take the basic values and the ways to move from the point. False if no room."""
    for position in range(lp.rows):
        lp.value[lp.basic[position]] = lp.basic_value[position]
    if not refactor(lp):
        return False
    if lp.stale:
        for variable in range(lp.columns + lp.rows):
            position, reduced = lp.position[variable], lp.reduced[variable]
            if position >= 0:
                lp.basic_value[position] = lp.value[variable]
            if position >= 0 or lp.lower[variable] == lp.upper[variable]:
                set_move(lp, variable, STILL)
            else:
                set_move(lp, variable, UP if reduced > 0 else DOWN if reduced < 0 else EITHER)
        list_violations(lp)
        lp.stale = False
    return True


@inline
def pivots_agree(lp: Simplex, position: int, entering: int) -> bool:
    """If not, the factors are due for renewal, unless they are fresh."""
    error = pivot_error(lp, position, entering)
    lp.factored = error <= PIVOT_AGREEMENT or lp.factor.updates == 0
    return lp.factored and error <= USABLE_AGREEMENT


@inline
def dual_room(lp: Simplex, variable: int, rate: float) -> float:
    """How far a nonbasic reduced cost that falls at `rate` is from changing sign."""
    move = lp.move[variable]
    if move == STILL or (move != EITHER and move * rate < 0) or abs(rate) < LEAST_PIVOT:
        return math.inf
    return lp.reduced[variable] if rate > 0 else -lp.reduced[variable]


@kernel
def push_dual(lp: Simplex, variable: int) -> None:
    """Harris's test on the tableau row, so that of the variables that block about together the largest pivot wins."""
    position, reduced = lp.position[variable], lp.reduced[variable]
    sign, bound = 1.0 if reduced > 0 else -1.0, math.inf
    compute_inverse_row(lp, position)
    compute_tableau_row(lp)
    for k in range(lp.row_count):
        other, rate = lp.row_variable[k], sign * lp.row_value[k]
        bound = min(bound, max(0.0, dual_room(lp, other, rate) + 0.1 * lp.dual_tolerance[other]) / abs(rate))
    lp.work += 4 * lp.row_count
    if bound >= abs(reduced):
        for k in range(lp.row_count):
            lp.reduced[lp.row_variable[k]] -= reduced * lp.row_value[k]
        lp.reduced[variable] = 0.0
        return
    entering, best_rate = -1, 0.0
    for k in range(lp.row_count):
        other, rate = lp.row_variable[k], sign * lp.row_value[k]
        if abs(rate) > abs(best_rate) and dual_room(lp, other, rate) <= bound * abs(rate):
            entering, best_rate = other, rate
    compute_column(lp, entering)
    if pivots_agree(lp, position, entering):
        if lp.reduced[entering] * best_rate < 0:
            lp.reduced[entering] = 0.0
        pivot(lp, position, entering, 0.0, reduced < 0)
        lp.reduced[variable] += reduced


@kernel
def push_primal(lp: Simplex, variable: int) -> None:
    """Toward the nearer bound, or toward zero if there is none."""
    value, lower, upper = lp.value[variable], lp.lower[variable], lp.upper[variable]
    target = lower if value - lower <= upper - value else upper
    if not math.isfinite(target):
        target = 0.0
    sign = 1.0 if target > value else -1.0
    compute_column(lp, variable)
    position, step = choose_row(lp, sign, LEAST_PIVOT)
    if step >= abs(target - value):
        step_basic_values(lp, lp.column, value - target)
        lp.value[variable] = target
        return
    compute_inverse_row(lp, position)
    if pivots_agree(lp, position, variable):
        lp.reduced[variable] = 0.0  # so the duals stay, and no tableau row is needed
        pivot(lp, position, variable, sign * step, sign * lp.column.value[position] < 0)
        lp.stale = False


@kernel
def push_all(lp: Simplex, variables: Ints, dual: bool) -> int:
    """Push those of the variables that need it. OPTIMAL when done, else LIMIT or NO_ROOM."""
    for k in range(len(variables)):
        variable = variables[k]
        for _ in range(2):  # again, on fresh factors, if the first try was not accurate
            if halted(lp.control):
                return LIMIT
            if not lp.factored and not factorize_at_point(lp):
                return NO_ROOM
            value = lp.value[variable]
            if lp.position[variable] >= 0:
                if dual and lp.reduced[variable] != 0.0:
                    push_dual(lp, variable)
            elif not dual and lp.lower[variable] < value < lp.upper[variable]:
                push_primal(lp, variable)
            if lp.factored:
                break
    return OPTIMAL


def _complementary(lp: Simplex, form: Form, point: Iterate) -> tuple[Floats, Floats]:
    """The value and the reduced cost of each of the simplex's variables. Of each s and z, the smaller becomes zero."""
    value, reduced = np.clip(0.0, lp.lower, lp.upper), floats(lp.columns + lp.rows)
    value[form.variable] = point.x
    tight = np.flatnonzero(point.z > point.s)
    tight = tight[np.argsort(point.z[tight], kind="stable")]  # a narrow range may have both sides tight
    variables, sign = form.variable[form.side_column[tight]], form.side_sign[tight]
    value[variables], reduced[variables] = sign * form.side_bound[tight], sign * point.z[tight]
    logical = lp.columns + form.row
    equation = lp.lower[logical] == lp.upper[logical]
    reduced[logical[equation]] = point.y[equation]
    return np.clip(value, lp.lower, lp.upper), reduced


def _push(lp: LinearProgram, variables: Longs, dual: bool) -> Iterator[None]:
    for first in range(0, len(variables), PUSHES_PER_PAUSE):
        while push_all(lp.state, as_ints(variables[first : first + PUSHES_PER_PAUSE]), dual) == NO_ROOM:
            lp.enlarge_factors()
        yield


def cross_over(lp: LinearProgram, form: Form, point: Iterate) -> Iterator[None]:
    """Leave the LP a basis that is optimal as nearly as the point was, unless halted. Read nothing at a yield."""
    state = lp.state
    value, reduced = _complementary(state, form, point)
    distance = np.minimum(np.minimum(value - state.lower, state.upper - value), 1 + np.abs(value))
    lp.install(triangular_basis(state, distance))
    state.value[:], state.reduced[:], state.basic_value[:] = value, reduced, value[state.basic]
    yield from _push(lp, np.flatnonzero((state.position >= 0) & (reduced != 0)), dual=True)
    # The nearest to their bounds go first, since a short push is the least likely to be blocked.
    inner = np.flatnonzero((state.position < 0) & (distance > 0))
    yield from _push(lp, inner[np.argsort(distance[inner], kind="stable")], dual=False)
    state.stale, state.factored = True, False
    if not state.control.stop:
        # The basis is all but optimal. Flipping bounds, or the dual simplex's first phase, would leave it far behind.
        recompute_in_place(lp)
        shift_to_feasibility(state)
