"""A model while it is being read: a builder that finds columns by name, and keeps warnings and line numbers."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import csc_array

from mipsolve.core.builder import Builder
from mipsolve.core.model import Arrow, Indicator, Model
from mipsolve.formats.exact import ExactModel, ExactNumbers
from mipsolve.formats.name_table import NameTable
from mipsolve.formats.source import LineError, Source, quote
from mipsolve.formats.tokens import Places, Words
from mipsolve.jit import Floats


class Warnings:
    """Keeps the first warning of each kind and counts the rest."""

    def __init__(self) -> None:
        self._first: dict[str, str] = {}
        self._count: dict[str, int] = {}

    def add(self, kind: str, message: str, count: int = 1) -> None:
        self._first.setdefault(kind, message)
        self._count[kind] = self._count.get(kind, 0) + count

    def messages(self) -> list[str]:
        return [
            message + (f" ({self._count[kind] - 1} more like it)" if self._count[kind] > 1 else "")
            for kind, message in self._first.items()
        ]


class SetDraft:
    """An ordered set while its members are read."""

    def __init__(self, name: str, kind: int) -> None:
        self.name = name
        self.kind = kind
        self.weights: dict[int, float] = {}

    def add(self, name: str, column: int, weight: float | None) -> None:
        if column in self.weights:
            raise LineError(f"{quote(name)} is listed twice in the set {quote(self.name)}")
        if weight is None:
            weight = next(reversed(self.weights.values()), 0.0) + 1
        self.weights[column] = weight


class Draft(Builder):
    """What the readers fill in. `written` keeps the numbers as fractions too, for an exact reading."""

    def __init__(self, source: Source) -> None:
        super().__init__()
        self.source = source
        self.columns = NameTable()
        self.sets: list[SetDraft] = []
        self.indicator_lines: list[int] = []
        self.warnings = Warnings()
        self.written = ExactNumbers() if source.exact else None

    def add_columns(self, names: Words) -> int | None:
        """As `NameTable.add`."""
        repeated = self.columns.add(names)
        self._give_defaults()
        return repeated

    def column(self, name: str) -> int:
        """The column of this name, created if it is new."""
        column = self.columns.get_or_add(name)
        if column == len(self.cost):
            self.add_column(name)
        return column

    def known_column(self, name: str) -> int:
        """The column of this name, which must have been declared."""
        if (column := self.columns.get(name)) < 0:
            raise LineError(f"the model has no column {quote(name)}")
        return column

    def find_columns(self, names: Words) -> Places:
        """As `column`, for many names."""
        columns = self.columns.find_or_add(names)
        self._give_defaults()
        return columns

    def _give_defaults(self) -> None:
        self.column_block([""] * (len(self.columns) - len(self.cost)))  # the table has the names, until `finish`

    def set_bounds(self, columns: Places, lower: Floats, upper: Floats) -> None:
        """NaN leaves a bound as it is. Of two values for one bound the later holds."""
        for bounds, values in ((self.lower, lower), (self.upper, upper)):
            given = ~np.isnan(values)
            np.frombuffer(bounds)[columns[given]] = values[given]

    def add_set(self, name: str | None, kind: int) -> SetDraft:
        self.sets.append(SetDraft(name or f"sos{len(self.sets) + 1}", kind))
        return self.sets[-1]

    def add_indicator(self, row: int, column: int, value: float, arrow: Arrow, line: int) -> None:
        """Its switch is checked by `finish`, when the types are known."""
        if value not in (0, 1):
            raise LineError(f"an indicator tests for 0 or 1, not {value:g}")
        self.indicators.append(Indicator(row, column, int(value), arrow))
        self.indicator_lines.append(line)

    def warn_of_columns(self, columns: Sequence[int], before: str, after: str) -> None:
        """One warning for all these columns, with the name of the first between the two texts."""
        if columns:
            name = self.columns.name(columns[0])
            self.warnings.add(before + after, f"{before} {quote(name)} {after}", len(columns))

    def columns_outside_rows(self) -> set[int]:
        """Those that a set, an indicator, a function or a further objective refers to."""
        used = {*(indicator.column for indicator in self.indicators), *self.piecewise_costs}
        used.update(*(members.weights for members in self.sets), *(rule.columns for rule in self.general_constraints))
        return used.union(*(objective.terms for objective in self.further_objectives))

    def _make_logic_binary(self) -> None:
        """Gurobi makes the columns of AND and OR binary, whatever they were declared to be."""
        logical = {j for rule in self.general_constraints if rule.function in ("AND", "OR") for j in rule.columns}
        changed = [j for j in sorted(logical) if not (self.integer[j] and self.lower[j] >= 0 and self.upper[j] <= 1)]
        self.warn_of_columns(changed, "column", "is in an AND or OR constraint, so it is taken as binary")
        for j in changed:
            self.integer[j], self.lower[j], self.upper[j] = True, max(self.lower[j], 0.0), min(self.upper[j], 1.0)

    def finish(self, matrix: csc_array) -> Model:
        """The model, with the warnings."""
        self._make_logic_binary()
        self.further_objectives = [
            replace(each, terms={j: cost for j, cost in each.terms.items() if cost}) for each in self.further_objectives
        ]
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        crossed = (np.array(self.lower) > np.array(self.upper)) & ~np.array(self.semi, dtype=bool)
        self.warn_of_columns(
            np.flatnonzero(crossed).tolist(),
            "column",
            "has its lower bound above its upper bound, so the model is infeasible",
        )
        for members in self.sets:
            self.add_ordered_set(members.name, members.kind, members.weights)
        self.column_names = self.columns.names()
        model = self.model(matrix)
        model.warnings = self.warnings.messages()
        self._check_indicators(model)
        return ExactModel(**vars(model), written=self.written) if self.written else model

    def _check_indicators(self, model: Model) -> None:
        binary = model.binary
        for indicator, line in zip(self.indicators, self.indicator_lines, strict=True):
            if not binary[indicator.column]:
                name = quote(model.column_names[indicator.column])
                raise self.source.error(line, f"the indicator variable {name} is not binary")
