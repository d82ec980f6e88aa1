"""Counted work: the repeatable clock by which a search shares out its effort."""

from collections.abc import Callable

UNLIMITED = 1 << 60
SUB_SEARCH_EFFORT = 0.2

WorkListener = Callable[[int], None]
"""Is told of work done or about to be done, so that other threads can be given as much."""


class Budget:
    """The work of one search. With a limit the search is a heuristic's, and takes less trouble over everything."""

    def __init__(self, limit: int | None = None) -> None:
        self.limit = limit or UNLIMITED
        self.effort = 1.0 if limit is None else SUB_SEARCH_EFFORT
        self.charged = 0
        self._meter: Callable[[], int] = int

    @property
    def spent(self) -> int:
        return self.charged + self._meter()

    @property
    def is_spent(self) -> bool:
        return self.spent >= self.limit

    def charge(self, work: int) -> None:
        self.charged += work

    def follow(self, meter: Callable[[], int] = int) -> None:
        """Count also what this meter shows. The last one's reading is kept."""
        self.charged, self._meter = self.spent, meter
