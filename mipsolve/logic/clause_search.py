"""Search without an LP, as SAT solvers do: decide, propagate, learn a clause from each failure and jump back.

Columns that have been in recent failures are decided first, each toward the value that it last had (Moskewicz and
others; Pipatsrisawat and Darwiche). Continuous columns are only propagated, so a leaf need not be feasible.
"""

import numpy as np

from mipsolve.core.heap import Heap, heap_insert, heap_remove, sift
from mipsolve.core.limits import Control, halted
from mipsolve.core.problem import Problem
from mipsolve.core.sparse import line_length
from mipsolve.jit import Flags, Floats, Ints, State, as_floats, flags, floats, inline, ints, kernel
from mipsolve.logic.clauses import Clauses, forget_idle_clauses, has_room_for, store_clause
from mipsolve.logic.conflicts import Conflicts, blame_failure, blame_reason, unblame
from mipsolve.logic.deduction import deduce_all
from mipsolve.logic.disjunctions import Conditions
from mipsolve.logic.domain import (
    BY_CLAUSE,
    DECISION,
    Domain,
    backtrack,
    forget_trail,
    is_fixed,
    lower_of,
    set_cutoff,
    set_lower,
    set_upper,
    tighten,
    trail_is_crowded,
    upper_of,
)
from mipsolve.logic.implications import Implications, pairs_as_implications

# How a turn ends.
PAUSED = 0
LEAF = 1  # every integer column is fixed
REFUTED = 2  # no leaf is left

MOST_CLAUSES, MOST_LITERALS = 20_000, 2_000_000
FORGET_EVERY = 2000  # clauses
RESTART_UNIT = 100  # failures, times a term of Luby's sequence
ACTIVITY_GROWTH = 1.05
LARGEST_STEP = 1e50  # of the activities; then all are scaled down
SHORT_ROW = 20  # entries; a longer reason is not examined to see whether a literal is redundant


class ClauseSearch(State):
    domain: Domain
    conditions: Conditions
    clauses: Clauses
    conflicts: Conflicts
    depth: int
    level_start: Ints  # the place on the trail of each decision
    undecided: Heap  # by falling activity. It holds every integer column that is not fixed, and perhaps others
    queued: Flags
    activity: Floats
    activity_step: float
    phase: Floats
    steadfast: bool  # the phases stay as they were given
    length: int  # of the clause being learnt, whose literals came true in the reverse order of these places
    places: Ints
    literal_side: Ints
    literal_bound: Floats
    is_complete: bool  # no leaf that was forbidden might have been a better solution
    failures: int
    restart_at: int
    forget_at: int
    luby_count: int
    luby_term: int
    work: int

    def __init__(self, problem: Problem, implications: Implications) -> None:
        columns, (problem, implications) = problem.columns, pairs_as_implications(problem, implications)
        self.domain, self.conditions = Domain(problem, implications, objective=True), Conditions(problem)
        self.conflicts = Conflicts(self.domain)
        self.clauses = Clauses(columns, MOST_CLAUSES, min(MOST_LITERALS, 2 * MOST_CLAUSES * columns) + 8 * columns)
        room = len(self.domain.trail_side)
        self.level_start, self.places, self.literal_side = ints(room), ints(room), ints(room)
        self.literal_bound, self.activity, self.phase = floats(room), floats(columns), floats(columns)
        self.undecided, self.queued = Heap(columns), flags(columns)
        self.activity_step, self.luby_count, self.luby_term = 1.0, 1, 1
        self.restart_at, self.forget_at, self.is_complete = RESTART_UNIT, FORGET_EVERY, True

    def aim_at(self, point: Floats, urgency: Floats, steadfast: bool = False) -> None:
        """Start again from the top, toward this point. Among columns without failures the most urgent go first."""
        jump_back(self, 0)
        self.phase[:] = np.round(point)
        self.activity[:] = self.activity / self.activity_step + urgency
        self.activity_step, self.steadfast = 1.0, steadfast
        fill_queue(self)

    def narrow(self, lower: Floats, upper: Floats, cutoff: float) -> None:
        """Go back to the top, and take over these bounds. The cutoff is without the problem's offset."""
        jump_back(self, 0)
        tighten_all(self.domain, as_floats(np.column_stack([lower, -upper]).ravel()))
        set_cutoff(self.domain, cutoff)

    def forbid_leaf(self) -> None:
        blame_decisions(self)
        learn(self)


