"""Learn from a failure: find a few bound changes that suffice to cause it, and forbid them together.

A failed LP gives one valid inequality that the node's bounds violate (the papers' Benders inequality). Changes
made since the last decision are then replaced by their reasons until one is left, as in SAT solvers.
"""

import math

from mipsolve.core.sorting import sort_by_key
from mipsolve.core.sparse import add_entry, clear
from mipsolve.core.tolerances import FEASIBILITY, ROUNDOFF
from mipsolve.jit import Flags, Floats, Ints, State, flags, floats, inline, ints, kernel
from mipsolve.logic.clauses import Clauses, add_clause
from mipsolve.logic.domain import BY_CLAUSE, BY_IMPLICATION, DECISION, Domain
from mipsolve.logic.dual_proofs import DualProofs, keep_proof
from mipsolve.logic.propagation import UNSEEN_ERROR
from mipsolve.proof.checks import NEAR, SUM_ROUNDOFF
from mipsolve.proof.sums import ROUNDING
from mipsolve.simplex.state import Simplex

MOST_UNITS = 100
SCORE_GROWTH = 1.02  # so that recent conflicts count for more
LARGEST_STEP = 1e20  # of the scores; then all are scaled down
LEAST_MULTIPLE = 1e-11  # a row with a smaller one is left out, which only weakens the inequality
ROW_MARGIN = 1e-12  # by which the inequality must survive a change of each scaled row
ACTIVITY_ERROR = 1e-13  # of the size of a sum's terms


