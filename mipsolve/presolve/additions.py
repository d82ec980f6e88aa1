"""Add rows and columns to the working problem. They take the numbers after the last. Not for linear programs.

An added row needs no record. An added column has one that gives its value at a point of the original problem.
"""

from collections.abc import Mapping

import numpy as np
from scipy.sparse import csr_array

from mipsolve.core.sparse import Compressed, compress
from mipsolve.jit import Floats, Ints, as_ints, floats, grown, kernel
from mipsolve.presolve.matrix import append, length
from mipsolve.presolve.records import switch_records
from mipsolve.presolve.tolerances import roundoff
from mipsolve.presolve.working import WorkingProblem, margin, touch_column, touch_row


def _extend(work: WorkingProblem, count: int, fields: Mapping[str, Floats | float]) -> None:
    for name, values in fields.items():
        old = getattr(work, name)
        setattr(work, name, np.concatenate([old, np.full(count, values, old.dtype)]))
    work.scatter = floats(max(work.shape))
    work.size += count
    work.changes += 1


def add_switches(work: WorkingProblem, first: Ints, before: Ints | int = -1, second: Ints | int = -1) -> Ints:
    """Add a zero-one column without cost for each of `first`, and return their numbers.

    Each is 1 when column `first` or `second` is nonzero and `before` is zero; -1 is no column.
    """
    count, columns = len(first), as_ints(len(work.cost) + np.arange(len(first)))
    if count:
        zeros = dict.fromkeys(["cost", "lower", "implied", "protected", "merged", "tightenings"], 0)
        _extend(work, count, {**zeros, "upper": 1, "integer": True})
        work.columns.add_lines(count)
        work.column_queue.grow(count)
        work.journal.extend(switch_records(columns, first, before, second), spare_records=3 * count)
    return columns


def add_rows(work: WorkingProblem, rows: csr_array, lower: Floats, upper: Floats) -> None:
    """The rows' entries lie in living columns, under their numbers in the working problem."""
    count, first = len(lower), len(work.row_lower)
    if not count:
        return
    rows.eliminate_zeros()
    unmeasured = {"side_error": 0, "row_error": 0, "stale": True, "measured_in": -1}
    _extend(work, count, {"row_lower": lower, "row_upper": upper, **unmeasured})
    work.activity, work.unbounded = (
        grown(work.activity, 2 * (first + count)),
        grown(work.unbounded, 2 * (first + count)),
    )
    work.entries += rows.nnz
    work.rows.add_lines(count)
    work.row_queue.grow(count)
    work.long_row_queue.grow(count)
    work.journal.allow_records(4 * count)
    for pool in work.rows, work.columns:
        pool.reserve(margin(work.entries, sum(work.shape)))
    _link(work, compress(rows), first)


@kernel
def _link(work: WorkingProblem, new: Compressed, first: int) -> None:
    for row in range(first, len(work.row_lower)):
        for k in range(new.start[row - first], new.start[row - first + 1]):
            column, place = new.index[k], length(work.rows, row)
            append(work.rows, row, column, new.value[k], length(work.columns, column))
            append(work.columns, column, row, new.value[k], place)
            touch_column(work, column)
        work.side_error[row] = max(roundoff(work.row_lower[row]), roundoff(work.row_upper[row]))
        touch_row(work, row)
