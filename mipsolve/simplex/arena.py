"""A state whose many vectors come from one allocation, which is much quicker than making them one by one."""

import functools
from typing import Any

import numpy as np

from mipsolve.jit import State
from mipsolve.jit.vectors import ELEMENT_TYPES, address_of

BYTE = np.dtype(np.uint8)
Group = tuple[int, tuple[str, ...]]  # a length, and the names of the vectors that have it


@functools.cache
def _plan(kind: type[State], names: tuple[str, ...]) -> tuple[int, list[tuple[str, int, np.dtype[Any], int]]]:
    """The bytes that one element of each vector take together, and each one's name, word, type and share of them."""
    width, fields = 0, []
    for name in names:
        field = kind.layout[name]
        fields.append((name, field.word, ELEMENT_TYPES[field.kind], width))
        width += ELEMENT_TYPES[field.kind].itemsize
    return width, fields


class Arena(State):
    """The vectors are views of one block, which lives as long as any of them."""

    def allocate(self, *groups: Group) -> None:
        """Set the named vectors to zeros."""
        plans = [(length, length + 8 & -8, *_plan(type(self), names)) for length, names in groups]
        block = np.zeros(sum(padded * width for _, padded, width, _ in plans), BYTE)
        address, words, attributes, first = address_of(block, BYTE, "block"), self._words, self.__dict__, 0
        for length, padded, width, fields in plans:
            for name, word, element, share in fields:
                offset = first + padded * share
                attributes[name] = np.ndarray(length, element, block, offset)
                words[word], words[word + 1] = address + offset, length
            first += padded * width
