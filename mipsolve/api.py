"""Read, solve and write models from Python. The command line and the integrations go through here."""

import math
import numbers
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Any, TextIO, cast

import numpy as np

from mipsolve import events, formats, solver
from mipsolve.core.errors import InputError
from mipsolve.core.model import Model
from mipsolve.core.options import OPTION_TYPES, Options, checked_value
from mipsolve.core.result import Result, relative_gap
from mipsolve.core.row_finders import RowFinder, in_arrays
from mipsolve.extended import solve as extended
from mipsolve.formats import ModelFile
from mipsolve.formats.files import check_writable
from mipsolve.formats.penalty_cards import TAKEN_ON_TRUST
from mipsolve.formats.source import MEGABYTE
from mipsolve.formats.steering.options_file import read_options
from mipsolve.report import open_log
from mipsolve.report.log_file import log_to_file
from mipsolve.report.notices import Notices
from mipsolve.solver import StoppingListener

if TYPE_CHECKING:
    from mipsolve.penalty.table import PenaltyTable
    from mipsolve.report.findings import Findings

FilePath = str | os.PathLike[str]
DEFAULTS = Options()


@dataclass(frozen=True)
class Update(events.Progress):
    """What a callback is told. `values` is set only when a new best solution has just been found."""

    values: dict[str, float] | None = None

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.bound)


def read(path: FilePath, *, max_size: float | None = None) -> Model:
    """Read an MPS or LP file, plain or compressed. `max_size` limits its unpacked size, in megabytes."""
    return without_cards(read_file(path, max_size)).model


def read_file(path: FilePath, max_size: float | None = None, exact: bool = False) -> ModelFile:
    """A model, with the basis and the restart cards that a deck may carry. `exact` is for a certificate."""
    if max_size is None:
        return formats.read_input(os.fspath(path), exact=exact)
    if not 0 < max_size < math.inf:
        raise InputError(f"max_size must be a positive number of megabytes, not {max_size}")
    return formats.read_input(os.fspath(path), max_bytes=math.ceil(max_size * MEGABYTE), exact=exact)


def without_cards(found: ModelFile, *remarks: str) -> ModelFile:
    if found.cards is None:
        return found
    warnings = [text for text in found.model.warnings if text != TAKEN_ON_TRUST]
    return ModelFile(replace(found.model, warnings=[*warnings, *remarks]), found.basis)


def as_asked(found: ModelFile, options: Options) -> ModelFile:
    """The file under the options. A deck's cards are bounds for its own sense and its zero-one columns only."""
    if options.relax or options.maximize not in (None, found.model.maximize):
        found = without_cards(found, "the deck's restart cards are not used: the options change its problem")
    elif options.certificate:
        found = without_cards(found, "the deck's restart cards are not used: a certificate takes nothing on trust")
    elif options.method not in solver.RESTARTABLE:
        found = without_cards(found, f"the deck's restart cards are not used by --method {options.method}")
    return replace(found, model=solver.as_asked(found.model, options))


def _given(model: Model | FilePath, exact: bool = False) -> ModelFile:
    if isinstance(model, str | os.PathLike):
        return read_file(model, exact=exact)
    if not isinstance(model, Model):
        raise InputError(f"the model must be a Model or a path, not {type(model).__name__}")
    return ModelFile(model)


def as_model(model: Model | FilePath) -> Model:
    return without_cards(_given(model)).model


