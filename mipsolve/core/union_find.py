"""Union-find, for kernels: a forest of parents in which each tree is one set."""

from mipsolve.jit import Ints, inline


@inline
def root_of(parent: Ints, item: int) -> int:
    """The representative of the item's set. Halves the path on the way."""
    while parent[item] != item:
        parent[item] = parent[parent[item]]
        item = int(parent[item])
    return item
