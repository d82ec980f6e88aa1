"""The penalty table: for each integer column, the least that moving it down or up costs, in the model's own terms."""

import math
from dataclasses import dataclass, field

from mipsolve.events import Event
from mipsolve.result import Status
from mipsolve.tolerances import ABSOLUTE_GAP, FINEST_GAP

Pair = tuple[float, float]  # down, then up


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


@dataclass(frozen=True)
class PenaltyTable:
    """`status` and `objective` are the relaxation's. `variables` is empty unless that was solved."""

    status: Status
    maximize: bool
    objective: float | None = None
    variables: dict[str, ColumnPenalties] = field(default_factory=dict)  # the heaviest first
    warnings: list[str] = field(default_factory=list)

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
