"""A tuning as text and as JSON."""

from dataclasses import asdict
from typing import Any, TextIO

from mipsolve import __version__, events
from mipsolve.report.console import labelled, open_console, table
from mipsolve.report.notices import Notices
from mipsolve.report.text import counted
from mipsolve.tuning.tuner import Tuning, spell


class TuningLog(Notices):
    """A line for each stage of a tuning, then the settings that were tried and the verdict."""

    def __init__(self, stream: TextIO) -> None:
        super().__init__(stream, "")
        self.console = open_console(stream)

    def show(self, event: events.Event) -> None:
        """Print a stage."""
        if isinstance(event, events.Note):
            self.console.print(labelled("Tuning", event.text), soft_wrap=True)

    def sum_up(self, tuning: Tuning) -> None:
        """Print the outcome."""
        rows = [(spell(each.changes), str(each.runs), f"{each.ratio:.2f}") for each in tuning.tried]
        if rows:
            self.console.print("", table(["Setting", "Runs", "Gain while choosing"], rows), "")
        self.console.print(labelled("Work", f"{counted(tuning.runs, 'run')} in {tuning.seconds:.1f} s"))
        self.console.print(labelled("Verdict", tuning.verdict), soft_wrap=True)


def tuning_record(tuning: Tuning, models: list[str]) -> dict[str, Any]:
    """The fields of the tuning, under their own names."""
    record = {"version": __version__, "models": models, "verdict": tuning.verdict}
    return record | asdict(tuning) | {"options": tuning.options.record()}
