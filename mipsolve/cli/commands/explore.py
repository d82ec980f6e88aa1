"""mipsolve explore"""

from mipsolve.cli.help import subcommand
from mipsolve.cli.options import max_size_option, model_argument, sense_option
from mipsolve.core.errors import InputError

EXAMPLES = """
mipsolve explore plan.lp
mipsolve explore plan.lp < steps.txt
"""


@subcommand("explore", EXAMPLES)
@model_argument
@sense_option
@max_size_option
def command(model_file: str, maximize: bool | None, max_size: float | None) -> int:
    """Work on a model step by step, at a prompt.

    Solve the LP, look at penalties and logical conditions, fix or guess values, undo, and finish by any method.
    Type help at the prompt. Commands may also come as a script on standard input.
    """
    from mipsolve import api, solver
    from mipsolve.cli.explorer.prompt import converse
    from mipsolve.cli.explorer.session import Session

    if model_file == "-":
        raise InputError("explore reads its commands from standard input, so the model must be a file")
    model = solver.as_asked(api.read(model_file, max_size=max_size), api.resolve_options(maximize=maximize))
    return converse(Session(model, model_file))
