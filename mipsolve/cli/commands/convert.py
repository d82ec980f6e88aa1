"""mipsolve convert"""

import click

from mipsolve.cli.help import option, subcommand
from mipsolve.cli.options import FILE, max_size_option, relax_option, sense_option
from mipsolve.core.options import Options
from mipsolve.report.notices import warn

EXAMPLES = """
mipsolve convert plan.mps plan.lp
mipsolve convert plan.lp plan.mps.gz
mipsolve convert plan.mps - --format lp
"""


@subcommand("convert", EXAMPLES)
@click.argument("source", metavar="IN", type=FILE)
@click.argument("target", metavar="OUT", type=FILE)
@relax_option
@sense_option
@max_size_option
@option("Output", "--format", type=click.Choice(["mps", "lp"]), help="Default: as the name of OUT says.")
def command(
    source: str, target: str, relax: bool | None, maximize: bool | None, max_size: float | None, format: str | None
) -> None:
    """Rewrite a model as MPS or LP."""
    from mipsolve import api
    from mipsolve.cli.outputs import check_outputs
    from mipsolve.extended.restate import restate
    from mipsolve.solver import as_asked, relaxation

    check_outputs({"OUT": target}, [source])
    model = as_asked(api.read(source, max_size=max_size), Options(relax=bool(relax), maximize=maximize))
    if relax and model.extensions:  # the LP that --relax solves
        model = relaxation(restate(model).model)
    for text in [*model.warnings, *api.write(model, target, format)]:
        warn(text)
