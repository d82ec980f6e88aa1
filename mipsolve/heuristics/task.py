"""The shape of a heuristic: a task that is shown a view of the search, takes one turn, and reports what it found."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import ClassVar, NamedTuple

import numpy as np

from mipsolve.core.limits import Control
from mipsolve.core.problem import Problem
from mipsolve.core.strategy import Strategy
from mipsolve.heuristics.rounding_rules import Diver
from mipsolve.jit import Flags, Floats
from mipsolve.logic.clauses import ClauseBatch
from mipsolve.logic.implications import Implications
from mipsolve.logic.subproblem import Subproblem

AT_ONCE = math.inf  # as an extra share: the task goes next, whatever its account says


class Phase(Enum):
    SOLVING = auto()  # the root's LP is not optimal yet
    CUTTING = auto()  # it is optimal, and cuts are to follow
    COSTLY = auto()  # the same, but they may take so long that the stronger heuristics come first
    SOLVED = auto()  # it is optimal, and has had its cuts
    TREE = auto()


class RootLp(NamedTuple):
    """A heuristic may use the root's optimal LP for a trial, and must leave it as it was."""

    sub: Subproblem
    diver: Diver


class Finding(NamedTuple):
    values: Floats | None = None  # a point to check
    work: int = 0  # beside that on the root's LP, which counts itself
    pivots: int = 0
    exhaustive: bool = False  # what was searched holds nothing better
    relaxed: Floats | None = None  # a point near the LP's optimum
    clauses: ClauseBatch | None = None  # that it has learnt, which hold below the view's cutoff
    reward: float = 0.0  # or the gap that the turn closed, if that earns more
    go_on: "GoOn | None" = None  # of a sub-MIP that has run out of work


GoOn = Callable[[float, int], Finding]
"""Resumes a sub-MIP below a value, with more work."""
SubMip = Callable[[Problem, float, int], Finding]
"""Searches a problem below a value, within some work."""


@dataclass(frozen=True)
class View:
    """The search at the start of a turn. Points are in the columns of `problem`."""

    problem: Problem  # whose rows that break symmetry are free
    ordered: Problem  # with those rows, on which the implications and the tree's clauses may rest
    implications: Implications
    implied: Flags  # integer only by implication
    lower: Floats  # the bounds that hold in the whole tree
    upper: Floats
    objective: float
    bound: float
    cutoff: float  # what is worth more need not be found
    allowed_gap: float  # a sub-MIP looks only for what beats its value by this much
    solutions: list[Floats]  # a few good ones, the best last
    hint: Floats | None  # the user's values, with NaN where there is none
    relaxed: Floats | None  # a recent LP solution
    reduced_costs: Floats | None  # of the root's latest LP
    rough: Floats | None  # a point with good integer values, whose continuous ones may be poor
    dead_end: Floats | None  # the LP solution of the dive that came nearest to a first solution
    phase: Phase
    root: RootLp | None  # only while its LP is optimal
    seeking: bool  # there is no solution yet
    stall: float  # from 0, while the bound closes the gap briskly, to 1 while it stands still
    spent: int  # the search's work so far
    freshness: float  # the share of that work by which a neighbourhood last brought much, or the first solution came
    strategy: Strategy
    control: Control
    sub_mip: SubMip
    clauses: tuple[ClauseBatch, ...] = ()  # that the tree has learnt since the task's last turn
    fills_turn: bool = False  # other threads are at work meanwhile, so to end early would only leave this one idle

    @property
    def best(self) -> Floats | None:
        return self.solutions[-1] if self.solutions else None

    def bounded(self) -> Problem:
        """The problem within the global bounds of its integer columns."""
        return self.problem.within(self.lower, self.upper)

    def hinted(self, point: Floats) -> Floats:
        """The point with the user's values wherever there are any."""
        return point if self.hint is None else np.where(np.isnan(self.hint), point, self.hint)


class Task:
    """One heuristic on one presolved problem."""

    name: ClassVar[str]  # in the statistics and the strategy, and its off switch
    earlier_name: ClassVar[str | None] = None  # that switches it off too
    label: ClassVar[str]  # in the log, beside a solution that it found
    family: ClassVar[str | None] = None  # an account that it shares with others
    rough: ClassVar[bool] = False  # its continuous values are not optimal for its integer ones
    lengthy: ClassVar[bool] = False  # it can use any amount of work, and without the root's LP, so on any thread
    learns: ClassVar[bool] = False  # it takes the tree's clauses

    def __init__(self, memory: dict[str, float], random: np.random.Generator) -> None:
        """`memory` outlives restarts and goes into checkpoints."""
        self.memory, self.random = memory, random

    def payer(self) -> str:
        """The account that decides when it is due."""
        return self.family or self.name

    def extra_share(self, view: View) -> float | None:
        """What the state of the search adds to its share of the work; None if it has nothing to do."""
        raise NotImplementedError

    def allowance(self, view: View, turn: int) -> int:
        """The work of its next turn, given that of a usual one."""
        return turn

    def run(self, view: View, work: int) -> Finding:
        raise NotImplementedError
