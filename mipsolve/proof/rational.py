"""Rational numbers, and a problem stated in them. They are gmpy2's if it is installed, with the same answers."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from mipsolve.core.limits import Control
from mipsolve.core.problem import Problem
from mipsolve.jit import Floats

if TYPE_CHECKING:
    from fractions import Fraction as Rational
else:
    try:
        from gmpy2 import mpq as Rational
    except ImportError:
        from fractions import Fraction as Rational

__all__ = [
    "ONE",
    "ZERO",
    "Bound",
    "Rational",
    "RationalProblem",
    "Sparse",
    "Stopped",
    "polled",
    "rational_problem",
    "shortest_decimal",
    "transposed",
]

Bound = Rational | None  # None is infinite: a float infinity would turn exact sums into floats without a word
Sparse = dict[int, Rational]  # the nonzeros of a vector, by index

ZERO, ONE = Rational(0), Rational(1)
ITEMS_PER_POLL = 256  # a shorter loop runs to its end whatever the limits, so that a small model always gets an answer
T = TypeVar("T")


class Stopped(Exception):
    """The work is spent, or a limit was reached."""


def polled(items: Iterable[T], control: Control) -> Iterator[T]:
    """The items of a long loop, which ends in `Stopped` at a limit."""
    for count, item in enumerate(items, 1):
        if count % ITEMS_PER_POLL == 0 and control.stop:
            raise Stopped
        yield item


@dataclass
class RationalProblem:
    """Minimise `cost @ x + offset` with `row_lower <= A @ x <= row_upper` and `lower <= x <= upper`.

    `rows` and `columns` both hold A. Treat the lists as read-only and use `dataclasses.replace` for a variant.
    """

    rows: list[Sparse]
    columns: list[Sparse]
    cost: list[Rational]
    lower: list[Bound]
    upper: list[Bound]
    row_lower: list[Bound]
    row_upper: list[Bound]
    offset: Rational = ZERO

    def objective(self, values: list[Rational]) -> Rational:
        """Its exact value at a point."""
        return sum((cost * value for cost, value in zip(self.cost, values, strict=True) if cost), self.offset)


def shortest_decimal(value: float) -> Rational:
    """The shortest decimal that gives this finite float, so that 0.1 is one tenth."""
    return Rational(repr(float(value)))


def _decimals(values: Floats, control: Control) -> list[Rational]:
    distinct, place = np.unique(values, return_inverse=True)
    exact = [shortest_decimal(value) for value in polled(distinct, control)]
    return [exact[k] for k in place.tolist()]


def _bounds(values: Floats, control: Control) -> list[Bound]:
    exact = _decimals(np.where(np.isfinite(values), values, 0.0), control)
    return [bound if math.isfinite(value) else None for value, bound in zip(values.tolist(), exact, strict=True)]


def transposed(vectors: list[Sparse], length: int) -> list[Sparse]:
    """A matrix's rows from its columns or its columns from its rows, where `length` is that of each given vector."""
    result: list[Sparse] = [{} for _ in range(length)]
    for k, vector in enumerate(vectors):
        for index, value in vector.items():
            result[index][k] = value
    return result


def rational_problem(problem: Problem, control: Control | None = None) -> RationalProblem:
    """The linear relaxation of `problem`, with each float read as the shortest decimal that gives it.

    Raises `Stopped` once the control says so.
    """
    control, matrix = control or Control(), problem.matrix
    entries = _decimals(matrix.data, control)
    rows: list[Sparse] = [{} for _ in range(problem.rows)]
    columns: list[Sparse] = []
    for column, (first, end) in enumerate(polled(pairwise(matrix.indptr.tolist()), control)):
        columns.append(dict(zip(matrix.indices[first:end].tolist(), entries[first:end], strict=True)))
        for row, value in polled(columns[-1].items(), control):
            rows[row][column] = value
    limits = problem.lower, problem.upper, problem.row_lower, problem.row_upper
    lower, upper, row_lower, row_upper = (_bounds(values, control) for values in limits)
    cost, offset = _decimals(problem.cost, control), shortest_decimal(problem.offset)
    return RationalProblem(rows, columns, cost, lower, upper, row_lower, row_upper, offset)
