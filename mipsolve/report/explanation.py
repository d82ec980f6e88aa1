"""An explanation in words and tables that fit 80 columns."""

import math
import textwrap
from collections import Counter
from collections.abc import Sequence
from typing import TextIO

import numpy as np
from rich.text import Text

from mipsolve.analysis.conflict import Conflict
from mipsolve.analysis.explanation import Explanation
from mipsolve.analysis.ranging import Sensitivity
from mipsolve.analysis.ray import Ray
from mipsolve.core.model import Model
from mipsolve.core.options import Options
from mipsolve.core.result import Result, Status
from mipsolve.events import Started
from mipsolve.jit import Flags, Floats
from mipsolve.report.console import labelled, open_console, table
from mipsolve.report.members import GLUE, Member, members
from mipsolve.report.summary import verdict
from mipsolve.report.text import SHOWN_AS_ZERO, counted, fitted, number, visible
from mipsolve.report.views import VIEWS

MOST_LINES = 40  # of one list or table, unless all are asked for
WIDEST = 100
DUAL_NOISE = 1e-12  # below this a figure is round-off; duals may rightly be far smaller than values
NUMBER_WIDTH = 10
KINDS = {  # the heading, and the noun to count by
    "row": ("Rows", "row"),
    "bound": ("Bounds", "bound"),
    "integer": ("Integer", "integer column"),
    "semi-continuous": ("Semi-continuous", "semi-continuous column"),
    "set": ("Special ordered sets", "special ordered set"),
}
STOPS = {Status.TIME_LIMIT: "Time ran out", Status.INTERRUPTED: "The work was interrupted"}


def _cell(value: float) -> str:
    return fitted(None if math.isnan(value) else 0.0 if abs(value) < DUAL_NOISE else value, NUMBER_WIDTH)


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


