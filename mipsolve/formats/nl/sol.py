"""Write the SOL file that answers an NL file."""

import struct
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mipsolve.core.basis import BASIC
from mipsolve.core.model import Model
from mipsolve.core.result import Result, Status
from mipsolve.formats.files import write_atomically
from mipsolve.formats.nl.header import Header
from mipsolve.formats.nl.reader import SSTATUS
from mipsolve.formats.nl.segments import OF_COLUMNS, OF_OBJECTIVES, OF_ROWS, REAL
from mipsolve.formats.source import FilePath
from mipsolve.jit import Bytes, Floats

# AMPL's solve_result_num, with a solution and without one. Most readers look only at the hundreds.
CODES = {
    Status.OPTIMAL: (0, 0),
    Status.INFEASIBLE: (200, 200),
    Status.UNBOUNDED: (300, 350),
    Status.STALL_LIMIT: (400, 470),
    Status.INTERRUPTED: (401, 471),
    Status.TIME_LIMIT: (402, 472),
    Status.NODE_LIMIT: (404, 474),
    Status.TARGET_REACHED: (405, 470),
    Status.CUTOFF: (475, 475),
    Status.SOLUTION_LIMIT: (408, 470),
    Status.WORK_LIMIT: (409, 479),
    Status.MEMORY_LIMIT: (410, 480),
    Status.NUMERICAL_ERROR: (550, 550),
}
USUAL_OPTIONS = (1, 1, 0)  # for a header without any, since some readers insist on them
EQUAL = 5  # the `sstatus` of what is nonbasic between equal bounds


class Suffix(NamedTuple):
    """Numbers that go back with the answer."""

    kind: int
    name: str
    values: dict[int, float]


def write_sol(
    path: FilePath, header: Header, model: Model, result: Result, message: str, objective: int = 0, binary: bool = False
) -> None:
    """`objective` counts from 0. Every reader takes text, whatever the form of the NL file."""
    duals = [] if result.row_duals is None else (result.row_duals + 0.0).tolist()
    values = []
    if result.x is not None:  # MiniZinc truncates, so 0.9999999 would be 0
        values = (np.where(model.integer, np.round(result.x), result.x) + 0.0).tolist()
    options = header.options or USUAL_OPTIONS
    tolerance = [] if header.tolerance is None else [header.tolerance]
    counts = [len(options) + 2 * len(tolerance), *options, model.rows, len(duals), model.columns, len(values)]
    outcome = objective, CODES[result.status][result.x is None]
    suffixes = [suffix for suffix in _suffixes(header, model, result, objective) if suffix.values]
    lines = [line for line in message.splitlines() if line.strip()]  # an empty line ends the message
    if binary:
        records = _records(lines, counts, tolerance, duals, values, outcome, suffixes)
        write_atomically(path, b"".join(_packed("i", [len(each)]).join([b"", each, b""]) for each in records))
        return
    lines += ["", "Options", *map(repr, [*counts, *tolerance, *duals, *values]), "objno {} {}".format(*outcome)]
    for kind, name, numbers in suffixes:
        lines += [
            f"suffix {kind} {len(numbers)} {len(name) + 1} 0 0",
            name,
            *map("{} {}".format, numbers, numbers.values()),
        ]
    write_atomically(path, "\n".join(lines) + "\n")


def _suffixes(header: Header, model: Model, result: Result, objective: int) -> Iterator[Suffix]:
    if result.basis:
        yield Suffix(OF_COLUMNS, "sstatus", _statuses(result.basis.columns, model.lower, model.upper))
        yield Suffix(OF_ROWS, "sstatus", _statuses(result.basis.rows, model.row_lower, model.row_upper))
    # For Pyomo. AMPL, which alone writes binary, has an `rc` of its own that it works out from the duals.
    if result.column_duals is not None and not header.binary:
        yield Suffix(OF_COLUMNS + REAL, "rc", dict(enumerate((result.column_duals + 0.0).tolist())))
    if header.objectives and not model.is_continuous and result.bound is not None and np.isfinite(result.bound):
        yield Suffix(OF_OBJECTIVES + REAL, "bestbound", {objective: float(result.bound)})


def _statuses(statuses: Bytes, lower: Floats, upper: Floats) -> dict[int, float]:
    pairs = zip(statuses.tolist(), (lower == upper).tolist(), strict=True)
    return dict(enumerate(EQUAL if fixed and status != BASIC else SSTATUS[status] for status, fixed in pairs))


def _packed(code: str, numbers: list[int] | list[float]) -> bytes:
    return struct.pack(f"={len(numbers)}{code}", *numbers)


def _records(
    message: list[str],
    counts: list[int],
    tolerance: list[float],
    duals: list[float],
    values: list[float],
    outcome: tuple[int, int],
    suffixes: list[Suffix],
) -> Iterator[bytes]:
    """A binary file is Fortran records: each stands between two copies of its length."""
    yield from (b"binary", "\n".join(message).encode(), b"")
    yield b"Options" + _packed("i", counts) + _packed("d", tolerance)
    yield from (_packed("d", duals), _packed("d", values), _packed("i", list(outcome)))
    for kind, name, numbers in suffixes:
        pairs = (struct.pack("=id" if kind & REAL else "=ii", *pair) for pair in numbers.items())
        yield b"".join(
            [b"\nSuffix\n", _packed("i", [kind, len(numbers), len(name) + 1, 0]), name.encode(), b"\0", *pairs]
        )
