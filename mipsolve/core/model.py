"""A model as the user wrote it."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from scipy.sparse import csc_array

from mipsolve.core import notebook
from mipsolve.core.constraints import INFINITE as INFINITE
from mipsolve.core.constraints import NO_RANK, Curve, GeneralConstraint, Objective, Rank
from mipsolve.core.notebook import counted
from mipsolve.core.scenarios import COLUMN_FIELDS, ROW_FIELDS, Scenario
from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.jit import Flags, Floats, Ints

Arrow = Literal["->", "<-", "<->"]


@dataclass
class SpecialOrderedSet:
    """At most `kind` (1 or 2) members are nonzero, and they are neighbours. Members are in order of weight."""

    name: str
    kind: int
    columns: Ints
    weights: Floats


@dataclass(frozen=True)
class Indicator:
    """Row `row` must hold when the zero-one column `column` equals `value`, and is otherwise free.

    That is the arrow "->". Under "<-" the column must equal the value when the row holds, and "<->" means both.
    """

    row: int
    column: int
    value: int
    arrow: Arrow = "->"


@dataclass(repr=False)
class Model:
    """Optimise `cost @ x + offset` with `row_lower <= matrix @ x <= row_upper` and `lower <= x <= upper`.

    A column marked in `semi` may also be 0. Missing bounds are infinities. Column names are distinct.
    `piecewise_costs`, by column, add to the objective. With `further_objectives`, `cost` is the first of several,
    and `rank` is its place among them. A solve leaves `scenarios` aside.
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
    general_constraints: list[GeneralConstraint] = field(default_factory=list)
    piecewise_costs: dict[int, Curve] = field(default_factory=dict)
    rank: Rank = NO_RANK
    further_objectives: list[Objective] = field(default_factory=list)
    scenarios: list[Scenario] = field(default_factory=list)

    @property
    def rows(self) -> int:
        """The number of rows."""
        return len(self.row_lower)

    @property
    def columns(self) -> int:
        """The number of columns."""
        return len(self.cost)

    @property
    def sign(self) -> float:
        """Turns this model's objective into one to minimise, and back."""
        return -1.0 if self.maximize else 1.0

    @property
    def first_sign(self) -> float:
        """As `sign`, for the first of several objectives, whose weight may reverse the sense."""
        return -self.sign if self.rank.weight < 0 else self.sign

    @property
    def binary(self) -> Flags:
        """By column, whether it is integer and lies within 0 and 1."""
        return np.asarray(self.integer & (self.lower >= 0) & (self.upper <= 1))

    @property
    def is_continuous(self) -> bool:
        """Whether this is a plain LP: no integer or semi-continuous column, ordered set, indicator or extension."""
        return not (self.integer.any() or self.semi.any() or self.sets or self.indicators or self.extensions)

    is_linear = is_continuous  # the earlier name, which programs may use

    @property
    def has_ranked_objectives(self) -> bool:
        """Whether there are several objectives, or one with a priority, weight or tolerance."""
        return bool(self.further_objectives) or self.rank != NO_RANK

    @property
    def extensions(self) -> list[str]:
        """The features that must be restated before a search can take this model, in words for a message."""
        features = {
            "general constraints": self.general_constraints,
            "piecewise-linear costs": self.piecewise_costs,
            "two-way indicators": any(indicator.arrow != "->" for indicator in self.indicators),
            "several objectives": self.has_ranked_objectives,
        }
        return [words for words, present in features.items() if present]

    @property
    def objectives(self) -> list[Objective]:
        """The linear terms of every objective, as listed."""
        terms = {column: float(self.cost[column]) for column in np.flatnonzero(self.cost).tolist()}
        return [Objective(self.objective_name, terms, self.offset, self.rank), *self.further_objectives]

    def objective(self, values: Floats) -> float:
        """The value of the first objective. At a jump, a piecewise-linear cost takes the better of its values."""
        best = min if self.first_sign > 0 else max
        curved = (best(curve.values_at(values[j], FEASIBILITY)) for j, curve in self.piecewise_costs.items())
        return float(self.cost @ values + self.offset + sum(curved))

    def in_scenario(self, scenario: Scenario) -> "Model":
        """The model with the scenario's changes, and with no scenarios of its own."""
        changed = {name: getattr(self, name).copy() for name in COLUMN_FIELDS + ROW_FIELDS}
        for name, values in changed.items():
            values[list(getattr(scenario, name))] = list(getattr(scenario, name).values())
        offset = self.offset if scenario.offset is None else scenario.offset
        return replace(self, **changed, offset=offset, scenarios=[])

    def _summary(self) -> str:
        sizes = [counted(self.rows, "row"), counted(self.columns, "column"), counted(self.matrix.nnz, "nonzero")]
        extras = {
            "integer": int(self.integer.sum()),
            "semi-continuous column": int(self.semi.sum()),
            "ordered set": len(self.sets),
            "indicator": len(self.indicators),
            "general constraint": len(self.general_constraints),
            "piecewise-linear cost": len(self.piecewise_costs),
            "further objective": len(self.further_objectives),
            "scenario": len(self.scenarios),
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
