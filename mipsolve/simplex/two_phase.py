"""The primal simplex from any basis: first minimise the sum of the violations, then the cost."""

import math

import numpy as np

from mipsolve.core.budget import UNLIMITED
from mipsolve.simplex.optimize import compute_in_place
from mipsolve.simplex.outcome import NO_ROOM, OPTIMAL, RETRY
from mipsolve.simplex.primal import run_primal
from mipsolve.simplex.program import LinearProgram
from mipsolve.simplex.values import refactor

MOST_ROUNDS = 200


def recompute_in_place(lp: LinearProgram) -> None:
    """Factorise if need be, and compute values and reduced costs without flipping any bound."""
    state = lp.state
    while not (state.factored or refactor(state)):
        lp.enlarge_factors()
    state.stale = True
    compute_in_place(state)


def _minimise_violations(lp: LinearProgram) -> int:
    """Each violated variable may move only as far as the bound that it violates, and is paid for getting there."""
    state = lp.state
    violated = state.violation > 0
    variables, below = state.basic[violated], (state.basic_value < state.basic_lower)[violated]
    lower, upper = state.lower[variables], state.upper[variables]
    state.lower[variables], state.upper[variables] = np.where(below, -math.inf, upper), np.where(below, lower, math.inf)
    state.cost[:] = 0.0
    state.cost[variables] = np.where(below, -1.0, 1.0)
    recompute_in_place(lp)
    outcome = run_primal(state, UNLIMITED)
    state.lower[variables], state.upper[variables], state.cost[:] = lower, upper, state.true_cost
    return outcome


def run_two_phases(lp: LinearProgram) -> None:
    """Leave a basis from which `lp.solve()` has only to confirm the verdict, unless the violations stop falling."""
    state, fewest = lp.state, math.inf
    for _ in range(MOST_ROUNDS):
        recompute_in_place(lp)
        violated = int(np.count_nonzero(state.violation))
        if violated >= fewest:
            break
        outcome = _minimise_violations(lp) if violated else run_primal(state, UNLIMITED)
        if outcome == OPTIMAL:
            fewest = violated
        elif outcome not in (NO_ROOM, RETRY):
            break
    state.stale = True
