"""Dual proofs: the sums of rows that refuted recent LPs, kept to propagate. The papers call them Benders inequalities.

A proof reads `sum size * signed value <= limit`. Each term is measured from the bound that it had at the root, so only
the changes on the trail need be added up. A proof that used the cutoff tightens when the cutoff falls.
"""

import math

from mipsolve.core.sorting import sort_by_key
from mipsolve.core.sparse import add_entry, clear
from mipsolve.core.tolerances import FEASIBILITY, INTEGRALITY, ROUNDOFF
from mipsolve.jit import (
    BLOCK,
    Flags,
    Floats,
    Ints,
    State,
    add_multiple,
    aligned_floats,
    flags,
    floats,
    floor,
    ints,
    kernel,
)
from mipsolve.logic.domain import BY_PROOF, UNEXPLAINED, Domain, fail, tighten, trail_is_crowded
from mipsolve.proof.checks import NEAR, SUM_ROUNDOFF
from mipsolve.proof.sums import ROUNDING
from mipsolve.simplex.state import Simplex

MOST_PROOFS = 64
MOST_ENTRIES = 2_000_000  # in the table of all proofs
LEADING = 48  # terms of a proof that can tighten a bound
LEAST_REACH = 0.05  # of a proof's room, that such a term must be able to take
LEAST_MULTIPLE = 1e-11  # a row with a smaller one is left out, which only weakens the inequality
ROW_MARGIN = 1e-12  # by which the inequality must survive a change of each scaled row


class Inequality(State):
    """`sum size * signed value < limit`, over the first `count` sides. No size is out by more than `error`."""

    count: int
    side: Ints
    size: Floats
    limit: float
    error: float

    def __init__(self, columns: int) -> None:
        self.side, self.size = ints(2 * columns), floats(2 * columns)


