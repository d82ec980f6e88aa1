"""The sections that show one plan on a page."""

from collections.abc import Mapping, Sequence
from typing import Literal

from mipsolve.core.families import Family
from mipsolve.report import html
from mipsolve.report.text import SHOWN_AS_ZERO

Tone = Literal["good", "open", "bad"]


def cost_section(costs: Mapping[str, float]) -> list[html.Markup]:
    """The objective by family of columns, if it has any terms."""
    return [html.section("Objective by family", "", html.bars(("Family", "Amount"), costs, "Total"))] if costs else []


def plan_tables(columns: Sequence[Family], solution: Mapping[str, float]) -> html.Markup:
    """Pivot tables of the nonzero values, under a filter."""
    cells = {place: value for place, value in enumerate(solution.values()) if abs(value) > SHOWN_AS_ZERO}
    return html.with_filter(html.pivot_tables(columns, cells)) if cells else html.tag("p", "Every column is zero.")


def change_tables(columns: Sequence[Family], changed: Mapping[int, tuple[float, float]]) -> html.Markup:
    """Pivot tables of the values before and after, by column."""
    cells = {
        place: f"{html.amount(old)} \N{RIGHTWARDS ARROW} {html.amount(new)}" for place, (old, new) in changed.items()
    }
    return html.with_filter(html.pivot_tables(columns, cells, "changed"))
