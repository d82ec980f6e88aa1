"""The data lines of an MPS section, a block at a time."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from mipsolve.formats.draft import Warnings
from mipsolve.formats.mps_layout import Section, fixed_fields
from mipsolve.formats.source import LineError, Source, quote
from mipsolve.formats.tokens import Places, Words, as_words, refuse
from mipsolve.jit import Flags

_LINE_END = np.array("\0", dtype=object)  # no text holds a NUL
_COMMENT = re.compile(r"^\*.*", re.MULTILINE)
_OPENING_DOLLAR = re.compile(r"\$(?<!\S\$)")


@dataclass
class Table:
    """Record i is `words[first[i] : first[i] + count[i]]`, from line `lines[i]` of the file."""

    words: Words
    first: Places
    count: Places
    lines: Places

    def field(self, place: int | Places) -> Words:
        return self.words[self.first + place]

    def record(self, index: int) -> list[str]:
        return self.words[self.first[index] : self.first[index] + self.count[index]].tolist()

    def select(self, wanted: Flags) -> "Table":
        return Table(self.words, self.first[wanted], self.count[wanted], self.lines[wanted])

    def expect(self, sound: Flags, shape: str) -> None:
        refuse(~sound, self.lines, lambda index: f"expected {shape}, found {quote(' '.join(self.record(index)))}")

    def pairs(self) -> tuple[Places, Words, Words]:
        """The one or two pairs of row and value that end each record: their record, row and value."""
        record = np.repeat(np.arange(len(self.count)), self.count // 2)
        place = (self.first + self.count % 2)[record]
        place[1:] += 2 * (np.diff(record) == 0)
        return record, self.words[place], self.words[place + 1]


def tables(source: Source, section: Section, fixed: bool, declared: Callable[[str], bool]) -> Iterator[Table]:
    """The section's records. `declared` tells a name that starts with $ from a comment."""
    line = section.line + 1
    for block in source.blocks(section.start, section.end):
        if "*" in block:
            block = _COMMENT.sub("", block)
        if fixed or ("$" in block and _OPENING_DOLLAR.search(block)):
            words = as_words(_split_lines(block, line, fixed_fields if fixed else str.split, declared))
        else:
            words = as_words((block.replace("\n", " \0 ") + " \0").split())
        ends = np.flatnonzero(words == _LINE_END)
        count = np.diff(ends, prepend=-1) - 1
        if count.any():
            yield Table(words, ends - count, count, line + np.arange(len(ends))).select(count > 0)
        line += len(ends)


def _split_lines(
    block: str, first: int, split: Callable[[str], list[str]], declared: Callable[[str], bool]
) -> list[str]:
    words = []
    for number, line in enumerate(block.split("\n"), first):
        try:
            fields = split(line)
        except LineError as fault:
            raise LineError(str(fault), number) from None
        if "$" in line:
            comments = (at for at in range(2, len(fields)) if fields[at][0] == "$" and not declared(fields[at]))
            fields = fields[: next(comments, len(fields))]
        words += fields
        words.append("\0")
    return words


class FirstSet:
    """Of several RHS, RANGES or BOUNDS sets only the first counts. A line with no set name continues the last set."""

    def __init__(self, keyword: str, warnings: Warnings) -> None:
        self.keyword = keyword
        self.warnings = warnings
        self.first: str | None = None
        self.current = ""

    def holds(self, names: Words) -> Flags:
        if self.first is None:
            self.first = self.current = names[0]
        wanted = np.ones(len(names), dtype=bool)
        if self.current != self.first or not {self.first, ""}.issuperset(names.tolist()):
            for index, name in enumerate(names):
                self.current = name or self.current
                if self.current != self.first:
                    wanted[index] = False
                    used = f"only the first {self.keyword} set, {quote(self.first or '')}, is used"
                    self.warnings.add(self.keyword, f"{used}; a line of {quote(self.current)} is ignored")
        return wanted
