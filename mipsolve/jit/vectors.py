"""The five kinds of contiguous one-dimensional array that kernels take."""

import ctypes
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Bytes = NDArray[np.int8]
Flags = NDArray[np.bool_]

ELEMENT_TYPES: dict[Any, np.dtype[Any]] = {
    Floats: np.dtype(np.float64),
    Ints: np.dtype(np.int32),
    Longs: np.dtype(np.int64),
    Bytes: np.dtype(np.int8),
    Flags: np.dtype(np.bool_),
}

Element = TypeVar("Element", bound=np.generic)


def floats(size: int, fill: float = 0.0) -> Floats:
    return np.full(size, fill, np.float64) if fill else np.zeros(size, np.float64)


def aligned_floats(size: int) -> Floats:
    """Zeros that start on a cache line, so that no block of a vector loop straddles two."""
    spare = np.zeros(size + 8)
    first = -spare.ctypes.data % 64 // 8
    return spare[first : first + size]


def ints(size: int, fill: int = 0) -> Ints:
    return np.full(size, fill, np.int32) if fill else np.zeros(size, np.int32)


def longs(size: int, fill: int = 0) -> Longs:
    return np.full(size, fill, np.int64) if fill else np.zeros(size, np.int64)


def small_ints(size: int, fill: int = 0) -> Bytes:
    return np.full(size, fill, np.int8)


def flags(size: int, fill: bool = False) -> Flags:
    return np.full(size, fill, np.bool_)


def as_floats(values: ArrayLike) -> Floats:
    """A contiguous copy."""
    return np.array(values, np.float64, order="C")


def as_ints(values: ArrayLike) -> Ints:
    """A contiguous copy."""
    return np.array(values, np.int32, order="C")


def grown(vector: NDArray[Element], size: int) -> NDArray[Element]:
    """A copy padded with zeros to `size`."""
    larger = np.zeros(size, vector.dtype)
    larger[: len(vector)] = vector
    return larger


def address_of(vector: NDArray[Any], element: np.dtype[Any], name: str) -> int:
    """Compiled code trusts its pointers, so every array is checked on its way in."""
    if not (isinstance(vector, np.ndarray) and vector.dtype == element and vector.ndim == 1):
        raise TypeError(f"{name} must be a one-dimensional {element} array, not {vector!r:.80}")
    try:
        return ctypes.addressof(ctypes.c_char.from_buffer(vector))  # type: ignore[arg-type]
    except (TypeError, ValueError):  # it is empty, read-only or strided
        if not vector.flags.c_contiguous:
            raise TypeError(f"{name} must be contiguous") from None
        return int(vector.ctypes.data)
