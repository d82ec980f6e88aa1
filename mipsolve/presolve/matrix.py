"""A sparse matrix that can change: every entry is kept twice, once in its row and once in its column.

Unlike the lines of a `Compressed`, these have gaps between them, so that each can grow and shrink where it is.
"""

import numpy as np

from mipsolve.jit import Flags, Floats, Ints, State, flags, grown, inline, ints, kernel


class TwinLines(State):
    """The rows, or the columns. Line `i` is `index[k]` and `value[k]` for `k` in `range(start[i], end[i])`.

    Entries are in no order. `twin[k]` is the same entry's offset from the start of the line that crosses it.
    """

    start: Ints
    end: Ints
    room: Ints  # where the line's own space ends
    alive: Flags
    index: Ints
    value: Floats
    twin: Ints
    used: int

    def __init__(self, count: int, capacity: int) -> None:
        self.start, self.end, self.room, self.alive = ints(count), ints(count), ints(count), flags(count, True)
        # Most of the capacity is never touched, and so never mapped.
        self.index, self.twin = np.empty(capacity, np.int32), np.empty(capacity, np.int32)
        self.value = np.empty(capacity)

    def add_lines(self, count: int) -> None:
        """They are empty, and get their space with their first entry."""
        self.start, self.end, self.room = (grown(each, len(each) + count) for each in (self.start, self.end, self.room))
        self.alive = np.concatenate([self.alive, flags(count, True)])

    def reserve(self, spare: int) -> None:
        """Make sure of room for so many more entries."""
        if self.used + spare > len(self.index):
            used, size = self.used, 2 * self.used + spare
            self.index, self.twin = grown(self.index[:used], size), grown(self.twin[:used], size)
            self.value = grown(self.value[:used], size)


@inline
def length(lines: TwinLines, line: int) -> int:
    """The number of entries in a line."""
    return int(lines.end[line] - lines.start[line])


@inline
def twin_of(lines: TwinLines, crossing: TwinLines, place: int) -> int:
    """The place of the same entry in the line that crosses it."""
    return crossing.start[lines.index[place]] + lines.twin[place]


@kernel
def load(rows: TwinLines, columns: TwinLines, start: Ints, index: Ints, value: Floats) -> None:
    """Fill both halves from compressed columns."""
    count = start[len(start) - 1]
    for k in range(count):
        rows.room[index[k]] += 1
    for row in range(len(rows.start)):
        rows.start[row] = rows.end[row] = rows.used
        rows.used += int(rows.room[row])
        rows.room[row] = rows.used
    for column in range(len(columns.start)):
        columns.start[column] = start[column]
        columns.end[column] = columns.room[column] = start[column + 1]
        for k in range(start[column], start[column + 1]):
            row = index[k]
            place = rows.end[row]
            columns.index[k], columns.value[k], columns.twin[k] = row, value[k], place - rows.start[row]
            rows.index[place], rows.value[place], rows.twin[place] = column, value[k], k - start[column]
            rows.end[row] += 1
    columns.used = int(count)


@kernel
def write_columns(rows: TwinLines, new_column: Ints, cursor: Ints, index: Ints, value: Floats) -> None:
    """Write the living rows as compressed columns; `cursor` comes in holding the columns' starts."""
    new_row = 0
    for row in range(len(rows.start)):
        if rows.alive[row]:
            for k in range(rows.start[row], rows.end[row]):
                column = new_column[rows.index[k]]
                index[cursor[column]], value[cursor[column]] = new_row, rows.value[k]
                cursor[column] += 1
            new_row += 1


@kernel
def unlink(lines: TwinLines, crossing: TwinLines, line: int, place: int) -> None:
    """Take an entry out of one of its two lines. The line's last entry moves into the gap."""
    last = lines.end[line] - 1
    lines.end[line] = last
    if place != last:
        lines.index[place], lines.value[place] = lines.index[last], lines.value[last]
        lines.twin[place] = lines.twin[last]
        crossing.twin[twin_of(lines, crossing, place)] = place - lines.start[line]


@kernel
def append(lines: TwinLines, line: int, index: int, value: float, twin: int) -> None:
    """Add an entry to one of its two lines. A full line moves to the end of the pool, with twice the space."""
    if lines.end[line] == lines.room[line]:
        first, size = lines.start[line], length(lines, line)
        for offset in range(size):
            lines.index[lines.used + offset] = lines.index[first + offset]
            lines.value[lines.used + offset] = lines.value[first + offset]
            lines.twin[lines.used + offset] = lines.twin[first + offset]
        lines.start[line], lines.end[line] = lines.used, lines.used + size
        lines.used += 2 * size + 2
        lines.room[line] = lines.used
    place = lines.end[line]
    lines.index[place], lines.value[place], lines.twin[place] = index, value, twin
    lines.end[line] += 1


@kernel
def find(rows: TwinLines, columns: TwinLines, row: int, column: int) -> int:
    """The entry's place in its row, or -1. Searches the shorter line."""
    if length(rows, row) <= length(columns, column):
        for k in range(rows.start[row], rows.end[row]):
            if rows.index[k] == column:
                return k
        return -1
    for k in range(columns.start[column], columns.end[column]):
        if columns.index[k] == row:
            return twin_of(columns, rows, k)
    return -1


@kernel
def largest_entry(lines: TwinLines, line: int) -> float:
    """The greatest size of an entry in a line."""
    largest = 0.0
    for k in range(lines.start[line], lines.end[line]):
        largest = max(largest, abs(lines.value[k]))
    return largest
