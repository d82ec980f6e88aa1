"""Small kernels that several layers need: sorting, and repeatable random numbers."""

from mipsolve.jit import Floats, Ints, State, inline, kernel


class Random(State):
    """Lehmer's generator. Its products fit in 63 bits, so compiled and interpreted runs agree."""

    value: int

    def __init__(self, seed: int) -> None:
        self.value = 1 + (seed * 7919 + 104729) * 48271 % 2147483646


@inline
def random_fraction(random: Random) -> float:
    """Uniform on the open interval (0, 1)."""
    random.value = random.value * 48271 % 2147483647
    return random.value / 2147483647.0


@inline
def random_below(random: Random, limit: int) -> int:
    return int(random_fraction(random) * limit)


@kernel
def sort_by_key(keys: Floats, items: Ints, count: int) -> None:
    """Sort the first `count` keys ascending, moving `items` with them. Shell sort: in place, not stable."""
    gap = 1
    while gap * 4 < count:
        gap = gap * 9 // 4 + 2
    while gap > 0:
        for last in range(gap, count):
            key, item = keys[last], items[last]
            place = last
            while place >= gap and keys[place - gap] > key:
                keys[place], items[place] = keys[place - gap], items[place - gap]
                place -= gap
            keys[place], items[place] = key, item
        gap = 0 if gap == 1 else max(1, (gap - 1) * 4 // 9)
