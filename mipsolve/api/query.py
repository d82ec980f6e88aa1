"""One solve as a front end asks for it: the options, the caller's functions, and the files to read and keep."""

import contextlib
import os
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Any, TextIO, cast

from mipsolve import events, solver
from mipsolve.api.inputs import Values, as_asked, hints_for, resolve_options, with_restart_files, without_cards
from mipsolve.api.saving import RestartWriter, SolutionWriter
from mipsolve.core.errors import InputError
from mipsolve.core.model import Model
from mipsolve.core.options import Options
from mipsolve.core.result import Result, relative_gap
from mipsolve.core.row_finders import RowFinder, in_arrays
from mipsolve.extended import solve as extended
from mipsolve.formats import ModelFile
from mipsolve.formats.files import check_writable
from mipsolve.formats.source import FilePath
from mipsolve.formats.steering.options_file import read_options
from mipsolve.report import open_log
from mipsolve.report.log_file import log_to_file
from mipsolve.solver import StoppingListener

if TYPE_CHECKING:
    from mipsolve.report.notices import Notices

RESTART_FILES = "read_basis", "write_basis", "read_penalties", "write_penalties"


@dataclass(frozen=True)
class Update(events.Progress):
    """What a callback is told. `values` is set only when a new best solution has just been found."""

    values: dict[str, float] | None = None

    @property
    def gap(self) -> float | None:
        """The relative gap between the best solution and the bound."""
        return relative_gap(self.objective, self.bound)


@dataclass(frozen=True, kw_only=True)
class Query:
    """All that a caller asks of one solve: the options, and the further keywords of `solve`."""

    options: Options
    start: Values | None = None
    debug_solution: Values | None = None
    callback: Callable[[Update], bool | None] | None = None
    listener: StoppingListener | None = None
    log: bool | TextIO = False
    lazy: RowFinder | None = None
    separator: RowFinder | None = None
    solution: FilePath | None = None
    read_basis: FilePath | None = None
    write_basis: FilePath | None = None
    read_penalties: FilePath | None = None
    write_penalties: FilePath | None = None

    def __post_init__(self) -> None:
        if self.has_restart_files and self.options.method not in solver.RESTARTABLE:
            method = self.options.method
            raise InputError(f"basis and penalty files work only with --method branch or mipba, not with {method}")
        if self.has_restart_files and self.options.certificate:
            raise InputError("basis and penalty files cannot be combined with --certificate")

    @classmethod
    def of(cls, options: Options | FilePath | None = None, **keywords: Any) -> "Query":
        """Check the keywords of `solve`, and sort them. They win over those of an options file."""
        if isinstance(options, str | os.PathLike):
            given = {name: value for name, value in keywords.items() if value is not None}
            keywords, options = read_options(options) | given, None
        own = {field.name: keywords.pop(field.name) for field in fields(cls) if field.name in keywords}
        for name, value in own.items():
            if name in ("callback", "listener", "lazy", "separator") and not (value is None or callable(value)):
                raise InputError(f"{name} must be a function, not {value!r}")
            if name in ("solution", *RESTART_FILES) and not isinstance(value, str | os.PathLike | None):
                raise InputError(f"{name} must name a file, not {value!r:.80}")
        return cls(options=resolve_options(options, **keywords), **own)

    @property
    def has_restart_files(self) -> bool:
        """Whether a basis or penalty cards are to be read or written."""
        return any(getattr(self, name) is not None for name in RESTART_FILES)

    @property
    def is_plain(self) -> bool:
        """Whether the default method would run with no files to keep, so that a quicker route may stand in for it."""
        options = self.options
        files = options.checkpoint or options.resume or options.certificate or self.has_restart_files
        return options.method == "branch" and not files

    def prepared(self, found: ModelFile) -> ModelFile:
        """The model's file under the options."""
        return as_asked(without_cards(found) if self.read_penalties else found, self.options)

    def hints(self, found: ModelFile) -> solver.Hints:
        """What the solver is to know beforehand, by the model's column numbers."""
        hints = hints_for(found, self.start, self.debug_solution)
        return replace(
            with_restart_files(hints, found.model, self.read_basis, self.read_penalties),
            lazy=in_arrays("lazy", self.lazy, found.model),
            separator=in_arrays("separator", self.separator, found.model),
            # Without the lazy rows the root's penalties would be those of some other model.
            root_penalties=bool(self.log or self.options.log_file) and self.lazy is None,
            restart_points=bool(self.write_basis or self.write_penalties),
        )

    def solve(self, model: Model, hints: solver.Hints, *more: StoppingListener, source: str | None = None) -> Result:
        """Solve, with the logs and the files. A file that fails costs a warning, and never the result."""
        options = self.options
        remarks: list[str] = []
        for path in options.checkpoint, options.certificate, self.solution, self.write_basis, self.write_penalties:
            if path is not None:
                check_writable(path)
        writers = self.writers(remarks.append, remarks.append)
        stream = self.log if hasattr(self.log, "write") else None
        logs: list[Notices] = [open_log("progress", cast(TextIO | None, stream), source)] if self.log else []
        with contextlib.ExitStack() as stack:
            if options.log_file is not None:
                logs.append(
                    stack.enter_context(log_to_file(options.log_file, "progress", source, bool(options.resume)))
                )
            result = self.run(model, hints, *writers, *logs, *more, source=source)
            for writer in writers:
                writer.finish(result)
            result.warnings += remarks
            for log in logs:
                log.finish(result)
        return result

    def writers(
        self, warn: Callable[[str], None], complain: Callable[[str], None]
    ) -> list[RestartWriter | SolutionWriter]:
        """The listeners that keep the files up to date during the solve."""
        writers: list[RestartWriter | SolutionWriter] = []
        if self.solution is not None:
            writers.append(SolutionWriter(os.fspath(self.solution), warn, complain))
        if self.write_basis or self.write_penalties:
            writers.append(RestartWriter(self.write_basis, self.write_penalties, warn, complain))
        return writers

    def run(self, model: Model, hints: solver.Hints, *more: StoppingListener, source: str | None = None) -> Result:
        """Solve, and tell the caller's functions and the further listeners of each event. Any of them may stop it."""
        candidates = (*more, self.listener, _updating(model, self.callback) if self.callback else None)
        listeners: list[StoppingListener] = [each for each in candidates if each]

        def tell_all(event: events.Event) -> bool:
            stops = [each(event) for each in listeners]
            return any(stops)

        result = extended.solve(model, self.options, tell_all if listeners else None, hints)
        result.source = source
        result.start_file = os.fspath(self.start) if isinstance(self.start, str | os.PathLike) else None
        return result


def _updating(model: Model, callback: Callable[[Update], bool | None]) -> StoppingListener:
    def listen(event: events.Event) -> bool | None:
        if isinstance(event, events.NewSolution):
            values = dict(zip(model.column_names, event.values.tolist(), strict=False))
            return callback(Update(**vars(event.progress), values=values))
        return callback(Update(**vars(event))) if isinstance(event, events.Progress) else None

    return listen
