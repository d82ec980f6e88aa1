"""What the root and the tree need from the search that they are part of."""

from collections.abc import Callable
from typing import NamedTuple

from mipsolve.core.budget import Budget


class Supervisor(NamedTuple):
    budget: Budget
    share_solution: Callable[[], None]  # passes a new best solution on to the workers
    report: Callable[[float], None]  # takes the least bound of the open nodes
    restart_pays: Callable[[], bool]
