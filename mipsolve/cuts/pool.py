"""Cuts that are not in the LP. A cut leaves the pool when it is chosen, and returns when the LP drops it."""

import math

from scipy.sparse import csr_array

from mipsolve.cuts.relaxation import Relaxation
from mipsolve.cuts.sums import Sum, add_term, clear
from mipsolve.jit import Flags, Floats, Ints, State, floats, inline, ints, kernel

BUCKETS = 4093
OLDEST = 8  # rounds that a cut may go unviolated before it is forgotten
RECYCLED = -1  # the origin of a cut that has been in the LP


class Pool(State):
    """Cut `c` is `entry[k] * x[index[k]] <= limit[c]`, summed over `k` in `range(start[c], start[c + 1])`."""

    count: int
    start: Ints
    index: Ints
    entry: Floats
    limit: Floats
    norm: Floats
    age: Ints
    origin: Ints  # the separator's place in the table
    # Cuts on the same columns share a chain, which ends in -1.
    bucket: Ints
    chain_head: Ints
    chain_next: Ints

    def __init__(self, cuts: int, entries: int) -> None:
        self.start, self.index, self.entry = ints(cuts + 1), ints(entries), floats(entries)
        self.limit, self.norm, self.age, self.origin = floats(cuts), floats(cuts), ints(cuts), ints(cuts)
        self.bucket, self.chain_head, self.chain_next = ints(cuts), ints(BUCKETS, -1), ints(cuts)

    def as_rows(self, columns: int) -> tuple[csr_array, Floats]:
        """A copy of the cuts, and their limits."""
        start = self.start[: self.count + 1]
        rows = csr_array((self.entry[: start[-1]], self.index[: start[-1]], start), (self.count, columns), copy=True)
        return rows, self.limit[: self.count].copy()


@kernel
def product(pool: Pool, cut: int, dense: Floats) -> float:
    total = 0.0
    for k in range(pool.start[cut], pool.start[cut + 1]):
        total += pool.entry[k] * dense[pool.index[k]]
    return total


@inline
def cut_length(pool: Pool, cut: int) -> int:
    return int(pool.start[cut + 1] - pool.start[cut])


@inline
def _link(pool: Pool, cut: int, bucket: int) -> None:
    pool.bucket[cut], pool.chain_next[cut] = bucket, pool.chain_head[bucket]
    pool.chain_head[bucket] = cut


@kernel
def store(pool: Pool, cut: Sum, origin: int) -> bool:
    """Keep a cut, unless the pool is full or holds a parallel one that is as strong."""
    place = pool.start[pool.count]
    if pool.count == len(pool.limit) or place + cut.count > len(pool.index):
        return False
    key, squares = 0, 0.0
    for k in range(cut.count):
        column = int(cut.index[k])
        key += (2 * column + int(cut.value[column] > 0.0) + 1) * (column + 7919) % 1000003
        squares += cut.value[column] * cut.value[column]
        pool.index[place + k], pool.entry[place + k] = column, cut.value[column]
    norm = math.sqrt(squares)
    other = pool.chain_head[key % BUCKETS]
    while other >= 0:
        if cut_length(pool, other) == cut.count and pool.age[other] <= OLDEST:
            if product(pool, other, cut.value) >= (1.0 - 1e-10) * norm * pool.norm[other]:
                if pool.limit[other] / pool.norm[other] <= cut.limit / norm + 1e-7:
                    return False
                pool.age[other] = OLDEST + 1
        other = pool.chain_next[other]
    new = pool.count
    pool.start[new + 1], pool.limit[new], pool.norm[new] = place + cut.count, cut.limit, norm
    pool.age[new], pool.origin[new] = 0, origin
    _link(pool, new, key % BUCKETS)
    pool.count += 1
    return True


@kernel
def forget_old(pool: Pool) -> None:
    kept = 0
    pool.chain_head[:] = -1
    for cut in range(pool.count):
        if pool.age[cut] <= OLDEST:
            first, end, place = pool.start[cut], pool.start[cut + 1], pool.start[kept]
            pool.index[place : place + end - first] = pool.index[first:end]
            pool.entry[place : place + end - first] = pool.entry[first:end]
            pool.start[kept + 1] = place + end - first
            pool.limit[kept], pool.norm[kept] = pool.limit[cut], pool.norm[cut]
            pool.age[kept], pool.origin[kept] = pool.age[cut], pool.origin[cut]
            _link(pool, kept, pool.bucket[cut])
            kept += 1
    pool.count = kept


@kernel
def take_back(pool: Pool, lp: Relaxation, dropped: Flags, scratch: Sum) -> None:
    for row in range(lp.model_rows, lp.rows):
        if dropped[row] and lp.upper[lp.columns + row] < math.inf and lp.largest[row] > 0.0:
            clear(scratch)
            for k in range(lp.start[row], lp.start[row + 1]):
                add_term(scratch, lp.index[k], lp.entry[k])
            scratch.limit = lp.upper[lp.columns + row]
            store(pool, scratch, RECYCLED)
