"""What the branching rules share."""

import numpy as np

from mipsolve.core.options import Options
from mipsolve.jit import Flags, Floats, Ints, State, as_floats, floats, inline, ints
from mipsolve.logic.domain import Domain
from mipsolve.logic.subproblem import Subproblem
from mipsolve.penalty.improved import Improvement
from mipsolve.penalty.penalties import NONE, RULES, Penalties
from mipsolve.tree.pseudocosts import Pseudocosts

RELIABILITY = 0
BY_PENALTY = 1
BY_COST = 2
BRANCHING_RULES = {"reliability": RELIABILITY, "penalty": BY_PENALTY, "cost": BY_COST}


class Usage(State):
    """A part's row in the statistics, as kernels keep it."""

    calls: int
    work: int
    gains: int


class Choice(State):
    """The column to branch on. Bounds are proved; gains are estimates."""

    candidate: int  # its place in the list of fractional columns
    column: int
    value: float
    up_first: bool
    down_bound: float
    up_bound: float
    down_gain: float
    up_gain: float


class Brancher(State):
    rule: int
    penalty_rule: int
    strong_branching: bool
    free_branching: bool
    cost: Floats
    implied: Flags  # integer only by implication, so branched on last

    pseudocosts: Pseudocosts
    penalties: Penalties
    improvement: Improvement
    choice: Choice
    key: Floats  # these two rank the candidates
    order: Ints

    strong_usage: Usage
    telling_trials: int
    penalty_usage: Usage

    def __init__(self, cost: Floats, domain: Domain, implied: Flags, options: Options) -> None:
        self.rule = BRANCHING_RULES[options.branching]
        self.penalty_rule = RULES[options.penalties] if options.uses("tree/penalties") else NONE
        self.strong_branching = options.uses("tree/strong-branching")
        self.free_branching = options.uses("tree/free-branching")
        self.cost, self.implied = as_floats(cost), np.array(implied, bool)
        self.pseudocosts, self.penalties, self.improvement = Pseudocosts(len(cost)), Penalties(), Improvement(domain)
        self.choice, self.key, self.order = Choice(), floats(len(cost)), ints(len(cost))
        self.strong_usage, self.penalty_usage = Usage(), Usage()


@inline
def set_choice(choice: Choice, sub: Subproblem, candidate: int) -> None:
    choice.candidate = candidate
    choice.column, choice.value = sub.fractional_column[candidate], sub.fractional_value[candidate]
