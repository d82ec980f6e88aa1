"""The model in exact numbers, with each row and the objective multiplied up to whole coefficients."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from mipsolve.certificate.writer import Exact, Writer, inequality
from mipsolve.core.limits import Control
from mipsolve.core.model import Model
from mipsolve.formats.exact import exact_numbers
from mipsolve.proof.rational import Rational, polled

Terms = dict[int, int]
UNWRITTEN = -1  # as an index in the certificate


@dataclass(slots=True)
class ExactRow:
    """`lower <= terms @ x <= upper`, which is `scale` times the certificate's constraints of these two indices."""

    terms: Terms
    scale: int = 1
    lower: Exact | None = None
    upper: Exact | None = None
    lower_index: int = UNWRITTEN
    upper_index: int = UNWRITTEN

    def holds_at(self, point: list[int]) -> bool:
        """Whether a whole point satisfies the row."""
        activity = sum(entry * point[j] for j, entry in self.terms.items())
        return (self.lower is None or activity >= self.lower) and (self.upper is None or activity <= self.upper)


@dataclass
class ExactProblem:
    """Minimise `cost @ x / cost_scale + offset`. A column's bounds are held as a row of that column alone."""

    columns: list[ExactRow]
    rows: list[ExactRow]
    integer: list[bool]
    cost: Terms
    cost_scale: int
    offset: Exact
    # The last columns may stand for sums of the others. The rows that say so read 0 = 0 in the certificate.
    forms: dict[int, Terms] = field(default_factory=dict)

    def inequality(self, terms: Terms, sense: str, side: Exact) -> str:
        """As the certificate has it, in the model's own columns."""
        if self.forms:
            total: Counter[int] = Counter()
            for k, weight in terms.items():
                total.update({j: weight * value for j, value in self.forms.get(k, {k: 1}).items()})
            terms = {j: value for j, value in total.items() if value}
        return inequality(terms, sense, side)

    def objective(self, point: list[Rational]) -> Rational:
        """Without the offset, as are all exact values of the objective in the search."""
        return Rational(sum(value * point[j] for j, value in self.cost.items()), self.cost_scale)

    def true_cost(self) -> dict[int, Exact]:
        return {j: Rational(value, self.cost_scale) for j, value in self.cost.items()}

    def objective_step(self) -> Rational | None:
        """The objective of every solution is a multiple of this, if there is such a number."""
        if not all(self.integer[j] for j in self.cost):
            return None
        return Rational(math.gcd(*self.cost.values()) or 1, self.cost_scale)


def as_exact(value: Fraction | Exact) -> Exact:
    """The value as an integer if it is whole."""
    return int(value.numerator) if value.denominator == 1 else Rational(value.numerator, value.denominator)


def over_common_denominator(values: Mapping[int, Fraction | Exact]) -> tuple[Terms, int]:
    """Whole numerators, and their least common denominator."""
    scale = math.lcm(*{int(value.denominator) for value in values.values()})
    return {k: int(value.numerator * (scale // value.denominator)) for k, value in values.items()}, scale


def _stated(
    writer: Writer, name: str, terms: Mapping[int, Fraction | int], lower: Fraction | None, upper: Fraction | None
) -> ExactRow:
    row = ExactRow(*over_common_denominator(terms))
    row.lower, row.upper = (None if side is None else as_exact(side * row.scale) for side in (lower, upper))
    if lower is not None and lower == upper:
        row.lower_index = row.upper_index = writer.state(name, inequality(terms, "E", lower))
        return row
    if lower is not None:
        row.lower_index = writer.state(name if upper is None else f"{name}:lower", inequality(terms, "G", lower))
    if upper is not None:
        row.upper_index = writer.state(name if lower is None else f"{name}:upper", inequality(terms, "L", upper))
    return row


def state_problem(model: Model, writer: Writer, control: Control) -> ExactProblem:
    """Put the model's bounds and rows into the certificate. Raises `Stopped` if a limit comes first."""
    numbers = exact_numbers(model, lambda items: polled(items, control))
    columns = [
        _stated(writer, f"bound:{name}", {j: 1}, numbers.lower.get(j), numbers.upper.get(j))
        for j, name in polled(enumerate(model.column_names), control)
    ]
    writer.bounds = len(writer.constraints)
    rows = [
        _stated(writer, f"row:{name}", numbers.rows.pop(i, {}), numbers.row_lower.get(i), numbers.row_upper.get(i))
        for i, name in polled(enumerate(model.row_names), control)
    ]
    if not writer.constraints:
        writer.state("trivial", "G 0 0")  # the format's own checker refuses an empty section
    cost, scale = over_common_denominator(numbers.cost)
    cost = {j: writer.sign * value for j, value in cost.items()}
    return ExactProblem(columns, rows, model.integer.tolist(), cost, scale, writer.sign * as_exact(numbers.offset))
