"""Many words of a file at once. A Python loop over a million entries is too slow, so readers work on whole arrays."""

from collections.abc import Callable, Mapping
from itertools import repeat

import numpy as np
from numpy.typing import NDArray

from mipsolve.core.model import INFINITE
from mipsolve.formats.numbers import parse_bound, parse_coefficient
from mipsolve.formats.source import LineError
from mipsolve.jit import Flags, Floats

Words = NDArray[np.object_]
Places = NDArray[np.int64]


def as_words(words: list[str]) -> Words:
    """An array that holds the strings themselves, so that none is cut or copied."""
    return np.fromiter(words, dtype=object, count=len(words))


def look_up(table: Mapping[str, int], words: Words, missing: int = -1) -> Places:
    """For small tables; `NameTable` is faster on large ones."""
    return np.fromiter(map(table.get, words.tolist(), repeat(missing)), np.int64, len(words))


def plain_numbers(words: Words) -> Floats | None:
    """None unless every word is a number in the usual spelling."""
    texts = words.tolist()
    try:
        values = np.fromiter(map(float, texts), np.float64, len(texts))
    except ValueError:
        return None
    return None if np.isnan(values).any() or "_" in "".join(texts) else values


def with_infinities(values: Floats) -> Floats:
    """A copy in which the sizes that mean "none" are infinite."""
    return np.where(np.abs(values) < INFINITE, values, np.copysign(np.inf, values))


def coefficients(words: Words, lines: Places) -> Floats:
    """As `parse_coefficient`, for many texts with their lines."""
    values = plain_numbers(words)
    if values is None or (np.abs(values) >= INFINITE).any():
        return _one_by_one(parse_coefficient, words, lines)
    return values


def bound_values(words: Words, lines: Places) -> Floats:
    """As `parse_bound`, for many texts with their lines."""
    values = plain_numbers(words)
    return _one_by_one(parse_bound, words, lines) if values is None else with_infinities(values)


def _one_by_one(parse: Callable[[str], float], words: Words, lines: Places) -> Floats:
    values: list[float] = []
    try:
        for word in words:
            values.append(parse(word))
    except LineError as fault:
        fault.line = int(lines[len(values)])
        raise
    return np.array(values)


def refuse(faulty: Flags, lines: Places, cause: Callable[[int], str]) -> None:
    """Raise for the first faulty item, if there is one."""
    if faulty.any():
        first = int(faulty.argmax())
        raise LineError(cause(first), int(lines[first]))


def repeats(keys: Places) -> Flags:
    """Marks each key that is equal to an earlier one."""
    repeated = np.zeros(len(keys), dtype=bool)
    if not np.diff(np.sort(keys)).all():
        order = np.argsort(keys, kind="stable")
        repeated[order[1:]] = np.diff(keys[order]) == 0
    return repeated
