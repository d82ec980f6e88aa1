"""Turn an NL file into a model, with the start, priorities and basis that come with it."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy.sparse import csc_array

from mipsolve.core.arrays import from_arrays
from mipsolve.core.basis import AT_LOWER, AT_UPPER, AT_ZERO, BASIC, Basis
from mipsolve.core.constraints import Objective, Rank
from mipsolve.core.errors import InputError
from mipsolve.core.model import Model, SpecialOrderedSet
from mipsolve.formats.basis_file import at_existing_bounds
from mipsolve.formats.nl.cursors import BinaryCursor, TextCursor
from mipsolve.formats.nl.header import FIRST_LINES, Header, read_header
from mipsolve.formats.nl.segments import OF_COLUMNS, OF_OBJECTIVES, OF_ROWS, Segments
from mipsolve.formats.source import DEFAULT_MAX_BYTES, MEGABYTE, FilePath, LineError
from mipsolve.jit import Bytes, Floats, as_floats, as_ints, floats

SSTATUS = {BASIC: 1, AT_LOWER: 3, AT_UPPER: 4, AT_ZERO: 6}  # AMPL's bas, low, upp and btw
HEAD_BYTES = 4096


@dataclass
class NlFile:
    """The start and the priorities are by column name."""

    model: Model
    header: Header
    start: dict[str, float]
    priorities: dict[str, float]
    basis: Basis | None


def is_nl_file(path: FilePath) -> bool:
    """Whether this is an uncompressed NL file on a disk. Nothing is taken from a pipe."""
    if not os.path.isfile(path) or not os.access(path, os.R_OK):
        return False
    with open(path, "rb") as stream:
        return bool(FIRST_LINES.match(stream.read(HEAD_BYTES)))


def read_nl(path: FilePath, objective: int | None = 1, max_bytes: int = DEFAULT_MAX_BYTES) -> NlFile:
    """`objective` counts from 1, as in AMPL. 0 takes none, and None takes all, ranked by their suffixes."""
    try:
        if os.path.getsize(path) > max_bytes:
            raise InputError(f"{path}: the size is over the limit of {max_bytes / MEGABYTE:g} MB")
        data = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot read the file: {error.strerror}") from None
    return parse_nl(os.fspath(path), data, objective)


def parse_nl(name: str, data: bytes, objective: int | None = 1) -> NlFile:
    """As `read_nl`, for the contents of the file of this name."""
    cursor = None
    try:
        header = read_header(data)
        cursor = (BinaryCursor if header.binary else TextCursor)(data, header)
        columns = _names(name, header, ".col", {"_svar": header.columns})
        others = _names(name, header, ".row", {"_scon": header.rows, "_sobj": header.objectives})
        rows, objectives = others[: header.rows], others[header.rows :]
        segments = Segments(cursor, header, rows, objectives)
        segments.read()
    except LineError as fault:
        raise InputError(f"{name}, {cursor.place() if cursor else f'line {fault.line}'}: {fault}") from None
    if objective is not None and not 0 <= objective <= max(header.objectives, 1):
        raise InputError(f"{name} has no objective {objective}: it has {header.objectives}")
    chosen = [index for index in range(header.objectives) if objective in (None, index + 1)]
    model = _with_objectives(_constraints(segments, header, columns, rows), segments, chosen, objectives)
    model.name = Path(name).stem
    if len(chosen) == 1 < header.objectives:
        model.warnings.append(f"of the {header.objectives} objectives, only {model.objective_name} is optimised")
    priorities = segments.suffixes.get((OF_COLUMNS, "priority"), {})
    return NlFile(
        model,
        header,
        {columns[column]: value for column, value in segments.start.items()},
        {columns[column]: value for column, value in priorities.items() if header.integer[column]},
        _basis(segments, model),
    )


def _names(path: str, header: Header, suffix: str, counts: dict[str, int]) -> list[str]:
    """Those in the file beside it, if the header announces them and they fit. Otherwise AMPL's generic names."""
    generic = [f"{prefix}[{number}]" for prefix, count in counts.items() for number in range(1, count + 1)]
    beside = os.path.splitext(path)[0] + suffix
    if not (header.has_names and os.path.isfile(beside) and os.access(beside, os.R_OK)):
        return generic
    names = Path(beside).read_text("utf-8", "replace").splitlines()[: len(generic)]  # defined variables may follow
    return names if len(set(names) - {""}) == len(generic) else generic


