"""Solve `W x + N y = b` in whole numbers, for `x` without bounds and each `y` in a short range. All of it is exact."""

from dataclasses import dataclass
from typing import NamedTuple

from mipsolve.core.limits import Control

Vector = dict[int, int]  # by row; a zero may be left out
Remainder = frozenset[tuple[int, int]]

WORD = 64  # bits; longer numbers count as more steps


class OverBudget(Exception):
    """The budget is spent, or the solve is to stop."""


@dataclass
class StepBudget:
    """The steps of exact arithmetic that are left."""

    steps: int
    control: Control

    def spend(self, steps: int) -> None:
        """Raises OverBudget."""
        self.steps -= steps
        if self.steps < 0 or self.control.stop:
            raise OverBudget


class Narrow(NamedTuple):
    """A column of few values."""

    vector: Vector
    values: range


class Lattice:
    """The whole combinations of some vectors, as a basis in echelon form: no two have the same first row."""

    def __init__(self, vectors: list[Vector], budget: StepBudget) -> None:
        self.budget = budget
        self.basis: dict[int, Vector] = {}
        for vector in vectors:
            self.add(vector)

    def _sum(self, vector: Vector, multiple: int, other: Vector) -> Vector:
        self.budget.spend(1 + (len(vector) + len(other)) * (1 + multiple.bit_length() // WORD) // 4)
        total = vector | {row: vector.get(row, 0) + multiple * value for row, value in other.items()}
        return {row: value for row, value in total.items() if value}

    def add(self, vector: Vector) -> None:
        """Euclid's algorithm on the first entries of two vectors, until the new one starts a row of its own."""
        while vector:
            row = min(vector)
            if row not in self.basis:
                self.basis[row] = vector
                return
            vector = self._sum(vector, -(vector[row] // self.basis[row][row]), self.basis[row])
            if row in vector:
                vector, self.basis[row] = self.basis[row], vector

    def remainder(self, vector: Vector, multiple: int, other: Vector) -> Remainder:
        """Of `vector + multiple * other`. Two sums have the same just if they differ by a point of the lattice."""
        total, row = self._sum(vector, multiple, other), -1
        while (row := min((later for later in total if later > row), default=-1)) >= 0:
            if row in self.basis and (quotient := total[row] // self.basis[row][row]):
                total = self._sum(total, -quotient, self.basis[row])
        return frozenset(total.items())


def possible_values(
    wide: list[Vector], narrow: list[Narrow], target: Vector, budget: StepBudget
) -> list[list[int]] | None:
    """The values that each narrow column takes in some solution, in order; None if there is no solution."""
    # With no bounds at all the test is cheap, so it comes before the one that may pass the budget.
    if Lattice(wide + [column.vector for column in narrow if len(column.values) > 1], budget).remainder(
        _less_first_values(target, narrow), 0, {}
    ):
        return None
    lattice = Lattice(wide, budget)
    reached, moves = {lattice.remainder(target, 0, {})}, []
    for vector, values in narrow:
        moves.append(
            [(old, value, lattice.remainder(dict(old), -value, vector)) for old in reached for value in values]
        )
        reached = {new for _, _, new in moves[-1]}
    # Walk back from the remainder zero, through the moves that lead to it.
    wanted, possible = reached & {frozenset()}, []
    for options in reversed(moves):
        useful = [(old, value) for old, value, new in options if new in wanted]
        wanted = {old for old, _ in useful}
        possible.append(sorted({value for _, value in useful}))
    return possible[::-1] if wanted else None


def _less_first_values(target: Vector, narrow: list[Narrow]) -> Vector:
    rest = dict(target)
    for vector, values in narrow:
        for row, entry in vector.items():
            rest[row] = rest.get(row, 0) - values[0] * entry
    return rest
