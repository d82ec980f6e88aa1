"""The ten lines that begin an NL file. They are text in a binary file too."""

import re
from dataclasses import dataclass

from mipsolve.formats.source import LineError, quote
from mipsolve.jit import Flags, flags

LINES = 10
FIRST_LINES = re.compile(rb"[gbzh][\d \t.eE+-]*(#.*)?\r?\n[ \t]*\d+[ \t]+\d+")
FEWEST_COUNTS = (3, 2, 2, 2, 2, 2, 2, 2, 3)  # on each line after the first: older writers leave out the rest
WITH_TOLERANCE = 3  # as the second option, it says that a tolerance follows the options
BIG_ENDIAN = 2  # of the kinds of arithmetic; 1 is little-endian, and 0 is unstated


@dataclass(frozen=True)
class Header:
    """The sizes of the model, and what its SOL file must repeat."""

    binary: bool
    byte_order: str  # as `struct` spells it
    options: tuple[int, ...]
    tolerance: float | None
    columns: int
    rows: int
    objectives: int
    logical_rows: int
    integer: Flags
    row_entries: int
    cost_entries: int
    has_names: bool  # in STUB.row and STUB.col
    size: int  # in bytes


def read_header(data: bytes) -> Header:
    """Raises `LineError`."""
    if not FIRST_LINES.match(data):
        start = quote(data[:80].decode("latin-1").partition("\n")[0])
        raise LineError(f"this is not an NL file: it starts with {start}, not a line like 'g3 1 1 0' and the sizes", 1)
    if data[:1] in b"zh":
        raise LineError(f"the binary NL variant {data[:1].decode()!r} is not supported: write format b or g", 1)
    lines, size = [], 0
    for number in range(1, LINES + 1):
        if (end := data.find(b"\n", size)) < 0:
            raise LineError("the file is cut short (truncated) in its header", number)
        lines.append(data[size:end].decode("latin-1").partition("#")[0])
        size = end + 1
    counts = [_counts(line, number) for number, line in enumerate(lines[1:], 2)]
    sizes, _, _, nonlinear, kinds, discrete, entries, name_lengths, _ = counts
    if sum(sizes[:3]) > len(data):  # each takes a byte at least, so nothing huge is allocated for a damaged count
        raise LineError("the file is too short for the sizes in its header: it is cut short or damaged", 2)
    binary = data[:1] == b"b"
    if binary and kinds[2] > BIG_ENDIAN:
        raise LineError("the numbers are not in IEEE arithmetic: write the file as text", 6)
    return Header(
        binary,
        ">" if kinds[2] == BIG_ENDIAN else "<",
        *_options(lines[0][1:].split()),
        columns=sizes[0],
        rows=sizes[1],
        objectives=sizes[2],
        logical_rows=sizes[5],
        integer=_integer_columns(sizes[0], nonlinear, discrete),
        row_entries=entries[0],
        cost_entries=entries[1],
        has_names=any(name_lengths),
        size=size,
    )


def _counts(line: str, number: int) -> list[int]:
    words, fewest = line.split(), FEWEST_COUNTS[number - 2]
    if len(words) < fewest or not all(word.isdecimal() and len(word) < 19 for word in words):
        raise LineError(f"this line of the header needs {fewest} counts or more, not {quote(line.strip())}", number)
    return [*map(int, words), *[0] * 6]


def _options(words: list[str]) -> tuple[tuple[int, ...], float | None]:
    try:
        count = int(words[0]) if words else 0
        options = tuple(int(words[place + 1]) for place in range(count))
        return options, float(words[count + 1]) if options[1:2] == (WITH_TOLERANCE,) else None
    except (ValueError, IndexError):
        raise LineError("the options on the first line are damaged", 1) from None


def _integer_columns(columns: int, nonlinear: list[int], discrete: list[int]) -> Flags:
    """Columns come in four groups, each with its integer ones last.

    They are those in nonlinear terms of both rows and objectives, of rows alone, of objectives alone, and of none.
    """
    in_rows, in_objectives, in_both = nonlinear[:3]
    ends = in_both, in_rows, max(in_rows, in_objectives), columns
    integer, start = flags(columns), 0
    for end, count in zip(ends, (*discrete[2:5], discrete[0] + discrete[1]), strict=True):
        if not start + count <= end <= columns:
            raise LineError(f"the counts of nonlinear and integer variables do not fit the {columns} variables", 7)
        integer[end - count : end], start = True, end
    return integer