def _constraints(segments: Segments, header: Header, columns: list[str], rows: list[str]) -> Model:
    places = np.array(segments.entry_rows), np.array(segments.entry_columns)
    matrix = csc_array((np.array(segments.entries), places), shape=(header.rows, header.columns))
    lower, upper = np.reshape(segments.bounds, (-1, 2)).T
    row_lower, row_upper = np.reshape(segments.sides, (-1, 2)).T - segments.constants
    model = from_arrays(
        floats(header.columns),
        matrix,
        row_lower,
        row_upper,
        lower=lower,
        upper=upper,
        integer=header.integer,
        column_names=columns,
        row_names=rows,
    )
    return replace(model, sets=_ordered_sets(segments))


def _ordered_sets(segments: Segments) -> list[SpecialOrderedSet]:
    """Columns with one `sosno` are a set, of type 2 if it is negative, in the order of `ref`.

    AMPL's own `sos` and `sosref` are not needed: they mark what its zero-one columns enforce already.
    """
    weights, members = segments.suffixes.get((OF_COLUMNS, "ref"), {}), dict[float, list[int]]()
    numbers = segments.suffixes.get((OF_COLUMNS, "sosno"), {})
    for column in sorted(numbers, key=lambda column: (weights.get(column, 0.0), column)):
        members.setdefault(numbers[column], []).append(column)
    return [
        SpecialOrderedSet(
            f"sos{number:.0f}", 1 + (number < 0), as_ints(own), as_floats([weights.get(j, 0) for j in own])
        )
        for number, own in members.items()
        if number
    ]


def _with_objectives(model: Model, segments: Segments, chosen: list[int], names: list[str]) -> Model:
    if not chosen:
        return model
    first = segments.objectives[chosen[0]]
    model.cost[list(first.terms)] = list(first.terms.values())
    model.offset, model.objective_name, model.maximize = first.constant, names[chosen[0]], segments.maximize[chosen[0]]
    if len(chosen) > 1:
        model.rank, *ranks = (_rank(segments, index, model.maximize) for index in chosen)
        for index, rank in zip(chosen[1:], ranks, strict=True):
            form = segments.objectives[index]
            model.further_objectives.append(Objective(names[index], form.terms, form.constant, rank))
    return model


def _rank(segments: Segments, index: int, maximize: bool) -> Rank:
    """Without `objpriority`, each objective ranks below those before it. Each keeps its own sense."""
    priorities, weights, absolute, relative = (
        segments.suffixes.get((OF_OBJECTIVES, f"obj{name}"), {}) for name in ("priority", "weight", "abstol", "reltol")
    )
    return Rank(
        int(priorities.get(index, 0)) if priorities else -index,
        (weights.get(index, 0.0) if weights else 1.0) * (1 if segments.maximize[index] == maximize else -1),
        absolute.get(index, 0.0),
        relative.get(index, 0.0),
    )


def _basis(segments: Segments, model: Model) -> Basis | None:
    """That of the suffix `sstatus`, if it is whole. A row without a status is new, and so basic."""
    if (columns := segments.suffixes.get((OF_COLUMNS, "sstatus"))) is None:
        return None
    rows = dict.fromkeys(range(model.rows), SSTATUS[BASIC]) | segments.suffixes.get((OF_ROWS, "sstatus"), {})
    basis = Basis(_statuses(columns, model.lower, model.upper), _statuses(rows, model.row_lower, model.row_upper))
    return basis if np.sum(basis.columns == BASIC) + np.sum(basis.rows == BASIC) == model.rows else None


def _statuses(given: dict[int, float], lower: Floats, upper: Floats) -> Bytes:
    ours: dict[float, int] = {code: status for status, code in SSTATUS.items()}
    statuses = [ours.get(given.get(index, 0), AT_LOWER) for index in range(len(lower))]
    return at_existing_bounds(np.array(statuses, np.int8), lower, upper)
