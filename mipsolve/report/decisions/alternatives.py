"""Alternative plans as text, JSON and HTML."""

from typing import Any, TextIO

import numpy as np

from mipsolve.core.families import families
from mipsolve.core.result import Status
from mipsolve.decisions.alternatives import Alternatives, Plan
from mipsolve.decisions.distance import differing
from mipsolve.report import html
from mipsolve.report.decisions.plan import Tone, change_tables, plan_tables
from mipsolve.report.decisions.printer import Printer, figure, study_record, why_stopped
from mipsolve.report.text import counted, percent

MOST_SIDE_BY_SIDE = 6  # plans, in a table with a column for each
MOST_DIFFERING = 12  # lines of columns that differ, unless all are asked for
MOST_DETAILED = 20  # plans with a section of their own on a page


def _verdict(found: Alternatives) -> tuple[str, str]:
    """The headline, and what is proved."""
    count = len(found.solutions)
    if not count:
        if found.status in (Status.INFEASIBLE, Status.UNBOUNDED):
            return f"The model is {found.status}", "mipsolve explain says why."
        return "No plan was found", f"{why_stopped(found.status)} before there was one."
    within = "" if found.within is None else f" within {100 * found.within:g}% of the best"
    unproved = found.status != Status.OPTIMAL
    headline = f"{counted(count, 'plan')}{within}{' found' * (unproved and bool(within))}"
    notes = []
    if found.best and found.complete:
        headline = f"The {f'{count:,} best plans' if count > 1 else 'best plan'}{within}"
        notes.append("It is proved that no other plan is better than any of them.")
    elif count > 1:
        least = min(d for k, row in enumerate(found.distances) for d in row[:k])
        notes.append(f"Any two differ in at least {least:,} of the {counted(len(found.columns), 'column')} compared.")
    if count < found.count and found.complete:
        notes.append("There are no more.")
    elif count < found.count or (found.best and not found.complete):
        reason = f"{why_stopped(found.cut_short)}, so" if found.cut_short else "The search has ended, but"
        notes.append(f"{reason} {'better' if found.best else 'more'} plans may exist.")
    if unproved:
        notes.append(f"The first plan is not proved optimal: the bound is {figure(found.bound)}.")
    return headline, " ".join(notes)


def _loss(plan: Plan, best: Plan) -> str:
    return percent(abs(plan.objective - best.objective) / abs(best.objective) if best.objective else None)


def _changes(found: Alternatives, plan: Plan) -> dict[int, tuple[float, float]]:
    """The columns in which a plan differs from the first."""
    old, new = (np.array(list(each.solution.values())) for each in (found.solutions[0], plan))
    return {int(j): (float(old[j]), float(new[j])) for j in np.flatnonzero(differing(old, new))}


def show(found: Alternatives, everything: bool, stream: TextIO) -> None:
    """Print the answer."""
    printer, plans = Printer(stream, everything), found.solutions
    printer.wrapped(". ".join(_verdict(found)))
    beside = range(min(len(plans), MOST_SIDE_BY_SIDE))
    rows = [
        [str(k + 1), figure(plan.objective), _loss(plan, plans[0]), *(f"{row[other]:,}" for other in beside)]
        for k, (plan, row) in enumerate(zip(plans, found.distances, strict=True))
    ]
    printer.table(["Plan", "Objective", "Worse by", *(f"From {k + 1}" for k in beside)], rows)
    if len(plans) > 1:
        headings = [f"Plan {k + 1}" for k in beside]
        printer.table(
            ["Family", *headings], ([name, *(figure(plans[k].costs[name]) for k in beside)] for name in plans[0].costs)
        )
        values = np.array([[plans[k].solution[name] for name in found.columns] for k in beside])
        varying = np.flatnonzero(differing(values, values[0]).any(axis=0))
        lines = ([found.columns[j], *map(figure, values[:, j])] for j in varying)
        Printer(stream, everything, MOST_DIFFERING).table(["Column", *headings], lines)


def record(found: Alternatives) -> dict[str, Any]:
    """What the JSON holds."""
    own = {key: getattr(found, key) for key in ("status", "bound", "best", "within", "complete", "distances")}
    return own | {"solutions": [vars(plan) for plan in found.solutions]} | study_record(found)


def page(found: Alternatives) -> list[html.Markup]:
    """The parts of the HTML page."""
    if not (plans := found.solutions):
        return [html.verdict(*_verdict(found), "bad", warnings=found.warnings)]
    tone: Tone = "good" if found.complete and found.status == Status.OPTIMAL else "open"
    figures = {"Best": plans[0].objective, "Worst": plans[-1].objective}
    names, columns = [f"Plan {k + 1}" for k in range(len(plans))], families(found.model.column_names)
    shown = slice(MOST_DETAILED)
    costs: list[list[str | float]] = [
        [name, plan.objective, _loss(plan, plans[0]), *plan.costs.values()]
        for name, plan in zip(names, plans, strict=True)
    ]
    distances: list[list[str | float]] = [
        [name, *row[shown]] for name, row in zip(names[shown], found.distances, strict=False)
    ]
    details = [html.folded(names[0], plan_tables(columns, plans[0].solution), unfolded=len(plans) == 1)]
    for name, plan in zip(names[1:MOST_DETAILED], plans[1:], strict=False):
        changed = _changes(found, plan)
        title = f"{name}: {counted(len(changed), 'column')} changed from plan 1"
        details.append(html.folded(title, change_tables(columns, changed), unfolded=plan is plans[1]))
    return [
        html.verdict(*_verdict(found), tone, figures, found.warnings),
        html.section("Objective by family", "", html.table(["Plan", "Objective", "Worse by", *plans[0].costs], costs)),
        html.section(
            "Distances",
            "The number of compared columns in which two plans differ.",
            html.table(["", *names[shown]], distances),
        ),
        html.section(
            "The plans",
            f"These are the first {MOST_DETAILED}; the JSON has all." * (len(plans) > MOST_DETAILED),
            *details,
        ),
    ]
