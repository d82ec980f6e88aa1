"""Choose the forward step by contraction, and probe the best candidates on the way.

A branch contracts when it takes a member from a minimal preferred inequality and so lowers the degree. A column that
is preferred at both ends contracts on the forward and the backward step alike, and comes first.
"""

from mipsolve.core.sorting import sort_by_key
from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.jit import Floats, Ints, State, floats, floor, inline, ints, kernel
from mipsolve.logic.domain import DECISION, Domain, backtrack, is_fixed, lower_of, tighten, trail_is_crowded, upper_of
from mipsolve.logic.preferred import Preferred, consider_row, find_preferred
from mipsolve.methods.enumeration.inequalities import Inequalities, limit_of, reduce_bounds

MOST_INEQUALITIES = 40
MOST_PROBED = 8
DOUBLE_CONTRACTION = 2.0 * MOST_INEQUALITIES
FRACTIONAL = 4.0 * MOST_INEQUALITIES  # a step on any other column leaves the LP bound of one side where it is

BRANCH = 0
CANCELLED = 1  # probing has moved a bound, so the node must be looked at again
EXHAUSTED = 2


class Chooser(State):
    """The candidates for the forward step, and the one that was chosen."""

    preferred: Preferred
    integers: Ints
    mentions: Ints  # by side, in the minimal preferred inequalities
    candidate: Ints
    key: Floats
    column: int  # the step: `column <= split` or `column >= split + 1`
    split: float
    probes: int
    cancellations: int

    def __init__(self, columns: int, integers: Ints) -> None:
        self.preferred, self.integers = Preferred(columns, MOST_INEQUALITIES), integers
        self.mentions, self.candidate, self.key = ints(2 * columns), ints(columns), floats(columns)


@inline
def fractionality(domain: Domain, point: Floats, column: int) -> float:
    """The distance from a whole value, or 0 for a value that is whole or not inside the bounds."""
    distance = abs(point[column] - floor(point[column] + 0.5))
    inside = lower_of(domain, column) < point[column] < upper_of(domain, column)
    return distance if inside and distance > INTEGRALITY else 0.0


@inline
def split_of(domain: Domain, point: Floats, column: int) -> float:
    """The last value of a column's lower branch: below its level if that is fractional, and else the middle."""
    if fractionality(domain, point, column) > 0.0:
        return floor(point[column])
    return floor(0.5 * (lower_of(domain, column) + upper_of(domain, column)))


@kernel
def rank_candidates(chooser: Chooser, held: Inequalities, domain: Domain, point: Floats) -> int:
    """Put the candidates for the forward step in order, and return their number."""
    preferred = chooser.preferred
    find_preferred(preferred, domain)
    for slot in range(held.count):
        first = slot * held.stride
        last = first + held.length[slot]
        consider_row(preferred, domain, held.side[first:last], held.size[first:last], limit_of(held, slot), -1)
    chooser.mentions[:] = 0
    for k in range(preferred.count * preferred.degree):
        chooser.mentions[preferred.member[k]] += 1
    count = 0
    for k in range(len(chooser.integers)):
        column = chooser.integers[k]
        if not is_fixed(domain, column):
            raised, lowered = chooser.mentions[2 * column], chooser.mentions[2 * column + 1]
            distance = fractionality(domain, point, column)
            merit = raised + lowered + (DOUBLE_CONTRACTION if raised > 0 and lowered > 0 else 0.0)
            chooser.candidate[count] = column
            chooser.key[count] = -(merit + distance + (FRACTIONAL if distance > 0.0 else 0.0))
            count += 1
    sort_by_key(chooser.key, chooser.candidate, count)
    domain.work += 10 * count
    return count


@kernel
def probe_side(chooser: Chooser, held: Inequalities, domain: Domain, side: int, bound: float) -> int:
    """How many bounds a step would move. If it leaves no point, take the other step instead and return 0."""
    start = domain.size
    tighten(domain, side, bound, DECISION, 0)
    feasible = reduce_bounds(held, domain, False)
    moved = domain.size - start
    backtrack(domain, start)
    chooser.probes += 1
    if feasible:
        return moved
    chooser.cancellations += 1
    tighten(domain, side ^ 1, 1.0 - bound, DECISION, 0)
    return 0


@kernel
def choose_step(chooser: Chooser, held: Inequalities, domain: Domain, point: Floats, probing: bool) -> int:
    """Of the best candidates, take the one whose two steps move most bounds. Some column must be free."""
    count = rank_candidates(chooser, held, domain, point)
    chooser.column = chooser.candidate[0]
    chooser.split = split_of(domain, point, chooser.column)
    best, outcome = 0.0, BRANCH
    for k in range(min(count, MOST_PROBED) if probing else 0):
        column = chooser.candidate[k]
        if is_fixed(domain, column) or trail_is_crowded(domain):
            continue
        split = split_of(domain, point, column)
        down = probe_side(chooser, held, domain, 2 * column + 1, -split)
        up = probe_side(chooser, held, domain, 2 * column, split + 1) if down > 0 else 0
        if up == 0:
            if not reduce_bounds(held, domain, False):
                return EXHAUSTED
            outcome = CANCELLED
        merit = float(down) * up * (0.01 + fractionality(domain, point, column))
        if merit > best:
            best, chooser.column, chooser.split = merit, column, split
    return outcome
