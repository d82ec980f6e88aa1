"""A model that is changed by name or from arrays. A change costs its own size, and a refused one changes nothing."""

import math
from array import array
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csc_array, issparse, sparray

from mipsolve.core.arrays import as_matrix, as_names, as_numbers, as_vector
from mipsolve.core.builder import Builder
from mipsolve.core.errors import InputError
from mipsolve.core.model import INFINITE, Indicator, Model
from mipsolve.core.named_rows import Row, as_finite, as_limit, sides_of
from mipsolve.core.problem import canonical
from mipsolve.incremental.entries import Entries
from mipsolve.incremental.names import Names, Selection
from mipsolve.jit import Flags, Floats, Ints, ints

ALL = slice(None)


class Editor:
    """Removed rows and columns lose their names at once, and leave the builder when the model is next asked for."""

    def __init__(self, model: Model) -> None:
        self._rows, self._columns = Names("row", [], model.rows), Names("column", [], model.columns)
        self._load(model)

    def _load(self, model: Model) -> None:
        columns = as_names("column_names", model.column_names, "x", model.columns)
        rows = as_names("row_names", model.row_names, "r", model.rows)
        self._entries, self._warnings = Entries(canonical(model.matrix)), model.warnings.copy()
        bare = replace(model, matrix=csc_array((0, 0)), column_names=columns, row_names=rows)
        self._builder = Builder.from_model(bare)
        self._columns = Names("column", self._builder.column_names, self._columns.serial)
        self._rows = Names("row", self._builder.row_names, self._rows.serial)

    def _current(self) -> Model:
        """Successive models share their matrix for as long as it does not change."""
        model = self._builder.model(self._entries.sparse(len(self._rows.listed), len(self._columns.listed)))
        model.warnings = self._warnings.copy()
        if self._rows.has_gaps() or self._columns.has_gaps():
            self._load(_restricted(model, self._rows.living(), self._columns.living()))
            return self._current()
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
        sense = builder.maximize if maximize is None else _mark("maximize", maximize)
        old, builder.cost = builder.cost, array("d", bytes(8 * len(builder.cost)))
        try:
            self.set_costs(terms)
        except InputError:
            builder.cost = old
            raise
        builder.offset, builder.maximize = constant, sense

    def set_sense(self, maximize: bool) -> None:
        """Maximise the objective, or minimise it."""
        self._builder.maximize = _mark("maximize", maximize)

    def set_coefficient(self, row: str, column: str, value: float) -> None:
        """Change one entry of the matrix. A zero removes it."""
        places = self._rows.place(row), [self._columns.place(column)]
        self._entries.put_row(*places, [as_finite(f"the coefficient of {column}", value)])

    def set_integer(self, column: Selection, integer: ArrayLike = True) -> None:
        """Make one column or several integer, or continuous. The switch of an indicator row stays integer."""
        places = self._columns.selected(column)
        marks = _marks(integer, len(places))
        self._refuse_switches(places[~marks])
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
        integer, entries = _mark("integer", integer), self._rows.numbered({} if terms is None else terms)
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

    def add_set(self, columns: Iterable[str] | Mapping[str, float], kind: int = 1, name: str | None = None) -> str:
        """Add a special ordered set: at most `kind` neighbouring members are nonzero. Return its name.

        The members are listed in their order, or mapped to weights that give it.
        """
        if kind not in (1, 2):
            raise InputError(f"the kind of a set must be 1 or 2, not {kind!r}")
        places = self._columns.selected(columns).tolist()
        given = columns.values() if isinstance(columns, Mapping) else range(1, len(places) + 1)
        weights = dict(zip(places, (as_finite("a set's weight", weight) for weight in given), strict=True))
        if not places or len(set(weights.values())) < len(places):
            raise InputError("a set needs one member or more, each listed once and with a weight of its own")
        taken = [members.name for members in self._builder.ordered_sets]
        name = Names("set", taken, len(taken)).unused(name)
        self._builder.add_ordered_set(name, int(kind), weights)
        return name

    def add_indicator(
        self,
        switch: str,
        terms: Mapping[str, float] | Row,
        lower: float = -math.inf,
        upper: float = math.inf,
        *,
        value: int = 1,
        name: str | None = None,
    ) -> str:
        """Add a row that holds only when the zero-one column `switch` equals `value`. Return the row's name."""
        builder, column, value = self._builder, self._columns.place(switch), _mark("value", value)
        if not (builder.integer[column] and builder.lower[column] >= 0 and builder.upper[column] <= 1):
            raise InputError(f"the switch {switch} of an indicator row must be a zero-one column")
        name = self.add_row(terms, lower, upper, name)
        builder.indicators.append(Indicator(self._rows.places[name], column, int(value)))
        return name

    def remove_rows(self, rows: Selection) -> None:
        """Remove one row or several."""
        for place in self._rows.selected(rows).tolist():
            self._rows.places.pop(self._rows.listed[place], None)

    def remove_columns(self, columns: Selection) -> None:
        """A column also leaves its ordered sets. One that switches a row cannot go before that row."""
        leaving = self._columns.selected(columns)
        self._refuse_switches(leaving)
        for place in leaving.tolist():
            self._columns.places.pop(self._columns.listed[place], None)

    def _refuse_switches(self, places: Ints) -> None:
        given = set(places.tolist())
        for rule in self._builder.indicators:
            column, row = self._columns.listed[rule.column], self._rows.listed[rule.row]
            if rule.column in given and self._rows.places.get(row) == rule.row:
                raise InputError(f"column {column} switches the indicator row {row}: remove the row first")


def _mark(what: str, given: object) -> bool:
    if given not in (0, 1):
        raise InputError(f"{what} must be True or False, not {given!r}")
    return bool(given)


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


def _many_limits(what: str, given: ArrayLike, count: int) -> Floats:
    values = as_vector(what, given, count)
    return np.where(np.abs(values) >= INFINITE, np.copysign(np.inf, values), values)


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
