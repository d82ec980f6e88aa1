"""What an explanation says, on the terminal and on its page alike."""

from collections import Counter

import numpy as np

from mipsolve.analysis.conflict import Conflict
from mipsolve.core.families import families
from mipsolve.core.result import Status
from mipsolve.decisions.explanation import Explanation
from mipsolve.report.decisions.printer import STOPS, listed
from mipsolve.report.members import Member, members
from mipsolve.report.text import counted, number

KINDS = {  # the heading, and the noun to count by
    "row": ("Rows", "row"),
    "protected": ("Protected rows that take part", "protected row"),
    "general": ("General constraints", "general constraint"),
    "bound": ("Bounds", "bound"),
    "integer": ("Integer", "integer column"),
    "semi-continuous": ("Semi-continuous", "semi-continuous column"),
    "set": ("Special ordered sets", "special ordered set"),
    "cost": ("Piecewise-linear costs", "piecewise-linear cost"),
}
ROW_HEADINGS = ["Row", "Activity", "Dual", "Side", "From", "To"]
COLUMN_HEADINGS = ["Column", "Value", "Reduced", "Cost", "From", "To"]
NO_DANGER = "Nothing here endangers accuracy."


def _kind(member: Member) -> str:
    return "protected" if member.protected else member.kind


def grouped(found: list[Member]) -> dict[str, list[Member]]:
    """The members under their headings."""
    groups = {heading: [each for each in found if _kind(each) == kind] for kind, (heading, _) in KINDS.items()}
    return {heading: group for heading, group in groups.items() if group}


def condition(member: Member) -> str:
    """What a member demands."""
    return "is a whole number" if member.kind == "integer" else member.text


def span(least: float, most: float) -> str:
    """A range of sizes."""
    return f"{least:g}" + f" to {most:g}" * (most > least)


def shared_labels(conflict: Conflict) -> str:
    """A sentence on the labels, such as a week, that every row of the set has among its indices."""
    chosen = conflict.conditions.rows(conflict.subset)
    indices = [
        labels
        for family in families(conflict.conditions.model.row_names)
        for row, labels in zip(family.members, family.indices, strict=True)
        if chosen[row]
    ]
    shared = (
        [label for label in dict.fromkeys(indices[0]) if label and all(label in each for each in indices)]
        if indices[1:]
        else []
    )
    return f"All are for {listed(shared)}." if shared else ""


def _about_conflict(conflict: Conflict, stop: str | None) -> str:
    found = list(members(conflict))
    tally = Counter(map(_kind, found))
    tally["bound"] += sum(member.kind == "bound" and None not in (member.lower, member.upper) for member in found)
    sizes = listed([counted(tally[kind], noun) for kind, (_, noun) in KINDS.items() if tally[kind]])
    text = "The relaxation is feasible, so the discrete conditions take part. " * conflict.relaxation_feasible
    text += f"No point satisfies this set of {sizes}. "
    if conflict.irreducible:
        return text + "It is irreducible: drop any one member and the rest can be met."
    return text + f"{stop or 'Some tests were left undecided'}, so it may not be irreducible."


def paragraphs(found: Explanation) -> list[str]:
    """What was found, and how to read it."""
    model, stop = found.model, STOPS.get(found.stopped or found.result.status)
    if found.conflict:
        return [_about_conflict(found.conflict, stop)]
    if ray := found.ray:
        rate = float(model.cost @ ray.direction)
        text = "From a feasible start, these columns can take the step below any number of times"
        text += " and break no row or bound."
        if not model.piecewise_costs:
            text += f" Each step {'raises' if rate > 0 else 'lowers'} the objective by {number(abs(rate), 6)}."
        if np.any(ray.direction[model.integer] % 1):
            text += " A multiple of the step keeps the integer columns whole."
        return [f"{text} Look for a missing limit on them, or a cost with the wrong sign."]
    if table := found.sensitivity:
        logical = model.semi.any() or model.sets or model.indicators or model.extensions
        fixed = (
            f"The integer columns{' and logical choices' * bool(logical)} are fixed as in the solution. The figures"
            " describe the LP that is left: a change within a range may still make other choices better."
        )
        reading = (
            "A dual or reduced cost is the change in the objective per unit rise of the row's side or the column's"
            " value. While one side or one cost stays within its range, the basis stays optimal."
            + " The optimum is degenerate, so another basis may give other duals and ranges." * table.degenerate
            + ("" if table.complete else f" {stop} before the ranges were found.")
        )
        return [reading] if model.is_continuous else [fixed, reading]
    if found.result.status not in (Status.OPTIMAL, Status.UNBOUNDED):
        return [f"{stop or 'The solve ended'} before a verdict, so only the numbers are examined."]
    if model.has_ranked_objectives:
        return ["Ranges and rays are for one objective, and this model has several objectives."]
    return [f"{stop or 'An LP could not be solved accurately'}, so the analysis has no result."]
