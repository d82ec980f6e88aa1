"""A model that is changed by name or from arrays. A change costs its own size, and a refused one changes nothing."""

import math
from array import array
from collections.abc import Container, Mapping, Sequence
from dataclasses import replace
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array, csc_array, issparse, sparray

from mipsolve.core.arrays import as_matrix, as_names, as_numbers, as_vector
from mipsolve.core.builder import Builder, restricted
from mipsolve.core.constraints import Function, Rank
from mipsolve.core.errors import InputError
from mipsolve.core.model import INFINITE, Model
from mipsolve.core.named_rows import Row, as_finite, as_limit, as_mark, sides_of
from mipsolve.core.problem import canonical
from mipsolve.incremental.entries import Entries
from mipsolve.incremental.layout import Layout, Snapshot
from mipsolve.incremental.names import Names, Selection
from mipsolve.jit import Flags, Floats, Ints

ALL, NO_ENTRIES, NO_RANK = slice(None), coo_array((0, 0)), Rank()
VECTORS = "row_lower", "row_upper", "lower", "upper", "cost"


class Editor:
    """Removed rows and columns lose their names at once, and leave the builder when the model is next asked for."""

    def __init__(self, model: Model) -> None:
        self._rows, self._columns = Names("row", [], model.rows), Names("column", [], model.columns)
        self._load(model)

    def _load(self, model: Model) -> None:
        columns = as_names("column_names", model.column_names, "x", model.columns)
        rows = as_names("row_names", model.row_names, "r", model.rows)
        self._entries, self._warnings = Entries(canonical(model.matrix)), model.warnings.copy()
        limits: dict[str, Any] = {name: _with_infinities(getattr(model, name)) for name in VECTORS[:-1]}
        bare = replace(model, matrix=NO_ENTRIES, column_names=columns, row_names=rows, **limits)
        self._builder = Builder.from_model(bare)
        self._columns = Names("column", self._builder.column_names, self._columns.serial)
        self._rows = Names("row", self._builder.row_names, self._rows.serial)
        self._last_layout: Layout | None = None

    def _is_linear(self, relax: bool) -> bool:
        """Whether the model, or under `relax` its relaxation, is its rows, bounds and costs and nothing else."""
        builder = self._builder
        rules = builder.ordered_sets or builder.indicators or builder.general_constraints or builder.scenarios
        costs = builder.piecewise_costs or builder.further_objectives or builder.rank != NO_RANK
        return not (rules or costs or 1 in builder.semi or (1 in builder.integer and not relax))

    def _compact(self) -> None:
        """Let the removed rows and columns go."""
        if not (self._rows.has_gaps() or self._columns.has_gaps()):
            return
        builder, rows, columns = self._builder, self._rows.living(), self._columns.living()
        shape = len(builder.row_names), len(builder.column_names)
        if not self._is_linear(relax=True):
            model = builder.model(self._entries.sparse(*shape))
            self._load(restricted(replace(model, warnings=self._warnings), rows, columns))
            return
        self._entries.keep(shape, rows, columns)
        for name, kept in zip(VECTORS, [rows] * 2 + [columns] * 3, strict=True):
            setattr(builder, name, array("d", np.frombuffer(getattr(builder, name))[kept].tobytes()))
        builder.integer, builder.semi = (
            bytearray(np.frombuffer(builder.integer, bool)[columns]),
            bytearray(len(columns)),
        )
        self._rows.compact()
        self._columns.compact()

    def _layout(self) -> Layout:
        self._compact()
        columns, rows, last = self._columns.frozen(), self._rows.frozen(), self._last_layout
        matrix = self._entries.by_column(len(rows), len(columns))
        if last is None or last.matrix is not matrix or last.column_names is not columns or last.row_names is not rows:
            last = self._last_layout = Layout(matrix, columns, rows)
        return last

    def _snapshot(self, maximize: bool | None) -> Snapshot:
        """Of a linear model. None keeps its own sense."""
        layout, builder = self._layout(), self._builder
        vectors = bytearray().join((builder.lower, builder.row_lower, builder.upper, builder.row_upper, builder.cost))
        sense = builder.maximize if maximize is None else maximize
        return Snapshot(layout, np.frombuffer(vectors), builder.offset, sense, builder.name, builder.objective_name)

    def _current(self) -> Model:
        """Successive models share their matrix for as long as it does not change."""
        self._compact()
        model = self._builder.model(self._entries.sparse(len(self._rows.listed), len(self._columns.listed)))
        model.warnings = self._warnings.copy()
        return model

    def set_bounds(self, column: Selection, lower: ArrayLike | None = None, upper: ArrayLike | None = None) -> None:
        """Of one column or several. A bound that is left out keeps its value; an infinity removes it."""
        _set_limits(self._columns, column, (self._builder.lower, self._builder.upper), lower, upper)

    def set_row_bounds(self, row: Selection, lower: ArrayLike | None = None, upper: ArrayLike | None = None) -> None:
        """Of one row or several. A side that is left out keeps its value; an infinity removes it."""
        _set_limits(self._rows, row, (self._builder.row_lower, self._builder.row_upper), lower, upper)

    def set_cost(self, column: str, cost: float) -> None:
        """Change one cost."""
        self._builder.cost[self._columns.place(column)] = as_finite(f"the cost of {column}", cost)

    def set_costs(self, values: ArrayLike | Mapping[str, float], columns: Selection = ALL) -> None:
        """Change the costs of all columns, of those selected, or of those that a mapping names."""
        if hasattr(values, "items") and columns is ALL:
            for place, cost in zip(*self._columns.numbered(values), strict=True):  # type: ignore[arg-type]
                self._builder.cost[place] = cost
        else:
            places = self._columns.selected(columns)
            np.frombuffer(self._builder.cost)[places] = _costs(values, len(places))  # type: ignore[arg-type]

    def set_objective(
        self, terms: ArrayLike | Mapping[str, float], offset: float = 0.0, maximize: bool | None = None
    ) -> None:
        """Replace the whole objective: a column that `terms` leaves out costs nothing. None keeps the sense."""
        builder, constant = self._builder, as_finite("the offset", offset)
        sense = builder.maximize if maximize is None else as_mark("maximize", maximize)
        old, builder.cost = builder.cost, array("d", bytes(8 * len(builder.cost)))
        try:
            self.set_costs(terms)
        except InputError:
            builder.cost = old
            raise
        builder.offset, builder.maximize = constant, sense
        builder.piecewise_costs, builder.further_objectives, builder.rank = {}, [], NO_RANK

    def set_sense(self, maximize: bool) -> None:
        """Maximise the objective, or minimise it."""
        self._builder.maximize = as_mark("maximize", maximize)

    def set_coefficient(self, row: str, column: str, value: float) -> None:
        """Change one entry of the matrix. A zero removes it."""
        places = self._rows.place(row), [self._columns.place(column)]
        self._entries.put_row(*places, [as_finite(f"the coefficient of {column}", value)])

    def set_integer(self, column: Selection, integer: ArrayLike = True) -> None:
        """Make one column or several integer, or continuous. The switch of an indicator row stays integer."""
        places = self._columns.selected(column)
        marks = _marks(integer, len(places))
        self._refuse_needed(places[~marks], ("AND", "OR"))
        np.frombuffer(self._builder.integer, bool)[places] = marks

    def rename_column(self, old: str, new: str) -> None:
        """Give a column another name."""
        self._columns.rename(old, new)

    def rename_row(self, old: str, new: str) -> None:
        """Give a row another name."""
        self._rows.rename(old, new)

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
        sides, entries = sides_of(row), self._columns.numbered(row.terms)
        name = self._rows.unused(row.name if name is None else name)
        place = self._rows.places[name] = self._builder.add_row(name, *sides)
        self._entries.put_row(place, *entries)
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
        integer, entries = as_mark("integer", integer), self._rows.numbered({} if terms is None else terms)
        name = self._columns.unused(name)
        cost, bounds = as_finite(f"the cost of {name}", cost), _limits(name, lower, upper, 0.0, math.inf)
        place = self._columns.places[name] = self._builder.add_column(name, cost, *bounds, integer)
        self._entries.put_column(place, *entries)
        return name

    def add_rows(
        self,
        matrix: ArrayLike | sparray,
        lower: ArrayLike = -math.inf,
        upper: ArrayLike = math.inf,
        names: Sequence[str] | None = None,
    ) -> list[str]:
        """Add the rows of a dense or sparse matrix, which has a column for each of the model's. Return their names."""
        block = as_matrix("matrix", matrix, len(self._columns.places))
        count = block.shape[0]
        sides = _many_limits("lower", lower, count), _many_limits("upper", upper, count)
        added = _unused(self._rows, names, count)
        places = self._builder.row_block(added, *sides)
        self._rows.places.update(zip(added, places.tolist(), strict=True))
        self._entries.put_block(block, places, self._columns.living())
        return added

    def add_columns(
        self,
        matrix: ArrayLike | sparray | None = None,
        cost: ArrayLike = 0.0,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = math.inf,
        integer: ArrayLike = False,
        names: Sequence[str] | None = None,
    ) -> list[str]:
        """Add the columns of a dense or sparse matrix, which has a row for each of the model's. Return their names.

        Without a matrix the columns are in no row yet, and the names or the vectors tell their number.
        """
        rows, vectors = self._rows.living(), {"cost": cost, "lower": lower, "upper": upper, "integer": integer}
        if matrix is None:
            count = max(len(as_vector(*named)) for named in vectors.items()) if names is None else len(names)
            matrix = csc_array((len(rows), count))
        source = matrix if issparse(matrix) else as_numbers("matrix", matrix)
        source = source.reshape((-1, 1)) if source.ndim == 1 else source  # type: ignore[union-attr]
        if source.ndim != 2 or source.shape[0] != len(rows):  # type: ignore[union-attr]
            raise InputError(f"matrix must be a matrix with {len(rows)} rows, but its shape is {np.shape(source)}")
        block = as_matrix("matrix", source, count := np.shape(source)[1])
        costs, marks = _costs(cost, count), _marks(integer, count)
        bounds = _many_limits("lower", lower, count), _many_limits("upper", upper, count)
        added = _unused(self._columns, names, count)
        places = self._builder.column_block(added, costs, *bounds)
        np.frombuffer(self._builder.integer, bool)[places] = marks
        self._columns.places.update(zip(added, places.tolist(), strict=True))
        self._entries.put_block(block, rows, places)
        return added

    def remove_rows(self, rows: Selection) -> None:
        """Remove one row or several."""
        for place in self._rows.selected(rows).tolist():
            self._rows.places.pop(self._rows.listed[place], None)

    def remove_columns(self, columns: Selection) -> None:
        """A column also leaves its sets. It cannot go before a row that it switches, or its general constraint."""
        leaving = self._columns.selected(columns)
        self._refuse_needed(leaving, get_args(Function))
        for place in leaving.tolist():
            self._columns.places.pop(self._columns.listed[place], None)

    def _refuse_needed(self, places: Ints, functions: Container[str]) -> None:
        """Refuse a change to a column that is an indicator's switch, or is in a general constraint of these kinds."""
        given, names = set(places.tolist()), self._columns.listed
        for rule in self._builder.indicators:
            row = self._rows.listed[rule.row]
            if rule.column in given and self._rows.places.get(row) == rule.row:
                raise InputError(f"column {names[rule.column]} switches the indicator row {row}: remove the row first")
        for general in self._builder.general_constraints:
            if general.function in functions and (needed := given.intersection(general.columns)):
                raise InputError(f"column {names[min(needed)]} is in the constraint {general.name}: remove that first")


