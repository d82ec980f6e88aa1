"""Number names in the order they come, and find many at once.

A dict would do, but each look-up in a large one waits on several cache misses in turn. Probing a whole block of names
with NumPy overlaps the waits. The table is open-addressed with linear probing, and at most a quarter full.
"""

import numpy as np

from mipsolve.formats.tokens import Places, Words, as_words, repeats

MISSING = -1


def _hash(names: Words) -> Places:
    return np.fromiter(map(hash, names.tolist()), np.int64, len(names))


class NameTable:
    """Numbers distinct names in the order in which they come, and finds them one at a time or by whole arrays."""

    def __init__(self) -> None:
        self._count = 0
        self._names = np.empty(0, dtype=object)
        self._hashes = np.empty(0, dtype=np.int64)
        self._grow(16)

    def __len__(self) -> int:
        return self._count

    def __contains__(self, name: str) -> bool:
        return self.get(name) != MISSING

    def names(self) -> list[str]:
        return self._names[: self._count].tolist()

    def name(self, number: int) -> str:
        return self._names[number]

    def get(self, name: str) -> int:
        return self._slots.item(self._slot_for(name))

    def get_or_add(self, name: str) -> int:
        slot = self._slot_for(name)
        if (number := self._slots.item(slot)) != MISSING:
            return number
        number = self._slots[slot] = self._count
        self._names[number], self._hashes[number] = name, hash(name)
        self._count += 1
        if self._count == len(self._names):
            self._grow(2 * self._count)
        return number

    def find(self, names: Words) -> Places:
        hashes = _hash(names)
        numbers = np.full(len(names), MISSING, dtype=np.int64)
        open_, slots = np.arange(len(names)), hashes & self._mask
        while len(open_):
            held = self._slots[slots]
            taken = held != MISSING
            same = taken & (self._hashes[held] == hashes[open_])
            same[same] = self._names[held[same]] == names[open_[same]]
            numbers[open_[same]] = held[same]
            onward = taken & ~same
            open_, slots = open_[onward], (slots[onward] + 1) & self._mask
        return numbers

    def add(self, names: Words) -> int | None:
        """Add these names, or add none and return the place of the first that is known already or comes twice."""
        hashes, known = _hash(names), self.find(names) != MISSING
        if known.any() or repeats(hashes).any():
            firsts: dict[str, int] = {}
            for place, name in enumerate(names.tolist()):
                if known[place] or firsts.setdefault(name, place) != place:
                    return place
        first, end = self._count, self._count + len(names)
        if end >= len(self._names):
            self._grow(1 << end.bit_length())
        self._names[first:end], self._hashes[first:end], self._count = names, hashes, end
        self._place(np.arange(first, end))
        return None

    def find_or_add(self, names: Words) -> Places:
        numbers = self.find(names)
        if (new := numbers == MISSING).any():
            self.add(as_words(list(dict.fromkeys(names[new].tolist()))))
            numbers[new] = self.find(names[new])
        return numbers

    def _slot_for(self, name: str) -> int:
        """The slot that holds this name, or the empty one where it belongs."""
        slot = hash(name) & self._mask
        while (number := self._slots.item(slot)) != MISSING and self._names[number] != name:
            slot = (slot + 1) & self._mask
        return slot

    def _grow(self, capacity: int) -> None:
        extra = capacity - len(self._names)
        self._names = np.concatenate((self._names, np.empty(extra, dtype=object)))
        self._hashes = np.concatenate((self._hashes, np.zeros(extra, dtype=np.int64)))
        self._slots = np.full(4 * capacity, MISSING, dtype=np.int32)
        self._mask: int = 4 * capacity - 1
        self._place(np.arange(self._count))

    def _place(self, numbers: Places) -> None:
        slots = self._hashes[numbers] & self._mask
        while len(numbers):
            empty = self._slots[slots] == MISSING
            self._slots[slots[empty]] = numbers[empty]
            lost = self._slots[slots] != numbers
            numbers, slots = numbers[lost], (slots[lost] + 1) & self._mask
