"""Read, solve and write models from Python. The command line and the integrations go through here."""

import math
import numbers
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from mipsolve import events, formats, solver
from mipsolve.errors import InputError
from mipsolve.formats.source import MEGABYTE
from mipsolve.model import Model
from mipsolve.options import Options
from mipsolve.report import open_log
from mipsolve.result import Result, relative_gap
from mipsolve.solver import StoppingListener

FilePath = str | os.PathLike[str]


@dataclass(frozen=True)
class Update(events.Progress):
    """What a callback is told. `values` is set only when a new best solution has just been found."""

    values: dict[str, float] | None = None

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.bound)


def read(path: FilePath, *, max_size: float | None = None) -> Model:
    """Read an MPS or LP file, plain or compressed. `max_size` limits its unpacked size, in megabytes."""
    if max_size is None:
        return formats.read_model(os.fspath(path))
    if not 0 < max_size < math.inf:
        raise InputError(f"max_size must be a positive number of megabytes, not {max_size}")
    return formats.read_model(os.fspath(path), max_bytes=math.ceil(max_size * MEGABYTE))


def write(model: Model, path: FilePath, format: str | None = None) -> list[str]:
    """Write a model as "mps" or "lp", by default as the file's name says. Return the warnings."""
    return formats.write_model(model, os.fspath(path), format)


def solve(
    model: Model | FilePath,
    options: Options | None = None,
    *,
    start: Mapping[str, float] | None = None,
    debug_solution: Mapping[str, float] | None = None,
    callback: Callable[[Update], bool | None] | None = None,
    listener: StoppingListener | None = None,
    log: bool = False,
    **changes: Any,
) -> Result:
    """Solve a model, or the model in a file. Any field of `Options` may be given as a keyword.

    `start` is a full or partial solution by column name. `callback` hears of progress and of each new best solution,
    and returns True to stop the search. `listener` hears every event of `mipsolve.events` in the same way.
    Nothing is printed unless `log` is set.
    """
    options = settle_options(options, **changes)
    if isinstance(model, str | os.PathLike):
        model = read(model)
    if not isinstance(model, Model):
        raise InputError(f"the model must be a Model or a path, not {type(model).__name__}")
    printer = open_log("progress") if log else None
    candidates = (printer, listener, _updating(model, callback) if callback else None)
    listeners: list[StoppingListener] = [each for each in candidates if each]

    def tell_all(event: events.Event) -> bool:
        stops = [each(event) for each in listeners]
        return any(stops)

    result = solver.solve(model, options, tell_all if listeners else None, _hints(model, start, debug_solution))
    if printer:
        printer.finish(result)
    return result


def settle_options(options: Options | None = None, **changes: Any) -> Options:
    """Apply keywords and the environment to the options. A keyword set to None changes nothing."""
    names = [field.name for field in fields(Options)]
    if unknown := sorted(changes.keys() - set(names)):
        raise InputError(f"there is no option {unknown[0]!r}; the options are {', '.join(names)}")
    given = {name: _plain(name, value) for name, value in changes.items() if value is not None}
    options = replace(options or Options(), **given)
    if options.threads is None and (threads := os.environ.get("MIPSOLVE_THREADS", "").strip()):
        if not threads.isdecimal() or int(threads) < 1:
            raise InputError(f"MIPSOLVE_THREADS must be a whole number of at least 1, not {threads!r}")
        options = replace(options, threads=int(threads))
    return options


def _plain(name: str, value: Any) -> Any:
    """An option's value as the plain Python type that the solver expects."""
    if name == "without":
        return frozenset([value] if isinstance(value, str) else value)
    kind = next(field.type for field in fields(Options) if field.name == name)
    if kind in (bool, bool | None):
        if value not in (0, 1):
            raise InputError(f"{name} must be True or False, not {value!r}")
        return bool(value)
    if kind in (int, int | None):
        if not isinstance(value, numbers.Real) or value % 1 != 0:
            raise InputError(f"{name} must be a whole number, not {value!r}")
        return math.floor(value)
    if kind is float:
        if not isinstance(value, numbers.Real):
            raise InputError(f"{name} must be a number, not {value!r}")
        return float(value)
    return value


def _by_column(model: Model, values: Mapping[str, float], what: str) -> dict[int, float]:
    if not isinstance(values, Mapping):
        raise InputError(f"{what} must map column names to values")
    columns = {name: column for column, name in enumerate(model.column_names)}
    for name, value in values.items():
        if name not in columns:
            raise InputError(f"{what} names {name!r}, which is not a column of the model")
        if not isinstance(value, numbers.Real) or not math.isfinite(value):
            raise InputError(f"{what} gives {name} the value {value!r}, which is not a finite number")
    return {columns[name]: float(value) for name, value in values.items()}


def _hints(model: Model, start: Mapping[str, float] | None, optimum: Mapping[str, float] | None) -> solver.Hints:
    point = None
    if optimum is not None:
        given = _by_column(model, optimum, "the debug solution")
        point = np.zeros(model.columns)
        point[list(given)] = list(given.values())
    return solver.Hints(None if start is None else _by_column(model, start, "the start"), point)


def _updating(model: Model, callback: Callable[[Update], bool | None]) -> StoppingListener:
    def listen(event: events.Event) -> bool | None:
        if isinstance(event, events.NewSolution):
            values = dict(zip(model.column_names, event.values.tolist(), strict=False))
            return callback(Update(**vars(event.progress), values=values))
        return callback(Update(**vars(event))) if isinstance(event, events.Progress) else None

    return listen