@dataclass(frozen=True, kw_only=True)
class Query:
    """All that a caller asks of one solve: the options, and the further keywords of `solve`."""

    options: Options
    start: Mapping[str, float] | None = None
    debug_solution: Mapping[str, float] | None = None
    callback: Callable[[Update], bool | None] | None = None
    listener: StoppingListener | None = None
    log: bool | TextIO = False
    lazy: RowFinder | None = None
    separator: RowFinder | None = None

    @classmethod
    def of(cls, options: Options | None = None, **keywords: Any) -> "Query":
        own = {field.name: keywords.pop(field.name) for field in fields(cls) if field.name in keywords}
        for name in ("callback", "listener", "lazy", "separator"):
            if own.get(name) is not None and not callable(own[name]):
                raise InputError(f"{name} must be a function, not {own[name]!r}")
        return cls(options=resolve_options(options, **keywords), **own)

    @property
    def is_plain(self) -> bool:
        """Whether the default method would run with no files to keep, so that a quicker route may stand in for it."""
        options = self.options
        return options.method == "branch" and not (options.checkpoint or options.resume or options.certificate)

    def hints(self, found: ModelFile) -> solver.Hints:
        return replace(
            hints_for(found, self.start, self.debug_solution),
            lazy=in_arrays("lazy", self.lazy, found.model),
            separator=in_arrays("separator", self.separator, found.model),
            # Without the lazy rows the root's penalties would be those of some other model.
            root_penalties=bool(self.log or self.options.log_file) and self.lazy is None,
        )

    def solve(self, model: Model, hints: solver.Hints) -> Result:
        for path in (self.options.checkpoint, self.options.certificate):
            if path is not None:
                check_writable(path)
        stream = self.log if hasattr(self.log, "write") else None
        logs = [open_log("progress", cast(TextIO | None, stream))] if self.log else []
        if self.options.log_file is None:
            return self._solve(model, hints, logs)
        with log_to_file(self.options.log_file) as copy:
            return self._solve(model, hints, [*logs, copy])

    def _solve(self, model: Model, hints: solver.Hints, logs: list[Notices]) -> Result:
        candidates = (*logs, self.listener, _updating(model, self.callback) if self.callback else None)
        listeners: list[StoppingListener] = [each for each in candidates if each]

        def tell_all(event: events.Event) -> bool:
            stops = [each(event) for each in listeners]
            return any(stops)

        result = extended.solve(model, self.options, tell_all if listeners else None, hints)
        for log in logs:
            log.finish(result)
        return result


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
    log: bool | TextIO = False,
    lazy: RowFinder | None = None,
    separator: RowFinder | None = None,
    **changes: Any,
) -> Result:
    """Solve a model, or the model in a file. Any field of `Options` may be given as a keyword.

    `start` is a full or partial solution by column name. `callback` hears of progress and of each new best solution,
    and returns True to stop the search. `listener` hears every event of `mipsolve.events` in the same way.
    Nothing is printed unless `log` is True or a stream.

    `lazy` is given each candidate solution, by column name, and returns the `Row`s that it breaks; none accepts it.
    `separator` does the same at fractional points, with rows that cut off no solution.
    """
    callbacks: dict[str, Any] = {"callback": callback, "listener": listener, "lazy": lazy, "separator": separator}
    request = Query.of(options, start=start, debug_solution=debug_solution, log=log, **callbacks | changes)
    found = as_asked(_given(model, request.options.certificate is not None), request.options)
    return request.solve(found.model, request.hints(found))


def explain(model: Model | FilePath, options: Options | None = None, **changes: Any) -> "Findings":
    """Solve a model, and say why it is infeasible, unbounded or optimal. The time limit covers both."""
    from mipsolve.analysis import explanation
    from mipsolve.report.findings import findings

    options = resolve_options(options, **changes)
    model = solver.as_asked(as_model(model), options)
    return findings(explanation.explain(model, solve(model, options), options))


def penalties(
    model: Model | FilePath,
    *,
    forced: bool = False,
    solve: bool | Sequence[str] = False,
    gap: float = 0.0,
    maximize: bool | None = None,
    time_limit: float | None = None,
) -> "PenaltyTable":
    """What each integer decision costs at least, from the relaxation of a model, or of the model in a file.

    `forced` solves the relaxation again under each decision, for tighter bounds. `solve` adds the true cost, to within
    `gap`, of the other setting of every zero-one column, or of those named.
    """
    options = resolve_options(maximize=maximize, time_limit=time_limit, gap=gap)
    return extended.penalties(as_model(model), options, forced, solve=solve)[0]


def resolve_options(options: Options | FilePath | None = None, **changes: Any) -> Options:
    """Apply keywords and the environment to the options, or to those in a file. A keyword set to None is ignored."""
    for name in changes.keys() - OPTION_TYPES.keys():
        checked_value(name, None)
    given = {name: checked_value(name, value) for name, value in changes.items() if value is not None}
    if isinstance(options, str | os.PathLike):
        options, given = None, read_options(options) | given
        given.pop("start", None)
    options = options or DEFAULTS
    if given.get("threads", options.threads) is None and (threads := os.environ.get("MIPSOLVE_THREADS", "").strip()):
        if not threads.isdecimal() or int(threads) < 1:
            raise InputError(f"MIPSOLVE_THREADS must be a whole number of at least 1, not {threads!r}")
        given["threads"] = int(threads)
    return replace(options, **given) if given else options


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


def hints_for(found: ModelFile, start: Mapping[str, float] | None, optimum: Mapping[str, float] | None) -> solver.Hints:
    model, point = found.model, None
    if optimum is not None:
        given = _by_column(model, optimum, "the debug solution")
        point = np.zeros(model.columns)
        point[list(given)] = list(given.values())
    first = None if start is None else _by_column(model, start, "the start")
    return solver.Hints(first, point, found.basis, found.cards)


def _updating(model: Model, callback: Callable[[Update], bool | None]) -> StoppingListener:
    def listen(event: events.Event) -> bool | None:
        if isinstance(event, events.NewSolution):
            values = dict(zip(model.column_names, event.values.tolist(), strict=False))
            return callback(Update(**vars(event.progress), values=values))
        return callback(Update(**vars(event))) if isinstance(event, events.Progress) else None

    return listen
