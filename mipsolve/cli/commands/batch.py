"""mipsolve batch"""

import contextlib
import os
from pathlib import Path
from typing import Any

import click

from mipsolve.cli import INTERRUPTED
from mipsolve.cli.help import option, subcommand
from mipsolve.cli.options import as_arguments, file_option, solve_options
from mipsolve.core.errors import InputError

ONE_MODEL_FILES = ("checkpoint", "resume", "certificate", "log_file")  # which an options file could name
EXAMPLES = """
mipsolve batch models/ --jobs 4 --time-limit 60 --csv results.csv
mipsolve batch a.mps b.lp.gz --results results/
mipsolve batch results/*.json
"""


@subcommand("batch", EXAMPLES)
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=click.Path(readable=False))
@solve_options
@option("Limits", "--jobs", "-j", type=click.IntRange(1), metavar="N", help="Solve N models at a time.")
@option("Search", "--scheduler", metavar="ADDRESS", help="Solve the models on the Dask cluster at this address.")
@option("Output", "--log", type=click.Choice(["progress", "none"]), default="progress", help="What to print.")
@file_option("Output", "--csv", "Write the summary as CSV; - is standard output.")
@option("Output", "--results", type=click.Path(file_okay=False), metavar="FOLDER", help="Keep each model's JSON here.")
def command(
    paths: tuple[str, ...],
    jobs: int | None,
    scheduler: str | None,
    log: str,
    csv_file: str | None,
    results: str | None,
    **given: Any,
) -> int:
    """Solve many models, each in a process of its own.

    A PATH is a model, or a folder to search for .mps and .lp files, plain or compressed. A .json file from
    --results is listed without solving again. A bad model never stops the rest, but it sets the exit status.
    """
    from mipsolve.api import resolve_options
    from mipsolve.cli.batching import Batch, exit_status, find_models, is_stored
    from mipsolve.cli.outputs import check_outputs, log_stream, uninterrupted
    from mipsolve.formats.files import write_atomically
    from mipsolve.jit.machine import usable_cores
    from mipsolve.report import batch as report

    # A mistake in the options is reported once, here, and not by every model.
    options = resolve_options(**{name: value for name, value in given.items() if name != "max_size"})
    for name in ONE_MODEL_FILES:
        if getattr(options, name) is not None:
            raise InputError(f"a batch cannot take the option {name}, since its file belongs to one model")
    named = {"--options": given["options"], "--priorities": options.priorities, "--hint": options.hint}
    files = {flag: path for flag, path in named.items() if isinstance(path, str | Path)}
    for flag, path in files.items():
        if not os.path.isfile(path):
            raise InputError(f"{flag} needs a file that every model can read, and {path} is none")
    models = find_models(paths)
    outputs = {"--csv": csv_file}
    check_outputs(outputs, [*models, *map(str, files.values())])
    with contextlib.ExitStack() as stack:
        if scheduler is None:
            jobs = min(jobs or 1, len(models))
            if options.threads is None and jobs > 1:
                given["threads"] = max(1, usable_cores() // jobs)
            batch = Batch(models, as_arguments(command, given), results)
        else:
            from mipsolve.cli.cluster_batch import ClusterBatch, attach, check_workers
            from mipsolve.search.cluster import connect

            client = stack.enter_context(connect(scheduler))
            threads = check_workers(client)
            jobs = jobs or threads
            given["threads"] = options.threads or 1  # Dask gives a task one thread
            batch = ClusterBatch(models, as_arguments(command, given), results, client, attach(files))
            stack.enter_context(batch.tidying())
        shown = log != "none" and not all(map(is_stored, models))
        rows = batch.run(jobs, stack.enter_context(report.progress_display(len(models), shown)))
    with uninterrupted():
        if csv_file is not None:
            write_atomically(csv_file, report.to_csv(rows))
    if log != "none":
        report.print_summary(rows, log_stream(outputs))
    return INTERRUPTED if batch.interrupted else exit_status(rows)
