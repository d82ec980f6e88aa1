"""Write the CPLEX LP format, keeping to the part of it that other solvers read."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import astuple
from itertools import chain, groupby

import numpy as np

from mipsolve.core.constraints import GeneralConstraint
from mipsolve.core.model import Model
from mipsolve.core.scenarios import Scenario
from mipsolve.formats.functions import needs_slopes, points_of
from mipsolve.formats.numbers import spell
from mipsolve.formats.source import one_line
from mipsolve.jit import Flags

_WIDTH = 100


def rows_to_split(model: Model) -> Flags:
    """Other solvers refuse or misread `3 <= x + y <= 8`. A row with a backward arrow means something else in halves."""
    ranged = np.isfinite(model.row_lower) & np.isfinite(model.row_upper) & (model.row_lower != model.row_upper)
    ranged[[rule.row for rule in model.indicators if rule.arrow != "->"]] = False
    return ranged


def misreadings(model: Model) -> list[str]:
    """What another solver would take for a different model without a word."""
    risks = {
        "CBC drops the objective's constant from an LP file, Gurobi misreads it, and GLPK refuses it": model.offset,
        "CBC misreads indicator rows in an LP file, and HiGHS and GLPK refuse them": model.indicators,
        "CBC misreads General Constraints in an LP file": model.general_constraints,
    }
    return [text for text, present in risks.items() if present]


def lines(model: Model) -> Iterator[str]:
    """The file of a model whose names the format can hold."""
    if name := one_line(model.name):
        yield f"\\ Problem name: {name}\n"
    yield from _objectives(model)
    yield "Subject To\n"
    yield from _rows(model)
    binary = model.integer & ~model.semi & (model.lower == 0) & (model.upper == 1)
    for scenario in model.scenarios:
        binary[[j for j, bound in scenario.lower.items() if bound < 0]] = False
        binary[[j for j, bound in scenario.upper.items() if bound > 1]] = False
    if len(bounded := np.flatnonzero(~binary & ((model.lower != 0) | (model.upper < np.inf)))):
        yield "Bounds\n"
        yield from (_bound(model.column_names[j], model.lower[j], model.upper[j]) for j in bounded)
    for keyword, listed in (("Generals", model.integer & ~binary), ("Binaries", binary), ("Semis", model.semi)):
        if listed.any():
            yield f"{keyword}\n"
            yield from _wrap("", (model.column_names[column] for column in np.flatnonzero(listed)))
    if model.sets:
        yield "SOS\n"
    for members in model.sets:
        weighted = (
            f"{model.column_names[j]}:{spell(w)}" for j, w in zip(members.columns, members.weights, strict=True)
        )
        yield from _wrap(f" {members.name}: S{members.kind}::", weighted)
    if model.piecewise_costs:
        yield "PWLObj\n"
    for column, curve in model.piecewise_costs.items():
        yield from _wrap(f" {model.column_names[column]}:", _points(points_of(curve)))
    for sloped, rules in groupby(model.general_constraints, needs_slopes):
        yield "Pwl\n" if sloped else "General Constraints\n"
        for rule in rules:
            yield from _wrap(f" {rule.name}: {model.column_names[rule.result]} =", _function(rule, model.column_names))
    for scenario in model.scenarios:
        yield from _scenario(model, scenario)
    yield "End\n"


def _sense(model: Model) -> str:
    return "Maximize" if model.maximize else "Minimize"


def _objectives(model: Model) -> Iterator[str]:
    names, ranked = model.column_names, model.has_ranked_objectives
    yield _sense(model) + " multi-objectives" * ranked + "\n"
    for k, each in enumerate(model.objectives):
        # Columns are numbered as they first appear, so the first objective lists them all, even at no cost.
        costs = each.terms.items() if k else enumerate(model.cost.tolist())
        constant = [f"{'-' if each.constant < 0 else '+'} {spell(abs(each.constant))}"] if each.constant else []
        if ranked:
            priority, weight, absolute, relative = map(spell, astuple(each.rank))
            yield f" {each.name}: Priority={priority} Weight={weight} AbsTol={absolute} RelTol={relative}\n"
        terms = (_term(cost, names[column]) for column, cost in costs)
        yield from _wrap(" " if ranked else f" {each.name}:", chain(terms, constant))


def _points(points: Iterable[tuple[float, float]]) -> list[str]:
    return [f"({spell(x)}, {spell(y)})" for x, y in points]


def _function(rule: GeneralConstraint, names: list[str]) -> list[str]:
    curve, arguments = rule.curve, [names[column] for column in rule.operands]
    if curve and needs_slopes(rule):
        points = _points(zip(curve.x, curve.y, strict=True))
        return [
            f"{arguments[0]} {spell(curve.slope_before or 0)}",
            *points[:-1],
            f"{points[-1]} {spell(curve.slope_after or 0)}",
        ]
    arguments += [] if rule.constant is None else [spell(rule.constant)]
    word = {"NORM1": "NORM ( 1 )", "NORMINF": "NORM ( Inf )"}.get(rule.function, rule.function)
    first, *rest = arguments or [""]
    return [
        f"{word} ( {first}",
        *(f", {name}" for name in rest),
        *([") :", *_points(points_of(curve))] if curve else ")"),
    ]


def _scenario(model: Model, scenario: Scenario) -> Iterator[str]:
    names = model.column_names
    costs = [f" {names[column]} {spell(cost)}\n" for column, cost in scenario.cost.items()]
    sections = {
        _sense(model): costs + ([] if scenario.offset is None else [f" {spell(scenario.offset)}\n"]),
        "Subject To": [
            f" {model.row_names[i]}: {side}\n" for i, side in _sides(scenario.row_lower, scenario.row_upper)
        ],
        "Bounds": [f" {names[column]} {side}\n" for column, side in _sides(scenario.lower, scenario.upper)],
    }
    yield f"Scenario {scenario.name}\n"
    for heading, changes in sections.items():
        if changes:
            yield from (f"{heading}\n", *changes)


def _sides(lower: dict[int, float], upper: dict[int, float]) -> Iterator[tuple[int, str]]:
    for place in sorted(lower.keys() | upper.keys()):
        if lower.get(place) == upper.get(place):
            yield place, f"= {spell(lower[place])}"
        else:
            yield from (
                (place, f"{sign} {spell(sides[place])}")
                for sign, sides in ((">=", lower), ("<=", upper))
                if place in sides
            )


def _term(value: float, name: str) -> str:
    sign = "-" if value < 0 else "+"
    return f"{sign} {name}" if abs(value) == 1 else f"{sign} {spell(abs(value))} {name}"


def _wrap(line: str, pieces: Iterable[str]) -> Iterator[str]:
    for piece in pieces:
        if len(line) + len(piece) >= _WIDTH and line:
            yield line + "\n"
            line = " "
        line += " " + piece
    yield line + "\n"


def _rows(model: Model) -> Iterator[str]:
    names = model.column_names
    matrix = model.matrix.tocsr()
    starts = matrix.indptr.tolist()
    switches = {rule.row: f" {names[rule.column]} = {rule.value} {rule.arrow}" for rule in model.indicators}
    for row, (lower, upper) in enumerate(zip(model.row_lower.tolist(), model.row_upper.tolist(), strict=True)):
        entries = slice(starts[row], starts[row + 1])
        terms = list(map(_term, matrix.data[entries].tolist(), [names[j] for j in matrix.indices[entries].tolist()]))
        if not terms and names:
            terms = [_term(0.0, names[0])]
        comparison, side = ("=", lower) if lower == upper else (">=", lower) if upper == math.inf else ("<=", upper)
        if comparison == "<=" and lower > -math.inf:
            terms.insert(0, f"{spell(lower)} <=")
        yield from _wrap(f" {model.row_names[row]}:{switches.get(row, '')}", [*terms, f"{comparison} {spell(side)}"])


def _bound(name: str, lower: float, upper: float) -> str:
    if lower == upper:
        return f" {name} = {spell(lower)}\n"
    if upper == math.inf:
        return f" {name} free\n" if lower == -math.inf else f" {name} >= {spell(lower)}\n"
    return f" {'-inf' if lower == -math.inf else spell(lower)} <= {name} <= {spell(upper)}\n"
