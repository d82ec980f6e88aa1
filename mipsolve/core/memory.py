"""How much memory the process holds. psutil knows on every system; without it, Unix has two ways of its own."""

import contextlib
import functools
import math
import mmap
import os
import sys
from collections.abc import Callable

from mipsolve.core.errors import InputError
from mipsolve.jit.machine import group_spare_bytes

MEGABYTE = 1 << 20


def _by_psutil() -> int:
    """The resident set on Unix and macOS, and the working set on Windows."""
    import psutil

    try:
        return int(psutil.Process().memory_info().rss)
    except psutil.Error as error:
        raise OSError(str(error)) from error


def _by_proc() -> int:
    with open("/proc/self/statm", encoding="ascii") as file:
        return int(file.read().split()[1]) * mmap.PAGESIZE


def _by_peak() -> int:
    """The most that the process has ever held. macOS counts it in bytes, and the others in kilobytes."""
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


@functools.cache
def _gauge() -> Callable[[], int]:
    for gauge in _by_psutil, _by_proc, _by_peak:
        with contextlib.suppress(ImportError, OSError):
            gauge()
            return gauge
    raise InputError("a memory limit needs the package psutil on this system")


def resident_megabytes() -> float:
    """What the whole process holds now."""
    return _gauge()() / MEGABYTE


def _available_bytes() -> float:
    """Without psutil, all of the machine's memory stands in for what is free of it."""
    with contextlib.suppress(ImportError, OSError):
        import psutil

        return float(psutil.virtual_memory().available)
    with contextlib.suppress(AttributeError, ValueError, OSError):
        return os.sysconf("SC_PHYS_PAGES") * mmap.PAGESIZE - _gauge()()
    return math.inf


def spare_megabytes(limit: float) -> float:
    """How much more the process may take, before it passes `limit`, or the machine or its container runs out."""
    available = min(_available_bytes(), group_spare_bytes()) / MEGABYTE
    return min(available, limit - resident_megabytes() if limit < math.inf else limit)
