"""The columns' bounds at one point of a search, with the trail that takes changes back.

A *side* is `2 * column` for a lower bound and `2 * column + 1` for an upper one. Rows are held one-sided, as
`a x <= limit`, each with its least activity over the present bounds.
"""

import math

import numpy as np
import scipy.sparse as sparse

from mipsolve.core.problem import Problem
from mipsolve.core.sparse import Compressed, compress
from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.jit import Flags, Floats, Ints, State, as_floats, as_ints, flags, floats, grown, inline, ints, kernel
from mipsolve.logic.implications import Implications, no_implications

# Why a bound changed. A reason of 0 or more is a one-sided row.
DECISION = -1  # or any deduction that cannot be explained
BY_CLAUSE = -2  # `cause` is the clause
BY_IMPLICATION = -3  # `cause` is the place on the trail of the change that implied it

TRAIL_PER_COLUMN = 6
WORTHWHILE_SHARE = 0.2  # of its range that a continuous bound must move, or propagation would creep on for ever
JUST_BELOW = 1 - 1e-9  # so that round-off does not queue a row whose slack equals its reach


class Domain(State):
    columns: int
    bound: Floats  # by side; upper bounds are negated, so that tightening always raises a value
    integer: Flags
    implications: Implications

    rows: Compressed  # entries are (side, size): the row reads sum size * signed value <= limit
    sides: Compressed  # its transpose
    limit: Floats
    least: Floats  # the finite part of the least activity
    unbounded: Ints  # the number of infinite terms in it
    reach: Floats  # a row with this much slack deduces nothing
    origin: Ints  # the problem's row; -1 for the objective
    objective_row: int  # -1 if there is none
    checking_only: bool  # rows can refute the bounds, but do not tighten them

    queue: Ints  # circular: rows to look at
    queued: Flags
    queue_head: int
    queue_size: int

    size: int  # of the trail
    reserve: int  # the part of it that is kept for decisions
    followed: int  # changes before this place have had their implications applied
    trail_side: Ints
    trail_old: Floats
    trail_new: Floats
    trail_reason: Ints
    trail_cause: Ints
    trail_previous: Ints  # the place of the side's previous change, or -1
    latest: Ints  # by side

    infeasible: bool
    # What failed: a row, with failed_side -1, or a change that crossed the opposite bound.
    failed_reason: int
    failed_cause: int
    failed_side: int
    failed_bound: float
    work: int

    def __init__(self, problem: Problem, implications: Implications | None = None, objective: bool = False) -> None:
        """With `objective`, a last row holds the costs; `set_cutoff` gives it a limit."""
        columns = self.columns = problem.columns
        self.bound = as_floats(np.column_stack([problem.lower, -problem.upper]).ravel())
        self.integer = np.array(problem.integer, bool)
        self.implications = implications or no_implications(columns)
        self._load_rows(problem, objective)
        count = len(self.limit)
        self.least, self.unbounded, self.reach = floats(count), ints(count), floats(count)
        self.queue, self.queued = ints(count + 1), flags(count)
        room = TRAIL_PER_COLUMN * columns + 10_000
        self.trail_side, self.trail_reason, self.trail_cause, self.trail_previous = (ints(room) for _ in range(4))
        self.trail_old, self.trail_new, self.latest = floats(room), floats(room), ints(2 * columns, -1)
        self.reserve = 2 * columns + 5000
        self.infeasible = bool((problem.lower > problem.upper).any())
        make_permanent(self)

    def _load_rows(self, problem: Problem, objective: bool) -> None:
        by_row = problem.matrix.tocsr()
        upper, lower = np.flatnonzero(problem.row_upper < np.inf), np.flatnonzero(problem.row_lower > -np.inf)
        origin = np.concatenate([upper, lower])
        counts = np.diff(by_row.indptr)[origin]
        start = np.concatenate([[0], np.cumsum(counts)])
        entry = np.repeat(by_row.indptr[origin] - start[:-1], counts) + np.arange(start[-1])
        column, value = by_row.indices[entry], by_row.data[entry]
        value[start[len(upper)] :] *= -1
        limit = np.concatenate([problem.row_upper[upper], -problem.row_lower[lower]])
        self.objective_row = len(limit) if objective else -1
        if objective:
            costly = np.flatnonzero(problem.cost)
            column, value = np.concatenate([column, costly]), np.concatenate([value, problem.cost[costly]])
            start, limit, origin = np.append(start, len(value)), np.append(limit, np.inf), np.append(origin, -1)
        matrix = sparse.csr_array((np.abs(value), 2 * column + (value < 0), start), (len(limit), 2 * self.columns))
        self.rows, self.sides = compress(matrix), compress(matrix.tocsc())
        self.limit, self.origin = as_floats(limit), as_ints(origin)

    def allow_more_decisions(self, count: int) -> None:
        self.reserve += count
        for name in ("trail_side", "trail_old", "trail_new", "trail_reason", "trail_cause", "trail_previous"):
            setattr(self, name, grown(getattr(self, name), len(getattr(self, name)) + count))

    @property
    def lower(self) -> Floats:
        return self.bound[0::2].copy()

    @property
    def upper(self) -> Floats:
        return 0.0 - self.bound[1::2]


@inline
def lower_of(domain: Domain, column: int) -> float:
    return domain.bound[2 * column]


@inline
def upper_of(domain: Domain, column: int) -> float:
    return 0.0 - domain.bound[2 * column + 1]


@inline
def is_fixed(domain: Domain, column: int) -> bool:
    return domain.bound[2 * column] + domain.bound[2 * column + 1] >= 0.0


