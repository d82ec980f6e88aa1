"""Raise the Lagrangian bound by Barahona and Anbil's volume algorithm.

Each step goes from the best prices along p, a running mean of the subgradients, by s (T - L) W p / (p W p). T is a
target just beyond the cutoff, and W divides by the nodes' capacities, so that small customers' prices move as fast as
large ones'. The same mean of the knapsacks' choices estimates how far each node is open in the relaxation.
"""

import numpy as np

from mipsolve.core.limits import Control, halted
from mipsolve.jit import Flags, Floats, State, flags, floats, kernel
from mipsolve.methods.dual_ascent.direct.bound import Lagrangian, evaluate, find_subgradient

NEWEST = 0.1  # the weight of a step in the means
FIRST_STEP, LONGEST_STEP = 0.2, 2.0  # s
GROWTH = 1.1  # of s, after a gain in a direction that still ascends
SHRINKAGE = 0.66  # after some steps without a gain
OVERSHOOT = 0.0005  # of the bound's terms: how far T lies beyond the cutoff
FARTHEST = 0.1  # and the most that a poor cutoff may lie beyond L
KNAPSACK_SHARE = 0.01  # of the gap, which a knapsack may leave unproved


class Volume(State):
    """The best prices so far, and the running means that give the direction."""

    best: Floats  # prices
    bound: float  # at them
    chosen: Flags  # and the knapsacks' choice there
    trial: Floats
    excess: Floats
    direction: Floats
    weight: Floats
    level: Floats  # the mean of the choices
    step: float
    steps: int

    def __init__(self, shippers: int, capacity: Floats) -> None:
        self.best, self.trial, self.excess, self.direction = (floats(len(capacity)) for _ in range(4))
        self.weight = 1 / np.where(capacity > 0, capacity, 1.0)
        self.chosen, self.level = flags(shippers), floats(shippers)


@kernel
def knapsack_tolerance(dual: Lagrangian, bound: float, cutoff: float) -> float:
    """How nearly the knapsacks must be solved: a share of the gap that is left."""
    return KNAPSACK_SHARE * min(cutoff - bound, FARTHEST * dual.size)


@kernel
def begin(volume: Volume, dual: Lagrangian, tolerance: float) -> None:
    """Start at the prices in `best`."""
    volume.bound, volume.step = evaluate(dual, volume.best, tolerance), FIRST_STEP
    find_subgradient(dual, volume.direction)
    volume.chosen[:] = dual.covering.chosen[:]
    for node in range(len(volume.level)):
        volume.level[node] = volume.chosen[node]


@kernel
def climb(volume: Volume, dual: Lagrangian, control: Control, cutoff: float, steps: int, stall: int) -> None:
    """Take steps until the bound reaches the cutoff. They shorten after `stall` in a row that gain nothing."""
    direction, excess, weight, failures = volume.direction, volume.excess, volume.weight, 0
    for _ in range(steps):
        length = 0.0
        for node in range(len(direction)):
            length += direction[node] * direction[node] * weight[node]
        if volume.bound >= cutoff or length == 0.0 or halted(control):
            return
        move = volume.step * (min(cutoff - volume.bound, FARTHEST * dual.size) + OVERSHOOT * dual.size) / length
        for node in range(len(direction)):
            volume.trial[node] = volume.best[node] + move * direction[node] * weight[node]
        size = dual.size
        bound = evaluate(dual, volume.trial, knapsack_tolerance(dual, volume.bound, cutoff))
        find_subgradient(dual, excess)
        slope = 0.0
        for node in range(len(direction)):
            slope += direction[node] * excess[node] * weight[node]
            direction[node] += NEWEST * (excess[node] - direction[node])
        for node in range(len(volume.level)):
            volume.level[node] += NEWEST * (int(dual.covering.chosen[node]) - volume.level[node])
        volume.steps, failures = volume.steps + 1, failures + 1
        dual.work += 6 * len(direction)
        if bound > volume.bound:
            volume.bound, failures = bound, 0
            volume.best[:] = volume.trial[:]
            volume.chosen[:] = dual.covering.chosen[:]
            if slope > 0.0:
                volume.step = min(LONGEST_STEP, GROWTH * volume.step)
        else:
            dual.size = size  # a wild step must not lengthen the next
            if failures == stall:
                volume.step, failures = SHRINKAGE * volume.step, 0
