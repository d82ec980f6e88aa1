"""Solve an LP to a bound that is proved, with more care at each rung while the proof falls short of the objective.

The rungs here are those in floating point. exact_rung.py has the last one.
"""

import math

from mipsolve.jit import inline, kernel
from mipsolve.simplex.optimize import is_primal_feasible, optimize
from mipsolve.simplex.outcome import CUTOFF, FAILED, LIMIT, OPTIMAL
from mipsolve.simplex.state import Simplex, true_objective
from mipsolve.simplex.verdicts import prove_bound, refine_duals

REFINE = 1  # the duals, on the factors at hand
REFACTORISE = 2  # and refine the values too
TIGHTEN = 3  # the tolerances, and again at the next rung
LAST_RUNG = 4
TIGHTENING = 1e-2
RUNG_PIVOTS, ROWS_PER_RUNG_PIVOT = 200, 30  # tolerances near round-off can make the simplex wander

# How near the bound must come, as a share of LEAST_SIZE plus the objective's size.
FINE = 1e-9  # for an answer
ROUGH = 1e-6  # for a node that is going to be split anyway
LEAST_SIZE = 100.0
LEAST_LEANING = 1e-11  # in an answer, a larger reduced cost along a missing bound may be the start of a ray


@kernel
def shortfall(lp: Simplex) -> float:
    """By how much the bound misses the objective of the point, once that is moved within the columns' bounds."""
    profit = 0.0
    for position in range(lp.rows):
        value = lp.basic_value[position]
        outside = max(lp.basic_lower[position] - value, value - lp.basic_upper[position], 0.0)
        profit += abs(lp.true_cost[lp.basic[position]]) * outside
    return abs(true_objective(lp) - lp.proved) + profit / lp.cost_scale


@inline
def is_accurate(lp: Simplex, accuracy: float) -> bool:
    missed = shortfall(lp) if accuracy < ROUGH else true_objective(lp) - lp.proved
    return missed <= accuracy * (LEAST_SIZE + abs(true_objective(lp)))


@kernel
def climb(lp: Simplex, rung: int, iteration_limit: int) -> int:
    """Solve again as the rung says, with no cutoff. If tighter tolerances cannot be met, the usual ones return."""
    if rung == REFINE:
        lp.ladder.refined += 1
        return OPTIMAL
    careful, last_iteration = lp.careful, lp.iterations + iteration_limit
    lp.careful, lp.factored = True, False
    lp.ladder.refactorised += rung == REFACTORISE
    lp.ladder.tightened += rung >= TIGHTEN
    for _ in range(REFACTORISE, rung):
        lp.dual_factor *= TIGHTENING
    lp.primal_factor = TIGHTENING if rung == LAST_RUNG else 1.0
    outcome = optimize(lp, math.inf, min(iteration_limit, RUNG_PIVOTS + lp.rows // ROWS_PER_RUNG_PIVOT))
    if outcome == FAILED or outcome == LIMIT:
        lp.stale = True
        outcome = optimize(lp, math.inf, last_iteration - lp.iterations)
    lp.careful = careful
    return outcome


@kernel
def optimize_checked(lp: Simplex, cutoff: float, iteration_limit: int, accuracy: float) -> int:
    """As `optimize`. After OPTIMAL and CUTOFF `proved` is a true bound, and CUTOFF means that it passes the cutoff.

    After OPTIMAL it may still fall short of the accuracy asked for. A trial climbs no rung, and proves
    nothing if its objective is below `worth_proving`, which must not exceed the cutoff.
    """
    last_iteration, rung = lp.iterations + iteration_limit, 0
    outcome = optimize(lp, cutoff, iteration_limit)
    if lp.probing and true_objective(lp) < lp.worth_proving:
        lp.proved = -math.inf
        return outcome
    while outcome == OPTIMAL or outcome == CUTOFF:
        if rung > 0:
            refine_duals(lp)
        prove_bound(lp)
        if lp.proved > cutoff:
            return CUTOFF
        if not is_primal_feasible(lp):
            outcome = LIMIT if lp.probing else optimize(lp, math.inf, last_iteration - lp.iterations)
            continue
        leaning = lp.careful and lp.evidence.leaning > LEAST_LEANING
        wanted = FINE if true_objective(lp) > cutoff else accuracy
        if lp.probing or rung == LAST_RUNG or (is_accurate(lp, wanted) and not leaning):
            return OPTIMAL
        rung += 1
        outcome = climb(lp, rung, last_iteration - lp.iterations)
    return outcome
