"""mipsolve repair"""

from functools import partial
from typing import Any

import click

from mipsolve.cli.help import option, subcommand
from mipsolve.cli.options import file_option, model_argument
from mipsolve.cli.questions import check_files, conclude, effort_option, question_options, study_writers, warn_each
from mipsolve.report.notices import warn

EXAMPLES = """
mipsolve repair plan.lp
mipsolve repair plan.lp --rows 'changeovers*=10' --rows 'hours*' --output mended.lp
mipsolve repair plan.lp --bounds 'stock*' --measure count --report repair.html
"""


@subcommand("repair", EXAMPLES)
@model_argument
@option("Model", "--rows", multiple=True, metavar="PATTERN[=W]", help="Rows that may give, at weight W. Repeatable.")
@option("Model", "--bounds", multiple=True, metavar="PATTERN[=W]", help="Columns whose bounds may give. Repeatable.")
@option("Model", "--measure", type=click.Choice(["sum", "count"]), default="sum", help="What to keep least (sum).")
@file_option("Output", "--output", "Write the mended model, as .lp or .mps.")
@file_option("Output", "--solution", "Write the plan.")
@question_options
@effort_option
def command(
    model_file: str,
    max_size: float | None,
    output_file: str | None,
    solution_file: str | None,
    json_file: str | None,
    report_file: str | None,
    everything: bool,
    **given: Any,
) -> int:
    """Find the least change that makes a model feasible.

    Moves the chosen rows' sides and columns' bounds by the least weighted sum, or moves the fewest, and then finds the
    best plan with that change. With no pattern, every row may give. A pattern may hold * and ?.
    """
    from mipsolve import api
    from mipsolve.api.questions import repair
    from mipsolve.formats.solutions.files import write_solution
    from mipsolve.report.decisions.progress import ProgressLine
    from mipsolve.report.decisions.repair import show

    outputs = {"--output": output_file, "--solution": solution_file, "--json": json_file, "--report": report_file}
    check_files(outputs, [model_file])
    with ProgressLine() as progress:
        found = repair(api.read(model_file, max_size=max_size), listener=progress, **given)

    def mended(path: str) -> None:
        warn_each(api.write(found.model, path) if found.model else [f"there is no repair, so {path} was not written"])

    def plan(path: str) -> None:
        if found.objective is None:
            warn(f"there is no plan, so {path} was not written")
        else:
            warn_each(write_solution(path, found.objective, found.solution))

    writers = [(output_file, mended), (solution_file, plan), *study_writers(found, model_file, outputs)]
    return conclude(writers, partial(show, found, everything), outputs, found.stopped, found.status)
