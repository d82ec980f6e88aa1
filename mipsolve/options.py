"""What the caller may ask of a solve."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

from mipsolve.errors import InputError

Method = Literal["branch", "mipba", "enumerate", "stopped", "benders", "dual-ascent"]
Branching = Literal["reliability", "penalty", "cost"]
PenaltyRule = Literal["none", "beale-small", "tomlin", "gomory", "improved"]


@dataclass(frozen=True, kw_only=True)
class Options:
    method: Method = "branch"
    relax: bool = False
    maximize: bool | None = None  # None keeps the model's own sense
    time_limit: float = math.inf
    node_limit: int | None = None
    memory_limit: float = math.inf  # megabytes
    gap: float = 1e-4
    threads: int | None = None  # None: the usable cores, up to 8
    seed: int = 0
    presolve: bool = True
    cuts: bool = True
    heuristics: bool = True
    branching: Branching = "reliability"
    penalties: PenaltyRule = "gomory"
    without: frozenset[str] = frozenset()  # parts to switch off, by their names in the statistics
    pool: int = 1  # how many of the best distinct solutions to keep
    trace: bool = False  # emit the detailed events that the classic log prints

    def __post_init__(self) -> None:
        for name, choices in ("method", Method), ("branching", Branching), ("penalties", PenaltyRule):
            if getattr(self, name) not in get_args(choices):
                raise InputError(f"{name} must be one of {', '.join(get_args(choices))}, not {getattr(self, name)!r}")
        least = {"time_limit": 0, "node_limit": 0, "memory_limit": 1, "gap": 0, "threads": 1, "seed": 0, "pool": 1}
        for name, bound in least.items():
            value = getattr(self, name)
            if value is not None and not value >= bound:
                raise InputError(f"{name} must be at least {bound}, not {value}")

    def uses(self, part: str) -> bool:
        """False if the part, such as "cuts/gomory", or its family, "cuts", is switched off."""
        family = part.partition("/")[0]
        return getattr(self, family, True) is not False and not {part, family} & self.without
