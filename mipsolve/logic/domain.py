"""The columns' bounds at one point of a search, with the trail that takes changes back.

A *side* is `2 * column` for a lower bound and `2 * column + 1` for an upper one. Rows are held one-sided, as
`a x <= limit`, each with its least activity over the present bounds.
"""

import math

import numpy as np
from scipy.sparse import csc_array

from mipsolve.core.problem import Problem
from mipsolve.core.queue import Queue, pop, push
from mipsolve.core.sparse import Compressed, room_for_lines
from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.jit import Flags, Floats, Ints, State, as_floats, as_ints, floats, grown, inline, ints, kernel
from mipsolve.logic.implications import Implications, no_implications

# Why a bound changed. A reason of 0 or more is a one-sided row, and `cause` is then the entry's place in `rows`.
DECISION = -1  # it opens a decision level, as does any change that does not follow from the earlier ones
BY_CLAUSE = -2  # `cause` is the clause
BY_IMPLICATION = -3  # `cause` is the place on the trail of the change that implied it, or -1 if it holds at the root
BY_PROOF = -4  # `cause` is the dual proof
UNEXPLAINED = -5  # it follows from the earlier changes, but its clause or proof has been deleted

TRAIL_PER_COLUMN = 6
WORK_PER_ENTRY, BASE_WORK = 20, 10_000_000  # the budget of one propagation, or of one conflict analysis
WORTHWHILE_SHARE = 0.2  # of its range that a continuous bound must move, or propagation would creep on for ever
JUST_BELOW = 1 - 1e-9  # so that round-off does not queue a row whose slack equals its reach


class Domain(State):
    """Bounds, the rows and implications that propagate them, and the trail."""

    columns: int
    bound: Floats  # by side; upper bounds are negated, so that tightening always raises a value
    root: Floats  # the same, before the changes on the trail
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
    queue: Queue  # of rows that may deduce something

    size: int  # of the trail
    reserve: int  # the part of it that is kept for decisions
    followed: int  # changes before this place have had their implications applied
    trail_side: Ints
    trail_old: Floats
    trail_new: Floats
    trail_reason: Ints
    trail_cause: Ints
    trail_previous: Ints  # the place of the side's previous change, or -1
    trail_level: Ints  # the place of the last decision up to here, or -1
    latest: Ints  # by side

    infeasible: bool
    # What failed: a row, with failed_side -1, or a change that crossed the opposite bound.
    failed_reason: int
    failed_cause: int
    failed_side: int
    failed_bound: float
    budget: int
    work: int

    def __init__(self, problem: Problem, implications: Implications | None = None, objective: bool = False) -> None:
        """With `objective`, a last row holds the costs; `set_cutoff` gives it a limit."""
        columns = self.columns = problem.columns
        self.bound = as_floats(np.column_stack([problem.lower, -problem.upper]).ravel())
        self.root, self.integer = self.bound.copy(), np.array(problem.integer, bool)
        self.implications = implications or no_implications(columns)
        self._load_rows(problem, objective)
        count = len(self.limit)
        self.least, self.unbounded, self.reach, self.queue = floats(count), ints(count), floats(count), Queue(count)
        self.latest, self.reserve = ints(2 * columns, -1), 2 * columns + 5000
        self.grow_trail(TRAIL_PER_COLUMN * columns + 10_000)
        self.budget = BASE_WORK + WORK_PER_ENTRY * (problem.matrix.nnz + columns)
        self.infeasible = bool((problem.lower > problem.upper).any())
        make_permanent(self)

    def _load_rows(self, problem: Problem, objective: bool) -> None:
        limits, matrix = np.concatenate([problem.row_upper, -problem.row_lower]), problem.matrix
        finite = np.flatnonzero(limits < np.inf)
        self.limit = np.append(limits[finite], [np.inf] * objective)
        self.origin = as_ints(np.append(finite % max(problem.rows, 1), [-1] * objective))
        self.objective_row, number = len(finite) if objective else -1, ints(len(limits), -1)
        number[finite] = np.arange(len(finite))
        sides = self.sides = room_for_lines(2 * self.columns, 2 * matrix.nnz + self.columns)
        by_column = Compressed(matrix.indptr, matrix.indices, np.ascontiguousarray(matrix.data))
        _fill_sides(self, by_column, as_floats(problem.cost), number)
        sides.index, sides.value = sides.index[: sides.start[-1]], sides.value[: sides.start[-1]]
        rows = csc_array((sides.value, sides.index, sides.start), (len(self.limit), 2 * self.columns)).tocsr()
        self.rows = Compressed(rows.indptr, rows.indices, rows.data)

    def grow_trail(self, count: int) -> None:
        """Make room for so many more changes."""
        for name, field in self.layout.items():
            if name.startswith("trail_"):
                old = vars(self).get(name, floats(0) if field.kind == Floats else ints(0))
                setattr(self, name, grown(old[: self.size], len(old) + count))

    def allow_more_decisions(self, count: int) -> None:
        """Make room for so many more changes, and keep it for decisions."""
        self.reserve += count
        self.grow_trail(count)

    @property
    def lower(self) -> Floats:
        """A copy of the lower bounds."""
        return self.bound[0::2].copy()

    @property
    def upper(self) -> Floats:
        """A copy of the upper bounds."""
        return 0.0 - self.bound[1::2]


