"""Where one row nearly restates another, as in other units with rounded coefficients, add their difference as a row.

The simplex cannot tell two such rows apart, so within its tolerance it would pass far beyond where they meet. Their
difference says where that is. It is taken in exact arithmetic on the decimals as written, and scaled to ordinary size.

If rounding alone explains the second row, side and all, it was meant to say the same as the first. Their difference is
then an accident, and is left to the tolerance.
"""

import math
from collections.abc import Iterator
from decimal import Decimal

import numpy as np
from scipy.sparse import csr_array

from mipsolve.core.problem import Problem
from mipsolve.jit import Floats, as_floats, as_ints
from mipsolve.presolve.additions import add_rows
from mipsolve.presolve.tolerances import CANCELLATION, FEW_ROUNDINGS, MAX_BOUND
from mipsolve.presolve.working import WorkingProblem
from mipsolve.proof.rational import Rational, shortest_decimal

NEARLY_PARALLEL = 1e-7  # rows that differ by a larger share of their largest entry differ to the simplex too
SIGNATURE_MARGIN = 100  # a signature may magnify that share
ROUNDED_DIGITS = 7  # a row with no entry this long is taken to be exact
COMPUTED_DIGITS = 16  # a side this long was summed in floating point, and is not exact as written
BASE_ENTRIES = 1000  # in the rows that are read exactly, beyond a tenth of the matrix's
LONGEST_ROW = 20_000  # reading a longer one exactly would hold up a stop


def _digits(value: float) -> tuple[int, float]:
    """How many significant digits the number is written with, and the unit of the last."""
    written = Decimal(repr(value)).normalize().as_tuple()
    return len(written.digits), 10.0 ** int(written.exponent)


def _unrounded(numbers: list[float]) -> list[tuple[Rational, Rational]]:
    """The sizes between which a row's entries, and lastly its side, may have been before they were rounded."""
    rounded = any(_digits(entry)[0] >= ROUNDED_DIGITS for entry in numbers[:-1])
    errors = (min(_digits(each)[1] / 2, NEARLY_PARALLEL * abs(each)) if rounded else 0.0 for each in numbers)
    sizes = (abs(shortest_decimal(each)) for each in numbers)
    return [(size - Rational(error), size + Rational(error)) for size, error in zip(sizes, errors, strict=True)]


def _is_restatement(row: list[float], base: list[float]) -> bool:
    """Whether one factor turns each number of `base` into that of `row`, but for rounding. Sides come last."""
    if (row[-1] == 0) != (base[-1] == 0):
        return False
    pairs = [(own, other) for own, other in zip(_unrounded(row), _unrounded(base), strict=True) if other[0]]
    return max(own[0] / other[1] for own, other in pairs) <= min(own[1] / other[0] for own, other in pairs)


def _candidates(rows: csr_array) -> Iterator[tuple[int, int]]:
    """Rows on the same columns become neighbours when sorted by a signature that ignores their scale and sign."""
    random = np.random.default_rng(0)
    long = np.flatnonzero((np.diff(rows.indptr) > 1) & (np.diff(rows.indptr) <= LONGEST_ROW))
    if len(long) < 2:
        return
    one, other = random.uniform(1, 2, (2, rows.shape[1]))
    pattern = (csr_array((np.ones(rows.nnz), rows.indices, rows.indptr), rows.shape) @ one)[long]
    signature = np.abs(rows @ one)[long] / (abs(rows) @ other)[long]
    order = np.lexsort((signature, pattern))
    near = (np.diff(pattern[order]) == 0) & (np.diff(signature[order]) < SIGNATURE_MARGIN * NEARLY_PARALLEL)
    yield from zip(long[order[:-1][near]].tolist(), long[order[1:][near]].tolist(), strict=True)


def _entries(rows: csr_array, row: int) -> Floats:
    return as_floats(rows.data[rows.indptr[row] : rows.indptr[row + 1]])


def _difference(values: Floats, base: Floats) -> tuple[Rational, list[Rational]] | None:
    """The multiple of `base` that cancels its largest entry, and what that leaves; None unless that is slight."""
    place = int(np.argmax(np.abs(base)))
    share = np.abs(values - values[place] / base[place] * base).max() / np.abs(values).max()
    if not FEW_ROUNDINGS < share < NEARLY_PARALLEL:
        return None
    pairs = [
        (shortest_decimal(one), shortest_decimal(other))
        for one, other in zip(values.tolist(), base.tolist(), strict=True)
    ]
    multiple = pairs[place][0] / pairs[place][1]
    return multiple, [one - multiple * other for one, other in pairs]


def _side(
    problem: Problem, rows: csr_array, row: int, base: int, multiple: Rational, direction: int
) -> Rational | None:
    """The side of `row - multiple * base` in this direction, if it has one that is no accident."""
    own = float((problem.row_upper if direction > 0 else problem.row_lower)[row])
    other = float((problem.row_lower if direction * multiple > 0 else problem.row_upper)[base])
    if math.isinf(own) or math.isinf(other):
        return None
    if _is_restatement([*_entries(rows, row).tolist(), own], [*_entries(rows, base).tolist(), other]):
        return None
    computed = max(_digits(own)[0], _digits(other)[0]) >= COMPUTED_DIGITS
    return (
        shortest_decimal(own)
        - multiple * shortest_decimal(other)
        + direction * Rational(CANCELLATION * abs(own) * computed)
    )


def add_row_differences(work: WorkingProblem) -> None:
    """The problem's numbers must be those of the model as read."""
    problem = work.extract()[0]
    if not (problem.matrix.data % 1).any():
        return
    rows, room = problem.matrix.tocsr(), BASE_ENTRIES + problem.matrix.nnz // 10
    start, index, entries, sides = [0], list[int](), list[float](), list[list[float]]()
    for row, base in _candidates(rows):
        columns, others = (rows.indices[rows.indptr[each] : rows.indptr[each + 1]] for each in (row, base))
        if (room := room - len(columns)) < 0 or work.control.stop:
            break
        if np.array_equal(columns, others) and (found := _difference(_entries(rows, row), _entries(rows, base))):
            multiple, terms = found
            size, ends = max(map(abs, terms)), []
            for direction in -1, 1:
                side = _side(problem, rows, row, base, multiple, direction)
                scaled = math.inf if side is None else float(side / size)
                ends.append(scaled if abs(scaled) <= MAX_BOUND else direction * math.inf)
            if any(map(math.isfinite, ends)):
                index += columns.tolist()
                entries += [float(term / size) for term in terms]
                start.append(len(index))
                sides.append(ends)
    if sides:
        added = csr_array((as_floats(entries), as_ints(index), as_ints(start)), (len(sides), problem.columns))
        add_rows(work, added, *as_floats(sides).T)
        work.gains[work.rule] += len(sides)
