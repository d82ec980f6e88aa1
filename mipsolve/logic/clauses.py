"""Learnt clauses, with two watched literals. Each lists integer bounds that cannot all hold in a better solution."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mipsolve.jit import Flags, Floats, Ints, State, as_ints, flags, floats, inline, ints, kernel
from mipsolve.logic.domain import BY_CLAUSE, UNEXPLAINED, Domain, tighten, trail_is_crowded

SHARED_LBD, SHARED_LENGTH = 3, 30  # a clause within both limits is worth passing to another search


class ClauseBatch(State):
    """Clauses on their way between searches, laid out as in `Clauses`."""

    start: Ints
    side: Ints
    bound: Floats
    lbd: Ints


class Clauses(State):
    """Clause c has the literals `signed bound of side[k] >= bound[k]` for k in `start[c]:start[c + 1]`.

    Its first two are watched, through the list entries 2c and 2c + 1.
    """

    domain: Domain
    count: int
    start: Ints
    side: Ints
    bound: Floats
    last_used: Ints  # the value of `learnt` when the clause last deduced something
    lbd: Ints  # literal block distance: the number of decision levels in the clause when it was learnt
    shared: Flags
    first_watch: Ints  # by side
    next_watch: Ints
    followed: int  # the trail before this place has been seen
    checked: int  # clauses from here on were learnt after the last node began
    learnt: int
    deductions: int
    refutations: int
    work: int

    def __init__(self, domain: Domain, clauses: int = 8000, literals: int = 200_000) -> None:
        self.start, self.last_used, self.lbd, self.shared = (
            ints(clauses + 1),
            ints(clauses),
            ints(clauses),
            flags(clauses),
        )
        self.domain, self.side, self.bound = domain, ints(literals), floats(literals)
        self.first_watch, self.next_watch = ints(2 * domain.columns, -1), ints(2 * clauses)

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        """The clauses' literals, as checkpoints store them."""
        end = self.start[self.count]
        return {
            "start": self.start[: self.count + 1].copy(),
            "side": self.side[:end].copy(),
            "bound": self.bound[:end].copy(),
        }

    def export(self) -> ClauseBatch | None:
        """The short clauses of low LBD that have been neither given nor received."""
        lengths, lbd, shared = np.diff(self.start[: self.count + 1]), self.lbd[: self.count], self.shared[: self.count]
        chosen = np.flatnonzero(~shared & (lbd <= SHARED_LBD) & (lengths <= SHARED_LENGTH))
        if not len(chosen):
            return None
        batch, shared[chosen] = ClauseBatch(), True
        batch.start, batch.lbd = as_ints(np.append(0, np.cumsum(lengths[chosen]))), lbd[chosen]
        places = np.arange(batch.start[-1]) + np.repeat(self.start[chosen] - batch.start[:-1], lengths[chosen])
        batch.side, batch.bound = self.side[places], self.bound[places]
        return batch

    def load(self, start: Ints, side: Ints, bound: Floats) -> None:
        """Fill an empty store from `to_arrays`."""
        if start[0] != 0 or (np.diff(start) < 2).any() or ((side < 0) | (side >= len(self.first_watch))).any():
            raise ValueError("a clause refers to something that does not exist")
        self.count = self.checked = len(start) - 1
        self.start[: len(start)], self.side[: start[-1]], self.bound[: start[-1]] = start, side, bound
        self.lbd[: self.count], self.shared[: self.count] = np.diff(start), True
        watch_all(self)


@inline
def watch(clauses: Clauses, entry: int) -> None:
    """Put an entry on the watch list of its literal's side."""
    side = clauses.side[clauses.start[entry >> 1] + (entry & 1)]
    clauses.next_watch[entry], clauses.first_watch[side] = clauses.first_watch[side], entry


@kernel
def watch_all(clauses: Clauses) -> None:
    """Rebuild the watch lists."""
    clauses.first_watch[:] = -1
    for entry in range(2 * clauses.count):
        watch(clauses, entry)


@inline
def holds(clauses: Clauses, literal: int) -> bool:
    """Whether the present bounds make the literal at this place true."""
    return clauses.domain.bound[clauses.side[literal]] >= clauses.bound[literal]


@inline
def is_ruled_out(clauses: Clauses, literal: int) -> bool:
    """Whether the present bounds make the literal at this place false."""
    return -clauses.domain.bound[clauses.side[literal] ^ 1] < clauses.bound[literal]


