"""mipsolve alternatives"""

from functools import partial
from typing import Any

import click

from mipsolve.cli.help import option, subcommand
from mipsolve.cli.options import file_option, model_argument
from mipsolve.cli.questions import (
    check_files,
    conclude,
    effort_option,
    question_options,
    start_option,
    study_writers,
    warn_each,
)
from mipsolve.report.notices import warn

EXAMPLES = """
mipsolve alternatives plan.lp --count 5 --within 0.02 --columns 'work*'
mipsolve alternatives plan.lp --best --count 10 --solution plan.sol
"""


@subcommand("alternatives", EXAMPLES)
@model_argument
@option("Search", "--count", type=click.IntRange(1), default=5, metavar="N", help="How many plans (5).")
@option("Search", "--within", type=float, metavar="G", help="Share of the best objective (0.01; any with --best).")
@option(
    "Search", "--columns", multiple=True, metavar="PATTERN", help="Where to differ (the integer columns). Repeatable."
)
@option("Search", "--best", is_flag=True, help="Find the true best N, proved, however little they differ.")
@file_option("Output", "--solution", "Write the plans: plan.sol, plan.2.sol and so on.")
@start_option
@question_options
@effort_option
def command(
    model_file: str,
    max_size: float | None,
    start_file: str | None,
    solution_file: str | None,
    json_file: str | None,
    report_file: str | None,
    everything: bool,
    **given: Any,
) -> int:
    """Find several good plans that differ as much as possible.

    The distance between two plans is the number of chosen columns in which they differ.
    """
    from mipsolve import api
    from mipsolve.api.questions import alternatives
    from mipsolve.api.saving import pool_file
    from mipsolve.formats.solutions.files import write_solution
    from mipsolve.report.decisions.alternatives import show
    from mipsolve.report.decisions.progress import ProgressLine

    outputs = {"--solution": solution_file, "--json": json_file, "--report": report_file}
    ranks = range(2, given["count"] + 1) if solution_file not in (None, "-") else ()
    check_files(outputs, [model_file, start_file])
    for rank in ranks:
        check_files({"--solution": pool_file(solution_file or "", rank)}, [model_file, start_file])
    with ProgressLine() as progress:
        found = alternatives(api.read(model_file, max_size=max_size), start=start_file, listener=progress, **given)

    def plans(path: str) -> None:
        if not found.solutions:
            warn(f"there is no plan, so {path} was not written")
        for rank, plan in enumerate(found.solutions, 1):
            warnings = write_solution(pool_file(path, rank), plan.objective, plan.solution)
            warn_each(warnings if rank == 1 else [])

    writers = [(solution_file, plans), *study_writers(found, model_file, outputs)]
    return conclude(writers, partial(show, found, everything), outputs, found.stopped, found.status)
