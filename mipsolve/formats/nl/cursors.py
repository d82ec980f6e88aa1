"""Step through the segments of an NL file. Text and binary hold the same items, so one reader serves both."""

import math
import struct
from abc import ABC, abstractmethod

from mipsolve.formats.nl.header import LINES, Header
from mipsolve.formats.source import LineError, quote

CUT_SHORT = "the file is cut short (truncated)"


class Cursor(ABC):
    """A record is a line of the text: perhaps a letter, and then some items. Every fault raises `LineError`."""

    @abstractmethod
    def place(self) -> str:
        """Where the last record is, for a message."""

    @abstractmethod
    def at_end(self) -> bool:
        """Whether no record is left."""

    @abstractmethod
    def record(self) -> None:
        """Begin a record that has no letter."""

    @abstractmethod
    def letter(self) -> str:
        """Begin a record, and return its letter."""

    @abstractmethod
    def integer(self, short: bool = False) -> int:
        """The next item, a whole number."""

    @abstractmethod
    def name(self) -> str:
        """The next item, a name."""

    @abstractmethod
    def _real(self) -> float: ...

    def real(self) -> float:
        """The next item, a number that may be infinite."""
        if math.isnan(value := self._real()):
            raise LineError("a number is NaN")
        return value

    def count(self) -> int:
        """The next item, a whole number of at least 0."""
        if (value := self.integer()) < 0:
            raise LineError(f"a count cannot be {value}")
        return value

    def index(self, kind: str, size: int) -> int:
        """The next item, the number of one of `size` things of this kind."""
        if not 0 <= (value := self.integer()) < size:
            raise LineError(f"there is no {kind} {value}: the header declares {size}, numbered from 0")
        return value

    def pairs(self, count: int, kind: str, size: int, whole: bool = False) -> dict[int, float]:
        """The next `count` records, each an index and a finite number."""
        found: dict[int, float] = {}
        for _ in range(count):
            self.record()
            index, value = self.index(kind, size), self.integer() if whole else self.real()
            if index in found or abs(value) == math.inf:
                raise LineError(
                    f"{kind} {index} " + ("is listed twice" if index in found else "has an infinite number")
                )
            found[index] = value
        return found


class TextCursor(Cursor):
    """Format g. Whatever follows a record's items is a comment."""

    def __init__(self, data: bytes, header: Header) -> None:
        *self._lines, rest = data[header.size :].decode("latin-1").split("\n")
        self._is_cut = bool(rest.strip())  # a last line without its end may have lost digits
        while self._lines and not self._lines[-1].strip() and not self._is_cut:
            self._lines.pop()
        self._taken = 0
        self._words = iter(list[str]())

    def place(self) -> str:
        return f"line {LINES + self._taken}"

    def at_end(self) -> bool:
        return self._taken == len(self._lines) and not self._is_cut

    def _line(self) -> str:
        self._taken += 1
        if self._taken > len(self._lines):
            raise LineError(CUT_SHORT)
        return self._lines[self._taken - 1].partition("#")[0]

    def record(self) -> None:
        self._words = iter(self._line().split())

    def letter(self) -> str:
        line = self._line().lstrip()
        self._words = iter(line[1:].split())
        return line[:1]

    def name(self) -> str:
        if (word := next(self._words, None)) is None:
            raise LineError("the line ends too soon")
        return word

    def integer(self, short: bool = False) -> int:
        word = self.name()
        try:
            return int(word)
        except ValueError:
            raise LineError(f"expected a whole number, not {quote(word)}") from None

    def _real(self) -> float:
        word = self.name()
        try:
            return float.fromhex(word) if "x" in word else float(word)
        except (ValueError, OverflowError):
            raise LineError(f"expected a number, not {quote(word)}") from None

    def pairs(self, count: int, kind: str, size: int, whole: bool = False) -> dict[int, float]:
        """Most of a file is these. They are read in one sweep, and item by item only if something is unusual."""
        try:
            split = map(str.split, self._lines[self._taken : self._taken + count])
            found = {int(words[0]): float(words[1]) for words in split}
        except (ValueError, IndexError):
            found = {}
        if len(found) == count > 0 and min(found) >= 0 and max(found) < size and math.isfinite(sum(found.values())):
            self._taken += count
            return found
        return super().pairs(count, kind, size)


class BinaryCursor(Cursor):
    """Format b. A whole number takes four bytes, a real eight, and a name its length and then its letters."""

    def __init__(self, data: bytes, header: Header) -> None:
        self._data, self._order = data, header.byte_order
        self._start = self._position = header.size

    def place(self) -> str:
        return f"byte {self._start}"

    def at_end(self) -> bool:
        return self._position == len(self._data)

    def _take(self, size: int) -> bytes:
        self._position += size
        if self._position > len(self._data):
            raise LineError(CUT_SHORT)
        return self._data[self._position - size : self._position]

    def record(self) -> None:
        self._start = self._position

    def letter(self) -> str:
        self.record()
        return self._take(1).decode("latin-1")

    def name(self) -> str:
        return self._take(self.count()).decode("latin-1")

    def integer(self, short: bool = False) -> int:
        return struct.unpack(self._order + ("h" if short else "i"), self._take(2 if short else 4))[0]

    def _real(self) -> float:
        return struct.unpack(self._order + "d", self._take(8))[0]
