"""What diving and rounding share: their rules, and the facts about columns that those go by."""

import numpy as np

from mipsolve.core.problem import Problem
from mipsolve.jit import Floats, Ints, State, as_floats, as_ints, floats, ints
from mipsolve.logic.domain import Domain

# Which fractional column is rounded first.
NEAREST = 0  # the one nearest to a whole value
LOCKS = 1  # the one that the fewest rows hold back
COVERING = 2  # the cheapest per row touched, which suits covering and partitioning
LARGEST = 3  # the one nearest to being rounded up
GUIDED = 4  # the one nearest to its value in the best solution
RULE_COUNT = 5


class Diver(State):
    cost: Floats
    locks: Ints  # by side: the rows that a rise of the signed value could violate
    guide: Floats
    guided: bool
    order: Ints
    key: Floats
    target: Floats
    fewest: int  # fractional columns that a dive has come down to while there was no solution,
    deepest: Floats  # and its LP solution there

    def __init__(self, problem: Problem, domain: Domain) -> None:
        columns = problem.columns
        self.cost, self.guide, self.key, self.target = as_floats(problem.cost), *(floats(columns) for _ in range(3))
        self.locks = as_ints(np.diff(domain.sides.start))
        self.locks[2 * np.flatnonzero(problem.cost) + (problem.cost[problem.cost != 0] < 0)] -= 1
        self.order, self.fewest, self.deepest = ints(columns), columns + 1, floats(columns)
