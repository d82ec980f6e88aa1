"""The page of `mipsolve penalties --report`."""

from collections.abc import Iterator
from typing import Literal

from mipsolve.core.result import Status
from mipsolve.penalty.table import PenaltyTable, TrueCosts
from mipsolve.report import html, penalties_overview, penalties_solved
from mipsolve.report.html import Markup, tag
from mipsolve.report.html.blocks import MOST_ROWS
from mipsolve.report.penalties import cells_of, has_no_solution, headlines, legend, no_value_lines

MOST_CHANGES = 30


def _verdict(found: PenaltyTable, cutoff: float | None) -> Markup:
    lines = [*headlines(found), *no_value_lines(found, cutoff)]
    if found.solved:
        lines.append(penalties_solved.headline(found.solved))
    headline, status = "What each decision costs at least", (found.solved or found).status
    tone: Literal["good", "open", "bad"] = "good" if status == Status.OPTIMAL else "open"
    if found.status != Status.OPTIMAL or status == Status.INFEASIBLE or has_no_solution(found):
        headline, tone = "There are no penalties to show", "bad"
    elif found.solved and tone == "good":
        headline = "What each decision costs"
    detail = " ".join(f"{line.removesuffix('.')}." for line in lines if line)
    return html.verdict(headline, detail, tone, warnings=found.warnings)


def _true_costs(solved: TrueCosts | None) -> Iterator[Markup]:
    if solved and solved.variables:
        rows = (
            [*penalties_solved.cells(name, cost), penalties_solved.changes_text(cost, MOST_CHANGES)]
            for name, cost in solved.variables.items()
        )
        listed = html.table([*penalties_solved.HEADINGS, "Changes with it"], rows, prose=[4])
        yield html.section("True costs", penalties_solved.LEGEND, html.with_filter(listed))


def _penalties(found: PenaltyTable, cutoff: float | None) -> Iterator[Markup]:
    if not found.variables or has_no_solution(found):
        return
    groups, names = penalties_overview.by_family(found, cutoff), list(found.variables)
    counts = (penalties_overview.family_cells(found, *group) for group in groups.items())
    yield html.section("By family", "", html.table(penalties_overview.FAMILY_HEADINGS, counts))
    dearer = sorted((each for group in groups.values() for each in group if each.cost > 0), key=lambda each: -each.cost)
    if dearer:
        listed = html.table(penalties_overview.HEADINGS, (penalties_overview.cells(found, each) for each in dearer))
        lead = penalties_overview.legend(found, cutoff)
        yield html.section("The settled and the costliest decisions", lead, html.with_filter(listed))
    shown = names[: MOST_ROWS // 2]
    cut = f" The first {len(shown):,} columns are listed; --csv writes them all." if len(shown) < len(names) else ""
    yield html.folded(
        "Every penalty", tag("p", legend(found, cutoff) + cut), html.table(*cells_of(found, shown, cutoff))
    )


def render_penalties(found: PenaltyTable, cutoff: float | None, source: str) -> str:
    """`source` is the model's file."""
    parts = _verdict(found, cutoff), *_true_costs(found.solved), *_penalties(found, cutoff)
    return html.whole_page(source, "penalties", *parts)
