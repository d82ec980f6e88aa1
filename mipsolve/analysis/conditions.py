"""A model as a list of conditions that can be dropped one by one. A subset of them is a mask over that list."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import Literal

import numpy as np

from mipsolve.core.builder import restricted
from mipsolve.core.constraints import Rank
from mipsolve.core.model import Model
from mipsolve.core.problem import from_model
from mipsolve.jit import Flags, Floats, Ints, as_ints, flags, floats

Statement = tuple[Literal["general", "indicator", "cost"], int]
"""A condition that is dropped whole: a general constraint, a two-way indicator, or the domain of a cost."""


class ModelConditions:
    """In order: the lower limits of the columns and then the rows, their upper limits, each column's integrality,
    each column's semi-continuity, the special ordered sets, and the statements.

    A semi-continuous column's limits are those of its relaxation. The sides of an indicator row hold only under their
    switch. They imply that the switch is zero-one, as AND and OR do of their columns.
    """

    def __init__(self, model: Model) -> None:
        self.model, columns = model, model.columns
        rest = replace(model, general_constraints=[], piecewise_costs={}, rank=Rank(), further_objectives=[])
        problem = from_model(replace(rest, indicators=[]))
        self.lower = np.concatenate([problem.lower, problem.row_lower])
        self.upper = np.concatenate([problem.upper, problem.row_upper])
        semi = flags(columns)
        semi[problem.disjunctions.semi_column] = True
        self.statements: list[Statement] = [("general", k) for k in range(len(model.general_constraints))]
        self.statements += [("indicator", k) for k, rule in enumerate(model.indicators) if rule.arrow != "->"]
        self.statements += [("cost", j) for j, c in model.piecewise_costs.items() if c.domain != (-math.inf, math.inf)]
        own = np.ones(len(self.lower), bool)
        own[[columns + rule.row for rule in model.indicators if rule.arrow != "->"]] = False
        kinds = [own & (self.lower > -np.inf), own & (self.upper < np.inf), model.integer, semi]
        kinds += [np.ones(len(model.sets), bool), np.ones(len(self.statements), bool)]
        self.all: Flags = np.concatenate(kinds)
        ends = np.cumsum([0] + [len(kind) for kind in kinds]).tolist()
        self._slices = [slice(*pair) for pair in pairwise(ends)]
        self.switched = flags(model.rows)
        self.switched[[rule.row for rule in model.indicators]] = True
        self.entry_column = np.repeat(np.arange(columns), np.diff(model.matrix.indptr))

    def parts(self, subset: Flags) -> list[Flags]:
        """Views of the lower limits, upper limits, integrality, semi-continuity, sets and statements."""
        return [subset[part] for part in self._slices]

    def none(self) -> Flags:
        """The empty subset."""
        return flags(len(self.all))

    def of_rows(self, rows: Ints | Flags | slice) -> Flags:
        """The conditions that these rows state."""
        subset, chosen = self.none(), flags(self.model.rows)
        chosen[rows] = True
        lower, upper, *_, statements = self.parts(subset)
        lower[self.model.columns :] = upper[self.model.columns :] = chosen
        statements[:] = [kind == "indicator" and chosen[self.model.indicators[k].row] for kind, k in self.statements]
        return subset & self.all

    def bounds(self) -> Flags:
        """The columns' bounds."""
        subset = self.none()
        for part in self.parts(subset)[:2]:
            part[: self.model.columns] = True
        return subset & self.all

    def limits(self, subset: Flags) -> tuple[Floats, Floats]:
        """The lower and upper limits of the columns and then the rows, infinite where the subset has none."""
        lower, upper, *_ = self.parts(subset)
        return np.where(lower, self.lower, -np.inf), np.where(upper, self.upper, np.inf)

    def linear(self, subset: Flags) -> Flags:
        """The part of a subset that the relaxation keeps."""
        kept = subset.copy()
        lower, upper, *logical = self.parts(kept)
        for part in logical:
            part[:] = False
        for part in lower, upper:
            part[self.model.columns :] &= ~self.switched
        return kept

    def stated(self, subset: Flags, kind: str) -> list[int]:
        """The subset's statements of one kind, by their places in the model."""
        return [
            k for (own, k), kept in zip(self.statements, self.parts(subset)[5], strict=True) if kept and own == kind
        ]

    def rows(self, subset: Flags) -> Flags:
        """Which rows take part."""
        lower, upper, *_ = self.parts(subset)
        rows = (lower | upper)[self.model.columns :]
        rows[[self.model.indicators[k].row for k in self.stated(subset, "indicator")]] = True
        return rows

    def logical_columns(self, subset: Flags) -> Flags:
        """The columns of the subset's conditions that are neither linear nor an integrality."""
        model, rows = self.model, self.rows(subset) & self.switched
        *_, semi, sets, _ = self.parts(subset)
        used = semi.copy()
        used[self.entry_column[rows[model.matrix.indices]]] = True
        used[[rule.column for rule in model.indicators if rows[rule.row]]] = True
        used[[j for k in self.stated(subset, "general") for j in model.general_constraints[k].columns]] = True
        used[self.stated(subset, "cost")] = True
        for number in np.flatnonzero(sets):
            used[model.sets[number].columns] = True
        return used

    def rows_and_columns(self, subset: Flags) -> tuple[Ints, Ints]:
        """Those that the subset mentions."""
        model, rows = self.model, self.rows(subset)
        lower, upper, integer, *_ = self.parts(subset)
        used = (lower | upper)[: model.columns] | integer | self.logical_columns(subset)
        used[self.entry_column[rows[model.matrix.indices]]] = True
        used[:1] |= not used.any()  # other solvers do not judge a model without columns
        return as_ints(np.flatnonzero(rows)), as_ints(np.flatnonzero(used))

    def as_model(self, subset: Flags) -> Model:
        """The subset alone, with no linear objective."""
        model, count = self.model, self.model.columns
        rows, columns = self.rows_and_columns(subset)
        lower, upper = self.limits(subset)
        _, _, integer, semi, sets, _ = self.parts(subset.copy())
        for column in np.flatnonzero(semi):
            if model.lower[column] > 0:
                lower[column] = model.lower[column]
            else:
                upper[column] = model.upper[column]
        two_way = [count + model.indicators[k].row for k in self.stated(subset, "indicator")]
        lower[two_way], upper[two_way] = self.lower[two_way], self.upper[two_way]
        general, present = [model.general_constraints[k] for k in self.stated(subset, "general")], self.rows(subset)
        binary = [rule.column for rule in model.indicators if present[rule.row]]
        binary += [j for rule in general if rule.function in ("AND", "OR") for j in rule.columns]
        lower[binary], upper[binary], integer[binary] = np.maximum(lower[binary], 0), np.minimum(upper[binary], 1), True
        whole = Model(
            *(model.matrix, floats(count), lower[:count], upper[:count], lower[count:], upper[count:], integer, semi),
            *(model.column_names, model.row_names),
            name=model.name,
            objective_name=model.objective_name,
            sets=[members for members, kept in zip(model.sets, sets, strict=True) if kept],
            indicators=model.indicators,
            general_constraints=general,
            piecewise_costs={j: model.piecewise_costs[j] for j in self.stated(subset, "cost")},
        )
        return restricted(whole, rows, columns)
