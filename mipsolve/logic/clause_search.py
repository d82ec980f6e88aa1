"""Conflict-driven clause learning (CDCL): decide, propagate, learn a clause from each conflict and jump back. No LP.

Columns are chosen by VSIDS (Moskewicz and others) and set by phase saving (Pipatsrisawat and Darwiche), and restarts
follow Luby's sequence. Continuous columns are only propagated, so a leaf need not be feasible.
"""

import numpy as np

from mipsolve.core.budget import UNLIMITED
from mipsolve.core.heap import Heap, heap_insert, heap_remove, sift
from mipsolve.core.limits import Control, halted
from mipsolve.core.problem import Problem
from mipsolve.jit import Flags, Floats, State, as_floats, flags, floats, inline, kernel
from mipsolve.logic.clauses import Clauses
from mipsolve.logic.conflicts import Conflicts, blame_failure, find_first_uip
from mipsolve.logic.disjunctions import Conditions
from mipsolve.logic.domain import (
    BY_CLAUSE,
    BY_IMPLICATION,
    DECISION,
    Domain,
    backtrack,
    forget_trail,
    is_fixed,
    last_level,
    set_cutoff,
    tighten,
    trail_is_crowded,
)
from mipsolve.logic.dual_proofs import DualProofs
from mipsolve.logic.implications import Implications, pairs_as_implications
from mipsolve.logic.propagation import deduce_all

# How a turn ends. At a leaf every integer column is fixed, and once the problem is refuted no leaf is left.
PAUSED, LEAF, REFUTED, TRAIL_FULL = range(4)

MOST_CLAUSES, MOST_LITERALS = 20_000, 2_000_000
LONGEST_TRAIL = 500_000  # a full trail doubles while it is shorter than this
RESTART_UNIT = 100  # conflicts, times a term of Luby's sequence
ROOT = -1  # as a decision level


class ClauseSearch(State):
    """One CDCL search of a problem. Its clauses and scores stay from turn to turn."""

    domain: Domain
    conditions: Conditions
    clauses: Clauses
    conflicts: Conflicts
    undecided: Heap  # by falling score. It holds every integer column that is not fixed, and perhaps others
    queued: Flags
    phase: Floats
    steadfast: bool  # the phases stay as they were given
    is_complete: bool  # no leaf that was forbidden might have been a better solution
    restart_at: int
    luby_count: int
    luby_term: int
    work: int

    def __init__(self, problem: Problem, implications: Implications) -> None:
        columns, (problem, implications) = problem.columns, pairs_as_implications(problem, implications)
        self.domain, self.conditions = Domain(problem, implications, objective=True), Conditions(problem)
        self.domain.allow_more_decisions(4 * columns)  # one row or one pass over the disjunctions may overrun
        self.clauses = Clauses(self.domain, MOST_CLAUSES, min(MOST_LITERALS, 2 * MOST_CLAUSES * columns) + 8 * columns)
        self.conflicts = Conflicts(self.clauses, DualProofs(columns, used=False), longest=UNLIMITED)
        self.undecided, self.queued, self.phase = Heap(columns), flags(columns), floats(columns)
        self.luby_count, self.luby_term, self.restart_at, self.is_complete = 1, 1, RESTART_UNIT, True

    def aim_at(self, point: Floats, urgency: Floats, steadfast: bool = False) -> None:
        """Restart toward this point. `urgency` is added to the columns' scores, in units of one conflict."""
        jump_back(self, ROOT)
        self.phase[:], self.steadfast = np.round(point), steadfast
        self.conflicts.score[::2] += self.conflicts.score_step * urgency
        fill_queue(self)

    def narrow(self, lower: Floats, upper: Floats, cutoff: float) -> None:
        """Restart within these bounds. The cutoff is without the problem's offset."""
        tighten_root(self, as_floats(np.column_stack([lower, -upper]).ravel()))
        set_cutoff(self.domain, cutoff)

    def forbid_leaf(self) -> None:
        """Learn that the decisions that led to this leaf cannot all hold."""
        learn(self, False)


@inline
def search_work(search: ClauseSearch) -> int:
    """All its counted work so far."""
    return search.work + search.domain.work + search.clauses.work + search.conflicts.work


@kernel
def tighten_root(search: ClauseSearch, bound: Floats) -> None:
    """Restart, and impose these signed bounds for good."""
    jump_back(search, ROOT)
    for side in range(len(bound)):
        if bound[side] > search.domain.bound[side]:
            tighten(search.domain, side, bound[side], BY_IMPLICATION, ROOT)
    search.work += len(bound)


