"""Scenarios and sweeps as text, JSON and HTML."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, TextIO

from mipsolve.core.families import families, family_names
from mipsolve.core.result import Status
from mipsolve.decisions.engine import VERDICTS
from mipsolve.decisions.what_if import Case, Sweep, WhatIf
from mipsolve.report import html
from mipsolve.report.decisions.plan import Tone, change_tables, cost_section, plan_tables
from mipsolve.report.decisions.printer import Printer, by_family, figure, in_words, study_record, why_stopped
from mipsolve.report.text import SHOWN_AS_ZERO, counted

HEADINGS = ("Scenario", "Status", "Objective", "Difference", "Changed")
PIECE_HEADINGS = ("From", "To", "Starts at", "Ends at", "Per unit")
MOST_CHANGED = 20  # lines of one scenario's changed columns, unless all are asked for
MOST_DETAILED = 50  # scenarios with a section of their own on a page
BAR_WIDTH = 30


def _margin(case: Case) -> float:
    """How far the case's optimum may lie from the best value found."""
    return 0.0 if case.best_objective is None or case.bound is None else abs(case.best_objective - case.bound)


def _is_within_gap(case: Case, base: Case) -> bool:
    return case.difference is not None and SHOWN_AS_ZERO < abs(case.difference) <= max(_margin(case), _margin(base))


def _difference(case: Case, base: Case) -> str:
    return "~" * _is_within_gap(case, base) + figure(case.difference, signed=True)


def _changed(case: Case) -> str:
    return "-" if case.difference is None else f"{len(case.changed):,}" + "*" * (not case.nearest)


def _footnotes(found: WhatIf) -> Iterator[str]:
    cases = [found.base, *found.scenarios]
    if any(_is_within_gap(case, found.base) for case in cases):
        yield "~ This is smaller than the gap left by the solves, so its sign means nothing. --gap 0 makes it exact."
    if any(case.difference is not None and not case.nearest for case in cases):
        yield "* A nearer plan that is as good may exist. A higher --effort looks further."
    if unfinished := [case for case in cases if case.status not in VERDICTS]:
        share = f"{len(unfinished):,} of the {len(cases):,} solves"
        yield f"{why_stopped(unfinished[0].status)} in {share}, so those are not proved."


def _headline(found: WhatIf) -> str:
    base, (case, *others) = found.base, found.scenarios
    if others:
        tally = Counter(in_words(each.status) for each in found.scenarios)
        return f"{counted(len(found.scenarios), 'scenario')}: {by_family(tally)}"
    if case.objective is None:
        return f"The changed model is {case.status}" if case.status in VERDICTS else "No plan was found for the change"
    if case.difference is None:
        return f"The changed model has a plan, with the objective {figure(case.objective)}"
    moved = f"changes {counted(len(case.changed), 'column')}" if case.changed else "leaves the plan as it is"
    if not case.status == base.status == Status.OPTIMAL:
        return f"The best plans found differ by {figure(case.difference, signed=True)}, which is not proved"
    if abs(case.difference) <= SHOWN_AS_ZERO or _is_within_gap(case, base):
        return f"The change costs nothing{' to within the gap' * _is_within_gap(case, base)}, and {moved}"
    verb = "raises" if case.difference > 0 else "lowers"
    return f"The change {verb} the objective by {figure(abs(case.difference))}, and {moved}"


def _family_rows(case: Case, base: Case) -> list[tuple[str, float, float, float]]:
    pairs = {name: (base.costs.get(name, 0.0), case.costs.get(name, 0.0)) for name in base.costs | case.costs}
    return [(name, old, new, new - old) for name, (old, new) in pairs.items()]


def _traded(case: Case) -> str:
    if (
        case.objective is None
        or case.best_objective is None
        or abs(case.objective - case.best_objective) <= _margin(case) + SHOWN_AS_ZERO
    ):
        return ""
    return f"The best objective is {figure(case.best_objective)}; the rest was given up for fewer changes."


