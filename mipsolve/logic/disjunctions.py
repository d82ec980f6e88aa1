"""What semi-continuous columns, special ordered sets and indicators deduce from the bounds."""

import numpy as np

from mipsolve.core.problem import Problem
from mipsolve.jit import Floats, Ints, State, inline, kernel
from mipsolve.logic.domain import BY_IMPLICATION, Domain, lower_of, tighten, upper_of

NONZERO = 5e-7  # above the simplex's tolerance, and below that of the final check


class Conditions(State):
    """problem.Disjunctions, for kernels."""

    count: int
    semi_column: Ints
    semi_lower: Floats
    semi_upper: Floats
    set_start: Ints
    set_column: Ints
    set_kind: Ints
    switch_column: Ints
    switch_value: Ints
    slack_column: Ints
    leverage: Floats  # by column: its largest entry or cost, and at least 1. A value is zero if it is so times this

    def __init__(self, problem: Problem) -> None:
        disjunctions, matrix = problem.disjunctions, problem.matrix
        self.count, self.leverage = len(disjunctions), np.maximum(np.abs(problem.cost), 1.0)
        if disjunctions:
            np.maximum.at(
                self.leverage, np.repeat(np.arange(problem.columns), np.diff(matrix.indptr)), abs(matrix.data)
            )
        for name, vector in vars(disjunctions).items():
            setattr(self, name, vector)


@inline
def nonzero_side(domain: Domain, column: int) -> int:
    """The side whose bound excludes zero, or -1."""
    side = 2 * column + int(domain.bound[2 * column] <= 2 * NONZERO)
    return side if domain.bound[side] > 2 * NONZERO else -1


@inline
def weight_of(conditions: Conditions, domain: Domain, column: int, value: float) -> float:
    """How much it matters that a column has this value and not zero. Its bounds overrule what an LP says."""
    return abs(min(max(value, lower_of(domain, column)), upper_of(domain, column))) * conditions.leverage[column]


@kernel
def confine(domain: Domain, column: int, lower: float, upper: float, because_of: int) -> None:
    """Impose the bounds that the present bound of the side `because_of` implies."""
    cause = domain.latest[because_of]
    tighten(domain, 2 * column, lower, BY_IMPLICATION, cause)
    tighten(domain, 2 * column + 1, -upper, BY_IMPLICATION, cause)


@kernel
def enforce_conditions(conditions: Conditions, domain: Domain) -> None:
    """Make one pass over all the conditions."""
    for k in range(len(conditions.semi_column)):
        column, lower, upper = conditions.semi_column[k], conditions.semi_lower[k], conditions.semi_upper[k]
        too_low = upper_of(domain, column) < lower - 2 * NONZERO
        if nonzero_side(domain, column) >= 0:
            confine(domain, column, lower, upper, nonzero_side(domain, column))
        elif too_low or lower_of(domain, column) > upper + 2 * NONZERO:
            confine(domain, column, 0.0, 0.0, 2 * column + int(too_low))
    for k in range(len(conditions.switch_column)):
        switch, value, slack = conditions.switch_column[k], conditions.switch_value[k], conditions.slack_column[k]
        if nonzero_side(domain, slack) >= 0:
            confine(domain, switch, 1.0 - value, 1.0 - value, nonzero_side(domain, slack))
        elif lower_of(domain, switch) == value and upper_of(domain, switch) == value:
            confine(domain, slack, 0.0, 0.0, 2 * switch + 1 - value)
    for k in range(len(conditions.set_kind)):
        members, kind = (
            conditions.set_column[conditions.set_start[k] : conditions.set_start[k + 1]],
            conditions.set_kind[k],
        )
        first, last = len(members), -1
        for place in range(len(members)):
            if nonzero_side(domain, members[place]) >= 0:
                first, last = min(first, place), place
        for place in range(len(members) if last >= 0 else 0):
            if place <= last - kind or place >= first + kind:
                nonzero = members[last if place <= last - kind else first]
                confine(domain, members[place], 0.0, 0.0, nonzero_side(domain, nonzero))
    domain.work += 2 * (conditions.count + len(conditions.set_column))
