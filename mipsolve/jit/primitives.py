"""Single machine instructions. These are the uncompiled forms; lowering.py holds the compiled ones."""

import numpy as np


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
