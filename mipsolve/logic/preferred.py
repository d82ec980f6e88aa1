"""Minimal preferred inequalities (Spielberg): the fewest integer columns of which at least one must give way.

In a one-sided row each integer term can rise by its *width* above its least value. If the widths of a set of terms
add up to more than the row's slack, they cannot all be at their worst, so the bound of at least one must move in by
one. The size of the smallest such set is the row's degree, and the least of those is the degree of the system.
Degree 0 is infeasibility, degree 1 moves a bound, and degree 2 is an implication.
"""

import math

from mipsolve.core.sorting import sort_by_key
from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.jit import Floats, Ints, State, floats, inline, ints, kernel
from mipsolve.logic.domain import Domain

NO_DEGREE = 1 << 30  # of a row that its integer columns cannot break
SLACK_ERROR = 1e-11  # the round-off of a row's slack, as a share of its terms
USUAL_DEGREE = 16  # there is room for `most` inequalities of this size, and for fewer of a larger one


class Preferred(State):
    """Inequality k says that one of the sides `member[k * degree:(k + 1) * degree]` must rise by 1."""

    degree: int
    count: int
    member: Ints
    origin: Ints  # the row of each
    complete: bool  # False if there was no room for all

    # The row in hand: its terms, widest first, with negated widths.
    terms: int
    slack: float
    side: Ints
    key: Floats
    choice: Ints

    def __init__(self, columns: int, most: int) -> None:
        self.member, self.origin = ints(most * USUAL_DEGREE + columns), ints(most)
        self.side, self.key, self.choice = ints(columns), floats(columns), ints(columns)
        self.degree, self.complete = NO_DEGREE, True

    def inequalities(self) -> dict[tuple[int, ...], int]:
        """The distinct sets of sides, each with the first row that gave it."""
        found: dict[tuple[int, ...], int] = {}
        for k in range(self.count):
            sides = sorted(self.member[k * self.degree : (k + 1) * self.degree].tolist())
            found.setdefault(tuple(sides), int(self.origin[k]))
        return found


@kernel
def row_degree(preferred: Preferred, domain: Domain, sides: Ints, sizes: Floats, limit: float, highest: int) -> int:
    """The degree of `sum size * signed value <= limit`, or NO_DEGREE if that is above `highest`."""
    least, widest, count = 0.0, 0.0, 0
    for k in range(len(sides)):
        side = sides[k]
        least += sizes[k] * domain.bound[side]
        width = -sizes[k] * (domain.bound[side] + domain.bound[side ^ 1])
        if domain.integer[side >> 1] and 0.0 < width < math.inf:
            preferred.side[count], preferred.key[count], widest = side ^ 1, -width, max(widest, width)
            count += 1
    domain.work += 5 + 2 * len(sides)
    if least == -math.inf or limit == math.inf:
        return NO_DEGREE
    slack = limit - least + FEASIBILITY + SLACK_ERROR * (abs(least) + abs(limit))
    preferred.terms, preferred.slack = count, slack
    if slack < 0.0:
        return 0
    if min(count, highest) * widest <= slack:
        return NO_DEGREE
    sort_by_key(preferred.key, preferred.side, count)
    domain.work += 10 * count
    for k in range(min(count, highest)):
        slack += preferred.key[k]
        if slack < 0.0:
            return k + 1
    return NO_DEGREE


@inline
def advance_choice(preferred: Preferred) -> bool:
    """Go to the next set of `degree` terms, in lexicographic order, whose widths exceed the slack."""
    degree, choice = preferred.degree, preferred.choice
    for place in range(degree - 1, -1, -1):
        first = choice[place] + 1
        if first + degree - place <= preferred.terms:
            left = preferred.slack
            for k in range(degree):
                left += preferred.key[choice[k] if k < place else first + k - place]
            if left < 0.0:
                for k in range(place, degree):
                    choice[k] = first + k - place
                return True
    return False


@kernel
def consider_row(preferred: Preferred, domain: Domain, sides: Ints, sizes: Floats, limit: float, origin: int) -> None:
    """Add the row's smallest sets if they are as small as those held, in their place if they are smaller."""
    highest = preferred.degree if preferred.complete else preferred.degree - 1
    degree = row_degree(preferred, domain, sides, sizes, limit, highest)
    if degree == NO_DEGREE:
        return
    if degree < preferred.degree:
        preferred.degree, preferred.count, preferred.complete = degree, 0, True
    for k in range(degree):
        preferred.choice[k] = k
    more = True
    while more:
        first = preferred.count * degree
        too_dear = preferred.count > 0 and degree * degree > domain.budget
        if preferred.count == len(preferred.origin) or first + degree > len(preferred.member) or too_dear:
            preferred.complete = False
            return
        for k in range(degree):
            preferred.member[first + k] = preferred.side[preferred.choice[k]]
        preferred.origin[preferred.count] = origin
        preferred.count += 1
        domain.work += 4 * degree
        more = degree * degree > domain.budget or advance_choice(preferred)


@kernel
def find_preferred(preferred: Preferred, domain: Domain) -> None:
    """The minimal preferred inequalities of the domain's rows, within its present bounds."""
    preferred.degree, preferred.count, preferred.complete = NO_DEGREE, 0, True
    rows = domain.rows
    for row in range(len(domain.limit)):
        first, last = rows.start[row], rows.start[row + 1]
        consider_row(preferred, domain, rows.index[first:last], rows.value[first:last], domain.limit[row], row)
