"""Orbital fixing (Margot; Ostrowski, Linderoth, Rossi and Smriglio).

Take the symmetries that keep a node's decisions to set columns to 1. If one of them maps a column that was set to 0
onto another, then any solution with a 1 there has a copy in an earlier up branch, so that column is fixed at 0 too. The
copy that goes up soonest is never cut off, whichever symmetries are used at whichever nodes.
"""

import numpy as np

from mipsolve.core.limits import Control
from mipsolve.core.problem import Problem
from mipsolve.core.union_find import root_of
from mipsolve.jit import Bytes, Flags, Ints, State, as_ints, flags, inline, ints, kernel, small_ints
from mipsolve.logic.domain import is_fixed, lower_of, set_upper, trail_is_crowded
from mipsolve.presolve.symmetry.group import find_group
from mipsolve.tree.path import Path

# What the path has decided about a column.
ZERO = 1
ONE = 2
OTHER = 3  # it is not zero-one


class Orbits(State):
    """Generator g takes column `source[k]` to `image[k]`, for k from `start[g]` up to `start[g + 1]`."""

    start: Ints
    source: Ints
    image: Ints
    binary: Flags
    decided: Bytes
    parent: Ints  # a forest whose trees are the orbits
    has_zero: Flags  # by an orbit's root
    joined: Ints
    calls: int
    fixings: int
    work: int

    def __init__(self) -> None:
        self.start, self.source, self.image, self.parent, self.joined = ints(1), ints(0), ints(0), ints(0), ints(0)
        self.binary, self.decided, self.has_zero = flags(0), small_ints(0), flags(0)

    def find(self, problem: Problem, implied: Flags, control: Control) -> None:
        if group := find_group(problem, implied, control):
            chain, columns = group.chain, problem.columns
            self.start = chain.move_start[: chain.generators + 1]
            self.source, self.image = chain.move_from, chain.move_to
            self.binary, self.decided, self.has_zero = problem.binary, small_ints(columns), flags(columns)
            self.parent, self.joined = as_ints(np.arange(columns)), ints(columns)


@inline
def keeps_decisions(orbits: Orbits, generator: int) -> bool:
    for k in range(orbits.start[generator], orbits.start[generator + 1]):
        decision = orbits.decided[orbits.source[k]]
        orbits.work += 1
        if decision == OTHER or (decision == ONE and orbits.decided[orbits.image[k]] != ONE):
            return False
    return True


@kernel
def fix_orbits(orbits: Orbits, path: Path) -> None:
    """Tighten the domain, for the caller to propagate."""
    domain, sides, count, work = path.sub.domain, path.nodes.record_side, 0, orbits.work
    for level in range(path.size):
        side = sides[path.record[level]]
        orbits.decided[side >> 1] = OTHER if not orbits.binary[side >> 1] else ZERO if side & 1 else ONE
    for generator in range(len(orbits.start) - 1):
        if keeps_decisions(orbits, generator):
            for k in range(orbits.start[generator], orbits.start[generator + 1]):
                first, second = root_of(orbits.parent, orbits.source[k]), root_of(orbits.parent, orbits.image[k])
                if first != second:
                    orbits.parent[first], orbits.joined[count] = second, first
                    count += 1
            orbits.work += 6 * (orbits.start[generator + 1] - orbits.start[generator])
    for level in range(path.size):
        column = sides[path.record[level]] >> 1
        orbits.has_zero[root_of(orbits.parent, column)] |= orbits.decided[column] == ZERO
    for k in range(2 * count):
        column = root_of(orbits.parent, orbits.joined[k >> 1]) if k & 1 else orbits.joined[k >> 1]
        is_open = not is_fixed(domain, column) or lower_of(domain, column) > 0
        if is_open and orbits.has_zero[root_of(orbits.parent, column)] and not trail_is_crowded(domain):
            set_upper(domain, column, 0.0)
            orbits.fixings += 1
    for level in range(path.size):
        column = sides[path.record[level]] >> 1
        orbits.has_zero[root_of(orbits.parent, column)], orbits.decided[column] = False, 0
    for k in range(count):
        orbits.parent[orbits.joined[k]] = orbits.joined[k]
    orbits.calls += 1
    orbits.work += 10 * (path.size + count)
    domain.work += orbits.work - work
