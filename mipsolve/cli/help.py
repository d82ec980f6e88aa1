"""Commands whose help lists the options by purpose and ends with examples."""

from collections.abc import Callable
from typing import Any

import click

from mipsolve.cli.startup import defer_unused_numpy

Decorator = Callable[[Any], Any]
PURPOSES = ("Model", "Limits", "Search", "Starting points", "Output", "Diagnosis")  # in the order of the help


class Option(click.Option):
    """An option that the help lists under its purpose."""

    def __init__(self, *names: Any, purpose: str, **settings: Any) -> None:
        super().__init__(*names, **settings)
        self.purpose = purpose


def option(purpose: str, *names: str, **settings: Any) -> Decorator:
    """`click.option`, listed in the help under the heading `purpose`."""
    return click.option(*names, cls=Option, purpose=purpose, **settings)


def write_options(parameters: list[click.Parameter], ctx: click.Context, formatter: click.HelpFormatter) -> None:
    """List the options under the headings of their purposes."""
    sections: dict[str, list[tuple[str, str]]] = {purpose: [] for purpose in PURPOSES}
    for parameter in parameters:
        if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
            sections.setdefault(getattr(parameter, "purpose", "Other"), []).append(record)
    for purpose, records in sections.items():
        if records:
            with formatter.section(purpose):
                formatter.write_dl([(names.ljust(22), text) for names, text in records], col_max=22)


def write_examples(examples: str, formatter: click.HelpFormatter) -> None:
    """List example command lines, unwrapped."""
    with formatter.section("Examples"):
        for line in examples.strip().splitlines():
            formatter.write(f"  {line}\n")


class Subcommand(click.Command):
    """A command whose help has options by purpose, and examples."""

    def invoke(self, ctx: click.Context) -> Any:
        defer_unused_numpy()
        return super().invoke(ctx)

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        write_examples(self.epilog or "", formatter)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        write_options(self.get_params(ctx), ctx, formatter)


def subcommand(name: str, examples: str) -> Callable[[Callable[..., int | None]], click.Command]:
    """`click.command`, with example command lines, one to a line."""
    return click.command(name, cls=Subcommand, epilog=examples)
