"""First-UIP conflict analysis, for the tree and the clause search alike.

A conflict is a violated row, clause or dual proof. A few changes on the trail that suffice to cause it are *blamed*.
The latest is then replaced by its own reason, again and again, until one blamed change is left in the last decision
level: the first unique implication point (UIP). The blamed changes of integer bounds make up the learnt clause.
"""

import math

from mipsolve.core.sorting import sort_by_key
from mipsolve.core.sparse import line_length
from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.jit import Flags, Floats, Ints, State, flags, floats, inline, ints, kernel
from mipsolve.logic.clauses import Clauses, add_clause
from mipsolve.logic.domain import BY_CLAUSE, BY_IMPLICATION, BY_PROOF, DECISION, Domain
from mipsolve.logic.dual_proofs import DualProofs, Inequality, keep_proof, read_proof, sum_rows
from mipsolve.logic.propagation import UNSEEN_ERROR
from mipsolve.simplex.state import Simplex

MOST_UNITS = 100
SCORE_GROWTH = 1.05  # of the VSIDS increment at each conflict, so that old conflicts decay
LARGEST_STEP = 1e50  # of that increment; then all scores are scaled down
SHORT_ROW = 20  # entries. Clause minimisation does not read longer reasons
ACTIVITY_ERROR = 1e-13  # of the size of a sum's terms


class Conflicts(State):
    """The workspace of the analysis, its last clause, and the VSIDS scores."""

    domain: Domain
    clauses: Clauses
    proofs: DualProofs
    longest: int  # an analysis that would give a longer clause is abandoned
    blamed: Flags  # by place on the trail
    blamed_count: int
    level: int  # the place from which changes are resolved,
    in_level: int  # and how many from there on are blamed
    dry_run: bool  # changes are counted, and not blamed
    # One pass over a long row can make many deductions, and the changes blamed for one mostly explain the others too.
    # They all precede `explained_from`, and they lift the activity of `explained_row` to `explained_activity`.
    explained_row: int
    explained_from: int
    explained_activity: float
    proof: Inequality  # this and the next three are scratch
    key: Floats
    item: Ints
    item_place: Ints
    # The learnt clause, with its latest change first.
    length: int
    literal_side: Ints
    literal_bound: Floats
    in_clause: Flags  # by side
    jump_level: int  # the decision level of its second literal, or -1
    # Clauses of one literal, waiting to become global bounds of the tree.
    unit_count: int
    unit_side: Ints
    unit_bound: Floats
    score: Floats  # VSIDS, by side
    score_step: float
    score_total: float
    attempts: int
    work: int

    def __init__(self, clauses: Clauses, proofs: DualProofs, longest: int) -> None:
        self.domain, self.clauses, self.proofs, self.longest = clauses.domain, clauses, proofs, longest
        sides = 2 * self.domain.columns
        self.blamed, self.proof = flags(len(self.domain.trail_side)), Inequality(self.domain.columns)
        self.key, self.item, self.item_place = floats(sides), ints(sides), ints(sides)
        self.literal_side, self.literal_bound, self.in_clause = ints(sides), floats(sides), flags(sides)
        self.unit_side, self.unit_bound = ints(MOST_UNITS), floats(MOST_UNITS)
        self.score, self.score_step = floats(sides), 1.0


@inline
def blame(conflicts: Conflicts, place: int) -> None:
    """Mark a change as a cause of the conflict. Place -1 is a bound of the root, which needs no mark."""
    if place >= 0 and not conflicts.blamed[place]:
        conflicts.blamed[place] = not conflicts.dry_run
        conflicts.blamed_count += 1
        conflicts.in_level += place >= conflicts.level


@kernel
def blame_terms(
    conflicts: Conflicts, sides: Ints, sizes: Floats, need: float, before: int, skip: int
) -> tuple[float, int]:
    """Blame few changes before a place that lift the terms, other than side `skip`, to `need`.

    Return by how much they pass it, and the latest change that was read. If they fall short, nothing is blamed.
    """
    domain, count, latest, activity, magnitude = conflicts.domain, 0, -1, 0.0, 0.0
    for k in range(len(sides)):
        place, bound = domain.latest[sides[k]], domain.bound[sides[k]]
        while place >= before:
            place, bound = domain.trail_previous[place], domain.trail_old[place]
            conflicts.work += 1
        if sides[k] != skip:
            activity, magnitude, latest = (
                activity + sizes[k] * bound,
                magnitude + abs(sizes[k] * bound),
                max(latest, place),
            )
            if place >= 0 and not conflicts.blamed[place]:
                conflicts.key[count] = sizes[k] * (bound - domain.root[sides[k]]) * (1.0 - 0.5 * place / before)
                conflicts.item[count], conflicts.item_place[k], count = k, place, count + 1
    conflicts.work += 4 * len(sides) + 25 * count
    surplus = activity - need - ACTIVITY_ERROR * magnitude
    if not surplus >= 0.0:
        return -1.0, latest
    # The surplus first lets whole terms go, the small and late ones soonest, and then the last steps of the others.
    sort_by_key(conflicts.key, conflicts.item, count)
    for rank in range(count):
        k = conflicts.item[rank]
        loss = sizes[k] * (domain.trail_new[conflicts.item_place[k]] - domain.root[sides[k]])
        if loss <= surplus:
            surplus, conflicts.item_place[k] = surplus - loss, -1
    for rank in range(count):
        k = conflicts.item[rank]
        place = conflicts.item_place[k]
        while place >= 0 and sizes[k] * (domain.trail_new[place] - domain.trail_old[place]) <= surplus:
            surplus -= sizes[k] * (domain.trail_new[place] - domain.trail_old[place])
            place = domain.trail_previous[place]
        blame(conflicts, place)
    return surplus, latest


