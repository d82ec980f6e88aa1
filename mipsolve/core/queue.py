"""A ring queue, for kernels."""

import numpy as np

from mipsolve.jit import Flags, Ints, State, flags, grown, inline, ints


class Queue(State):
    """First in, first out; nothing waits twice."""

    items: Ints
    waiting: Flags
    first: int
    count: int

    def __init__(self, size: int) -> None:
        self.items, self.waiting = ints(size), flags(size)

    def grow(self, count: int) -> None:
        """Allow so many further items."""
        size = len(self.items) + count
        self.items, self.waiting, self.first = (
            grown(np.roll(self.items, -self.first), size),
            grown(self.waiting, size),
            0,
        )


@inline
def push(queue: Queue, item: int) -> None:
    if not queue.waiting[item]:
        queue.waiting[item] = True
        place = queue.first + queue.count
        queue.items[place if place < len(queue.items) else place - len(queue.items)] = item
        queue.count += 1


@inline
def pop(queue: Queue) -> int:
    item = queue.items[queue.first]
    queue.waiting[item] = False
    queue.first = queue.first + 1 if queue.first + 1 < len(queue.items) else 0
    queue.count -= 1
    return item