def _marks(given: ArrayLike, count: int) -> Flags:
    values = as_vector("integer", given, count)
    if ((values != 0) & (values != 1)).any():
        raise InputError("integer must hold True or False for each column")
    return values.astype(bool)


def _costs(given: ArrayLike, count: int) -> Floats:
    if np.isinf(costs := as_vector("cost", given, count)).any():
        raise InputError(f"cost[{np.argmax(np.isinf(costs))}] is infinite")
    return costs


def _limits(name: str, lower: object, upper: object, old_lower: float, old_upper: float) -> tuple[float, float]:
    return (
        old_lower if lower is None else as_limit(f"the lower bound of {name}", lower),  # type: ignore[arg-type]
        old_upper if upper is None else as_limit(f"the upper bound of {name}", upper),  # type: ignore[arg-type]
    )


def _with_infinities(values: Floats) -> Floats:
    return np.where(np.abs(values) >= INFINITE, np.copysign(np.inf, values), values)


def _many_limits(what: str, given: ArrayLike, count: int) -> Floats:
    return _with_infinities(as_vector(what, given, count))


def _set_limits(
    names: Names,
    selection: Selection,
    vectors: tuple["array[float]", "array[float]"],
    lower: ArrayLike | None,
    upper: ArrayLike | None,
) -> None:
    lowers, uppers = vectors
    if isinstance(selection, str):
        place = names.place(selection)
        lowers[place], uppers[place] = _limits(selection, lower, upper, lowers[place], uppers[place])
        return
    places = names.selected(selection)
    changes = [
        (vector, _many_limits(what, given, len(places)))
        for vector, what, given in ((lowers, "lower", lower), (uppers, "upper", upper))
        if given is not None
    ]
    for vector, values in changes:
        np.frombuffer(vector)[places] = values


def _unused(names: Names, given: Sequence[str] | None, count: int) -> list[str]:
    if given is None:
        return [names.unused(None) for _ in range(count)]
    return [names.unused(name) for name in as_names("names", given, "", count)]
