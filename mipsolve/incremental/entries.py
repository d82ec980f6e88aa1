"""A matrix that collects changes one at a time, and applies them together when it is next read."""

from array import array
from collections.abc import Sequence

import numpy as np
from scipy.sparse import csc_array

from mipsolve.core.sparse import Compressed, compress
from mipsolve.jit import Ints, as_ints, flags, ints

ROW_BITS = 32  # an entry's key holds its column above its row, so keys sort as a matrix is stored by column


class Entries:
    """The matrices that it hands out are never changed afterwards, so an unchanged one is known by its identity."""

    def __init__(self, matrix: csc_array) -> None:
        """The matrix must be canonical. It is copied."""
        self._stored, self._shape = compress(matrix), matrix.shape
        self._sparse: csc_array | None = None
        self._keys, self._values = array("q"), array("d")

    def put_row(self, row: int, columns: Sequence[int], values: Sequence[float]) -> None:
        """As the other two, this replaces what was there. A zero removes an entry."""
        self._keys.extend([(column << ROW_BITS) + row for column in columns])
        self._values.extend(values)

    def put_column(self, column: int, rows: Sequence[int], values: Sequence[float]) -> None:
        """The entries of a new column."""
        first = column << ROW_BITS
        self._keys.extend([first + row for row in rows])
        self._values.extend(values)

    def put_block(self, block: csc_array, rows: Ints, columns: Ints) -> None:
        """Set the entries that a block has, at these rows and columns."""
        keys = np.repeat(columns.astype(np.int64) << ROW_BITS, np.diff(block.indptr)) + rows[block.indices]
        self._keys.frombytes(keys.tobytes())
        self._values.frombytes(block.data.tobytes())

    def by_column(self, rows: int, columns: int) -> Compressed:
        """The matrix, grown to this shape. Its rows are in order within each column, and it stores no zeros."""
        if self._keys or self._shape != (rows, columns):
            self._stored, self._shape, self._sparse = self._merged(columns), (rows, columns), None
            self._keys, self._values = array("q"), array("d")
        return self._stored

    def sparse(self, rows: int, columns: int) -> csc_array:
        """The same matrix for SciPy."""
        stored = self.by_column(rows, columns)
        if self._sparse is None:
            self._sparse = csc_array((stored.value, stored.index, stored.start), shape=self._shape)
            self._sparse.has_canonical_format = True
        return self._sparse

    def keep(self, shape: tuple[int, int], rows: Ints, columns: Ints) -> None:
        """Of the matrix of this shape, keep only these rows and columns, which are in order."""
        old, new_row, kept = self.by_column(*shape), ints(shape[0], -1), flags(shape[1])
        new_row[rows], kept[columns] = np.arange(len(rows)), True
        index = new_row[old.index]
        stays = np.flatnonzero(kept.repeat(old.start[1:] - old.start[:-1]) & (index >= 0))
        start = as_ints(stays.searchsorted(np.append(old.start[columns], len(index))))
        self._stored, self._sparse = Compressed(start, index[stays], old.value[stays]), None
        self._shape = len(rows), len(columns)

    def _merged(self, columns: int) -> Compressed:
        """Only the columns from the first changed one are sorted again, so new columns cost little."""
        old, known = self._stored, self._shape[1]
        if columns == known + 1 and min(self._keys, default=0) >> ROW_BITS == known:
            return self._with_one_more_column()
        keys, values = np.array(self._keys), np.array(self._values)
        first = min(known, int(keys[keys.argmin()]) >> ROW_BITS) if self._keys else known
        kept = int(old.start[first])
        if first < known:
            old_keys = np.repeat(np.arange(first, known, dtype=np.int64) << ROW_BITS, np.diff(old.start[first:]))
            keys, values = (
                np.concatenate([old_keys + old.index[kept:], keys]),
                np.concatenate([old.value[kept:], values]),
            )
        order = keys.argsort(kind="stable")
        keys, values = keys[order], values[order]
        stays = values != 0
        stays[:-1] &= keys[:-1] != keys[1:]  # of several values for one place, the last holds
        keys, values = keys[stays], values[stays]
        ends = keys.searchsorted(np.arange(first + 1, columns + 1, dtype=np.int64) << ROW_BITS)
        return Compressed(
            np.concatenate([old.start[: first + 1], ends.astype(np.int32) + kept]),
            np.concatenate([old.index[:kept], keys.astype(np.int32)]),  # the cast leaves the row
            np.concatenate([old.value[:kept], values]),
        )

    def _with_one_more_column(self) -> Compressed:
        """A round of column generation brings so few entries that NumPy's calls would cost more than the work."""
        old, first = self._stored, self._shape[1] << ROW_BITS
        latest = dict(zip(self._keys, self._values, strict=True))
        keys = sorted([key for key, value in latest.items() if value])
        return Compressed(
            np.concatenate((old.start, array("i", [len(old.index) + len(keys)]))),
            np.concatenate((old.index, array("i", [key - first for key in keys]))),
            np.concatenate((old.value, array("d", [latest[key] for key in keys]))),
        )
