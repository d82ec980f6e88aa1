"""Choose the column to branch on, by pseudo-costs that strong branching starts off. Nothing here needs a proof."""

import math

import numpy as np

from mipsolve.certificate.domain import ProvedDomain
from mipsolve.core.limits import halted
from mipsolve.core.sorting import sort_by_key
from mipsolve.jit import Flags, Floats, Ints, State, ceil, floats, floor, inline, ints, kernel
from mipsolve.simplex.optimize import optimize
from mipsolve.simplex.outcome import CUTOFF, INFEASIBLE, LIMIT, OPTIMAL
from mipsolve.simplex.snapshots import Snapshot, restore_snapshot, take_snapshot
from mipsolve.simplex.state import Simplex, total_work, true_objective, true_value
from mipsolve.simplex.values import set_bounds
from mipsolve.tree.pseudocosts import (
    LEAST_GAIN_SHARE,
    NOT_ZERO,
    Pseudocosts,
    mean_rate,
    rate_of,
    record_gain,
    record_try,
)

# A node's proof costs more than its LP, so strong branching pays for longer here than in the ordinary search.
TRIES = 16  # on each side of a column
LOOKAHEAD = 8  # candidates tried without a new best
PIVOTS_PER_TRY = 100
WORK_PER_NODE = 20  # of strong branching, in nonzeros of the matrix: about what a node's proof takes
WORK_SHARE = 0.5  # and of the LP's other work
WORK_ALLOWANCE = 1e9
FRACTIONAL = 1e-6  # nearer to a whole value, the LP's tolerances may keep a branching from moving the column


class ProofBrancher(State):
    """The pseudo-costs of the proof's tree, and the choice that was last made with them."""

    integer: Flags
    lower: Floats  # the domain's own vectors
    upper: Floats
    costs: Pseudocosts
    snapshot: Snapshot
    candidate: Ints
    key: Floats
    first_form: int  # columns from here on are branched on before the others, the last one first
    tries: int
    strong_work: int
    strong_calls: int
    nodes: int
    # The choice. A gain is infinite if strong branching has cut that side off.
    column: int
    value: float
    down_gain: float
    up_gain: float

    def __init__(self, lp: Simplex, domain: ProvedDomain, strong: bool) -> None:
        self.integer, self.lower, self.upper = np.array(domain.integer, bool), domain.float_lower, domain.float_upper
        self.first_form = lp.columns - len(domain.problem.forms)
        self.costs, self.snapshot = Pseudocosts(lp.columns), Snapshot(lp)
        self.candidate, self.key, self.tries = ints(lp.rows), floats(lp.rows), TRIES if strong else 0


@kernel
def load_bounds(lp: Simplex, integer: Flags, lower: Floats, upper: Floats) -> None:
    """A continuous column's implied bounds would only make the LP more degenerate."""
    for column in range(lp.columns):
        if integer[column]:
            set_bounds(lp, column, lower[column], upper[column])


@kernel
def learn_gain(costs: Pseudocosts, column: int, is_upper: bool, gain: float, distance: float) -> None:
    """Add an observed rise of the objective to a column's pseudo-cost."""
    record_gain(costs, 2 * column + int(is_upper), gain, distance, 1.0)


@inline
def product_score(costs: Pseudocosts, down: float, up: float) -> float:
    """The product rule, with a floor under each gain so that a zero does not hide the other."""
    least = LEAST_GAIN_SHARE * mean_rate(costs) + NOT_ZERO
    return max(down, least) * max(up, least)


@kernel
def try_side(state: ProofBrancher, lp: Simplex, column: int, is_upper: bool, cutoff: float) -> float:
    """The gain in the objective on one side. The LP must be at the snapshot, and is returned there."""
    value, before = true_value(lp, column), true_objective(lp)
    bound = floor(value) if is_upper else ceil(value)
    set_bounds(lp, column, state.lower[column] if is_upper else bound, bound if is_upper else state.upper[column])
    lp.probing = True
    outcome = optimize(lp, cutoff, PIVOTS_PER_TRY)
    lp.probing = False
    gain = 0.0
    if outcome == OPTIMAL or outcome == CUTOFF or outcome == LIMIT:
        gain = max(0.0, min(true_objective(lp), cutoff) - before)
        learn_gain(state.costs, column, is_upper, gain, abs(bound - value))
    record_try(state.costs, 2 * column + int(is_upper), 0, outcome == INFEASIBLE or outcome == CUTOFF)
    restore_snapshot(lp, state.snapshot)
    return math.inf if outcome == INFEASIBLE or outcome == CUTOFF else gain


@inline
def expected_gains(costs: Pseudocosts, column: int, value: float) -> tuple[float, float]:
    """The rises, down and up, that the pseudo-costs predict."""
    return (value - floor(value)) * rate_of(costs, 2 * column + 1), (ceil(value) - value) * rate_of(costs, 2 * column)


@inline
def is_fractional(state: ProofBrancher, lp: Simplex, column: int) -> bool:
    """Whether the LP's value is far enough from a whole number to branch on."""
    value = true_value(lp, column)
    inside = state.integer[column] and state.lower[column] < value < state.upper[column]
    return inside and lp.position[column] >= 0 and abs(value - floor(value + 0.5)) > FRACTIONAL


@kernel
def list_candidates(state: ProofBrancher, lp: Simplex) -> int:
    """The fractional columns, the most promising first."""
    for column in range(lp.columns - 1, state.first_form - 1, -1):
        if is_fractional(state, lp, column):
            state.candidate[0] = column
            return 1
    count = 0
    for position in range(lp.rows):
        column = lp.basic[position]
        if column < lp.columns and is_fractional(state, lp, column):
            down, up = expected_gains(state.costs, column, true_value(lp, column))
            state.candidate[count], state.key[count] = column, -product_score(state.costs, down, up)
            count += 1
    sort_by_key(state.key, state.candidate, count)
    return count


@kernel
def choose_column(state: ProofBrancher, lp: Simplex, cutoff: float) -> bool:
    """At an optimum of the LP. False if no column is fractional."""
    count, costs, start = list_candidates(state, lp), state.costs, total_work(lp)
    state.nodes += 1
    allowed = WORK_ALLOWANCE + WORK_PER_NODE * state.nodes * len(lp.matrix.index) - state.strong_work
    allowed += WORK_SHARE * (start - state.strong_work)
    best, fruitless, saved = -1.0, 0, False
    for rank in range(count):
        column = state.candidate[rank]
        value = true_value(lp, column)
        down, up = expected_gains(costs, column, value)
        untried = min(costs.tries[2 * column], costs.tries[2 * column + 1]) < state.tries
        if untried and count > 1 and total_work(lp) - start < allowed and lp.factored and not halted(lp.control):
            if not saved:
                take_snapshot(lp, state.snapshot)
                saved = True
            state.strong_calls += 1
            up = try_side(state, lp, column, False, cutoff)
            if up < math.inf:
                down = try_side(state, lp, column, True, cutoff)
        score = product_score(costs, down, up)
        fruitless += 1
        if score > best or rank == 0:
            best, fruitless = score, 0
            state.column, state.value, state.down_gain, state.up_gain = column, value, down, up
        if fruitless >= LOOKAHEAD or best == math.inf:
            break
    state.strong_work += total_work(lp) - start
    return count > 0
