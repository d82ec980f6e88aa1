"""The penalty table: for each integer column, the least that moving it down or up costs, in the model's own terms."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from mipsolve.core.model import Model
from mipsolve.core.result import Status
from mipsolve.core.tolerances import ABSOLUTE_GAP, FINEST_GAP
from mipsolve.events import Event
from mipsolve.jit import Floats, Ints

if TYPE_CHECKING:  # every solve imports this module, so it brings in no kernel
    from mipsolve.penalty.decisions import Decisions

Pair = tuple[float, float]  # down, then up
TIE_DIGITS = 9  # penalties that agree to this many decimals sort as equal


@dataclass(frozen=True)
class ColumnPenalties:
    """Penalties are costs, never negative in either sense, and infinite for a decision that is infeasible."""

    value: float
    basic: bool
    zero_one: bool
    decisions: Pair  # the column is at most the first, or at least the second
    beale_small: Pair
    tomlin: Pair
    gomory: float  # holds for both decisions
    improved: Pair | None
    forced: Pair | None  # the rise of the LP, solved again under each decision
    costs: Pair  # the largest of all these
    bounds: Pair  # no solution that takes the decision has a better objective
    group: float | None = None  # holds for both decisions
    tightened: Pair | None = None  # from the presolved root with its cuts


@dataclass(frozen=True)
class TrueCost:
    """The best that can be done with a zero-one column at the setting that the best solution does not take."""

    setting: int
    proved: bool  # to the gap asked for
    objective: float | None  # of the best solution found with the setting
    bound: float  # no such solution is better; infinite if there is none
    cost: tuple[float, float]  # the least and the most by which the setting worsens the optimum
    changes: dict[str, float]  # the other columns that differ in that solution, the integer ones first


@dataclass(frozen=True)
class TrueCosts:
    """`status` is OPTIMAL once the model and every setting are solved. The next three fields are the model's."""

    status: Status
    objective: float | None = None
    bound: float | None = None
    solution: dict[str, float] = field(default_factory=dict)
    variables: dict[str, TrueCost] = field(default_factory=dict)  # the dearest first
    searches: int = 0


@dataclass(frozen=True)
class SettingsSolved(Event):
    """The progress of the searches for true costs."""

    done: int
    total: int


@dataclass(frozen=True)
class DecisionsTried(Event):
    """The progress of strong branching for tightened bounds."""

    done: int
    total: int


@dataclass(frozen=True)
class PenaltyTable:
    """`status` and `objective` are the relaxation's. `variables` is empty unless that was solved."""

    status: Status
    maximize: bool
    objective: float | None = None
    variables: dict[str, ColumnPenalties] = field(default_factory=dict)  # the heaviest first
    warnings: list[str] = field(default_factory=list)
    solved: TrueCosts | None = None
    bound: float | None = None  # of a tightened table: no solution at all is better; infinite if there is none
    untried: int = 0  # of a tightened table: the decisions that strong branching did not reach

    def ruled_out(self, name: str, cutoff: float | None = None) -> tuple[bool, bool]:
        """Whether each decision is infeasible, or leaves no solution as good as the cutoff."""
        sign = -1.0 if self.maximize else 1.0
        worst = math.inf if cutoff is None else sign * cutoff + max(ABSOLUTE_GAP, 10 * FINEST_GAP * abs(cutoff))
        down, up = (math.isinf(bound) or sign * bound > worst for bound in self.variables[name].bounds)
        return down, up


@dataclass(frozen=True)
class RootPenalties(Event):
    """The head of the table of the model as read, out of `count` integer columns."""

    table: PenaltyTable
    count: int


def _heaviest_first(decisions: "Decisions", costs: Floats) -> Ints:
    """The fractional columns first, by what each costs whichever way it goes; then all by their dearer decision."""
    rounded = np.round(costs, TIE_DIGITS)
    unavoidable = np.where(decisions.fractional, rounded.min(axis=0), 0.0)
    return np.lexsort((-rounded.max(axis=0), -unavoidable, ~decisions.fractional)).astype(np.int32)


def tabulate(
    model: Model,
    objective: float,
    decisions: "Decisions",
    improved: Floats | None = None,
    forced: Floats | None = None,
    group: Floats | None = None,
    top: int | None = None,
    tightened: Floats | None = None,
) -> PenaltyTable:
    """`objective` is that of the minimising problem, and `tightened` holds bounds on it."""
    rise = None if tightened is None else np.maximum(0.0, tightened - objective)
    costs = np.maximum(decisions.tomlin, decisions.gomory)
    for tighter in (improved, forced, group, rise):
        costs = costs if tighter is None else np.maximum(costs, tighter)
    bounds = objective + costs if tightened is None else np.where(costs == rise, tightened, objective + costs)
    bounds, binary = model.sign * bounds + 0.0, model.binary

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
            None if group is None else float(group[place]) + 0.0,
            None if rise is None else pair(rise, place),
        )
        for place in _heaviest_first(decisions, costs)[:top]
    }
    return PenaltyTable(Status.OPTIMAL, model.maximize, model.sign * objective + 0.0, variables)
