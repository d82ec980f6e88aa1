"""The names of a changing model's rows, or of its columns, and the ways in which a caller may point at them."""

import math
from array import array
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from mipsolve.core.errors import InputError
from mipsolve.core.named_rows import numbered, place_of
from mipsolve.jit import Ints, as_ints

PREFIXES = {"row": "r", "column": "x", "set": "s", "constraint": "g", "objective": "obj"}  # of made-up names

Selection = str | int | slice | Iterable[str] | Iterable[int]
"""One row or column, or several: by name, or by position or mask in the model as it now stands."""


class Names:
    """`places` holds the living names. A removed one keeps its place in `listed` until the model is compacted."""

    def __init__(self, kind: str, listed: list[str], serial: int) -> None:
        """`listed` is shared with the builder, which appends to it."""
        self.kind, self.listed, self.serial = kind, listed, serial
        self.places = {name: place for place, name in enumerate(listed)}
        self._frozen: list[str] = []

    def frozen(self) -> list[str]:
        """A copy of the list that is never changed. It is the same one for as long as the names are."""
        if len(self._frozen) != len(self.listed):
            self._frozen = self.listed.copy()
        return self._frozen

    def has_gaps(self) -> bool:
        """Whether a name was removed since the last compaction."""
        return len(self.places) < len(self.listed)

    def living(self) -> Ints:
        """The places that have not been removed, in order."""
        if not self.has_gaps():
            return np.arange(len(self.listed), dtype=np.int32)
        return np.sort(as_ints(list(self.places.values())))

    def compact(self) -> None:
        """Close the gaps."""
        if self.has_gaps():
            self.listed[:], self._frozen = sorted(self.places, key=self.places.__getitem__), []
            self.places = dict(zip(self.listed, range(len(self.listed)), strict=True))

    def place(self, name: str) -> int:
        """That of one name."""
        return place_of(self.kind, name, self.places)

    def selected(self, selection: Selection) -> Ints:
        """The places that a selection points at."""
        if isinstance(selection, slice):
            return self.living()[selection]
        if isinstance(selection, np.ndarray):
            given: Any = selection.ravel()
        else:
            given = (
                list(selection) if isinstance(selection, Iterable) and not isinstance(selection, str) else [selection]
            )
        if len(given) == 0 or not isinstance(given[0], int | np.integer | np.bool_):
            return as_ints([self.place(name) for name in given])
        positions, count = np.asarray(given), len(self.places)
        if positions.dtype == bool and len(positions) == count:
            return self.living()[positions]
        if positions.dtype.kind not in "iu":
            raise InputError(f"the {self.kind}s must be all names, all positions, or a mask of length {count}")
        if (outside := (positions < 0) | (positions >= count)).any():
            raise InputError(f"the model has no {self.kind} at position {positions[outside][0]}")
        return self.living()[positions] if self.has_gaps() else as_ints(positions)

    def numbered(self, terms: Mapping[str, float]) -> tuple[Sequence[int], Sequence[float]]:
        """The places and the coefficients of terms that are given by name."""
        try:
            places, values = [self.places[name] for name in terms], array("d", terms.values())
            if math.isfinite(sum(values)):
                return places, values
        except (AttributeError, KeyError, OverflowError, TypeError):
            pass  # the term by term check names the cause
        pairs = numbered(terms, self.kind, self.places)
        return [place for place, _ in pairs], [value for _, value in pairs]

    def unused(self, name: str | None) -> str:
        """The name, if it is free. One that is made up is never made up again, even after a removal."""
        if name is None:
            while name is None or name in self.places:
                name = f"{PREFIXES[self.kind]}{self.serial}"
                self.serial += 1
        elif not isinstance(name, str) or not name:
            raise InputError(f"a {self.kind}'s name must be a text that is not empty, not {name!r}")
        elif name in self.places:
            raise InputError(f"the model has a {self.kind} {name!r} already")
        return name

    def rename(self, old: str, new: str) -> None:
        """Keep the place under another name."""
        place = self.place(old)
        if new != old:
            new = self.unused("" if new is None else new)
            self.listed[place], self.places[new] = new, self.places.pop(old)
            self._frozen = []
