"""Compressed matrices and scattered vectors, as kernels see them."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array

from mipsolve.jit import Floats, Ints, State, as_floats, as_ints, floats, inline, ints

TINY = 1e-14  # smaller results of a solve are cancellation noise
PLACEHOLDER = 1e-100  # stands for a listed entry that cancelled, so that it is not listed twice


class Compressed(State):
    """Line k, a row or a column, is `index[start[k]:start[k + 1]]` with its values."""

    start: Ints
    index: Ints
    value: Floats

    def __init__(self, start: Ints, index: Ints, value: Floats) -> None:
        self.start, self.index, self.value = start, index, value

    def as_rows(self, rows: int, columns: int) -> csr_array:
        """A copy of the first lines."""
        start = self.start[: rows + 1]
        return csr_array((self.value[: start[-1]], self.index[: start[-1]], start), (rows, columns), copy=True)


def room_for_lines(lines: int, entries: int) -> Compressed:
    """An empty matrix, to be filled line by line."""
    return Compressed(ints(lines + 1), ints(entries), floats(entries))


def compress(matrix: Any) -> Compressed:
    """A copy of a SciPy CSR or CSC array."""
    return Compressed(as_ints(matrix.indptr), as_ints(matrix.indices), as_floats(matrix.data))


def view(matrix: Any) -> Compressed:
    """The same without a copy, where the array's types allow."""
    start, index = (np.ascontiguousarray(part, np.int32) for part in (matrix.indptr, matrix.indices))
    return Compressed(start, index, np.ascontiguousarray(matrix.data))


class Scattered(State):
    """A dense vector with a list of the places where it is nonzero."""

    count: int
    index: Ints
    value: Floats
    density: float  # a running mean over the solves that ended here

    def __init__(self, size: int) -> None:
        self.index, self.value = ints(size + 1), floats(size)


@inline
def clear(vector: Scattered) -> None:
    index, value = vector.index, vector.value
    if vector.count * 4 > len(value):
        value[:] = 0.0
    else:
        for k in range(vector.count):
            value[index[k]] = 0.0
    vector.count = 0


@inline
def add_entry(vector: Scattered, place: int, amount: float) -> None:
    old = vector.value[place]
    vector.index[vector.count] = place
    vector.count += old == 0.0
    new = old + amount
    vector.value[place] = new if new != 0.0 else PLACEHOLDER


@inline
def add_line(vector: Scattered, matrix: Compressed, line: int, multiple: float) -> None:
    for k in range(matrix.start[line], matrix.start[line + 1]):
        add_entry(vector, matrix.index[k], multiple * matrix.value[k])


@inline
def dot_line(matrix: Compressed, line: int, dense: Floats) -> float:
    total = 0.0
    for k in range(matrix.start[line], matrix.start[line + 1]):
        total += matrix.value[k] * dense[matrix.index[k]]
    return total


@inline
def line_length(matrix: Compressed, line: int) -> int:
    return int(matrix.start[line + 1] - matrix.start[line])


@inline
def move_line(matrix: Compressed, line: int, earlier: int) -> None:
    """Overwrite an earlier line, and set where the next one starts. Lines are deleted by moving the others up."""
    first, end, place = matrix.start[line], matrix.start[line + 1], matrix.start[earlier]
    matrix.index[place : place + end - first] = matrix.index[first:end]
    matrix.value[place : place + end - first] = matrix.value[first:end]
    matrix.start[earlier + 1] = place + end - first


@inline
def drop_entry(vector: Scattered, k: int) -> None:
    """Zero the k-th listed entry. The last takes its place in the list, so a loop that drops entries runs backward."""
    vector.value[vector.index[k]] = 0.0
    vector.count -= 1
    vector.index[k] = vector.index[vector.count]


@inline
def largest_size(vector: Scattered) -> float:
    largest = 0.0
    for k in range(vector.count):
        largest = max(largest, abs(vector.value[vector.index[k]]))
    return largest
