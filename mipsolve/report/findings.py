"""What `mipsolve explain --json` holds, as typed objects under the same names."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from mipsolve.core.model import Model
from mipsolve.core.result import Result, Status
from mipsolve.decisions.explanation import Explanation
from mipsolve.report.decisions.files import write_as
from mipsolve.report.decisions.printer import GLUE
from mipsolve.report.explanation_page import explanation_page
from mipsolve.report.explanation_record import explanation_record
from mipsolve.report.members import Member, members, rows_by_family

Interval = tuple[float, float]


@dataclass(frozen=True)
class InfeasibleSet:
    """Conditions that cannot all hold."""

    irreducible: bool  # False if a limit cut the search for a smaller set short
    members: list[Member]
    model: Model  # the set alone, ready to be written or solved
    families: dict[str, int] = field(default_factory=dict)  # how many rows of each


@dataclass(frozen=True)
class NamedRay:
    """From the solution `start`, each step along `direction` changes the objective by `objective_rate`."""

    start: dict[str, float]
    direction: dict[str, float]
    objective_rate: float


@dataclass(frozen=True)
class ColumnRange:
    """A column at the optimum, and the costs for which the basis stays optimal."""

    value: float
    reduced_cost: float
    cost: float
    cost_range: Interval | None


@dataclass(frozen=True)
class RowRange:
    """A row at the optimum, and the sides for which the basis stays optimal."""

    activity: float
    dual: float
    side: float
    side_range: Interval | None


@dataclass(frozen=True)
class Ranges:
    """The sensitivity of an optimum."""

    decisions_fixed: bool  # True for an integer model: the ranges are those of the LP left by its optimum
    degenerate: bool
    columns: dict[str, ColumnRange]
    rows: dict[str, RowRange]


@dataclass(frozen=True)
class Findings:
    """At most one of `infeasible_set`, `ray` and `sensitivity` is set, as the status calls for."""

    result: Result
    stopped: Status | None  # the limit that cut the analysis short
    magnitudes: dict[str, Interval]
    accuracy: list[str]
    infeasible_set: InfeasibleSet | None = None
    ray: NamedRay | None = None
    sensitivity: Ranges | None = None
    _write: Callable[[str | os.PathLike[str], str | None], None] | None = field(default=None, repr=False, compare=False)

    @property
    def status(self) -> Status:
        """That of the solve."""
        return self.result.status

    def write(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Write "json" or "report", by default as the file's name says."""
        assert self._write
        self._write(path, format)

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write one self-contained HTML page."""
        self.write(path, "report")


def write_explanation(found: Explanation, source: str | None, path: str | os.PathLike[str], format: str | None) -> None:
    """Write the JSON or the page. `source` is the model's file."""
    write_as(found, ("explain", explanation_record, explanation_page), source, path, format)


def findings(found: Explanation, source: str | None = None) -> Findings:
    """The explanation in the model's names."""
    record, infeasible_set, ranges = explanation_record(found), None, None
    if conflict := found.conflict:
        listed = [replace(member, text=member.text.replace(GLUE, " ")) for member in members(conflict)]
        infeasible_set = InfeasibleSet(conflict.irreducible, listed, conflict.as_model(), rows_by_family(conflict))
    if table := record.get("sensitivity"):
        columns = {name: ColumnRange(**_with_tuples(entry)) for name, entry in table["columns"].items()}
        rows = {name: RowRange(**_with_tuples(entry)) for name, entry in table["rows"].items()}
        ranges = Ranges(**table | {"columns": columns, "rows": rows})
    ray = NamedRay(**record["ray"]) if "ray" in record else None
    write = partial(write_explanation, found, source)
    return Findings(found.result, found.stopped, found.magnitudes, found.accuracy, infeasible_set, ray, ranges, write)


def _with_tuples(entry: dict[str, Any]) -> dict[str, Any]:
    return {key: tuple(value) if isinstance(value, list) else value for key, value in entry.items()}
