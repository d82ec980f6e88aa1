"""Write MPS. Fields keep to the fixed columns wherever they fit, and always have white space between them."""

import math
from collections.abc import Iterator
from decimal import Context, Decimal

import numpy as np

from mipsolve.core.model import INFINITE, Model
from mipsolve.formats.names import unused_name
from mipsolve.formats.numbers import EXACT_RANGE_WIDTH, spell
from mipsolve.formats.source import one_line
from mipsolve.jit import Flags


def rows_to_split(model: Model) -> Flags:
    """No RANGES entry gives crossed sides, or sides whose distance counts as infinite."""
    two_sided = np.isfinite(model.row_lower) & np.isfinite(model.row_upper)
    return two_sided & ((model.row_lower > model.row_upper) | (model.row_upper >= model.row_lower + INFINITE / 2))


def lines(model: Model) -> Iterator[str]:
    rows = [_row(*sides) for sides in zip(model.row_lower.tolist(), model.row_upper.tolist(), strict=True)]
    yield f"NAME          {one_line(model.name)}".rstrip() + "\n"
    if model.maximize:
        yield "OBJSENSE\n    MAX\n"
    yield f"ROWS\n N  {model.objective_name}\n"
    for name, (kind, _, _) in zip(model.row_names, rows, strict=True):
        yield f" {kind}  {name}\n"
    yield "COLUMNS\n"
    yield from _columns(model)
    yield "RHS\n"
    if model.offset:
        yield _card("", "RHS", model.objective_name, spell(-model.offset))
    named = list(zip(model.row_names, rows, strict=True))
    yield from (_card("", "RHS", name, spell(side)) for name, (_, side, _) in named if side)
    yield from _section("RANGES", (_card("", "RANGE", name, width) for name, (_, _, width) in named if width))
    yield from _section("BOUNDS", _bounds(model))
    yield from _section("SOS", _sets(model))
    switches = ((model.row_names[rule.row], model.column_names[rule.column], rule.value) for rule in model.indicators)
    yield from _section("INDICATORS", (_card("IF", row, column, str(value)) for row, column, value in switches))
    yield "ENDATA\n"


def _card(kind: str, first: str, second: str, value: str) -> str:
    return f" {kind:2} {first:8}  {second:8}  {value:>12}".rstrip() + "\n"


def _section(keyword: str, cards: Iterator[str]) -> Iterator[str]:
    if first := next(cards, None):
        yield f"{keyword}\n{first}"
        yield from cards


def _row(lower: float, upper: float) -> tuple[str, float, str]:
    """Type, right-hand side and range. A free row is an L row, because readers drop a second N row."""
    if lower == upper:
        return "E", lower, ""
    if lower == -math.inf:
        return "L", upper, ""
    if upper == math.inf:
        return "G", lower, ""
    kind, side, other, sign = ("G", lower, upper, 1) if abs(lower) <= abs(upper) else ("L", upper, lower, -1)
    for width in (float(f"{upper - lower:.12g}"), upper - lower):
        if side + sign * width == other:
            return kind, side, spell(width)
    exact = Context(prec=40).subtract(Decimal(upper), Decimal(lower))
    return kind, side, f"{exact:.{EXACT_RANGE_WIDTH - 5}e}"


def _columns(model: Model) -> Iterator[str]:
    matrix = model.matrix
    starts = matrix.indptr.tolist()
    marked = False
    for column, name in enumerate(model.column_names):
        if marked != model.integer[column]:
            marked = not marked
            yield _marker(marked)
        start, end = starts[column : column + 2]
        if model.cost[column] or start == end:
            yield _card("", name, model.objective_name, spell(model.cost[column]))
        for row, value in zip(matrix.indices[start:end].tolist(), matrix.data[start:end].tolist(), strict=True):
            yield _card("", name, model.row_names[row], spell(value))
    if marked:
        yield _marker(False)


def _marker(opening: bool) -> str:
    return f"    MARKER    'MARKER'                 '{'INTORG' if opening else 'INTEND'}'\n"


def _bounds(model: Model) -> Iterator[str]:
    parts = (model.lower.tolist(), model.upper.tolist(), model.integer.tolist(), model.semi.tolist())
    set_name = unused_name("BOUND", set(model.column_names))  # HiGHS would take it for the column of that name
    for name, *column in zip(model.column_names, *parts, strict=True):
        for kind, value in _column_bounds(*column):
            yield _card(kind, set_name, name, value)


def _column_bounds(lower: float, upper: float, integer: bool, semi: bool) -> Iterator[tuple[str, str]]:
    """Every default that solvers disagree on is spelt out."""
    if not semi and lower == upper:
        yield "FX", spell(lower)
        return
    if not semi and lower == -math.inf and upper == math.inf:
        yield "FR", ""
        return
    if lower == -math.inf:
        yield "MI", ""
    elif lower or semi or upper < 0:
        yield "LO", spell(lower)
    if semi:
        yield "SI" if integer else "SC", spell(upper)
    elif upper < math.inf:
        yield "UP", spell(upper)
    elif integer:
        yield "PL", ""


def _sets(model: Model) -> Iterator[str]:
    for members in model.sets:
        yield f" S{members.kind} {members.name}\n"
        for column, weight in zip(members.columns, members.weights, strict=True):
            yield f"    {model.column_names[column]:8}  {spell(weight)}\n"
