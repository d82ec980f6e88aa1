"""The rules of inference of VIPR (Cheung, Gleixner and Steffy, "Verifying Integer Programming Results", 2017)."""

import math
from typing import NamedTuple

from mipsolve.certificate.verify.words import Number, Refusal

AT_LEAST, EQUAL, AT_MOST = 1, 0, -1
Terms = dict[int, Number]  # the nonzero coefficients, by column


class Constraint(NamedTuple):
    """`terms @ x` compared with `side`. It holds at every solution that meets the constraints numbered in `assumes`."""

    terms: Terms
    sense: int
    side: Number
    assumes: tuple[int, ...] = ()


def value_at(terms: Terms, point: Terms) -> Number:
    """The sum of the terms at a point."""
    return sum((coefficient * point[j] for j, coefficient in terms.items() if j in point), Number(0))


def _compares(value: Number | int, sense: int, side: Number) -> bool:
    return value >= side if sense == AT_LEAST else value <= side if sense == AT_MOST else value == side


def holds_at(constraint: Constraint, point: Terms) -> bool:
    """Whether the point satisfies the constraint exactly."""
    return _compares(value_at(constraint.terms, point), constraint.sense, constraint.side)


def implies(strong: Constraint, weak: Constraint) -> bool:
    """An absurdity such as 0 >= 1 implies anything. Otherwise only the side may be relaxed."""
    if not strong.terms and not _compares(0, strong.sense, strong.side):
        return True
    alike = strong.terms == weak.terms and strong.sense in (weak.sense, EQUAL)
    return alike and _compares(strong.side, weak.sense, weak.side)


def is_whole(terms: Terms, integers: set[int]) -> bool:
    """Whether the terms have a whole value at every solution."""
    return all(j in integers and coefficient.denominator == 1 for j, coefficient in terms.items())


def combination(known: list[Constraint], multipliers: Terms) -> Constraint:
    """The rule `lin`: a sum of multiples of constraints, which must all point the same way."""
    terms: Terms = {}
    assumes: set[int] = set()
    side, senses = Number(0), set()
    for index, multiplier in multipliers.items():
        part = known[index]
        senses.add(part.sense if multiplier > 0 else -part.sense)
        assumes.update(part.assumes)
        side += multiplier * part.side
        for j, coefficient in part.terms.items():
            terms[j] = terms[j] + multiplier * coefficient if j in terms else multiplier * coefficient
    if AT_LEAST in senses and AT_MOST in senses:
        raise Refusal("it adds inequalities that point opposite ways")
    return Constraint({j: total for j, total in terms.items() if total}, sum(senses), side, tuple(assumes))


def rounded(constraint: Constraint, integers: set[int]) -> Constraint:
    """The rule `rnd`: a whole value that is at least 2.5 is at least 3."""
    if not is_whole(constraint.terms, integers):
        raise Refusal("it rounds a sum that need not be whole")
    if constraint.sense == EQUAL:
        return constraint
    rounding = math.ceil if constraint.sense == AT_LEAST else math.floor
    return constraint._replace(side=Number(rounding(constraint.side)))


def unsplit(known: list[Constraint], indices: list[int], claim: Constraint, integers: set[int]) -> Constraint:
    """The rule `uns`: what holds if a whole value is at most k, and if it is at least k + 1, holds without either."""
    first, first_case, second, second_case = indices
    low, high = sorted((known[first_case], known[second_case]), key=lambda case: case.sense)
    opposite = (low.sense, high.sense) == (AT_MOST, AT_LEAST) and low.terms == high.terms
    if not (opposite and is_whole(low.terms, integers) and low.side.denominator == 1 and high.side == low.side + 1):
        raise Refusal(f"constraints {first_case} and {second_case} do not cover all cases")
    for index in first, second:
        if not implies(known[index], claim):
            raise Refusal(f"it does not follow from constraint {index}")
    assumes = (set(known[first].assumes) - {first_case}) | (set(known[second].assumes) - {second_case})
    return claim._replace(assumes=tuple(assumes))
