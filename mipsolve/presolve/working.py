"""The problem while it is being reduced, and the edits that all rules share.

A `direction` is 1 for up and -1 for down, so a column or row that has gone as far as it can has status `-direction`.
Every edit queues the rows and columns for which it may open a further reduction.
"""

import math

import numpy as np
from scipy.sparse import csc_array

from mipsolve.core.budget import UNLIMITED
from mipsolve.core.limits import Control, halted
from mipsolve.core.problem import Problem
from mipsolve.core.queue import Queue, push
from mipsolve.jit import (
    Flags,
    Floats,
    Ints,
    Longs,
    State,
    as_floats,
    as_ints,
    flags,
    floats,
    inline,
    ints,
    kernel,
    longs,
)
from mipsolve.logic.probing import ProbingFindings
from mipsolve.presolve.kept_implications import KeptImplications
from mipsolve.presolve.matrix import (
    TwinLines,
    append,
    find,
    largest_entry,
    length,
    load,
    twin_of,
    unlink,
    write_columns,
)
from mipsolve.presolve.records import Journal, empty_journal
from mipsolve.presolve.tolerances import EPSILON, FEW_ROUNDINGS, SIDE_ERROR, plus, roundoff

SMALL_TERM = 1e4  # can be taken out of an activity without measuring the row again
COST_RANGE = 1e6  # beside costs this many times the smallest, or than 1, the simplex's tolerances hide the smallest
SEARCHES_PER_SUCCESS = 10
LONG_ROW = 200  # longer rows are examined only when the other queues are empty


