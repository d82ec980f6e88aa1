"""Mutable bundles of scalars, vectors and other bundles, shared between Python and compiled code.

Each instance keeps a block of 8-byte words: a scalar's value, a nested state's address, or a vector's
address and length. Compiled code receives one pointer to that block, whatever the bundle's size.
"""

import copy
import ctypes
import inspect
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from mipsolve.jit.vectors import ELEMENT_TYPES, address_of

SCALARS = (int, float, bool)
LARGE = 1 << 30


class Field(NamedTuple):
    kind: Any
    word: int


def _scalar_property(kind: type, word: int) -> property:
    if kind is float:
        return property(lambda self: self._reals[word], lambda self, value: self._reals.__setitem__(word, value))
    if kind is int:
        # NumPy refuses to add a large Python integer to a 32-bit one, as an uncompiled kernel's counters would.
        return property(
            lambda self: value if (value := self._words[word]) < LARGE else np.int64(value),
            lambda self, value: self._words.__setitem__(word, value),
        )
    return property(lambda self: self._words[word] != 0, lambda self, value: self._words.__setitem__(word, bool(value)))


class _Reference:
    """Publishes an address on assignment. It has no __get__, so reads come straight from the instance."""

    def __init__(self, name: str, field: Field) -> None:
        self.name, self.word, self.kind = name, field.word, field.kind
        self.element = ELEMENT_TYPES.get(field.kind)

    def __set__(self, owner: "State", value: Any) -> None:
        if self.element is None:
            owner._words[self.word] = address_of_state(value, self.kind, self.name)
        else:
            owner._words[self.word] = address_of(value, self.element, self.name)
            owner._words[self.word + 1] = len(value)
        owner.__dict__[self.name] = value


class State:
    """Declare fields as class annotations. Scalars start at zero; only Python may assign the other fields."""

    layout: ClassVar[dict[str, Field]] = {}
    _size: ClassVar[int] = 0
    _words: memoryview
    _reals: "memoryview[float]"
    _address: int

    def __init_subclass__(cls) -> None:
        cls.layout = dict(cls.layout)
        for name, kind in inspect.get_annotations(cls, eval_str=True).items():
            field = cls.layout[name] = Field(kind, cls._size)
            cls._size += 2 if kind in ELEMENT_TYPES else 1
            if kind in SCALARS:
                setattr(cls, name, _scalar_property(kind, field.word))
            elif kind in ELEMENT_TYPES or is_state(kind):
                setattr(cls, name, _Reference(name, field))
            else:
                raise TypeError(f"{cls.__name__}.{name}: a state holds only scalars, vectors and states")

    def __new__(cls, *args: Any, **kwargs: Any) -> Self:
        self = super().__new__(cls)
        # The padding keeps two threads' blocks off one cache line.
        block = memoryview(bytearray(8 * (cls._size + 8)))
        self._words, self._reals = block.cast("q"), block.cast("d")
        self._address = ctypes.addressof(ctypes.c_char.from_buffer(block))
        return self

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.layout}

    def __setstate__(self, fields: dict[str, Any]) -> None:
        for name, value in fields.items():
            setattr(self, name, value)

    def clone(self) -> Self:
        """A copy that shares no memory with this one."""
        return copy.deepcopy(self)


def is_state(kind: Any) -> bool:
    return kind not in ELEMENT_TYPES and isinstance(kind, type) and issubclass(kind, State)


def address_of_state(value: Any, kind: type[State], name: str) -> int:
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be a {kind.__name__}, not {type(value).__name__}")
    return value._address
