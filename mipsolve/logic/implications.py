"""What fixing a zero-one column implies for the bounds of others.

A literal is `2 * column + value`. A side is `2 * column` for a lower bound and `2 * column + 1` for an upper one.
"""

import numpy as np

from mipsolve.jit import Floats, Ints, State, as_floats, as_ints, floats, ints


class Implications(State):
    """Literal `l` implies `bound[k]` on `side[k]`, for `k` in `range(start[l], start[l + 1])`."""

    start: Ints
    side: Ints
    bound: Floats

    def __init__(self, columns: int, literal: Ints, side: Ints, bound: Floats) -> None:
        order = np.argsort(literal, kind="stable")
        self.start = as_ints(np.searchsorted(literal[order], np.arange(2 * columns + 1)))
        self.side, self.bound = as_ints(side[order]), as_floats(bound[order])

    def literals(self) -> Ints:
        """The literal of each entry."""
        return np.repeat(np.arange(len(self.start) - 1, dtype=np.int32), np.diff(self.start))


def no_implications(columns: int) -> Implications:
    return Implications(columns, ints(0), ints(0), floats(0))