class WorkingProblem(State):
    """Rows and columns keep their original numbers until the reduced problem is extracted."""

    rows: TwinLines
    columns: TwinLines
    entries: int
    size: int  # living rows and columns
    cost: Floats
    cost_limit: float  # the most that a reduction may add to a small cost
    offset: float
    lower: Floats
    upper: Floats
    row_lower: Floats
    row_upper: Floats
    side_error: Floats  # by row: a bound on the round-off in its sides
    integer: Flags
    implied: Flags  # integer only as a consequence
    protected: Flags  # in a disjunction: it must survive, and no dual argument may move it
    merged: Flags  # stands for a sum of columns since the last probing
    tightenings: Ints

    # Activities, as activity.py describes them.
    activity: Floats
    unbounded: Ints
    row_error: Floats  # how far round-off may have moved an activity against a side
    stale: Flags
    measured_in: Ints
    sweep: int

    row_queue: Queue
    long_row_queue: Queue
    column_queue: Queue
    journal: Journal
    scatter: Floats  # scratch for any one rule, by row or by column; all zero between uses

    control: Control
    linear: bool  # duals and a basis will be postsolved, which rules out some reductions
    quick: bool  # it is a sub-MIP's presolve
    tightens_continuous: bool
    infeasible: bool
    rule: int  # the number of the one at work
    turns: int  # how many times a rule has been called
    last_turn: int  # presolve stops after this one, when it is run again to find a rule at fault
    enabled: Flags  # by rule
    gains: Longs
    changes: int  # grows whenever a row, a bound or a cost changes, or a line goes
    effort: int
    effort_limit: int
    effort_cap: int  # how far success may raise the limit

    def __init__(self, problem: Problem, control: Control, enabled: Flags) -> None:
        rows, columns, matrix = problem.rows, problem.columns, problem.matrix
        self.entries, self.size = int(matrix.indptr[-1]), rows + columns
        capacity = 2 * margin(self.entries, rows + columns)
        self.rows, self.columns = TwinLines(rows, capacity), TwinLines(columns, capacity)
        load(self.rows, self.columns, matrix.indptr, matrix.indices, np.ascontiguousarray(matrix.data))
        self.cost, self.offset = as_floats(problem.cost), float(problem.offset)
        self.lower, self.upper = as_floats(problem.lower), as_floats(problem.upper)
        self.row_lower, self.row_upper = as_floats(problem.row_lower), as_floats(problem.row_upper)
        self.side_error, self.row_error = floats(rows), floats(rows)
        self.cost_limit = COST_RANGE * np.abs(self.cost[self.cost != 0]).min(initial=1.0)
        self.integer, self.implied = np.array(problem.integer, np.bool_), flags(columns)
        self.protected, self.merged, self.tightenings = flags(columns), flags(columns), ints(columns)
        if problem.disjunctions:
            self.protected[problem.disjunctions.columns()] = True
        self.activity, self.unbounded = floats(2 * rows), ints(2 * rows)
        self.stale, self.measured_in = flags(rows, True), ints(rows, -1)
        self.row_queue, self.long_row_queue, self.column_queue = Queue(rows), Queue(rows), Queue(columns)
        # No row leaves more than four records, and no column more than three.
        self.journal = empty_journal(4 * rows + 3 * columns, capacity)
        self.scatter = floats(max(rows, columns))
        self.control, self.linear = control, problem.is_continuous
        self.enabled, self.gains = enabled, longs(len(enabled))
        self.last_turn = UNLIMITED
        # Only Python reads these.
        self.disjunctions, self.tolerances = problem.disjunctions, problem.tolerances
        self.implications = KeptImplications.nothing()
        self.probed: tuple[ProbingFindings, Ints] | None = None  # the last findings, and their columns' numbers here
        self._extracted = 0, (problem, as_ints(np.arange(rows)), as_ints(np.arange(columns)))

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns, living or not."""
        return len(self.row_lower), len(self.cost)

    def make_room(self) -> None:
        """Grow the pools of entries if the next reduction might not fit."""
        if is_crowded(self):
            for pool in self.rows, self.columns, self.journal:
                pool.reserve(2 * margin(self.entries, sum(self.shape)))

    def extract(self) -> tuple[Problem, Ints, Ints]:
        """The problem as it stands, and the numbers that its rows and columns have here."""
        if self._extracted[0] != self.changes:
            del self._extracted  # so that two copies are never held at once
            self._extracted = self.changes, self._copy()
        return self._extracted[1]

    def _copy(self) -> tuple[Problem, Ints, Ints]:
        rows, columns = as_ints(np.flatnonzero(self.rows.alive)), as_ints(np.flatnonzero(self.columns.alive))
        new_column = self.new_columns(columns)
        start = ints(len(columns) + 1)
        np.cumsum((self.columns.end - self.columns.start)[columns], out=start[1:])
        index, value = np.empty(self.entries, np.int32), np.empty(self.entries)
        write_columns(self.rows, new_column, start.copy(), index, value)
        matrix = csc_array((value, index, start), shape=(len(rows), len(columns)))
        matrix.has_canonical_format = True
        disjunctions = self.disjunctions.renumbered(new_column) if self.disjunctions else self.disjunctions
        bounds = self.lower[columns] + 0.0, self.upper[columns] + 0.0, *self._safe_sides(rows)
        rest = self.integer[columns], float(self.offset), disjunctions
        return Problem(matrix, self.cost[columns], *bounds, *rest, tolerances=self.tolerances), rows, columns

    def _safe_sides(self, rows: Ints) -> tuple[Floats, Floats]:
        """Moved outward where round-off may matter."""
        lower, upper, error = self.row_lower[rows], self.row_upper[rows], self.side_error[rows]
        matters = error > SIDE_ERROR + FEW_ROUNDINGS * np.minimum(np.abs(lower), np.abs(upper))
        margin = np.where(matters, error, 0.0)
        return lower - margin, upper + margin

    def new_columns(self, columns: Ints) -> Ints:
        """Each original column's place among `columns`, or -1."""
        new_column = ints(len(self.cost), -1)
        new_column[columns] = np.arange(len(columns))
        return new_column


@inline
def margin(entries: int, lines: int) -> int:
    """More space than any one reduction takes from a pool."""
    return 4 * entries + 12 * lines + 64