@inline
def negate(clauses: Clauses, clause: int, literal: int) -> None:
    """All the clause's other literals hold. If this one does too, that is a conflict, which needs no room."""
    if not trail_is_crowded(clauses.domain) or holds(clauses, literal):
        tighten(clauses.domain, clauses.side[literal] ^ 1, 1.0 - clauses.bound[literal], BY_CLAUSE, clause)
        clauses.last_used[clause] = clauses.learnt
        clauses.deductions += 1
        clauses.refutations += clauses.domain.infeasible


@kernel
def delete_idle_clauses(clauses: Clauses) -> None:
    """Keep at most half of the store. The higher a clause's LBD, the shorter the time for which it may go unused."""
    domain, new_number, capacity = clauses.domain, clauses.next_watch, len(clauses.lbd)
    kept = first = end = 0
    for clause in range(clauses.count):
        last, idle = clauses.start[clause + 1], int(clauses.learnt - clauses.last_used[clause])
        stays = kept < capacity // 2 and end < len(clauses.side) // 2 and idle * int(clauses.lbd[clause]) < 2 * capacity
        new_number[clause] = kept if stays else -1
        if stays:
            for k in range(first, last):
                clauses.side[end], clauses.bound[end], end = clauses.side[k], clauses.bound[k], end + 1
            clauses.last_used[kept], clauses.start[kept + 1] = clauses.last_used[clause], end
            clauses.lbd[kept], clauses.shared[kept] = clauses.lbd[clause], clauses.shared[clause]
            kept += 1
        first = last
    for place in range(domain.size):
        if domain.trail_reason[place] == BY_CLAUSE:
            domain.trail_cause[place] = new_number[domain.trail_cause[place]]
            domain.trail_reason[place] = BY_CLAUSE if domain.trail_cause[place] >= 0 else UNEXPLAINED
    clauses.count = clauses.checked = kept
    watch_all(clauses)


@kernel
def add_clause(clauses: Clauses, sides: Ints, bounds: Floats, lbd: int) -> None:
    """Store two or more literals as the last clause. The first two, which are watched, should be the last to hold."""
    clauses.learnt += 1
    is_full = clauses.count == len(clauses.lbd) or clauses.start[clauses.count] + len(sides) > len(clauses.side)
    if is_full or clauses.learnt % (len(clauses.lbd) // 8) == 0:
        delete_idle_clauses(clauses)
    clause, first = clauses.count, clauses.start[clauses.count]
    clauses.side[first : first + len(sides)] = sides
    clauses.bound[first : first + len(sides)] = bounds
    clauses.start[clause + 1], clauses.last_used[clause] = first + len(sides), clauses.learnt
    clauses.lbd[clause], clauses.shared[clause], clauses.count = lbd, False, clause + 1
    watch(clauses, 2 * clause)
    watch(clauses, 2 * clause + 1)


@kernel
def add_clauses(clauses: Clauses, batch: ClauseBatch) -> None:
    """Take in clauses from another search of the same problem."""
    for clause in range(len(batch.lbd)):
        first, end = batch.start[clause], batch.start[clause + 1]
        add_clause(clauses, batch.side[first:end], batch.bound[first:end], batch.lbd[clause])
        clauses.shared[clauses.count - 1] = True


@kernel
def check_new_clauses(clauses: Clauses, domain: Domain) -> None:
    """A clause may have just one open literal after a backtrack, which no watch would notice."""
    for clause in range(clauses.checked, clauses.count):
        open_literal, open_count = clauses.start[clause], 0
        for k in range(clauses.start[clause], clauses.start[clause + 1]):
            if not holds(clauses, k):
                open_literal = k
                open_count += 1
        if open_count <= 1 and not domain.infeasible and not is_ruled_out(clauses, open_literal):
            negate(clauses, clause, open_literal)
    clauses.checked = clauses.count


@kernel
def follow_clauses(clauses: Clauses) -> None:
    """Unit propagation, for the changes on the trail that have not been seen."""
    domain = clauses.domain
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
            if not domain.infeasible and holds(clauses, own) and not is_ruled_out(clauses, other):
                k = first + 2
                while k < clauses.start[clause + 1] and holds(clauses, k):
                    k += 1
                clauses.work += 2 * (k - first)
                if k < clauses.start[clause + 1]:
                    clauses.side[own], clauses.side[k] = clauses.side[k], clauses.side[own]
                    clauses.bound[own], clauses.bound[k] = clauses.bound[k], clauses.bound[own]
                else:
                    negate(clauses, clause, other)
            watch(clauses, entry)
            entry = following
