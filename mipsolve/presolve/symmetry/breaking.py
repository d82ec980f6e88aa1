"""Rows and fixings that one copy of every solution satisfies.

Each level of the chain gets a key: a weighted sum of columns that all deeper subgroups fix. Move a solution by the
first level's subgroup so that its key is greatest, then by the second's, and so on. No move changes an earlier key, so
at the end every key is at least as great as each of its images. With one column a key these are the Schreier-Sims rows.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from mipsolve.core.problem import Problem
from mipsolve.jit import as_floats, as_ints, floats
from mipsolve.presolve.additions import add_rows
from mipsolve.presolve.symmetry.group import Columns, Group, find_group
from mipsolve.presolve.tightening import narrow
from mipsolve.presolve.working import WorkingProblem

LONGEST_CHOICE = 32  # columns in a key from a packing row, weighted 1, 2, 3, ...
LONGEST_WORD = 4  # columns in any other key, weighted 1, 2, 4, ...
BASE_STEPS = 100_000  # on orbits, beyond one for each entry of the matrix
BASE_ENTRIES = 1000  # in the new rows, beyond half as many as the matrix has


@dataclass
class Ordering:
    """The key on `columns` is at least as great as on each of `images`."""

    columns: Columns
    weights: list[int]
    images: list[Columns]


class Breaker:
    """Gathers the fixings and orderings, level by level."""

    def __init__(self, problem: Problem, group: Group) -> None:
        self.group, self.chain, self.binary = group, group.chain, problem.binary
        self.zeros: set[int] = set()
        self.orderings: list[Ordering] = []
        self.latest: dict[int, tuple[Ordering, Columns]] = {}  # the latest image that starts with each column

    def add_level(self, level: int) -> None:
        """Fix columns or order keys, as the level's leader allows."""
        if self.chain.shared_row[level] >= 0:
            self._fix_in_row(level, self.chain.shared_row[level])
        elif self.chain.base[level] in self.group.last_moved[level]:
            self._order(level, int(self.chain.base[level]))

    def _ranked(self, level: int, columns: list[int]) -> list[int]:
        """Those of the columns that a level's key may hold: the leader, and then by merit."""
        leader, merit = self.chain.base[level], self.chain.merit
        usable = [column for column in self.group.last_moved[level].intersection(columns) if merit[column] >= 0]
        return sorted(usable, key=lambda column: (column != leader, -merit[column], column))

    def _fix_in_row(self, level: int, row: int) -> None:
        """The subgroup keeps a packing row, so the row's one nonzero can be moved to the first of its orbit."""
        covered: set[int] = set()
        for column in self._ranked(level, self.group.neighbours(row)):
            if column not in covered:
                covered.update(image[0] for image in self.group.images((column,), level))
        self.zeros |= covered

    def _new_key(self, level: int, leader: int) -> tuple[Columns, list[int]]:
        """Number the choices of a packing row, or else read a few zero-one columns as a binary number."""
        if not self.binary[leader]:
            return (leader,), [1]
        group = self.group
        rows = [row for row in group.neighbours(leader) if self.chain.packing[row]]
        members = [group.neighbours(row) for row in rows]
        group.steps += sum(map(len, members))
        choice = max((self._ranked(level, columns) for columns in members), key=len, default=[])[:LONGEST_CHOICE]
        if len(choice) > 1:
            return tuple(choice), list(range(len(choice), 0, -1))
        word = self._ranked(level, [column for column in group.last_moved[level] if self.binary[column]])[:LONGEST_WORD]
        return tuple(word), [1 << place for place in reversed(range(len(word)))]

    def _order(self, level: int, leader: int) -> None:
        """An image of an earlier key is used again where it can be, so that n blocks need only n - 1 rows."""
        columns, weights = self._new_key(level, leader)
        earlier, image = self.latest.get(leader, (None, ()))
        if earlier and len(image) >= len(columns) and self.group.last_moved[level].issuperset(image):
            ordering = Ordering(image, earlier.weights, self.group.images(image, level))
            implied = set(ordering.images)
            earlier.images = [other for other in earlier.images if other not in implied]
        else:
            ordering = Ordering(columns, weights, self.group.images(columns, level))
        self.orderings.append(ordering)
        self.latest.update({image[0]: (ordering, image) for image in ordering.images})

    def rows(self, most_entries: int) -> csr_array:
        """The differences of keys and their images, the first levels' first."""
        start, index, value = [0], list[int](), list[int]()
        for ordering in self.orderings:
            for image in ordering.images:
                if len(index) >= most_entries or self.group.control.stop:
                    break
                row = Counter(dict(zip(ordering.columns, ordering.weights, strict=True)))
                row.subtract(dict(zip(image, ordering.weights, strict=True)))
                if any(row[column] < 0 for column in row.keys() - self.zeros):
                    index += row.keys()
                    value += row.values()
                    start.append(len(index))
        rows = csr_array((as_floats(value), as_ints(index), as_ints(start)), shape=(len(start) - 1, len(self.binary)))
        rows.eliminate_zeros()
        return rows


def order_symmetric_columns(work: WorkingProblem) -> None:
    """Add the rows and fix the columns. They belong to the problem from here on, so dual reductions respect them."""
    problem, _, columns = work.extract()
    group = find_group(problem, work.implied[columns], work.control)
    if group is None:
        return
    breaker, entries = Breaker(problem, group), problem.matrix.nnz
    for level in sorted(group.last_moved):
        if group.steps < BASE_STEPS + entries and not work.control.stop:
            breaker.add_level(level)
    if work.control.stop:
        return
    rows = breaker.rows(BASE_ENTRIES + entries // 2)
    count = rows.shape[0]
    renumbered = csr_array((rows.data, columns[rows.indices], rows.indptr), (count, len(work.cost)))
    add_rows(work, renumbered, floats(count), floats(count, np.inf))
    for column in columns[sorted(breaker.zeros)].tolist():
        narrow(work, column, 1, 0.0)
    work.gains[work.rule] += count + len(breaker.zeros)
