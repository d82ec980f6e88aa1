"""Benders inequalities: what one LP says about the integer columns everywhere, and the bounds that they reduce.

For any multipliers y, `z >= y r + (c - y A) x`. With each row activity r and each continuous column at its best
bound, this leaves `z >= constant + coefficient @ x` in the integer columns alone. The duals of a feasible LP give an
inequality that bounds the objective; the proof of an infeasible one, with c and z at 0, one that every solution obeys.
"""

import math

import numpy as np

from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.jit import Flags, Floats, Ints, Longs, State, flags, floats, floor, inline, ints, kernel, longs
from mipsolve.logic.domain import DECISION, Domain, tighten, trail_is_crowded
from mipsolve.logic.propagation import propagate
from mipsolve.simplex.state import Simplex

SLOTS = 32
CANCELLED = 1e-11  # a sum this small beside its terms is zero
DUAL_TOLERANCE = 1e-7  # the simplex leaves reduced costs of the wrong sign up to this size
SUM_ERROR = 1e-13  # the round-off of a sum, as a share of its terms
NEARLY_WHOLE = 1e-9  # a quotient this far below a whole number may stand for it
TIGHT = 3.0  # probing looks only at inequalities whose slack is less than this many of their widest terms


class Benders(State):
    """One inequality, with a coefficient for every column."""

    integer: Flags
    coefficient: Floats
    constant: float
    feasible: bool  # whether its LP was

    def __init__(self, integer: Flags) -> None:
        self.integer, self.coefficient = integer, floats(len(integer))


@inline
def multiplier(lp: Simplex, row: int, feasible: bool) -> float:
    """In working units, and 0 where its sign would call on a missing side of the row."""
    variable = lp.columns + row
    if feasible:
        value = lp.reduced[variable] if lp.position[variable] < 0 else 0.0
    else:
        value = lp.proof_sign * lp.inverse_row.value[row]
    return value if math.isfinite(lp.lower[variable] if value > 0 else lp.upper[variable]) else 0.0


@kernel
def derive(benders: Benders, lp: Simplex, feasible: bool) -> bool:
    """From an LP that has just ended as optimal or infeasible. False if its multipliers bound nothing."""
    matrix, unit = lp.matrix, lp.cost_scale if feasible else 1.0
    constant, magnitude = 0.0, 0.0
    for variable in range(lp.columns + lp.rows):
        rate = lp.true_cost[variable] if feasible else 0.0
        size = abs(rate)
        for k in range(matrix.start[variable], matrix.start[variable + 1]):
            term = matrix.value[k] * multiplier(lp, matrix.index[k], feasible)
            rate, size = rate - term, size + abs(term)
        if variable < lp.columns and benders.integer[variable]:
            benders.coefficient[variable] = rate / (unit * lp.scale[variable]) if abs(rate) > CANCELLED * size else 0.0
            continue
        bound = lp.lower[variable] if rate > 0 else lp.upper[variable]
        if math.isfinite(bound):
            constant, magnitude = constant + rate * bound, magnitude + abs(rate * bound)
        elif abs(rate) > (DUAL_TOLERANCE if feasible else CANCELLED) + CANCELLED * size:
            return False
    lp.work += 4 * len(matrix.index)
    benders.constant = (constant - SUM_ERROR * magnitude) / unit + (lp.offset if feasible else 0.0)
    benders.feasible = feasible
    return True


class Inequalities(State):
    """Slot k reads `constant[k] + sum size * signed value <= (cutoff if feasible[k] else 0)`, from entry k * stride.

    Slot 0 keeps the first inequality, the top row of the root LP, for the ceiling test.
    """

    count: int
    stride: int
    length: Ints
    side: Ints
    size: Floats
    constant: Floats
    feasible: Flags
    tight: Flags
    last_use: Longs  # the idlest slot is the one to be reused
    clock: int
    cutoff: float
    bound: float  # on the objective, within the bounds of the last full reduction

    def __init__(self, integer: Flags) -> None:
        self.stride = int(np.count_nonzero(integer))
        self.side, self.size = ints(SLOTS * self.stride), floats(SLOTS * self.stride)
        self.length, self.constant, self.last_use = ints(SLOTS), floats(SLOTS), longs(SLOTS)
        self.feasible, self.tight = flags(SLOTS), flags(SLOTS)
        self.cutoff, self.bound = math.inf, -math.inf


@kernel
def keep(held: Inequalities, benders: Benders) -> None:
    """Store an inequality. When all slots are full, it replaces an earlier one."""
    slot = held.count
    if slot == SLOTS:
        slot = 1
        for other in range(2, SLOTS):
            if held.last_use[other] < held.last_use[slot]:
                slot = other
    held.count, held.clock = min(held.count + 1, SLOTS), held.clock + 1
    place = slot * held.stride
    for column in range(len(benders.coefficient)):
        value = benders.coefficient[column]
        if value != 0.0:
            held.side[place], held.size[place] = 2 * column + int(value < 0), abs(value)
            place += 1
    held.length[slot], held.constant[slot] = place - slot * held.stride, benders.constant
    held.feasible[slot], held.tight[slot], held.last_use[slot] = benders.feasible, True, held.clock


@inline
def limit_of(held: Inequalities, slot: int) -> float:
    """The most that a stored inequality's terms may add up to."""
    return (held.cutoff if held.feasible[slot] else FEASIBILITY) - held.constant[slot]


@inline
def reduce_by(held: Inequalities, domain: Domain, slot: int, full: bool) -> bool:
    """Tighten bounds by one stored inequality. False if it cannot hold."""
    first, least, magnitude, widest = slot * held.stride, 0.0, abs(held.constant[slot]), 0.0
    for k in range(first, first + held.length[slot]):
        term = held.size[k] * domain.bound[held.side[k]]
        least, magnitude = least + term, magnitude + abs(term)
        widest = max(widest, -term - held.size[k] * domain.bound[held.side[k] ^ 1])
    domain.work += 2 * held.length[slot]
    slack = limit_of(held, slot) - least + CANCELLED * magnitude
    if full:
        held.tight[slot] = slack < TIGHT * widest
        if held.feasible[slot]:
            held.bound = max(held.bound, held.constant[slot] + least)
    if slack >= widest:
        return True
    held.last_use[slot] = held.clock
    if slack >= 0.0 and not trail_is_crowded(domain):
        for k in range(first, first + held.length[slot]):
            side = held.side[k]
            if -held.size[k] * (domain.bound[side] + domain.bound[side ^ 1]) > slack:
                tighten(domain, side ^ 1, -domain.bound[side] - floor(slack / held.size[k] + NEARLY_WHOLE), DECISION, 0)
    return slack >= 0.0


@kernel
def reduce_bounds(held: Inequalities, domain: Domain, full: bool) -> bool:
    """Reduce by the rows and the inequalities until nothing moves; False if no point is left. Bounds must be finite."""
    if full:
        held.bound = -math.inf
    while propagate(domain):
        size = domain.size
        for slot in range(held.count):
            if (full or held.tight[slot]) and not reduce_by(held, domain, slot, full):
                return False
        if domain.size == size:
            return True
    return False
