"""A dense model under construction, and the disguises that any family can wear."""

from dataclasses import dataclass, field

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy.sparse import csc_array

from mipsolve.core.model import Indicator, Model, SpecialOrderedSet
from mipsolve.jit import Flags, Floats, as_floats, as_ints


class Draft:
    """Minimises. `bounds` and `sides` are (lower, upper) pairs of scalars or vectors."""

    def __init__(
        self,
        matrix: ArrayLike,
        cost: ArrayLike,
        sides: tuple[ArrayLike, ArrayLike],
        bounds: tuple[ArrayLike, ArrayLike] = (0, 1),
        integer: ArrayLike = True,
    ) -> None:
        self.matrix = as_floats(matrix)
        rows, columns = self.matrix.shape
        self.cost = as_floats(cost)
        self.row_lower, self.row_upper = (as_floats(np.broadcast_to(side, rows)) for side in sides)
        self.lower, self.upper = (as_floats(np.broadcast_to(bound, columns)) for bound in bounds)
        self.integer: Flags = np.array(np.broadcast_to(integer, columns), bool)
        self.logic = Logic()
        self.planted: Floats | None = None  # a good point, where no solver can be relied on to find one

    def add_row(self, row: Floats, lower: float, upper: float) -> None:
        self.matrix = np.vstack([self.matrix, row])
        self.row_lower, self.row_upper = np.append(self.row_lower, lower), np.append(self.row_upper, upper)

    def add_column(self, column: Floats, cost: float, lower: float, upper: float, integer: bool) -> None:
        self.matrix = np.column_stack([self.matrix, column])
        self.cost, self.integer = np.append(self.cost, cost), np.append(self.integer, integer)
        self.lower, self.upper = np.append(self.lower, lower), np.append(self.upper, upper)

    def add_duplicates(self, random: Generator) -> None:
        """A multiple of a row, perhaps with other sides, and a multiple of a column."""
        if len(self.matrix):
            row, factor = random.integers(len(self.matrix)), random.choice([1, 2, -1, 0.5, -3])
            sides = factor * (np.array([self.row_lower[row], self.row_upper[row]]) + random.integers(-1, 2))
            self.add_row(factor * self.matrix[row], sides.min(), sides.max())
        column, factor = random.integers(len(self.cost)), random.choice([1, 1, 2, -1])
        cost = factor * self.cost[column] + random.choice([0, 0, 1, -1])
        integer = bool(self.integer[column]) != (random.random() < 0.2)
        self.add_column(factor * self.matrix[:, column], cost, self.lower[column], self.upper[column], integer)

    def add_empties(self, random: Generator) -> None:
        self.add_row(np.zeros(len(self.cost)), random.choice([-np.inf, -1, 0, 0]), random.choice([np.inf, 0, 2]))
        self.add_column(np.zeros(len(self.matrix)), int(random.integers(-2, 3)), -1.5, 2.5, random.random() < 0.5)

    def to_model(self, random: Generator, name: str, negated: float = 0.25) -> Model:
        """In a random sense, with a random offset, and with some rows negated."""
        rows, columns = self.matrix.shape
        flip = random.random(rows) < negated
        maximize = bool(random.random() < 0.4)
        return Model(
            csc_array(self.matrix * np.where(flip, -1, 1)[:, None]),
            (-self.cost if maximize else self.cost) + 0.0,
            self.lower,
            self.upper,
            np.where(flip, -self.row_upper, self.row_lower),
            np.where(flip, -self.row_lower, self.row_upper),
            self.integer,
            np.isin(np.arange(columns), self.logic.semi),
            [f"x{column}" for column in range(columns)],
            [f"r{row}" for row in range(rows)],
            offset=float(random.choice([0, 0, 7, -12.5, 0.3])),
            maximize=maximize,
            name=name,
            sets=[
                SpecialOrderedSet(f"s{number}", kind, as_ints(members), as_floats(range(1, len(members) + 1)))
                for number, (kind, members) in enumerate(self.logic.sets)
            ],
            indicators=self.logic.indicators,
        )


@dataclass
class Logic:
    semi: list[int] = field(default_factory=list)
    sets: list[tuple[int, list[int]]] = field(default_factory=list)  # kind and members
    indicators: list[Indicator] = field(default_factory=list)
