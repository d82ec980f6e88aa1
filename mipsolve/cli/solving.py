"""One run of `mipsolve solve`: check the outputs, read the inputs, solve, and save what was found."""

import contextlib
import glob
import os
import sys
import time
from dataclasses import dataclass, replace
from functools import partial

from mipsolve import api, events, solver
from mipsolve.api.saving import pool_file
from mipsolve.cli import BAD_INPUT, FAILED, INTERRUPTED
from mipsolve.cli.outputs import check_outputs, log_stream, uninterrupted, write_each
from mipsolve.cli.streams import lost_output, nobody_reads_output
from mipsolve.core.errors import InputError
from mipsolve.core.model import Model
from mipsolve.core.result import Result, Status
from mipsolve.report import open_log
from mipsolve.report.history import History
from mipsolve.report.log_file import log_to_file
from mipsolve.report.notices import Notices, complain, warn

EXIT_STATUS = {Status.INTERRUPTED: INTERRUPTED, Status.NUMERICAL_ERROR: FAILED}


@dataclass(frozen=True)
class Invocation:
    """The parameters of the command that are not keywords of `solve`."""

    model_file: str
    max_size: float | None
    json_file: str | None
    report_file: str | None
    tables_file: str | None
    log: str
    stats: bool


def carry_out(request: Invocation, query: api.Query, options_file: str | None = None) -> int:
    """Return the exit status."""
    options, outputs = query.options, _outputs(request, query)
    _check_files(request, query, options_file)
    stream = log_stream(outputs)
    log, history = open_log(request.log, stream, request.model_file), History()
    writers, saves = query.writers(warn, complain), any(path is not None for path in outputs.values())
    logs = [log]

    def is_unwanted(_: events.Event) -> bool:
        return bool(signals) or (nobody_reads_output() and not saves)

    with contextlib.ExitStack() as stack:
        began = time.perf_counter()
        try:
            inputs = _read(request, query)
        except KeyboardInterrupt:
            inputs = None
        # From here on no signal raises, so none can come between the search and its files.
        signals = stack.enter_context(uninterrupted())
        if options.log_file:
            copy = log_to_file(options.log_file, request.log, request.model_file, append=bool(options.resume))
            logs.append(stack.enter_context(copy))
        reading = time.perf_counter() - began
        result = Result(Status.INTERRUPTED, options.method, options=options, source=request.model_file)
        if inputs:
            listeners = [*writers, *logs, *([history] if request.report_file else []), is_unwanted]
            traced = replace(query, options=replace(options, trace=log.traces))
            result = traced.run(*inputs, *listeners, source=request.model_file)
        result.seconds["read"], result.history = reading, history
        files = {"json": request.json_file, "tables": request.tables_file, "report": request.report_file}
        finished = [writer.finish(result) for writer in writers]
        saved = write_each((path, partial(result.write, format=kind)) for kind, path in files.items()) and all(finished)
        for copied in logs[1:]:
            _conclude(copied, result, request.stats)
    _conclude(log, result, request.stats)
    if saves and stream is sys.stdout and (failure := lost_output()):
        warn(f"the log is incomplete: {failure}")
    if signals:
        return INTERRUPTED
    if result.status == Status.INTERRUPTED and nobody_reads_output() and not saves:
        return 0
    return EXIT_STATUS.get(result.status, 0) if saved else BAD_INPUT


def _conclude(log: Notices, result: Result, stats: bool) -> None:
    known = len(result.warnings)
    log.finish(result)
    for text in result.warnings[known:]:
        warn(text)
    if stats:
        from mipsolve.report.statistics import print_statistics

        with contextlib.suppress(OSError):
            print_statistics(result, log.stream)


def _name(path: object) -> str | None:
    return os.fspath(path) if isinstance(path, str | os.PathLike) else None


def _outputs(request: Invocation, query: api.Query) -> dict[str, str | None]:
    options = query.options
    files = {"--json": request.json_file, "--solution": query.solution, "--report": request.report_file}
    files |= {"--tables": request.tables_file, "--write-basis": query.write_basis}
    files |= {"--write-penalties": query.write_penalties, "--checkpoint": options.checkpoint}
    files |= {"--log-file": options.log_file, "--certificate": options.certificate}
    return {flag: _name(path) for flag, path in files.items()}


def _check_files(request: Invocation, query: api.Query, options_file: str | None) -> None:
    options, outputs = query.options, _outputs(request, query)
    inputs = [request.model_file, *map(_name, (query.debug_solution, options.priorities, options.hint))]
    # A run may rewrite a file that it starts from, but only with one of the same kind.
    renewed = {
        "--solution": _name(query.start),
        "--checkpoint": _name(options.resume),
        "--write-basis": _name(query.read_basis),
        "--write-penalties": _name(query.read_penalties),
        "--json" if str(options_file).lower().endswith(".json") else "": options_file,
    }
    if [*inputs, *renewed.values()].count("-") > 1:
        raise InputError("only one input can come from standard input")
    for flag, path in outputs.items():
        check_outputs({flag: path}, [*inputs, *(source for other, source in renewed.items() if other != flag)])
    check_outputs(outputs)
    if (solution := outputs["--solution"]) and solution != "-" and options.pool > 1:
        for path in glob.glob(pool_file(glob.escape(solution), "[1-9]*")):
            check_outputs({"--pool": path}, inputs)
    if request.tables_file is not None:
        from mipsolve.report.tables import check_tables_file

        check_tables_file(request.tables_file)


def _read(request: Invocation, query: api.Query) -> tuple[Model, solver.Hints]:
    found = query.prepared(api.read_file(request.model_file, request.max_size, bool(query.options.certificate)))
    shown = request.log != "none" or bool(request.report_file or query.options.log_file)
    return found.model, replace(query.hints(found), root_penalties=shown)
