"""Write MPS. Fields keep to the fixed columns wherever they fit, and always have white space between them."""

import math
import re
from collections.abc import Iterator
from dataclasses import astuple
from decimal import Context, Decimal
from itertools import groupby

import numpy as np

from mipsolve.core.errors import InputError
from mipsolve.core.model import INFINITE, Model
from mipsolve.core.scenarios import Scenario
from mipsolve.formats.functions import needs_slopes, points_of
from mipsolve.formats.mps_layout import INDICATOR_TYPES
from mipsolve.formats.names import unused_name
from mipsolve.formats.numbers import EXACT_RANGE_WIDTH, spell
from mipsolve.formats.source import one_line
from mipsolve.jit import Flags


def rows_to_split(model: Model) -> Flags:
    """No RANGES entry gives crossed sides or sides whose distance counts as infinite, and no scenario changes one."""
    lower, upper = model.row_lower, model.row_upper
    awkward = (lower > upper) | (upper >= lower + INFINITE / 2)
    for scenario in model.scenarios:
        for row in scenario.row_lower.keys() | scenario.row_upper.keys():
            awkward[row] |= lower[row] != upper[row] or scenario.row_lower.get(row) != scenario.row_upper.get(row)
    two_sided = np.isfinite(lower) & np.isfinite(upper)
    awkward, ranged = awkward & two_sided, two_sided & (lower != upper)
    for rule in model.indicators:
        if rule.arrow != "->" and awkward[rule.row]:
            raise InputError(
                f"MPS cannot hold the sides of indicator row {model.row_names[rule.row]}; write an LP file"
            )
        # Gurobi drops an indicator on a ranged row.
        awkward[rule.row] |= rule.arrow == "->" and ranged[rule.row]
    return awkward


def misreadings(model: Model) -> list[str]:
    """What another solver would take for a different model without a word."""
    risks = {
        "CBC ignores the OBJSENSE that makes this a maximisation, and GLPK refuses it;"
        " give CBC -max, or write an LP file": model.maximize,
        "GLPK reads the objective's constant from MPS with the opposite sign": model.offset,
    }
    return [text for text, present in risks.items() if present]


def lines(model: Model) -> Iterator[str]:
    """The file of a model whose names the format can hold."""
    objectives = model.objectives
    rows = [_row(*sides) for sides in zip(model.row_lower.tolist(), model.row_upper.tolist(), strict=True)]
    yield f"NAME          {one_line(model.name)}".rstrip() + "\n"
    if model.maximize:
        yield "OBJSENSE\n    MAX\n"
    yield "ROWS\n"
    for each in objectives:
        rank = map(spell, astuple(each.rank)) if model.has_ranked_objectives else ()
        yield "  ".join([" N", each.name, *rank]) + "\n"
    for name, (kind, _, _) in zip(model.row_names, rows, strict=True):
        yield f" {kind}  {name}\n"
    yield "COLUMNS\n"
    yield from _columns(model)
    yield "RHS\n"
    yield from (_card("", "RHS", each.name, spell(-each.constant)) for each in objectives if each.constant)
    named = list(zip(model.row_names, rows, strict=True))
    yield from (_card("", "RHS", name, spell(side)) for name, (_, side, _) in named if side)
    yield from _section("RANGES", (_card("", "RANGE", name, width) for name, (_, _, width) in named if width))
    yield from _section("BOUNDS", _bounds(model))
    yield from _section("SOS", _sets(model))
    yield from _section("INDICATORS", _indicators(model))
    yield from _section("PWLOBJ", _piecewise_costs(model))
    yield from _general_constraints(model)
    if model.scenarios:
        yield f"SCENARIOS {len(model.scenarios)}\n"
    for scenario in model.scenarios:
        yield f" NAME {scenario.name}\n"
        yield from _scenario(model, scenario, [kind for kind, _, _ in rows])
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
        for each in model.further_objectives:
            if each.terms.get(column):
                yield _card("", name, each.name, spell(each.terms[column]))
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


def _indicators(model: Model) -> Iterator[str]:
    for rule in model.indicators:
        row, column = model.row_names[rule.row], model.column_names[rule.column]
        yield _card(INDICATOR_TYPES[rule.arrow], row, column, str(rule.value))


def _piecewise_costs(model: Model) -> Iterator[str]:
    for column, curve in model.piecewise_costs.items():
        yield from (_card("", model.column_names[column], spell(x), spell(y)) for x, y in points_of(curve))


def _general_constraints(model: Model) -> Iterator[str]:
    names, taken = model.column_names, set(model.column_names if model.general_constraints else ())
    for sloped, rules in groupby(model.general_constraints, needs_slopes):
        yield "PWLNAM\n" if sloped else "GENCONS\n"
        points = []
        for rule in rules:
            curve, columns = rule.curve, [names[column] for column in rule.columns]
            if curve and sloped:
                slopes = spell(curve.slope_before or 0), spell(curve.slope_after or 0)
                yield f" {'  '.join([rule.name, *columns, *slopes])}\n"
                points += [f" {rule.name}  {spell(x)}  {spell(y)}\n" for x, y in zip(curve.x, curve.y, strict=True)]
                continue
            yield f" {rule.function.replace('NORM', 'NORM ')} {rule.name}\n"
            if curve:
                columns = ["  ".join(columns[::-1]), *(f"{spell(x)}  {spell(y)}" for x, y in points_of(curve))]
            if rule.constant is not None:
                columns.append(spell(rule.constant))
                while columns[-1] in taken:  # a column may be called 4, so the number becomes 04
                    columns[-1] = re.sub(r"(?=\d)", "0", columns[-1], count=1)
            yield from (f"    {text}\n" for text in columns)
        yield from _section("PWLCON", iter(points))


def _scenario(model: Model, scenario: Scenario, kinds: list[str]) -> Iterator[str]:
    names, objective = model.column_names, model.objective_name
    sides = {} if scenario.offset is None else {objective: -scenario.offset}
    for row in sorted(scenario.row_lower.keys() | scenario.row_upper.keys()):
        lower, upper = (
            scenario.row_lower.get(row, model.row_lower[row]),
            scenario.row_upper.get(row, model.row_upper[row]),
        )
        if not {"L": lower == -math.inf, "G": upper == math.inf, "E": lower == upper}[kinds[row]]:
            cause = f"scenario {scenario.name} gives row {model.row_names[row]} a side that it lacks"
            raise InputError(f"{cause}, which MPS cannot hold; write an LP file")
        sides[model.row_names[row]] = upper if kinds[row] == "L" else lower
    bounds = [("LO" if v > -math.inf else "MI", j, v) for j, v in scenario.lower.items()]
    bounds += [("UP" if v < math.inf else "PL", j, v) for j, v in scenario.upper.items()]
    yield from _section(" COLUMNS", (_card("", names[j], objective, spell(cost)) for j, cost in scenario.cost.items()))
    yield from _section(" RHS", (_card("", "RHS", name, spell(side)) for name, side in sides.items()))
    yield from _section(
        " BOUNDS",
        ("   " + _card(kind, "BOUND", names[j], spell(v) if math.isfinite(v) else "") for kind, j, v in bounds),
    )