@inline
def blame_row(conflicts: Conflicts, row: int, entry: int, bound: float, before: int) -> bool:
    """The row gave this bound through one entry, or with entry -1 it is violated."""
    domain, rows = conflicts.domain, conflicts.domain.rows
    first, end, need, skip = rows.start[row], rows.start[row + 1], domain.limit[row] + 0.9 * FEASIBILITY, -1
    if entry >= 0:
        skip, size = rows.index[entry], rows.value[entry]
        need = (
            need + size * (bound - 1.0)
            if domain.integer[skip >> 1]
            else domain.limit[row] + size * (bound - UNSEEN_ERROR)
        )
        if row == conflicts.explained_row and before >= conflicts.explained_from:
            if conflicts.explained_activity - size * domain.bound[skip] >= need:
                return True
    surplus, latest = blame_terms(conflicts, rows.index[first:end], rows.value[first:end], need, before, skip)
    if entry >= 0 and surplus >= 0.0 and end - first > SHORT_ROW:
        own = rows.value[entry] * domain.root[skip]
        conflicts.explained_row, conflicts.explained_from = row, latest + 1
        conflicts.explained_activity = need + surplus + own - ACTIVITY_ERROR * abs(own)
    return surplus >= 0.0


@kernel
def blame_reason(conflicts: Conflicts, side: int, bound: float, reason: int, cause: int, before: int) -> bool:
    """Blame what raised `side` to `bound`, or with side -1 what violated the reason. False if that is unknown."""
    domain, clauses, proofs, proof = conflicts.domain, conflicts.clauses, conflicts.proofs, conflicts.proof
    if reason >= 0:
        return blame_row(conflicts, reason, cause, bound, before)
    if reason == BY_PROOF:
        read_proof(proofs, domain, cause, proof)
        conflicts.work += domain.size
        if side >= 0:
            # One step past the bound, the term would take this much of the room. Changes of its own are left out.
            size = proofs.size[(side ^ 1) * proofs.capacity + cause]
            proof.limit -= size * (1.0 - bound - (domain.root[side ^ 1] if domain.latest[side ^ 1] < 0 else 0.0))
        sides, sizes = proof.side[: proof.count], proof.size[: proof.count]
        return blame_terms(conflicts, sides, sizes, proof.limit, before, side ^ 1)[0] >= 0.0
    if reason == BY_IMPLICATION:
        blame(conflicts, cause)
    if reason == BY_CLAUSE:
        for k in range(clauses.start[cause], clauses.start[cause + 1]):
            place = domain.latest[clauses.side[k]] if clauses.side[k] != side ^ 1 else -1
            while place >= 0 and domain.trail_old[place] >= clauses.bound[k]:
                place = domain.trail_previous[place]
            blame(conflicts, place)
    return reason == BY_IMPLICATION or reason == BY_CLAUSE


@inline
def resolve(conflicts: Conflicts, place: int) -> bool:
    """Blame the reason of the change at this place. False if that is unknown."""
    domain = conflicts.domain
    reason, cause = domain.trail_reason[place], domain.trail_cause[place]
    return blame_reason(conflicts, domain.trail_side[place], domain.trail_new[place], reason, cause, place)


@inline
def is_redundant(conflicts: Conflicts, place: int) -> bool:
    """Clause minimisation: whether a change follows from others that are blamed already."""
    reason, count = conflicts.domain.trail_reason[place], conflicts.blamed_count
    if reason == BY_PROOF or (reason >= 0 and line_length(conflicts.domain.rows, reason) > SHORT_ROW):
        return False
    conflicts.dry_run, in_level = True, conflicts.in_level
    redundant = resolve(conflicts, place) and conflicts.blamed_count == count
    conflicts.dry_run, conflicts.blamed_count, conflicts.in_level = False, count, in_level
    return redundant


