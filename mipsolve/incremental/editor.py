"""A model that is changed by name. A change costs its own size, and one that is refused changes nothing."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
from scipy.sparse import csc_array

from mipsolve.core.arrays import as_names
from mipsolve.core.builder import Builder
from mipsolve.core.errors import InputError
from mipsolve.core.model import Indicator, Model
from mipsolve.core.named_rows import Row, as_finite, as_limit, numbered, place_of, sides_of
from mipsolve.core.problem import canonical
from mipsolve.jit import Ints, as_ints, ints


class Editor:
    """Removed rows and columns lose their names at once, and leave the builder when the model is next asked for."""

    def __init__(self, model: Model) -> None:
        self._load(model)
        # A name that was made up once is not made up again, even after a removal.
        self._serials = {"row": model.rows, "column": model.columns}

    def _load(self, model: Model) -> None:
        columns = as_names("column_names", model.column_names, "x", model.columns)
        rows = as_names("row_names", model.row_names, "r", model.rows)
        self._builder, self._warnings = Builder.from_model(model), model.warnings.copy()
        self._columns = {name: place for place, name in enumerate(columns)}
        self._rows = {name: place for place, name in enumerate(rows)}
        self._matrix: csc_array | None = canonical(model.matrix.copy())  # None once rows or columns were added

    def _current(self) -> Model:
        """Successive models share their matrix for as long as it does not change."""
        if self._matrix is None:
            self._matrix = canonical(self._builder.matrix())
        model = self._builder.model(self._matrix)
        model.warnings = self._warnings.copy()
        if (len(self._rows), len(self._columns)) != self._matrix.shape:
            self._load(_restricted(model, as_ints(list(self._rows.values())), as_ints(list(self._columns.values()))))
            return self._current()
        return model

    def set_bounds(self, column: str, lower: float | None = None, upper: float | None = None) -> None:
        """A bound that is left out keeps its value; an infinity removes it."""
        builder, place = self._builder, place_of("column", column, self._columns)
        builder.lower[place], builder.upper[place] = _limits(
            column, lower, upper, builder.lower[place], builder.upper[place]
        )

    def set_row_bounds(self, row: str, lower: float | None = None, upper: float | None = None) -> None:
        """A side that is left out keeps its value; an infinity removes it."""
        lowers, uppers, place = self._builder.row_lower, self._builder.row_upper, place_of("row", row, self._rows)
        lowers[place], uppers[place] = _limits(row, lower, upper, lowers[place], uppers[place])

    def set_cost(self, column: str, cost: float) -> None:
        self._builder.cost[place_of("column", column, self._columns)] = as_finite(f"the cost of {column}", cost)

    def add_row(
        self,
        terms: Mapping[str, float] | Row,
        lower: float = -math.inf,
        upper: float = math.inf,
        name: str | None = None,
    ) -> str:
        """Add a row with these coefficients by column name, or a `Row`. Return its name."""
        if isinstance(terms, Row) and (lower, upper) != (-math.inf, math.inf):
            raise InputError("a Row has its own lower and upper sides")
        row = terms if isinstance(terms, Row) else Row(terms, lower, upper)
        name = self._new_name("row", row.name if name is None else name, self._rows)
        self._rows[name] = self._builder.add_row(name, *sides_of(row), numbered(row.terms, "column", self._columns))
        self._matrix = None
        return name

    def add_column(
        self,
        terms: Mapping[str, float] | None = None,
        cost: float = 0.0,
        lower: float = 0.0,
        upper: float = math.inf,
        integer: bool = False,
        name: str | None = None,
    ) -> str:
        """Add a column with these coefficients by row name. Return its name."""
        name = self._new_name("column", name, self._columns)
        if integer not in (0, 1):
            raise InputError(f"integer must be True or False, not {integer!r}")
        entries = [] if terms is None else numbered(terms, "row", self._rows)
        cost, bounds = as_finite(f"the cost of {name}", cost), _limits(name, lower, upper, 0.0, math.inf)
        self._columns[name] = self._builder.add_column(name, cost, *bounds, bool(integer), entries)
        self._matrix = None
        return name

    def _new_name(self, kind: str, name: str | None, taken: Mapping[str, int]) -> str:
        if name is None:
            while name is None or name in taken:
                name = f"{'r' if kind == 'row' else 'x'}{self._serials[kind]}"
                self._serials[kind] += 1
        elif not isinstance(name, str) or not name:
            raise InputError(f"a {kind}'s name must be a text that is not empty, not {name!r}")
        elif name in taken:
            raise InputError(f"the model has a {kind} {name!r} already")
        return name

    def remove_rows(self, rows: Iterable[str]) -> None:
        for name in _listed("row", rows, self._rows):
            del self._rows[name]

    def remove_columns(self, columns: Iterable[str]) -> None:
        """A column also leaves its ordered sets. One that switches a row cannot go before that row."""
        leaving = _listed("column", columns, self._columns)
        for rule in self._builder.indicators:
            column, row = self._builder.column_names[rule.column], self._builder.row_names[rule.row]
            if leaving.get(column) == rule.column and self._rows.get(row) == rule.row:
                raise InputError(f"column {column} switches the indicator row {row}: remove the row first")
        for name in leaving:
            del self._columns[name]


def _limits(
    name: str, lower: float | None, upper: float | None, old_lower: float, old_upper: float
) -> tuple[float, float]:
    return (
        old_lower if lower is None else as_limit(f"the lower bound of {name}", lower),
        old_upper if upper is None else as_limit(f"the upper bound of {name}", upper),
    )


def _listed(kind: str, names: Iterable[str], places: Mapping[str, int]) -> dict[str, int]:
    if not isinstance(names, Iterable):
        raise InputError(f"the {kind}s to remove must be a list of names, not {names!r}")
    found = [(name, place_of(kind, name, places)) for name in ([names] if isinstance(names, str) else names)]
    return dict(found)


def _restricted(model: Model, rows: Ints, columns: Ints) -> Model:
    """The model with only these rows and columns."""
    new_row, new_column = ints(model.rows, -1), ints(model.columns, -1)
    new_row[rows], new_column[columns] = np.arange(len(rows)), np.arange(len(columns))
    sets = [
        replace(members, columns=new_column[members.columns[stay]], weights=members.weights[stay])
        for members in model.sets
        if (stay := new_column[members.columns] >= 0).any()
    ]
    indicators = [
        Indicator(int(new_row[rule.row]), int(new_column[rule.column]), rule.value)
        for rule in model.indicators
        if new_row[rule.row] >= 0
    ]
    return replace(
        model,
        matrix=model.matrix[:, columns][rows],
        **{field: getattr(model, field)[columns] for field in ("cost", "lower", "upper", "integer", "semi")},
        row_lower=model.row_lower[rows],
        row_upper=model.row_upper[rows],
        column_names=[model.column_names[column] for column in columns.tolist()],
        row_names=[model.row_names[row] for row in rows.tolist()],
        sets=sets,
        indicators=indicators,
    )
