"""A model as the user wrote it."""

from dataclasses import dataclass, field

import numpy as np
from scipy.sparse import csc_array

from mipsolve.core import notebook
from mipsolve.core.notebook import counted
from mipsolve.jit import Flags, Floats, Ints

INFINITE = 1e20  # a bound or right-hand side of this size or more means "none"


@dataclass
class SpecialOrderedSet:
    """At most `kind` (1 or 2) members are nonzero, and they are neighbours. Members are in order of weight."""

    name: str
    kind: int
    columns: Ints
    weights: Floats


@dataclass(frozen=True)
class Indicator:
    """Row `row` holds only when the zero-one column `column` equals `value`."""

    row: int
    column: int
    value: int


@dataclass(repr=False)
class Model:
    """Optimise `cost @ x + offset` with `row_lower <= matrix @ x <= row_upper` and `lower <= x <= upper`.

    A column marked in `semi` may also be 0. Missing bounds are infinities. Column names are distinct.
    """

    matrix: csc_array
    cost: Floats
    lower: Floats
    upper: Floats
    row_lower: Floats
    row_upper: Floats
    integer: Flags
    semi: Flags
    column_names: list[str]
    row_names: list[str]
    offset: float = 0.0
    maximize: bool = False
    name: str = ""
    objective_name: str = "obj"
    sets: list[SpecialOrderedSet] = field(default_factory=list)
    indicators: list[Indicator] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def rows(self) -> int:
        return len(self.row_lower)

    @property
    def columns(self) -> int:
        return len(self.cost)

    @property
    def sign(self) -> float:
        """Turns this model's objective into one to minimise, and back."""
        return -1.0 if self.maximize else 1.0

    @property
    def binary(self) -> Flags:
        return np.asarray(self.integer & (self.lower >= 0) & (self.upper <= 1))

    @property
    def is_continuous(self) -> bool:
        """Whether this is a plain LP: no integer or semi-continuous column, ordered set or indicator."""
        return not (self.integer.any() or self.semi.any() or self.sets or self.indicators)

    is_linear = is_continuous  # the earlier name, which programs may use

    def objective(self, values: Floats) -> float:
        return float(self.cost @ values + self.offset)

    def _summary(self) -> str:
        sizes = [counted(self.rows, "row"), counted(self.columns, "column"), counted(self.matrix.nnz, "nonzero")]
        extras = {
            "integer": int(self.integer.sum()),
            "semi-continuous column": int(self.semi.sum()),
            "ordered set": len(self.sets),
            "indicator": len(self.indicators),
        }
        sizes += [counted(count, noun) for noun, count in extras.items() if count]
        title = f"Model {self.name!r}" if self.name else "Model"
        return f"{title}: {'maximise' if self.maximize else 'minimise'}, {', '.join(sizes)}"

    def __repr__(self) -> str:
        return f"<{self._summary()}>"

    def _repr_html_(self) -> str:
        kinds = np.array(["continuous", "integer", "semi-continuous", "semi-integer"])[self.integer + 2 * self.semi]
        columns = zip(self.column_names, kinds, self.cost, self.lower, self.upper, strict=True)
        rows = zip(self.row_names, self.row_lower, self.row_upper, strict=True)
        return (
            notebook.paragraph(self._summary())
            + notebook.table(["Column", "Type", "Cost", "Lower", "Upper"], columns, self.columns)
            + notebook.table(["Row", "Lower", "Upper"], rows, self.rows)
        )
