"""The solver's view of a model: nameless, minimising, with every logical condition stated on columns alone."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import scipy.sparse as sparse
from scipy.sparse import csc_array

from mipsolve.core.callbacks import Rows
from mipsolve.core.errors import InputError
from mipsolve.core.model import INFINITE, Indicator, Model
from mipsolve.core.tolerances import DEFAULT_TOLERANCES, FEASIBILITY, INTEGRALITY, Tolerances
from mipsolve.jit import Flags, Floats, Ints, as_floats, as_ints, flags, floats, ints

# Indices have 32 bits, and the largest workspaces hold 8 entries for each nonzero and 40 for each row or column.
LARGEST_SIZE, LINE_WEIGHT = 200_000_000, 5


@dataclass
class Disjunctions:
    """Conditions that the relaxation leaves out and branching enforces."""

    # Semi-continuous: column is 0 or within [semi_lower, semi_upper], an interval that excludes 0.
    semi_column: Ints = field(default_factory=lambda: ints(0))
    semi_lower: Floats = field(default_factory=lambda: floats(0))
    semi_upper: Floats = field(default_factory=lambda: floats(0))
    # Set k is set_column[set_start[k]:set_start[k + 1]], with at most set_kind[k] neighbouring nonzeros.
    set_start: Ints = field(default_factory=lambda: ints(1))
    set_column: Ints = field(default_factory=lambda: ints(0))
    set_kind: Ints = field(default_factory=lambda: ints(0))
    # Indicator: when switch_column equals switch_value, slack_column is 0.
    switch_column: Ints = field(default_factory=lambda: ints(0))
    switch_value: Ints = field(default_factory=lambda: ints(0))
    slack_column: Ints = field(default_factory=lambda: ints(0))

    def __len__(self) -> int:
        return len(self.semi_column) + len(self.set_kind) + len(self.switch_column)

    def columns(self) -> Ints:
        return np.concatenate([self.semi_column, self.set_column, self.switch_column, self.slack_column])

    def ordered_sets(self) -> Iterator[tuple[Ints, int]]:
        """Each set's columns and its kind."""
        for k, kind in enumerate(self.set_kind.tolist()):
            yield self.set_column[self.set_start[k] : self.set_start[k + 1]], kind

    def renumbered(self, new_index: Ints) -> "Disjunctions":
        return replace(
            self,
            semi_column=as_ints(new_index[self.semi_column]),
            set_column=as_ints(new_index[self.set_column]),
            switch_column=as_ints(new_index[self.switch_column]),
            slack_column=as_ints(new_index[self.slack_column]),
        )


@dataclass
class Problem:
    """Minimise `cost @ x + offset` with `row_lower <= matrix @ x <= row_upper` and `lower <= x <= upper`.

    The matrix has 32-bit indices, sorted, with no stored zeros. Treat the arrays as read-only and use
    `dataclasses.replace` for a variant.
    """

    matrix: csc_array
    cost: Floats
    lower: Floats
    upper: Floats
    row_lower: Floats
    row_upper: Floats
    integer: Flags
    offset: float = 0.0
    disjunctions: Disjunctions = field(default_factory=Disjunctions)
    tolerances: Tolerances = DEFAULT_TOLERANCES  # for every check of a point against this problem

    def __post_init__(self) -> None:
        self.matrix = canonical(self.matrix)

    @property
    def rows(self) -> int:
        return len(self.row_lower)

    @property
    def columns(self) -> int:
        return len(self.cost)

    @property
    def is_continuous(self) -> bool:
        return not (self.integer.any() or self.disjunctions)

    @property
    def binary(self) -> Flags:
        return np.asarray(self.integer & (self.lower >= 0) & (self.upper <= 1))

    def objective(self, values: Floats) -> float:
        return float((self.cost * values).sum() + self.offset)

    def relaxed(self) -> "Problem":
        return replace(self, integer=flags(self.columns), disjunctions=Disjunctions())

    def within(self, lower: Floats, upper: Floats) -> "Problem":
        """With these bounds on the integer columns. Deduced bounds of the others would only make an LP degenerate."""
        lower, upper = np.where(self.integer, lower, self.lower), np.where(self.integer, upper, self.upper)
        return replace(self, lower=lower, upper=upper)

    def with_rows(self, rows: "sparse.sparray", lower: Floats, upper: Floats) -> "Problem":
        # By hand, since SciPy's own stacking takes several times as long on the small problems of a cut loop.
        old, new = self.matrix, rows.tocsc()
        is_new = np.zeros(old.nnz + new.nnz, bool)
        is_new[np.arange(new.nnz) + np.repeat(old.indptr[1:], np.diff(new.indptr))] = True
        index, value, is_old = ints(len(is_new)), floats(len(is_new)), ~is_new
        index[is_old], index[is_new] = old.indices, new.indices + self.rows
        value[is_old], value[is_new] = old.data, new.data
        matrix = csc_array((value, index, old.indptr + new.indptr), shape=(self.rows + len(lower), self.columns))
        row_lower, row_upper = np.concatenate([self.row_lower, lower]), np.concatenate([self.row_upper, upper])
        return replace(self, matrix=matrix, row_lower=row_lower, row_upper=row_upper)

    def rows_from(self, first: int) -> Rows:
        return Rows(self.matrix[first:].tocsr(), self.row_lower[first:], self.row_upper[first:])

    def with_only_rows(self, kept: Flags) -> "Problem":
        old, new_row = self.matrix, np.cumsum(kept, dtype=np.int32) - 1
        stays = kept[old.indices]
        start = np.concatenate([ints(1), np.cumsum(stays, dtype=np.int32)])[old.indptr]
        matrix = csc_array((old.data[stays], new_row[old.indices[stays]], start), shape=(kept.sum(), self.columns))
        return replace(self, matrix=matrix, row_lower=self.row_lower[kept], row_upper=self.row_upper[kept])

    def with_whole_bounds(self) -> "Problem":
        """The same problem with the integer columns' bounds rounded inward."""
        margin = min(INTEGRALITY, self.tolerances.feasibility)
        lower = np.where(self.integer, np.ceil(self.lower - margin), self.lower)
        upper = np.where(self.integer, np.floor(self.upper + margin), self.upper)
        rules = self.disjunctions
        whole = self.integer[rules.semi_column]
        semi_lower = np.where(whole, np.ceil(rules.semi_lower - margin), rules.semi_lower)
        semi_upper = np.where(whole, np.floor(rules.semi_upper + margin), rules.semi_upper)
        rules = replace(rules, semi_lower=semi_lower, semi_upper=semi_upper)
        return replace(self, lower=lower + 0.0, upper=upper + 0.0, disjunctions=rules)


