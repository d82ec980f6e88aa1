"""An explanation in words and tables that fit 80 columns."""

import math
from collections.abc import Sequence

import numpy as np

from mipsolve.analysis.conflict import Conflict
from mipsolve.core.options import Options
from mipsolve.decisions.explanation import Explanation
from mipsolve.events import Started
from mipsolve.jit import Flags, Floats
from mipsolve.report import explanation_words as words
from mipsolve.report.console import labelled, table
from mipsolve.report.decisions.printer import GLUE, Printer, by_family
from mipsolve.report.members import Member, members, rows_by_family
from mipsolve.report.summary import verdict
from mipsolve.report.text import SHOWN_AS_ZERO, fitted, number
from mipsolve.report.views import VIEWS

DUAL_NOISE = 1e-12  # below this a figure is round-off; duals may rightly be far smaller than values
NUMBER_WIDTH = 10


def _cell(value: float) -> str:
    return fitted(None if math.isnan(value) else 0.0 if abs(value) < DUAL_NOISE else value, NUMBER_WIDTH)


class ExplanationPrinter(Printer):
    """Prints the model's size, the verdict and the findings."""

    def show(self, found: Explanation, options: Options) -> None:
        """Print it all."""
        model, result = found.model, found.result
        for line in VIEWS["Started"](Started(model, options)):
            self.console.print(line, soft_wrap=True)
        self.console.print(labelled("Status", verdict(result), "bold"))
        if result.objective is not None:
            self.console.print(labelled("Objective", number(result.objective)))
        for text in words.paragraphs(found):
            self.paragraph(text)
        if found.conflict:
            self._conflict(found.conflict)
        elif ray := found.ray:
            moving = np.flatnonzero(ray.direction)
            names, columns = [model.column_names[j] for j in moving], (ray.start, ray.direction, model.cost)
            self._numbers(
                ["Column", "Start", "Step", "Cost"], names, [c[moving] for c in columns], model.cost[moving] != 0
            )
        elif ranged := found.sensitivity:
            rows = [ranged.activities, ranged.duals, ranged.sides, *ranged.side_range]
            self._numbers(words.ROW_HEADINGS, model.row_names, rows, np.abs(ranged.duals) > SHOWN_AS_ZERO)
            values = [ranged.values, ranged.reduced_costs, model.cost, *ranged.cost_range]
            self._numbers(words.COLUMN_HEADINGS, model.column_names, values, np.abs(ranged.values) > SHOWN_AS_ZERO)
        self._accuracy(found)

    def _conflict(self, conflict: Conflict) -> None:
        tally = rows_by_family(conflict)
        if max(tally.values(), default=0) > 1:
            self.paragraph(f"Rows by family: {by_family(tally)}. {words.shared_labels(conflict)}")
        for heading, group in words.grouped(list(members(conflict))).items():
            self.heading(heading)
            self._members(group)

    def _members(self, found: list[Member]) -> None:
        shown = found[: self.most]
        if found[0].kind in ("bound", "integer"):
            self.wrapped(",  ".join(member.text.replace(" ", GLUE) for member in shown), "  ", "  ")
        else:
            for member in shown:
                label = "" if member.kind in ("semi-continuous", "cost") else f"{member.name}: "
                self.wrapped(label + member.text, "  ", "      ")
        self.left_out(len(found))

    def _numbers(self, headings: Sequence[str], names: list[str], columns: Sequence[Floats], telling: Flags) -> None:
        """When not every line fits, the `telling` ones have the first claim."""
        if not names:
            return
        shown = np.sort(np.argsort(~telling, kind="stable")[: self.most]).tolist()
        self.console.print()
        self.console.print(table(headings, [[names[k], *(_cell(column[k]) for column in columns)] for k in shown]))
        self.left_out(len(names))

    def _accuracy(self, found: Explanation) -> None:
        self.heading("Sizes of the numbers")
        for kind, ends in found.magnitudes.items():
            self.wrapped(f"{kind.title():<7} {words.span(*ends)}", "  ")
        if not found.accuracy:
            self.wrapped(words.NO_DANGER, "  ")
            return
        self.heading("Dangers to accuracy")
        for text in found.accuracy:
            self.wrapped(text, "  - ", "    ")