def _pieces(sweep: Sweep) -> Iterator[tuple[float, float, float, float, float]]:
    """From, to, the objective at both, and the slope."""
    for (left, first), (right, last) in zip(sweep.breakpoints, sweep.breakpoints[1:], strict=False):
        yield left, right, first, last, (last - first) / (right - left) if right != left else 0.0


def _about_pieces(sweep: Sweep) -> str:
    if not sweep.exact:
        return "The search for breakpoints was cut short, so the optimum may bend between these points."
    return "This is exact: the optimum is straight along each piece, and there is none beyond them within the sweep."


def show(found: WhatIf, everything: bool, stream: TextIO) -> None:
    """Print the answer."""
    printer, base, sweep = Printer(stream, True), found.base, found.sweep
    printer.wrapped(f"{_headline(found)}.")
    names = [figure(value) for value in sweep.values] if sweep else [case.name for case in found.scenarios]
    rows = [["base", in_words(base.status), figure(base.objective), "", ""]]
    for name, case in zip(names, found.scenarios, strict=True):
        rows.append([name, in_words(case.status), figure(case.objective), _difference(case, base), _changed(case)])
    printer.table([sweep.change if sweep else HEADINGS[0], *HEADINGS[1:]], rows, 2)
    for note in _footnotes(found):
        printer.paragraph(note)
    if sweep:
        _show_chart(printer, sweep, found.scenarios)
    detail = Printer(stream, everything, MOST_CHANGED)
    if sweep and sweep.breakpoints[1:]:
        detail.paragraph(_about_pieces(sweep))
        detail.table(PIECE_HEADINGS, (list(map(figure, each)) for each in _pieces(sweep)), 0)
    compared = [case for case in found.scenarios if case.difference is not None]
    if everything or len(found.scenarios) == 1:
        stems = dict(zip(found.model.column_names, family_names(found.model.column_names), strict=True))
        for case in compared:
            _show_case(detail, case, base, stems, len(found.scenarios) > 1)
    elif compared:
        printer.paragraph("--all or --report gives each scenario's objective by family, and the columns that change.")


def _show_chart(printer: Printer, sweep: Sweep, cases: list[Case]) -> None:
    heights = [case.objective for case in cases if case.objective is not None]
    if len(set(heights)) > 1:
        low, high = min(heights), max(heights)
        printer.paragraph(f"The objective, from {figure(low)} to {figure(high)}:")
        width = max(len(figure(value)) for value in sweep.values)
        for value, case in zip(sweep.values, cases, strict=True):
            bar = (
                in_words(case.status)
                if case.objective is None
                else "#" * (1 + round(BAR_WIDTH * (case.objective - low) / (high - low)))
            )
            printer.console.print(f"  {figure(value):>{width}}  {bar}", soft_wrap=True)


def _show_case(printer: Printer, case: Case, base: Case, stems: dict[str, str], titled: bool) -> None:
    if titled:
        printer.heading(case.name)
    if traded := _traded(case):
        printer.paragraph(traded)
    rows = ((name, figure(old), figure(new), figure(rise, True)) for name, old, new, rise in _family_rows(case, base))
    printer.table(["Family", "Base", "Scenario", "Difference"], rows)
    if len(tally := Counter(stems[name] for name in case.changed)) < len(case.changed):
        printer.paragraph(f"Changed: {by_family(dict(tally.most_common()))}.")
    printer.table(["Column", "Base", "Scenario"], ((name, *map(figure, pair)) for name, pair in case.changed.items()))


def record(found: WhatIf) -> dict[str, Any]:
    """What the JSON holds."""
    base = {key: getattr(found.base, key) for key in ("name", "status", "objective", "bound", "solution", "costs")}
    cases = {"base": base, "scenarios": [vars(case) for case in found.scenarios]}
    return cases | {"sweep": found.sweep and vars(found.sweep)} | study_record(found)


