"""What a search carries from one restart to the next, and into its checkpoints."""

import math
from collections import defaultdict
from dataclasses import dataclass, field

from mipsolve.core.accounts import Account
from mipsolve.core.budget import Budget
from mipsolve.jit import Floats


@dataclass
class Marks:
    """Readings of the bound and of the work, by which progress is judged."""

    bound: float = -math.inf  # when it was last judged,
    bound_work: float = 0  # the work by then, without the heuristics',
    stall: float = 0.4  # and the verdict, as in View
    win_work: float = 0  # all the work by the first solution, or by a neighbourhood's last notable one
    tree_bound: float = -math.inf  # when the present tree began
    tree_work: float = 0  # in that tree, without the heuristics' turns
    estimate_work: float = 0  # when the tree's size is next estimated
    cut_rise: float = 0.0  # what the roots' cuts have added to the bound since the last return to the root
    cut_work: float = 0  # that a root's cuts may take, once a tree has proved long


@dataclass
class Totals:
    budget: Budget = field(default_factory=Budget)
    restarts: int = 0
    dropped: float = math.inf  # the least bound of what earlier stages, or other machines, have dropped
    lost: float = math.inf  # and of what could be neither accepted nor refuted
    as_read: bool = False  # the ladder has asked for the model's own rows: no presolve, cuts or restarts
    marks: Marks = field(default_factory=Marks)
    accounts: dict[str, Account] = field(default_factory=dict)  # of the heuristics
    memories: defaultdict[str, dict[str, float]] = field(default_factory=lambda: defaultdict(dict))
    incumbents: list[Floats] = field(default_factory=list)  # the last few, in the run's columns
    reported_work: int = 0  # that has been counted toward the solve's work limit
    parallel_work: int = 0  # that other threads did beside the critical path

    @property
    def span(self) -> int:
        """The work on the critical path: the repeatable clock by which threads meet."""
        return self.budget.spent - self.parallel_work

    def note_dropped(self, dropped: float, lost: float) -> None:
        self.dropped, self.lost = min(self.dropped, dropped, lost), min(self.lost, lost)
