"""How a simplex solve ended. Kernels use the plain numbers."""

from enum import IntEnum

OPTIMAL = 0
INFEASIBLE = 1
UNBOUNDED = 2
CUTOFF = 3  # the objective is proved to exceed the cutoff
LIMIT = 4  # out of pivots, or halted
FAILED = 5
NO_ROOM = 6  # the factors outgrew their arrays; Python enlarges them and calls again
RETRY = 7  # internal: start over from fresh values


class Outcome(IntEnum):
    """The outcomes that reach Python."""

    OPTIMAL = OPTIMAL
    INFEASIBLE = INFEASIBLE
    UNBOUNDED = UNBOUNDED
    CUTOFF = CUTOFF
    LIMIT = LIMIT
    FAILED = FAILED
