"""Expand `*` and `?` in the file arguments of a command, which the shells of Windows leave to each program.

Click would expand every word, and so spoil the patterns of row and column names. Brackets are ordinary characters.
"""

import glob
import os
from typing import Any

import click

SHELL_EXPANDS = os.name != "nt"


def _matches(word: str) -> list[str]:
    """A word that matches nothing stands for itself, so that the error names it."""
    if not {"*", "?"} & set(word) or os.path.exists(word):
        return [word]
    return sorted(glob.glob(word.replace("[", "[[]"))) or [word]


def _expanded(ctx: click.Context, argument: click.Parameter, value: Any) -> Any:
    if value is None:
        return None
    if argument.nargs != 1:
        return tuple(path for word in value for path in _matches(word))
    first, *others = _matches(value)
    if others:
        raise click.BadParameter(f"{value} matches {len(others) + 1} files, and only one can be taken.", ctx, argument)
    return first


def expand_wildcards(command: click.Command) -> None:
    """Make the command's path arguments expand, unless the shell has done that."""
    for parameter in () if SHELL_EXPANDS else command.params:
        if isinstance(parameter, click.Argument) and isinstance(parameter.type, click.Path):
            parameter.callback = parameter.callback or _expanded
