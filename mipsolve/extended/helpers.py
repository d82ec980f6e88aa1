"""The plain model while its helper columns and rows are added."""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

from mipsolve.core.builder import Builder, Terms
from mipsolve.core.model import Indicator, Model
from mipsolve.extended.functions import LARGEST_M
from mipsolve.formats.names import unused_name
from mipsolve.jit import Floats

Completion = Callable[[Floats], None]
"""Fills in some helper columns of a point, from the model's own."""


class Origin(NamedTuple):
    """What a helper stands for: a general constraint, the piecewise-linear cost of a column, or an indicator."""

    kind: Literal["general", "cost", "indicator"]
    index: int  # type: ignore[assignment]


class Helpers:
    """Adds columns and rows on behalf of one origin at a time. `lower` and `upper` hold for the model's own columns."""

    def __init__(self, plain: Model, lower: Floats, upper: Floats) -> None:
        self.builder, self.lower, self.upper = Builder.from_model(plain), lower, upper
        self.column_origin: list[Origin] = []
        self.row_origin: list[Origin] = []
        self.completions: list[Completion] = []
        self._taken = {*plain.column_names, *plain.row_names}
        self._origin, self._prefix, self._count = Origin("general", 0), "", 0

    def begin(self, origin: Origin, name: str) -> None:
        """What is added from now on stands for this origin, and is named after it."""
        self._origin, self._prefix, self._count = origin, f"#{name}.", 0

    def _name(self) -> str:
        self._count += 1
        return unused_name(f"{self._prefix}{self._count}", self._taken)

    def column(self, upper: float = math.inf, *, integer: bool = False) -> int:
        """A column from 0 to `upper`."""
        self.column_origin.append(self._origin)
        return self.builder.add_column(self._name(), 0.0, 0.0, upper, integer)

    def switch(self) -> int:
        """A zero-one column."""
        return self.column(1.0, integer=True)

    def row(self, terms: Terms, lower: float = -math.inf, upper: float = math.inf) -> int:
        """A row. Terms with a coefficient of 0 are left out."""
        self.row_origin.append(self._origin)
        return self.builder.add_row(self._name(), lower, upper, (term for term in terms if term[1]))

    def row_if(self, switch: int, value: int, terms: Terms, side: float, excess: float = math.inf) -> None:
        """`terms <= side` if the switch has the value. `excess` is the most by which a solution can pass the side.

        A moderate excess is a safe big M. Otherwise this is an indicator, which the search enforces by branching.
        """
        if excess <= LARGEST_M:
            self.row([*terms, (switch, excess if value else -excess)], upper=side + excess * value)
        else:
            self.builder.indicators.append(Indicator(self.row(terms, upper=side), switch, value))
