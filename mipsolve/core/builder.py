"""Put a model together, a column or a row at a time or in whole blocks. Nothing is checked here."""

import math
from array import array
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csc_array

from mipsolve.core.constraints import Curve, GeneralConstraint, Objective, Rank
from mipsolve.core.model import Indicator, Model, SpecialOrderedSet
from mipsolve.core.scenarios import COLUMN_FIELDS, ROW_FIELDS, Scenario
from mipsolve.jit import Ints, as_floats, as_ints, ints

Entry = TypeVar("Entry")
Terms = Iterable[tuple[int, float]]  # pairs of a row or column and its coefficient


def _extend(vector: "array[Any]", values: ArrayLike, count: int) -> None:
    vector.frombytes(np.full(count, values, vector.typecode).tobytes())


class Builder:
    """Holds a model in typed arrays that can grow, and that callers may write to. Adding returns the new indices."""

    def __init__(self, name: str = "", objective_name: str = "obj", *, maximize: bool = False) -> None:
        self.name, self.objective_name, self.maximize, self.offset = name, objective_name, maximize, 0.0
        self.column_names: list[str] = []
        self.cost, self.lower, self.upper = array("d"), array("d"), array("d")
        self.integer, self.semi = bytearray(), bytearray()
        self.row_names: list[str] = []
        self.row_lower, self.row_upper = array("d"), array("d")
        self.ordered_sets: list[SpecialOrderedSet] = []
        self.indicators: list[Indicator] = []
        self.general_constraints: list[GeneralConstraint] = []
        self.piecewise_costs: dict[int, Curve] = {}
        self.rank = Rank()
        self.further_objectives: list[Objective] = []
        self.scenarios: list[Scenario] = []
        self._entry_rows, self._entry_columns, self._entries = array("i"), array("i"), array("d")

    @classmethod
    def from_model(cls, model: Model) -> "Builder":
        builder = cls(model.name, model.objective_name, maximize=model.maximize)
        builder.column_block(model.column_names, model.cost, model.lower, model.upper)
        builder.row_block(model.row_names, model.row_lower, model.row_upper)
        entries = model.matrix.tocoo()
        builder.put(entries.row, entries.col, entries.data)
        builder.integer, builder.semi = (bytearray(marks.astype(bool)) for marks in (model.integer, model.semi))
        builder.offset, builder.ordered_sets, builder.indicators = model.offset, [*model.sets], [*model.indicators]
        builder.general_constraints, builder.piecewise_costs = [*model.general_constraints], {**model.piecewise_costs}
        builder.rank, builder.further_objectives = model.rank, [*model.further_objectives]
        builder.scenarios = [*model.scenarios]
        return builder

    def add_column(
        self,
        name: str,
        cost: float = 0.0,
        lower: float = 0.0,
        upper: float = math.inf,
        integer: bool = False,
        terms: Terms = (),
    ) -> int:
        column = len(self.cost)
        self.column_names.append(name)
        self.cost.append(cost)
        self.lower.append(lower)
        self.upper.append(upper)
        self.integer.append(integer)
        self.semi.append(False)
        for row, coefficient in terms:
            self._add_entry(row, column, coefficient)
        return column

    def add_row(self, name: str, lower: float, upper: float, terms: Terms = ()) -> int:
        row = len(self.row_lower)
        self.row_names.append(name)
        self.row_lower.append(lower)
        self.row_upper.append(upper)
        for column, coefficient in terms:
            self._add_entry(row, column, coefficient)
        return row

    def _add_entry(self, row: int, column: int, coefficient: float) -> None:
        self._entry_rows.append(row)
        self._entry_columns.append(column)
        self._entries.append(coefficient)

    def column_block(
        self,
        names: list[str],
        cost: ArrayLike = 0.0,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = math.inf,
        *,
        binary: bool = False,
    ) -> Ints:
        """A single number stands for the whole block."""
        first, count = len(self.cost), len(names)
        self.column_names += names
        for vector, values in (self.cost, cost), (self.lower, lower), (self.upper, 1.0 if binary else upper):
            _extend(vector, values, count)
        self.integer += bytes([binary]) * count
        self.semi += bytes(count)
        return np.arange(first, first + count, dtype=np.int32)

    def row_block(self, names: list[str], lower: ArrayLike = -math.inf, upper: ArrayLike = math.inf) -> Ints:
        first, count = len(self.row_lower), len(names)
        self.row_names += names
        _extend(self.row_lower, lower, count)
        _extend(self.row_upper, upper, count)
        return np.arange(first, first + count, dtype=np.int32)

    def put(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike) -> None:
        """The three are broadcast together. Entries at one place add up."""
        vectors: list[array[Any]] = [self._entry_rows, self._entry_columns, self._entries]
        for vector, part in zip(vectors, np.broadcast_arrays(rows, columns, values), strict=True):
            _extend(vector, part.ravel(), part.size)

    def add_ordered_set(self, name: str, kind: int, weights: Mapping[int, float]) -> None:
        """`weights` is by column. A set without members is left out."""
        if members := sorted(weights, key=weights.__getitem__):
            in_order = as_floats([weights[column] for column in members])
            self.ordered_sets.append(SpecialOrderedSet(name, kind, as_ints(members), in_order))

    def add_objective(self, objective: Objective) -> None:
        """Add one of several objectives. It becomes the first if the model has none yet."""
        if any(self.cost) or self.offset or self.piecewise_costs or self.further_objectives or self.rank != Rank():
            self.further_objectives.append(objective)
            return
        self.objective_name, self.offset, self.rank = objective.name, objective.constant, objective.rank
        for column, cost in objective.terms.items():
            self.cost[column] = cost

    def matrix(self) -> csc_array:
        places = np.array(self._entry_rows), np.array(self._entry_columns)
        return csc_array((np.array(self._entries), places), shape=(len(self.row_lower), len(self.cost)))

    def model(self, matrix: csc_array | None = None) -> Model:
        """The model so far, which later changes leave alone. A caller that holds the matrix already hands it in."""
        return Model(
            matrix=self.matrix() if matrix is None else matrix,
            cost=np.array(self.cost),
            lower=np.array(self.lower),
            upper=np.array(self.upper),
            row_lower=np.array(self.row_lower),
            row_upper=np.array(self.row_upper),
            integer=np.array(self.integer, dtype=bool),
            semi=np.array(self.semi, dtype=bool),
            column_names=self.column_names.copy(),
            row_names=self.row_names.copy(),
            offset=self.offset + 0.0,
            maximize=self.maximize,
            name=self.name,
            objective_name=self.objective_name,
            sets=self.ordered_sets.copy(),
            indicators=self.indicators.copy(),
            general_constraints=self.general_constraints.copy(),
            piecewise_costs=self.piecewise_costs.copy(),
            rank=self.rank,
            further_objectives=self.further_objectives.copy(),
            scenarios=self.scenarios.copy(),
        )


