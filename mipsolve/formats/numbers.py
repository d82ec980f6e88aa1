"""Numbers as model files spell them."""

import math

from mipsolve.core.model import INFINITE
from mipsolve.formats.source import LineError, quote

EXACT_RANGE_WIDTH = 28  # an MPS range this long has more digits than a float, and is added without rounding


def number_or_none(text: str) -> float | None:
    """Python's `float` less `nan` and `1_000`, plus Fortran's `1.5D+1`."""
    try:
        value = float(text)
    except ValueError:
        try:
            value = float(text.replace("D", "e").replace("d", "e"))
        except ValueError:
            return None
    return value if value == value and "_" not in text else None


def parse_number(text: str) -> float:
    """As `number_or_none`, but what is not a number is an error."""
    value = number_or_none(text)
    if value is None:
        hint = " (write decimals with a point)" if "," in text else ""
        raise LineError(f"{quote(text)} is not a number{hint}")
    return value


def parse_coefficient(text: str) -> float:
    """A number that must be finite."""
    value = parse_number(text)
    if abs(value) >= INFINITE:
        raise LineError(f"the coefficient {quote(text)} is infinite (its size must be below {INFINITE:g})")
    return value


def parse_bound(text: str) -> float:
    """A number that is infinite from a size of `INFINITE` on."""
    value = parse_number(text)
    return value if -INFINITE < value < INFINITE else math.copysign(math.inf, value)


def impossible_side(name: str, value: float) -> str:
    """The message for a side that is infinite the wrong way."""
    side = "at least +infinity" if value > 0 else "at most -infinity"
    return f"{quote(name)} cannot be {side} (a size of {INFINITE:g} or more counts as infinite)"


def check_sides(name: str, lower: float, upper: float) -> None:
    """Refuse a side that is infinite the wrong way."""
    if lower == math.inf or upper == -math.inf:
        raise LineError(impossible_side(name, lower if lower == math.inf else upper))


def spell(value: float) -> str:
    """The shortest text that reads back as the same float. Every solver takes 1e+30 for a missing side."""
    if math.isinf(value):
        return "1e+30" if value > 0 else "-1e+30"
    return repr(float(value) + 0.0).removesuffix(".0")
