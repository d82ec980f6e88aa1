"""The inequalities that refuted recent LPs, kept as rows that propagate: the papers' Benders inequalities.

A proof reads `sum size * signed value <= limit`. Each term is measured from the bound that it had at the root, so only
the changes on the trail need be added up. One that a cutoff took part in tightens when the cutoff falls.
"""

import math

from mipsolve.core.sorting import sort_by_key
from mipsolve.core.tolerances import INTEGRALITY, ROUNDOFF
from mipsolve.jit import (
    BLOCK,
    Flags,
    Floats,
    Ints,
    Longs,
    State,
    add_multiple,
    aligned_floats,
    flags,
    floats,
    floor,
    inline,
    ints,
    kernel,
    longs,
)
from mipsolve.logic.domain import DECISION, Domain, tighten, trail_is_crowded

MOST_PROOFS = 64
MOST_ENTRIES = 2_000_000  # in the table of all proofs
LEADING = 48  # terms of a proof that can tighten a bound
LEAST_REACH = 0.05  # of a proof's room, that such a term must be able to take


class DualProofs(State):
    capacity: int
    wanted: bool  # they repay their work, so the next is to be kept
    size: Floats  # by side, and then by proof
    in_any: Flags  # by side
    room: Floats  # by proof: its limit, less its terms at the root
    cutoff: Floats  # under which that holds,
    cutoff_rate: Floats  # and by how much the room falls with it
    leading_count: Ints
    leading_side: Ints  # `LEADING` places for each proof, by falling reach
    leading_reach: Floats
    last_used: Longs
    taken: Floats  # of the room, by the changes on the trail
    kept: int
    deductions: int
    refutations: int
    work: int

    def __init__(self, columns: int, used: bool) -> None:
        count = self.capacity = used * min(MOST_PROOFS, MOST_ENTRIES // (2 * columns + 1)) // BLOCK * BLOCK
        self.size, self.in_any, self.taken = (
            aligned_floats(2 * columns * count),
            flags(2 * columns),
            aligned_floats(count),
        )
        self.room, self.cutoff, self.cutoff_rate = floats(count, math.inf), floats(count), floats(count)
        self.leading_count, self.last_used = ints(count), longs(count)
        self.leading_side, self.leading_reach = ints(LEADING * count), floats(LEADING * count)


@inline
def root_bound(domain: Domain, side: int) -> float:
    place, bound = domain.latest[side], domain.bound[side]
    while place >= 0:
        place, bound = domain.trail_previous[place], domain.trail_old[place]
    return bound


@inline
def vacate(proofs: DualProofs) -> int:
    """The place of the proof that has been idle longest, emptied."""
    proof = 0
    for other in range(proofs.capacity):
        proof = other if proofs.last_used[other] < proofs.last_used[proof] else proof
    for side in range(len(proofs.in_any)):
        if proofs.in_any[side]:
            proofs.size[side * proofs.capacity + proof] = 0.0
    proofs.work += len(proofs.in_any)
    return proof


@kernel
def keep_proof(
    proofs: DualProofs, domain: Domain, sides: Ints, sizes: Floats, key: Floats, item: Ints, limit: float, error: float
) -> int:
    """Return its place. No size is out by more than `error`. `key` and `item` are scratch."""
    proof, count, magnitude = vacate(proofs), 0, abs(limit)
    for k in range(len(sides)):
        own, opposite = root_bound(domain, sides[k]), root_bound(domain, sides[k] ^ 1)
        limit += error * abs(own) - sizes[k] * own
        magnitude += abs(sizes[k] * own)
        if domain.integer[sides[k] >> 1] and -math.inf < own + opposite < 0:
            proofs.size[sides[k] * proofs.capacity + proof], proofs.in_any[sides[k]] = sizes[k], True
            limit -= error * (own + opposite)
            key[count], item[count] = sizes[k] * (own + opposite), sides[k]
            count += 1
    room, leading = limit + ROUNDOFF * magnitude, 0
    for k in range(count):
        key[leading], item[leading] = key[k], item[k]
        leading += -key[k] > LEAST_REACH * room
    sort_by_key(key, item, leading)
    proofs.leading_count[proof] = min(leading, LEADING)
    for k in range(proofs.leading_count[proof]):
        proofs.leading_side[LEADING * proof + k], proofs.leading_reach[LEADING * proof + k] = item[k], -key[k]
    proofs.kept += 1
    proofs.room[proof], proofs.last_used[proof] = room if math.isfinite(room) else math.inf, proofs.kept
    proofs.work += 8 * len(sides) + 25 * leading
    return proof


@kernel
def use_proofs(proofs: DualProofs, domain: Domain, cutoff: float) -> bool:
    """Tighten bounds, for the caller to propagate. False if a proof refutes them."""
    count, taken = proofs.capacity, proofs.taken
    taken[:] = 0.0
    for place in range(domain.size):
        side = domain.trail_side[place]
        if proofs.in_any[side]:
            change = domain.trail_new[place] - domain.trail_old[place]
            add_multiple(taken, proofs.size[side * count : (side + 1) * count], change)
            proofs.work += count // BLOCK
    proofs.work += domain.size + 4 * count
    for proof in range(count):
        slack = proofs.room[proof] - taken[proof] * (1 - ROUNDOFF)
        if proofs.cutoff_rate[proof] > 0:
            slack -= proofs.cutoff_rate[proof] * (proofs.cutoff[proof] - cutoff) * (1 - ROUNDOFF)
        if slack < 0:
            proofs.last_used[proof] = proofs.kept + count
            proofs.refutations += 1
            return False
        for k in range(LEADING * proof, LEADING * proof + proofs.leading_count[proof]):
            if proofs.leading_reach[k] <= slack or trail_is_crowded(domain):
                break
            side = proofs.leading_side[k]
            most = domain.bound[side] + floor(slack / proofs.size[side * count + proof] + INTEGRALITY)
            proofs.work += 4
            if -most > domain.bound[side ^ 1]:
                tighten(domain, side ^ 1, -most, DECISION, 0)
                proofs.last_used[proof] = proofs.kept + count // 2
                proofs.deductions += 1
    return True
