"""What a caller hands in, made ready for the solver: models, options, starts and restart files."""

import math
import numbers
import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from mipsolve import formats, solver
from mipsolve.core.errors import InputError
from mipsolve.core.model import Model
from mipsolve.core.options import OPTION_TYPES, Options, checked_value
from mipsolve.formats import ModelFile
from mipsolve.formats.basis_file import read_basis
from mipsolve.formats.penalty_cards import TAKEN_ON_TRUST, read_cards
from mipsolve.formats.solutions.files import read_solution
from mipsolve.formats.source import MEGABYTE, FilePath
from mipsolve.formats.steering.options_file import read_options

Values = Mapping[str, float] | FilePath
"""Values by column name, or a solution file."""
DEFAULTS = Options()
MOST_NAMED = 3


def read_file(path: FilePath, max_size: float | None = None, exact: bool = False) -> ModelFile:
    """A model, with the basis and the restart cards that a deck may carry. `exact` is for a certificate."""
    if max_size is None:
        return formats.read_input(os.fspath(path), exact=exact)
    if not 0 < max_size < math.inf:
        raise InputError(f"max_size must be a positive number of megabytes, not {max_size}")
    return formats.read_input(os.fspath(path), max_bytes=math.ceil(max_size * MEGABYTE), exact=exact)


def without_cards(found: ModelFile, *remarks: str) -> ModelFile:
    """The file less a deck's restart cards. If it had any, the remarks join its warnings."""
    if found.cards is None:
        return found
    warnings = [text for text in found.model.warnings if text != TAKEN_ON_TRUST]
    return ModelFile(replace(found.model, warnings=[*warnings, *remarks]), found.basis)


def as_asked(found: ModelFile, options: Options) -> ModelFile:
    """The file under the options. A deck's cards are bounds for its own sense and its zero-one columns only."""
    if options.relax or options.maximize not in (None, found.model.maximize):
        found = without_cards(found, "the deck's restart cards are not used: the options change its problem")
    elif options.certificate:
        found = without_cards(found, "the deck's restart cards are not used: a certificate takes nothing on trust")
    elif options.method not in solver.RESTARTABLE:
        found = without_cards(found, f"the deck's restart cards are not used by --method {options.method}")
    return replace(found, model=solver.as_asked(found.model, options))


def given_file(model: Model | FilePath, exact: bool = False) -> ModelFile:
    """A model as it is, or the file at a path."""
    if isinstance(model, str | os.PathLike):
        return read_file(model, exact=exact)
    if not isinstance(model, Model):
        raise InputError(f"the model must be a Model or a path, not {type(model).__name__}")
    return ModelFile(model)


def as_model(model: Model | FilePath) -> Model:
    """A model as it is, or the one in a file."""
    return without_cards(given_file(model)).model


def resolve_options(options: Options | FilePath | None = None, **changes: Any) -> Options:
    """Apply keywords and the environment to the options, or to those in a file. A keyword set to None is ignored."""
    for name in changes.keys() - OPTION_TYPES.keys():
        checked_value(name, None)
    given = {name: checked_value(name, value) for name, value in changes.items() if value is not None}
    if isinstance(options, str | os.PathLike):
        given, options = read_options(options) | given, None
        given.pop("start", None)
    if not isinstance(options := options or DEFAULTS, Options):
        raise InputError(f"options must be an Options or the path of a file, not {type(options).__name__}")
    if given.get("threads", options.threads) is None and (threads := os.environ.get("MIPSOLVE_THREADS", "").strip()):
        if not threads.isdecimal() or int(threads) < 1:
            raise InputError(f"MIPSOLVE_THREADS must be a whole number of at least 1, not {threads!r}")
        given["threads"] = int(threads)
    return replace(options, **given) if given else options


def by_column(model: Model, values: Values, what: str, warnings: list[str] | None = None) -> dict[int, float]:
    """The values by the places of their columns. Given `warnings`, a name that is gone goes there and is skipped."""
    unknown: list[str] = []
    if isinstance(values, str | os.PathLike):
        solution = read_solution(values, model, skip_unknown=warnings is not None)
        if solution.infeasible:
            raise InputError(f"{os.fspath(values)}: holds no solution, only the claim that the model is infeasible")
        values, unknown = solution.values, solution.unknown
    if not isinstance(values, Mapping):
        raise InputError(f"{what} must map column names to values, or name a file")
    columns = {name: column for column, name in enumerate(model.column_names)}
    for name, value in values.items():
        if not isinstance(value, numbers.Real) or not math.isfinite(value):
            raise InputError(f"{what} gives {name} the value {value!r}, which is not a finite number")
    found = {columns[name]: float(value) for name, value in values.items() if name in columns}
    if unknown := unknown or [name for name in values if name not in columns]:
        if warnings is None or not found:
            raise InputError(f"{what} names {unknown[0]!r}, which is not a column of the model")
        more = f" and {len(unknown) - MOST_NAMED:,} more" if unknown[MOST_NAMED:] else ""
        listed = ", ".join(map(str, unknown[:MOST_NAMED])) + more
        warnings.append(f"{what} names columns that the model does not have, which are skipped: {listed}")
    return found


def hints_for(found: ModelFile, start: Values | None, optimum: Values | None) -> solver.Hints:
    """The start, the debug solution, and the basis and cards of a deck."""
    model, point = found.model, None
    warnings: list[str] = []
    if optimum is not None:
        given = by_column(model, optimum, "the debug solution")
        point = np.zeros(model.columns)
        point[list(given)] = list(given.values())
    first = None if start is None else by_column(model, start, "the start", warnings)
    return solver.Hints(first, point, found.basis, found.cards, warnings=tuple(warnings))


def with_restart_files(
    hints: solver.Hints, model: Model, basis_file: FilePath | None, cards_file: FilePath | None
) -> solver.Hints:
    """The files take the place of what a deck carries."""
    if basis_file is not None:
        basis, remarks = read_basis(basis_file, model)
        hints = replace(hints, basis=basis, warnings=(*hints.warnings, *remarks))
    if cards_file is not None:
        at_zero, at_one, remarks = read_cards(cards_file, model)
        hints = replace(hints, cards=(at_zero, at_one), warnings=(*hints.warnings, *remarks))
    return hints
