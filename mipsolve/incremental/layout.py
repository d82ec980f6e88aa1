"""What a linear model is at the moment of a solve, in a form that later changes leave alone and that costs little."""

from typing import NamedTuple

from scipy.sparse import csc_array

from mipsolve.core.model import Model
from mipsolve.core.sparse import Compressed
from mipsolve.jit import Floats, flags


class Layout(NamedTuple):
    """All but the bounds and the costs. None of it is ever changed, so an unchanged layout is known by its identity."""

    matrix: Compressed
    column_names: list[str]
    row_names: list[str]


class Snapshot(NamedTuple):
    """`vectors` holds the lower bounds of the columns and then the rows, the upper ones likewise, and the costs."""

    layout: Layout
    vectors: Floats
    offset: float
    maximize: bool
    name: str = ""
    objective_name: str = "obj"

    @property
    def sign(self) -> float:
        """Turns the objective into one to minimise, and back."""
        return -1.0 if self.maximize else 1.0

    def model(self) -> Model:
        """The same LP as a model of its own."""
        matrix, column_names, row_names = self.layout
        columns, total = len(column_names), len(column_names) + len(row_names)
        lower, upper, cost = (
            self.vectors[:total].copy(),
            self.vectors[total : 2 * total].copy(),
            self.vectors[2 * total :],
        )
        return Model(
            csc_array((matrix.value, matrix.index, matrix.start), (len(row_names), columns), copy=True),
            cost.copy(),
            lower[:columns],
            upper[:columns],
            lower[columns:],
            upper[columns:],
            flags(columns),
            flags(columns),
            column_names.copy(),
            row_names.copy(),
            *self[2:],
        )
