"""What branching on each side has brought so far. Side 2j raises column j's lower bound: it is the up branch."""

import numpy as np

from mipsolve.jit import Floats, Ints, State, floats, inline

CARRIED_WEIGHT = 2.0
SEED_WEIGHT = 0.1  # a penalty is only a lower bound, so a measured gain soon outweighs it
SHORTEST_MOVE = 1e-4  # a gain over a shorter distance says little about the rate
LEAST_GAIN_SHARE = 1e-4  # of a typical gain, so that a side which gains nothing does not hide the other
NOT_ZERO = 1e-9  # keeps quotients finite while there is no history


class Pseudocosts(State):
    """Sums by side, with one more entry at the end that sums all sides."""

    gain: Floats  # of the objective, per unit moved
    gains: Floats
    inferred: Floats  # bounds that propagation then tightened
    refuted: Floats
    tries: Floats

    def __init__(self, columns: int) -> None:
        for name in self.layout:
            setattr(self, name, floats(2 * columns + 1))


def carried_over(costs: Pseudocosts, columns: Ints) -> Pseudocosts:
    """For the columns that survive a restart. The history counts for less, so that it is checked again."""
    result, sides = Pseudocosts(len(columns)), np.append(np.add.outer(2 * columns, [0, 1]).ravel(), -1)
    for count, sums in ("gains", ["gain"]), ("tries", ["inferred", "refuted"]):
        weight = np.minimum(1.0, CARRIED_WEIGHT / np.maximum(getattr(costs, count)[sides], NOT_ZERO))
        weight[-1] = 0.1
        for name in (count, *sums):
            setattr(result, name, getattr(costs, name)[sides] * weight)
    return result


@inline
def record_gain(costs: Pseudocosts, side: int, gain: float, distance: float, weight: float) -> None:
    rate, every = weight * max(gain, 0.0) / max(distance, SHORTEST_MOVE), len(costs.gain) - 1
    costs.gain[side] += rate
    costs.gains[side] += weight
    costs.gain[every] += rate
    costs.gains[every] += weight


@inline
def record_try(costs: Pseudocosts, side: int, inferred: int, refuted: bool) -> None:
    every = len(costs.gain) - 1
    costs.inferred[side] += inferred
    costs.refuted[side] += refuted
    costs.tries[side] += 1
    costs.inferred[every] += inferred
    costs.refuted[every] += refuted
    costs.tries[every] += 1


@inline
def mean_rate(costs: Pseudocosts) -> float:
    every = len(costs.gain) - 1
    return costs.gain[every] / costs.gains[every] if costs.gains[every] > 0 else 1.0


@inline
def rate_of(costs: Pseudocosts, side: int) -> float:
    return costs.gain[side] / costs.gains[side] if costs.gains[side] > 0 else mean_rate(costs)


@inline
def squashed_product(down: float, up: float, typical: float) -> float:
    """The product rule, relative to a typical value and mapped into [0, 1)."""
    least = LEAST_GAIN_SHARE * typical + NOT_ZERO
    product = max(down, least) * max(up, least)
    return product / (product + typical * typical + NOT_ZERO * NOT_ZERO)


@inline
def history_score(costs: Pseudocosts, sums: Floats, column: int) -> float:
    every = len(costs.gain) - 1
    down = sums[2 * column + 1] / max(costs.tries[2 * column + 1], 1.0)
    up = sums[2 * column] / max(costs.tries[2 * column], 1.0)
    return squashed_product(down, up, sums[every] / max(costs.tries[every], 1.0))
