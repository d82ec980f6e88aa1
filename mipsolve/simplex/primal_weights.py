"""The weights by which the primal simplex prices, in Harris's reference framework.

The *reference* variables are those that were nonbasic when the weights were last reset to 1. The weight w_j is the
squared length, over the reference variables alone, of the edge along which nonbasic variable j enters. With the
tableau row a, the entering variable q and r_j = a_j / a_q, a pivot makes it

    w_j - 2 r_j (u . A_j) + r_j^2 w_q,    u = (the entering column, over the reference variables) B^-1.

That is projected steepest edge (Forrest and Goldfarb). Devex keeps only max(w_j, r_j^2 w_q), and needs no u.
"""

from mipsolve.core.sparse import clear, dot_line, line_length
from mipsolve.jit import inline, kernel
from mipsolve.simplex.solves import solve_backward
from mipsolve.simplex.state import Simplex

LEAST_WEIGHT = 1e-4  # an edge may miss all the reference variables, and would then always win
LARGEST_DEVEX_WEIGHT = 1e7  # beyond this they have drifted, and start again


@kernel
def reset_weights(lp: Simplex) -> None:
    """Make the nonbasic variables the reference."""
    for variable in range(lp.columns + lp.rows):
        lp.primal_weight[variable], lp.is_reference[variable] = 1.0, lp.position[variable] < 0
    lp.work += lp.columns + lp.rows


@inline
def update_devex(lp: Simplex, position: int, entering: int) -> None:
    """Before the pivot, given the entering column and the tableau row."""
    alpha, weight = lp.column.value[position], lp.primal_weight
    unit = weight[entering] / (alpha * alpha)
    for k in range(lp.row_count):
        variable = lp.row_variable[k]
        weight[variable] = max(weight[variable], unit * lp.row_value[k] * lp.row_value[k])
    weight[lp.basic[position]] = max(unit, 1.0)
    if unit > LARGEST_DEVEX_WEIGHT:
        weight[:] = 1.0


@kernel
def project_edge(lp: Simplex, entering: int) -> None:
    """Put u into `weight_column`, and make w_q exact. Its backward solve must come before that of the leaving row."""
    column, projected = lp.column, lp.weight_column
    weight = 1.0 if lp.is_reference[entering] else 0.0
    clear(projected)
    for k in range(column.count):
        position = column.index[k]
        if lp.is_reference[lp.basic[position]]:
            weight += column.value[position] * column.value[position]
            projected.index[projected.count], projected.value[position] = position, column.value[position]
            projected.count += 1
    if projected.count > 0:
        solve_backward(lp.factor, projected)
    lp.primal_weight[entering] = weight
    lp.work += 2 * column.count


@kernel
def update_steepest_edge(lp: Simplex, position: int, entering: int) -> None:
    """As `update_devex`, after `project_edge`."""
    alpha, weight, work = lp.column.value[position], lp.primal_weight, 0
    entering_weight, entering_share = weight[entering], 1.0 if lp.is_reference[entering] else 0.0
    for k in range(lp.row_count):
        variable, ratio = lp.row_variable[k], lp.row_value[k] / alpha
        product = dot_line(lp.matrix, variable, lp.weight_column.value)
        least = max(LEAST_WEIGHT, (1.0 if lp.is_reference[variable] else 0.0) + entering_share * ratio * ratio)
        weight[variable] = max(least, weight[variable] + ratio * (ratio * entering_weight - 2 * product))
        work += 4 + line_length(lp.matrix, variable)
    weight[lp.basic[position]] = max(LEAST_WEIGHT, entering_weight / (alpha * alpha))
    lp.work += work
