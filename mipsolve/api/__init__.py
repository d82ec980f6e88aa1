"""Read, solve and write models from Python. The command line and the integrations go through here."""

import math
import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TextIO

from mipsolve import formats
from mipsolve.api.inputs import (
    Values,
    as_asked,
    as_model,
    by_column,
    given_file,
    hints_for,
    read_file,
    resolve_options,
    without_cards,
)
from mipsolve.api.query import Query, Update
from mipsolve.core.errors import InputError
from mipsolve.core.model import Model
from mipsolve.core.options import OPTION_TYPES, Options
from mipsolve.core.result import Result, Status
from mipsolve.core.row_finders import RowFinder
from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.extended import solve as extended
from mipsolve.formats.source import FilePath
from mipsolve.solver import StoppingListener

if TYPE_CHECKING:
    from mipsolve.extended.check import Check
    from mipsolve.jit import Floats
    from mipsolve.penalty.table import PenaltyTable
    from mipsolve.tuning.tuner import Tuning

# What the other front ends use, besides the functions below.
__all__ = ["OPTION_TYPES", "FilePath", "Query", "Update", "as_asked", "as_model", "by_column", "hints_for"]
__all__ += ["read_file", "resolve_options", "without_cards"]


def read(path: FilePath, *, max_size: float | None = None) -> Model:
    """Read an MPS or LP file, plain or compressed. `max_size` limits its unpacked size, in megabytes."""
    return without_cards(read_file(path, max_size)).model


def write(model: Model, path: FilePath, format: str | None = None) -> list[str]:
    """Write a model as "mps" or "lp", by default as the file's name says. Return the warnings."""
    return formats.write_model(model, os.fspath(path), format)


def solve(
    model: Model | FilePath,
    options: Options | FilePath | None = None,
    *,
    start: Values | None = None,
    debug_solution: Values | None = None,
    callback: Callable[[Update], bool | None] | None = None,
    listener: StoppingListener | None = None,
    log: bool | TextIO = False,
    lazy: RowFinder | None = None,
    separator: RowFinder | None = None,
    **changes: Any,
) -> Result:
    """Solve a model, or the model in a file. Any field of `Options` may be given as a keyword.

    `options` may be an options file. The keywords `solution`, `read_basis`, `write_basis`, `read_penalties` and
    `write_penalties` name files, as the command's flags do.

    `start` is a full or partial solution, by column name or in a file. `callback` hears of progress and of each new
    best solution, and returns True to stop the search. `listener` hears every event of `mipsolve.events` in the same
    way. Nothing is printed unless `log` is True or a stream.

    `lazy` is given each candidate solution, by column name, and returns the `Row`s that it breaks; none accepts it.
    `separator` does the same at fractional points, with rows that cut off no solution.
    """
    from mipsolve.report.history import History

    callbacks: dict[str, Any] = {"callback": callback, "listener": listener, "lazy": lazy, "separator": separator}
    query = Query.of(options, start=start, debug_solution=debug_solution, log=log, **callbacks | changes)
    found = query.prepared(given_file(model, query.options.certificate is not None))
    history, source = History(), None if isinstance(model, Model) else os.fspath(model)
    result = query.solve(found.model, query.hints(found), history, source=source)
    result.history = history
    return result


def check(
    model: Model | FilePath, values: "Values | Floats", *, tolerance: float = FEASIBILITY, relax: bool = False
) -> "Check":
    """What a solution violates, and its objective. It is given by column name, as an array, or as a file."""
    from mipsolve.extended.check import check

    model = as_model(model)
    if isinstance(values, str | os.PathLike):
        values = {model.column_names[j]: value for j, value in by_column(model, values, "the solution").items()}
    return check(model, values, tolerance, relax)


def penalties(
    model: Model | FilePath,
    *,
    forced: bool = False,
    solve: bool | Sequence[str] = False,
    gap: float = 0.0,
    maximize: bool | None = None,
    time_limit: float | None = None,
    tightened: bool = False,
    start: Values | None = None,
    threads: int | None = None,
) -> "PenaltyTable":
    """What each integer decision costs at least, from the relaxation of a model, or of the model in a file.

    `forced` solves the relaxation again under each decision, for tighter bounds. `solve` adds the true cost, to within
    `gap`, of the other setting of every zero-one column, or of those named. `tightened` takes the bounds from a
    relaxation with presolve and cuts, and `start` is a known solution.
    """
    options = resolve_options(maximize=maximize, time_limit=time_limit, gap=gap, threads=threads)
    return penalty_table(as_model(model), options, forced=forced, solve=solve, tightened=tightened, start=start)[0]


def penalty_table(
    model: Model,
    options: Options,
    listener: StoppingListener | None = None,
    *,
    forced: bool = False,
    solve: bool | Sequence[str] = False,
    tightened: bool = False,
    start: Values | None = None,
) -> tuple["PenaltyTable", Status | None]:
    """The penalty table, and the limit or interruption that cut it short, if one did."""
    warnings: list[str] = []
    known = None if start is None else by_column(model, start, "the start", warnings)
    model = replace(model, warnings=[*model.warnings, *warnings])
    return extended.penalties(model, options, forced, listener, solve, tightened=tightened, start=known)


def tune(
    models: Model | FilePath | Sequence[Model | FilePath],
    options: Options | FilePath | None = None,
    *,
    time_limit: float = 60.0,
    run_limit: float | None = None,
    seeds: int = 10,
    listener: StoppingListener | None = None,
    **changes: Any,
) -> "Tuning":
    """Look for options that solve these models sooner, in `time_limit` seconds in all and `run_limit` for each solve.

    The options and the keywords hold for every run. Each model is run with up to `seeds` seeds to choose a setting,
    and with as many others to measure it.
    """
    from mipsolve.tuning.tuner import tune

    for name, value in {"time_limit": time_limit, "run_limit": 1 if run_limit is None else run_limit}.items():
        if not (isinstance(value, int | float) and 0 < value < math.inf):
            raise InputError(f"{name} must be a positive number of seconds, not {value!r}")
    if not (isinstance(seeds, int) and seeds >= 2):
        raise InputError(f"seeds must be a whole number of at least 2, not {seeds!r}")
    options = resolve_options(options, **changes)
    if not (family := [models] if isinstance(models, Model | str | os.PathLike) else list(models)):
        raise InputError("tune needs at least one model")
    return tune([as_model(model) for model in family], options, time_limit, seeds, run_limit, listener)
