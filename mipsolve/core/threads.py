"""How many threads a solve may use."""

from mipsolve.jit.machine import usable_cores

MOST_THREADS = 8


def thread_count(asked: int | None) -> int:
    """The threads that were asked for, or else one for each core, up to MOST_THREADS."""
    return asked or min(usable_cores(), MOST_THREADS)
