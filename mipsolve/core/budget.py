"""Counted work: the repeatable clock by which a search shares out its effort."""

from collections.abc import Callable

UNLIMITED = 1 << 60
PRESOLVE_WORK = 100  # for each nonzero


class Budget:
    """The work of one search, and the most that it may do."""

    def __init__(self, limit: int = UNLIMITED) -> None:
        self.limit, self.charged = limit, 0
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
