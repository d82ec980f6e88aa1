"""Carry solutions of a reduced problem back to the original, by undoing the journal from its end."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mipsolve.core.basis import AT_LOWER, AT_UPPER, AT_ZERO, BASIC, Basis, LinearSolution
from mipsolve.core.errors import InputError
from mipsolve.core.problem import Problem
from mipsolve.core.sparse import Compressed
from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.jit import Bytes, Flags, Floats, Ints, as_floats, as_ints, flags, grown, ints, kernel
from mipsolve.presolve.dual_fixing import undo_relaxed_row
from mipsolve.presolve.fixed_columns import undo_fixed_column
from mipsolve.presolve.forcing_rows import undo_forcing_row
from mipsolve.presolve.parallel_columns import undo_merged_column
from mipsolve.presolve.parallel_rows import undo_parallel_row
from mipsolve.presolve.records import (
    ADDED_SWITCH,
    BOUND_FROM_ROW,
    FIXED_COLUMN,
    FORCING_ROW,
    HEAD,
    MERGED_COLUMN,
    NUMBERS,
    PARALLEL_ROW,
    PIVOT_ROW,
    RECORD_TYPES,
    RELAXED_ROW,
    SLACK_COLUMN,
    SUBSTITUTION,
    TIGHT_ROW,
    Journal,
    Kind,
    OriginalPoint,
    empty_journal,
    head,
    number,
    switch_records,
)
from mipsolve.presolve.short_rows import undo_bound_from_row
from mipsolve.presolve.slack_columns import undo_slack_column
from mipsolve.presolve.substitution import undo_pivot_row, undo_substitution, undo_tight_row

VERSION = 2
DAMAGED = "the presolve record is damaged"


@kernel
def _undo(journal: Journal, point: OriginalPoint) -> None:
    for at in range(journal.count - 1, -1, -1):
        tag = journal.heads[HEAD * at]
        if tag == FIXED_COLUMN:
            undo_fixed_column(journal, at, point)
        elif tag == SUBSTITUTION:
            undo_substitution(journal, at, point)
        elif tag == SLACK_COLUMN:
            undo_slack_column(journal, at, point)
        elif tag == MERGED_COLUMN:
            undo_merged_column(journal, at, point)
        elif tag == RELAXED_ROW:
            undo_relaxed_row(journal, at, point)
        elif not point.linear:
            continue
        elif tag == BOUND_FROM_ROW:
            undo_bound_from_row(journal, at, point)
        elif tag == FORCING_ROW:
            undo_forcing_row(journal, at, point)
        elif tag == PIVOT_ROW:
            undo_pivot_row(journal, at, point)
        elif tag == PARALLEL_ROW:
            undo_parallel_row(journal, at, point)
        elif tag == TIGHT_ROW:
            undo_tight_row(journal, at, point)


@kernel
def _redo(journal: Journal, values: Floats) -> None:
    """Give values to added columns, and to those that stand for sums. No other record changes a column's meaning."""
    entries = journal.entries
    for at in range(journal.count):
        kept, column, _ = head(journal, at)
        if journal.heads[HEAD * at] == MERGED_COLUMN:
            values[kept] += number(journal, at, 0) * values[column]
        elif journal.heads[HEAD * at] == ADDED_SWITCH:
            wanted = barred = False
            for k in range(entries.start[at], entries.start[at + 1]):
                if abs(values[entries.index[k]]) > FEASIBILITY:
                    wanted, barred = wanted or entries.value[k] > 0, barred or entries.value[k] < 0
            values[column] = 1.0 if wanted and not barred else 0.0


def _sided(status: Bytes, duals: Floats, pinned: Flags) -> NDArray[Any]:
    """The statuses, with each nonbasic equation or fixed column on the side that its dual stands for."""
    return np.where(pinned & (status != BASIC), np.where(duals >= 0, AT_LOWER, AT_UPPER), status)