@kernel
def is_crowded(work: WorkingProblem) -> bool:
    """Whether the next reduction might not fit into the pools of entries."""
    spare = margin(work.entries, len(work.row_lower) + len(work.cost))
    journal = work.journal
    return (
        work.rows.used + spare > len(work.rows.index)
        or work.columns.used + spare > len(work.columns.index)
        or int(journal.entries.start[journal.count]) + spare > len(journal.entries.index)
    )


@kernel
def must_pause(work: WorkingProblem) -> bool:
    """Every rule asks this before each reduction. Python makes room between rules."""
    spent = work.effort > work.effort_limit or work.turns > work.last_turn
    return work.infeasible or spent or is_crowded(work) or halted(work.control)


@inline
def takes_turn(work: WorkingProblem, rule: int) -> bool:
    """Make a rule the one at work, unless presolve is to stop before it."""
    work.turns += 1
    if work.turns <= work.last_turn:
        work.rule = rule
    return work.turns <= work.last_turn


@inline
def uses(work: WorkingProblem, rule: int) -> bool:
    """Whether a local rule is on. If so it becomes the one at work."""
    return work.enabled[rule] and takes_turn(work, rule)


@inline
def reward(work: WorkingProblem, effort: int) -> None:
    """A search that succeeded with this effort pays for several more."""
    work.effort_limit = min(work.effort_cap, work.effort_limit + SEARCHES_PER_SUCCESS * effort)


@inline
def bound(work: WorkingProblem, column: int, direction: int) -> float:
    """The column's lower (-1) or upper (1) bound."""
    return work.upper[column] if direction > 0 else work.lower[column]


@inline
def row_side(work: WorkingProblem, row: int, direction: int) -> float:
    """The row's lower (-1) or upper (1) side."""
    return work.row_upper[row] if direction > 0 else work.row_lower[row]


@inline
def sign(value: float) -> int:
    """The direction of a value that is not zero."""
    return 1 if value > 0 else -1


@inline
def locks(work: WorkingProblem, row: int, change: float) -> bool:
    """Whether a change of this sign in the row's activity can violate it."""
    return work.row_upper[row] < math.inf if change > 0 else work.row_lower[row] > -math.inf


@inline
def is_equation(work: WorkingProblem, row: int) -> bool:
    """Whether the row's sides are equal."""
    return work.row_lower[row] == work.row_upper[row]


@inline
def only_side(work: WorkingProblem, row: int) -> int:
    """The direction of the row's one finite side, or 0 if it has two or none."""
    return int(work.row_upper[row] < math.inf) - int(work.row_lower[row] > -math.inf)


@inline
def is_binary(work: WorkingProblem, column: int) -> bool:
    """Whether the column is integer, from 0 to 1."""
    return work.integer[column] and work.lower[column] == 0 and work.upper[column] == 1


@inline
def is_movable(work: WorkingProblem, column: int) -> bool:
    """Whether the column is alive, and a rule may remove it or move it by a dual argument."""
    return work.columns.alive[column] and not work.protected[column]


@inline
def side_size(work: WorkingProblem, row: int) -> float:
    """The size of the row's side that is nearer to zero."""
    return min(abs(work.row_lower[row]), abs(work.row_upper[row]))


@kernel
def is_felt(work: WorkingProblem, column: int, move: float) -> bool:
    """Whether moving a column this far changes it, or one of its rows, by more than a reduction may."""
    if not 0 < move <= EPSILON:
        return move > 0
    work.effort += length(work.columns, column)
    return move * largest_entry(work.columns, column) > EPSILON


@kernel
def touch_row(work: WorkingProblem, row: int) -> None:
    """Note that a row has changed, and queue it."""
    work.stale[row] = True
    work.changes += 1
    push(work.long_row_queue if length(work.rows, row) > LONG_ROW else work.row_queue, row)


@kernel
def touch_column(work: WorkingProblem, column: int) -> None:
    """Queue a column."""
    push(work.column_queue, column)


