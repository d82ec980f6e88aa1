"""Rows by column name, as a caller states them, and the checks that they and other single changes must pass."""

import math
from array import array
from collections.abc import Mapping
from dataclasses import dataclass

from mipsolve.core.errors import InputError
from mipsolve.core.model import INFINITE


@dataclass(frozen=True)
class Row:
    """`lower <= sum of coefficient * column <= upper`, with the coefficients in `terms` by column name."""

    terms: Mapping[str, float]
    lower: float = -math.inf
    upper: float = math.inf
    name: str | None = None


def as_number(what: str, given: float) -> float:
    """Any number but NaN. `what` names it in the error."""
    try:
        (value,) = array("d", [given])  # unlike float(), this refuses text
    except (TypeError, OverflowError):
        value = math.nan
    if math.isnan(value):
        raise InputError(f"{what} must be a number, not {given!r}")
    return value


def as_finite(what: str, given: float) -> float:
    """A coefficient or a cost."""
    if math.isinf(value := as_number(what, given)):
        raise InputError(f"{what} must be finite, not {value}")
    return value


def as_limit(what: str, given: float) -> float:
    """A bound or a side. A huge one is infinite."""
    value = as_number(what, given)
    return value if abs(value) < INFINITE else math.copysign(math.inf, value)


def as_mark(what: str, given: object) -> bool:
    """True or False, which 1 and 0 may stand for."""
    if given not in (0, 1):
        raise InputError(f"{what} must be True or False, not {given!r}")
    return bool(given)


def place_of(kind: str, name: str, places: Mapping[str, int]) -> int:
    """`kind` is "row" or "column"."""
    if not isinstance(name, str) or name not in places:
        raise InputError(f"the model has no {kind} {name!r}")
    return places[name]


def numbered(terms: Mapping[str, float], kind: str, places: Mapping[str, int]) -> list[tuple[int, float]]:
    """The nonzero terms, with each name replaced by its place."""
    if not hasattr(terms, "items"):
        raise InputError(f"the terms must map {kind} names to coefficients, but are a {type(terms).__name__}")
    found = []
    for name, given in terms.items():
        place = place_of(kind, name, places)
        if value := as_finite(f"the coefficient of {name}", given):
            found.append((place, value))
    return found


def sides_of(row: Row) -> tuple[float, float]:
    """The row's lower and upper side, checked."""
    return as_limit("a row's lower side", row.lower), as_limit("a row's upper side", row.upper)
