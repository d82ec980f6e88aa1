"""A change to a model, written `PATTERN.FIELD OP NUMBER`, and a sweep, written `PATTERN.FIELD OP FROM:TO:POINTS`."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from mipsolve.core.errors import InputError
from mipsolve.core.model import INFINITE, Model
from mipsolve.core.patterns import matches, matching
from mipsolve.formats.source import quote
from mipsolve.jit import Floats, Ints, as_ints

FIELDS = ("value", "lower", "upper", "cost", "rhs")
ARRAYS = ("cost", "lower", "upper", "row_lower", "row_upper")
DEFAULT_POINTS, MOST_POINTS = 11, 10_000
_CHANGE = re.compile(r"(.+)\.\s*([A-Za-z]+)\s*([-+*]?=)\s*([^=]+)", re.DOTALL)
_THOUSANDS_OR_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_TYPOGRAPHY = str.maketrans("\u2212\u2013\u00a0\u202f", "--  ")


@dataclass(frozen=True)
class Change:
    """`places` are rows if `of_rows`, and else columns."""

    pattern: str
    field: str
    operator: str
    number: float
    places: Ints
    of_rows: bool

    @property
    def subject(self) -> str:
        """The change without its number."""
        return f"{self.pattern}.{self.field} {self.operator}"

    @property
    def text(self) -> str:
        """The change as it would be written."""
        return f"{self.subject} {self.number + 0.0:.10g}"

    def of(self, values: Floats) -> Floats:
        """What the values become. A missing limit stays missing unless it is set."""
        if self.operator == "=":
            return np.full(len(values), self.number)
        finite = np.abs(values) < INFINITE
        given = np.where(finite, values, 0.0)
        changed = {"*=": given * self.number, "+=": given + self.number, "-=": given - self.number}[self.operator]
        return np.where(finite, changed, values)


def _number(word: str, text: str) -> float:
    word = word.translate(_TYPOGRAPHY).strip()
    if _THOUSANDS_OR_DECIMAL.fullmatch(word):
        spellings = f"{word.replace(',', '')} or {word.replace(',', '.')}"
        raise InputError(f"in {quote(text)}, the comma may mark thousands or decimals: write {spellings}")
    try:
        if not math.isnan(number := float(word.replace(",", "."))):
            return number
    except ValueError:
        pass
    raise InputError(f"in {quote(text)}, {quote(word)} is not a number")


def _parts(model: Model, text: str) -> tuple[Change, str]:
    """The change with no number yet, and the text of that number."""
    if not (isinstance(text, str) and (match := _CHANGE.fullmatch(text.strip()))):
        raise InputError(
            f"{quote(str(text))} is not a change: write PATTERN.FIELD OP NUMBER, as in 'demand*.rhs *= 1.1',"
            " where OP is =, *= or +="
        )
    pattern, field = match[1].strip(), match[2].lower()
    if field not in FIELDS:
        raise InputError(
            f"in {quote(text)}, the field must be value, lower, upper or cost of a column, or rhs of a row"
        )
    of_rows = field == "rhs"
    own, other = (model.row_names, model.column_names) if of_rows else (model.column_names, model.row_names)
    if not (places := matches(own, pattern)) and (places := matches(other, pattern)):
        if field not in ("lower", "upper"):
            kinds = "columns, and rhs is a field of rows" if of_rows else f"rows, and {field} is a field of columns"
            raise InputError(f"{quote(pattern)} matches only {kinds}")
        of_rows = True
    places = places or matching(own, pattern, "row" if of_rows else "column")
    return Change(pattern, field, match[3], 0.0, as_ints(places), of_rows), match[4]


def _checked(model: Model, change: Change) -> Change:
    lifts_limit = change.operator == "=" and change.field in ("lower", "upper", "rhs")
    if abs(change.number) >= INFINITE and not lifts_limit:
        raise InputError(f"in {quote(change.text)}, the number must be finite")
    if change.field == "rhs" and change.operator == "=":
        lower, upper = model.row_lower[change.places], model.row_upper[change.places]
        if len(unclear := change.places[(lower != upper) & ((lower > -INFINITE) == (upper < INFINITE))]):
            name = model.row_names[unclear[0]]
            raise InputError(f"row {name} has two sides or none, so set {name}.lower or {name}.upper, not its rhs")
    return change


def parse_change(model: Model, text: str) -> Change:
    """A change, with the rows or columns that its pattern matches."""
    change, number = _parts(model, text)
    return _checked(model, replace(change, number=_number(number, text)))


def parse_sweep(model: Model, text: str) -> list[Change]:
    """The change at each of the sweep's evenly spaced numbers."""
    change, numbers = _parts(model, text)
    if len(words := numbers.split(":")) not in (2, 3):
        raise InputError(f"{quote(text)} is not a sweep: end it in FROM:TO:POINTS, as in 'budget.rhs = 100:200:11'")
    first, last, points = [*(_number(word, text) for word in words), DEFAULT_POINTS][:3]
    if not max(abs(first), abs(last)) < INFINITE or first == last:
        raise InputError(f"in {quote(text)}, the ends of the sweep must be finite and different")
    if not 2 <= points <= MOST_POINTS or points % 1:
        raise InputError(f"in {quote(text)}, the number of points must be whole, from 2 to {MOST_POINTS:,}")
    numbers_ = np.linspace(first, last, int(points)).tolist()
    tidy = (float(f"{round(number, 14 - math.ceil(math.log10(abs(last - first)))):.14g}") for number in numbers_)
    return [_checked(model, replace(change, number=number)) for number in tidy]


def changed(model: Model, changes: Iterable[Change], plan: Floats | None) -> Model:
    """The model after the changes, in order. A value that is scaled or shifted is that of the base `plan`."""
    arrays = {name: getattr(model, name).copy() for name in (*ARRAYS, "semi")}
    for change in changes:
        places = change.places
        if change.field == "value":
            if plan is None and change.operator != "=":
                raise InputError(f"{quote(change.text)} starts from the base plan's values, and there is no base plan")
            fixed = arrays["lower"][places] == arrays["upper"][places]
            before = arrays["lower"][places] if plan is None else np.where(fixed, arrays["lower"][places], plan[places])
            arrays["lower"][places] = arrays["upper"][places] = change.of(before)
            arrays["semi"][places] = False
        elif change.field == "rhs":
            for sides in arrays["row_lower"], arrays["row_upper"]:
                present = places[np.abs(sides[places]) < INFINITE]
                sides[present] = change.of(sides[present])
        else:
            values = arrays["row_" * change.of_rows + change.field]
            values[places] = change.of(values[places])
    logical = [rule.column for rule in model.indicators]
    logical += [j for rule in model.general_constraints if rule.function in ("AND", "OR") for j in rule.columns]
    for column in logical:
        if arrays["lower"][column] < min(0, model.lower[column]) or arrays["upper"][column] > max(
            1, model.upper[column]
        ):
            raise InputError(f"{model.column_names[column]} takes part in a logical condition, so it must stay 0 or 1")
    return replace(model, **arrays, scenarios=[])
