"""Place the machines one by one, the largest first, so that every period keeps the target.

A start is allowed if it leaves each row enough. The search backs up when an unplaced machine has no allowed start. It
tries the start that leaves its periods most first, and the latest on ties. The target only rises, so what was searched
under a lower one is done with, and the search goes on from where it stands.
"""

import math

from mipsolve.core.limits import Control, halted
from mipsolve.core.random import Random, random_fraction
from mipsolve.jit import Floats, Ints, State, floats, inline, ints, kernel
from mipsolve.methods.maintenance.calendar import Calendar

PAUSED, FOUND, EXHAUSTED = 0, 1, 2


class Placement(State):
    """The state of a depth-first search, which can pause and go on."""

    depth: int  # the machine to place next
    choice: Ints  # by machine
    remainder: Floats  # by row
    before: Floats  # by entry of a chosen start: the remainder that it met, so that round-off cannot build up
    queue: Ints  # machine i has `untried[i]` allowed starts left, from `first_start[i]` on, the best last
    merit: Floats
    untried: Ints
    witness: Ints  # by machine: the start last found allowed, which is likely to be so again
    deepest: int  # the most machines that have been placed, and their starts
    deepest_choice: Ints
    favourite: Ints  # by machine: a start to try before all others, or -1
    blur: float  # the most that chance adds to a merit
    random: Random
    nodes: int
    work: int

    def __init__(self, calendar: Calendar, blur: float = 0.0, seed: int = 0) -> None:
        self.blur, self.random = blur, Random(seed)
        machines, starts = len(calendar.first_start) - 1, int(calendar.first_start[-1])
        self.choice, self.untried, self.witness = ints(machines), ints(machines, -1), calendar.first_start[:-1].copy()
        self.remainder, self.before = calendar.room.copy(), floats(len(calendar.use.index))
        self.favourite, self.deepest_choice = ints(machines, -1), ints(machines)
        self.queue, self.merit = ints(starts), floats(starts)


@inline
def _least_left(placement: Placement, calendar: Calendar, start: int) -> float:
    """The least remainder of the start's own periods, or minus infinity if it is not allowed."""
    use, least = calendar.use, math.inf
    placement.work += 4 + use.start[start + 1] - use.start[start]
    for k in range(use.start[start], use.start[start + 1]):
        row = use.index[k]
        left = placement.remainder[row] - use.value[k]
        if left < calendar.keep[row]:
            return -math.inf
        if row < calendar.periods:
            least = min(least, left)
    return least


@inline
def _has_start(placement: Placement, calendar: Calendar, machine: int) -> bool:
    if _least_left(placement, calendar, placement.witness[machine]) > -math.inf:
        return True
    for start in range(calendar.first_start[machine], calendar.first_start[machine + 1]):
        if _least_left(placement, calendar, start) > -math.inf:
            placement.witness[machine] = start
            return True
    return False


@kernel
def _queue_starts(placement: Placement, calendar: Calendar, machine: int) -> int:
    """How many starts of the machine are worth trying."""
    for later in range(machine + 1, len(placement.choice)):
        if not _has_start(placement, calendar, later):
            return 0
    queue, merit, first = placement.queue, placement.merit, int(calendar.first_start[machine])
    last = first
    for start in range(first, calendar.first_start[machine + 1]):
        least = _least_left(placement, calendar, start)
        if least > -math.inf:
            place, least = last, least + placement.blur * random_fraction(placement.random)
            if start == placement.favourite[machine]:
                least = math.inf
            while place > first and merit[place - 1] > least:
                queue[place], merit[place] = queue[place - 1], merit[place - 1]
                place -= 1
            queue[place], merit[place], last = start, least, last + 1
            placement.work += last - place
    return last - first


@kernel
def _back_up(placement: Placement, calendar: Calendar) -> None:
    placement.depth -= 1
    use, start = calendar.use, placement.choice[placement.depth]
    for k in range(use.start[start], use.start[start + 1]):
        placement.remainder[use.index[k]] = placement.before[k]


@kernel
def place_machines(placement: Placement, calendar: Calendar, control: Control, last_work: int, last_node: int) -> int:
    """Search on. After FOUND, `choice` is a schedule, and the target must rise before the next call."""
    use, remainder = calendar.use, placement.remainder
    for row in range(len(remainder)):
        while remainder[row] < calendar.keep[row]:
            if placement.depth == 0:
                return EXHAUSTED
            _back_up(placement, calendar)
    if placement.depth == len(placement.choice):
        _back_up(placement, calendar)
    while placement.work < last_work and placement.nodes < last_node and not halted(control):
        machine = placement.depth
        if placement.untried[machine] < 0:
            placement.untried[machine] = _queue_starts(placement, calendar, machine)
        if placement.untried[machine] == 0:
            if machine == 0:
                return EXHAUSTED
            _back_up(placement, calendar)
            continue
        placement.untried[machine] -= 1
        start = placement.queue[calendar.first_start[machine] + placement.untried[machine]]
        if _least_left(placement, calendar, start) == -math.inf:  # the target has risen since
            continue
        for k in range(use.start[start], use.start[start + 1]):
            placement.before[k] = remainder[use.index[k]]
            remainder[use.index[k]] -= use.value[k]
        placement.choice[machine], placement.depth, placement.nodes = start, machine + 1, placement.nodes + 1
        if placement.depth > placement.deepest:
            placement.deepest = placement.depth
            placement.deepest_choice[: machine + 1] = placement.choice[: machine + 1]
        if placement.depth == len(placement.choice):
            return FOUND
        placement.untried[placement.depth] = -1
    return PAUSED