def restricted(model: Model, rows: ArrayLike, columns: ArrayLike) -> Model:
    """The model with only these rows and columns, in this order. A row may be listed twice.

    A column that is left out leaves its sets, objectives and scenarios, and takes its general constraints with it.
    The switch of an indicator row that stays must stay too.
    """
    rows, columns = as_ints(rows), as_ints(columns)
    new_column = ints(model.columns, -1)
    new_column[columns] = np.arange(len(columns))
    places = new_column.tolist()
    new_rows: dict[int, list[int]] = {}
    for new, old in enumerate(rows.tolist() if model.indicators or model.scenarios else ()):
        new_rows.setdefault(old, []).append(new)

    def by_column(entries: Mapping[int, Entry]) -> dict[int, Entry]:
        return {places[column]: entry for column, entry in entries.items() if places[column] >= 0}

    def narrowed(scenario: Scenario) -> Scenario:
        changes: dict[str, Any] = {name: by_column(getattr(scenario, name)) for name in COLUMN_FIELDS}
        for name in ROW_FIELDS:
            changes[name] = {
                new: side for old, side in getattr(scenario, name).items() for new in new_rows.get(old, ())
            }
        return replace(scenario, **changes)

    return replace(
        model,
        matrix=model.matrix[:, columns][rows],
        **{name: getattr(model, name)[columns] for name in (*COLUMN_FIELDS, "integer", "semi")},
        **{name: getattr(model, name)[rows] for name in ROW_FIELDS},
        column_names=[model.column_names[column] for column in columns.tolist()],
        row_names=[model.row_names[row] for row in rows.tolist()],
        sets=[
            replace(members, columns=new_column[members.columns[stay]], weights=members.weights[stay])
            for members in model.sets
            if (stay := new_column[members.columns] >= 0).any()
        ],
        indicators=[
            replace(rule, row=new, column=places[rule.column])
            for rule in model.indicators
            for new in new_rows.get(rule.row, ())
        ],
        general_constraints=[
            replace(rule, result=places[rule.result], operands=tuple(places[column] for column in rule.operands))
            for rule in model.general_constraints
            if all(places[column] >= 0 for column in rule.columns)
        ],
        piecewise_costs=by_column(model.piecewise_costs),
        further_objectives=[replace(each, terms=by_column(each.terms)) for each in model.further_objectives],
        scenarios=[narrowed(scenario) for scenario in model.scenarios],
    )