@inline
def search_work(search: ClauseSearch) -> int:
    return search.work + search.domain.work + search.clauses.work + search.conflicts.work


@kernel
def tighten_all(domain: Domain, bound: Floats) -> None:
    for side in range(len(bound)):
        if bound[side] > domain.bound[side]:
            tighten(domain, side, bound[side], DECISION, 0)
    domain.work += len(bound)


@kernel
def fill_queue(search: ClauseSearch) -> None:
    search.undecided.size = 0
    for column in range(search.domain.columns):
        search.queued[column] = search.domain.integer[column]
        if search.queued[column]:
            heap_insert(search.undecided, column, -search.activity[column])
    search.work += 10 * search.domain.columns


@inline
def bump(search: ClauseSearch, column: int) -> None:
    search.activity[column] += search.activity_step
    if search.queued[column]:
        sift(search.undecided, search.undecided.place[column], column, -search.activity[column])
    search.work += 10


@inline
def level_of(search: ClauseSearch, place: int) -> int:
    """How many decisions lie at or before this place."""
    low, high = 0, search.depth
    while low < high:
        middle = (low + high) >> 1
        if search.level_start[middle] <= place:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def jump_back(search: ClauseSearch, depth: int) -> None:
    if depth >= search.depth:
        return
    domain, size = search.domain, search.level_start[depth]
    for place in range(size, domain.size):
        column = domain.trail_side[place] >> 1
        if domain.integer[column]:
            if not search.steadfast:
                search.phase[column] = min(
                    max(search.phase[column], lower_of(domain, column)), upper_of(domain, column)
                )
            if not search.queued[column]:
                search.queued[column] = True
                heap_insert(search.undecided, column, -search.activity[column])
    search.work += 8 * (domain.size - size)
    backtrack(domain, size)
    search.depth, search.clauses.followed = depth, min(search.clauses.followed, size)


@inline
def resolve(search: ClauseSearch, place: int) -> bool:
    domain = search.domain
    side, reason, cause = domain.trail_side[place], domain.trail_reason[place], domain.trail_cause[place]
    return blame_reason(search.conflicts, search.clauses, domain, side, domain.trail_new[place], reason, cause, place)


@inline
def is_redundant(search: ClauseSearch, place: int) -> bool:
    """Whether a change follows from others that are blamed already."""
    reason, count = search.domain.trail_reason[place], search.conflicts.blamed_count
    if reason >= 0 and line_length(search.domain.rows, reason) > SHORT_ROW:
        return False
    redundant = resolve(search, place) and search.conflicts.blamed_count == count
    unblame(search.conflicts, count)
    return redundant


@kernel
def analyse(search: ClauseSearch) -> bool:
    """Find changes of integer bounds that caused the failure, only one of them at the last level among them.

    False if round-off hides a reason.
    """
    domain, conflicts = search.domain, search.conflicts
    known, place, search.length = blame_failure(conflicts, search.clauses, domain), domain.size, 0
    while conflicts.blamed_count > 0:
        place -= 1
        if not conflicts.blamed[place]:
            continue
        conflicts.blamed[place] = False
        conflicts.blamed_count -= 1
        side = domain.trail_side[place]
        if not known or conflicts.in_clause[side]:
            continue
        must_resolve = not domain.integer[side >> 1]
        if not must_resolve:
            bump(search, side >> 1)
        if search.length == 0:
            earlier, first = place - 1, search.level_start[level_of(search, place) - 1]
            while earlier >= first and not conflicts.blamed[earlier]:
                earlier -= 1
            must_resolve = must_resolve or earlier >= first
        if must_resolve:
            known = resolve(search, place)
        elif search.length == 0 or not is_redundant(search, place):
            search.places[search.length], conflicts.in_clause[side] = place, True
            search.length += 1
    for k in range(search.length):
        conflicts.in_clause[domain.trail_side[search.places[k]]] = False
    search.work += 2 * (domain.size - place) + 20 * search.length
    return known


