"""Say why a problem lacks a structure."""

from typing import NoReturn

from mipsolve.core.model import Model
from mipsolve.jit import Flags, Ints


class Misfit(Exception):
    """The first obstacle, such as "row cap1 limits the capacity of a plant"."""


class Objections:
    """Words the reasons for a misfit in the model's names."""

    def __init__(self, model: Model | None) -> None:
        self.names = {"row": model.row_names, "column": model.column_names} if model else {}

    def refuse(self, reason: str) -> NoReturn:
        raise Misfit(reason)

    def about(self, kind: str, marked: Flags, reason: str, indices: Ints | None = None) -> None:
        """Refuse the first row or column of those marked. `indices` says which one each mark stands for."""
        if marked.any():
            index = int(marked.argmax() if indices is None else indices[marked.argmax()])
            self.refuse(f"{kind} {self.names[kind][index] if self.names else index + 1} {reason}")
