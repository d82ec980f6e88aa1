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
mipsolve penalties plan.lp --tightened
mipsolve penalties plan.lp --forced --cutoff 1250
mipsolve penalties plan.mps --csv penalties.csv
mipsolve penalties plan.lp --solve 'open*' --start plan.sol --report costs.html
"""
SCREENFUL = 12  # columns; a longer table is given in brief


@subcommand("penalties", EXAMPLES)
@model_argument
@click.argument("columns", metavar="[COLUMN]...", nargs=-1)
@sense_option
@max_size_option
@time_limit_option
@option("Search", "--tightened", is_flag=True, help="Use presolve, cuts and strong branching, for far better bounds.")
@option("Search", "--forced", is_flag=True, help="Solve the LP under each decision, for tighter bounds.")
@option("Search", "--solve", is_flag=True, help="Solve for the true cost of each zero-one column's other setting.")
@option("Search", "--gap", type=float, metavar="G", help="Relative gap of the solves of --solve (0).")
@option("Search", "--threads", type=int, metavar="N", help="For --solve: MIPSOLVE_THREADS, or the cores up to 8.")
@file_option("Search", "--start", "A full or partial solution for --solve to begin from.")
@option("Output", "--cutoff", type=float, metavar="VALUE", help="Mark what is forced in a solution this good.")
@option(
    "Output", "--top", type=click.IntRange(1), metavar="N", help="Print all the penalties of the N heaviest columns."
)
@option("Output", "--all", "everything", is_flag=True, help="Print all the penalties of every column.")
@json_option
@file_option("Output", "--csv", "Write the table as CSV; - is standard output.")
@file_option("Output", "--report", "Write the table as an HTML page.")
def command(
    model_file: str,
    columns: tuple[str, ...],
    maximize: bool | None,
    max_size: float | None,
    time_limit: float | None,
    tightened: bool,
    forced: bool,
    solve: bool,
    gap: float | None,
    threads: int | None,
    start_file: str | None,
    cutoff: float | None,
    top: int | None,
    everything: bool,
    json_file: str | None,
    csv_file: str | None,
    report_file: str | None,
) -> int:
    """Show the least that each integer decision costs.

    Solves the continuous relaxation of the model as read, and bounds the objective with each integer column moved
    down and up. A long table is printed in brief, by family. The JSON and the CSV always list every integer column.

    With --solve, tightens the bounds, solves the model, and then finds the best objective with each zero-one column
    set the other way: every one, or each COLUMN named, which may be a pattern with * and ?.
    """
    from mipsolve import api
    from mipsolve.cli.outputs import check_outputs, log_stream, uninterrupted, write_each
    from mipsolve.core.result import Status
    from mipsolve.formats.files import write_atomically
    from mipsolve.report.json import to_json
    from mipsolve.report.penalties import table_csv, table_lines, table_record
    from mipsolve.report.penalties_overview import overview_lines
    from mipsolve.report.penalties_solved import SolvingLog, solved_lines

    if cutoff is not None and not math.isfinite(cutoff):
        raise InputError(f"--cutoff must be a finite number, not {cutoff}")
    needs_solve = {"--gap": gap, "--start": start_file} | {f"naming the column {name}": name for name in columns}
    if not solve and (given := [what for what, value in needs_solve.items() if value is not None]):
        raise InputError(f"{given[0]} works only with --solve")
    if everything and top:
        raise InputError("--all and --top cannot be combined")
    if model_file == start_file == "-":
        raise InputError("only one input can come from standard input")
    options = api.resolve_options(maximize=maximize, time_limit=time_limit, gap=gap or 0.0, threads=threads)
    outputs = {"--json": json_file, "--csv": csv_file, "--report": report_file}
    check_outputs(outputs, [model_file, start_file])
    model, log = api.read(model_file, max_size=max_size), SolvingLog()
    table, stop = api.penalty_table(
        model, options, log, forced=forced, solve=columns or solve, tightened=tightened, start=start_file
    )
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
    brief = not (top or everything) and len(table.variables) > SCREENFUL
    solved = list(solved_lines(table.solved, SCREENFUL if brief else top)) if table.solved else []
    # True costs say more than any penalty, so in brief they take the place of the list.
    room = 0 if table.solved and table.solved.variables else SCREENFUL
    lines = overview_lines(table, cutoff, room) if brief else table_lines(table, top, cutoff)
    print(*lines, *solved, sep="\n", file=log_stream(outputs))
    if stop == Status.INTERRUPTED:
        return INTERRUPTED
    return FAILED if (table.solved or table).status == Status.NUMERICAL_ERROR else 0 if saved else BAD_INPUT
