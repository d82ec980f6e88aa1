"""The three roundings of a zero-one knapsack's LP solution, in which one item, the break item, is fractional."""

import math

import numpy as np

from mipsolve.core.problem import Problem
from mipsolve.jit import Flags, Floats, Ints, State, as_floats, as_ints, flags, inline, kernel
from mipsolve.logic.domain import Domain, is_fixed

DOWN = 0  # leave the break item out
REFILL = 1  # and then take each later item that still fits
UP = 2  # take it, and drop earlier items to make room
ROUNDINGS = DOWN, REFILL, UP


class Knapsack(State):
    """Items by falling profit per weight. To take one is to raise its side in the domain's only row."""

    side: Ints
    weight: Floats
    profit: Floats
    taken: Flags

    def __init__(self, domain: Domain, cost: Floats) -> None:
        entries = slice(0, domain.rows.start[1])
        side, weight = domain.rows.index[entries], domain.rows.value[entries]
        profit = np.where(side & 1, 1.0, -1.0) * cost[side >> 1]
        order = np.argsort(-profit / weight, kind="stable")[: np.count_nonzero(profit > 0)]
        self.side, self.weight, self.profit = as_ints(side[order]), as_floats(weight[order]), as_floats(profit[order])
        self.taken = flags(len(order))


def is_knapsack(problem: Problem) -> bool:
    """Whether the problem is one inequality over zero-one columns."""
    sides = np.isfinite(problem.row_lower).sum() + np.isfinite(problem.row_upper).sum()
    return problem.rows == 1 and sides == 1 and bool(problem.binary.all())


@inline
def make_room(knapsack: Knapsack, last: int, excess: float) -> bool:
    """Drop the least profitable item before `last` that is heavy enough; if none is, the last one, and try again."""
    for end in range(last - 1, -1, -1):
        if knapsack.taken[end]:
            best = -1
            for k in range(end + 1):
                enough = knapsack.taken[k] and knapsack.weight[k] >= excess
                if enough and (best < 0 or knapsack.profit[k] < knapsack.profit[best]):
                    best = k
            if best >= 0:
                knapsack.taken[best] = False
                return True
            knapsack.taken[end], excess = False, excess - knapsack.weight[end]
    return False


@kernel
def round_knapsack(knapsack: Knapsack, domain: Domain, cost: Floats, rounding: int, values: Floats) -> float:
    """Write one rounding within the domain's bounds and return its cost, which is infinite if it does not exist."""
    room, rows = domain.limit[0], domain.rows
    for column in range(domain.columns):
        values[column] = -domain.bound[2 * column + 1] if cost[column] < 0 else domain.bound[2 * column]
    for k in range(rows.start[1]):
        side = rows.index[k]
        values[side >> 1] = abs(domain.bound[side])
        room -= rows.value[k] * domain.bound[side]
    knapsack.taken[:] = False
    for k in range(len(knapsack.side)):
        if is_fixed(domain, knapsack.side[k] >> 1):
            continue
        if knapsack.weight[k] <= room:
            knapsack.taken[k], room = True, room - knapsack.weight[k]
        elif rounding != REFILL:
            knapsack.taken[k] = rounding == UP
            if rounding == UP and not make_room(knapsack, k, knapsack.weight[k] - room):
                return math.inf
            break
    for k in range(len(knapsack.side)):
        if knapsack.taken[k]:
            values[knapsack.side[k] >> 1] = 1.0 - values[knapsack.side[k] >> 1]
    total = 0.0
    for column in range(domain.columns):
        total += cost[column] * values[column]
    return total
