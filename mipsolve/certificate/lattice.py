"""Give the search better things to branch on where a few wide integer columns must meet an equation.

The whole solutions of A x = b are x0 + K z, for whole z and a basis K of the whole solutions of A x = 0. Branching on x
may take millions of nodes to find them, and branching on z a handful, if K is short (Aardal, Hurkens and Lenstra).
Each z is a *form*, a sum of columns with whole coefficients. To the search it is a column, in the proof that sum.
"""

import contextlib
import math
from collections.abc import Iterator
from dataclasses import replace

from mipsolve.certificate.problem import ExactProblem, ExactRow, Terms
from mipsolve.certificate.rounding import round_down
from mipsolve.core.limits import Control
from mipsolve.proof.rational import Rational, Stopped
from mipsolve.proof.rational_lu import OperationCount

WIDE = 1000  # branching soon gets through a smaller range by itself
MOST_COLUMNS = 12  # in one system of equations
WORK = 3_000_000
LOVASZ = Rational(3, 4)

Vector = list[int]


def _is_wide(column: ExactRow) -> bool:
    return column.lower is None or column.upper is None or column.upper - column.lower > WIDE


def _remainders(problem: ExactProblem, row: ExactRow) -> int:
    """If the row is an equation on integers: how many wide columns can only move it in steps of several units."""
    if row.lower is None or row.lower != row.upper or not all(problem.integer[j] for j in row.terms):
        return 0
    unit = math.gcd(*row.terms.values())
    return sum(abs(coefficient) > unit and _is_wide(problem.columns[j]) for j, coefficient in row.terms.items())


def _systems(problem: ExactProblem) -> Iterator[tuple[list[int], list[ExactRow]]]:
    """The columns and rows of each small connected set of equations that has remainders to match."""
    rows_of: dict[int, list[ExactRow]] = {}
    for row in problem.rows:
        if _remainders(problem, row):
            for j in row.terms:
                rows_of.setdefault(j, []).append(row)
    while rows_of:
        pending, columns, rows = [next(iter(rows_of))], [], {}
        while pending:
            if (j := pending.pop()) in rows_of:
                columns.append(j)
                for row in rows_of.pop(j):
                    pending += row.terms if id(row) not in rows else ()
                    rows[id(row)] = row
        if len(columns) <= MOST_COLUMNS and sum(_remainders(problem, row) for row in rows.values()) >= 2:
            yield columns, list(rows.values())


def _reduce(basis: list[Vector], inverse: list[Vector], budget: OperationCount) -> None:
    """The reduction of Lenstra, Lenstra and Lovasz, in place. `inverse[k]` keeps giving the weight of `basis[k]`."""
    orthogonal: list[tuple[list[Rational], Rational]] = []  # of the vectors before k, with their squared lengths
    while (k := len(orthogonal)) < len(basis):
        along = Rational(0)
        for i in reversed(range(k)):
            direction, square = orthogonal[i]
            budget.spend(4 * len(direction), square)
            part = sum(a * b for a, b in zip(basis[k], direction, strict=True)) / square
            if whole := round_down(part + Rational(1, 2)):
                basis[k] = [a - whole * b for a, b in zip(basis[k], basis[i], strict=True)]
                inverse[i] = [a + whole * b for a, b in zip(inverse[i], inverse[k], strict=True)]
            along = part - whole if i == k - 1 else along
        rest = [Rational(value) for value in basis[k]]
        for direction, square in orthogonal:
            part = sum(a * b for a, b in zip(basis[k], direction, strict=True)) / square
            rest = [a - part * b for a, b in zip(rest, direction, strict=True)]
        square = sum((a * a for a in rest), Rational(0))
        if k > 0 and square < (LOVASZ - along * along) * orthogonal[-1][1]:
            for vectors in basis, inverse:
                vectors[k - 1], vectors[k] = vectors[k], vectors[k - 1]
            orthogonal.pop()
        else:
            orthogonal.append((rest, square))


def _forms(problem: ExactProblem, columns: list[int], rows: list[ExactRow], budget: OperationCount) -> Iterator[Terms]:
    """Under each unit vector goes a large multiple of its column of A, so the short vectors are those with A x = 0.

    A step in a narrow column counts as long. So the last forms, those of the longest vectors, take the fewest values.
    The very last are constant under the equations, and one that is fractional shows that they have no whole solution.
    """
    count, size = len(columns), math.prod(sum(map(abs, row.terms.values())) for row in rows)
    inverse = [[int(i == k) for i in range(count)] for k in range(count)]
    basis = [
        [(1 if _is_wide(problem.columns[j]) else size) * unit for unit in inverse[k]]
        + [2**count * size * size * row.terms.get(j, 0) for row in rows]
        for k, j in enumerate(columns)
    ]
    _reduce(basis, inverse, budget)
    for form in inverse:
        yield {j: value for j, value in zip(columns, form, strict=True) if value}


def with_forms(problem: ExactProblem, control: Control) -> ExactProblem:
    """Add a column for each z, and a row that defines it."""
    forms: list[Terms] = []
    budget = OperationCount(control, WORK)
    with contextlib.suppress(Stopped):
        for columns, rows in _systems(problem):
            forms += _forms(problem, columns, rows, budget)
    added = dict(enumerate(forms, len(problem.columns)))
    return replace(
        problem,
        columns=problem.columns + [ExactRow({z: 1}) for z in added],
        rows=problem.rows + [ExactRow(form | {z: -1}, lower=0, upper=0) for z, form in added.items()],
        integer=problem.integer + [True] * len(added),
        forms=added,
    )
