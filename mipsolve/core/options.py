"""What the caller may ask of a solve."""

import difflib
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, get_args

from mipsolve.core.errors import InputError
from mipsolve.core.parts import ESSENTIAL, FAMILIES, SWITCHES
from mipsolve.core.tolerances import FEASIBILITY, INTEGRALITY

Method = Literal["branch", "mipba", "enumerate", "stopped", "benders", "dual-ascent"]
LpMethod = Literal["auto", "dual", "primal", "interior"]
Branching = Literal["reliability", "penalty", "cost"]
PenaltyRule = Literal["none", "beale-small", "tomlin", "gomory", "improved"]
Variant = Literal["plain", "persistence", "many-way", "hybrid"]
Emphasis = Literal["balanced", "solutions", "proof"]
BRANCH_ONLY = ("checkpoint", "resume", "scheduler", "certificate")
FINEST_TOLERANCE, COARSEST_TOLERANCE = 1e-9, 1e-3


@dataclass(frozen=True, kw_only=True)
class Options:
    """The settings of a solve. Each is also a keyword of `solve`, a flag of the command and a key in a file."""

    method: Method = "branch"
    lp: LpMethod = "auto"  # for an LP, or a root LP
    relax: bool = False
    maximize: bool | None = None  # None keeps the model's own sense
    time_limit: float = math.inf
    node_limit: int | None = None
    memory_limit: float = math.inf  # megabytes
    gap: float = 1e-4
    absolute_gap: float = 0.0  # reaching either gap ends the search
    # These two are in the model's own sense.
    cutoff: float | None = None  # only solutions at least as good count
    target: float | None = None  # stop at a solution at least as good
    solution_limit: int | None = None  # stop at this many improving solutions
    stall_limit: float = math.inf  # seconds without a better solution, once there is one
    work_limit: float = math.inf  # counted work, in units of roughly a second
    feasibility_tolerance: float = FEASIBILITY
    integrality_tolerance: float = INTEGRALITY
    threads: int | None = None  # None: the usable cores, up to 8
    seed: int = 0
    presolve: bool = True
    cuts: bool = True
    heuristics: bool = True
    branching: Branching = "reliability"
    penalties: PenaltyRule = "gomory"
    without: frozenset[str] = frozenset()  # parts to switch off, by their names in the statistics
    pool: int = 1  # how many of the best distinct solutions to keep
    fixed_duals: bool = False  # price an integer solution by the LP with its integers fixed
    special_cuts: bool = True  # of the stopped simplex method
    variant: Variant = "plain"  # of state enumeration
    checkpoint: Path | None = None  # where the search saves itself
    checkpoint_interval: float = 60.0  # seconds
    resume: Path | None = None
    scheduler: str | None = None  # the address of a Dask scheduler
    certificate: Path | None = None  # solve exactly, and write the proof there
    log_file: Path | None = None  # where the front ends write the log as well
    emphasis: Emphasis = "balanced"
    # Numbers by pattern of column names, or a file of them.
    priorities: Mapping[str, float] | Path | None = field(default=None, hash=False)  # branch on higher ones first
    hint: Mapping[str, float] | Path | None = field(default=None, hash=False)  # values to lean toward
    trace: bool = False  # emit the detailed events that the classic log prints

    def __post_init__(self) -> None:
        for name, choices in {
            "method": Method,
            "lp": LpMethod,
            "variant": Variant,
            "emphasis": Emphasis,
            "branching": Branching,
            "penalties": PenaltyRule,
        }.items():
            if getattr(self, name) not in get_args(choices):
                raise InputError(f"{name} must be one of {', '.join(get_args(choices))}, not {getattr(self, name)!r}")
        least = {"time_limit": 0, "node_limit": 0, "memory_limit": 1, "gap": 0, "threads": 1, "seed": 0, "pool": 1}
        least |= {"solution_limit": 1, "stall_limit": 0, "work_limit": 0, "checkpoint_interval": 0}
        for name, bound in least.items():
            value = getattr(self, name)
            if value is not None and not value >= bound:
                raise InputError(f"{name} must be at least {bound}, not {value}")
        for name in "cutoff", "target":
            if math.isnan(getattr(self, name) or 0.0):
                raise InputError(f"{name} must be a number, not nan")
        for name in "feasibility_tolerance", "integrality_tolerance":
            if not FINEST_TOLERANCE <= getattr(self, name) <= COARSEST_TOLERANCE:
                raise InputError(f"{name} must be from 1e-9 to 1e-3, not {getattr(self, name)}")
        if not 0 <= self.absolute_gap < math.inf:
            raise InputError(f"absolute_gap must be finite and at least 0, not {self.absolute_gap}")
        for part in sorted(set(self.without) - SWITCHES - ESSENTIAL):
            nearest = ", ".join(difflib.get_close_matches(part, SWITCHES) or FAMILIES)
            raise InputError(f"there is no part {part!r} to switch off; try {nearest}")
        for name in BRANCH_ONLY:
            if getattr(self, name) is not None and self.method != "branch":
                raise InputError(f"--{name} works only with --method branch, not with {self.method}")
        if self.certificate and (self.checkpoint or self.resume or self.scheduler or self.pool > 1):
            raise InputError("--certificate cannot be combined with --checkpoint, --resume, --scheduler or --pool")
        if self.variant != "plain" and self.method != "enumerate":
            raise InputError(f"--variant works only with --method enumerate, not with {self.method}")
        if not self.special_cuts and self.method != "stopped":
            raise InputError(f"--no-special-cuts works only with --method stopped, not with {self.method}")

    def uses(self, part: str) -> bool:
        """False if the part, such as "cuts/gomory", or its family, "cuts", is switched off."""
        family = part.partition("/")[0]
        return getattr(self, family, True) is not False and not {part, family} & self.without
