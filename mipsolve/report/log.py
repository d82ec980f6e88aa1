"""The ordinary log: the model, a progress table that fits 80 columns, then the result."""

import shlex
from typing import TextIO

from rich.console import RenderableType
from rich.text import Text

from mipsolve import __version__, events
from mipsolve.core.options import Options
from mipsolve.core.result import Result, Status, relative_gap
from mipsolve.formats.steering.options_file import spell_value
from mipsolve.report.console import labelled, open_console, table
from mipsolve.report.notices import Notices
from mipsolve.report.summary import nonzeros, result_facts, verdict
from mipsolve.report.text import fitted, number, percent, visible
from mipsolve.report.views import VIEWS, relaxation_line

WIDTHS = {"Nodes": 8, "Open": 7, "Best": 13, "Bound": 13, "Gap": 7, "Pivots": 8, "Time": 6}
SOURCE_WIDTH = 10
ROWS_PER_HEADING = 25
FREE_SOLUTION_ROWS = 30  # after these, a burst of new solutions is thinned out
MOST_VALUES = 25
COLOURS = {Status.OPTIMAL: "green", Status.INFEASIBLE: "red", Status.UNBOUNDED: "red", Status.NUMERICAL_ERROR: "red"}


def _count(count: int, width: int) -> str:
    forms = (str(count), f"{count // 10**3}k", f"{count // 10**6}M")
    return next((form for form in forms if len(form) <= width), forms[-1])


def _cells(progress: events.Progress) -> list[str]:
    return [
        _count(progress.nodes, WIDTHS["Nodes"]),
        _count(progress.open_nodes, WIDTHS["Open"]),
        fitted(progress.objective, WIDTHS["Best"]),
        fitted(progress.bound, WIDTHS["Bound"]),
        percent(relative_gap(progress.objective, progress.bound)),
        _count(progress.iterations, WIDTHS["Pivots"]),
        f"{progress.seconds:.{1 if progress.seconds < 999 else 0}f}s",
    ]


def _finder(source: str) -> str:
    """The name of a part, or its last word where space is short: "jump" for "heuristics/feasibility-jump"."""
    name = visible(source.rpartition("/")[2])
    return name if len(name) <= SOURCE_WIDTH else name.replace(" ", "-").rpartition("-")[2][:SOURCE_WIDTH]


def _shown(value: object) -> str:
    """An option's value as an options file has it. Priorities may number thousands, and the JSON holds them all."""
    return f"{len(value):,} entries" if isinstance(value, dict) and len(value) > MOST_VALUES else spell_value(value)


def _aligned(cells: list[str]) -> str:
    return " ".join(cell.rjust(width) for cell, width in zip(cells, WIDTHS.values(), strict=True))


class ProgressLog(Notices):
    """The default log. It shows a row at each new solution, and otherwise at most one a second."""

    def __init__(self, stream: TextIO, source: str) -> None:
        super().__init__(stream, source)
        self.console = open_console(stream)
        self._rows_under_heading = 0
        self._solution_rows = 0
        self._shows_duals = False
        self._last_row_seconds = 0.0

    def show(self, event: events.Event) -> None:
        if isinstance(event, events.Started):
            self._shows_duals = event.options.fixed_duals
            self._print_run(event.options)
        if isinstance(event, events.Progress):
            # Rows come every second at first, and every ten seconds in a long run.
            if abs(event.seconds - self._last_row_seconds) >= min(10.0, max(1.0, event.seconds / 6)):
                self._print_row(event)
        elif isinstance(event, events.NewSolution):
            if self._solution_rows < FREE_SOLUTION_ROWS or event.progress.seconds - self._last_row_seconds >= 0.2:
                self._solution_rows += 1
                self._print_row(event.progress, event.source)
        elif isinstance(event, events.Relaxed):
            self._print(relaxation_line(event, self.presolved))
        elif view := VIEWS.get(type(event).__name__):
            for line in view(event):
                self._print(line)

    def _print_run(self, options: Options) -> None:
        self._print(labelled("Run", f"mipsolve {__version__}" + f" on {self.source}" * (self.source != "MODEL")))
        changed = {name: _shown(value) for name, value in options.record(changed_only=True).items()}
        self._print(labelled("Options", ", ".join(f"{name} = {text}" for name, text in changed.items())))

    def _print(self, line: RenderableType) -> None:
        """Print something other than a row of the progress table."""
        if self._rows_under_heading:
            self.console.print()
            self._rows_under_heading = 0
        self.console.print(line, soft_wrap=isinstance(line, Text))

    def _print_row(self, progress: events.Progress, source: str = "") -> None:
        if self._rows_under_heading % ROWS_PER_HEADING == 0:
            self.console.print(Text(f"\n{_aligned(list(WIDTHS))} Found by", "bold"), soft_wrap=True)
        row = f"{_aligned(_cells(progress))} {_finder(source)}"
        self.console.print(Text(row.rstrip(), "green" if source else ""), soft_wrap=True)
        self._rows_under_heading += 1
        self._last_row_seconds = progress.seconds

    def conclude(self, result: Result) -> None:
        self._rows_under_heading = 0
        self._print("")
        self._print(labelled("Status", verdict(result), f"bold {COLOURS.get(result.status, 'yellow')}"))
        for label, text in result_facts(result).items():
            self._print(labelled(label, text))
        if result.status in (Status.INFEASIBLE, Status.UNBOUNDED):
            self._print(labelled("To see why", f"mipsolve explain {shlex.quote(self.source)}"))
        if result.status == Status.INFEASIBLE:
            self._print(labelled("To mend it", f"mipsolve repair {shlex.quote(self.source)}"))
        if result.values:
            self._print_nonzeros(result.values, "Column", "Value", "--solution")
        if result.duals and self._shows_duals:
            self._print_nonzeros(result.duals, "Row", "Dual", "--json")

    def _print_nonzeros(self, numbers: dict[str, float], kind: str, heading: str, flag: str) -> None:
        self._print("")
        if not (values := nonzeros(numbers)):
            self._print(f"Every {kind.lower()}'s {heading.lower()} is 0.")
            return
        self._print(table([kind, heading], [(name, number(value)) for name, value in values[:MOST_VALUES]]))
        if len(values) > MOST_VALUES:
            self._print(f"... and {len(values) - MOST_VALUES:,} more nonzero; {flag} FILE writes them all")
