"""mipsolve check"""

import math

import click

from mipsolve.cli import FAILED
from mipsolve.cli.help import option, subcommand
from mipsolve.cli.options import FILE, max_size_option, model_argument
from mipsolve.core.errors import InputError
from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.report.notices import warn
from mipsolve.report.text import counted, number, visible

EXAMPLES = """
mipsolve check plan.mps plan.sol
mipsolve check plan.mps other-solver.sol --tolerance 1e-5
"""
MOST_LISTED = 20


@subcommand("check", EXAMPLES)
@model_argument
@click.argument("solution_file", metavar="SOLUTION", type=FILE)
@option("Model", "--relax", is_flag=True, help="Check against the LP relaxation.")
@max_size_option
@option("Limits", "--tolerance", default=FEASIBILITY, metavar="T", help=f"Largest violation allowed ({FEASIBILITY:g}).")
def command(model_file: str, solution_file: str, relax: bool, max_size: float | None, tolerance: float) -> int:
    """Check a solution file against a model.

    The exit status is 0 if the solution is feasible and worth what the file says, and 1 if not.
    """
    from mipsolve.api import read
    from mipsolve.extended.check import check
    from mipsolve.formats.solutions.files import read_solution

    if not 0 <= tolerance < math.inf:
        raise InputError(f"--tolerance must be a number of at least 0, not {tolerance}")
    model = read(model_file, max_size=max_size)
    for text in model.warnings:
        warn(text)
    claim = read_solution(solution_file, model)
    if claim.infeasible:
        print("Not confirmed: the file says that the model is infeasible, and only a solve can check that.")
        return FAILED
    found = check(model, claim.values, tolerance, relax)
    violations, objective = found.violations, found.objective
    if violations:
        print(f"Rejected: {counted(len(violations), 'violation')}, the worst first.")
        for violation in violations[:MOST_LISTED]:
            print(f"  {visible(violation.text)}")
        if len(violations) > MOST_LISTED:
            print(f"  ... and {len(violations) - MOST_LISTED:,} more")
        return FAILED
    slack = max(tolerance, FEASIBILITY)
    if claim.objective is not None and not math.isclose(objective, claim.objective, rel_tol=slack, abs_tol=slack):
        print(f"Rejected: the objective is {number(objective)}, but the file says {number(claim.objective)}.")
        return FAILED
    print(f"Feasible, with objective {number(objective)}.")
    for name, value in found.objectives.items():
        print(f"  {visible(name)} = {number(value)}")
    return 0
