"""The shape of a heuristic, and what it is given."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from mipsolve.core.budget import Budget, WorkListener
from mipsolve.core.problem import Problem
from mipsolve.core.run import Run
from mipsolve.heuristics.rounding_rules import Diver
from mipsolve.jit import Flags, Floats, floats
from mipsolve.logic.implications import Implications
from mipsolve.logic.subproblem import Subproblem
from mipsolve.simplex.program import LinearProgram

MEMORY = 0.7  # the weight of a heuristic's earlier turns beside its last
FADING = 0.3
LONG_SEARCH = 600_000_000  # of work. From here on the best solution may well be all that the search ends with


class Moment(Enum):
    """When the search asks for heuristics. From AFTER_LP to END_OF_ROOT, `sub` holds the root's optimal LP."""

    BEFORE_LP = auto()
    INTERIOR_POINT = auto()  # `point` is nearly optimal, but the LP has no basis yet
    AFTER_LP = auto()
    BEFORE_CUTS = auto()  # only after a costly first LP, since the cuts may then take long too
    CUT_ROUND = auto()
    AFTER_CUTS = auto()
    END_OF_ROOT = auto()
    IN_TREE = auto()  # between two rounds of the tree
    OWN_TURN = auto()  # the heuristic has had less than its share of the work. It may run beside the LP
    SUB_SEARCH = auto()  # there is work to spare for one neighbourhood of `point`, an LP solution
    NEW_SOLUTION = auto()  # `point` has just become the best
    ROUGH_POINT = auto()  # `point` has good integer values, and perhaps poor continuous ones


class Finding(NamedTuple):
    values: Floats | None  # the best point found
    ended: bool
    work: int
    effort: float  # the share of its allowance that the search took, once it was set up


class Tie(NamedTuple):
    objective: float  # of the best solution at the time
    values: Floats


SubSearch = Callable[[Problem, float, int, WorkListener | None], Finding]
"""Takes a problem, the objective to go below, and an allowance of work."""


@dataclass
class Record:
    """How one heuristic has fared. Its gains and work fade, so that they tell of late."""

    turns: int = 0
    gain: float = 0.0  # as a share of the gap
    work: float = 0.0
    success: float = 0.0  # the share of its turns that found a better solution
    total_work: int = 0
    false_hopes: int = 0  # points that no continuous values could make into better solutions
    cut_short: int = 0  # attempts that ran out of work
    unfixed_share: float = 0.15  # of the integer columns
    stride: float = 1.0  # the power of the factor by which that changes; negative while it shrinks
    too_easy: bool = False  # its last search ended at once, with nothing better

    def faded(self, share: float) -> float:
        """A share of the work that shrinks with every turn."""
        return share / (1 + FADING * self.turns)


@dataclass
class Experience:
    """How the heuristics have fared. It outlives restarts."""

    random: np.random.Generator
    sub_searches: int = 0
    sub_search_wins: int = 0
    sub_search_work: int = 0
    recent_success: float = 0.0  # a fading mean of the wins
    recent_gain: float = 0.0  # these two are as in a record, for all neighbourhoods together
    recent_work: float = 0.0
    bound: float = -math.inf  # after its last notable rise, and the work that had been spent by then
    bound_work: int = 0
    tie_searches: int = 0  # the sub-searches that would have taken a tie, and those that found one
    ties: int = 0
    records: defaultdict[str, Record] = field(default_factory=lambda: defaultdict(Record))  # by heuristic
    solutions: list[Floats] = field(default_factory=list)  # the last few best, in the run's columns
    seeking_wait: int = 1  # the turns in the tree until the next IN_TREE, and between the last two
    seeking_pause: int = 1


@dataclass
class Context:
    """One stage of a search, as heuristics see it. Points are in the stage's columns."""

    run: Run
    budget: Budget
    history: Experience
    sub_search: SubSearch | None  # None within a sub-search
    restarted: bool
    problem: Problem
    implications: Implications
    implied: Flags  # integer only by implication
    lp: LinearProgram
    sub: Subproblem
    diver: Diver
    bounded: Callable[[], Problem]  # the problem within the bounds that hold in the whole tree
    cutoff: Callable[[], float]  # what is worth more need not be found
    reduce: Callable[[Floats], Floats]  # from the run's columns to the stage's
    declare_empty: Callable[[float], None]  # for a heuristic that has proved `bounded()` empty up to a cutoff
    relaxed: Floats | None = None  # the latest LP solution that heuristics have seen
    reduced: Floats | None = None  # the reduced costs of the root's latest LP
    tie: Tie | None = None
    kept: dict[str, Any] = field(default_factory=dict)  # by heuristic: the search that its next turn goes on with

    def gap_closed_since(self, objective: float) -> float:
        """As a share. Without a bound, the size of the objective stands in for the gap."""
        now = self.run.objective
        if objective == math.inf or now >= objective:
            return float(now < objective)
        return (objective - now) / min(objective - min(self.run.bound, now), abs(objective) + abs(now))

    def best(self) -> Floats | None:
        """The best solution, or one as good that plateau.py has moved on to."""
        if self.tie and self.tie.objective == self.run.objective:
            return self.tie.values
        return None if self.run.values is None else self.reduce(self.run.values)


@dataclass(frozen=True)
class Call:
    """One request for heuristics."""

    moment: Moment
    point: Floats = field(default_factory=lambda: floats(0))
    cut_rounds: int = 0
    work: int = 0  # for a sub-search
    on_work: WorkListener | None = None
    record: Record = field(default_factory=Record)  # of the heuristic that is asked


Attempt = Callable[[], Floats | None]
Plan = Callable[[Context, Call], Iterator[Attempt]]
"""A heuristic's policy: it yields the attempts worth making now. Each is made and offered before the next."""
