"""A quick first try at a small model, for callers that solve thousands of them.

Setting up presolve, cuts and heuristics takes several milliseconds, in which plain depth-first branch and bound
(Land and Doig's, in Dakin's form) often finishes. It gets about that much work, so trying costs at most a factor of
two. Whenever it runs out, or meets anything but a clean outcome, the full search takes over with its best solution.
"""

import contextlib
import math
from collections import deque
from collections.abc import Iterator

import numpy as np

from mipsolve.core.budget import UNLIMITED
from mipsolve.core.objective import objective_grid
from mipsolve.core.problem import Problem
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.core.tolerances import ABSOLUTE_GAP, INTEGRALITY
from mipsolve.jit import Floats, Ints, State, as_ints, floats, floor, inline, ints, kernel
from mipsolve.lp.linear import solve_linear
from mipsolve.simplex.ladder import FINE, optimize_checked
from mipsolve.simplex.outcome import CUTOFF, INFEASIBLE, OPTIMAL
from mipsolve.simplex.program import LinearProgram
from mipsolve.simplex.state import Simplex, total_work, true_objective, true_value
from mipsolve.simplex.values import set_bounds

PART = "small-models"
MOST_LINES = 80  # rows and columns together
WORK = 2_000_000
MOST_DEPTH = 200  # an integer column without bounds can be branched on for ever
PIVOTS_PER_NODE = 500
# Outside these sizes the LP's tolerances need the safeguards of the full search.
LEAST_NUMBER, LARGEST_NUMBER = 1e-3, 1e5
SHARE_OF_STEP = 0.75  # a better solution on the objective's grid gains a whole step; the rest allows for round-off

_spare_states: deque[Simplex] = deque(maxlen=1)  # one in use is not here, so threads may share this


class Stack(State):
    """The branchings above the present node. Each has a column, its bounds before, and a child that may still wait."""

    depth: int
    column: Ints
    lower: Floats
    upper: Floats
    waiting_lower: Floats  # infinite once both children have been entered
    waiting_upper: Floats
    bound: Floats  # that the LP proved before it was split

    def __init__(self) -> None:
        self.column = ints(MOST_DEPTH)
        self.lower, self.upper, self.waiting_lower, self.waiting_upper, self.bound = np.zeros((5, MOST_DEPTH))


class Tally(State):
    nodes: int
    last_node: int
    branches: int
    cutoff: float
    closed: float  # the least bound of any node that was closed
    found: bool
    best: Floats

    def __init__(self, last_node: int | None = None) -> None:
        self.last_node = UNLIMITED if last_node is None else last_node


@inline
def most_fractional(lp: Simplex, integers: Ints) -> int:
    chosen, farthest = -1, INTEGRALITY
    for k in range(len(integers)):
        value = true_value(lp, integers[k])
        distance = abs(value - floor(value + 0.5))
        if distance > farthest:
            chosen, farthest = integers[k], distance
    return chosen


@inline
def descend(lp: Simplex, stack: Stack, column: int) -> None:
    """Split on a fractional column, and enter the child on its nearer side."""
    value, top = true_value(lp, column), stack.depth
    lower, upper, below = lp.lower[column] * lp.scale[column], lp.upper[column] * lp.scale[column], floor(value)
    stack.column[top], stack.lower[top], stack.upper[top], stack.bound[top] = column, lower, upper, lp.proved
    stack.depth += 1
    if value - below < 0.5:
        stack.waiting_lower[top], stack.waiting_upper[top] = below + 1, upper
        set_bounds(lp, column, lower, below)
    else:
        stack.waiting_lower[top], stack.waiting_upper[top] = lower, below
        set_bounds(lp, column, below + 1, upper)


@inline
def backtrack(lp: Simplex, stack: Stack, tally: Tally) -> bool:
    """Undo branchings up to a waiting child that may hold a better solution, and enter it. False if none is left."""
    while stack.depth > 0:
        top = stack.depth - 1
        if stack.waiting_lower[top] < math.inf:
            if stack.bound[top] <= tally.cutoff:
                set_bounds(lp, stack.column[top], stack.waiting_lower[top], stack.waiting_upper[top])
                stack.waiting_lower[top] = math.inf
                return True
            tally.closed = min(tally.closed, stack.bound[top])
        set_bounds(lp, stack.column[top], stack.lower[top], stack.upper[top])
        stack.depth = top
    return False


@kernel
def search_depth_first(lp: Simplex, integers: Ints, stack: Stack, tally: Tally, least_gain: float) -> bool:
    """Return whether the whole tree was searched. Leaves the LP with any bounds and basis."""
    while total_work(lp) < WORK and stack.depth < MOST_DEPTH and tally.nodes < tally.last_node:
        outcome = optimize_checked(lp, tally.cutoff, PIVOTS_PER_NODE, FINE)
        tally.nodes += 1
        if outcome == OPTIMAL:
            column = most_fractional(lp, integers)
            if column >= 0:
                value = true_value(lp, column) / lp.scale[column]
                if not lp.lower[column] < value < lp.upper[column]:  # only the LP's tolerance makes it fractional
                    return False
                descend(lp, stack, column)
                tally.branches += 1
                continue
            for j in range(lp.columns):
                tally.best[j] = true_value(lp, j)
            tally.found, tally.cutoff = True, true_objective(lp) - least_gain
        if outcome == OPTIMAL or outcome == CUTOFF:
            tally.closed = min(tally.closed, lp.proved)
        elif outcome != INFEASIBLE:
            return False
        if not backtrack(lp, stack, tally):
            return True
    return False


