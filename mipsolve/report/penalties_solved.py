"""The true costs of `penalties --solve` as text, and their progress."""

import math
import sys
import textwrap
import time
from collections.abc import Iterator

from mipsolve.core.result import Status
from mipsolve.events import Event, Progress
from mipsolve.penalty.table import DecisionsTried, SettingsSolved, TrueCost, TrueCosts
from mipsolve.report.listing import LINE_WIDTH, listing
from mipsolve.report.notices import Notices
from mipsolve.report.text import counted, number, visible

HEADINGS = ["Column", "Set", "Cost", "Objective"]
LEGEND = (
    "Each line sets one column the other way, and gives the best that can be done then. A cost that is not proved"
    " shows as a range, with the best objective found."
)
DIGITS = 8
MOST_CHANGES = 6  # in the text
REDRAW_SECONDS, PIPED_SECONDS = 0.2, 5.0


class SolvingLog(Notices):
    """One line on standard error, redrawn on a terminal and else repeated now and then."""

    def __init__(self) -> None:
        super().__init__(sys.stderr, "")
        self._shown_at, self._width = time.monotonic(), 0

    def show(self, event: Event) -> None:
        if isinstance(event, SettingsSolved):
            text = f"Solved {event.done:,} of {counted(event.total, 'setting')}"
        elif isinstance(event, DecisionsTried):
            text = f"Strong branching: tried {event.done:,} of {counted(event.total, 'setting')}"
        elif isinstance(event, Progress):
            best, bound = ("none" if value is None else number(value) for value in (event.objective, event.bound))
            text = f"Solving the model: best {best}, bound {bound}"
        else:
            return
        redraws = self.stream.isatty()
        if time.monotonic() - self._shown_at >= (REDRAW_SECONDS if redraws else PIPED_SECONDS):
            print(f"\r{text:<{self._width}}" if redraws else f"{text}\n", end="", file=self.stream, flush=True)
            self._shown_at, self._width = time.monotonic(), len(text) * redraws

    def clear(self) -> None:
        if self._width:
            print(f"\r{'':<{self._width}}\r", end="", file=self.stream, flush=True)


def headline(solved: TrueCosts) -> str:
    ending = solved.status.replace("_", " ")
    if solved.objective is None:
        if solved.status == Status.INFEASIBLE:
            return "The model has no solution, so there are no true costs."
        return f"No solution was found ({ending}), so there are no true costs."
    best = f"Best objective {number(solved.objective)}"
    if solved.bound != solved.objective:
        best += f" (bound {'none' if solved.bound is None else number(solved.bound)})"
    proved = sum(cost.proved for cost in solved.variables.values())
    progress = f"{proved:,} of {counted(len(solved.variables), 'other setting')} solved"
    return f"{best}; {progress}" + ("" if solved.status == Status.OPTIMAL else f" ({ending})")


def cells(name: str, cost: TrueCost) -> list[str]:
    least, most = (number(value, DIGITS) for value in cost.cost)
    if math.isinf(cost.bound):
        text = "infeasible"
    else:
        text = f"{least} or more" if math.isinf(cost.cost[1]) else most if least == most else f"{least} to {most}"
    return [name, f"= {cost.setting}", text, "-" if cost.objective is None else number(cost.objective)]


def changes_text(cost: TrueCost, most: int) -> str:
    shown = [f"{name} = {number(value, DIGITS)}" for name, value in list(cost.changes.items())[:most]]
    return ", ".join(shown) + (f" and {len(cost.changes) - most:,} more" if len(cost.changes) > most else "")


def solved_lines(solved: TrueCosts, top: int | None) -> Iterator[str]:
    yield from ("", headline(solved))
    costs = list(solved.variables.items())[:top]
    if not costs:
        return
    heading, *rows = listing(HEADINGS, [cells(name, cost) for name, cost in costs])
    yield from ("", f"{heading}  Changes with it")
    room = LINE_WIDTH - len(heading) - 2
    for row, (_, cost) in zip(rows, costs, strict=True):
        texts = (visible(changes_text(cost, most)) for most in range(MOST_CHANGES, 0, -1))
        fitting = next((text for text in texts if len(text) <= room), counted(len(cost.changes), "column"))
        yield f"{row}  {fitting}".rstrip()
    if len(costs) < len(solved.variables):
        yield f"... and {len(solved.variables) - len(costs):,} cheaper; --all prints every column"
    yield from ("", *textwrap.wrap(LEGEND, LINE_WIDTH))