@kernel
def find_first_uip(conflicts: Conflicts, branched_at: int, explained: bool) -> bool:
    """Turn the blamed changes into a clause. False if that would be too long, or need a continuous decision.

    All changes from the place `branched_at` on count as one level. Where a reason is not `explained`, through
    round-off or for lack of budget, the decisions before it take the blame.
    """
    domain, blamed, last_work = conflicts.domain, conflicts.blamed, conflicts.work + conflicts.domain.budget
    place, length, lbd, last_level, usable = domain.size, 0, 0, -2, True
    conflicts.level, conflicts.explained_row, conflicts.jump_level = domain.size, -1, -1
    while conflicts.blamed_count > 0 or (place > 0 and not explained):
        place -= 1
        is_cause = blamed[place] if explained else domain.trail_reason[place] == DECISION
        if blamed[place]:
            blamed[place], conflicts.blamed_count = False, conflicts.blamed_count - 1
            conflicts.in_level -= 1
        if not is_cause:
            continue
        side, level = domain.trail_side[place], domain.trail_level[place]
        usable = usable and length + conflicts.blamed_count < 3 * conflicts.longest
        if not usable or conflicts.in_clause[side]:
            continue
        if length == 0 and place < conflicts.level:
            conflicts.level, conflicts.in_level = max(0, min(branched_at, level)), 0
            for earlier in range(conflicts.level, place):
                conflicts.in_level += blamed[earlier]
        if domain.integer[side >> 1]:
            conflicts.score[side] += conflicts.score_step
            conflicts.score_total += conflicts.score_step
        must_resolve = not domain.integer[side >> 1] or (place >= conflicts.level and conflicts.in_level > 0)
        if must_resolve and domain.trail_reason[place] != DECISION:
            explained = conflicts.work <= last_work and resolve(conflicts, place)
        elif length == 0 or not is_redundant(conflicts, place):
            conflicts.literal_side[length], conflicts.literal_bound[length] = side, domain.trail_new[place]
            conflicts.in_clause[side], conflicts.jump_level = True, level if length == 1 else conflicts.jump_level
            length, lbd, last_level = length + 1, lbd + int(level != last_level), level
            usable = domain.integer[side >> 1] and length <= conflicts.longest
    for k in range(length):
        conflicts.in_clause[conflicts.literal_side[k]] = False
    conflicts.length, conflicts.attempts = length, conflicts.attempts + 1
    conflicts.work += 2 * (domain.size - place) + 20 * length
    if usable and length > 1:
        add_clause(conflicts.clauses, conflicts.literal_side[:length], conflicts.literal_bound[:length], lbd)
    decay_scores(conflicts)
    return usable


@inline
def decay_scores(conflicts: Conflicts) -> None:
    """Let the conflicts so far count for less than the next."""
    conflicts.score_step *= SCORE_GROWTH
    if conflicts.score_step > LARGEST_STEP:
        for side in range(len(conflicts.score)):
            conflicts.score[side] /= LARGEST_STEP
        conflicts.score_total /= LARGEST_STEP
        conflicts.score_step /= LARGEST_STEP


@kernel
def blame_failure(conflicts: Conflicts) -> bool:
    """Blame what has made the domain infeasible. False if that is unknown."""
    domain, side = conflicts.domain, conflicts.domain.failed_side
    conflicts.explained_row = -1
    if side >= 0:
        blame(conflicts, domain.latest[side ^ 1])
    return blame_reason(conflicts, side, domain.failed_bound, domain.failed_reason, domain.failed_cause, domain.size)


@kernel
def blame_lp(conflicts: Conflicts, lp: Simplex, cutoff: float) -> bool:
    """Blame what violates the dual proof of an LP that passed `cutoff`, or with no cutoff was infeasible."""
    domain, proof = conflicts.domain, conflicts.proof
    conflicts.work += sum_rows(proof, domain, lp, cutoff)
    sides, sizes = proof.side[: proof.count], proof.size[: proof.count]
    explained = blame_terms(conflicts, sides, sizes, proof.limit, domain.size, -1)[0] >= 0.0
    if explained and conflicts.proofs.wanted:
        keep_proof(conflicts.proofs, domain, proof, cutoff, lp.cost_scale if cutoff < math.inf else 0.0)
    return explained


@kernel
def learn_in_tree(conflicts: Conflicts, branched_at: int, explained: bool) -> None:
    """The tree never returns to a node, so a clause of its decisions alone is of no use, and it cannot jump back."""
    if not explained:
        conflicts.blamed[: conflicts.domain.size] = False
        conflicts.blamed_count = 0
    elif find_first_uip(conflicts, branched_at, True) and conflicts.length == 1 and conflicts.unit_count < MOST_UNITS:
        conflicts.unit_side[conflicts.unit_count] = conflicts.literal_side[0] ^ 1
        conflicts.unit_bound[conflicts.unit_count] = 1.0 - conflicts.literal_bound[0]
        conflicts.unit_count += 1
