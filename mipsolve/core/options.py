"""What the caller may ask of a solve."""

import difflib
import math
import numbers
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Literal, get_args

from mipsolve.core.errors import InputError
from mipsolve.core.parts import ESSENTIAL, FAMILIES, SWITCHES
from mipsolve.core.tolerances import DEFAULT_TOLERANCES, FEASIBILITY, INTEGRALITY, Tolerances

Method = Literal["branch", "mipba", "enumerate", "stopped", "benders", "dual-ascent"]
LpMethod = Literal["auto", "dual", "primal", "interior"]
Branching = Literal["reliability", "penalty", "cost"]
PenaltyRule = Literal["none", "beale-small", "tomlin", "gomory", "improved"]
Variant = Literal["plain", "persistence", "many-way", "hybrid"]
Emphasis = Literal["balanced", "solutions", "proof"]
BRANCH_ONLY = ("checkpoint", "resume", "scheduler", "certificate")
FINEST_TOLERANCE, COARSEST_TOLERANCE = 1e-9, 1e-3
CHOICES = {"method": Method, "lp": LpMethod, "variant": Variant, "emphasis": Emphasis, "branching": Branching}
CHOICES |= {"penalties": PenaltyRule}
LEAST = dict.fromkeys(("time_limit", "node_limit", "stall_limit", "work_limit", "gap", "seed"), 0)
LEAST |= {"checkpoint_interval": 0, "memory_limit": 1, "solution_limit": 1, "threads": 1, "pool": 1}
TOLERANCES = "feasibility_tolerance", "integrality_tolerance"
CHECKED = (*CHOICES, *LEAST, *TOLERANCES, "cutoff", "target", "absolute_gap", "without")
FILE_OPTIONS = "checkpoint", "resume", "certificate", "log_file", "priorities", "hint"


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
        for name in CHECKED:
            _check_range(name, getattr(self, name))
        for name in BRANCH_ONLY:
            if getattr(self, name) is not None and self.method != "branch":
                raise InputError(f"--{name} works only with --method branch, not with {self.method}")
        if self.certificate and (self.checkpoint or self.resume or self.scheduler or self.pool > 1):
            raise InputError("--certificate cannot be combined with --checkpoint, --resume, --scheduler or --pool")
        if self.certificate and (self.cutoff is not None or self.tolerances != DEFAULT_TOLERANCES):
            raise InputError("--certificate solves exactly, so it cannot be combined with --cutoff or a tolerance")
        if self.variant != "plain" and self.method != "enumerate":
            raise InputError(f"--variant works only with --method enumerate, not with {self.method}")
        if not self.special_cuts and self.method != "stopped":
            raise InputError(f"--no-special-cuts works only with --method stopped, not with {self.method}")

    @property
    def tolerances(self) -> Tolerances:
        """Both tolerances, as the check of a point takes them."""
        return Tolerances(self.feasibility_tolerance, self.integrality_tolerance)

    def record(self, changed_only: bool = False) -> dict[str, Any]:
        """The options as plain values, which JSON can hold and `solve` takes back as keywords."""
        from mipsolve.core.threads import thread_count  # late, because it brings in NumPy and `--help` needs none

        record = {name: getattr(self, name) for name in OPTION_TYPES if name != "trace"}
        record["threads"] = thread_count(self.threads)  # the course of a search depends on it
        if changed_only:
            record = {name: value for name, value in record.items() if value != getattr(Options, name)}
        record |= {name: os.fspath(value) for name, value in record.items() if isinstance(value, os.PathLike)}
        return record | ({"without": sorted(self.without)} if "without" in record else {})

    def uses(self, part: str) -> bool:
        """False if the part, such as "cuts/gomory", or its family, "cuts", is switched off."""
        family = part.partition("/")[0]
        return getattr(self, family, True) is not False and not {part, family} & self.without


OPTION_TYPES = {each.name: each.type for each in fields(Options)}


def _check_range(name: str, value: Any) -> None:
    if name in CHOICES and value not in get_args(CHOICES[name]):
        raise InputError(f"{name} must be one of {', '.join(get_args(CHOICES[name]))}, not {value!r}")
    if value is None:
        return
    if name in LEAST and not value >= LEAST[name]:
        raise InputError(f"{name} must be at least {LEAST[name]}, not {value}")
    if name in TOLERANCES and not FINEST_TOLERANCE <= value <= COARSEST_TOLERANCE:
        raise InputError(f"{name} must be from 1e-9 to 1e-3, not {value}")
    if name in ("cutoff", "target") and math.isnan(value):
        raise InputError(f"{name} must be a number, not nan")
    if name == "absolute_gap" and not 0 <= value < math.inf:
        raise InputError(f"absolute_gap must be finite and at least 0, not {value}")
    for part in sorted(set(value) - SWITCHES - ESSENTIAL) if name == "without" else ():
        nearest = ", ".join(difflib.get_close_matches(part, SWITCHES) or FAMILIES)
        raise InputError(f"there is no part {part!r} to switch off; try {nearest}")


def checked_value(name: str, value: Any, strict: bool = False) -> Any:
    """An option's value as the plain type that the solver expects. Under `strict`, True is not a number."""
    if name not in OPTION_TYPES:
        nearest = difflib.get_close_matches(name.lower().removeprefix("mip_"), OPTION_TYPES, 1, cutoff=0.5)
        advice = f"the nearest is {nearest[0]}" if nearest else f"the options are {', '.join(OPTION_TYPES)}"
        raise InputError(f"there is no option {name!r}; {advice}")
    value = _plain(name, value, isinstance(value, numbers.Real) and not (strict and isinstance(value, bool)))
    _check_range(name, value)
    return value


def _plain(name: str, value: Any, is_number: bool) -> Any:
    kind = OPTION_TYPES[name]
    if name == "without":
        parts = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
        if not all(isinstance(part, str) for part in parts):
            raise InputError(f"without must list the names of parts, not {value!r}")
        return frozenset(parts)
    if kind in (bool, bool | None):
        if value not in (0, 1):
            raise InputError(f"{name} must be True or False, not {value!r}")
        return bool(value)
    if kind in (int, int | None):
        if not is_number or value % 1 != 0:
            raise InputError(f"{name} must be a whole number, not {value!r}")
        return math.floor(value)
    if kind in (float, float | None):
        if not is_number:
            raise InputError(f"{name} must be a number, not {value!r}")
        return float(value)
    if name in ("priorities", "hint") and hasattr(value, "items"):
        return dict(value.items())
    if name in FILE_OPTIONS:
        if not isinstance(value, str | os.PathLike) or os.fspath(value) in ("", "-"):
            also = " or map patterns to numbers" if name in ("priorities", "hint") else ""
            raise InputError(f"{name} must name a file{also}, not {value!r:.80}")
        return Path(value)
    if kind == str | None and not (isinstance(value, str) and value.strip()):
        raise InputError(f"{name} must be an address such as tcp://host:8786, not {value!r}")
    return value