def canonical(matrix: "sparse.sparray") -> csc_array:
    """The matrix in the form that `Problem` promises. It is copied only if need be."""
    if matrix.nnz + LINE_WEIGHT * sum(matrix.shape) > LARGEST_SIZE:
        raise InputError(
            f"the model is too large for 32-bit indices: its {matrix.nnz:,} nonzeros, plus {LINE_WEIGHT} for each of"
            f" its {sum(matrix.shape):,} rows and columns, must not exceed {LARGEST_SIZE:,}"
        )
    result = matrix if isinstance(matrix, csc_array) else csc_array(matrix)
    if result.dtype != np.float64 or not result.has_canonical_format or not result.data.all():
        result = result.astype(np.float64, copy=True)
        result.sum_duplicates()
        result.eliminate_zeros()
    result.indices = np.ascontiguousarray(result.indices, np.int32)
    result.indptr = np.ascontiguousarray(result.indptr, np.int32)
    return result


def _with_infinities(values: Floats) -> Floats:
    return np.where(np.abs(values) >= INFINITE, np.copysign(np.inf, values), values)


def crossed(lower: Floats, upper: Floats, tolerance: float = FEASIBILITY) -> Flags:
    """Where a pair of bounds or sides leaves no value."""
    return np.asarray((lower > upper + tolerance) | (lower >= INFINITE) | (upper <= -INFINITE))


def impossible_indicators(model: Model) -> list[Indicator]:
    """Those whose row has crossed sides. Such a row never holds, which only rules out its switch's value."""
    never = crossed(model.row_lower, model.row_upper) if model.indicators else flags(0)
    return [indicator for indicator in model.indicators if never[indicator.row]]


def from_model(model: Model, tolerances: Tolerances = DEFAULT_TOLERANCES) -> Problem:
    """Rows and columns keep their places; each indicator row gains one free slack column at the end."""
    if model.extensions:
        raise InputError(f"{' and '.join(model.extensions)} cannot be used here")
    lower, upper = _with_infinities(model.lower), _with_infinities(model.upper)
    empty = model.semi & (lower > upper)
    lower[empty] = upper[empty] = 0.0
    semi = np.flatnonzero(model.semi & ((lower > 0) | (upper < 0)))
    count = len(model.indicators)
    disjunctions = Disjunctions(
        as_ints(semi),
        lower[semi],
        upper[semi],
        as_ints(np.cumsum([0] + [len(members.columns) for members in model.sets])),
        as_ints(np.concatenate([ints(0)] + [members.columns for members in model.sets])),
        as_ints([members.kind for members in model.sets]),
        as_ints([indicator.column for indicator in model.indicators]),
        as_ints([indicator.value for indicator in model.indicators]),
        as_ints(model.columns + np.arange(count)),
    )
    lower[semi], upper[semi] = np.minimum(lower[semi], 0), np.maximum(upper[semi], 0)
    row_lower, row_upper = _with_infinities(model.row_lower), _with_infinities(model.row_upper)
    for indicator in impossible_indicators(model):
        row_lower[indicator.row], row_upper[indicator.row] = -np.inf, np.inf
        column, other = indicator.column, 1 - indicator.value
        lower[column], upper[column] = max(lower[column], other), min(upper[column], other)
    matrix = model.matrix
    if count:
        rows = [indicator.row for indicator in model.indicators]
        slacks = csc_array((np.ones(count), (rows, np.arange(count))), shape=(model.rows, count))
        matrix = sparse.hstack([matrix, slacks], format="csc")
    return Problem(
        matrix,
        np.concatenate([model.sign * as_floats(model.cost), floats(count)]),
        np.concatenate([lower, floats(count, -np.inf)]),
        np.concatenate([upper, floats(count, np.inf)]),
        row_lower,
        row_upper,
        np.concatenate([model.integer, flags(count)]),
        model.sign * model.offset,
        disjunctions,
        tolerances,
    )


def extend_point(model: Model, values: Floats) -> Floats:
    """A point of the model as a point of `from_model(model)`: the indicators' slacks take up what their rows miss."""
    if not model.indicators:
        return as_floats(values)
    rows = [indicator.row for indicator in model.indicators]
    activity = (model.matrix @ values)[rows]
    lower, upper = model.row_lower[rows], model.row_upper[rows]
    return np.concatenate([values, np.where(crossed(lower, upper), 0.0, np.clip(activity, lower, upper) - activity)])
