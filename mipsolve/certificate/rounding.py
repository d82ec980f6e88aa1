"""Whole numbers from rationals, and from floating-point multipliers over a common denominator."""

import math

import numpy as np

from mipsolve.certificate.writer import Exact
from mipsolve.jit import Floats

MULTIPLIER_ERROR = 1e-11  # the relative error that a multiplier from the LP may well have
LARGEST_DENOMINATOR = 10**8


def round_down(value: Exact) -> int:
    """`math.floor` would give gmpy2's own kind of integer."""
    return int(value // 1)


def round_up(value: Exact) -> int:
    """The least integer that is not below the value."""
    return -round_down(-value)


def simple_denominator(values: Floats) -> int | None:
    """If the values look like fractions with a small common denominator, that. They are then likely to be exact."""
    denominator = 1
    while True:
        scaled = values * denominator
        off = np.abs(scaled - np.rint(scaled)) > MULTIPLIER_ERROR * np.abs(scaled)
        if not off.any():
            return denominator
        value, most = float(scaled[off.argmax()]), LARGEST_DENOMINATOR // denominator
        # The convergents of the value's continued fraction, until one is near enough.
        rest, before, now = value % 1, 0, 1
        while now <= most and rest > 1 / LARGEST_DENOMINATOR:
            whole, rest = divmod(1 / rest, 1)
            before, now = now, int(whole) * now + before
            if abs(value * now - round(value * now)) <= MULTIPLIER_ERROR * abs(value * now):
                break
        if not 1 < now <= most:
            return None
        denominator *= now


def power_of_two_above(value: float) -> int:
    """A denominator greater than the value."""
    return 1 << min(max(math.frexp(value)[1], 0), 1000)


def numerators(values: Floats, denominator: int) -> list[int]:
    """Whatever is not finite counts as zero: a proof stays true under any multipliers."""
    scaled = np.rint(values * float(denominator))
    return list(map(int, np.where(np.isfinite(scaled), scaled, 0.0).tolist()))
