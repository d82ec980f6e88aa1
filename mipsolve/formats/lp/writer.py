"""Write the CPLEX LP format, keeping to the part of it that other solvers read."""

import math
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from mipsolve.core.model import Model
from mipsolve.formats.numbers import spell
from mipsolve.formats.source import one_line
from mipsolve.jit import Flags

_WIDTH = 100


def rows_to_split(model: Model) -> Flags:
    """Other solvers refuse or misread `3 <= x + y <= 8`."""
    return np.isfinite(model.row_lower) & np.isfinite(model.row_upper) & (model.row_lower != model.row_upper)


def lines(model: Model) -> Iterator[str]:
    if name := one_line(model.name):
        yield f"\\ Problem name: {name}\n"
    yield "Maximize\n" if model.maximize else "Minimize\n"
    # Columns are numbered as they first appear, so the objective lists them all, even at no cost.
    terms = map(_term, model.cost.tolist(), model.column_names)
    constant = [f"{'-' if model.offset < 0 else '+'} {spell(abs(model.offset))}"] if model.offset else []
    yield from _wrap(f" {model.objective_name}:", chain(terms, constant))
    yield "Subject To\n"
    yield from _rows(model)
    binary = model.integer & ~model.semi & (model.lower == 0) & (model.upper == 1)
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
    yield "End\n"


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
    switches = {rule.row: f" {names[rule.column]} = {rule.value} ->" for rule in model.indicators}
    for row, (lower, upper) in enumerate(zip(model.row_lower.tolist(), model.row_upper.tolist(), strict=True)):
        entries = slice(starts[row], starts[row + 1])
        terms = list(map(_term, matrix.data[entries].tolist(), [names[j] for j in matrix.indices[entries].tolist()]))
        if not terms and names:
            terms = [_term(0.0, names[0])]
        comparison, side = ("=", lower) if lower == upper else (">=", lower) if upper == math.inf else ("<=", upper)
        yield from _wrap(f" {model.row_names[row]}:{switches.get(row, '')}", [*terms, f"{comparison} {spell(side)}"])


def _bound(name: str, lower: float, upper: float) -> str:
    if lower == upper:
        return f" {name} = {spell(lower)}\n"
    if upper == math.inf:
        return f" {name} free\n" if lower == -math.inf else f" {name} >= {spell(lower)}\n"
    return f" {'-inf' if lower == -math.inf else spell(lower)} <= {name} <= {spell(upper)}\n"
