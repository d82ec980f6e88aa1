"""mipsolve solve"""

from dataclasses import fields
from typing import Any

import click

from mipsolve.cli.help import option, subcommand
from mipsolve.cli.options import FILE, file_option, json_option, model_argument, solve_options
from mipsolve.report import LOGS

EXAMPLES = """
mipsolve plan.mps
mipsolve plan.lp --time-limit 60 --gap 0.01 --solution plan.sol
mipsolve plan.lp --start plan.sol --report plan.html
mipsolve plan.lp --method mipba --log classic --write-penalties plan.pen
mipsolve plan.mps.gz --relax --log none --json -
"""


@subcommand("solve", EXAMPLES)
@model_argument
@solve_options
@option("Search", "--scheduler", metavar="ADDRESS", help="Search on the Dask cluster at this address.")
@file_option("Starting points", "--start", "A full or partial solution to begin from. It is repaired if need be.")
@file_option("Starting points", "--read-basis", "Start the relaxation from an MPS basis file.")
@file_option("Starting points", "--write-basis", "Save the optimal basis of the relaxation.")
@file_option("Starting points", "--read-penalties", "Start from saved ACZER and ACONE bounds.")
@file_option("Starting points", "--write-penalties", "Save those bounds on each zero-one decision.")
@option("Starting points", "--resume", type=FILE, metavar="FILE", help="Go on with the search in a checkpoint.")
@option("Starting points", "--checkpoint", type=FILE, metavar="FILE", help="Save the search, to --resume it later.")
@option("Starting points", "--checkpoint-interval", type=float, metavar="S", help="Seconds between checkpoints (60).")
@option("Output", "--log", type=click.Choice(LOGS), default="progress", help="What to print. Default: progress.")
@option("Output", "--log-file", type=FILE, metavar="FILE", help="Write the log here too, even under --log none.")
@json_option
@file_option("Output", "--solution", "Write the solution in MIPLIB format, at each better one.")
@file_option("Output", "--tables", "Write the solution as tables by family, to .xlsx or .csv.")
@option("Output", "--pool", type=int, metavar="N", help="Keep the N best solutions: plan.sol, plan.2.sol and so on.")
@file_option("Output", "--report", "Write a self-contained HTML page about the solve.")
@option("Output", "--certificate", type=FILE, metavar="FILE", help="Solve exactly, and write a proof to verify.")
@option("Diagnosis", "--stats", is_flag=True, help="Print what each part of the solver cost and gave.")
@file_option("Diagnosis", "--debug-solution", "A known optimum. Name the first step that excludes it.")
def command(**given: Any) -> int:
    """Solve a model. The word "solve" may be left out.

    MODEL is an MPS or CPLEX LP file, plain or compressed (gz, bz2, xz), or - for standard input.
    """
    from mipsolve.api import Query
    from mipsolve.cli.solving import Invocation, carry_out

    if given["checkpoint_interval"] is not None and not (
        given["options"] or given["checkpoint"] or given["write_basis_file"]
    ):
        raise click.UsageError("--checkpoint-interval needs --checkpoint FILE or --write-basis FILE")
    request = Invocation(**{field.name: given.pop(field.name) for field in fields(Invocation)})
    keywords = {name if name == "log_file" else name.removesuffix("_file"): value for name, value in given.items()}
    return carry_out(request, Query.of(**keywords), given["options"])
