"""The members of an infeasible set, written out in the model's own names."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mipsolve.analysis.conflict import Conflict
from mipsolve.core.families import count_by_family
from mipsolve.core.model import Model
from mipsolve.jit import Floats, Ints
from mipsolve.report.decisions.printer import GLUE
from mipsolve.report.text import number

MOST_TERMS = 12


@dataclass(frozen=True)
class Member:
    """One condition of an infeasible set."""

    kind: str  # row, bound, integer, semi-continuous, set, general or cost
    name: str
    text: str
    lower: float | None = None  # the sides or bounds that take part
    upper: float | None = None
    protected: bool = False  # a row that was taken as given


def _glued(*words: str) -> str:
    return GLUE.join(words)


def _shortened(pieces: list[str], what: str) -> list[str]:
    if len(pieces) <= MOST_TERMS + 1:
        return pieces
    return [*pieces[:MOST_TERMS], _glued("...", f"({len(pieces) - MOST_TERMS:,}", "more", f"{what})")]


def _expression(model: Model, columns: Ints, coefficients: Floats) -> str:
    terms: list[str] = []
    for column, value in zip(columns.tolist(), coefficients.tolist(), strict=True):
        term = model.column_names[column] if abs(value) == 1 else _glued(number(abs(value)), model.column_names[column])
        terms.append(_glued("-" if value < 0 else "+", term) if terms else "-" * (value < 0) + term)
    return " ".join(_shortened(terms, "terms")) or "0"


def _limited(subject: str, lower: float | None, upper: float | None) -> str:
    if lower is None:
        return f"{subject} {_glued('<=', number(upper))}"
    if upper is None or lower == upper:
        return f"{subject} {_glued('>=' if upper is None else '=', number(lower))}"
    return f"{_glued(number(lower), '<=')} {subject} {_glued('<=', number(upper))}"


def members(conflict: Conflict) -> Iterator[Member]:
    """Rows first. Where both limits of a row or column take part, they make one line."""
    conditions, model = conflict.conditions, conflict.conditions.model
    lower, upper, integer, semi, sets, _ = conditions.parts(conflict.subset.copy())
    for row in (model.indicators[k].row for k in conditions.stated(conflict.subset, "indicator")):
        line = model.columns + row
        lower[line], upper[line] = conditions.lower[line] > -np.inf, conditions.upper[line] < np.inf
    protected = conditions.rows(conflict.protected)
    by_row, names = model.matrix.tocsr(), model.column_names
    switches = {rule.row: f"{names[rule.column]} = {rule.value} {rule.arrow} " for rule in model.indicators}
    limited = np.flatnonzero(lower | upper).tolist()
    for variable in sorted(limited, key=lambda variable: variable < model.columns):
        least = float(conditions.lower[variable]) if lower[variable] else None
        most = float(conditions.upper[variable]) if upper[variable] else None
        if (row := variable - model.columns) >= 0:
            entries = slice(by_row.indptr[row], by_row.indptr[row + 1])
            text = _limited(_expression(model, by_row.indices[entries], by_row.data[entries]), least, most)
            yield Member("row", model.row_names[row], switches.get(row, "") + text, least, most, bool(protected[row]))
        else:
            yield Member("bound", names[variable], _limited(names[variable], least, most), least, most)
    for column in np.flatnonzero(integer):
        yield Member("integer", names[column], names[column])
    for column in np.flatnonzero(semi):
        ends = (float(model.lower[column]), None) if model.lower[column] > 0 else (None, float(model.upper[column]))
        yield Member(
            "semi-continuous", names[column], f"{names[column]} = 0 or {_limited(names[column], *ends)}", *ends
        )
    for place in np.flatnonzero(sets):
        rule = model.sets[place]
        allowed = "one" if rule.kind == 1 else "two neighbours"
        listed = ", ".join(_shortened([names[column] for column in rule.columns], "columns"))
        yield Member("set", rule.name, f"at most {allowed} of {listed} may be nonzero")
    for general in (model.general_constraints[k] for k in conditions.stated(conflict.subset, "general")):
        yield Member("general", general.name, general.text(names))
    for j in conditions.stated(conflict.subset, "cost"):
        first, last = (end if abs(end) < np.inf else None for end in model.piecewise_costs[j].domain)
        yield Member("cost", names[j], f"the cost of {names[j]} needs {_limited(names[j], first, last)}", first, last)


def rows_by_family(conflict: Conflict) -> dict[str, int]:
    """How many of the set's rows lie in each family, the most first."""
    conditions = conflict.conditions
    return count_by_family(conditions.model.row_names, np.flatnonzero(conditions.rows(conflict.subset)).tolist())
