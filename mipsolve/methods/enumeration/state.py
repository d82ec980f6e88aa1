"""The state: a whole value for every integer column, believed to be near a good solution, and the search around it."""

import math

import numpy as np

from mipsolve.core.limits import Control, halted
from mipsolve.core.tolerances import FEASIBILITY, INTEGRALITY
from mipsolve.jit import Bytes, Floats, Ints, State, as_ints, floats, floor, inline, kernel, small_ints
from mipsolve.logic.domain import Domain, lower_of, set_lower, set_upper, upper_of

LEAST_ENTRY = 1e-9  # keeps the weight of an empty row finite
MOST_SETBACKS = 3  # steps of a local search that may fail to lower the infeasibility


class Guess(State):
    """The state, with the activities that it gives the rows."""

    integers: Ints
    value: Floats  # by column
    activity: Floats  # by the domain's row, with the continuous columns at their best
    weight: Floats
    moved: Bytes  # by side: whether the search has raised it, which bars the way back
    work: int

    def __init__(self, domain: Domain) -> None:
        self.integers, self.value = as_ints(np.flatnonzero(domain.integer)), floats(domain.columns)
        rows = len(domain.limit)
        largest = floats(rows, LEAST_ENTRY)
        np.maximum.at(largest, np.repeat(np.arange(rows), np.diff(domain.rows.start)), domain.rows.value)
        self.activity, self.weight, self.moved = floats(rows), 1 / largest, small_ints(2 * domain.columns)


@kernel
def round_into(guess: Guess, domain: Domain, point: Floats) -> tuple[int, int, int]:
    """Make the nearest whole point within the bounds the state.

    Return how many integer columns are free, how many the point has fractional, and how many it has out of bounds.
    """
    free = fractional = outside = 0
    for k in range(len(guess.integers)):
        column = guess.integers[k]
        lower, upper, nearest = lower_of(domain, column), upper_of(domain, column), floor(point[column] + 0.5)
        guess.value[column] = min(max(nearest, lower), upper)
        free += int(lower < upper)
        fractional += int(abs(point[column] - nearest) > INTEGRALITY)
        outside += int(not lower - INTEGRALITY <= point[column] <= upper + INTEGRALITY)
    return free, fractional, outside


@kernel
def impose(guess: Guess, domain: Domain) -> None:
    """Fix the integer columns at the state, which leaves the state problem."""
    for k in range(len(guess.integers)):
        column = guess.integers[k]
        set_lower(domain, column, guess.value[column])
        set_upper(domain, column, guess.value[column])


@inline
def signed(guess: Guess, side: int) -> float:
    """The state's value of a column, negated for its upper side."""
    return -guess.value[side >> 1] if side & 1 else guess.value[side >> 1]


@inline
def _can_raise(guess: Guess, domain: Domain, side: int) -> bool:
    return signed(guess, side) + domain.bound[side ^ 1] < 0.0


@inline
def infeasibility(guess: Guess, domain: Domain, row: int, activity: float) -> float:
    """By how much a row is broken at this activity, times its weight."""
    return guess.weight[row] * (activity - domain.limit[row]) if activity > domain.limit[row] + FEASIBILITY else 0.0


@kernel
def measure(guess: Guess, domain: Domain) -> float:
    """Compute the rows' activities afresh, and return the weighted infeasibility."""
    rows, total = domain.rows, 0.0
    for row in range(len(domain.limit)):
        activity = 0.0
        for k in range(rows.start[row], rows.start[row + 1]):
            side = rows.index[k]
            activity += rows.value[k] * (signed(guess, side) if domain.integer[side >> 1] else domain.bound[side])
        guess.activity[row] = activity
        total += infeasibility(guess, domain, row, activity)
    guess.work += 2 * len(rows.index)
    return total


@inline
def change_of(guess: Guess, domain: Domain, side: int, step: float) -> float:
    """Of the infeasibility in the rows that hold this side, when its signed value moves by `step`."""
    sides, change = domain.sides, 0.0
    for k in range(sides.start[side], sides.start[side + 1]):
        row = sides.index[k]
        after = infeasibility(guess, domain, row, guess.activity[row] + step * sides.value[k])
        change += after - infeasibility(guess, domain, row, guess.activity[row])
    guess.work += 3 * (sides.start[side + 1] - sides.start[side])
    return change


@kernel
def search_locally(guess: Guess, domain: Domain, control: Control, steps: int) -> bool:
    """Move one column by one at a time, to the least total infeasibility. True if no row is broken in the end.

    The cutoff counts as a row, so in a pure integer model the state is then a better solution.
    """
    guess.moved[:] = 0
    total, setbacks = measure(guess, domain), 0
    for _ in range(steps):
        if total == 0.0 or setbacks > MOST_SETBACKS or halted(control):
            break
        least, best = math.inf, -1
        for k in range(2 * len(guess.integers)):
            side = 2 * guess.integers[k >> 1] + (k & 1)
            if _can_raise(guess, domain, side) and guess.moved[side ^ 1] == 0:
                change = change_of(guess, domain, side, 1.0) + change_of(guess, domain, side ^ 1, -1.0)
                if change < least:
                    least, best = change, side
        if best < 0:
            break
        guess.value[best >> 1] += -1.0 if best & 1 else 1.0
        guess.moved[best] = 1
        total, setbacks = measure(guess, domain), setbacks + int(least >= 0.0)
    return total == 0.0


@kernel
def search_in_pairs(guess: Guess, domain: Domain, control: Control, last_work: int) -> bool:
    """Take the best of all unit moves and pairs of them, while that lowers the infeasibility. True if it ends at 0."""
    total, sides = measure(guess, domain), 2 * len(guess.integers)
    while total > 0.0:
        least, best_first, best_second = total, -1, -1
        for k in range(sides):
            first = 2 * guess.integers[k >> 1] + (k & 1)
            if _can_raise(guess, domain, first) and guess.work < last_work and not halted(control):
                guess.value[first >> 1] += -1.0 if first & 1 else 1.0
                halfway = measure(guess, domain)
                if halfway < least:
                    least, best_first, best_second = halfway, first, -1
                for other in range(k, sides):
                    second = 2 * guess.integers[other >> 1] + (other & 1)
                    if second != first ^ 1 and _can_raise(guess, domain, second):
                        change = change_of(guess, domain, second, 1.0) + change_of(guess, domain, second ^ 1, -1.0)
                        if halfway + change < least:
                            least, best_first, best_second = halfway + change, first, second
                guess.value[first >> 1] -= -1.0 if first & 1 else 1.0
        if best_first < 0:
            break
        guess.value[best_first >> 1] += -1.0 if best_first & 1 else 1.0
        if best_second >= 0:
            guess.value[best_second >> 1] += -1.0 if best_second & 1 else 1.0
        before, total = total, measure(guess, domain)
        if total >= before:
            break
    return total == 0.0
