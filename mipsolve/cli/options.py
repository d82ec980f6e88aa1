"""The options that several commands share. Those of a solve are named as the fields of Options."""

from typing import Any, get_args

import click

from mipsolve.cli.help import Decorator, option
from mipsolve.core.options import Branching, Emphasis, LpMethod, Method, Options, PenaltyRule, Variant

FILE = click.Path(allow_dash=True, readable=False)  # the readers and writers word their own errors
_POSITIVE = click.FloatRange(0, min_open=True)
_DEFAULT = Options()


def combined(*decorators: Decorator) -> Decorator:
    """Several decorators as one."""

    def decorate(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def file_option(purpose: str, flag: str, help: str) -> Decorator:
    """An option that takes a file. `--read-basis` arrives as the parameter `read_basis_file`."""
    return option(purpose, flag, f"{flag[2:].replace('-', '_')}_file", type=FILE, metavar="FILE", help=help)


def _choice(name: str, choices: Any, metavar: str, what: str) -> Decorator:
    names = get_args(choices)
    help = f"{what}: {', '.join(f'{n} (default)' if n == getattr(_DEFAULT, name) else n for n in names)}."
    return option("Search", f"--{name}", type=click.Choice(names), metavar=metavar, help=help)


def _switch_off(name: str, help: str) -> Decorator:
    return option("Search", f"--no-{name}", name.replace("-", "_"), flag_value=False, default=None, help=help)


model_argument = click.argument("model_file", metavar="MODEL", type=FILE)
json_option = file_option("Output", "--json", "Write the result as JSON; - is standard output.")
max_size_option = option(
    "Model", "--max-size", type=_POSITIVE, metavar="MB", help="Change the limit on a file's unpacked size."
)
sense_option = option(
    "Model", "--maximize/--minimize", default=None, help="Override the sense that the file gives its objective."
)
relax_option = option("Model", "--relax", is_flag=True, default=None, help="Drop integrality, which leaves an LP.")
time_limit_option = option(
    "Limits", "--time-limit", type=float, metavar="S", help="Stop after S seconds, not counting reading and compiling."
)
work_limit_option = option(
    "Limits", "--work-limit", type=float, metavar="W", help="A limit that repeats; a unit is about a second."
)
memory_limit_option = option(
    "Limits", "--memory-limit", type=float, metavar="MB", help="Stop when the process outgrows this size."
)
gap_option = option(
    "Limits", "--gap", type=float, metavar="G", help=f"Relative gap that counts as optimal ({_DEFAULT.gap:g})."
)
absolute_gap_option = option(
    "Limits", "--absolute-gap", type=float, metavar="G", help="Stop when solution and bound are this close."
)
threads_option = option(
    "Search", "--threads", type=int, metavar="N", help="Default: MIPSOLVE_THREADS, or the cores up to 8."
)
seed_option = option("Search", "--seed", type=int, metavar="N", help=f"Seed of the random choices ({_DEFAULT.seed}).")

solve_options = combined(
    relax_option,
    sense_option,
    max_size_option,
    time_limit_option,
    option("Limits", "--node-limit", type=int, metavar="N", help="Stop after N nodes."),
    work_limit_option,
    option("Limits", "--solution-limit", type=int, metavar="N", help="Stop at the Nth improving solution."),
    option("Limits", "--stall-limit", type=float, metavar="S", help="Stop after S seconds without a better solution."),
    option("Limits", "--target", type=float, metavar="V", help="Stop at a solution at least as good as V."),
    option("Limits", "--cutoff", type=float, metavar="V", help="Only solutions at least as good as V count."),
    memory_limit_option,
    gap_option,
    absolute_gap_option,
    option("Limits", "--feasibility-tolerance", type=float, metavar="T", help="What a row may be missed by (1e-6)."),
    option("Limits", "--integrality-tolerance", type=float, metavar="T", help="What still counts as whole (1e-6)."),
    option("Search", "--options", type=FILE, metavar="FILE", help="Options from TOML, or a JSON result. Flags win."),
    _choice("emphasis", Emphasis, "NAME", "What to favour"),
    option("Search", "--priorities", type=FILE, metavar="FILE", help="Lines of `pattern number`; higher go first."),
    option("Search", "--hint", type=FILE, metavar="FILE", help="Lines of `pattern number`: values to lean toward."),
    _choice("method", Method, "NAME", "Method"),
    _choice("lp", LpMethod, "NAME", "Method for an LP or a root LP"),
    _choice("branching", Branching, "RULE", "Choice of the branch"),
    _choice("penalties", PenaltyRule, "KIND", "Penalties at each node"),
    _choice("variant", Variant, "NAME", "Variant of --method enumerate"),
    _switch_off("presolve", "Solve the model as it is written."),
    _switch_off("cuts", "Add no cutting planes."),
    _switch_off("heuristics", "Find solutions by branching alone."),
    _switch_off("special-cuts", "Run --method stopped without its special cuts."),
    option(
        "Search",
        "--without",
        multiple=True,
        callback=lambda _, __, parts: parts or None,
        metavar="PART",
        help="Switch off a part that --stats names. Repeatable.",
    ),
    threads_option,
    seed_option,
    option("Output", "--fixed-duals", is_flag=True, default=None, help="Give duals of the LP with the integers fixed."),
)


def as_arguments(command: click.Command, values: dict[str, Any]) -> list[str]:
    """The command-line words that would give the command's options these values."""
    words = []
    for parameter in command.params:
        value = values.get(parameter.name or "")
        if value is None or not isinstance(parameter, click.Option):
            continue
        if parameter.is_flag:
            words.append((parameter.opts if value else parameter.secondary_opts or parameter.opts)[0])
        else:
            words += [f"{parameter.opts[0]}={each}" for each in (value if parameter.multiple else [value])]
    return words
