"""What every separator is given: the relaxation, the pool, scratch space and a budget of work."""

import math
from collections.abc import Callable

from mipsolve.core.budget import UNLIMITED
from mipsolve.core.limits import Control, halted
from mipsolve.core.problem import Problem
from mipsolve.core.random import Random
from mipsolve.core.sparse import (
    Scattered,
    add_entry,
    clear,
    line_length,
)
from mipsolve.cuts.inequality import Inequality
from mipsolve.cuts.pool import CutPool
from mipsolve.cuts.relaxation import RowwiseLP, add_row_terms, load_point, tighter_side
from mipsolve.cuts.variable_bounds import VariableBounds, choose_nearest
from mipsolve.jit import Bytes, Flags, Floats, Ints, State, as_floats, flags, floats, inline, ints, kernel, small_ints
from mipsolve.logic.implications import Implications
from mipsolve.simplex.program import LinearProgram

Separate = Callable[[LinearProgram], None]


class MixedKnapsack(State):
    """`weight @ z <= capacity` with `0 <= z <= width`, where `z[k]` is the distance of `variable[k]` from a bound.

    The entries before `first_integer` are continuous and have negative weights. The best cut so far is
    `cut @ z <= cut_limit`, scaled so that the continuous entries keep their weights. Round-off may have left the
    capacity too small by `error`. That acts as one more continuous entry, so the same amount mends the cut.
    """

    count: int
    first_integer: int
    free: int  # how many integer entries have no bound to be measured from
    capacity: float
    size: float  # of the terms that were moved into the capacity
    error: float
    continuous_activity: float
    continuous_squares: float
    variable: Ints
    bound: Bytes  # which bound; see substitution.py
    weight: Floats
    value: Floats
    width: Floats
    moving: int
    moving_entries: Ints  # the integer entries that lie strictly between their bounds
    cut: Floats
    cut_limit: float
    depth: float  # the cut's violation over its norm; 0 if there is no cut
    trial: Floats

    def __init__(self, size: int) -> None:
        self.variable, self.bound, self.moving_entries = ints(size), small_ints(size), ints(size)
        self.weight, self.value, self.width = floats(size), floats(size), floats(size)
        self.cut, self.trial = floats(size), floats(size)


class CutWorkspace(State):
    lp: RowwiseLP
    bounds: VariableBounds
    implications: Implications
    pool: CutPool
    control: Control
    random: Random
    base: Scattered  # a combination of rows, as an equation whose right-hand side is 0
    base_error: float  # by how much round-off may make it miss that
    integers: Scattered
    knapsack: MixedKnapsack
    forced_bound: Bytes  # by variable: the bound to substitute, or 0 for the nearest
    cut: Inequality
    in_chosen: Flags  # by column, for selection.py
    keys: Floats  # these two are for sorting, and any kernel may overwrite them
    items: Ints
    origin: int  # the separator now at work
    longest_cut: int
    work: int
    work_limit: int

    def __init__(
        self, problem: Problem, model_rows: int, implications: Implications, control: Control, seed: int
    ) -> None:
        entries = 4 * problem.matrix.nnz + 20 * problem.columns + 50_000
        cuts = 1000 + problem.rows + problem.columns
        self.lp = RowwiseLP(problem, model_rows, cuts, entries)
        self.bounds, self.implications = VariableBounds(self.lp, implications), implications
        self.pool, self.control, self.random = CutPool(4 * cuts, 2 * entries), control, Random(seed)
        size = len(self.lp.point)
        self.base, self.integers, self.cut = Scattered(size), Scattered(size), Inequality(problem.columns)
        self.knapsack, self.forced_bound = MixedKnapsack(size + problem.columns), small_ints(size)
        self.keys, self.items = floats(size + 4 * cuts), ints(size + 4 * cuts)
        self.in_chosen = flags(problem.columns)
        self.longest_cut, self.work_limit = problem.columns, UNLIMITED

    def load(self, point: Floats, lower: Floats, upper: Floats) -> int:
        """Set the point to cut off and the global bounds. Return how many integer columns are fractional."""
        fractional = load_point(self.lp, point, as_floats(lower), as_floats(upper))
        choose_nearest(self.bounds, self.lp)
        self.work += int(self.lp.matrix.start[self.lp.rows]) + 3 * self.bounds.count
        return fractional


@inline
def exhausted(space: CutWorkspace) -> bool:
    return space.work > space.work_limit or halted(space.control)


@inline
def clear_base(space: CutWorkspace) -> None:
    clear(space.base)
    space.base_error = 0.0


@kernel
def add_to_base(space: CutWorkspace, row: int, weight: float) -> None:
    space.base_error += add_row_terms(space.base, space.lp, row, weight)
    add_entry(space.base, space.lp.columns + row, -weight)
    space.work += 2 * line_length(space.lp.matrix, row) + 5


@kernel
def load_side(space: CutWorkspace, side: int) -> bool:
    """Make one side of a row the base: `2 * row` is the lower. False if it is missing, or farther than the other."""
    lp, row, sign = space.lp, side >> 1, 1.0 if side & 1 else -1.0
    lower, upper = lp.lower[lp.columns + row], lp.upper[lp.columns + row]
    if not math.isfinite(upper if side & 1 else lower) or (sign != tighter_side(lp, row) and lower < upper):
        return False
    clear_base(space)
    add_to_base(space, row, sign)
    return True
