"""mipsolve explain"""

from typing import Any, TextIO

from mipsolve.cli.help import option, subcommand
from mipsolve.cli.options import file_option, model_argument
from mipsolve.cli.questions import Writer, check_files, conclude, question_options, start_option, warn_each

EXAMPLES = """
mipsolve explain plan.lp
mipsolve explain plan.mps --protect 'balance*' --output conflict.lp --report why.html
mipsolve explain plan.lp --start plan.sol --gap 0.05 --json ranges.json
"""


@subcommand("explain", EXAMPLES)
@model_argument
@option("Model", "--protect", multiple=True, metavar="PATTERN", help="Rows to take as given, not to blame. Repeatable.")
@file_option("Output", "--output", "Write the infeasible set as a model, .lp or .mps.")
@start_option
@question_options
def command(
    model_file: str,
    max_size: float | None,
    protect: tuple[str, ...],
    start_file: str | None,
    output_file: str | None,
    json_file: str | None,
    report_file: str | None,
    everything: bool,
    **given: Any,
) -> int:
    """Say why a model is infeasible, unbounded or optimal.

    An infeasible model gets an irreducible set of rows and bounds, an unbounded one a ray, and a solved one its duals,
    reduced costs and ranges. Every model gets warnings on numbers that endanger accuracy.
    """
    from mipsolve import api
    from mipsolve.api.questions import explanation
    from mipsolve.report.decisions.progress import ProgressLine
    from mipsolve.report.explanation import ExplanationPrinter
    from mipsolve.report.findings import write_explanation

    outputs = {"--output": output_file, "--json": json_file, "--report": report_file}
    check_files(outputs, [model_file, start_file])
    options = api.resolve_options(**given)
    with ProgressLine() as progress:
        found = explanation(api.read(model_file, max_size=max_size), options, start_file, protect, progress)

    def conflict(path: str) -> None:
        nothing = [f"there is no infeasible set, so nothing was written to {path}"]
        warn_each(api.write(found.conflict.as_model(), path) if found.conflict else nothing)

    def show(stream: TextIO) -> None:
        ExplanationPrinter(stream, everything).show(found, options)

    writers: list[Writer] = [
        (output_file, conflict),
        (json_file, lambda path: write_explanation(found, model_file, path, "json")),
        (report_file, lambda path: write_explanation(found, model_file, path, "report")),
    ]
    return conclude(writers, show, outputs, found.stopped, found.result.status)
