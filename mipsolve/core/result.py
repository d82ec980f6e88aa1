"""What a solve returns, in the model's own names and sense."""

# ruff: noqa: RUF009  (a Deferred default is a descriptor, and holds no state of any one result)
import importlib
import math
import os
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from enum import StrEnum
from fractions import Fraction
from pathlib import Path
from typing import Any, Generic, TypeVar, cast

import numpy as np

from mipsolve.core import notebook
from mipsolve.core.basis import Basis
from mipsolve.core.model import Model
from mipsolve.core.options import Options
from mipsolve.jit import Floats

LEAST_SIZE = 1e-9  # of an objective, so that a gap at zero is defined
T = TypeVar("T")


class Status(StrEnum):
    """How a solve ended. Each member equals its string in the JSON."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    CUTOFF = "cutoff"  # proved: no solution is as good as the cutoff
    TARGET_REACHED = "target_reached"
    SOLUTION_LIMIT = "solution_limit"
    STALL_LIMIT = "stall_limit"
    WORK_LIMIT = "work_limit"
    TIME_LIMIT = "time_limit"
    NODE_LIMIT = "node_limit"
    MEMORY_LIMIT = "memory_limit"
    INTERRUPTED = "interrupted"
    NUMERICAL_ERROR = "numerical_error"


@dataclass
class Part:
    """One row of the statistics. `gains` counts what the part produces: cuts, fixings, solutions and so on."""

    calls: int = 0
    seconds: float = 0.0
    gains: int = 0


@dataclass
class Solution:
    """One member of the pool."""

    objective: float
    values: dict[str, float]


@dataclass
class Certificate:
    """What an exact solve proved. An unbounded model has no file: `values` is a point, and `ray` goes on from it."""

    path: Path | None = None
    steps: int = 0
    size: int = 0  # of the file, in bytes
    objective: Fraction | None = None
    bound: Fraction | None = None
    values: dict[str, Fraction] = field(default_factory=dict)
    ray: dict[str, Fraction] = field(default_factory=dict)


@dataclass
class Quality:
    """The largest errors of an answer, on the model as read. None where there is nothing to measure."""

    primal: float | None = None
    dual: float | None = None
    integrality: float | None = None
    ladder: list[str] = field(default_factory=list)  # the remedies that a failed check called for


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    """The difference over the larger of the two sizes, or None if either is missing."""
    if objective is None or bound is None or not math.isfinite(objective - bound):
        return None
    return abs(objective - bound) / max(abs(objective), abs(bound), LEAST_SIZE)


class Deferred(Generic[T]):
    """A field of a dataclass that is computed when it is first read, so that a quick solve pays only for what is used.

    It takes a value, or a function without arguments that returns one. Given neither, it uses `default`.
    """

    def __init__(self, default: Callable[[Any], T]) -> None:
        self.default = default

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, instance: object, owner: type) -> T:
        if instance is None:
            return cast(T, self)  # the dataclass passes this on as the argument's default
        value = instance.__dict__[self.name]
        if value is self or callable(value):
            value = instance.__dict__[self.name] = self.default(instance) if value is self else value()
        return cast(T, value)

    def __set__(self, instance: object, value: "T | Callable[[], T] | Deferred[T]") -> None:
        instance.__dict__[self.name] = value


def by_name(names: list[str], numbers: Floats) -> dict[str, float]:
    """The numbers under their names. Any beyond the last name are left out."""
    return dict(zip(names, (numbers[: len(names)] + 0.0).tolist(), strict=True))


def _named(array: str, names: str) -> Deferred[dict[str, float]]:
    def build(result: "Result") -> dict[str, float]:
        numbers = getattr(result, array)
        return {} if numbers is None or result.model is None else by_name(getattr(result.model, names), numbers)

    return Deferred(build)


def _activities(result: "Result") -> Floats | None:
    return None if result.x is None or result.model is None else np.asarray(result.model.matrix @ result.x + 0.0)


def _only_the_best(result: "Result") -> list[Solution]:
    return [] if result.x is None or result.objective is None else [Solution(result.objective, result.values)]


@dataclass(repr=False, eq=False)
class Result:
    """The answer of a solve. The dictionaries are built from the arrays when they are first read."""

    status: Status
    method: str
    objective: float | None = None
    bound: float | None = None
    values: Deferred[dict[str, float]] = _named("x", "column_names")  # empty when there is no solution
    # Duals are d(objective)/d(right-hand side). A solved LP has these three; `fixed_duals` gives two.
    duals: Deferred[dict[str, float]] = _named("row_duals", "row_names")
    reduced_costs: Deferred[dict[str, float]] = _named("column_duals", "column_names")
    basis: Deferred[Basis | None] = Deferred(lambda _: None)
    pool: Deferred[list[Solution]] = Deferred(_only_the_best)  # the best first
    counts: dict[str, int] = field(default_factory=dict)  # nodes, branches, iterations, and a method's own
    seconds: dict[str, float] = field(default_factory=dict)  # compile and solve
    parts: dict[str, Part] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    certificate: Certificate | None = None  # only of an exact solve
    quality: Deferred[Quality] = Deferred(lambda _: Quality())
    # `method` is the one asked for. It may fall back on another, and the default one may call on a special one.
    answered_by: str = ""
    answered_because: str | None = None
    # In the model's order of columns and rows, or None where the dictionary is empty.
    x: Floats | None = None
    activities: Deferred[Floats | None] = Deferred(_activities)
    row_duals: Floats | None = None
    column_duals: Floats | None = None  # the reduced costs
    objectives: dict[str, float] = field(default_factory=dict)  # by name, of a model with several
    # What was solved, and how.
    model: Deferred[Model | None] = Deferred(lambda _: None)
    options: Options | None = None
    source: str | None = None  # the model's file
    start_file: str | None = None
    work: float = 0.0  # in the units of the work limit
    history: Any = None  # the course of the solve, as the report's listener recorded it

    def __post_init__(self) -> None:
        self.answered_by = self.answered_by or self.method

    def __getstate__(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @property
    def gap(self) -> float | None:
        """The relative gap between the objective and the bound."""
        return relative_gap(self.objective, self.bound)

    # The writers lie in higher layers, so these three look them up by name when they are called.

    def write(self, path: str | os.PathLike[str], format: str | None = None) -> list[str]:
        """Write a file, and return the warnings.

        The format is "json", "report" (.html), "tables" (.csv, .xlsx), "basis" (.bas), "penalties" (.pen) or else
        "solution". By default the file's name decides.
        """
        return importlib.import_module("mipsolve.api.results").write(self, path, format)

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write one self-contained HTML page about the answer and the solve."""
        self.write(path, "report")

    def tables(self) -> dict[str, list[dict[str, Any]]]:
        """The solution as tables by family. Each is a list of records, which `pandas.DataFrame` takes as they are."""
        return importlib.import_module("mipsolve.report.tables").tables(self)

    def _summary(self) -> str:
        figures = {"objective": self.objective, "bound": None if self.bound == self.objective else self.bound}
        facts = [str(self.status), *(f"{name} {value:.10g}" for name, value in figures.items() if value is not None)]
        work = {"node": self.counts.get("nodes"), "pivot": self.counts.get("iterations"), "warning": len(self.warnings)}
        return f"Result: {', '.join(facts + [notebook.counted(count, noun) for noun, count in work.items() if count])}"

    def __eq__(self, other: object) -> bool:
        """By value. The arrays and the model are left out, since the named values say the same."""
        names = "status method objective bound values duals reduced_costs pool counts seconds parts warnings"
        return isinstance(other, Result) and all(getattr(self, name) == getattr(other, name) for name in names.split())

    def __repr__(self) -> str:
        return f"<{self._summary()}>"

    def _repr_html_(self) -> str:
        values, duals = ([item for item in named.items() if item[1]] for named in (self.values, self.duals))
        return (
            "".join(map(notebook.paragraph, [self._summary(), *self.warnings]))
            + notebook.table(["Column", "Nonzero value"], values, len(values))
            + notebook.table(["Row", "Nonzero dual"], duals, len(duals))
        )
