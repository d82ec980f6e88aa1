"""Rows that the caller adds during a solve: lazy rows, which solutions must satisfy, and cuts, which all do."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from mipsolve.core.tolerances import FEASIBILITY, ROUNDOFF
from mipsolve.jit import Flags, Floats


class Rows(NamedTuple):
    """`lower <= matrix @ x <= upper`."""

    matrix: csr_array
    lower: Floats
    upper: Floats

    def broken_by(self, values: Floats, tolerance: float = FEASIBILITY, roundoff: float = ROUNDOFF) -> Flags:
        """Which rows the point misses by more than the tolerance, plus a share `roundoff` of their terms' size."""
        activity, size = self.matrix @ values, abs(self.matrix) @ np.abs(values)
        return np.maximum(self.lower - activity, activity - self.upper) - roundoff * size > tolerance

    def only(self, chosen: Flags) -> "Rows":
        """The chosen rows alone."""
        return Rows(self.matrix[np.flatnonzero(chosen)], self.lower[chosen], self.upper[chosen])

    def over(self, columns: int) -> "Rows":
        """The same rows in a problem with further columns."""
        matrix = self.matrix
        return self._replace(matrix=csr_array((matrix.data, matrix.indices, matrix.indptr), (len(self.lower), columns)))


class LazyRows:
    """Remembers the rows of a lazy callback, so that each can refuse a point once and no solve goes round in circles.

    The callback may test more finely than doubles allow at the point's size. It then returns a row that the problem
    has already, and that the check of the point has passed.
    """

    def __init__(self) -> None:
        self._seen: set[tuple[bytes, bytes, float, float]] = set()
        self._held: Rows | None = None  # not broken so far, and kept since the callback need not return them again

    def to_add(self, found: Rows | None, values: Floats, tolerance: float) -> Rows | None:
        """All rows that the problem lacks, if the point breaks one. None accepts the point."""
        if found:
            new, held = found.only(np.array([self._is_new(found, k) for k in range(len(found.lower))])), self._held
            if held:
                sides = np.append(held.lower, new.lower), np.append(held.upper, new.upper)
                new = Rows(csr_array(vstack([held.matrix, new.matrix])), *sides)
            self._held = new
        if self._held is None or not self._held.broken_by(values, tolerance, roundoff=0.0).any():
            return None
        rows, self._held = self._held, None
        return rows

    def _is_new(self, rows: Rows, k: int) -> bool:
        entries = slice(rows.matrix.indptr[k], rows.matrix.indptr[k + 1])
        key = rows.matrix.indices[entries].tobytes(), rows.matrix.data[entries].tobytes(), rows.lower[k], rows.upper[k]
        is_new = key not in self._seen
        self._seen.add(key)
        return is_new


RowCallback = Callable[[Floats], Rows | None]
"""Takes the values of the model's columns, and returns rows that they break, if there are any."""
