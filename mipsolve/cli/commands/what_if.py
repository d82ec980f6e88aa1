"""mipsolve what-if"""

from functools import partial
from typing import Any

import click

from mipsolve.cli.help import option, subcommand
from mipsolve.cli.options import file_option, model_argument
from mipsolve.cli.questions import check_files, conclude, effort_option, question_options, start_option, study_writers

EXAMPLES = """
mipsolve what-if plan.lp 'demand*.rhs *= 1.1' 'work[ann,Tue*].value = 0' --start plan.sol
mipsolve what-if plan.lp --scenarios cases.csv --report cases.html
mipsolve what-if plan.lp --sweep 'budget.rhs = 100:200:11' --report budget.html
"""


@subcommand("what-if", EXAMPLES)
@model_argument
@click.argument("changes", metavar="[CHANGE]...", nargs=-1)
@file_option("Model", "--scenarios", "A table with the columns scenario and change, as CSV or .xlsx.")
@option("Model", "--sweep", metavar="CHANGE", help="A change whose number is FROM:TO:POINTS.")
@option(
    "Search",
    "--stay-near",
    type=float,
    default=0.0,
    metavar="G",
    help="Trade this share of the objective for fewer changes.",
)
@start_option
@question_options
@effort_option
def command(
    model_file: str,
    changes: tuple[str, ...],
    max_size: float | None,
    scenarios_file: str | None,
    start_file: str | None,
    json_file: str | None,
    report_file: str | None,
    everything: bool,
    **given: Any,
) -> int:
    """Compare changed forms of a model with the model itself.

    A CHANGE is PATTERN.FIELD OP NUMBER. The field is value, lower, upper or cost of a column, or rhs of a row, and the
    operator is =, *= or +=. The changes given here make one scenario. With no change, --scenarios or --sweep, the model
    file's own scenarios are used. Of equally good plans, each scenario gets the nearest to the base's.
    """
    from mipsolve import api
    from mipsolve.api.questions import what_if
    from mipsolve.report.decisions.progress import ProgressLine
    from mipsolve.report.decisions.what_if import show

    outputs = {"--json": json_file, "--report": report_file}
    check_files(outputs, [model_file, scenarios_file, start_file])
    with ProgressLine() as progress:
        model = api.read(model_file, max_size=max_size)
        found = what_if(model, changes, scenarios=scenarios_file, start=start_file, listener=progress, **given)
    ends = found.stopped, found.base.status, *(case.status for case in found.scenarios)
    return conclude(study_writers(found, model_file, outputs), partial(show, found, everything), outputs, *ends)
