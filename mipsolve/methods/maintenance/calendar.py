"""What the two searches for a schedule share: the starts, and what each row must keep."""

from mipsolve.core.sparse import Compressed, compress
from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.jit import Floats, Ints, State, floats
from mipsolve.methods.structure.schedule import Schedule


class Calendar(State):
    """The starts of each machine, what they use, and what each row must keep."""

    first_start: Ints
    use: Compressed  # by start
    room: Floats
    periods: int
    keep: Floats  # the least remainder that a row may be left with: in a period, the target

    def __init__(self, schedule: Schedule) -> None:
        self.first_start, self.use = schedule.first_start, compress(schedule.use)
        self.room, self.periods = schedule.room, schedule.periods
        self.keep = floats(len(schedule.room), -FEASIBILITY / 2)
