"""The two decisions open to each integer column at an LP optimum, and what the tableau says that they cost.

A fractional column goes down to its floor or up to its ceiling. A whole one moves by 1, unless it is at its bound on
that side: there the decision is to stay, which costs nothing. So a zero-one column's decisions are always 0 and 1.
"""

import math
from dataclasses import dataclass

import numpy as np

from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.jit import Flags, Floats, Ints, as_floats, floats, kernel
from mipsolve.penalty.penalties import TABLEAU_ZERO, Penalties, compute_penalties
from mipsolve.simplex.program import LinearProgram
from mipsolve.simplex.state import EITHER, Simplex
from mipsolve.simplex.verdicts import tableau_row_error

FIELDS = 6  # those of Penalties, and the error of the tableau row
NEARLY_WHOLE = 1e-4  # over a shorter distance, the tolerances alone may carry a column
SMALLEST_DOUBT, LARGEST_DOUBT = 1e-9, 1e-3  # a row's error over the distance: plain round-off, and too much to trust


@dataclass
class Decisions:
    """By column. Arrays of two rows hold the down and the up side. An infinite penalty marks an infeasible side."""

    columns: Ints
    values: Floats
    basic: Flags
    fractional: Flags
    limits: Floats  # the decisions are x <= limits[0] and x >= limits[1]
    moves: Flags  # False where the decision is to stay
    beale_small: Floats
    tomlin: Floats
    gomory: Floats
    trust: Floats  # the share of a penalty that the error of its tableau row leaves

    def trusted(self, costs: tuple[Floats, Floats]) -> Floats:
        """Other penalties that rest on the same rows, as far as they hold."""
        return _shrunk(np.array(costs), self.trust * self.moves)


def _shrunk(costs: Floats, trust: Floats) -> Floats:
    return np.where(trust > 0, costs, 0.0) * trust


def proved_objective(lp: LinearProgram) -> float:
    """What penalties are added to: the optimum if the duals bear it out, and else the bound that they give."""
    return lp.objective if lp.is_accurate() else lp.bound


@kernel
def read_rows(
    lp: Simplex, columns: Ints, integer: Flags, fall: Floats, rise: Floats, one: Penalties, out: Floats
) -> None:
    for k in range(len(columns)):
        compute_penalties(lp, columns[k], integer, fall[k], rise[k], one)
        out[FIELDS * k], out[FIELDS * k + 1] = one.pivot_down, one.pivot_up
        out[FIELDS * k + 2], out[FIELDS * k + 3], out[FIELDS * k + 4] = one.down, one.up, one.gomory
        out[FIELDS * k + 5] = tableau_row_error(lp, columns[k], TABLEAU_ZERO)


def read_decisions(lp: LinearProgram, columns: Ints) -> Decisions:
    """The penalties of integer columns at the optimum that `lp` has just reached."""
    point = lp.values()
    values, nearest = point[columns], np.round(point[columns])
    fractional = np.abs(values - nearest) > INTEGRALITY
    limits = np.where(fractional, [np.floor(values), np.ceil(values)], [nearest - 1, nearest + 1])
    distance = np.abs(limits - values)
    basic = lp.state.position[columns] >= 0
    costs = _nonbasic_costs(lp, columns, distance)
    # A nonbasic column moves in whole steps only if the bound where it sits is whole.
    stepping = lp.problem.integer & (point == np.round(point))
    found = floats(FIELDS * int(basic.sum()))
    fall, rise = (as_floats(side[basic]) for side in distance)
    read_rows(lp.state, columns[basic], stepping, fall, rise, Penalties(), found)
    costs[:, basic] = found.reshape(-1, FIELDS).T
    doubt = costs[5] / distance
    trust = np.where(doubt < SMALLEST_DOUBT, 1.0, np.where(doubt < LARGEST_DOUBT, 1 - 2 * doubt, 0.0))
    trust[basic & (distance < NEARLY_WHOLE)] = 0.0
    costs = _shrunk(costs[:5], np.vstack([trust, trust, trust.min(axis=0)]))
    outside = np.array([limits[0] < lp.lower[columns] - INTEGRALITY, limits[1] > lp.upper[columns] + INTEGRALITY])
    stays = outside & ~fractional
    beale_small, tomlin = (np.where(stays, 0.0, np.where(outside, math.inf, pair)) for pair in (costs[:2], costs[2:4]))
    gomory = np.where(fractional, np.where(basic, costs[4], tomlin.min(axis=0)), 0.0)
    limits = np.where(stays, nearest, limits) + 0.0
    return Decisions(columns, values + 0.0, basic, fractional, limits, ~stays, beale_small, tomlin, gomory, trust)


def _nonbasic_costs(lp: LinearProgram, columns: Ints, distance: Floats) -> Floats:
    """The reduced cost times the distance moved, laid out as the fields of Penalties."""
    slope = np.where(lp.state.move[columns] == EITHER, 0.0, lp.reduced_costs()[columns])
    pair = np.maximum(0.0, [-slope, slope]) * distance + 0.0
    return np.vstack([pair, pair, np.zeros((2, len(columns)))])


def zero_one_penalties(lp: LinearProgram, decisions: Decisions) -> Floats:
    """ZERP and ONEP of zero-one columns: Tomlin's penalties, and infinite at a level that the bounds exclude."""
    columns = decisions.columns
    excluded = np.array([lp.lower[columns] > INTEGRALITY, lp.upper[columns] < 1 - INTEGRALITY])
    return np.where(excluded, math.inf, decisions.tomlin)
