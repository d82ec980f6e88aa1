"""Fixed-width tables of plain text, which read the same on a terminal and in a file."""

import math
from collections.abc import Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context

from rich.cells import cell_len

from mipsolve.report.text import SHOWN_AS_ZERO, visible

LINE_WIDTH = 80
LEAST_NAME_WIDTH = 8


def fixed(value: float | None, width: int = 12, safe_side: float = 0.0, decimals: int = 4) -> str:
    """A number with fixed decimals. One too large or too small for that gets as many digits as fit the width.

    Digits dropped for want of room round down if `safe_side` is negative and up if it is positive, so that a bound
    stays a bound.
    """
    if value is None or not math.isfinite(value):
        return "-" if value is None else f"{value}"
    value = 0.0 if abs(value) < SHOWN_AS_ZERO else value
    text = f"{value:.{decimals}f}"
    if len(text) <= width and not 0 < abs(value) < 10.0 ** (1 - decimals):
        return text
    rounding = ROUND_HALF_EVEN if not safe_side else ROUND_CEILING if safe_side > 0 else ROUND_FLOOR
    for digits in range(width if abs(value) > 1 else 3, 0, -1):
        text = f"{float(Context(prec=digits, rounding=rounding).create_decimal(f'{value:.12e}')):.{digits}g}"
        if len(text) <= width:
            break
    return text


def padded(name: str, width: int) -> str:
    """A name that fills its field. One too long has a line to itself, so that the numbers keep their columns."""
    name = visible(name)
    room = width - cell_len(name)
    return name + " " * room if room >= 0 else f"{name}\n{'':{width}}"


def listing(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """A name on the left of each row, then numbers. Columns are as wide as their contents."""
    widths = [max(cell_len(visible(cell)) for cell in column) for column in zip(headings, *rows, strict=True)]
    gap = 2 if min(widths[0], LEAST_NAME_WIDTH) + sum(widths[1:]) + 2 * len(widths[1:]) <= LINE_WIDTH else 1
    name_width = min(widths[0], max(len(headings[0]), LINE_WIDTH - sum(width + gap for width in widths[1:])))
    for name, *cells in (headings, *rows):
        numbers = (cell.rjust(width + gap) for cell, width in zip(cells, widths[1:], strict=True))
        yield (padded(name, name_width) + "".join(numbers)).rstrip()