@inline
def enqueue(domain: Domain, row: int) -> None:
    place = domain.queue_head + domain.queue_size
    domain.queue[place - len(domain.queue) if place >= len(domain.queue) else place] = row
    domain.queue_size += 1
    domain.queued[row] = True


@inline
def dequeue(domain: Domain) -> int:
    row = domain.queue[domain.queue_head]
    domain.queue_head = 0 if domain.queue_head + 1 == len(domain.queue) else domain.queue_head + 1
    domain.queue_size -= 1
    domain.queued[row] = False
    return row


@inline
def enqueue_if_tight(domain: Domain, row: int) -> None:
    tight = domain.limit[row] - domain.least[row] < domain.reach[row]
    if tight and domain.unbounded[row] <= 1 and not domain.queued[row]:
        enqueue(domain, row)


@inline
def measure_row(domain: Domain, row: int) -> float:
    """Compute the least activity afresh, which also clears the drift of updates. Return the size of its terms."""
    rows, least, size, unbounded = domain.rows, 0.0, 0.0, 0
    for k in range(rows.start[row], rows.start[row + 1]):
        bound = domain.bound[rows.index[k]]
        if bound == -math.inf:
            unbounded += 1
        else:
            least += rows.value[k] * bound
            size += abs(rows.value[k] * bound)
    domain.least[row], domain.unbounded[row] = least, unbounded
    domain.work += rows.start[row + 1] - rows.start[row]
    return size


@inline
def forget_trail(domain: Domain) -> None:
    """Empty the trail, keeping its changes."""
    for place in range(domain.size):
        domain.latest[domain.trail_side[place]] = -1
    domain.size = domain.followed = 0


@kernel
def make_permanent(domain: Domain) -> None:
    """Forget the trail, and queue every row that might deduce something."""
    forget_trail(domain)
    rows = domain.rows
    for row in range(len(domain.limit)):
        measure_row(domain, row)
        reach = 0.0
        for k in range(rows.start[row], rows.start[row + 1]):
            side = rows.index[k]
            share = 1.0 if domain.integer[side >> 1] else 1.0 - WORTHWHILE_SHARE
            reach = max(reach, -share * rows.value[k] * (domain.bound[side] + domain.bound[side ^ 1]))
        domain.reach[row] = reach * JUST_BELOW
        enqueue_if_tight(domain, row)


@kernel
def set_cutoff(domain: Domain, cutoff: float) -> None:
    """Require `cost @ x <= cutoff`, without the problem's offset."""
    if domain.objective_row >= 0:
        domain.limit[domain.objective_row] = cutoff
        enqueue_if_tight(domain, domain.objective_row)


@inline
def fail(domain: Domain, side: int, bound: float, reason: int, cause: int) -> None:
    domain.infeasible = True
    domain.failed_side, domain.failed_bound, domain.failed_reason, domain.failed_cause = side, bound, reason, cause


@inline
def trail_is_crowded(domain: Domain) -> bool:
    """Optional deductions stop here. The rest of the trail is enough to fix every column, so decisions always fit."""
    return domain.size + domain.reserve > len(domain.trail_side)


@kernel
def tighten(domain: Domain, side: int, bound: float, reason: int, cause: int) -> None:
    """Raise a side's signed bound, or set `infeasible` if that crosses the other side. Integer bounds must be whole."""
    old, opposite = domain.bound[side], 0.0 - domain.bound[side ^ 1]
    if bound > opposite + FEASIBILITY:
        if not domain.infeasible:
            fail(domain, side, bound, reason, cause)
        return
    bound = min(bound, opposite)
    if bound <= old:
        return
    place = domain.size
    domain.trail_side[place], domain.trail_old[place], domain.trail_new[place] = side, old, bound
    domain.trail_reason[place], domain.trail_cause[place] = reason, cause
    domain.trail_previous[place], domain.latest[side] = domain.latest[side], place
    domain.size, domain.bound[side] = place + 1, bound
    sides = domain.sides
    was_infinite = old == -math.inf
    change = bound if was_infinite else bound - old
    for k in range(sides.start[side], sides.start[side + 1]):
        row = sides.index[k]
        domain.least[row] += sides.value[k] * change
        if was_infinite:
            domain.unbounded[row] -= 1
        enqueue_if_tight(domain, row)
    domain.work += 10 + 2 * (sides.start[side + 1] - sides.start[side])


@inline
def set_lower(domain: Domain, column: int, bound: float) -> None:
    tighten(domain, 2 * column, bound, DECISION, 0)


@inline
def set_upper(domain: Domain, column: int, bound: float) -> None:
    tighten(domain, 2 * column + 1, -bound, DECISION, 0)


@kernel
def backtrack(domain: Domain, size: int) -> None:
    """Return to the moment when the trail had this size, which must have been fully propagated and feasible."""
    sides = domain.sides
    for place in range(domain.size - 1, size - 1, -1):
        side, old, new = domain.trail_side[place], domain.trail_old[place], domain.trail_new[place]
        domain.bound[side], domain.latest[side] = old, domain.trail_previous[place]
        was_infinite = old == -math.inf
        change = new if was_infinite else new - old
        for k in range(sides.start[side], sides.start[side + 1]):
            domain.least[sides.index[k]] -= sides.value[k] * change
            if was_infinite:
                domain.unbounded[sides.index[k]] += 1
        domain.work += 5 + sides.start[side + 1] - sides.start[side]
    while domain.queue_size > 0:
        dequeue(domain)
    domain.size, domain.followed, domain.infeasible = size, min(domain.followed, size), False
