"""Names and numbers as every report spells them."""

import re

SHOWN_AS_ZERO = 1e-9  # a value or a gap below this is round-off, and is shown as zero
LEAST_SECONDS = 1e-3  # stands in for a time of zero, where a share or a scale needs one

# Control characters could drive the terminal, direction marks reorder the line, and the rest cannot be stored.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def visible(text: str) -> str:
    """Text from a file or a file name, with each character that is unsafe to print shown as its escape."""
    return _UNSAFE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def number(value: float | None, digits: int = 10) -> str:
    return "-" if value is None else f"{value + 0.0:.{digits}g}"


def fitted(value: float | None, width: int) -> str:
    """A number with as many digits, up to ten, as fit the width."""
    digits = 10
    while digits > 1 and len(number(value, digits)) > width:
        digits -= 1
    return number(value, digits)


def percent(gap: float | None) -> str:
    if gap is None:
        return "-"
    text = f"{gap:.2%}"
    return "<0.01%" if text == "0.00%" and gap > SHOWN_AS_ZERO else text


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