class ExplanationPrinter:
    def __init__(self, stream: TextIO, everything: bool) -> None:
        self.console = open_console(stream)
        self.most = None if everything else MOST_LINES

    def show_model(self, model: Model, options: Options) -> None:
        for line in VIEWS["Started"](Started(model, options)):
            self.console.print(line, soft_wrap=True)

    def show_result(self, result: Result) -> None:
        self.console.print(labelled("Status", verdict(result), "bold"))
        if result.objective is not None:
            self.console.print(labelled("Objective", number(result.objective)))

    def show(self, found: Explanation) -> None:
        stop = STOPS.get(found.stopped or found.result.status)
        if found.conflict:
            self._conflict(found.conflict, stop)
        elif found.ray:
            self._ray(found.model, found.ray)
        elif found.sensitivity:
            self._sensitivity(found.model, found.sensitivity, stop)
        elif found.result.status in (Status.OPTIMAL, Status.UNBOUNDED):
            self._paragraph(f"{stop or 'An LP could not be solved accurately'}, so the analysis has no result.")
        else:
            self._paragraph(f"{stop or 'The solve failed'} before a verdict, so only the numbers are examined.")
        self._accuracy(found)

    def _wrapped(self, text: str, first: str = "", rest: str = "") -> None:
        width = max(20, min(self.console.width, WIDEST))
        wrapper = textwrap.TextWrapper(width, first, rest, break_long_words=False, break_on_hyphens=False)
        self.console.print(Text(wrapper.fill(visible(text)).replace(GLUE, " ")), soft_wrap=True)

    def _paragraph(self, text: str) -> None:
        self.console.print()
        self._wrapped(text)

    def _heading(self, text: str) -> None:
        self.console.print(Text(f"\n{text}", "bold"))

    def _left_out(self, total: int) -> None:
        if self.most is not None and total > self.most:
            self._wrapped(f"... and {total - self.most:,} more; --all lists them", "  ")

    def _conflict(self, conflict: Conflict, stop: str | None) -> None:
        found = list(members(conflict))
        tally = Counter(member.kind for member in found)
        tally["bound"] += sum(member.kind == "bound" and None not in (member.lower, member.upper) for member in found)
        sizes = _listed([counted(tally[kind], noun) for kind, (_, noun) in KINDS.items() if tally[kind]])
        text = "The relaxation is feasible, so the discrete conditions take part. " * conflict.relaxation_feasible
        text += f"No point satisfies this set of {sizes}. "
        if conflict.irreducible:
            text += "It is irreducible: drop any one member and the rest can be met."
        else:
            text += f"{stop or 'Some tests were left undecided'}, so it may not be irreducible."
        self._paragraph(text)
        for kind, (heading, _) in KINDS.items():
            if tally[kind]:
                self._heading(heading)
                self._members([member for member in found if member.kind == kind])

    def _members(self, found: list[Member]) -> None:
        shown = found[: self.most]
        if found[0].kind in ("bound", "integer"):
            self._wrapped(",  ".join(member.text.replace(" ", GLUE) for member in shown), "  ", "  ")
        else:
            for member in shown:
                label = "" if member.kind == "semi-continuous" else f"{member.name}: "
                self._wrapped(label + member.text, "  ", "      ")
        self._left_out(len(found))

    def _table(self, headings: Sequence[str], names: list[str], columns: Sequence[Floats], telling: Flags) -> None:
        """When not every line fits, the `telling` ones have the first claim."""
        if not names:
            return
        shown = np.sort(np.argsort(~telling, kind="stable")[: self.most]).tolist()
        self.console.print()
        self.console.print(table(headings, [[names[k], *(_cell(column[k]) for column in columns)] for k in shown]))
        self._left_out(len(names))

    def _ray(self, model: Model, ray: Ray) -> None:
        rate, moving = float(model.cost @ ray.direction), np.flatnonzero(ray.direction)
        text = (
            "From a feasible start, these columns can take the step below any number of times and break no row or"
            f" bound. Each step {'raises' if rate > 0 else 'lowers'} the objective by {number(abs(rate), 6)}."
        )
        if (ray.direction[model.integer] % 1).any():
            text += " A multiple of the step keeps the integer columns whole."
        self._paragraph(f"{text} Look for a missing limit on them, or a cost with the wrong sign.")
        names, columns = [model.column_names[j] for j in moving], (ray.start, ray.direction, model.cost)
        self._table(["Column", "Start", "Step", "Cost"], names, [c[moving] for c in columns], model.cost[moving] != 0)

    def _sensitivity(self, model: Model, found: Sensitivity, stop: str | None) -> None:
        if not model.is_continuous:
            logical = model.semi.any() or model.sets or model.indicators
            fixed = "integer columns and logical choices" if logical else "integer columns"
            self._paragraph(
                f"The {fixed} are fixed as in the solution. The figures describe the LP that is left:"
                " a change within a range may still make other choices better."
            )
        self._paragraph(
            "A dual or reduced cost is the change in the objective per unit rise of the row's side or the column's"
            " value. While one side or one cost stays within its range, the basis stays optimal."
            + " The optimum is degenerate, so another basis may give other duals and ranges." * found.degenerate
            + ("" if found.complete else f" {stop} before the ranges were found.")
        )
        rows = [found.activities, found.duals, found.sides, *found.side_range]
        self._table(
            ["Row", "Activity", "Dual", "Side", "From", "To"],
            model.row_names,
            rows,
            np.abs(found.duals) > SHOWN_AS_ZERO,
        )
        columns = [found.values, found.reduced_costs, model.cost, *found.cost_range]
        headings = ["Column", "Value", "Reduced", "Cost", "From", "To"]
        self._table(headings, model.column_names, columns, np.abs(found.values) > SHOWN_AS_ZERO)

    def _accuracy(self, found: Explanation) -> None:
        self._heading("Sizes of the numbers")
        for kind, (least, most) in found.magnitudes.items():
            self._wrapped(f"{kind.title():<7} {least:g}" + f" to {most:g}" * (most > least), "  ")
        if not found.accuracy:
            self._wrapped("Nothing here endangers accuracy.", "  ")
            return
        self._heading("Dangers to accuracy")
        for text in found.accuracy:
            self._wrapped(text, "  - ", "    ")