@kernel
def _fill_sides(domain: Domain, matrix: Compressed, cost: Floats, number: Ints) -> None:
    """`number` is the one-sided row of each upper side of a row, and then of each lower side; or -1."""
    sides, end = domain.sides, 0
    for side in range(2 * domain.columns):
        column, sign = side >> 1, -1.0 if side & 1 else 1.0
        for k in range(matrix.start[column], matrix.start[column + 1]):
            row = number[matrix.index[k] + (len(number) // 2 if sign * matrix.value[k] < 0 else 0)]
            if row >= 0:
                sides.index[end], sides.value[end], end = row, abs(matrix.value[k]), end + 1
        if domain.objective_row >= 0 and sign * cost[column] > 0:
            sides.index[end], sides.value[end], end = domain.objective_row, abs(cost[column]), end + 1
        sides.start[side + 1] = end


@inline
def lower_of(domain: Domain, column: int) -> float:
    """The column's present lower bound."""
    return domain.bound[2 * column]


@inline
def upper_of(domain: Domain, column: int) -> float:
    """The column's present upper bound."""
    return 0.0 - domain.bound[2 * column + 1]


@inline
def is_fixed(domain: Domain, column: int) -> bool:
    """Whether the column's bounds have met."""
    return domain.bound[2 * column] + domain.bound[2 * column + 1] >= 0.0


@inline
def last_level(domain: Domain, size: int) -> int:
    """The place of the last decision among the first `size` changes, or -1."""
    return int(domain.trail_level[size - 1]) if size > 0 else -1


@inline
def enqueue_if_tight(domain: Domain, row: int) -> None:
    """Queue a row that has too little slack for some column's range."""
    if domain.limit[row] - domain.least[row] < domain.reach[row] and domain.unbounded[row] <= 1:
        push(domain.queue, row)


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
        side = domain.trail_side[place]
        domain.latest[side], domain.root[side] = -1, domain.bound[side]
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
    """Record a conflict, for the analysis."""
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
    domain.trail_level[place] = place if reason == DECISION else last_level(domain, place)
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
    """Raise a lower bound, as a decision."""
    tighten(domain, 2 * column, bound, DECISION, 0)


@inline
def set_upper(domain: Domain, column: int, bound: float) -> None:
    """Lower an upper bound, as a decision."""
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
    while domain.queue.count > 0:
        pop(domain.queue)
    domain.size, domain.followed, domain.infeasible = size, min(domain.followed, size), False