@dataclass(frozen=True)
class Postsolve:
    """The way back from a reduced problem. It never changes, so threads may share it."""

    shape: tuple[int, int]  # of the original problem
    rows: Ints  # the original index of each reduced row
    columns: Ints
    equations: Flags  # by reduced row
    fixed: Flags  # by reduced column
    journal: Journal
    added: tuple[int, int] = (0, 0)  # rows and columns, which are numbered after the original ones

    @property
    def full_shape(self) -> tuple[int, int]:
        """With the added rows and columns."""
        return self.shape[0] + self.added[0], self.shape[1] + self.added[1]

    @classmethod
    def of_switches(cls, columns: int, first: Ints, before: Ints, second: Ints) -> "Postsolve":
        """The step that only adds switches to so many columns. Checkpoints of release 1.0 stored it apart."""
        vectors = [_vector({"": vector}, "", np.int32) for vector in (first, before, second)]
        if len(set(map(len, vectors))) > 1:
            raise InputError(DAMAGED)
        every = as_ints(np.arange(columns + len(first)))
        journal = switch_records(every[columns:], *vectors)
        step = cls((0, columns), ints(0), every, flags(0), flags(len(every)), journal, (0, len(first)))
        return cls.from_arrays(step.to_arrays())

    @classmethod
    def identity(cls, problem: Problem) -> "Postsolve":
        """The way back when nothing was changed."""
        rows, columns = problem.rows, problem.columns
        indices = as_ints(np.arange(rows)), as_ints(np.arange(columns))
        return cls((rows, columns), *indices, flags(rows), flags(columns), empty_journal(0, 0))

    def values(self, reduced: Floats) -> Floats:
        """Any feasible point of the reduced problem as one of the original, with the same objective."""
        point = OriginalPoint(*self.full_shape)
        point.values[self.columns] = reduced
        if self.journal.count:
            _undo(self.journal, point)
        return point.values[: self.shape[1]]

    def linear(self, solution: LinearSolution) -> LinearSolution:
        """An optimal basic solution of the reduced problem as one of the original, which must be linear."""
        point = OriginalPoint(*self.shape)
        point.linear = True
        point.values[self.columns], point.reduced_costs[self.columns] = solution.values, solution.reduced_costs
        point.duals[self.rows] = solution.duals
        point.column_status[self.columns] = _sided(solution.basis.columns, solution.reduced_costs, self.fixed)
        point.row_status[self.rows] = _sided(solution.basis.rows, solution.duals, self.equations)
        if self.journal.count:
            _undo(self.journal, point)
        basis = Basis(point.column_status, point.row_status)
        return LinearSolution(point.values, point.duals, point.reduced_costs, basis)

    def reduce(self, original: Floats) -> Floats:
        """An original point in the reduced columns. It is infeasible there if a dual reduction excluded it."""
        values = grown(as_floats(original), self.full_shape[1])
        if self.journal.count:
            _redo(self.journal, values)
        return values[self.columns]

    def origin(self, column: int) -> tuple[int, bool]:
        """A reduced column's original number, and False; or for an added one the column that it switches, and True."""
        column, journal = int(self.columns[column]), self.journal
        if column < self.shape[1]:
            return column, False
        records = (journal.heads[::HEAD] == ADDED_SWITCH) & (journal.heads[2::HEAD] == column)
        return int(journal.entries.index[journal.entries.start[records.argmax()]]), True

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        """The stored form, which docs/presolve.md describes."""
        journal = self.journal
        return {
            "version": as_ints([VERSION]),
            "shape": as_ints(self.shape),
            "added": as_ints(self.added),
            "rows": self.rows,
            "columns": self.columns,
            "equations": self.equations,
            "fixed": self.fixed,
            "heads": journal.heads,
            "numbers": journal.numbers,
            "start": journal.entries.start,
            "index": journal.entries.index,
            "value": journal.entries.value,
        }

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, NDArray[Any]]) -> "Postsolve":
        """Raises InputError, a ValueError, on contents that no presolve could have written."""
        if (_vector(arrays, "version", np.int32) > VERSION).any():
            raise InputError("the presolve record was written by a later release of mipsolve")
        names = "version", "shape", "rows", "columns", "heads", "start", "index"
        version, shape, rows, columns, heads, start, index = (_vector(arrays, name, np.int32) for name in names)
        numbers, value = (_vector(arrays, name, np.float64) for name in ("numbers", "value"))
        equations, fixed = (_vector(arrays, name, np.bool_) for name in ("equations", "fixed"))
        added = ints(2) if version.tolist() == [1] else _vector(arrays, "added", np.int32)
        if len(version) != 1 or version[0] < 1 or any(len(pair) != 2 or (pair < 0).any() for pair in (shape, added)):
            raise InputError(DAMAGED)
        journal = Journal(heads, numbers, Compressed(start, index, value), len(start) - 1)
        sizes = (int(shape[0]), int(shape[1])), (int(added[0]), int(added[1]))
        postsolve = cls(sizes[0], rows, columns, equations, fixed, journal, sizes[1])
        if not (postsolve._sizes_agree() and postsolve._indices_fit() and _numbers_are_usable(journal)):
            raise InputError(DAMAGED)
        return postsolve

    def _sizes_agree(self) -> bool:
        journal, entries = self.journal, self.journal.entries
        found = len(journal.heads), len(journal.numbers), len(entries.index), len(self.equations), len(self.fixed)
        wanted = HEAD * journal.count, NUMBERS * journal.count, len(entries.value), len(self.rows), len(self.columns)
        if found != wanted or entries.start[0] != 0 or entries.start[-1] != len(entries.index):
            return False
        return bool((entries.start[1:] >= entries.start[:-1]).all())

    def _indices_fit(self) -> bool:
        """Compiled code trusts its indices, so those from a file are checked."""
        entries, (rows, columns) = self.journal.entries, self.full_shape
        tag, row, column, side = self.journal.heads.reshape(-1, HEAD).T
        if not (np.isin(tag, list(RECORD_TYPES)).all() and (np.abs(side.astype(int)) <= AT_ZERO).all()):
            return False
        indexed = (
            (self.rows, Kind.ROW),
            (self.columns, Kind.COLUMN),
            (row, _by_record(tag, "row")),
            (column, _by_record(tag, "column")),
            (entries.index, np.repeat(_by_record(tag, "entries"), np.diff(entries.start))),
        )
        for indices, kind in indexed:
            if (
                (kind != Kind.NOTHING) & ((indices < 0) | (indices >= np.where(kind == Kind.ROW, rows, columns)))
            ).any():
                return False
        removed = column[_by_record(tag, "removes_column")]
        ordered = (np.diff(self.rows) > 0).all() and (np.diff(self.columns) > 0).all()
        all_added = len(np.unique(column[(tag == ADDED_SWITCH) & (column >= self.shape[1])])) == self.added[1]
        return bool(ordered) and all_added and len(np.union1d(self.columns, removed)) == columns


