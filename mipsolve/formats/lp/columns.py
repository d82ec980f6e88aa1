"""The sections of an LP file that describe its columns: bounds, types and ordered sets."""

import math
import re
from fractions import Fraction

import numpy as np

from mipsolve.formats import lp_syntax as syntax
from mipsolve.formats.draft import Draft
from mipsolve.formats.exact import Numbers, literal
from mipsolve.formats.lp.bulk import read_plain_bounds
from mipsolve.formats.lp.cursor import Cursor, signed, value_of
from mipsolve.formats.numbers import check_sides
from mipsolve.formats.source import LineError, quote
from mipsolve.formats.tokens import as_words


def keep_side(
    lower: Numbers, upper: Numbers, place: int, direction: int, text: str, constant: Fraction | int = 0
) -> None:
    """Keep a finite side as a fraction, less the constant that was moved across."""
    if math.isfinite(value_of(text)):
        if direction >= 0:
            lower[place] = literal(signed(text)) - constant
        if direction <= 0:
            upper[place] = literal(signed(text)) - constant


class ColumnSections:
    """`declared_only` lists the columns that a section of types was the first to name."""

    def __init__(self, cursor: Cursor, draft: Draft) -> None:
        self.cursor, self.draft = cursor, draft
        self.listed: dict[str, list[int]] = {"general": [], "binary": [], "semi": [], "semi_integer": []}
        self.declared_only: list[int] = []

    def read_bounds(self, start: int, end: int) -> None:
        """Read a Bounds section."""
        while (start := self.cursor.skip_blanks(start)) < end:
            stop = self.cursor.block_end(syntax.STATEMENT_END, start, end)
            if not self.draft.written and read_plain_bounds(self.cursor.text[start:stop], self.draft):
                start = stop
            while start < stop:
                start = self._read_bound(start, end)

    def _read_bound(self, start: int, end: int) -> int:
        name, sides, stop = self.cursor.bound(start, end)
        column = self.draft.column(name)
        for direction, text in sides:
            self._set_bound(column, direction, text)
        check_sides(name, self.draft.lower[column], self.draft.upper[column])
        return stop

    def _set_bound(self, column: int, direction: int, text: str) -> None:
        value = value_of(text)
        if written := self.draft.written:
            keep_side(written.lower, written.upper, column, direction, text)
        if direction >= 0:
            self.draft.lower[column] = value
        if direction <= 0:
            self.draft.upper[column] = value

    def read_types(self, kind: str, start: int, end: int) -> None:
        """Read a section that lists the columns of one kind."""
        has_thresholds = kind.startswith("semi") and self.cursor.text.find(">", start, end) >= 0
        (self._read_thresholds if has_thresholds else self._read_names)(self.listed[kind], start, end)

    def _read_names(self, listed: list[int], start: int, end: int) -> None:
        columns = self.draft.columns
        known = columns.find(as_words(self.cursor.text[start:end].split()))
        if (known >= 0).all():
            listed += known.tolist()
            return
        for word in syntax.WORD.finditer(self.cursor.text, start, end):
            column = columns.get(word[0])
            if column < 0:
                if not syntax.WHOLE_NAME.fullmatch(word[0]) or word[0].rstrip(",;") in columns:
                    raise self.cursor.fault(word.start(), "expected variable names with spaces between them, found {}")
                if self._may_be_a_heading(word, start):
                    raise self.cursor.fault(word.start(), "{} is neither a known section nor a variable of the model")
                column = self.draft.column(word[0])
                self.declared_only.append(column)
            listed.append(column)

    def _may_be_a_heading(self, word: re.Match[str], start: int) -> bool:
        """Whether an unknown word stands at the margin with a capital, among names that are indented."""
        at_margin = self.cursor.text[word.start() - 1] == "\n" and word[0].isalpha() and word[0][0].isupper()
        return (
            at_margin
            and self.cursor.text[self.cursor.skip_blanks(start) - 1] != "\n"
            and self.cursor.text.startswith("\n", start)
        )

    def _read_thresholds(self, listed: list[int], start: int, end: int) -> None:
        """Xpress gives a semi-continuous column's least nonzero value here, as in `x >= 2`."""
        while (start := self.cursor.skip_blanks(start)) < end:
            self.cursor.position = start
            found = self.cursor.expect(syntax.THRESHOLD, start, end, "a variable and its threshold, such as x >= 2")
            listed.append(column := self.draft.column(found[1]))
            if found[2]:
                if self.draft.lower[column] not in (0, value_of(found[2])):
                    raise LineError(f"{quote(found[1])} has both a lower bound and a threshold, which is not supported")
                self._set_bound(column, 1, found[2])
            start = found.end()

    def read_sets(self, start: int, end: int) -> None:
        """Read an SOS section."""
        members = None
        start = self.cursor.skip_blanks(start)
        while start < end:
            self.cursor.position = start
            if found := syntax.SET_HEAD.match(self.cursor.text, start, end):
                members = self.draft.add_set(found[1], int(found[2]))
            elif members and (found := syntax.SET_MEMBER.match(self.cursor.text, start, end)):
                weight = value_of(found[2]) if found[2] else None
                if weight is not None and math.isinf(weight):
                    raise LineError(f"the weight of {quote(found[1])} is infinite")
                members.add(found[1], self.draft.column(found[1]), weight)
            else:
                raise self.cursor.fault(start, "expected a set such as 'name: S2:: x:1 y:2', found {}")
            start = found.end()

    def apply_types(self) -> None:
        """Give the columns their types, once all bounds are known."""
        draft, listed = self.draft, self.listed
        binary = np.unique(np.array(listed["binary"], dtype=np.int64))
        lower, upper = np.frombuffer(draft.lower), np.frombuffer(draft.upper)
        wider = (lower[binary] < 0) | ((upper[binary] > 1) & np.isfinite(upper[binary]))
        draft.warn_of_columns(binary[wider].tolist(), "the bounds of binary variable", "are cut down to 0..1")
        lower[binary] = np.maximum(lower[binary], 0.0)
        upper[binary] = np.minimum(upper[binary], 1.0)
        for scenario in draft.scenarios:
            scenario.lower.update({j: max(scenario.lower[j], 0.0) for j in scenario.lower.keys() & listed["binary"]})
            scenario.upper.update({j: min(scenario.upper[j], 1.0) for j in scenario.upper.keys() & listed["binary"]})
        np.frombuffer(draft.integer, dtype=bool)[listed["general"] + listed["binary"] + listed["semi_integer"]] = True
        np.frombuffer(draft.semi, dtype=bool)[listed["semi"] + listed["semi_integer"]] = True