def _sweep_sections(sweep: Sweep, cases: list[Case]) -> Iterator[html.Markup]:
    points = [(value, case.objective) for value, case in zip(sweep.values, cases, strict=True)]
    line = [*sweep.breakpoints, *(point for point in points if point[1] is None)] if sweep.exact else points
    marked = sweep.breakpoints if sweep.exact else points
    dots = [(x, y, f"{html.amount(y)} at {html.amount(x)}") for x, y in marked if y is not None]
    series = html.Series("objective", sorted(line, key=lambda point: point[0]), dots=dots)
    lead = "Each dot is a breakpoint." if sweep.exact else "Each dot is a solve. The line between them is only a guide."
    lead += " A cross marks a value with no plan." * any(y is None for _, y in points)
    yield html.section(
        "The sweep", lead, html.line_chart("The objective along the sweep", sweep.change.removesuffix(" ="), [series])
    )
    if sweep.breakpoints[1:]:
        pieces = html.table(PIECE_HEADINGS, _pieces(sweep))
        yield html.section("Breakpoints", _about_pieces(sweep), pieces)


def _outcome(case: Case) -> str:
    """The objective, with the status only where it says something."""
    if case.objective is None:
        return in_words(case.status)
    return html.amount(case.objective) + f" ({in_words(case.status)})" * (case.status != Status.OPTIMAL)


def page(found: WhatIf) -> list[html.Markup]:
    """The parts of the HTML page."""
    base, cases, columns = found.base, found.scenarios, families(found.model.column_names)
    places, alone = {name: place for place, name in enumerate(found.model.column_names)}, len(cases) == 1
    proved = all(case.status in VERDICTS for case in (base, *cases))
    figures: dict[str, str | float | None] = {"Base": _outcome(base)}
    if alone and cases[0].objective is not None:
        figures |= {"Scenario": _outcome(cases[0]), "Difference": html.amount(cases[0].difference, signed=True)}
    tone: Tone = "bad" if all(case.objective is None for case in cases) else "good" if proved else "open"
    parts = [html.verdict(_headline(found), cases[0].name * alone, tone, figures, found.warnings)]
    if found.sweep:
        parts += _sweep_sections(found.sweep, cases)
    elif len(differences := {case.name: case.difference for case in cases if case.difference is not None}) > 1:
        parts.append(
            html.section(
                "Difference from the base", "", html.bars(("Scenario", "Difference"), differences, signed=True)
            )
        )
    notes = [html.tag("p", note) for note in _footnotes(found)]
    rows = [("base", _outcome(base), "", "")]
    for case in cases:
        difference = "~" * _is_within_gap(case, base) + html.amount(case.difference, signed=True)
        rows.append((case.name, _outcome(case), difference, _changed(case)))
    table = html.table(["Scenario", "Objective", "Difference", "Changed"], rows)
    parts += notes if alone else [html.section("Scenarios", "", table, *notes)]
    details = []
    for case in (planned := [case for case in cases if case.objective is not None])[:MOST_DETAILED]:
        said = " ".join(
            filter(None, ["; ".join(case.changes) + "." if case.changes and not alone else "", _traded(case)])
        )
        if case.difference is None:
            content = [html.bars(("Family", "Amount"), case.costs, "Total"), plan_tables(columns, case.solution)]
        else:
            amounts = [(name, old, new, html.amount(rise, True)) for name, old, new, rise in _family_rows(case, base)]
            changed = {places[name]: pair for name, pair in case.changed.items()}
            content = [html.table(["Family", "Base", "Scenario", "Difference"], amounts)]
            content.append(change_tables(columns, changed) if changed else html.tag("p", "The plan stays as it is."))
        details.append(html.folded(case.name, *([html.tag("p", said)] if said else []), *content, unfolded=alone))
    if details:
        cut = f"These are the first {MOST_DETAILED}; the JSON has all." * (len(planned) > MOST_DETAILED)
        parts.append(html.section("What changes", cut, *details))
    if base.solution:
        parts.append(html.folded("The base plan", *cost_section(base.costs), plan_tables(columns, base.solution)))
    return parts
