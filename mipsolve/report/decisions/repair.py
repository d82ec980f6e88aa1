"""A repair as text, JSON and HTML."""

from typing import Any, TextIO

from mipsolve.core.families import families
from mipsolve.core.result import Status, relative_gap
from mipsolve.decisions.repair import LimitChange, Repair
from mipsolve.report import html
from mipsolve.report.decisions.plan import Tone, cost_section, plan_tables
from mipsolve.report.decisions.printer import Printer, figure, study_record, why_stopped
from mipsolve.report.text import counted, percent


def _sentence(change: LimitChange) -> str:
    bound = f"{'a lower' if change.side == 'lower' else 'an upper'} bound of " * (change.kind == "bound")
    return f"{change.name} needs {bound}{figure(change.to)}, not {figure(change.from_)}"


def _verdict(found: Repair) -> tuple[str, str]:
    """The headline, and what is proved."""
    if found.status == Status.INFEASIBLE:
        return "The chosen rows and bounds cannot help", (
            "The model stays infeasible however far they move. Choose more with --rows or --bounds;"
            " mipsolve explain shows what conflicts."
        )
    if found.violation is None:
        return "No repair was found", f"{why_stopped(found.status)} before there was one."
    if not found.changes:
        return "The model is feasible as it stands", "Nothing needs to change."
    headline = f"{counted(len(found.changes), 'change makes', 'changes make')} the model feasible"
    weighted = "weighted " * any(each.weight != 1 for each in found.changes)
    size = f"The {weighted}{found.measure} is {figure(found.violation)}"
    if found.status == Status.OPTIMAL:
        return headline, f"{size}, which is proved to be the least."
    floor = f"; none is below {figure(found.violation_bound)}" if found.violation_bound else ""
    return headline, f"{size}. {why_stopped(found.status)}, so a smaller repair may exist{floor}."


def _plan(found: Repair) -> str:
    after = " with that change" * bool(found.changes)
    if found.plan_status == Status.OPTIMAL:
        return f"The best plan{after} has the objective {figure(found.objective)}."
    if found.plan_status == Status.UNBOUNDED:
        return f"The objective{after} is unbounded. One feasible plan has {figure(found.objective)}."
    gap = relative_gap(found.objective, found.bound)
    bound = "" if gap is None else f": the bound is {figure(found.bound)}, a gap of {percent(gap)}"
    advice = " Raise --effort, or solve the mended model." * (found.plan_status == Status.WORK_LIMIT)
    return (
        f"The best plan found{after} has the objective {figure(found.objective)}. It is not proved best{bound}.{advice}"
    )


def show(found: Repair, everything: bool, stream: TextIO) -> None:
    """Print the answer."""
    printer = Printer(stream, everything)
    printer.wrapped(". ".join(_verdict(found)))
    if found.changes:
        printer.console.print()
    for change in found.changes[: printer.most]:
        printer.wrapped(_sentence(change), "  ", "      ")
    printer.left_out(len(found.changes))
    if found.objective is not None:
        printer.paragraph(_plan(found))
        printer.table(["Family", "Amount"], [(name, figure(cost)) for name, cost in found.costs.items()])


def record(found: Repair) -> dict[str, Any]:
    """What the JSON holds."""
    keys = (
        "status",
        "measure",
        "violation",
        "violation_bound",
        "changes",
        "plan_status",
        "objective",
        "bound",
        "costs",
    )
    changes = [{key.rstrip("_"): value for key, value in vars(each).items()} for each in found.changes]
    return {key: getattr(found, key) for key in (*keys, "solution")} | {"changes": changes} | study_record(found)


def page(found: Repair) -> list[html.Markup]:
    """The parts of the HTML page."""
    if found.model is None:
        return [html.verdict(*_verdict(found), "bad", warnings=found.warnings)]
    figures = {
        "Changes": len(found.changes),
        f"Weighted {found.measure}": found.violation,
        "Objective": found.objective,
    }
    tone: Tone = "good" if found.status == Status.OPTIMAL else "open"
    parts = [html.verdict(*_verdict(found), tone, figures, found.warnings)]
    if found.changes:
        rows = [
            (
                each.name + f" ({each.side} bound)" * (each.kind == "bound"),
                each.from_,
                each.to,
                html.amount(each.to - each.from_, True),
                each.weight,
            )
            for each in found.changes
        ]
        parts.append(
            html.section("What must change", "", html.table(["Limit", "Is", "Needs", "Change", "Weight"], rows))
        )
    plan = html.section("The plan", _plan(found), plan_tables(families(found.model.column_names), found.solution))
    return [*parts, *cost_section(found.costs), plan]
