"""A position in the text of an LP file, from which an error gets its line."""

import re

from mipsolve.formats import lp_syntax as syntax
from mipsolve.formats.numbers import parse_bound
from mipsolve.formats.source import BLOCK_SIZE, LineError, quote


def signed(text: str) -> str:
    """A number after any run of signs and spaces, with one sign at most."""
    digits = text.split()[-1].lstrip("+-")
    return "-" * (text.count("-", 0, len(text) - len(digits)) % 2) + digits


def value_of(text: str) -> float:
    """A bound or side, after any run of signs and spaces."""
    return parse_bound(signed(text)) + 0.0


class Cursor:
    """`text` has no comments, and starts with a newline. `position` is what an error points at."""

    def __init__(self, text: str) -> None:
        self.text = "\n" + re.sub(r"\\.*", "", text)
        self.position = 0
        self._counted = (0, 0)

    def line(self) -> int:
        """The line of the first word at or after the position, counted on from the last call."""
        position = min(self.skip_blanks(self.position), len(self.text) - 1)
        start, lines = self._counted if self._counted[0] <= position else (0, 0)
        self._counted = (position, lines + self.text.count("\n", start, position))
        return max(self._counted[1], 1)

    def skip_blanks(self, position: int) -> int:
        """The first place from here on that holds no white space."""
        blank = syntax.BLANK.match(self.text, position)
        return blank.end() if blank else position

    def block_end(self, ending: re.Pattern[str], start: int, end: int) -> int:
        """A place some way on where a term, a row or a bound seems to end."""
        found = ending.search(self.text, min(start + BLOCK_SIZE, end), end)
        return found.end() if found else end

    def fault(self, position: int, cause: str) -> LineError:
        """`cause` may hold {}, for the word at this position."""
        self.position = position
        word = syntax.WORD.search(self.text, position)
        if word and word[0].endswith(";"):
            cause += " (statements end in ';' only in lp_solve's LP format, not in CPLEX LP)"
        return LineError(cause.replace("{}", quote(word[0]) if word else "the end of the file", 1))

    def expect(self, pattern: re.Pattern[str], start: int, end: int, shape: str) -> re.Match[str]:
        """The match of the pattern at `start`, or an error that shows the `shape` expected."""
        if found := pattern.match(self.text, start, end):
            return found
        self.position = start = self.skip_blanks(start)
        rest = self.text[start : min(start + 200, end)].partition("\n")[0].strip()
        raise LineError(f"expected {shape}, found {quote(rest) if rest else 'the end of the section'}")

    def bound(self, start: int, end: int) -> tuple[str, list[tuple[int, str]], int]:
        """A bound's column, its numbers with their directions (1 for a lower bound), and its end."""
        self.position = start
        found = self.expect(syntax.BOUND, start, end, _BOUND)
        left, left_comparison, name, comparison, right, free = found.groups()
        sides = [(1, "-inf"), (-1, "inf")] if free else []
        sides += [(-syntax.DIRECTION[left_comparison], left)] if left else []
        sides += [(syntax.DIRECTION[comparison], right)] if right else []
        if left and right and sides[0][0] * sides[1][0] != -1:
            raise LineError(f"the two comparisons around {quote(name)} must both be <= or both >=")
        return name, sides, found.end()


_BOUND = "a bound such as 0 <= x <= 4, x >= 1 or x free"
