"""The journal of reductions, and the point that undoing them fills in. docs/presolve.md gives the layout."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from mipsolve.core.basis import AT_LOWER, AT_UPPER
from mipsolve.core.sparse import Compressed
from mipsolve.jit import Bytes, Floats, Ints, State, as_ints, floats, grown, inline, ints, kernel, small_ints
from mipsolve.presolve.matrix import TwinLines

# Tags are stored in checkpoint files: add new ones, but never renumber or change these.
FIXED_COLUMN = 1
BOUND_FROM_ROW = 2
FORCING_ROW = 3
SUBSTITUTION = 4
PIVOT_ROW = 5
SLACK_COLUMN = 6
PARALLEL_ROW = 7
MERGED_COLUMN = 8
RELAXED_ROW = 9
TIGHT_ROW = 10
ADDED_SWITCH = 11


class Kind(IntEnum):
    """What an index in a record refers to."""

    NOTHING = 0
    ROW = 1
    COLUMN = 2


class RecordType(NamedTuple):
    """What the check of a stored journal must know of a tag."""

    row: Kind  # the two indices in the head
    column: Kind
    entries: Kind
    removes_column: bool = False
    divides: bool = True  # undoing it divides by its first number


RECORD_TYPES = {
    FIXED_COLUMN: RecordType(Kind.NOTHING, Kind.COLUMN, Kind.ROW, removes_column=True, divides=False),
    BOUND_FROM_ROW: RecordType(Kind.ROW, Kind.COLUMN, Kind.COLUMN),
    FORCING_ROW: RecordType(Kind.ROW, Kind.NOTHING, Kind.COLUMN, divides=False),
    SUBSTITUTION: RecordType(Kind.NOTHING, Kind.COLUMN, Kind.COLUMN, removes_column=True),
    PIVOT_ROW: RecordType(Kind.ROW, Kind.COLUMN, Kind.ROW),
    SLACK_COLUMN: RecordType(Kind.ROW, Kind.COLUMN, Kind.COLUMN, removes_column=True),
    PARALLEL_ROW: RecordType(Kind.ROW, Kind.ROW, Kind.COLUMN),
    MERGED_COLUMN: RecordType(Kind.COLUMN, Kind.COLUMN, Kind.COLUMN, removes_column=True),
    RELAXED_ROW: RecordType(Kind.ROW, Kind.COLUMN, Kind.COLUMN),
    TIGHT_ROW: RecordType(Kind.ROW, Kind.NOTHING, Kind.COLUMN, divides=False),
    ADDED_SWITCH: RecordType(Kind.NOTHING, Kind.COLUMN, Kind.COLUMN, divides=False),
}

HEAD = 4  # whole numbers in a record: tag, row, column, side
NUMBERS = 6  # reals in a record


class Journal(State):
    """Record `r` has a head, some numbers, and line `r` of `entries`."""

    heads: Ints
    numbers: Floats
    entries: Compressed
    count: int

    def __init__(self, heads: Ints, numbers: Floats, entries: Compressed, count: int) -> None:
        self.heads, self.numbers, self.entries, self.count = heads, numbers, entries, count

    def reserve(self, spare: int) -> None:
        """Make sure of room for so many more entries."""
        entries = self.entries
        used = int(entries.start[self.count])
        if used + spare > len(entries.index):
            size = 2 * used + spare
            entries.index, entries.value = grown(entries.index[:used], size), grown(entries.value[:used], size)

    def allow_records(self, count: int) -> None:
        """Make room for so many more records than before."""
        size, used = len(self.entries.start) - 1 + count, self.count
        self.heads = grown(self.heads[: HEAD * used], HEAD * size)
        self.numbers = grown(self.numbers[: NUMBERS * used], NUMBERS * size)
        self.entries.start = grown(self.entries.start[: used + 1], size + 1)

    def extend(self, other: "Journal", spare_records: int) -> None:
        """Append the records of a trimmed journal."""
        self.allow_records(other.count + spare_records)
        self.reserve(len(other.entries.index))
        first, last, entries = self.count, self.count + other.count, self.entries
        self.heads[HEAD * first : HEAD * last], self.numbers[NUMBERS * first : NUMBERS * last] = (
            other.heads,
            other.numbers,
        )
        entries.start[first : last + 1] = entries.start[first] + other.entries.start
        span, self.count = slice(entries.start[first], entries.start[last]), last
        entries.index[span], entries.value[span] = other.entries.index, other.entries.value

    def trimmed(self) -> "Journal":
        """A copy without spare room."""
        count, old = self.count, self.entries
        heads, numbers = self.heads[: HEAD * count].copy(), self.numbers[: NUMBERS * count].copy()
        used = old.start[count]
        entries = Compressed(old.start[: count + 1].copy(), old.index[:used].copy(), old.value[:used].copy())
        return Journal(heads, numbers, entries, count)


def empty_journal(records: int, entries: int) -> Journal:
    """A journal with room for so many records and entries."""
    heads, numbers = np.empty(HEAD * records, np.int32), np.empty(NUMBERS * records)
    return Journal(heads, numbers, Compressed(ints(records + 1), np.empty(entries, np.int32), np.empty(entries)), 0)


def switch_records(columns: Ints, first: Ints, before: Ints | int, second: Ints | int) -> Journal:
    """The records of columns that additions.add_switches describes."""
    members = np.column_stack(np.broadcast_arrays(first, before, second))
    heads, listed = np.column_stack(np.broadcast_arrays(ADDED_SWITCH, -1, columns, 0)), members != -1
    start, signs = as_ints(np.append(0, np.cumsum(listed.sum(axis=1)))), (listed * [1.0, -1.0, 1.0])[listed]
    entries = Compressed(start, as_ints(members[listed]), signs)
    return Journal(as_ints(heads.ravel()), floats(NUMBERS * len(columns)), entries, len(columns))


class OriginalPoint(State):
    """A solution in the original rows and columns. Only if it is `linear` do its duals and statuses mean anything."""

    values: Floats
    reduced_costs: Floats
    duals: Floats
    column_status: Bytes
    row_status: Bytes
    linear: bool
    tight_row: int  # the row that holds a relaxing column where it is

    def __init__(self, rows: int, columns: int) -> None:
        self.values, self.reduced_costs, self.duals = floats(columns), floats(columns), floats(rows)
        self.column_status, self.row_status = small_ints(columns), small_ints(rows)


@kernel
def record(journal: Journal, tag: int, row: int, column: int, side: int, first: float, second: float) -> None:
    """Open a record with its first two numbers."""
    at = journal.count
    journal.heads[HEAD * at], journal.heads[HEAD * at + 1] = tag, row
    journal.heads[HEAD * at + 2], journal.heads[HEAD * at + 3] = column, side
    journal.numbers[NUMBERS * at : NUMBERS * at + NUMBERS] = 0.0
    journal.numbers[NUMBERS * at], journal.numbers[NUMBERS * at + 1] = first, second
    journal.entries.start[at + 1] = journal.entries.start[at]
    journal.count = at + 1


@kernel
def record_intervals(journal: Journal, lower: float, upper: float, other_lower: float, other_upper: float) -> None:
    """The last four numbers of the open record."""
    at = NUMBERS * journal.count
    journal.numbers[at - 4], journal.numbers[at - 3] = lower, upper
    journal.numbers[at - 2], journal.numbers[at - 1] = other_lower, other_upper


@kernel
def record_entry(journal: Journal, index: int, value: float) -> None:
    """Add an entry to the open record."""
    place = journal.entries.start[journal.count]
    journal.entries.index[place], journal.entries.value[place] = index, value
    journal.entries.start[journal.count] = place + 1


@kernel
def record_line(journal: Journal, lines: TwinLines, line: int, without: int) -> None:
    """Add a row's or column's entries to the open record, but for the index `without`."""
    for k in range(lines.start[line], lines.end[line]):
        if lines.index[k] != without:
            record_entry(journal, lines.index[k], lines.value[k])


@inline
def head(journal: Journal, at: int) -> tuple[int, int, int]:
    """Row, column and side."""
    return int(journal.heads[HEAD * at + 1]), int(journal.heads[HEAD * at + 2]), int(journal.heads[HEAD * at + 3])


@inline
def number(journal: Journal, at: int, which: int) -> float:
    """One of a record's reals."""
    return journal.numbers[NUMBERS * at + which]


@inline
def status_for(dual: float) -> int:
    """Where both bounds are equal, the side that the dual's sign stands for. Undoing relies on this convention."""
    return AT_LOWER if dual >= 0 else AT_UPPER
