"""A problem as a coloured graph, whose automorphisms are the problem's symmetries."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array

from mipsolve.core.problem import Problem
from mipsolve.jit import Flags, Floats, Ints, Longs, State, as_floats, as_ints, flags, floats, inline, kernel

MIXER = np.uint64(0x9E3779B97F4A7C15)


class ColouredGraph(State):
    """The vertices are the columns and then the rows. Each entry of the matrix is an edge, listed at both ends."""

    colour: Ints
    start: Ints
    neighbour: Ints
    value: Floats
    weight: Longs  # a hash of the value, small enough to be summed
    scatter: Floats

    def __init__(self, problem: Problem, columns: Ints) -> None:
        """`columns` are the columns' colours."""
        sign, old = _row_signs(problem), problem.matrix
        by_column = csc_array((old.data * sign[old.indices], old.indices, old.indptr), shape=old.shape)
        by_row = by_column.tocsr()
        sides = sign * problem.row_lower, sign * problem.row_upper
        rows = _classes(np.minimum(*sides), np.maximum(*sides), as_floats(problem.row_lower > problem.row_upper))
        self.colour = as_ints(np.concatenate([columns, problem.columns + rows]))
        self.start = as_ints(np.concatenate([by_column.indptr, old.nnz + by_row.indptr[1:]]))
        self.neighbour = as_ints(np.concatenate([problem.columns + by_column.indices, by_row.indices]))
        self.value = np.concatenate([by_column.data, by_row.data])
        self.weight = _hashed(self.value, 34).view(np.int64) + 1
        self.scatter = floats(len(self.colour))


def column_colours(problem: Problem, apart: Flags) -> Ints:
    """Columns marked `apart` may map only to each other, and those in disjunctions only to themselves."""
    kind, members = problem.integer + 2.0 * apart, problem.disjunctions.columns()
    kind[members] = -1.0 - members
    return _classes(problem.cost, problem.lower, problem.upper, kind)


def _hashed(values: Floats, dropped_bits: int = 0) -> NDArray[np.uint64]:
    bits = values.view(np.uint64) >> np.uint64(37)
    bits ^= values.view(np.uint64)
    bits *= MIXER
    bits >>= np.uint64(dropped_bits)
    return bits


def _row_signs(problem: Problem) -> Floats:
    """A sign for each row that makes it look the same as its negative, where its sides or its sum can tell."""
    lower, upper = problem.row_lower, problem.row_upper
    negated = np.where(upper == -lower, problem.matrix @ np.ones(problem.columns) < 0, upper < -lower)
    return np.where(negated, -1.0, 1.0)


def _classes(*keys: Floats) -> Ints:
    """Numbers that are equal only where all the keys are. A collision of hashes would merely split a class."""
    hashes = np.zeros(len(keys[0]), np.uint64)
    for key in keys:
        hashes = hashes * MIXER + _hashed(key + 0.0)
    order, differs = np.argsort(hashes), flags(len(hashes))
    for key in keys:
        ordered = key[order]
        differs[1:] |= ordered[1:] != ordered[:-1]
    classes = np.empty(len(order), np.int32)
    classes[order] = np.cumsum(differs)
    return classes


@inline
def degree(graph: ColouredGraph, vertex: int) -> int:
    """The number of a vertex's edges."""
    return int(graph.start[vertex + 1] - graph.start[vertex])


@kernel
def keeps_edges(graph: ColouredGraph, image: Ints, vertex: int) -> bool:
    """Whether a permutation takes a vertex to one of its colour, and its edges to exactly that one's edges."""
    other = image[vertex]
    first, last = graph.start[other], graph.start[other + 1]
    if graph.colour[vertex] != graph.colour[other] or degree(graph, vertex) != last - first:
        return False
    for k in range(first, last):
        graph.scatter[graph.neighbour[k]] = graph.value[k]
    same = True
    for k in range(graph.start[vertex], graph.start[vertex + 1]):
        if graph.scatter[image[graph.neighbour[k]]] != graph.value[k]:
            same = False
    for k in range(first, last):
        graph.scatter[graph.neighbour[k]] = 0.0
    return same