def _by_record(tags: Ints, field: str) -> NDArray[Any]:
    """A field of each record's type."""
    return np.array([getattr(RECORD_TYPES[tag], field) for tag in sorted(RECORD_TYPES)])[tags - min(RECORD_TYPES)]


def _vector(arrays: Mapping[str, NDArray[Any]], name: str, kind: type[np.generic]) -> NDArray[Any]:
    """A copy of a stored vector, which must survive conversion unchanged. NaN never does."""
    try:
        stored = np.asarray(arrays[name])
        with np.errstate(all="ignore"):
            vector = stored.astype(kind) if stored.dtype.kind in "biuf" else None
    except (KeyError, ValueError) as error:
        raise InputError(DAMAGED) from error
    if vector is None or vector.ndim != 1 or (vector != stored).any():
        raise InputError(DAMAGED)
    return vector


def _numbers_are_usable(journal: Journal) -> bool:
    """Only bounds may be infinite, and undoing divides by a record's first number or by a forcing row's entries."""
    tag, numbers, entries = journal.heads[::HEAD], journal.numbers.reshape(-1, NUMBERS), journal.entries
    pivots = numbers[_by_record(tag, "divides"), 0]
    forced = entries.value[np.repeat(tag == FORCING_ROW, np.diff(entries.start))]
    return bool(
        np.isfinite(numbers[:, :2]).all() and np.isfinite(entries.value).all() and pivots.all() and forced.all()
    )
