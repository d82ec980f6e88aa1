"""What MIPBA tells the classic log, under Options.trace. Columns are the model's, and so is the sense."""

from dataclasses import dataclass

from mipsolve.events import Event
from mipsolve.jit import Floats, Ints

# The paper's NQQ.
FREE = 1
FIRST_FORCED = 2
SECOND_FORCED = 3


@dataclass(frozen=True)
class BoundingBegan(Event):
    """The free and forced modes are about to begin."""

    count: int  # NI
    restarted: bool  # NSTART


@dataclass(frozen=True)
class ModeSolved(Event):
    """The LP of one mode has ended."""

    mode: int
    objective: float | None  # None if the LP is infeasible
    iterations: int


@dataclass(frozen=True)
class ModeTables(Event):
    """Arrays of two rows hold the levels 0 and 1."""

    mode: int
    columns: Ints
    levels: Floats
    penalties: Floats  # ZERP and ONEP
    bounds: Floats  # ACZER and ACONE
    maxmin: float


@dataclass(frozen=True)
class LevelForced(Event):
    """A column is forced to a level."""

    mode: int  # the one that is being left
    column: int
    level: int
