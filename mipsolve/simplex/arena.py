"""A state whose many vectors come from one allocation, which is much quicker than making them one by one."""

import functools
from typing import Any

import numpy as np

from mipsolve.jit import State
from mipsolve.jit.vectors import ELEMENT_TYPES, address_of

BYTE = np.dtype(np.uint8)
Group = tuple[int, tuple[str, ...]]  # a length, and the names of the vectors that have it
Fields = list[tuple[str, int]]  # each vector's name, and the word of the state that holds its address


@functools.cache
def _plan(kind: type[State], names: tuple[str, ...]) -> tuple[int, list[tuple[np.dtype[Any], Fields]]]:
    """The bytes that one element of each vector take together, and the vectors by their type."""
    by_type: dict[np.dtype[Any], Fields] = {}
    for name in names:
        by_type.setdefault(ELEMENT_TYPES[kind.layout[name].kind], []).append((name, kind.layout[name].word))
    return sum(element.itemsize * len(fields) for element, fields in by_type.items()), list(by_type.items())


class Arena(State):
    """The vectors are views of one block, which lives as long as any of them."""

    def allocate(self, *groups: Group) -> None:
        """Set the named vectors to zeros. Each is padded to a multiple of eight elements, so that all are aligned."""
        kind: Any = type(self)  # mypy does not take a class as hashable
        plans = [(length, (length + 8) & -8, *_plan(kind, names)) for length, names in groups]
        block = np.zeros(sum([padded * width for _, padded, width, _ in plans]), BYTE)
        first = address = address_of(block, BYTE, "block")
        words, attributes = self._words, self.__dict__
        for length, padded, _, types in plans:
            for element, fields in types:
                stride, start = padded * element.itemsize, 0
                whole: Any = np.ndarray(padded * len(fields), element, block, address - first)
                for name, word in fields:
                    attributes[name], words[word], words[word + 1] = whole[start : start + length], address, length
                    start, address = start + padded, address + stride

    def share(self, other: "Arena", names: tuple[str, ...]) -> None:
        """Refer to the same nested states as another state of this class."""
        for name in names:
            word = self.layout[name].word
            self.__dict__[name], self._words[word] = other.__dict__[name], other._words[word]
