"""Primal values and reduced costs: from scratch, and kept up to date when bounds change."""

import math

from mipsolve.core.sparse import Scattered, add_entry, add_line, clear, dot_line
from mipsolve.jit import inline, kernel
from mipsolve.simplex.factorize import factorize
from mipsolve.simplex.inverse import INVERTED, UNSTABLE, invert, measure_rows
from mipsolve.simplex.pricing import set_move
from mipsolve.simplex.solves import solve_backward, solve_forward
from mipsolve.simplex.state import DOWN, EITHER, STILL, UP, Simplex

HUGE_STEP = 1e7  # an update this large leaves too few digits in the values
MOST_CAUTIOUS_THRESHOLD = 0.5  # of Markowitz pivoting; see Factor.threshold


@inline
def measure_violation(lp: Simplex, position: int) -> None:
    value = lp.basic_value[position]
    excess = max(lp.basic_lower[position] - value, value - lp.basic_upper[position])
    violated = excess > lp.basic_tolerance[position]
    lp.violation[position] = excess * excess if violated else 0.0
    lp.violated[lp.violated_count] = position
    lp.violated_count += violated > lp.listed[position]
    lp.listed[position] |= violated


@inline
def load_position(lp: Simplex, position: int) -> None:
    variable = lp.basic[position]
    lp.basic_lower[position], lp.basic_upper[position] = lp.lower[variable], lp.upper[variable]
    lp.basic_tolerance[position] = lp.primal_tolerance[variable] * lp.primal_factor
    measure_violation(lp, position)


@inline
def step_basic_values(lp: Simplex, direction: Scattered, step: float) -> None:
    for k in range(direction.count):
        position = direction.index[k]
        lp.basic_value[position] += step * direction.value[position]
        measure_violation(lp, position)
    lp.work += 4 * direction.count


@inline
def dual_excess(lp: Simplex, variable: int) -> float:
    """Positive if the variable's reduced cost invites it to move."""
    move, reduced = lp.move[variable], lp.reduced[variable]
    return (abs(reduced) if move == EITHER else -move * reduced) - lp.dual_tolerance[variable] * lp.dual_factor


@inline
def place_nonbasic(lp: Simplex, variable: int) -> None:
    """Put a variable on the bound that its reduced cost favours, or leave it on its side if that is a tie."""
    lower, upper, reduced = lp.lower[variable], lp.upper[variable], lp.reduced[variable]
    if lower == upper:
        move = STILL
    elif upper == math.inf:
        move = UP if lower > -math.inf else EITHER
    elif lower == -math.inf:
        move = DOWN
    elif abs(reduced) > lp.dual_tolerance[variable] * lp.dual_factor:
        move = UP if reduced > 0 else DOWN
    else:
        move = DOWN if 2 * lp.value[variable] > lower + upper else UP
    set_move(lp, variable, move)
    lp.value[variable] = upper if move == DOWN else 0.0 if move == EITHER else lower
    if dual_excess(lp, variable) > 0:
        lp.dual_infeasible = True


@inline
def fresh_reduced_cost(lp: Simplex, column: int) -> float:
    """From the duals, which the rows' reduced costs always hold."""
    matrix, total = lp.matrix, lp.cost[column]
    for k in range(matrix.start[column], matrix.start[column + 1]):
        logical = lp.columns + matrix.index[k]
        total -= matrix.value[k] * (lp.reduced[logical] - lp.cost[logical])
    return total


@kernel
def refresh_fixed_columns(lp: Simplex) -> None:
    """Compute the reduced costs that pivots leave stale."""
    for column in range(lp.columns):
        if lp.move[column] == STILL and lp.position[column] < 0:
            lp.reduced[column] = fresh_reduced_cost(lp, column)


@kernel
def set_bounds(lp: Simplex, variable: int, lower: float, upper: float) -> None:
    """Change a variable's bounds, given in true units, at the cost of its column alone."""
    lower, upper = lower / lp.scale[variable], upper / lp.scale[variable]
    if lower == lp.lower[variable] and upper == lp.upper[variable]:
        return
    lp.lower[variable], lp.upper[variable] = lower, upper
    if lp.stale:
        return
    if lp.position[variable] >= 0:
        load_position(lp, lp.position[variable])
        return
    if variable < lp.columns and lp.move[variable] == STILL:
        lp.reduced[variable] = fresh_reduced_cost(lp, variable)
    old = lp.value[variable]
    place_nonbasic(lp, variable)
    change = lp.value[variable] - old
    if change != 0.0:
        add_line(lp.pending, lp.matrix, variable, -change)
        lp.objective += change * lp.reduced[variable]
        lp.stale = abs(change) > HUGE_STEP


@kernel
def apply_pending(lp: Simplex) -> None:
    """Bring the basic values up to date with the nonbasic variables that have moved."""
    if lp.pending.count > 0:
        solve_forward(lp.factor, lp.pending, False)
        step_basic_values(lp, lp.pending, 1.0)
        clear(lp.pending)


