"""Learnt conflicts: sets of integer bounds that cannot all hold in a better solution."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mipsolve.jit import Floats, Ints, State, floats, inline, ints, kernel
from mipsolve.logic.domain import BY_CLAUSE, DECISION, Domain, tighten, trail_is_crowded

MOST_CLAUSES = 8000
MOST_LITERALS = 200_000


class Clauses(State):
    """Clause c has the literals `signed bound of side[k] >= bound[k]` for k in `start[c]:start[c + 1]`.

    Its first two are watched, through the list entries 2c and 2c + 1.
    """

    count: int
    start: Ints
    side: Ints
    bound: Floats
    last_used: Ints  # the value of `learnt` when the clause last deduced something
    weakness: Ints  # the greater, the sooner an idle clause is forgotten
    first_watch: Ints  # by side
    next_watch: Ints
    followed: int  # the trail before this place has been seen
    checked: int  # clauses from here on were learnt after the last node began
    learnt: int
    deductions: int
    refutations: int
    work: int

    def __init__(self, columns: int, clauses: int = MOST_CLAUSES, literals: int = MOST_LITERALS) -> None:
        self.start, self.last_used, self.weakness = ints(clauses + 1), ints(clauses), ints(clauses)
        self.side, self.bound = ints(literals), floats(literals)
        self.first_watch, self.next_watch = ints(2 * columns, -1), ints(2 * clauses)

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        end = self.start[self.count]
        return {
            "start": self.start[: self.count + 1].copy(),
            "side": self.side[:end].copy(),
            "bound": self.bound[:end].copy(),
        }

    def load(self, start: Ints, side: Ints, bound: Floats) -> None:
        """Fill an empty store from `to_arrays`."""
        if start[0] != 0 or (np.diff(start) < 2).any() or ((side < 0) | (side >= len(self.first_watch))).any():
            raise ValueError("a clause refers to something that does not exist")
        self.count = self.checked = len(start) - 1
        self.start[: len(start)], self.side[: start[-1]], self.bound[: start[-1]] = start, side, bound
        self.weakness[: self.count] = np.diff(start)
        watch_all(self)


@inline
def watch(clauses: Clauses, entry: int) -> None:
    side = clauses.side[clauses.start[entry >> 1] + (entry & 1)]
    clauses.next_watch[entry], clauses.first_watch[side] = clauses.first_watch[side], entry


@kernel
def watch_all(clauses: Clauses) -> None:
    clauses.first_watch[:] = -1
    for entry in range(2 * clauses.count):
        watch(clauses, entry)


@inline
def holds(clauses: Clauses, domain: Domain, literal: int) -> bool:
    return domain.bound[clauses.side[literal]] >= clauses.bound[literal]


@inline
def is_ruled_out(clauses: Clauses, domain: Domain, literal: int) -> bool:
    return -domain.bound[clauses.side[literal] ^ 1] < clauses.bound[literal]


@inline
def negate(clauses: Clauses, domain: Domain, clause: int, literal: int) -> None:
    """All the clause's other literals hold."""
    if not trail_is_crowded(domain):
        tighten(domain, clauses.side[literal] ^ 1, 1.0 - clauses.bound[literal], BY_CLAUSE, clause)
        clauses.last_used[clause] = clauses.learnt
        clauses.deductions += 1
        clauses.refutations += domain.infeasible


@kernel
def forget_idle_clauses(clauses: Clauses, domain: Domain) -> None:
    """Keep at most half of the store: clauses used lately, with more patience for strong ones."""
    for place in range(domain.size):
        if domain.trail_reason[place] == BY_CLAUSE:
            domain.trail_reason[place] = DECISION
    kept = first = end = 0
    for clause in range(clauses.count):
        last = clauses.start[clause + 1]
        idle = int(clauses.learnt - clauses.last_used[clause])
        room = kept < len(clauses.weakness) // 2 and end < len(clauses.side) // 2
        if room and idle * int(clauses.weakness[clause]) < 2 * len(clauses.weakness):
            for k in range(first, last):
                clauses.side[end], clauses.bound[end] = clauses.side[k], clauses.bound[k]
                end += 1
            clauses.last_used[kept], clauses.start[kept + 1] = clauses.last_used[clause], end
            clauses.weakness[kept] = clauses.weakness[clause]
            kept += 1
        first = last
    clauses.count = clauses.checked = kept
    watch_all(clauses)


@inline
def has_room_for(clauses: Clauses, literals: int) -> bool:
    return clauses.count < len(clauses.weakness) and clauses.start[clauses.count] + literals <= len(clauses.side)


@kernel
def store_clause(clauses: Clauses, sides: Ints, bounds: Floats, weakness: int) -> None:
    """Store two or more literals, of which the first two are the latest to have come true."""
    clauses.learnt += 1
    clause, first = clauses.count, clauses.start[clauses.count]
    clauses.side[first : first + len(sides)] = sides
    clauses.bound[first : first + len(sides)] = bounds
    clauses.start[clause + 1], clauses.last_used[clause] = first + len(sides), clauses.learnt
    clauses.weakness[clause] = weakness
    clauses.count += 1
    watch(clauses, 2 * clause)
    watch(clauses, 2 * clause + 1)


@inline
def add_clause(clauses: Clauses, domain: Domain, sides: Ints, bounds: Floats) -> None:
    if not has_room_for(clauses, len(sides)) or (clauses.learnt + 1) % 1000 == 0:
        forget_idle_clauses(clauses, domain)
    store_clause(clauses, sides, bounds, len(sides))


@kernel
def check_new_clauses(clauses: Clauses, domain: Domain) -> None:
    """A clause may have just one open literal after a backtrack, which no watch would notice."""
    for clause in range(clauses.checked, clauses.count):
        open_literal, open_count = clauses.start[clause], 0
        for k in range(clauses.start[clause], clauses.start[clause + 1]):
            if not holds(clauses, domain, k):
                open_literal = k
                open_count += 1
        if open_count <= 1 and not domain.infeasible and not is_ruled_out(clauses, domain, open_literal):
            negate(clauses, domain, clause, open_literal)
    clauses.checked = clauses.count


@kernel
def follow_clauses(clauses: Clauses, domain: Domain) -> None:
    while clauses.followed < domain.size and not domain.infeasible:
        side = domain.trail_side[clauses.followed]
        clauses.followed += 1
        entry = clauses.first_watch[side]
        clauses.first_watch[side] = -1
        while entry >= 0:
            following, clause = clauses.next_watch[entry], entry >> 1
            first = clauses.start[clause]
            own, other = first + (entry & 1), first + 1 - (entry & 1)
            clauses.work += 6
            if not domain.infeasible and holds(clauses, domain, own) and not is_ruled_out(clauses, domain, other):
                k = first + 2
                while k < clauses.start[clause + 1] and holds(clauses, domain, k):
                    k += 1
                clauses.work += 2 * (k - first)
                if k < clauses.start[clause + 1]:
                    clauses.side[own], clauses.side[k] = clauses.side[k], clauses.side[own]
                    clauses.bound[own], clauses.bound[k] = clauses.bound[k], clauses.bound[own]
                else:
                    negate(clauses, domain, clause, other)
            watch(clauses, entry)
            entry = following