class DualProofs(State):
    """A fixed number of proofs in one dense table, so that a change updates them all at once."""

    capacity: int
    wanted: bool  # their account is in credit, so the next proof is kept
    size: Floats  # by side, and then by proof
    in_any: Flags  # by side
    room: Floats  # by proof: its limit, less its terms at the root
    cutoff: Floats  # under which that holds,
    cutoff_rate: Floats  # and by how much the room falls with it
    leading_count: Ints
    leading_side: Ints  # `LEADING` places for each proof, by falling reach
    leading_reach: Floats
    last_used: Ints
    taken: Floats  # of the room, by the changes on the trail
    kept: int
    deductions: int
    refutations: int
    work: int

    def __init__(self, columns: int, used: bool) -> None:
        count = self.capacity = used * min(MOST_PROOFS, MOST_ENTRIES // (2 * columns + 1)) // BLOCK * BLOCK
        self.size, self.taken = aligned_floats(2 * columns * count), aligned_floats(count)
        self.room, self.cutoff, self.cutoff_rate = floats(count, math.inf), floats(count), floats(count)
        self.in_any, self.leading_count, self.last_used = flags(2 * columns), ints(count), ints(count)
        self.leading_side, self.leading_reach = ints(LEADING * count), floats(LEADING * count)


@kernel
def sum_rows(found: Inequality, domain: Domain, lp: Simplex, cutoff: float) -> int:
    """Find the proof of an LP whose objective passed `cutoff`, or without one of an infeasible LP. Return the work.

    The duals, or the Farkas multipliers, add the rows up; under a cutoff the objective is one more row. That is valid
    for any multipliers, so only this kernel's own round-off must be allowed for.
    """
    sums, active, work = lp.sums, lp.active, lp.rows
    limit = size = mass = 0.0
    for row in range(lp.rows):
        multiple = -lp.reduced[lp.columns + row] if cutoff < math.inf else -lp.evidence.multiplier[row]
        side = lp.upper[lp.columns + row] if multiple > 0 else lp.lower[lp.columns + row]
        if abs(multiple) > LEAST_MULTIPLE and math.isfinite(side):
            for place in range(active.start[row], active.start[row + 1]):
                add_entry(sums, active.index[place], multiple * active.value[place])
            limit, size, mass = limit + multiple * side, size + abs(multiple * side), mass + abs(multiple)
            work += 2 * int(active.start[row + 1] - active.start[row])
    if cutoff < math.inf:
        limit += (cutoff - lp.offset) * lp.cost_scale
        size += (abs(cutoff) + abs(lp.offset)) * lp.cost_scale
        for column in range(lp.columns):
            if lp.true_cost[column] != 0.0:
                add_entry(sums, column, lp.true_cost[column])
        work += 2 * lp.columns
    # No scaled entry exceeds 2, so no weight's terms exceed twice the mass.
    count, error, least_scale = 0, 4 * ROUNDING * mass, 1.0
    for k in range(sums.count):
        column, weight = sums.index[k], abs(sums.value[sums.index[k]])
        side = 2 * column + int(sums.value[column] < 0)
        near = NEAR * (1.0 + abs(lp.value[column])) if weight <= SUM_ROUNDOFF * mass else 0.0
        if near > 0.0 and not abs(domain.bound[side]) < near * lp.scale[column]:
            limit += (weight + error) * near
        else:
            found.side[count], found.size[count] = side, weight / lp.scale[column]
            limit += error * (1.0 + abs(domain.bound[side]) / lp.scale[column])
            count, least_scale = count + 1, min(least_scale, lp.scale[column])
    clear(sums)
    found.count, found.error = count, error / least_scale
    found.limit = limit + FEASIBILITY + ROUNDOFF * size + ROW_MARGIN * mass
    return work + 3 * count


@kernel
def keep_proof(proofs: DualProofs, domain: Domain, found: Inequality, cutoff: float, rate: float) -> None:
    """Store it in place of the least recently used proof. `found` is overwritten."""
    proof, count, limit, magnitude = 0, 0, found.limit, abs(found.limit)
    for other in range(proofs.capacity):
        proof = other if proofs.last_used[other] < proofs.last_used[proof] else proof
    for side in range(len(proofs.in_any)):
        if proofs.in_any[side]:
            proofs.size[side * proofs.capacity + proof] = 0.0
    for place in range(domain.size):
        if domain.trail_reason[place] == BY_PROOF and domain.trail_cause[place] == proof:
            domain.trail_reason[place] = UNEXPLAINED
    for k in range(found.count):
        side, size = found.side[k], found.size[k]
        own, opposite = domain.root[side], domain.root[side ^ 1]
        limit, magnitude = limit + found.error * abs(own) - size * own, magnitude + abs(size * own)
        if domain.integer[side >> 1] and -math.inf < own + opposite < 0:
            proofs.size[side * proofs.capacity + proof], proofs.in_any[side] = size, True
            limit -= found.error * (own + opposite)
            found.side[count], found.size[count], count = side, size * (own + opposite), count + 1
    room, leading, key, item = limit + ROUNDOFF * magnitude, 0, found.size, found.side
    for k in range(count):
        key[leading], item[leading] = key[k], item[k]
        leading += -key[k] > LEAST_REACH * room
    sort_by_key(key, item, leading)
    proofs.leading_count[proof], proofs.cutoff[proof], proofs.cutoff_rate[proof] = min(leading, LEADING), cutoff, rate
    for k in range(proofs.leading_count[proof]):
        proofs.leading_side[LEADING * proof + k], proofs.leading_reach[LEADING * proof + k] = item[k], -key[k]
    proofs.kept += 1
    proofs.room[proof], proofs.last_used[proof] = room if math.isfinite(room) else math.inf, proofs.kept
    proofs.work += len(proofs.in_any) + 8 * found.count + 25 * leading


@kernel
def read_proof(proofs: DualProofs, domain: Domain, proof: int, found: Inequality) -> None:
    """Write out a stored proof on the sides that the trail has changed. The others rest at their root bounds."""
    found.count, found.limit = 0, proofs.room[proof]
    for place in range(domain.size):
        side = domain.trail_side[place]
        if domain.trail_previous[place] < 0 and proofs.size[side * proofs.capacity + proof] > 0:
            found.side[found.count], found.size[found.count] = side, proofs.size[side * proofs.capacity + proof]
            found.limit += found.size[found.count] * (domain.root[side] + ROUNDOFF * abs(domain.root[side]))
            found.count += 1


@kernel
def use_proofs(proofs: DualProofs, domain: Domain, cutoff: float) -> None:
    """Tighten bounds, for the caller to propagate, or find the domain infeasible."""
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
        if proofs.cutoff_rate[proof] > 0:
            proofs.room[proof] -= proofs.cutoff_rate[proof] * (proofs.cutoff[proof] - cutoff) * (1 - ROUNDOFF)
            proofs.cutoff[proof] = cutoff
        slack = proofs.room[proof] - taken[proof] * (1 - ROUNDOFF)
        if slack < 0 and not domain.infeasible:
            proofs.last_used[proof], proofs.refutations = proofs.kept + count, proofs.refutations + 1
            fail(domain, -1, 0.0, BY_PROOF, proof)
        for k in range(LEADING * proof, LEADING * proof + proofs.leading_count[proof]):
            if proofs.leading_reach[k] <= slack or trail_is_crowded(domain) or domain.infeasible:
                break
            side = proofs.leading_side[k]
            most = domain.bound[side] + floor(slack / proofs.size[side * count + proof] + INTEGRALITY)
            proofs.work += 4
            if -most > domain.bound[side ^ 1]:
                tighten(domain, side ^ 1, -most, BY_PROOF, proof)
                proofs.last_used[proof], proofs.deductions = proofs.kept + count // 2, proofs.deductions + 1
