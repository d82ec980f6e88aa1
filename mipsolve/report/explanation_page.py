"""An explanation as the parts of an HTML page."""

import math
from collections.abc import Iterator

import numpy as np

from mipsolve.analysis.conflict import Conflict
from mipsolve.analysis.ranging import Sensitivity
from mipsolve.analysis.ray import Ray
from mipsolve.core.model import Model
from mipsolve.decisions.explanation import Explanation
from mipsolve.jit import Flags, Floats
from mipsolve.report import explanation_words as words
from mipsolve.report import html
from mipsolve.report.decisions.plan import Tone
from mipsolve.report.decisions.printer import GLUE
from mipsolve.report.members import members, rows_by_family
from mipsolve.report.summary import verdict
from mipsolve.report.text import SHOWN_AS_ZERO


def _conflict(conflict: Conflict) -> Iterator[html.Markup]:
    if tally := rows_by_family(conflict):
        shared = words.shared_labels(conflict)
        yield html.section("Rows by family", shared, html.bars(("Family", "Rows"), tally, "Total"))
    lists: list[html.Markup] = []
    for heading, group in words.grouped(list(members(conflict))).items():
        table = html.table(
            ["Name", "Condition"], [(each.name, words.condition(each).replace(GLUE, " ")) for each in group], [1]
        )
        lists.append(html.folded(f"{heading} ({len(group):,})", table, unfolded=not lists))
    yield html.section(
        "The set", "At least one member must change. mipsolve repair says by how much.", html.with_filter(*lists)
    )


def _table(headings: list[str], names: list[str], columns: list[Floats], telling: Flags) -> html.Markup:
    order = np.argsort(~telling, kind="stable").tolist()
    lines = ([names[k], *(None if math.isnan(column[k]) else float(column[k]) for column in columns)] for k in order)
    return html.with_filter(html.table(headings, lines))


def _ray(model: Model, ray: Ray) -> html.Markup:
    moving = np.flatnonzero(ray.direction)
    names, columns = (
        [model.column_names[j] for j in moving],
        [each[moving] for each in (ray.start, ray.direction, model.cost)],
    )
    return html.section(
        "The ray", "", _table(["Column", "Start", "Step", "Cost"], names, columns, model.cost[moving] != 0)
    )


def _sensitivity(model: Model, found: Sensitivity) -> Iterator[html.Markup]:
    rows = [found.activities, found.duals, found.sides, *found.side_range]
    table = _table(words.ROW_HEADINGS, model.row_names, rows, np.abs(found.duals) > SHOWN_AS_ZERO)
    yield html.section("Rows", "Those with a dual come first.", table)
    columns = [found.values, found.reduced_costs, model.cost, *found.cost_range]
    table = _table(words.COLUMN_HEADINGS, model.column_names, columns, np.abs(found.values) > SHOWN_AS_ZERO)
    yield html.section("Columns", "The nonzero ones come first.", table)


def explanation_page(found: Explanation) -> list[html.Markup]:
    """The verdict and the findings first, then the numbers' sizes."""
    result, detail = found.result, " ".join(words.paragraphs(found))
    proved = found.conflict.irreducible if found.conflict else bool(found.ray or found.sensitivity)
    tone: Tone = "open" if not proved else "good" if found.sensitivity else "bad"
    figures = {} if result.objective is None else {"Objective": result.objective}
    parts = [html.verdict(verdict(result).capitalize(), detail, tone, figures, result.warnings)]
    if found.conflict:
        parts += _conflict(found.conflict)
    elif found.ray:
        parts.append(_ray(found.model, found.ray))
    elif found.sensitivity:
        parts += _sensitivity(found.model, found.sensitivity)
    sizes = html.facts({kind.title(): words.span(*ends) for kind, ends in found.magnitudes.items()})
    dangers = [html.tag("p", text) for text in found.accuracy or [words.NO_DANGER]]
    return [*parts, html.section("Sizes of the numbers", "", sizes, *dangers)]
