"""A priority queue, for kernels."""

from mipsolve.jit import Floats, Ints, State, floats, inline, ints, kernel


class Heap(State):
    """A binary heap of nodes, least key first, that can remove any member."""

    size: int
    node: Ints
    key: Floats
    place: Ints  # by node

    def __init__(self, room: int) -> None:
        self.node, self.key, self.place = ints(room), floats(room), ints(room)


@inline
def sift(heap: Heap, place: int, node: int, key: float) -> None:
    """Put a node into the hole at `place`, moving it up or down as its key demands."""
    while place > 0 and heap.key[(place - 1) >> 1] > key:
        above = (place - 1) >> 1
        heap.node[place], heap.key[place] = heap.node[above], heap.key[above]
        heap.place[heap.node[place]] = place
        place = above
    while 2 * place + 1 < heap.size:
        below = 2 * place + 1
        if below + 1 < heap.size and heap.key[below + 1] < heap.key[below]:
            below += 1
        if heap.key[below] >= key:
            break
        heap.node[place], heap.key[place] = heap.node[below], heap.key[below]
        heap.place[heap.node[place]] = place
        place = below
    heap.node[place], heap.key[place], heap.place[node] = node, key, place


@kernel
def heap_insert(heap: Heap, node: int, key: float) -> None:
    heap.size += 1
    sift(heap, heap.size - 1, node, key)


@kernel
def heap_remove(heap: Heap, node: int) -> None:
    heap.size -= 1
    if heap.place[node] < heap.size:
        sift(heap, heap.place[node], heap.node[heap.size], heap.key[heap.size])
