"""What the branching rules share."""

import math

import numpy as np

from mipsolve.core.accounts import Account, Terms
from mipsolve.core.options import Options
from mipsolve.core.strategy import Strategy
from mipsolve.jit import Flags, Floats, Ints, State, as_floats, floats, floor, inline, ints, kernel
from mipsolve.logic.domain import Domain
from mipsolve.logic.rounding_distance import rounding_distances
from mipsolve.logic.subproblem import Subproblem
from mipsolve.penalty.improved import Improvement
from mipsolve.penalty.penalties import NONE, RULES, Penalties
from mipsolve.tree.pseudocosts import Pseudocosts

RELIABILITY = 0
BY_PENALTY = 1
BY_COST = 2
BRANCHING_RULES = {"reliability": RELIABILITY, "penalty": BY_PENALTY, "cost": BY_COST}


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
    down_distance: float  # that pseudo-costs divide the gains by
    up_distance: float


class Brancher(State):
    rule: int
    penalty_rule: int
    strong_branching: bool
    free_branching: bool
    distance: Floats  # by side, for the candidates: to that side's rounding
    skipped: int  # candidates that could be rounded for nothing
    cost: Floats
    implied: Flags  # integer only by implication, so branched on last
    priority: Floats  # these two are the user's, by column, or empty
    hint: Floats

    pseudocosts: Pseudocosts
    penalties: Penalties
    improvement: Improvement
    choice: Choice
    key: Floats  # these two rank the candidates
    order: Ints

    strong_account: Account
    penalty_account: Account  # only for the statistics

    def __init__(self, cost: Floats, domain: Domain, implied: Flags, options: Options, strategy: Strategy) -> None:
        self.rule = BRANCHING_RULES[options.branching]
        self.penalty_rule = RULES[options.penalties] if options.uses("tree/penalties") else NONE
        self.strong_branching = options.uses("tree/strong-branching")
        self.free_branching = options.uses("tree/free-branching")
        self.distance = floats(2 * len(cost))
        self.cost, self.implied = as_floats(cost), np.array(implied, bool)
        self.pseudocosts, self.penalties, self.improvement = Pseudocosts(len(cost)), Penalties(), Improvement(domain)
        self.choice, self.key, self.order = Choice(), floats(len(cost)), ints(len(cost))
        self.strong_account, self.penalty_account = strategy.account("tree/strong-branching"), Account(Terms())
        self.priority = self.hint = floats(0)


@inline
def set_choice(choice: Choice, sub: Subproblem, candidate: int) -> None:
    choice.candidate = candidate
    choice.column, choice.value = sub.fractional_column[candidate], sub.fractional_value[candidate]
    choice.down_distance = choice.value - floor(choice.value)
    choice.up_distance = 1 - choice.down_distance


@inline
def keep_highest_priority(brancher: Brancher, sub: Subproblem) -> None:
    """Leave only the candidates of the highest priority in the list of fractional columns."""
    if len(brancher.priority) > 0:
        highest, count = -math.inf, 0
        for k in range(sub.fractional_count):
            column = sub.fractional_column[k]
            if brancher.priority[column] > highest:
                highest, count = brancher.priority[column], 0
            if brancher.priority[column] == highest:
                sub.fractional_column[count], sub.fractional_value[count] = column, sub.fractional_value[k]
                count += 1
        sub.fractional_count = count


@kernel
def measure_candidates(brancher: Brancher, sub: Subproblem) -> None:
    """Fill `distance`, and drop the candidates that can be rounded for nothing, unless all can."""
    count = 0
    for k in range(sub.fractional_count):
        column, value = sub.fractional_column[k], sub.fractional_value[k]
        down, up = rounding_distances(sub, column, value)
        if min(down, up) > 0:
            sub.fractional_column[count], sub.fractional_value[count] = column, value
            count += 1
        brancher.distance[2 * column + 1], brancher.distance[2 * column] = down, up
    if count > 0:
        brancher.skipped += sub.fractional_count - count
        sub.fractional_count = count


@inline
def follow_hint(brancher: Brancher) -> None:
    """Take first the child that holds the hinted value."""
    choice = brancher.choice
    if len(brancher.hint) > 0 and math.isfinite(brancher.hint[choice.column]):
        choice.up_first = brancher.hint[choice.column] > choice.value
