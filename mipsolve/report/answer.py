"""The first half of a solve's page: the verdict, the costs, the plan, the rows that bind and the dearest decisions."""

import math
from collections.abc import Iterator
from typing import Literal

import numpy as np

from mipsolve.core.result import Result, Status
from mipsolve.report import html
from mipsolve.report.afterwards import Departure, departures
from mipsolve.report.html import Markup, amount
from mipsolve.report.plan import Plan, plan_of
from mipsolve.report.text import counted, percent

MOST_DEPARTURES = 200
MOST_FAMILIES = 12  # of rows that bind
FEW_ROWS = 12  # a longer list starts folded
NO_PLAN = {
    Status.INFEASIBLE: (
        "No plan meets every constraint",
        "“mipsolve explain” finds constraints that conflict, and “mipsolve repair” the least change that mends them.",
    ),
    Status.UNBOUNDED: ("The objective has no limit", "“mipsolve explain” shows the columns that can move for ever."),
    Status.CUTOFF: ("No plan is as good as the cutoff", "This is proved."),
    Status.NUMERICAL_ERROR: ("There is no reliable answer", "The solve ran into numerical trouble."),
}

Section = Iterator[Markup]


def _verdict(result: Result) -> Markup:
    figures: dict[str, str | float] = dict(result.objectives)
    tone: Literal["good", "open", "bad"]
    if result.objective is None:
        ending = "No plan was found", "The solve stopped early, so there may be one."
        (headline, detail), tone = NO_PLAN.get(result.status, ending), "bad" if result.status in NO_PLAN else "open"
    else:
        model, best = result.model, "within the gap of the best" if result.gap else "the best"
        goal = f"{model.objective_name}, {'maximised' if model.maximize else 'minimised'}" if model else "Objective"
        figures = figures or {goal: result.objective}
        if result.status == Status.OPTIMAL:
            headline, detail, tone = "An optimal plan", f"It is proved to be {best}.", "good"
        else:
            headline, detail, tone = "A feasible plan, not proved the best", "A better one may exist.", "open"
    if result.bound is not None and result.bound != result.objective:
        figures["No plan is better than"] = result.bound
    if result.gap:
        figures["Gap"] = percent(result.gap)
    detail += f" Status: {result.status.replace('_', ' ')}."
    return html.verdict(headline, detail, tone, figures, result.warnings)


def _costs(plan: Plan) -> Section:
    if plan.family_costs:
        model, noun = plan.model, "Value" if plan.model.maximize else "Cost"
        lead = f"Of the first objective, {model.objective_name}." if model.further_objectives else ""
        yield html.section(f"{noun} by family", lead, html.bars(("Family", noun), plan.family_costs, "Total"))


def _pivots(plan: Plan) -> Section:
    nonzero = np.flatnonzero(plan.values)
    cells = dict(zip(nonzero.tolist(), plan.values[nonzero].tolist(), strict=True))
    lead = f"Nonzero: {len(cells):,} of {counted(plan.model.columns, 'column')}. Zeros are left blank."
    yield html.section("The plan", lead, html.with_filter(html.pivot_tables(plan.columns, cells)))


def _binding_rows(plan: Plan) -> Section:
    """An equation always binds, so it is listed only if it has a price."""
    model, duals = plan.model, np.nan_to_num(plan.duals)
    binds = (plan.slacks == 0) & ((model.row_lower < model.row_upper) | (duals != 0))
    if not binds.any():
        return
    priced, lead = bool(duals.any()), "These constraints have no slack."
    if priced:
        held = "" if model.is_continuous else ", with the integer decisions held"
        lead += f" A dual is the change in the objective for each unit more of the limit{held}."

    def line(row: int) -> list[str | float]:
        lower, upper, level = model.row_lower[row], model.row_upper[row], plan.activities[row]
        relation, side = ("≥", lower) if level - lower < upper - level else ("≤", upper)
        return [model.row_names[row], f"{'=' if lower == upper else relation} {amount(side)}", *[duals[row]] * priced]

    def block(title: str, members: list[int]) -> Markup:
        rows = sorted((row for row in members if binds[row]), key=lambda row: -abs(duals[row]))
        listed = html.table(["Row", "Limit", *["Dual"] * priced], map(line, rows))
        return html.folded(f"{title}: {len(rows):,} of {len(members):,}", listed, unfolded=len(rows) <= FEW_ROWS)

    # A family that binds in a few places shows a bottleneck; one that binds everywhere says little.
    indexed = [each for each in plan.rows if each.dimensions and binds[each.members].any()]
    shown = sorted(indexed, key=lambda each: binds[each.members].mean())[:MOST_FAMILIES]
    blocks, rest = [block(each.name, each.members) for each in shown], np.ones(model.rows, bool)
    rest[[row for each in shown for row in each.members]] = False
    if binds[rest].any():
        blocks.append(block("Other rows" if shown else "Rows", np.flatnonzero(rest).tolist()))
    yield html.section("The rows that bind", lead, html.with_filter(*blocks))


def _decisions(found: list[Departure] | None) -> Section:
    if found is None:
        return
    lead = "What it costs at least to depart from the plan in one decision." if found else "None is proved to be dear."
    headings, parts = ["Column", "In the plan", "If instead"], []
    if costly := [each for each in found if math.isfinite(each.bound)][:MOST_DEPARTURES]:
        proved = costly[0].cost > 0
        lines = ([*each[:3], *[each.cost if each.cost > 0 else None] * proved, each.bound] for each in costly)
        parts.append(html.table([*headings, *["Costs at least"] * proved, "Objective at best"], lines))
        if costly[-1].cost <= 0:
            lead += " Where the objective at best beats this plan's, the departure may cost nothing."
    if settled := [each[:3] for each in found if math.isinf(each.bound)]:
        title = f"{counted(len(settled), 'departure')} that no plan can make"
        parts.append(html.folded(title, html.table(headings, settled), unfolded=len(settled) <= FEW_ROWS))
    lead += " The command “mipsolve penalties --solve” finds exact costs."
    yield html.section("The costliest decisions", lead, *([html.with_filter(*parts)] if parts else []))


def answer(result: Result) -> Section:
    """The sections that a reader who knows nothing of solvers wants."""
    yield _verdict(result)
    if plan := plan_of(result):
        yield from (*_costs(plan), *_pivots(plan), *_binding_rows(plan), *_decisions(departures(result)))
