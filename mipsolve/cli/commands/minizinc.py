"""mipsolve minizinc"""

import json

import click

from mipsolve.cli.help import option, subcommand

EXAMPLES = """
mipsolve minizinc --install
minizinc --solver mipsolve plan.mzn
mipsolve minizinc > mipsolve.msc
"""


@subcommand("minizinc", EXAMPLES)
@option(
    "Output", "--install", is_flag=True, help="Write the configuration where MiniZinc looks, instead of printing it."
)
@option("Output", "--folder", type=click.Path(), help="Install it there. Default: MiniZinc's folder for your solvers.")
def command(install: bool, folder: str | None) -> None:
    """Register the solver with MiniZinc."""
    from mipsolve.integrations.minizinc import registration

    if install or folder:
        click.echo(f"Wrote {registration.install(folder)}. Now run: minizinc --solver mipsolve MODEL.mzn")
    else:
        click.echo(json.dumps(registration.configuration(), indent=2))
