"""What maps straight to machine instructions. These are the uncompiled forms; lowering.py has the others."""

import numpy as np

from mipsolve.jit.vectors import Floats

BLOCK = 8  # the elements of the widest vector instruction


def floor(value: float) -> float:
    """Unlike math.floor, this stays a float and takes infinities."""
    return float(np.floor(value))


def ceil(value: float) -> float:
    return float(np.ceil(value))


def lowest_bit(word: int) -> int:
    """The position of the lowest set bit of a positive word."""
    return int(word & -word).bit_length() - 1


def highest_bit(word: int) -> int:
    return int(word).bit_length() - 1


def add_multiple(target: Floats, source: Floats, multiple: float) -> None:
    """For vectors of one length, a multiple of BLOCK, that do not overlap."""
    target += multiple * source
