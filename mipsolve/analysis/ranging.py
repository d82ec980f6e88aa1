"""Duals, reduced costs, and how far one cost or one right-hand side can move while the optimal basis stays."""

from dataclasses import dataclass

import numpy as np

from mipsolve.core.basis import AT_LOWER, AT_UPPER, BASIC, Basis, LinearSolution
from mipsolve.core.decisions import with_decisions_of
from mipsolve.core.model import Model
from mipsolve.core.run import Run
from mipsolve.jit import Flags, Floats, floats
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import TOLERANCE, LinearProgram

PIVOT = 1e-9  # a smaller entry of the scaled tableau is roundoff


@dataclass(frozen=True)
class Sensitivity:
    """In the model's sense. A range has a row of lower ends and a row of upper ends; NaN stands for no answer."""

    values: Floats
    reduced_costs: Floats
    cost_range: Floats
    activities: Floats
    duals: Floats
    sides: Floats  # the side that is ranged: the one that binds, or else the nearer
    side_range: Floats
    degenerate: bool
    complete: bool  # False if a limit cut the ranging short


def _room(rates: Floats, below: Floats, above: Floats) -> tuple[Floats, Floats]:
    """The least and greatest t with `-below <= t * rate <= above`, term by term."""
    return np.where(rates > 0, -below, above) / rates, np.where(rates > 0, above, -below) / rates


class _Ranger:
    """By variable (the columns, then the rows): how far its cost may shift, and how far a nonbasic one may move."""

    def __init__(self, lp: LinearProgram, solution: LinearSolution) -> None:
        self.lp, problem = lp, lp.problem
        self.status = np.concatenate([solution.basis.columns, solution.basis.rows])
        self.lower = np.concatenate([problem.lower, problem.row_lower])
        self.upper = np.concatenate([problem.upper, problem.row_upper])
        self.levels = np.concatenate([solution.values, lp.activities()])
        self.reduced = np.concatenate([solution.reduced_costs, solution.duals])
        self.movable: Flags = (self.status != BASIC) & (self.lower < self.upper)
        # A reduced cost may fall by `fall` and rise by `rise` before its variable wants to enter.
        self.fall = np.where(self.movable & (self.status != AT_UPPER), np.maximum(self.reduced, 0), np.inf)
        self.rise = np.where(self.movable & (self.status != AT_LOWER), np.maximum(-self.reduced, 0), np.inf)
        self.below, self.above = np.maximum(self.levels - self.lower, 0), np.maximum(self.upper - self.levels, 0)
        self.cost_shift = np.array([-self.fall, self.rise])
        self.move = np.array([floats(len(self.status), -np.inf), floats(len(self.status), np.inf)])

    def include(self, position: int, basic: int) -> None:
        """One tableau row limits its basic variable's cost, and the moves of the nonbasics in it."""
        alpha, scale = self.lp.tableau_row(position), self.lp.state.scale
        others = np.flatnonzero((np.abs(alpha) * scale > PIVOT * scale[basic]) & (self.status != BASIC))
        rates = -alpha[others]
        least, most = _room(rates, self.fall[others], self.rise[others])
        self.cost_shift[:, basic] = least.max(initial=-np.inf), most.min(initial=np.inf)
        least, most = _room(rates, self.below[basic : basic + 1], self.above[basic : basic + 1])
        self.move[:, others] = np.maximum(self.move[0, others], least), np.minimum(self.move[1, others], most)

    def side_ranges(self) -> tuple[Floats, Floats]:
        """A side never crosses its row's other side. One that does not bind may come in as far as the activity."""
        rows = slice(self.lp.columns, None)
        status, lower, upper, level = self.status[rows], self.lower[rows], self.upper[rows], self.levels[rows]
        slack, equal = status == BASIC, lower == upper
        is_upper = np.where(slack, self.above[rows] <= self.below[rows], status == AT_UPPER)
        sides = np.where(is_upper, upper, lower)
        least, most = sides + self.move[:, rows]
        least = np.where(slack, np.where(is_upper | equal, np.minimum(level, upper), -np.inf), least)
        most = np.where(slack, np.where(~is_upper | equal, np.maximum(level, lower), np.inf), most)
        least = np.where(is_upper & ~equal, np.maximum(least, lower), least)
        most = np.where(~is_upper & ~equal, np.minimum(most, upper), most)
        return sides, np.where(np.isfinite(sides), [least, most], np.nan)

    def is_degenerate(self) -> bool:
        at_bound = (self.status == BASIC) & (np.minimum(self.below, self.above) <= TOLERANCE)
        return bool(at_bound.any() or (np.abs(self.reduced[self.movable]) <= TOLERANCE).any())


def sensitivity(run: Run, model: Model, point: Floats, basis: Basis | None) -> Sensitivity | None:
    """Of the LP that is left when the discrete decisions are as in `point`. None if that LP is not solved."""
    lp = LinearProgram(with_decisions_of(run.problem, point), run.control)
    if basis:
        lp.set_basis(basis)
    if lp.solve() != Outcome.OPTIMAL:
        return None
    solution, columns = lp.solution(), model.columns
    ranger, complete = _Ranger(lp, solution), True
    for position, basic in enumerate(lp.basic_variables().tolist()):
        if not (complete := not run.limit()):
            break
        ranger.include(position, basic)
    shift = ranger.cost_shift[:, :columns]
    cost_range = np.where(model.integer, np.nan, model.cost + (-shift[::-1] if model.maximize else shift))
    sides, side_range = ranger.side_ranges()
    if not complete:
        cost_range[:] = side_range[:] = np.nan
    values = solution.values[:columns]
    return Sensitivity(
        values + 0.0,
        model.sign * solution.reduced_costs[:columns] + 0.0,
        cost_range + 0.0,
        model.matrix @ values + 0.0,
        model.sign * solution.duals + 0.0,
        sides,
        side_range + 0.0,
        ranger.is_degenerate(),
        complete,
    )
