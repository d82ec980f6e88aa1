"""SciPy's BLAS, called from kernels on blocks of one vector of storage.

A block is stored by columns, and is named by the place of its first entry and the distance between its columns.
"""

import contextlib
import ctypes
import functools
import os
import sys
import threading
from collections.abc import Iterator
from typing import Any

from scipy.linalg import cython_blas

from mipsolve.jit import FOREIGN_POINTERS, Floats, Longs, State, call_foreign, floats, inline, kernel, longs
from mipsolve.jit.machine import usable_cores

PLAIN, TRANSPOSED, LOWER, RIGHT = map(ord, "NTLR")
NOT_UNIT = PLAIN
WORD_BYTES = 8
ACCELERATE = "/System/Library/Frameworks/Accelerate.framework/Accelerate"
SINGLE_THREADED = 1  # of its enumeration BLAS_THREADING


def _address(routine: str) -> int:
    capsule, api = cython_blas.__pyx_capi__[routine], ctypes.pythonapi
    name = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", api))(capsule)
    pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(("PyCapsule_GetPointer", api))
    return int(pointer(capsule, name))


class Blas(State):
    """Fortran takes every argument by address, so argument k is first put in `integers[k]` or `reals[k]`."""

    dgemm: int
    dtrsm: int
    dgemv: int
    storage: Floats
    integers: Longs
    reals: Floats
    pointers: Longs
    storage_address: int
    integer_address: int
    letter_address: int
    real_address: int

    def __init__(self, storage: Floats) -> None:
        self.dgemm, self.dtrsm, self.dgemv = map(_address, ("dgemm", "dtrsm", "dgemv"))
        self.storage, self.reals = storage, floats(FOREIGN_POINTERS)
        self.integers, self.pointers = longs(FOREIGN_POINTERS), longs(FOREIGN_POINTERS)
        self.storage_address, self.real_address = storage.ctypes.data, self.reals.ctypes.data
        # A letter, or a 32-bit integer, is the low end of its word.
        big_endian = sys.byteorder == "big"
        self.integer_address = self.integers.ctypes.data + 4 * big_endian
        self.letter_address = self.integers.ctypes.data + 7 * big_endian


@inline
def letter(blas: Blas, k: int, code: int) -> None:
    blas.integers[k], blas.pointers[k] = code, blas.letter_address + WORD_BYTES * k


@inline
def integer(blas: Blas, k: int, number: int) -> None:
    blas.integers[k], blas.pointers[k] = number, blas.integer_address + WORD_BYTES * k


@inline
def real(blas: Blas, k: int, number: float) -> None:
    blas.reals[k], blas.pointers[k] = number, blas.real_address + WORD_BYTES * k


@inline
def block(blas: Blas, k: int, place: int, stride: int) -> None:
    blas.pointers[k] = blas.storage_address + WORD_BYTES * int(place)
    integer(blas, k + 1, stride)


@kernel
def multiply_blocks(
    blas: Blas, m: int, n: int, k: int, alpha: float, a: int, b: int, stride: int, beta: float, c: int, c_stride: int
) -> None:
    """C = alpha A B' + beta C, where A is m by k and B is n by k, both with the same stride."""
    letter(blas, 0, PLAIN)
    letter(blas, 1, TRANSPOSED)
    integer(blas, 2, m)
    integer(blas, 3, n)
    integer(blas, 4, k)
    real(blas, 5, alpha)
    block(blas, 6, a, stride)
    block(blas, 8, b, stride)
    real(blas, 10, beta)
    block(blas, 11, c, c_stride)
    call_foreign(blas.dgemm, blas.pointers)


@kernel
def divide_by_triangle(blas: Blas, m: int, n: int, triangle: int, b: int, stride: int) -> None:
    """B = B T'^-1, where B is m by n and T is lower triangular, both with the same stride."""
    letter(blas, 0, RIGHT)
    letter(blas, 1, LOWER)
    letter(blas, 2, TRANSPOSED)
    letter(blas, 3, NOT_UNIT)
    integer(blas, 4, m)
    integer(blas, 5, n)
    real(blas, 6, 1.0)
    block(blas, 7, triangle, stride)
    block(blas, 9, b, stride)
    call_foreign(blas.dtrsm, blas.pointers)


@kernel
def subtract_product(blas: Blas, form: int, m: int, n: int, a: int, stride: int, x: int, y: int) -> None:
    """y -= A x if `form` is PLAIN, and y -= A' x if it is TRANSPOSED, where A is m by n."""
    letter(blas, 0, form)
    integer(blas, 1, m)
    integer(blas, 2, n)
    real(blas, 3, -1.0)
    block(blas, 4, a, stride)
    block(blas, 6, x, 1)
    real(blas, 8, 1.0)
    block(blas, 9, y, 1)
    call_foreign(blas.dgemv, blas.pointers)


@functools.cache
def _libraries() -> Any:
    try:
        from threadpoolctl import ThreadpoolController
    except ImportError:
        return None
    return ThreadpoolController().select(user_api="blas")


@functools.cache
def _accelerate() -> Any:
    """Apple's BLAS, which threadpoolctl cannot steer, if it has the switch that came with macOS 15."""
    if sys.platform == "darwin":
        with contextlib.suppress(OSError):
            library = ctypes.CDLL(ACCELERATE)
            return library if hasattr(library, "BLASSetThreading") else None
    return None


@contextlib.contextmanager
def _accelerate_threads(count: int) -> Iterator[None]:
    """The switch is between one thread and all, so any limit means one, unless the environment already imposes it."""
    library = _accelerate()
    if not library or count >= usable_cores() or os.environ.get("VECLIB_MAXIMUM_THREADS") == str(count):
        yield
        return
    previous = library.BLASGetThreading()  # of the calling thread only
    library.BLASSetThreading(SINGLE_THREADED)
    try:
        yield
    finally:
        library.BLASSetThreading(previous)


_lock = threading.Lock()
_limits: list[Any] = []  # one for each solve under way, the earliest first


@contextlib.contextmanager
def blas_threads(count: int) -> Iterator[None]:
    """Hold BLAS to `count` threads. The setting is process-wide, so the last solve to end restores the host's."""
    with _lock:
        _limits.append(_libraries() and _libraries().limit(limits=count))
    try:
        with _accelerate_threads(count):
            yield
    finally:
        with _lock:
            if limit := _limits.pop():
                limit.restore_original_limits()
