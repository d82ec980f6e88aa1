"""A certificate as a stream of words and numbers."""

import bz2
import contextlib
import gzip
import lzma
import os
import re
import zlib
from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import chain, islice
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    Number = Fraction
else:
    try:
        from gmpy2 import mpq as Number
    except ImportError:
        Number = Fraction

_ARCHIVES: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZh": bz2, b"\xfd7zXZ": lzma}
_FRACTIONS = re.compile(r"(?:-?[0-9]++(?:/[0-9]++)?+ )*+")
_COUNTS = re.compile(r"(?:[0-9]{1,17}+ )*+")
_NUMBER = re.compile(r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:/([0-9]+))?")
# A name may hold a %, so a comment opens with one only at the start of a line, after a step, or as a word of its own.
# Version 1.1 may mark a step as global, which a checker need not know.
_COMMENT = re.compile(r"(?:(\}\s++-?[0-9]++)(?:\s++global)?+\s*+(?:%.*)?$|(?:^\s*+%|\s%(?!\S)).*)", re.DOTALL)


class Refusal(Exception):
    """The certificate does not prove its claim."""


def number(word: str) -> Number:
    """An integer, a decimal or a fraction, exactly."""
    if not (match := _NUMBER.fullmatch(word)) or not Decimal(match[2] or 1):
        raise Refusal(f"expected a number, found {word[:40]!r}")
    return Number(*Decimal(match[1]).as_integer_ratio()) / int(Decimal(match[2] or 1))


def _numbers(words: list[str]) -> list[Number]:
    """The same as `number` for each, but faster for the usual spelling."""
    if _FRACTIONS.fullmatch(" ".join(words) + " "):
        with contextlib.suppress(ZeroDivisionError, ValueError):  # Python's own integers limit the digits
            return list(map(Number, words))
    return list(map(number, words))


class Words:
    """The words of a certificate without its comments. `line` is the one last read."""

    def __init__(self, lines: Iterable[str]) -> None:
        self.line = 0
        self._words = chain.from_iterable(map(self._split, lines))

    def _split(self, line: str) -> list[str]:
        self.line += 1
        if "%" in line or "global" in line:
            line = _COMMENT.sub(r"\1", line)
        return line.split()

    def take(self, count: int) -> list[str]:
        words = list(islice(self._words, count))
        if len(words) < count:
            raise Refusal("the file ends too soon")
        return words

    def word(self, *allowed: str) -> str:
        [word] = self.take(1)
        if allowed and word not in allowed:
            raise Refusal(f"expected {' or '.join(allowed)}, found {word[:40]!r}")
        return word

    def count(self, word: str | None = None) -> int:
        word = word or self.word()
        if not _COUNTS.fullmatch(word + " "):
            raise Refusal(f"expected a count or an index, found {word[:40]!r}")
        return int(word)

    def indices(self, words: list[str], limit: int) -> list[int]:
        indices = list(map(int if _COUNTS.fullmatch(" ".join(words) + " ") else self.count, words))
        if indices and max(indices) >= limit:
            raise Refusal(f"the index {max(indices)} is not below {limit}")
        return indices

    def vector(self, limit: int, count: str | None = None) -> dict[int, Number]:
        """A count, and then so many pairs of an index below `limit` and a number. Zeros are left out."""
        words = self.take(2 * self.count(count))
        vector = dict(zip(self.indices(words[::2], limit), _numbers(words[1::2]), strict=True))
        if 2 * len(vector) < len(words):
            raise Refusal("an index is listed twice")
        return vector if all(vector.values()) else {index: value for index, value in vector.items() if value}

    def end(self) -> None:
        if (word := next(self._words, None)) is not None:
            raise Refusal(f"found {word[:40]!r} after the last step")


@contextlib.contextmanager
def open_words(path: str | os.PathLike[str]) -> Iterator[Words]:
    """The words of a file, plain or compressed."""
    with open(path, "rb") as raw:
        head = raw.peek(8)
        archive = next((module for magic, module in _ARCHIVES.items() if head.startswith(magic)), None)
        with archive.open(raw) if archive else raw as stream:
            try:
                yield Words(line.decode("utf-8", "replace") for line in stream)
            except (EOFError, OSError, zlib.error, lzma.LZMAError) as error:
                raise Refusal(f"the file is damaged or cut short: {error}") from None