@kernel
def compute_reduced_costs(lp: Simplex) -> None:
    """y = c_B B^-1 and d = c - y [A, -I], for all but the fixed columns. Overwrites `dense_vector`."""
    duals = lp.dense_vector
    clear(duals)
    for position in range(lp.rows):
        if lp.cost[lp.basic[position]] != 0.0:
            add_entry(duals, position, lp.cost[lp.basic[position]])
    solve_backward(lp.factor, duals)
    for column in range(lp.columns):
        if lp.position[column] >= 0:
            lp.reduced[column] = 0.0
        elif lp.lower[column] < lp.upper[column]:
            lp.reduced[column] = lp.cost[column] - dot_line(lp.matrix, column, duals.value)
            lp.work += 2 + lp.matrix.start[column + 1] - lp.matrix.start[column]
    for row in range(lp.rows):
        logical = lp.columns + row
        lp.reduced[logical] = 0.0 if lp.position[logical] >= 0 else lp.cost[logical] + duals.value[row]
    lp.work += lp.columns + 4 * lp.rows


@kernel
def correct_basic_values(lp: Simplex) -> None:
    """Add B^-1 times the residual of [A, -I] x = 0. From zeros this computes the values; again, it refines them."""
    matrix, residual = lp.matrix, lp.dense_vector
    clear(residual)
    dense = residual.value
    for variable in range(lp.columns + lp.rows):
        position = lp.position[variable]
        value = lp.value[variable] if position < 0 else lp.basic_value[position]
        if value != 0.0:
            for k in range(matrix.start[variable], matrix.start[variable + 1]):
                dense[matrix.index[k]] -= value * matrix.value[k]
            lp.work += matrix.start[variable + 1] - matrix.start[variable]
    for row in range(lp.rows):
        residual.index[residual.count] = row
        residual.count += dense[row] != 0.0
    solve_forward(lp.factor, residual, False)
    for position in range(lp.rows):
        lp.basic_value[position] += dense[position]
    lp.work += lp.columns + 4 * lp.rows


@kernel
def compute_objective(lp: Simplex) -> None:
    """With the true costs, in working units."""
    total = 0.0
    for column in range(lp.columns):
        position = lp.position[column]
        total += lp.true_cost[column] * (lp.value[column] if position < 0 else lp.basic_value[position])
    lp.objective = total
    lp.work += lp.columns


@kernel
def list_violations(lp: Simplex) -> None:
    """Load each position's bounds, and list the violated positions afresh."""
    lp.violated_count = 0
    lp.listed[:] = False
    for position in range(lp.rows):
        load_position(lp, position)
    lp.work += 4 * lp.rows


@kernel
def compute_basic_values(lp: Simplex) -> None:
    """x_B = -B^-1 N x_N, with their violations and the objective."""
    clear(lp.pending)
    lp.basic_value[:] = 0.0
    correct_basic_values(lp)
    if lp.careful:
        correct_basic_values(lp)
    list_violations(lp)
    compute_objective(lp)


@kernel
def refine_values(lp: Simplex) -> None:
    """One step of iterative refinement, which takes out what updates have let the basic values drift by."""
    correct_basic_values(lp)
    list_violations(lp)
    compute_objective(lp)


@kernel
def place_all(lp: Simplex) -> None:
    """Place each nonbasic variable, and set `dual_infeasible`."""
    lp.dual_infeasible = False
    for variable in range(lp.columns + lp.rows):
        if lp.position[variable] < 0:
            place_nonbasic(lp, variable)
        else:
            set_move(lp, variable, STILL)
    lp.work += 2 * (lp.columns + lp.rows)


@kernel
def recompute(lp: Simplex) -> None:
    """Reduced costs, places of the nonbasic variables, and values, all afresh from the factors."""
    compute_reduced_costs(lp)
    place_all(lp)
    compute_basic_values(lp)
    lp.stale = False


@kernel
def refactor(lp: Simplex) -> bool:
    """Factorise, replacing dependent columns by rows' own variables (and setting `stale`). False if out of room."""
    factor = lp.factor
    lp.factored, lp.overhead = False, 0
    if lp.dense and not lp.careful and lp.dense_failures < 20 + factor.generation // 20:
        outcome = invert(factor.inverse, lp.matrix, lp.basic, lp.position, factor.nucleus.queue)
        if outcome == INVERTED:
            measure_rows(factor.inverse, lp.weight)
            factor.inverse.in_use = lp.factored = True
            factor.updates, factor.generation = 0, factor.generation + 1
            return True
        lp.dense_failures += outcome == UNSTABLE
    factor.inverse.in_use = False
    while factorize(factor, lp.matrix, lp.basic, lp.control):
        if factor.rank == lp.rows:
            lp.factored = True
            break
        row = 0
        for position in range(lp.rows):
            if factor.position_slot[position] < 0:
                lp.value[lp.basic[position]] = lp.basic_value[position]
                lp.position[lp.basic[position]] = -1
        for position in range(lp.rows):
            if factor.position_slot[position] < 0:
                while factor.row_slot[row] >= 0:
                    row += 1
                lp.basic[position], lp.position[lp.columns + row], lp.weight[position] = lp.columns + row, position, 1.0
                row += 1
        factor.threshold = min(MOST_CAUTIOUS_THRESHOLD, 2 * factor.threshold)
        lp.stale = True
    return lp.factored