@kernel
def search_blocks(lp: Simplex, integers: Ints, start: Ints, stack: Stack, tally: Tally) -> float:
    """Search the independent blocks of one LP in turn, and fix each at its optimum. Block k has `integers[start[k]:]`.

    The other blocks add a constant to the objective, so each block's search raises the bound by as much as it raises
    the LP. Return that bound, or minus infinity if any block is infeasible or too hard.
    """
    bound = 0.0
    for block in range(len(start) - 1):
        if optimize_checked(lp, math.inf, PIVOTS_PER_NODE, FINE) != OPTIMAL:
            return -math.inf
        own, before = integers[start[block] : start[block + 1]], true_objective(lp) if block > 0 else 0.0
        tally.found, tally.cutoff, tally.closed = False, math.inf, math.inf
        if not (search_depth_first(lp, own, stack, tally, 0.0) and tally.found):
            return -math.inf
        bound += tally.closed - before
        for k in range(len(own)):
            set_bounds(lp, own[k], floor(tally.best[own[k]] + 0.5), floor(tally.best[own[k]] + 0.5))
    return bound


def solve_blocks(run: Run, column_start: Ints) -> bool:
    """Whether a problem of tiny blocks, each a run of columns from one of `column_start`, has been solved."""
    problem, tally, integers = run.problem, Tally(run.nodes_left()), as_ints(np.flatnonzero(run.problem.integer))
    if not _has_tame_numbers(problem):
        return False
    tally.best, start = floats(problem.columns), as_ints(np.searchsorted(integers, column_start - column_start[0]))
    with _program(run, problem) as lp:
        bound = search_blocks(lp.state, integers, start, Stack(), tally)
        run.counts.update(nodes=tally.nodes, branches=tally.branches, iterations=lp.iterations)
        run.watchdog.charge(lp.work)
    if bound == -math.inf or not run.offer(tally.best, PART):
        return False
    run.raise_bound(bound)
    return run.bound >= run.cutoff()


def try_small(run: Run) -> Status | None:
    """The verdict, or None if the problem is left to the full search."""
    problem, options = run.problem, run.options
    wanted = options.lp == "auto" and options.pool == 1 and options.node_limit is None and options.uses(PART)
    if not wanted or problem.rows + problem.columns > MOST_LINES or run.control.stop:
        return None
    with run.timed(PART) as part:
        status = _try_linear(run) if problem.is_continuous else _try_integer(run)
        part.gains += status is not None
    return status


@contextlib.contextmanager
def _program(run: Run, problem: Problem) -> Iterator[LinearProgram]:
    """Allocating an LP's workspace takes a quarter of the whole call, so the next LP takes it over."""
    spare = None
    with contextlib.suppress(IndexError):
        spare = _spare_states.pop()
    lp = LinearProgram(problem, run.control, run.options.seed, spare=spare)
    yield lp
    _spare_states.append(lp.state)


def _try_linear(run: Run) -> Status | None:
    with _program(run, run.problem) as lp:
        status = solve_linear(run, lp)
    return None if status == Status.NUMERICAL_ERROR else status


def _has_tame_numbers(problem: Problem) -> bool:
    limits = problem.lower, problem.upper, problem.row_lower, problem.row_upper
    sizes = np.abs(np.concatenate([problem.matrix.data, problem.cost, *limits]))
    return not ((sizes > 0) & (sizes < LEAST_NUMBER) | (sizes > LARGEST_NUMBER) & (sizes < np.inf)).any()


def _try_integer(run: Run) -> Status | None:
    if run.problem.disjunctions or run.store.known_optimum is not None or not _has_tame_numbers(run.problem):
        return None
    problem = run.problem.with_whole_bounds()
    grid, tally = objective_grid(problem), Tally()
    least_gain = max(SHARE_OF_STEP * grid.step, ABSOLUTE_GAP / 2)
    tally.best, tally.cutoff, tally.closed = floats(problem.columns), run.objective - least_gain, math.inf
    with _program(run, problem) as lp:
        complete = search_depth_first(lp.state, as_ints(np.flatnonzero(problem.integer)), Stack(), tally, least_gain)
        run.counts.update(nodes=tally.nodes, branches=tally.branches, iterations=lp.iterations)
    if tally.found:
        run.offer(tally.best, PART)
    # Rounding may have spoilt the solution, so the verdict rests on what the run accepted.
    if not complete or (bound := grid.round_up(tally.closed)) < run.cutoff():
        return None
    run.raise_bound(bound)
    return Status.OPTIMAL if run.solutions else Status.INFEASIBLE