@kernel
def blame_decisions(search: ClauseSearch) -> None:
    search.length = search.depth
    for k in range(search.depth):
        search.places[k] = search.level_start[search.depth - 1 - k]


@kernel
def learn(search: ClauseSearch) -> None:
    """Forbid the changes at `places` together: jump back to the second's level, and there reverse the first."""
    domain, length = search.domain, search.length
    levels, last_level = 0, -1
    for k in range(length):
        place = search.places[k]
        search.literal_side[k], search.literal_bound[k] = domain.trail_side[place], domain.trail_new[place]
        level = level_of(search, place)
        levels, last_level = levels + (level != last_level), level
    jump_back(search, level_of(search, search.places[1]) if length > 1 else 0)
    reason, cause = DECISION, 0
    if length > 1 and has_room_for(search.clauses, length):
        reason, cause = BY_CLAUSE, search.clauses.count
        store_clause(search.clauses, search.literal_side[:length], search.literal_bound[:length], levels)
    elif length > 1:
        search.restart_at = search.forget_at = 0
    if length == 0:
        domain.infeasible = True
    else:
        tighten(domain, search.literal_side[0] ^ 1, 1.0 - search.literal_bound[0], reason, cause)
    search.failures += 1
    search.activity_step *= ACTIVITY_GROWTH
    if search.activity_step > LARGEST_STEP:
        for column in range(domain.columns):
            search.activity[column] /= LARGEST_STEP
        search.activity_step /= LARGEST_STEP
        fill_queue(search)


@kernel
def restart(search: ClauseSearch) -> None:
    jump_back(search, 0)
    if search.failures >= search.forget_at:
        forget_idle_clauses(search.clauses, search.domain)
        search.forget_at = search.failures + FORGET_EVERY
    # Knuth's way to Luby's sequence: 1, 1, 2, 1, 1, 2, 4, ...
    if search.luby_count & -search.luby_count == search.luby_term:
        search.luby_count, search.luby_term = search.luby_count + 1, 1
    else:
        search.luby_term *= 2
    search.restart_at = search.failures + RESTART_UNIT * search.luby_term


@kernel
def decide(search: ClauseSearch) -> bool:
    """False if every integer column is fixed."""
    domain, undecided = search.domain, search.undecided
    while undecided.size > 0 and is_fixed(domain, undecided.node[0]):
        search.queued[undecided.node[0]] = False
        heap_remove(undecided, undecided.node[0])
        search.work += 40
    if undecided.size == 0:
        return False
    column = undecided.node[0]
    value = min(max(search.phase[column], lower_of(domain, column)), upper_of(domain, column))
    search.level_start[search.depth] = domain.size
    search.depth += 1
    if value > lower_of(domain, column):
        set_lower(domain, column, value)
    else:
        set_upper(domain, column, value)
    return True


@kernel
def run_search(search: ClauseSearch, control: Control, work: int) -> int:
    """Go on from where the last turn ended. After LEAF, forbid it or lower the cutoff."""
    domain, last_work = search.domain, search_work(search) + work
    while True:
        if not deduce_all(domain, search.clauses, search.conditions):
            if search.depth == 0:
                return REFUTED
            if not analyse(search):
                blame_decisions(search)
            learn(search)
            continue
        if search.depth == 0:
            forget_trail(domain)
            search.clauses.followed = 0
        if search_work(search) > last_work or halted(control):
            return PAUSED
        # The bounds of general integers can creep until the trail is full.
        if search.failures >= search.restart_at or trail_is_crowded(domain):
            restart(search)
        elif not decide(search):
            return LEAF
