"""Domain propagation: tighten bounds from rows, implications, clauses and disjunctions until nothing more follows."""

import math

from mipsolve.core.queue import pop
from mipsolve.core.tolerances import FEASIBILITY, ROUNDOFF
from mipsolve.jit import ceil, inline, kernel
from mipsolve.logic.clauses import Clauses, follow_clauses
from mipsolve.logic.disjunctions import Conditions, enforce_conditions
from mipsolve.logic.domain import BY_IMPLICATION, WORTHWHILE_SHARE, Domain, fail, measure_row, tighten, trail_is_crowded

LEAST_MOVE = 1e-3
LEAST_ENTRY = 1e-7  # dividing by a smaller one magnifies the slack's error too much
UNSEEN_ERROR = 1e-9  # in a bound, far inside the tolerance of every test that it will meet
LARGEST_BOUND = 1e9  # a larger deduced bound would only harm the numbers
MOST_CHANGES = 100  # in one call, beyond two a column. The bounds of general integers can creep for ever


@inline
def row_tolerance(domain: Domain, row: int) -> float:
    """For a caller that goes by the updated activity, which has drifted more than a fresh one."""
    return FEASIBILITY + 10 * ROUNDOFF * (abs(domain.least[row]) + abs(domain.limit[row]))


@inline
def cap_term(domain: Domain, row: int, entry: int, base: float, slack: float, error: float) -> None:
    """The entry's term `size * signed value` can exceed `size * base` by at most `slack`: bound it from above.

    The slack may be out by `error`, so the bound is moved outward by that much. Where the move would be too small to
    matter and would hide that the column is fixed, or at a whole value, it is left out.
    """
    side, size = domain.rows.index[entry], domain.rows.value[entry]
    own, opposite = domain.bound[side], domain.bound[side ^ 1]
    if domain.integer[side >> 1]:
        bound = ceil(-base - (slack + error + FEASIBILITY) / size - FEASIBILITY)
        worthwhile = bound > opposite
    else:
        bound = -base - slack / size
        if error > UNSEEN_ERROR * size or (slack > 0.0 and bound != ceil(bound)):
            bound -= error / size
        span = -(own + opposite) if own > -math.inf else abs(bound) + 1.0
        moves = opposite == -math.inf or bound - opposite > max(WORTHWHILE_SHARE * span, LEAST_MOVE)
        worthwhile = size > LEAST_ENTRY and moves
    if worthwhile and abs(bound) < LARGEST_BOUND:
        tighten(domain, side ^ 1, bound, row, entry)


@kernel
def propagate_row(domain: Domain, row: int) -> None:
    """Refute the bounds by one row, or tighten those of its columns."""
    if domain.limit[row] == math.inf:
        return
    error = ROUNDOFF * (measure_row(domain, row) + abs(domain.limit[row]))
    rows, bound = domain.rows, domain.bound
    slack = domain.limit[row] - domain.least[row]
    if domain.unbounded[row] == 0:
        if slack < -FEASIBILITY - error:
            fail(domain, -1, 0.0, row, -1)
        elif slack < domain.reach[row] and not (trail_is_crowded(domain) or domain.checking_only):
            enough = max(slack, 0.0)
            for k in range(rows.start[row], rows.start[row + 1]):
                side = rows.index[k]
                if -rows.value[k] * (bound[side] + bound[side ^ 1]) > enough:
                    cap_term(domain, row, k, bound[side], enough, error)
    elif domain.unbounded[row] == 1 and not (trail_is_crowded(domain) or domain.checking_only):
        for k in range(rows.start[row], rows.start[row + 1]):
            if bound[rows.index[k]] == -math.inf:
                cap_term(domain, row, k, 0.0, slack, error)
    domain.work += 10 + rows.start[row + 1] - rows.start[row]


@inline
def follow_implications(domain: Domain, place: int) -> None:
    """Apply what the change at this place implies."""
    implications, side = domain.implications, domain.trail_side[place]
    # Raising a zero-one column's lower bound makes its literal for 1 true, and likewise for 0.
    literal = side ^ 1
    for k in range(implications.start[literal], implications.start[literal + 1]):
        target = implications.side[k]
        bound = -implications.bound[k] if target & 1 else implications.bound[k]
        if bound > domain.bound[target] + FEASIBILITY and not trail_is_crowded(domain):
            tighten(domain, target, bound, BY_IMPLICATION, place)
    domain.work += implications.start[literal + 1] - implications.start[literal]


@kernel
def propagate(domain: Domain) -> bool:
    """Return False if the bounds admit no point. Backtrack before using the domain again in that case."""
    last_place, last_work = domain.size + 2 * domain.columns + MOST_CHANGES, domain.work + domain.budget
    while not domain.infeasible:
        if domain.followed < domain.size:
            domain.followed += 1
            follow_implications(domain, domain.followed - 1)
        elif domain.queue.count > 0:
            row = pop(domain.queue)
            if domain.size <= last_place and domain.work <= last_work:
                propagate_row(domain, row)
        else:
            return True
    return False


@kernel
def deduce_all(domain: Domain, clauses: Clauses, conditions: Conditions) -> bool:
    """As `propagate`, with clauses and disjunctions too."""
    last_work = domain.work + domain.budget
    while propagate(domain):
        size = domain.size
        follow_clauses(clauses)
        if conditions.count > 0 and not trail_is_crowded(domain) and domain.work <= last_work:
            enforce_conditions(conditions, domain)
        if not domain.infeasible and (domain.size == size or domain.work > last_work):
            return True
    return False