@inline
def enqueue(search: ClauseSearch, column: int) -> None:
    """Queue an integer column under its present score."""
    undecided, key = search.undecided, -search.conflicts.score[2 * column] - search.conflicts.score[2 * column + 1]
    if not search.queued[column]:
        heap_insert(undecided, column, key)
    elif undecided.key[undecided.place[column]] != key:
        sift(undecided, undecided.place[column], column, key)
    search.queued[column] = True


@kernel
def fill_queue(search: ClauseSearch) -> None:
    """Rebuild the queue from the scores."""
    search.undecided.size, search.queued[:] = 0, False
    for column in range(search.domain.columns):
        if search.domain.integer[column]:
            enqueue(search, column)
    search.work += 10 * search.domain.columns


@kernel
def jump_back(search: ClauseSearch, level: int) -> None:
    """Undo the decision levels after this one, and save the phases. Scores reach the queue only here."""
    domain, size = search.domain, search.domain.size
    while last_level(domain, size) > level:
        size = last_level(domain, size)
    for place in range(size, domain.size):
        column = domain.trail_side[place] >> 1
        if domain.integer[column]:
            search.phase[column] = search.phase[column] if search.steadfast else nearest_to_phase(search, column)
            enqueue(search, column)
    if size < domain.size:
        search.work += 10 * (domain.size - size)
        search.clauses.followed = min(search.clauses.followed, size)
        backtrack(domain, size)


@inline
def nearest_to_phase(search: ClauseSearch, column: int) -> float:
    """The value within the column's bounds that is nearest to its saved phase."""
    return min(max(search.phase[column], search.domain.bound[2 * column]), 0.0 - search.domain.bound[2 * column + 1])


@kernel
def learn(search: ClauseSearch, explained: bool) -> None:
    """Learn a clause, jump back to the level of its second literal, and there negate its first."""
    domain, conflicts, step = search.domain, search.conflicts, search.conflicts.score_step
    find_first_uip(conflicts, domain.size, explained)
    jump_back(search, conflicts.jump_level)
    side, bound = conflicts.literal_side[0] ^ 1, 1.0 - conflicts.literal_bound[0]
    if conflicts.length > 1:
        tighten(domain, side, bound, BY_CLAUSE, search.clauses.count - 1)
    elif conflicts.length == 1:
        tighten(domain, side, bound, BY_IMPLICATION, ROOT)
    domain.infeasible |= conflicts.length == 0
    if conflicts.score_step < step:
        fill_queue(search)
    if conflicts.attempts >= search.restart_at or trail_is_crowded(domain):
        jump_back(search, ROOT)
        # Knuth's way to Luby's sequence: 1, 1, 2, 1, 1, 2, 4, ...
        run_ends = search.luby_count & -search.luby_count == search.luby_term
        search.luby_count, search.luby_term = search.luby_count + run_ends, 1 if run_ends else 2 * search.luby_term
        search.restart_at = conflicts.attempts + RESTART_UNIT * search.luby_term


@kernel
def decide(search: ClauseSearch) -> bool:
    """False if every integer column is fixed."""
    domain, undecided = search.domain, search.undecided
    while undecided.size > 0 and is_fixed(domain, undecided.node[0]):
        search.queued[undecided.node[0]] = False
        heap_remove(undecided, undecided.node[0])
        search.work += 40
    if undecided.size > 0:
        column, value = undecided.node[0], nearest_to_phase(search, undecided.node[0])
        rises = value > domain.bound[2 * column]
        tighten(domain, 2 * column + int(not rises), value if rises else -value, DECISION, 0)
    return undecided.size > 0


@kernel
def _advance(search: ClauseSearch, control: Control, last_work: int) -> int:
    domain = search.domain
    while search_work(search) <= last_work and not halted(control):
        feasible, at_root = (
            deduce_all(domain, search.clauses, search.conditions),
            last_level(domain, domain.size) == ROOT,
        )
        if at_root and feasible:
            forget_trail(domain)
            search.clauses.followed = 0
        if at_root and not feasible:
            return REFUTED
        if trail_is_crowded(domain) and len(domain.trail_side) < LONGEST_TRAIL and not control.short_of_memory:
            return TRAIL_FULL
        if not feasible:
            learn(search, blame_failure(search.conflicts))
        elif not decide(search):
            return LEAF
    return PAUSED


def run_search(search: ClauseSearch, control: Control, work: int) -> int:
    """Go on from where the last turn ended. After LEAF, forbid it or lower the cutoff.

    With a full trail that may not grow, it decides without deductions until a conflict, learns from that and restarts.
    """
    domain, last_work = search.domain, search_work(search) + work
    while (outcome := _advance(search, control, last_work)) == TRAIL_FULL:
        domain.grow_trail(len(domain.trail_side))
        search.conflicts.blamed = flags(len(domain.trail_side))
    return outcome
