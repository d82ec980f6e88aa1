"""Many short searches around a guide, since on a large model one long search never revisits its first decisions.

Each search favours the guide's starts for most machines, and takes the others in a blurred order. One that places as
many machines as the guide did becomes the guide.
"""

from mipsolve.core.limits import Control, halted
from mipsolve.core.random import random_fraction
from mipsolve.jit import Ints, State, ints, kernel
from mipsolve.methods.maintenance.calendar import Calendar
from mipsolve.methods.maintenance.depth_first import PAUSED, Placement, place_machines

RELEASED = 0.2  # the share of the machines that ignore the guide
BLUR = 0.5  # of the mean use of a period
NODES = 3  # in one search, for each machine
FADE = 0.02  # what a search takes off the guide's depth, so that a dead end is given up


class Variation(State):
    """A placement that starts again and again near its guide."""

    placement: Placement
    guide: Ints
    depth: float

    def __init__(self, calendar: Calendar, mean_use: float, seed: int) -> None:
        self.placement = Placement(calendar, BLUR * mean_use, seed)
        self.guide = ints(len(self.placement.choice), -1)


@kernel
def vary_schedule(variation: Variation, calendar: Calendar, control: Control, last_work: int) -> int:
    """The outcomes are those of `place_machines`."""
    placement, guide, outcome = variation.placement, variation.guide, PAUSED
    while outcome == PAUSED and placement.work < last_work and not halted(control):
        for machine in range(len(guide)):
            placement.favourite[machine] = -1 if random_fraction(placement.random) < RELEASED else guide[machine]
        placement.depth, placement.deepest, placement.untried[0] = 0, 0, -1
        placement.remainder[:] = calendar.room[:]
        placement.work += len(calendar.room) + 5 * len(guide)
        outcome = place_machines(placement, calendar, control, 2 * last_work, placement.nodes + NODES * len(guide))
        variation.depth -= FADE
        if placement.deepest >= variation.depth:
            guide[: placement.deepest] = placement.deepest_choice[: placement.deepest]
            variation.depth = placement.deepest
    return outcome
