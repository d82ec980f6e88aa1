"""A model's numbers with no rounding, for certificates.

A float keeps only 15 digits of a literal for certain, and sums made while reading (a side from RANGES, a repeated
term, a constant moved across) are rounded too. So a reader that is asked to also keeps each number as a fraction.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import Any

from mipsolve.core.errors import InputError
from mipsolve.core.model import Model
from mipsolve.formats.source import quote
from mipsolve.formats.tokens import with_infinities
from mipsolve.jit import Floats

Numbers = dict[int, Fraction]
Watched = Callable[[Iterable[Any]], Iterator[Any]]
SMALLEST_EXPONENT = -300  # below this a float loses digits, and the fraction may not fit in memory


@lru_cache(maxsize=1 << 16)
def literal(text: str) -> Fraction:
    """The value of a text that has already been read as a finite float."""
    mantissa, _, exponent = text.lower().replace("d", "e").partition("e")
    if not (digits := Decimal(mantissa)):
        return Fraction(0)
    if digits.adjusted() + float(exponent or 0) < SMALLEST_EXPONENT:
        raise InputError(f"the number {quote(text)} is too small for a certificate")
    return Fraction(digits) * Fraction(10) ** int(exponent or 0)


@lru_cache(maxsize=1 << 16)
def shortest(value: float) -> Fraction:
    """The shortest decimal that gives a finite float."""
    return Fraction(repr(float(value)))


def spell_fraction(value: Fraction | int) -> str:
    """Such as -7/2 or 3. Python refuses to print an integer of thousands of digits, but not a Decimal."""
    try:
        return str(value)
    except ValueError:
        return f"{Decimal(value.numerator)}/{Decimal(value.denominator)}".removesuffix("/1")


@dataclass
class ExactNumbers:
    """As in `Model`. `rows` holds the matrix by row and column. A bound or side that is left out is infinite."""

    rows: defaultdict[int, Numbers] = field(default_factory=lambda: defaultdict(dict))
    cost: Numbers = field(default_factory=dict)
    offset: Fraction = Fraction(0)
    lower: Numbers = field(default_factory=dict)
    upper: Numbers = field(default_factory=dict)
    row_lower: Numbers = field(default_factory=dict)
    row_upper: Numbers = field(default_factory=dict)

    def with_rows_at(self, places: list[int]) -> "ExactNumbers":
        """Row i moves to `places[i]`. Two rows that meet there have the same terms, and one side each."""
        rows = defaultdict(dict, {places[i]: terms for i, terms in self.rows.items()})
        lower, upper = ({places[i]: side for i, side in each.items()} for each in (self.row_lower, self.row_upper))
        return ExactNumbers(rows, self.cost, self.offset, self.lower, self.upper, lower, upper)


@dataclass
class ExactModel(Model):
    """A model with the numbers that its file spells out. Defaults are not among them: use `exact_numbers`."""

    written: ExactNumbers = field(default_factory=ExactNumbers)


def _finite(values: Floats, written: Numbers, watched: Watched) -> Numbers:
    return {
        k: written[k] if k in written else shortest(value)
        for k, value in watched(enumerate(with_infinities(values).tolist()))
        if math.isfinite(value)
    }


def _still_held(written: Numbers, values: Floats, watched: Watched) -> Numbers:
    """Without the bounds that something later, such as a Binary section, has replaced."""
    return {j: bound for j, bound in watched(written.items()) if float(bound) == values[j]}


def _shortest_rows(model: Model) -> Iterator[tuple[int, Numbers]]:
    matrix = model.matrix.tocsr()
    for i, (start, end) in enumerate(pairwise(matrix.indptr.tolist())):
        terms: Numbers = {}
        for j, value in zip(matrix.indices[start:end].tolist(), matrix.data[start:end].tolist(), strict=True):
            terms[j] = terms[j] + shortest(value) if j in terms else shortest(value)
        yield i, terms


def exact_numbers(model: Model, watched: Watched = iter) -> ExactNumbers:
    """The file's own numbers if they were kept. Otherwise a float means the shortest decimal that gives it.

    Every long loop runs through `watched`, which may end it with an exception.
    """
    if isinstance(model, ExactModel):
        written, rows = model.written, iter(model.written.rows.items())
    else:
        written = ExactNumbers(
            cost={j: shortest(c) for j, c in watched(enumerate(model.cost.tolist()))}, offset=shortest(model.offset)
        )
        rows = _shortest_rows(model)
    return ExactNumbers(
        defaultdict(dict, {i: {j: value for j, value in terms.items() if value} for i, terms in watched(rows)}),
        {j: value for j, value in watched(written.cost.items()) if value},
        written.offset,
        _finite(model.lower, _still_held(written.lower, model.lower, watched), watched),
        _finite(model.upper, _still_held(written.upper, model.upper, watched), watched),
        _finite(model.row_lower, written.row_lower, watched),
        _finite(model.row_upper, written.row_upper, watched),
    )
