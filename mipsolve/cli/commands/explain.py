"""mipsolve explain"""

import re
from typing import TYPE_CHECKING, Any

from mipsolve.cli import BAD_INPUT, INTERRUPTED
from mipsolve.cli.help import option, subcommand
from mipsolve.cli.options import (
    file_option,
    json_option,
    max_size_option,
    model_argument,
    relax_option,
    sense_option,
    time_limit_option,
)
from mipsolve.core.errors import InputError
from mipsolve.report.notices import CompileLine, warn

if TYPE_CHECKING:
    from mipsolve.analysis.explanation import Explanation

EXAMPLES = """
mipsolve explain plan.lp
mipsolve explain plan.mps --output conflict.lp --time-limit 60
mipsolve explain plan.lp --relax --json ranges.json
"""
MODEL_NAME = re.compile(r"\.(lp|f?mps)(\.(gz|bz2|xz))?$", re.IGNORECASE)  # checked before the work, which may be long


@subcommand("explain", EXAMPLES)
@model_argument
@relax_option
@sense_option
@max_size_option
@time_limit_option
@file_option("Output", "--output", "Write the infeasible set as a model, .lp or .mps.")
@json_option
@option("Output", "--all", "everything", is_flag=True, help="Print long lists and tables in full.")
def command(
    model_file: str,
    max_size: float | None,
    output_file: str | None,
    json_file: str | None,
    everything: bool,
    **given: Any,
) -> int:
    """Say why a model is infeasible, unbounded or optimal.

    An infeasible model gets an irreducible set of rows and bounds, an unbounded one a ray, and a solved one its duals,
    reduced costs and ranges. Every model gets warnings on numbers that endanger accuracy.
    """
    from mipsolve import api
    from mipsolve.analysis.explanation import explain
    from mipsolve.cli.outputs import check_outputs, log_stream, uninterrupted
    from mipsolve.cli.solving import EXIT_STATUS
    from mipsolve.report import open_log
    from mipsolve.report.explanation import ExplanationPrinter
    from mipsolve.solver import as_asked

    outputs, options = {"--output": output_file, "--json": json_file}, api.resolve_options(**given)
    check_outputs(outputs, [model_file])
    if output_file not in (None, "-") and not MODEL_NAME.search(output_file or ""):
        raise InputError(f"cannot tell the format of {output_file}: end its name in .mps or .lp")
    model = as_asked(api.read(model_file, max_size=max_size), options)
    printer, notices, compiling = ExplanationPrinter(log_stream(outputs), everything), open_log("none"), CompileLine()
    printer.show_model(model, options)
    result = api.solve(model, options, listener=notices)
    notices.finish(result)
    printer.show_result(result)
    found = explain(model, result, options, compiling.show)
    compiling.close()
    with uninterrupted() as signals:
        saved = _save(found, output_file, json_file)
    printer.show(found)
    if signals:
        return INTERRUPTED
    return (
        (EXIT_STATUS.get(result.status) or EXIT_STATUS.get(found.stopped or result.status, 0)) if saved else BAD_INPUT
    )


def _save(found: "Explanation", output_file: str | None, json_file: str | None) -> bool:
    from mipsolve import api
    from mipsolve.cli.outputs import write_each
    from mipsolve.formats.files import write_atomically
    from mipsolve.report.explanation_record import explanation_record
    from mipsolve.report.json import to_json

    def conflict(path: str) -> None:
        if found.conflict is None:
            warn(f"there is no infeasible set, so nothing was written to {path}")
        else:
            for text in api.write(found.conflict.as_model(), path):
                warn(text)

    def record(path: str) -> None:
        write_atomically(path, to_json(explanation_record(found)))

    return write_each([(output_file, conflict), (json_file, record)])
