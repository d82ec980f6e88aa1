"""Make the penalty table from the decisions at an LP optimum."""

import math

import numpy as np

from mipsolve.jit import Floats, Ints
from mipsolve.model import Model
from mipsolve.penalty.decisions import Decisions
from mipsolve.penalty.table import ColumnPenalties, Pair, PenaltyTable
from mipsolve.result import Status
from mipsolve.run import Run
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram

TIE_DIGITS = 9  # penalties that agree to this many decimals sort as equal


def forced_costs(run: Run, lp: LinearProgram, decisions: Decisions) -> Floats:
    """Solve the LP under each decision. One that a limit leaves unsolved keeps the cost of its first pivot."""
    objective, basis, lower, upper = lp.objective, lp.basis(), lp.lower, lp.upper
    costs, unsolved = decisions.beale_small.copy(), 0
    for place, side in np.argwhere((decisions.moves & np.isfinite(costs)).T):
        column, limit = decisions.columns[place], decisions.limits[side, place]
        outcome = Outcome.LIMIT
        if not run.limit():
            lp.set_basis(basis)
            lp.set_bounds(column, *((limit, upper[column]) if side else (lower[column], limit)))
            outcome = lp.solve()
        if outcome in (Outcome.OPTIMAL, Outcome.INFEASIBLE):
            costs[side, place] = max(0.0, lp.objective - objective) if outcome == Outcome.OPTIMAL else math.inf
        else:
            unsolved += 1
        lp.set_bounds(column, lower[column], upper[column])
    if unsolved:
        run.warn(f"{unsolved:,} of the forced LPs were not solved; each shows the cost of its first pivot")
    return costs


def _heaviest_first(decisions: Decisions, costs: Floats) -> Ints:
    """By what the column costs whichever way it goes, and then by its dearer decision."""
    rounded = np.round(costs, TIE_DIGITS)
    unavoidable = np.where(decisions.fractional, rounded.min(axis=0), 0.0)
    return np.lexsort((-rounded.max(axis=0), -unavoidable)).astype(np.int32)


def tabulate(
    model: Model,
    objective: float,
    decisions: Decisions,
    improved: Floats | None = None,
    forced: Floats | None = None,
    top: int | None = None,
) -> PenaltyTable:
    """`objective` is that of the minimising problem."""
    costs = np.maximum(decisions.tomlin, decisions.gomory)
    for tighter in (improved, forced):
        costs = costs if tighter is None else np.maximum(costs, tighter)
    bounds, binary = model.sign * (objective + costs) + 0.0, model.binary

    def pair(sides: Floats, place: int) -> Pair:
        return float(sides[0, place]) + 0.0, float(sides[1, place]) + 0.0

    variables = {
        model.column_names[decisions.columns[place]]: ColumnPenalties(
            float(decisions.values[place]),
            bool(decisions.basic[place]),
            bool(binary[decisions.columns[place]]),
            pair(decisions.limits, place),
            pair(decisions.beale_small, place),
            pair(decisions.tomlin, place),
            float(decisions.gomory[place]) + 0.0,
            None if improved is None else pair(improved, place),
            None if forced is None else pair(forced, place),
            pair(costs, place),
            pair(bounds, place),
        )
        for place in _heaviest_first(decisions, costs)[:top]
    }
    return PenaltyTable(Status.OPTIMAL, model.maximize, model.sign * objective + 0.0, variables)
