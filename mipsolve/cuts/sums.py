"""A sparse inequality that is built up term by term."""

from mipsolve.jit import Flags, Floats, Ints, State, flags, floats, inline, ints, kernel


class Sum(State):
    """`sum(value[j] * x[j] for j in index[:count]) <= limit`. Elsewhere `value` is zero."""

    count: int
    limit: float
    index: Ints
    value: Floats
    listed: Flags

    def __init__(self, size: int) -> None:
        self.index, self.value, self.listed = ints(size), floats(size), flags(size)


@inline
def add_term(total: Sum, variable: int, value: float) -> None:
    if not total.listed[variable]:
        total.listed[variable] = True
        total.index[total.count] = variable
        total.count += 1
    total.value[variable] += value


@inline
def drop_term(total: Sum, place: int) -> None:
    """The last term takes the place, so a loop that drops terms runs backward."""
    variable = total.index[place]
    total.value[variable] = 0.0
    total.listed[variable] = False
    total.count -= 1
    total.index[place] = total.index[total.count]


@kernel
def clear(total: Sum) -> None:
    for k in range(total.count):
        total.value[total.index[k]] = 0.0
        total.listed[total.index[k]] = False
    total.count = 0
    total.limit = 0.0


@kernel
def largest_term(total: Sum) -> float:
    largest = 0.0
    for k in range(total.count):
        largest = max(largest, abs(total.value[total.index[k]]))
    return largest
