"""Put the simplex's multipliers, proofs and rays before the checks in proof/."""

from mipsolve.core.sparse import add_entry, clear
from mipsolve.jit import inline, kernel
from mipsolve.proof.checks import NEGLIGIBLE_MULTIPLIER, dual_bound, is_ray, row_error
from mipsolve.proof.sums import dot_compensated
from mipsolve.simplex.solves import solve_backward
from mipsolve.simplex.state import Simplex

# A column with no bound is taken to stay within so many times the largest side.
BOUND_REACH = 1e4
PROOF_REACH = 1e12
# Shares of each row's tolerance: a proof must hold with the rows widened by the first. One that fails by less than the
# second shows rows that disagree only in their last digits, and they are widened, by a whole tolerance in all at most.
PROOF_MARGIN = 0.01
LARGEST_WIDENING = 0.1


@inline
def complete_point(lp: Simplex) -> None:
    for position in range(lp.rows):
        lp.value[lp.basic[position]] = lp.basic_value[position]


@kernel
def prove_bound(lp: Simplex) -> None:
    """Set `proved` from the duals, and replace the columns' reduced costs, which have drifted, by fresh ones."""
    evidence = lp.evidence
    complete_point(lp)
    evidence.multiplier[:] = lp.reduced[lp.columns :]
    lp.proved = dual_bound(evidence, 1.0, BOUND_REACH, lp.reduced) / lp.cost_scale + lp.offset
    for position in range(lp.rows):
        lp.reduced[lp.basic[position]] = 0.0


@kernel
def refine_duals(lp: Simplex) -> None:
    """One step of iterative refinement: y += (c_B - y B) B^-1. Follow it with `prove_bound`."""
    correction, duals = lp.dense_vector, lp.reduced[lp.columns :]
    clear(correction)
    largest = 0.0
    for position in range(lp.rows):
        column = lp.basic[position]
        if column < lp.columns:
            residual = lp.true_cost[column] - dot_compensated(lp.matrix, column, duals)[0]
            largest = max(largest, abs(residual))
            add_entry(correction, position, residual)
    if largest == 0.0:
        return
    # The solve drops small entries, so the residual goes through it at size 1.
    for k in range(correction.count):
        correction.value[correction.index[k]] /= largest
    solve_backward(lp.factor, correction)
    for k in range(correction.count):
        row = correction.index[k]
        if lp.position[lp.columns + row] < 0:
            duals[row] += largest * correction.value[row]
    lp.work += 8 * lp.rows


@kernel
def infeasibility_margin(lp: Simplex) -> tuple[float, float]:
    """By how much proof_sign * inverse_row proves the LP infeasible, and what the rows' tolerances could take off."""
    evidence, inverse = lp.evidence, lp.inverse_row
    complete_point(lp)
    evidence.multiplier[:] = 0.0
    largest = tolerances = 0.0
    for k in range(inverse.count):
        largest = max(largest, abs(inverse.value[inverse.index[k]]))
    for k in range(inverse.count):
        row = inverse.index[k]
        if abs(inverse.value[row]) > NEGLIGIBLE_MULTIPLIER * largest:
            evidence.multiplier[row] = lp.proof_sign * inverse.value[row]
            tolerances += abs(inverse.value[row]) * lp.primal_tolerance[lp.columns + row]
    return dual_bound(evidence, 0.0, PROOF_REACH, lp.reduced[:0]), tolerances


@kernel
def proves_infeasibility(lp: Simplex) -> bool:
    """Whether the proof holds with a margin. If so, the evidence has its multipliers."""
    margin, tolerances = infeasibility_margin(lp)
    return margin > PROOF_MARGIN * tolerances


@kernel
def widen_rows(lp: Simplex) -> bool:
    """After a proof that failed narrowly, widen its rows until nothing is left of it. That keeps every bound true."""
    margin, tolerances = infeasibility_margin(lp)
    share = 2 * (margin + 2 * lp.evidence.doubt) / tolerances
    if not 0.0 < share <= min(LARGEST_WIDENING, 1.0 - lp.widened):
        return False
    for k in range(lp.inverse_row.count):
        variable = lp.columns + lp.inverse_row.index[k]
        if lp.evidence.multiplier[variable - lp.columns] != 0.0:
            lp.lower[variable] -= share * lp.primal_tolerance[variable]
            lp.upper[variable] += share * lp.primal_tolerance[variable]
    lp.widened, lp.stale = lp.widened + share, True
    lp.ladder.widened += 1
    return True


@kernel
def confirms_ray(lp: Simplex, entering: int, sign: float) -> bool:
    """Whether the entering variable's column is a ray. If so `ray` holds it. Overwrites the evidence's multipliers."""
    lp.ray[:] = 0.0
    lp.ray[entering] = sign
    for k in range(lp.column.count):
        position = lp.column.index[k]
        lp.ray[lp.basic[position]] = -sign * lp.column.value[position]
    return is_ray(lp.evidence, lp.ray, lp.evidence.multiplier)


@kernel
def tableau_row_error(lp: Simplex, column: int, dropped: float) -> float:
    """How far, in true units, a basic column can stray from its tableau row, which must be in `inverse_row`."""
    complete_point(lp)
    return lp.scale[column] * row_error(lp.evidence, lp.inverse_row.value, lp.position, column, dropped)