class Conflicts(State):
    longest: int
    blamed: Flags  # by place on the trail
    blamed_count: int
    lately_blamed: Ints  # circular, by the count at the time
    proof_side: Ints
    proof_size: Floats
    key: Floats
    item: Ints
    item_place: Ints
    item_loss: Floats
    literal_side: Ints
    literal_bound: Floats
    in_clause: Flags  # by side
    # Conflicts of one literal, waiting to become global bounds.
    unit_count: int
    unit_side: Ints
    unit_bound: Floats
    score: Floats  # by side: how often it has been in a conflict
    score_step: float
    score_total: float
    attempts: int
    work: int

    def __init__(self, domain: Domain) -> None:
        columns = domain.columns
        self.longest = min(12 + int(domain.integer.sum()) // 10, 60)
        self.blamed, self.in_clause = flags(len(domain.trail_side)), flags(2 * columns)
        self.lately_blamed = ints(len(domain.trail_side))
        self.proof_side, self.item, self.item_place = ints(columns), ints(columns), ints(columns)
        self.proof_size, self.key, self.item_loss = floats(columns), floats(columns), floats(columns)
        self.literal_side, self.literal_bound = ints(self.longest), floats(self.longest)
        self.unit_side, self.unit_bound = ints(MOST_UNITS), floats(MOST_UNITS)
        self.score, self.score_step = floats(2 * columns), 1.0


@inline
def blame(conflicts: Conflicts, place: int) -> None:
    if place >= 0 and not conflicts.blamed[place]:
        conflicts.blamed[place] = True
        conflicts.lately_blamed[conflicts.blamed_count % len(conflicts.lately_blamed)] = place
        conflicts.blamed_count += 1


@inline
def unblame(conflicts: Conflicts, count: int) -> None:
    """Take back what one reason has blamed."""
    for k in range(count, conflicts.blamed_count):
        conflicts.blamed[conflicts.lately_blamed[k % len(conflicts.lately_blamed)]] = False
    conflicts.blamed_count = count


@kernel
def blame_terms(
    conflicts: Conflicts, domain: Domain, sides: Ints, sizes: Floats, need: float, before: int, skip: int
) -> bool:
    """Blame few changes, all earlier than `before`, that lift the terms other than side `skip` to `need`."""
    count, activity, magnitude = 0, 0.0, 0.0
    for k in range(len(sides)):
        side = sides[k]
        if side == skip:
            continue
        place, bound = domain.latest[side], domain.bound[side]
        while place >= before:
            place, bound = domain.trail_previous[place], domain.trail_old[place]
        activity += sizes[k] * bound
        magnitude += abs(sizes[k] * bound)
        if place >= 0 and not conflicts.blamed[place]:
            earliest = place
            while domain.trail_previous[earliest] >= 0:
                earliest = domain.trail_previous[earliest]
            loss = sizes[k] * (bound - domain.trail_old[earliest])
            conflicts.item[count], conflicts.item_place[k], conflicts.item_loss[k] = k, place, loss
            conflicts.key[count] = loss * (1.0 - 0.5 * place / before)
            count += 1
    conflicts.work += 4 * len(sides) + 25 * count
    slack = activity - need - ACTIVITY_ERROR * magnitude
    if not slack >= 0.0:
        return False
    sort_by_key(conflicts.key, conflicts.item, count)
    for rank in range(count):
        k = conflicts.item[rank]
        if conflicts.item_loss[k] <= slack:
            slack -= conflicts.item_loss[k]
            conflicts.item_place[k] = -1
    for rank in range(count):
        k = conflicts.item[rank]
        place = conflicts.item_place[k]
        while place >= 0 and sizes[k] * (domain.trail_new[place] - domain.trail_old[place]) <= slack:
            slack -= sizes[k] * (domain.trail_new[place] - domain.trail_old[place])
            place = domain.trail_previous[place]
        blame(conflicts, place)
    return True


@kernel
def blame_reason(
    conflicts: Conflicts,
    clauses: Clauses,
    domain: Domain,
    side: int,
    bound: float,
    reason: int,
    cause: int,
    before: int,
) -> bool:
    """Blame what led to a change of `side` to `bound`, or with side -1 to a violated row. False if that is unknown."""
    if reason == DECISION:
        return False
    if reason == BY_IMPLICATION:
        blame(conflicts, cause)
        return True
    if reason == BY_CLAUSE:
        for k in range(clauses.start[cause], clauses.start[cause + 1]):
            if clauses.side[k] != side ^ 1:
                place = domain.latest[clauses.side[k]]
                while place >= 0 and domain.trail_old[place] >= clauses.bound[k]:
                    place = domain.trail_previous[place]
                blame(conflicts, place)
        return True
    rows = domain.rows
    sides = rows.index[rows.start[reason] : rows.start[reason + 1]]
    sizes = rows.value[rows.start[reason] : rows.start[reason + 1]]
    need = domain.limit[reason] + 0.9 * FEASIBILITY
    if side >= 0:
        k = 0
        while sides[k] != side ^ 1:
            k += 1
        if domain.integer[side >> 1]:
            need -= sizes[k] * (1.0 - bound)
        else:
            need = domain.limit[reason] + sizes[k] * (bound - UNSEEN_ERROR)
    return blame_terms(conflicts, domain, sides, sizes, need, before, side ^ 1 if side >= 0 else -1)


@inline
def reward(conflicts: Conflicts, count: int) -> None:
    conflicts.score_step *= SCORE_GROWTH
    if conflicts.score_step > LARGEST_STEP:
        for side in range(len(conflicts.score)):
            conflicts.score[side] /= LARGEST_STEP
        conflicts.score_total /= LARGEST_STEP
        conflicts.score_step /= LARGEST_STEP
    for k in range(count):
        conflicts.score[conflicts.literal_side[k]] += conflicts.score_step
    conflicts.score_total += count * conflicts.score_step


@kernel
def conclude(conflicts: Conflicts, clauses: Clauses, domain: Domain, level: int, usable: bool) -> None:
    """Turn the blamed changes into a clause, and clear them. `level` is the place of the last decision."""
    count, place = 0, domain.size
    while conflicts.blamed_count > 0:
        place -= 1
        if not conflicts.blamed[place]:
            continue
        conflicts.blamed[place] = False
        conflicts.blamed_count -= 1
        side = domain.trail_side[place]
        usable = usable and count + conflicts.blamed_count < 3 * conflicts.longest
        if not usable or conflicts.in_clause[side]:
            continue
        earlier = place - 1
        while earlier >= level and not conflicts.blamed[earlier]:
            earlier -= 1
        bound, reason, cause = domain.trail_new[place], domain.trail_reason[place], domain.trail_cause[place]
        integer = domain.integer[side >> 1]
        if (earlier >= level or not integer) and blame_reason(
            conflicts, clauses, domain, side, bound, reason, cause, place
        ):
            continue
        usable = integer and count < conflicts.longest
        if usable:
            conflicts.literal_side[count], conflicts.literal_bound[count] = side, bound
            conflicts.in_clause[side] = True
            count += 1
    conflicts.work += 2 * (domain.size - place)
    conflicts.attempts += 1
    for k in range(count):
        conflicts.in_clause[conflicts.literal_side[k]] = False
    if usable and count > 0:
        reward(conflicts, count)
        if count > 1:
            add_clause(clauses, domain, conflicts.literal_side[:count], conflicts.literal_bound[:count])
        elif conflicts.unit_count < MOST_UNITS:
            conflicts.unit_side[conflicts.unit_count] = conflicts.literal_side[0] ^ 1
            conflicts.unit_bound[conflicts.unit_count] = 1.0 - conflicts.literal_bound[0]
            conflicts.unit_count += 1


@kernel
def blame_failure(conflicts: Conflicts, clauses: Clauses, domain: Domain) -> bool:
    side = domain.failed_side
    if side >= 0:
        blame(conflicts, domain.latest[side ^ 1])
    bound, reason, cause = domain.failed_bound, domain.failed_reason, domain.failed_cause
    return blame_reason(conflicts, clauses, domain, side, bound, reason, cause, domain.size)


@inline
def learn_from_domain(conflicts: Conflicts, clauses: Clauses, domain: Domain, level: int) -> None:
    conclude(conflicts, clauses, domain, level, blame_failure(conflicts, clauses, domain))


@kernel
def learn_from_lp(
    conflicts: Conflicts, clauses: Clauses, proofs: DualProofs, domain: Domain, lp: Simplex, level: int, cutoff: float
) -> None:
    """Learn from an LP whose objective passed `cutoff`, or with an infinite cutoff from an infeasible one.

    The duals, or the proof's multipliers, add the rows up to `sums @ x <= limit`; under a cutoff the objective is one
    more row. That holds for any multipliers, so only this kernel's own round-off must be allowed for.
    """
    sums, active = lp.sums, lp.active
    limit = size = mass = 0.0
    for row in range(lp.rows):
        multiple = -lp.reduced[lp.columns + row] if cutoff < math.inf else -lp.evidence.multiplier[row]
        side = lp.upper[lp.columns + row] if multiple > 0 else lp.lower[lp.columns + row]
        if abs(multiple) > LEAST_MULTIPLE and math.isfinite(side):
            for place in range(active.start[row], active.start[row + 1]):
                add_entry(sums, active.index[place], multiple * active.value[place])
            limit, size, mass = limit + multiple * side, size + abs(multiple * side), mass + abs(multiple)
            conflicts.work += 2 * (active.start[row + 1] - active.start[row])
    if cutoff < math.inf:
        limit += (cutoff - lp.offset) * lp.cost_scale
        size += (abs(cutoff) + abs(lp.offset)) * lp.cost_scale
        for column in range(lp.columns):
            if lp.true_cost[column] != 0.0:
                add_entry(sums, column, lp.true_cost[column])
        conflicts.work += 2 * lp.columns
    # No scaled entry exceeds 2, so no weight's terms exceed twice the mass.
    count, error, least_scale = 0, 4 * ROUNDING * mass, 1.0
    for k in range(sums.count):
        column, weight = sums.index[k], abs(sums.value[sums.index[k]])
        side = 2 * column + int(sums.value[column] < 0)
        near = NEAR * (1.0 + abs(lp.value[column])) if weight <= SUM_ROUNDOFF * mass else 0.0
        if near > 0.0 and not abs(domain.bound[side]) < near * lp.scale[column]:
            limit += (weight + error) * near
        else:
            conflicts.proof_side[count], conflicts.proof_size[count] = side, weight / lp.scale[column]
            limit += error * (1.0 + abs(domain.bound[side]) / lp.scale[column])
            count, least_scale = count + 1, min(least_scale, lp.scale[column])
    clear(sums)
    conflicts.work += lp.rows + 3 * count
    need = limit + FEASIBILITY + ROUNDOFF * size + ROW_MARGIN * mass
    sides, sizes = conflicts.proof_side[:count], conflicts.proof_size[:count]
    known = blame_terms(conflicts, domain, sides, sizes, need, domain.size, -1)
    if known and proofs.wanted:
        proof = keep_proof(proofs, domain, sides, sizes, conflicts.key, conflicts.item, need, error / least_scale)
        proofs.cutoff[proof], proofs.cutoff_rate[proof] = cutoff, lp.cost_scale if cutoff < math.inf else 0.0
    conclude(conflicts, clauses, domain, level, known)
