"""Find the subcommand, run it, and turn what goes wrong into a message and an exit status.

Each module of `mipsolve.cli.commands` is a subcommand of the same name, with `-` for `_`. It defines `command`, whose
function returns the exit status or None for 0, and imports the solver itself so that `--help` stays quick.
"""

import difflib
import importlib
import io
import logging
import os
import pkgutil
import sys
from typing import Any

import click

from mipsolve import __version__
from mipsolve.cli import ampl, commands
from mipsolve.cli.exits import BAD_INPUT, FAILED, INTERRUPTED
from mipsolve.cli.help import write_examples, write_options
from mipsolve.cli.streams import harden_streams, lost_output
from mipsolve.cli.wildcards import expand_wildcards
from mipsolve.core.errors import InputError
from mipsolve.report.notices import complain, warn
from mipsolve.report.text import visible

EXAMPLES = """
mipsolve plan.mps
mipsolve plan.lp --time-limit 60 --solution plan.sol --report plan.html
mipsolve check plan.lp plan.sol
mipsolve batch models/ --jobs 4 --csv results.csv
mipsolve COMMAND --help
eval "$(_MIPSOLVE_COMPLETE=bash_source mipsolve)"  # also zsh_source
"""


class Application(click.Group):
    """Loads each subcommand only when it is named."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        names = [module.name.replace("_", "-") for module in pkgutil.iter_modules(commands.__path__)]
        return sorted(names, key=lambda name: (name != "solve", name))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command = importlib.import_module(f"{commands.__name__}.{cmd_name.replace('-', '_')}").command
        expand_wildcards(command)
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Whatever does not start with a command is meant for `solve`."""
        names = self.list_commands(ctx)
        if args and args[0] not in (*names, "--version", *ctx.help_option_names):
            if (
                args[0].replace("-", "", 1).isalpha()
                and args[0][0] != "-"
                and not os.path.exists(args[0])
                and not ctx.resilient_parsing
            ):
                if close := difflib.get_close_matches(args[0], names, 1):
                    ctx.fail(f"There is no command or file {args[0]!r}. Did you mean {close[0]!r}?")
            args = ["solve", *args]
        return super().parse_args(ctx, args)

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list[Any]:
        from click.shell_completion import CompletionItem

        found = super().shell_complete(ctx, incomplete)
        if incomplete.startswith("-"):
            return found + self._solve(ctx).shell_complete(ctx, incomplete)
        return found or [CompletionItem(incomplete, type="file")]

    def format_usage(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        formatter.write_usage(ctx.command_path, "MODEL [OPTIONS]")
        formatter.write_usage(ctx.command_path, "COMMAND [ARGUMENTS]", prefix="       ")

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        self.format_commands(ctx, formatter)
        write_options([*self._solve(ctx).params, *self.get_params(ctx)], ctx, formatter)
        write_examples(EXAMPLES, formatter)

    def _solve(self, ctx: click.Context) -> click.Command:
        command = self.get_command(ctx, "solve")
        assert command
        return command


@click.group(cls=Application, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, message="mipsolve %(version)s")
def application() -> None:
    """Solve linear and mixed-integer programs.

    MODEL is an MPS or CPLEX LP file, plain or compressed (gz, bz2, xz), or - for standard input.
    """


class _Warnings(logging.Handler):
    """Shows what the library logs as the command's own warnings."""

    def emit(self, record: logging.LogRecord) -> None:
        if record.name != "mipsolve.jit":  # the command has its own line for the compiler
            warn(record.getMessage())


def run(arguments: list[str]) -> int:
    """Run the command, and return its exit status."""
    harden_streams()
    logger = logging.getLogger("mipsolve")
    logger.handlers, logger.propagate = [_Warnings()], False
    try:
        if ampl.is_called(arguments):
            status = ampl.run(arguments)
        else:
            status = application.main(arguments, "mipsolve", standalone_mode=False)
        if failure := lost_output():
            complain(failure)
            return status or BAD_INPUT
        return status or 0
    except click.Abort:
        return INTERRUPTED
    except click.ClickException as error:
        usage = io.StringIO()
        error.show(usage)
        print(*map(visible, usage.getvalue().splitlines()), sep="\n", file=sys.stderr)
        return BAD_INPUT
    except InputError as error:
        complain(str(error))
        return BAD_INPUT
    except OSError as error:
        complain(f"{error.filename}: {error.strerror}" if error.filename else error.strerror or str(error))
        return BAD_INPUT
    except MemoryError:
        complain("out of memory")
        return FAILED
    except RuntimeError as error:
        from mipsolve.jit.workers import CompileError

        if not isinstance(error, CompileError):
            raise
        print(f"error: {error}", file=sys.stderr)
        return FAILED
