"""The cores and memory that this process may use. In a Linux container, its control group has the last word.

The group's limits are files in its folder. Each group above it binds too, so the smallest limit counts.
"""

import contextlib
import functools
import math
import os
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

PROCESS = Path("/proc/self")
# The limit, the usage, and the line of memory.stat for the file cache that the kernel gives up first.
MEMORY_FILES = (
    ("memory.max", "memory.current", "inactive_file"),  # cgroup v2
    ("memory.high", "memory.current", "inactive_file"),  # above this, v2 slows the process to a crawl
    ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),  # v1
)


def _text(path: Path) -> str:
    try:
        return os.fsdecode(path.read_bytes())
    except OSError:
        return ""


def _mounts(process: Path, controller: str) -> Iterator[tuple[str, Path]]:
    """The top group and the folder of each mount of a v1 controller, or of v2 if the controller is empty."""
    for line in _text(process / "mountinfo").splitlines():
        mount, _, system = (part.split() for part in line.partition(" - "))
        if len(mount) > 4 and len(system) > 2:
            kind, options = system[0], system[2].split(",")
            if (kind == "cgroup" and controller in options) if controller else kind == "cgroup2":
                yield mount[3].replace(r"\040", " "), Path(mount[4].replace(r"\040", " "))


@functools.cache
def _groups(process: Path, controller: str) -> tuple[Path, ...]:
    """The folders of the process's group and of the groups above it, as far as they are mounted."""
    folders = []
    for line in _text(process / "cgroup").splitlines():
        controllers, _, path = line.partition(":")[2].partition(":")
        if controllers and controller not in controllers.split(","):
            continue
        for top, folder in _mounts(process, controllers and controller):
            group = PurePosixPath(path)
            parts = group.relative_to(top).parts if group.is_relative_to(top) and ".." not in group.parts else ()
            folders += [folder.joinpath(*parts[:depth]) for depth in range(len(parts) + 1)]
    return tuple(folders)


@functools.cache
def _core_quota(process: Path) -> float:
    quotas = [math.inf]
    for folder in _groups(process, "cpu"):
        words = _text(folder / "cpu.max").split() or [_text(folder / f"cpu.cfs_{n}_us") for n in ("quota", "period")]
        with contextlib.suppress(ValueError):  # no file, or the word "max"
            quota, period = map(int, words)
            if quota > 0 and period > 0:
                quotas.append(math.ceil(quota / period))
    return min(quotas)


def usable_cores() -> int:
    """The cores that the process may run on, or its control group's quota, rounded up, if that is less."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return int(min(cores, _core_quota(PROCESS)))


def group_spare_bytes() -> float:
    """How much more memory the control group allows. It is infinite where there is no group or no limit."""
    spare = math.inf
    for folder in _groups(PROCESS, "memory"):
        for limit_file, usage_file, cache_line in MEMORY_FILES:
            with contextlib.suppress(ValueError):  # no file, or the word "max"
                limit, used = int(_text(folder / limit_file)), int(_text(folder / usage_file) or 0)
                lines = dict(line.split() for line in _text(folder / "memory.stat").splitlines())
                spare = min(spare, max(0, limit - max(0, used - int(lines.get(cache_line, 0)))))
    return spare
