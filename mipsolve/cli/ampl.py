"""The command as other programs call it: AMPL, JuMP and Pyomo with `STUB -AMPL`, and MiniZinc with FlatZinc."""

import os
import re
import sys
import time
from typing import Any

import click

from mipsolve import __version__
from mipsolve.cli.startup import defer_unused_numpy
from mipsolve.core.errors import InputError

FROM_MINIZINC = "--minizinc-exe"  # our solver configuration asks MiniZinc to pass this


def is_called(arguments: list[str]) -> bool:
    """Whether the arguments follow one of these conventions, and not the command's own."""
    return arguments in (["-v"], ["-="]) or "-AMPL" in arguments or FROM_MINIZINC in arguments


def run(arguments: list[str]) -> int:
    """The exit status is 0 whenever there is an answer to read, or the caller would not look for one."""
    if arguments == ["-v"]:
        print(f"mipsolve {__version__}")
        return 0
    defer_unused_numpy()
    if arguments == ["-="]:
        _list_options()
    elif "-AMPL" in arguments:
        _answer_stub([argument for argument in arguments if argument not in ("-AMPL", "-s", "-e")])
    else:
        _answer_minizinc(arguments)
    return 0


def _answer_stub(arguments: list[str]) -> None:
    from mipsolve.integrations import ampl

    if not arguments:
        raise InputError("-AMPL needs the name of an NL file: mipsolve STUB -AMPL [NAME=VALUE ...]")
    # The shell has taken the quotes from a value with spaces in it.
    phrases = (re.sub(r"""^([^\s=]+)=([^="']*\s[^="']*)$""", r'\1="\2"', argument) for argument in arguments[1:])
    options = ampl.parse_options([os.environ.get(ampl.OPTIONS_VARIABLE, ""), *phrases])
    print(ampl.message(ampl.solve_stub(arguments[0], **options)))


def _answer_minizinc(arguments: list[str]) -> None:
    from mipsolve.integrations.minizinc.answer import answer
    from mipsolve.integrations.minizinc.registration import FLAGS

    @click.command(params=[click.Option([flag]) for flag, *_ in FLAGS])
    @click.argument("path")
    @click.option(FROM_MINIZINC, expose_value=False)
    @click.option("-f", is_flag=True, expose_value=False)  # search annotations are ignored in any case
    @click.option("-i", "intermediate", is_flag=True)
    @click.option("-s", "statistics", is_flag=True)
    @click.option("-v", "verbose", is_flag=True)
    @click.option("-p", "threads", type=int)
    @click.option("-r", "seed", type=int, default=0)
    @click.option("-t", "milliseconds", type=float)
    def command(verbose: bool, seed: int, milliseconds: float | None, **given: Any) -> None:
        # MiniZinc's clock has run since it started this process, and it kills one that overstays.
        seconds = milliseconds / 1000 - time.process_time() if milliseconds else None
        answer(stream=sys.stdout, log=verbose and sys.stderr, seed=abs(seed) or None, time_limit=seconds, **given)

    command.main(arguments, "mipsolve", standalone_mode=False)


def _list_options() -> None:
    from mipsolve.api import OPTION_TYPES
    from mipsolve.integrations.ampl import OPTIONS_VARIABLE, PROTOCOL_OPTIONS
    from mipsolve.integrations.settings import SYNONYMS

    print(f"Give NAME=VALUE after -AMPL, or in ${OPTIONS_VARIABLE}. `mipsolve --help` explains those of a solve.")
    notes = {name: f"also {', '.join(others.split())}" for name, others in SYNONYMS.items()}
    notes |= {name: meaning for name, (_, meaning) in PROTOCOL_OPTIONS.items()}
    for name in sorted({*OPTION_TYPES, *notes}):
        print(f"{name:22} {notes.get(name, '')}".rstrip())
