"""Drive the dual and primal loops to an outcome that holds for the true costs and bounds."""

import math

from mipsolve.jit import inline, kernel
from mipsolve.simplex.dual import run_dual
from mipsolve.simplex.outcome import CUTOFF, FAILED, INFEASIBLE, LIMIT, NO_ROOM, OPTIMAL, RETRY
from mipsolve.simplex.primal import run_primal
from mipsolve.simplex.shifting import is_dual_feasible, restore_costs, shift_to_feasibility
from mipsolve.simplex.state import FAR, Simplex, total_work
from mipsolve.simplex.values import (
    MOST_CAUTIOUS_THRESHOLD,
    apply_pending,
    compute_basic_values,
    compute_objective,
    compute_reduced_costs,
    place_all,
    recompute,
    refactor,
)

MOST_ROUNDS = 30
ROUNDS_BEFORE_LOOSENING = 6
MOST_LOOSENESS = 1000.0
NEARLY_FEASIBLE = 1e-4  # more than the primal simplex widens a bound by, so that it can go on after a pause
FREE_WIDTH = 1000.0  # of a free variable's box in phase 1, so that such variables enter the basis first


@kernel
def run_phase_one(lp: Simplex, last_iteration: int) -> int:
    """Minimise the dual infeasibility, by solving the LP within artificial boxes (after Koberstein and Suhl)."""
    lp.spare_lower[:] = lp.lower
    lp.spare_upper[:] = lp.upper
    for variable in range(lp.columns + lp.rows):
        no_lower, no_upper = lp.lower[variable] == -math.inf, lp.upper[variable] == math.inf
        width = FREE_WIDTH if no_lower and no_upper else 1.0
        lp.lower[variable], lp.upper[variable] = -width if no_lower else 0.0, width if no_upper else 0.0
    lp.stale = True
    outcome = run_dual(lp, math.inf, last_iteration)
    lp.lower[:] = lp.spare_lower
    lp.upper[:] = lp.spare_upper
    lp.cost[:] = lp.true_cost
    lp.shifted = lp.perturbed = False
    lp.stale = True
    return outcome


@inline
def is_primal_feasible(lp: Simplex) -> bool:
    for k in range(lp.violated_count):
        if lp.violation[lp.violated[k]] > 0.0:
            return False
    return True


@kernel
def compute_in_place(lp: Simplex) -> None:
    """As `recompute`, but each nonbasic variable stays at its bound whatever its reduced cost."""
    if lp.stale:
        lp.reduced[:] = 0.0
        place_all(lp)
        compute_basic_values(lp)
        lp.stale = False
    apply_pending(lp)
    compute_reduced_costs(lp)
    compute_objective(lp)


@kernel
def keep_primal_feasibility(lp: Simplex) -> None:
    """After new costs or columns, flip no bound if the primal simplex can go on from the point as it stands."""
    compute_in_place(lp)
    lp.primal_first = lp.dual_infeasible = not is_dual_feasible(lp)
    for k in range(lp.violated_count):
        lp.primal_first &= lp.violation[lp.violated[k]] < NEARLY_FEASIBLE * NEARLY_FEASIBLE
    if lp.primal_first:
        lp.violation[:] = 0.0
    elif lp.dual_infeasible:
        place_all(lp)
        compute_basic_values(lp)


@kernel
def bring_up_to_date(lp: Simplex) -> bool:
    """Make factors, values and reduced costs current. False if the factors need more room."""
    if not lp.factored:
        lp.stale = True
        if not refactor(lp):
            return False
    if lp.primal_first:
        keep_primal_feasibility(lp)
    elif lp.stale:
        recompute(lp)
    apply_pending(lp)
    return True


@kernel
def start_over(lp: Simplex) -> None:
    """After a numerical failure: return to the basis of the rows' own variables, with the most cautious pivoting."""
    lp.position[:] = -1
    lp.value[:] = -FAR
    lp.weight[:] = 1.0
    for row in range(lp.rows):
        lp.basic[row], lp.position[lp.columns + row] = lp.columns + row, row
    lp.factor.threshold, lp.factored = MOST_CAUTIOUS_THRESHOLD, False
    lp.stale = True


@inline
def loosen(lp: Simplex) -> None:
    """The two methods keep undoing each other's last hair. Wider tolerances end that; the checks judge the result."""
    lp.primal_factor = min(4 * lp.primal_factor, MOST_LOOSENESS)
    lp.dual_factor = min(4 * lp.dual_factor, MOST_LOOSENESS)
    lp.ladder.loosened += 1
    lp.stale = True


@kernel
def alternate_methods(lp: Simplex, cutoff: float, last_iteration: int) -> int:
    """Alternate the two methods until neither has anything left to do."""
    for attempt in range(MOST_ROUNDS):
        if attempt >= ROUNDS_BEFORE_LOOSENING and attempt % 3 == 0:
            loosen(lp)
        if not bring_up_to_date(lp):
            return NO_ROOM
        if lp.dual_infeasible and attempt == 0 and not is_primal_feasible(lp):
            outcome = run_phase_one(lp, last_iteration)
            if outcome != OPTIMAL and outcome != INFEASIBLE and outcome != FAILED:
                return outcome
            continue
        if not lp.dual_infeasible or not is_primal_feasible(lp):
            if lp.dual_infeasible:
                shift_to_feasibility(lp)
            # Shifted costs can pass the cutoff when the true ones do not, so after two false alarms it is ignored.
            outcome = run_dual(lp, cutoff if attempt < 2 else math.inf, last_iteration)
            if outcome != OPTIMAL and outcome != CUTOFF:
                return outcome
            if lp.shifted:
                restore_costs(lp)
            if is_dual_feasible(lp):
                if lp.careful and lp.factor.updates > 0:
                    lp.factored = False
                elif outcome == OPTIMAL or lp.objective > cutoff:
                    return outcome
                continue
            if outcome == CUTOFF:
                lp.stale = True
                continue
        outcome = run_primal(lp, last_iteration)
        lp.primal_first &= outcome == LIMIT
        if outcome != OPTIMAL and outcome != RETRY:
            return outcome
    return FAILED


@kernel
def optimize(lp: Simplex, cutoff: float, iteration_limit: int) -> int:
    """Solve from the present basis. `cutoff` is a true objective value.

    After OPTIMAL and CUTOFF the costs are the true ones, but the objective is unchecked: see ladder.py. INFEASIBLE and
    UNBOUNDED are always checked.
    """
    working_cutoff = (cutoff - lp.offset) * lp.cost_scale
    outcome = alternate_methods(lp, working_cutoff, lp.iterations + iteration_limit)
    lp.primal_factor = lp.dual_factor = 1.0
    paused = outcome == LIMIT and total_work(lp) > lp.last_work
    if lp.shifted and not (lp.probing or paused):
        lp.cost[:] = lp.true_cost
        lp.shifted = lp.perturbed = False
        lp.stale = True
    return CUTOFF if outcome == OPTIMAL and lp.objective > working_cutoff else outcome