@kernel
def set_bounds(work: WorkingProblem, column: int, lower: float, upper: float) -> None:
    """Overwrite a column's bounds."""
    columns = work.columns
    work.lower[column], work.upper[column] = lower, upper
    work.changes += 1
    touch_column(work, column)
    for k in range(columns.start[column], columns.end[column]):
        touch_row(work, columns.index[k])
    work.effort += length(columns, column)


@kernel
def set_sides(work: WorkingProblem, row: int, lower: float, upper: float) -> None:
    """Overwrite a row's sides."""
    rows = work.rows
    work.row_lower[row], work.row_upper[row] = lower, upper
    touch_row(work, row)
    for k in range(rows.start[row], rows.end[row]):
        touch_column(work, rows.index[k])
    work.effort += length(rows, row)


@kernel
def shift_sides(work: WorkingProblem, row: int, change: float) -> None:
    """Add a constant to both sides of a row."""
    lower, upper = plus(work.row_lower[row], change), plus(work.row_upper[row], change)
    work.row_lower[row], work.row_upper[row] = lower, upper
    if change != 0:
        work.side_error[row] += roundoff(change) + max(roundoff(lower), roundoff(upper))
    touch_row(work, row)


@kernel
def set_entry(work: WorkingProblem, row: int, place: int, value: float) -> None:
    """Change the entry at a place in its row. Zero removes it, and the row's last entry takes the place."""
    rows, columns = work.rows, work.columns
    column, twin = rows.index[place], twin_of(rows, columns, place)
    if value == 0:
        unlink(columns, rows, column, twin)
        unlink(rows, columns, row, place)
        work.entries -= 1
    else:
        rows.value[place] = columns.value[twin] = value
    touch_row(work, row)
    touch_column(work, column)


@kernel
def add_to_entry(work: WorkingProblem, row: int, column: int, change: float) -> None:
    """Add to an entry, which may be new or may cancel."""
    rows, columns = work.rows, work.columns
    row_length, column_length = length(rows, row), length(columns, column)
    work.effort += 4 + min(row_length, column_length)
    place = find(rows, columns, row, column)
    if place >= 0:
        set_entry(work, row, place, plus(rows.value[place], change))
        return
    append(rows, row, column, change, column_length)
    append(columns, column, row, change, row_length)
    work.entries += 1
    touch_row(work, row)
    touch_column(work, column)


@kernel
def remove_row(work: WorkingProblem, row: int) -> None:
    """Needs no record: a row comes back basic, with a zero dual, unless a record says otherwise."""
    rows, columns = work.rows, work.columns
    for k in range(rows.start[row], rows.end[row]):
        unlink(columns, rows, rows.index[k], twin_of(rows, columns, k))
        touch_column(work, rows.index[k])
    work.entries -= length(rows, row)
    rows.end[row] = rows.start[row]
    rows.alive[row] = False
    work.size -= 1
    work.changes += 1


@kernel
def remove_column(work: WorkingProblem, column: int, value: float) -> None:
    """Replace a column by a constant. A protected column stays behind, empty."""
    rows, columns = work.rows, work.columns
    for k in range(columns.start[column], columns.end[column]):
        row, entry = columns.index[k], columns.value[k]
        one, other = entry * work.lower[column], entry * work.upper[column]
        stale = work.stale[row] or abs(one) + abs(other) > SMALL_TERM
        unlink(rows, columns, row, twin_of(columns, rows, k))
        shift_sides(work, row, -entry * value)
        if not stale:
            work.activity[2 * row] -= min(one, other)
            work.activity[2 * row + 1] -= max(one, other)
            work.stale[row] = False
    work.offset += work.cost[column] * value
    work.cost[column] = 0.0
    work.lower[column] = work.upper[column] = value
    work.entries -= length(columns, column)
    columns.end[column] = columns.start[column]
    columns.alive[column] = work.protected[column]
    work.size -= int(not work.protected[column])
    work.changes += 1
