"""mipsolve penalties"""

import math

import click

from mipsolve.cli import BAD_INPUT, FAILED, INTERRUPTED
from mipsolve.cli.help import option, subcommand
from mipsolve.cli.options import (
    file_option,
    json_option,
    max_size_option,
    model_argument,
    sense_option,
    time_limit_option,
)
from mipsolve.core.errors import InputError

EXAMPLES = """
mipsolve penalties plan.lp --top 10
mipsolve penalties plan.lp --forced --cutoff 1250
mipsolve penalties plan.mps --csv penalties.csv
mipsolve penalties plan.lp --solve 'open*' --report costs.html
"""


@subcommand("penalties", EXAMPLES)
@model_argument
@click.argument("columns", metavar="[COLUMN]...", nargs=-1)
@sense_option
@max_size_option
@time_limit_option
@option("Search", "--forced", is_flag=True, help="Solve the LP under each decision, for tighter bounds.")
@option("Search", "--solve", is_flag=True, help="Solve for the true cost of each zero-one column's other setting.")
@option("Search", "--gap", type=float, metavar="G", help="Relative gap of the solves of --solve (0).")
@option("Output", "--cutoff", type=float, metavar="VALUE", help="Mark what is forced in a solution this good.")
@option("Output", "--top", type=click.IntRange(1), metavar="N", help="Print only the N heaviest columns.")
@json_option
@file_option("Output", "--csv", "Write the table as CSV; - is standard output.")
@file_option("Output", "--report", "Write the table as an HTML page.")
def command(
    model_file: str,
    columns: tuple[str, ...],
    maximize: bool | None,
    max_size: float | None,
    time_limit: float | None,
    forced: bool,
    solve: bool,
    gap: float | None,
    cutoff: float | None,
    top: int | None,
    json_file: str | None,
    csv_file: str | None,
    report_file: str | None,
) -> int:
    """Show the least that each integer decision costs.

    Solves the continuous relaxation of the model as read, and bounds the objective with each integer column moved
    down and up. The JSON and the CSV always list every integer column.

    With --solve, also solves the model, and then finds the best objective with each zero-one column set the other
    way: every one, or each COLUMN named, which may be a pattern with * and ?.
    """
    from mipsolve import api, solver
    from mipsolve.cli.outputs import check_outputs, log_stream, uninterrupted, write_each
    from mipsolve.core.result import Status
    from mipsolve.formats.files import write_atomically
    from mipsolve.report import open_log
    from mipsolve.report.json import to_json
    from mipsolve.report.penalties import table_csv, table_lines, table_record
    from mipsolve.report.penalties_solved import SolvingLog, solved_lines

    if cutoff is not None and not math.isfinite(cutoff):
        raise InputError(f"--cutoff must be a finite number, not {cutoff}")
    if not solve and (columns or gap is not None):
        raise InputError(f"{f'naming the column {columns[0]}' if columns else '--gap'} works only with --solve")
    options = api.resolve_options(maximize=maximize, time_limit=time_limit, gap=gap or 0.0)
    outputs = {"--json": json_file, "--csv": csv_file, "--report": report_file}
    check_outputs(outputs, [model_file])
    model, log = api.read(model_file, max_size=max_size), SolvingLog()
    table, stop = solver.penalties(model, options, forced, log if solve else open_log("none"), columns or solve)
    log.clear()

    def page(path: str) -> None:
        from mipsolve.report.penalties_page import render_penalties

        write_atomically(path, render_penalties(table, cutoff, model_file))

    with uninterrupted():
        saved = write_each(
            [
                (json_file, lambda path: write_atomically(path, to_json(table_record(table, cutoff)))),
                (csv_file, lambda path: write_atomically(path, table_csv(table, cutoff))),
                (report_file, page),
            ]
        )
    solved = solved_lines(table.solved, top) if table.solved else ()
    print(*table_lines(table, top, cutoff), *solved, sep="\n", file=log_stream(outputs))
    if stop == Status.INTERRUPTED:
        return INTERRUPTED
    return FAILED if (table.solved or table).status == Status.NUMERICAL_ERROR else 0 if saved else BAD_INPUT
