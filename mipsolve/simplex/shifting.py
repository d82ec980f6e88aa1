"""Change costs slightly to break ties or restore dual feasibility, and undo the changes."""

from mipsolve.core.random import random_fraction
from mipsolve.jit import inline, kernel
from mipsolve.simplex.state import EITHER, STILL, Simplex
from mipsolve.simplex.values import compute_objective, compute_reduced_costs, dual_excess

PERTURBATION = 5e-7


@inline
def shift_cost(lp: Simplex, variable: int, amount: float) -> None:
    lp.cost[variable] += amount
    lp.reduced[variable] += amount
    lp.shifted = True


@inline
def movable(lp: Simplex, k: int) -> int:
    """Numbers the active columns and then the rows, for `k` in range(lp.active.count + lp.rows)."""
    return lp.active.columns[k] if k < lp.active.count else lp.columns + k - lp.active.count


@kernel
def perturb_costs(lp: Simplex) -> None:
    """Push each nonbasic reduced cost away from zero by a small random amount."""
    for k in range(lp.active.count + lp.rows):
        variable = movable(lp, k)
        if lp.move[variable] != STILL and lp.move[variable] != EITHER:
            size = PERTURBATION * (lp.typical_cost + abs(lp.true_cost[variable])) * (1 + random_fraction(lp.random))
            shift_cost(lp, variable, size * lp.move[variable])
    lp.perturbed = True
    lp.work += 6 * (lp.active.count + lp.rows)


@kernel
def shift_to_feasibility(lp: Simplex) -> None:
    """Shift each cost whose reduced cost has the wrong sign, until that is just right."""
    for k in range(lp.active.count + lp.rows):
        variable = movable(lp, k)
        if dual_excess(lp, variable) > 0:
            side = 0.0 if lp.move[variable] == EITHER else float(lp.move[variable])
            margin = side * lp.dual_tolerance[variable] * (1 + random_fraction(lp.random))
            shift_cost(lp, variable, margin - lp.reduced[variable])
    lp.dual_infeasible = False


@kernel
def restore_costs(lp: Simplex) -> None:
    """Take back all shifts, and compute the reduced costs and the objective afresh."""
    lp.cost[:] = lp.true_cost
    lp.shifted = lp.perturbed = False
    compute_reduced_costs(lp)
    compute_objective(lp)


@kernel
def is_dual_feasible(lp: Simplex) -> bool:
    """Whether no reduced cost invites its variable to move."""
    worst = 0.0
    for k in range(lp.active.count):
        worst = max(worst, dual_excess(lp, lp.active.columns[k]))
    for variable in range(lp.columns, lp.columns + lp.rows):
        worst = max(worst, dual_excess(lp, variable))
    lp.work += lp.active.count + lp.rows
    return worst == 0.0
