"""One run of `mipsolve solve`: check the outputs, read the inputs, solve, and save what was found."""

import contextlib
import glob
import sys
import time
from dataclasses import dataclass, replace
from pathlib import Path

from mipsolve import api, events, solver
from mipsolve.cli import BAD_INPUT, FAILED, INTERRUPTED
from mipsolve.cli.outputs import check_outputs, log_stream, uninterrupted, write_each
from mipsolve.cli.restart_files import RestartWriter, with_restart_files
from mipsolve.cli.streams import lost_output, nobody_reads_output
from mipsolve.core.errors import InputError
from mipsolve.core.model import Model
from mipsolve.core.options import Options
from mipsolve.core.result import Result, Status
from mipsolve.extended import solve as extended
from mipsolve.formats.files import write_atomically
from mipsolve.formats.solutions.files import read_solution, write_infeasible, write_solution
from mipsolve.report import open_log
from mipsolve.report.history import History
from mipsolve.report.json import result_record, to_json
from mipsolve.report.log_file import log_to_file
from mipsolve.report.notices import Notices, warn

EXIT_STATUS = {Status.INTERRUPTED: INTERRUPTED, Status.NUMERICAL_ERROR: FAILED}


@dataclass(frozen=True)
class Invocation:
    """The parameters of the command that are not fields of Options."""

    model_file: str
    max_size: float | None
    start_file: str | None
    debug_solution_file: str | None
    read_basis_file: str | None
    write_basis_file: str | None
    read_penalties_file: str | None
    write_penalties_file: str | None
    json_file: str | None
    solution_file: str | None
    report_file: str | None
    log: str
    stats: bool

    @property
    def outputs(self) -> dict[str, str | None]:
        return {
            "--json": self.json_file,
            "--solution": self.solution_file,
            "--report": self.report_file,
            "--write-basis": self.write_basis_file,
            "--write-penalties": self.write_penalties_file,
        }


def carry_out(request: Invocation, options: Options) -> int:
    _check_files(request, options)
    stream = log_stream(request.outputs)
    log, history = open_log(request.log, stream, request.model_file), History()
    restart = RestartWriter(request.write_basis_file, request.write_penalties_file)
    saves = any(path is not None for path in (*request.outputs.values(), *_files_of(options).values()))

    signals: list[int] = []
    copies: list[Notices] = []

    def listen(event: events.Event) -> bool:
        restart(event)
        for each in log, *copies:
            each(event)
        if request.report_file:
            history(event)
        return bool(signals) or (nobody_reads_output() and not saves)

    with contextlib.ExitStack() as stack:
        began = time.perf_counter()
        try:
            inputs = _read(request, options)
        except KeyboardInterrupt:
            inputs = None
        # From here on no signal raises, so none can come between the search and its files.
        signals = stack.enter_context(uninterrupted())
        if options.log_file:
            copies.append(stack.enter_context(log_to_file(options.log_file, request.log, request.model_file)))
        reading, result = time.perf_counter() - began, Result(Status.INTERRUPTED, options.method)
        if inputs:
            result = extended.solve(inputs[0], replace(options, trace=log.traces), listen, inputs[1])
        result.seconds["read"] = reading
        saved = _save(request, options, result, history) & restart.finish(result)
        for copy in copies:
            _conclude(copy, result, request.stats)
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


def _pool_file(solution_file: str, rank: int | str) -> str:
    """The best solution goes to plan.sol, the second to plan.2.sol."""
    if rank == 1 or solution_file == "-":
        return solution_file
    path = Path(solution_file)
    return str(path.with_name(f"{path.stem}.{rank}{path.suffix}"))


def _files_of(options: Options) -> dict[str, str | None]:
    """The outputs that the solve itself writes."""
    files = {"--checkpoint": options.checkpoint, "--log-file": options.log_file, "--certificate": options.certificate}
    return {flag: None if path is None else str(path) for flag, path in files.items()}


def _check_files(request: Invocation, options: Options) -> None:
    inputs = [request.model_file, request.debug_solution_file]
    restart_inputs = [request.read_basis_file, request.read_penalties_file]
    restart_files = [*restart_inputs, request.write_basis_file, request.write_penalties_file]
    if options.method not in solver.RESTARTABLE and any(path is not None for path in restart_files):
        raise InputError(f"basis and penalty files work only with --method branch or mipba, not with {options.method}")
    if [*inputs, *restart_inputs, request.start_file].count("-") > 1:
        raise InputError("only one input can come from standard input")
    if options.certificate and any(path is not None for path in restart_files):
        raise InputError("basis and penalty files cannot be combined with --certificate")
    resume = None if options.resume is None else str(options.resume)
    outputs = request.outputs | _files_of(options)
    # A run may rewrite a file that it starts from, but only with one of the same kind.
    renewed = {
        "--solution": request.start_file,
        "--checkpoint": resume,
        "--write-basis": request.read_basis_file,
        "--write-penalties": request.read_penalties_file,
    }
    for flag, path in outputs.items():
        check_outputs({flag: path}, [*inputs, *(source for other, source in renewed.items() if other != flag)])
    check_outputs(outputs)
    if request.solution_file not in (None, "-") and options.pool > 1:
        assert request.solution_file
        for path in glob.glob(_pool_file(glob.escape(request.solution_file), "[1-9]*")):
            check_outputs({"--pool": path}, inputs)


def _read_values(path: str | None, model: Model) -> dict[str, float] | None:
    if path is None:
        return None
    solution = read_solution(path, model)
    if solution.infeasible:
        raise InputError(f"{path}: holds no solution, only the claim that the model is infeasible")
    return solution.values


def _read(request: Invocation, options: Options) -> tuple[Model, solver.Hints]:
    found = api.as_asked(api.read_file(request.model_file, request.max_size, bool(options.certificate)), options)
    found = with_restart_files(found, request.read_basis_file, request.read_penalties_file)
    start, optimum = (_read_values(path, found.model) for path in (request.start_file, request.debug_solution_file))
    return found.model, replace(
        api.hints_for(found, start, optimum),
        root_penalties=request.log != "none" or bool(request.report_file or options.log_file),
        restart_points=bool(request.write_basis_file or request.write_penalties_file),
    )


def _save(request: Invocation, options: Options, result: Result, history: History) -> bool:
    def solutions(path: str) -> None:
        if result.status == Status.INFEASIBLE:
            write_infeasible(path)
        elif not result.pool:
            warn(f"there is no solution, so nothing was written to {path}")
        for rank, solution in enumerate(result.pool, 1):
            write_solution(_pool_file(path, rank), solution.objective, solution.values)

    def record(path: str) -> None:
        write_atomically(path, to_json(result_record(result, with_pool=options.pool > 1)))

    def page(path: str) -> None:
        from mipsolve.report.page import render_page

        write_atomically(path, render_page(result, history, request.model_file))

    return write_each([(request.solution_file, solutions), (request.json_file, record), (request.report_file, page)])
