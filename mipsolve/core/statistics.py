"""What a solve has counted and remarked on. No decision of the search rests on the seconds."""

import contextlib
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from mipsolve.core.result import Part
from mipsolve.jit import runtime


@dataclass
class Statistics:
    """The counts, the time and gains by part, and the warnings of one run."""

    counts: Counter[str] = field(default_factory=lambda: Counter(nodes=0, branches=0, iterations=0))
    parts: defaultdict[str, Part] = field(default_factory=lambda: defaultdict(Part))
    open_nodes: int = 0
    warnings: list[str] = field(default_factory=list)
    answered_by: str = ""  # set when another method takes over from the one asked for
    answered_because: str | None = None

    @contextlib.contextmanager
    def timed(self, name: str) -> Iterator[Part]:
        """Count one call of a part; add to `gains` inside the block."""
        part = self.parts[name]
        start = time.perf_counter() - runtime.compile_seconds()
        try:
            yield part
        finally:
            part.calls += 1
            part.seconds += max(0.0, time.perf_counter() - runtime.compile_seconds() - start)
