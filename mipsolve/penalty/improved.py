"""Guignard's improved penalties: reduced costs raised through preferred inequalities.

With t and d as in `penalties.py`, z = z* + sum d_j t_j. Moving a column and reducing the bounds forces some
nonbasics to move, and may leave rows that hold only if one of a set P of nonbasics moves too. Each such preferred
inequality adds m = min_P d_l to the penalty (Theorem 1), and m is then taken off every d_l of P. So disjoint sets
add up, and overlapping ones give at least their maximum: the additivity rules. Theorem 2 needs an inequality that
the LP's optimum breaks; rows yield one only after a move, and it is then counted in that move's penalty.

For tables there is `improved_penalties`. A search builds one `Improvement(sub.domain)`, and at a node whose LP is
optimal for the true costs and whose domain is fully propagated it calls:

- `prepare_improvement(improvement, lp, budget)`, once. Then `improvement.leaving[j]` is the penalty for leaving
  the present bound, for each integer j in `lp.active.columns`. Columns that the budget did not reach have d_j.
- `compute_improved(improvement, lp, column, fall, rise, result)`, in place of `compute_penalties`. It fills the
  same result, with `down` and `up` raised.

Both leave the domain as they found it and count their work there. What they give stays valid while bounds only
tighten and the basis stays. If the domain has a cutoff they bound only the points within it, and infinite means
that there is none.
"""

import math
from dataclasses import replace

import numpy as np

from mipsolve.core.limits import halted
from mipsolve.core.problem import Problem
from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.jit import Flags, Floats, Ints, State, as_ints, ceil, flags, floats, floor, inline, ints, kernel
from mipsolve.logic.domain import DECISION, Domain, backtrack, is_fixed, tighten, trail_is_crowded
from mipsolve.logic.propagation import propagate, row_tolerance
from mipsolve.penalty.penalties import TABLEAU_ZERO, Penalties, compute_penalties
from mipsolve.simplex.program import LinearProgram
from mipsolve.simplex.state import DOWN, EITHER, STILL, UP, Simplex, true_reduced_cost, true_value

MOST_SETS = 6  # preferred inequalities taken from one row
MOST_ROUNDS = 6  # of lifting the winner of a ratio test
ROW_WORK = 2000  # for the rows of one move
TABLE_WORK = 200_000_000
MOVE_ERROR = 1e-9  # the relative error of a move that is read from the tableau
SMALL_DISTANCE = 1e-5  # what is left of a fall or rise below this may be round-off


class Improvement(State):
    domain: Domain
    whole: Flags  # integer columns whose bounds in the LP are whole
    leaving: Floats
    lifted: Flags
    cursor: int  # where the last budget ran out

    taken: Floats  # off each d_l so far; zero between uses
    touched: Ints
    is_touched: Flags
    touched_count: int
    row_seen: Flags
    helper: Ints  # the sides that can mend the row in hand, with their coefficients
    helper_size: Floats

    # For a lifted zero-one k: sum share_l t_l >= gain[k] t_k, over the entries first[k] to last[k].
    gain: Floats
    first: Ints
    last: Ints
    member: Ints
    share: Floats
    stored: int

    def __init__(self, domain: Domain) -> None:
        columns = domain.columns
        self.domain, self.whole = domain, domain.integer
        self.leaving, self.taken, self.gain, self.helper_size = (floats(columns) for _ in range(4))
        self.touched, self.helper, self.first, self.last = (ints(columns) for _ in range(4))
        self.lifted, self.is_touched, self.row_seen = flags(columns), flags(columns), flags(len(domain.limit))
        self.member, self.share = ints(8 * columns + 1000), floats(8 * columns + 1000)


@inline
def resting_side(lp: Simplex, column: int) -> int:
    """The side at which a movable nonbasic column sits, or -1."""
    move = lp.move[column]
    return 2 * column if move == UP else 2 * column + 1 if move == DOWN else -1


@inline
def rate_of(lp: Simplex, variable: int) -> float:
    return 0.0 if lp.move[variable] == EITHER else max(0.0, lp.move[variable] * true_reduced_cost(lp, variable))


@inline
def signed_value(lp: Simplex, side: int) -> float:
    return -true_value(lp, side >> 1) if side & 1 else true_value(lp, side >> 1)


@inline
def take(improvement: Improvement, column: int, amount: float) -> None:
    if not improvement.is_touched[column]:
        improvement.is_touched[column], improvement.touched[improvement.touched_count] = True, column
        improvement.touched_count += 1
    improvement.taken[column] += amount


@kernel
def give_back(improvement: Improvement) -> None:
    for k in range(improvement.touched_count):
        column = improvement.touched[k]
        improvement.taken[column], improvement.is_touched[column] = 0.0, False
    improvement.touched_count = 0


@kernel
def forced_cost(domain: Domain, lp: Simplex, start: int) -> float:
    """Of the moves of nonbasics that the trail from `start` on forces: preferred sets with a single member."""
    total = 0.0
    for place in range(start, domain.size):
        side = domain.trail_side[place]
        if domain.latest[side] == place and resting_side(lp, side >> 1) == side:
            total += rate_of(lp, side >> 1) * max(0.0, domain.bound[side] - signed_value(lp, side))
    return total


@inline
def helper_weight(improvement: Improvement, k: int, excess: float) -> float:
    """The helper's coefficient in the preferred inequality `sum weight * t >= 1`."""
    weight = improvement.helper_size[k] / excess
    return min(weight, 1.0) if improvement.domain.integer[improvement.helper[k] >> 1] else weight


@kernel
def row_cost(improvement: Improvement, lp: Simplex, row: int) -> float:
    """The least cost of mending a row that fails while the nonbasics stay as near their bounds as they may."""
    domain, rows = improvement.domain, improvement.domain.rows
    excess, count = -domain.limit[row] - row_tolerance(domain, row), 0
    for k in range(rows.start[row], rows.start[row + 1]):
        side = rows.index[k]
        if resting_side(lp, side >> 1) == side ^ 1 and not is_fixed(domain, side >> 1):
            excess -= rows.value[k] * max(domain.bound[side ^ 1], signed_value(lp, side ^ 1))
            improvement.helper[count], improvement.helper_size[count] = side, rows.value[k]
            count += 1
        else:
            excess += rows.value[k] * domain.bound[side]
    domain.work += 2 * (rows.start[row + 1] - rows.start[row])
    total = 0.0
    for _ in range(MOST_SETS):
        if count == 0 or not excess > SMALL_DISTANCE:
            break
        least, cheapest = math.inf, 0
        for k in range(count):
            column = improvement.helper[k] >> 1
            price = max(0.0, rate_of(lp, column) - improvement.taken[column]) / helper_weight(improvement, k, excess)
            if price < least:
                least, cheapest = price, k
        for k in range(count):
            take(improvement, improvement.helper[k] >> 1, least * helper_weight(improvement, k, excess))
        total += least
        # If the cheapest cannot mend the row alone, the others form a smaller preferred set.
        side = improvement.helper[cheapest]
        excess += improvement.helper_size[cheapest] * (domain.bound[side] + domain.bound[side ^ 1])
        count -= 1
        improvement.helper[cheapest] = improvement.helper[count]
        improvement.helper_size[cheapest] = improvement.helper_size[count]
        domain.work += 6 * count
    return total


@kernel
def preferred_cost(improvement: Improvement, lp: Simplex, start: int) -> float:
    """Add up the preferred inequalities of the rows that the trail from `start` on has tightened."""
    domain, sides = improvement.domain, improvement.domain.sides
    total, allowed = 0.0, domain.work + ROW_WORK
    for place in range(start, domain.size):
        side = domain.trail_side[place]
        for k in range(sides.start[side], sides.start[side + 1]):
            row = sides.index[k]
            if domain.work < allowed and not improvement.row_seen[row] and row != domain.objective_row:
                improvement.row_seen[row] = True
                total += row_cost(improvement, lp, row)
    for place in range(start, domain.size):
        side = domain.trail_side[place]
        for k in range(sides.start[side], sides.start[side + 1]):
            improvement.row_seen[sides.index[k]] = False
    return total


@inline
def store_inequality(improvement: Improvement, lp: Simplex, column: int, start: int, gain: float) -> None:
    domain = improvement.domain
    for place in range(start, domain.size):
        other = domain.trail_side[place] >> 1
        if other != column and resting_side(lp, other) == domain.trail_side[place]:
            take(improvement, other, rate_of(lp, other) - improvement.taken[other])
    if improvement.stored + improvement.touched_count <= len(improvement.member):
        improvement.gain[column], improvement.first[column] = gain, improvement.stored
        for k in range(improvement.touched_count):
            other = improvement.touched[k]
            improvement.member[improvement.stored] = other
            improvement.share[improvement.stored] = improvement.taken[other]
            improvement.stored += 1
        improvement.last[column] = improvement.stored


@kernel
def lift(improvement: Improvement, lp: Simplex, column: int) -> None:
    """Theorem 1: raise the penalty of a nonbasic integer column for leaving its bound."""
    domain, side, start = improvement.domain, resting_side(lp, column), improvement.domain.size
    improvement.lifted[column] = True
    if side < 0 or trail_is_crowded(domain):
        return
    step = floor(signed_value(lp, side) + INTEGRALITY) + 1
    zero_one = improvement.whole[column] and step + domain.bound[side ^ 1] >= 0 and domain.bound[side] < step
    tighten(domain, side, step, DECISION, 0)
    penalty = math.inf
    if propagate(domain):
        penalty = forced_cost(domain, lp, start) + preferred_cost(improvement, lp, start)
        if zero_one and penalty > rate_of(lp, column):
            store_inequality(improvement, lp, column, start, penalty - rate_of(lp, column))
        give_back(improvement)
    backtrack(domain, start)
    improvement.leaving[column] = max(improvement.leaving[column], penalty)


@kernel
def prepare_improvement(improvement: Improvement, lp: Simplex, budget: int) -> None:
    """Lift nonbasic integer columns until `budget` units of work are spent; the next call goes on from there."""
    domain, count = improvement.domain, lp.active.count
    for k in range(count):
        column = lp.active.columns[k]
        improvement.leaving[column] = rate_of(lp, column) if improvement.whole[column] else 0.0
        improvement.lifted[column], improvement.gain[column] = not domain.integer[column], 0.0
    improvement.stored = 0
    domain.work += 3 * count
    allowed = domain.work + budget
    for _ in range(count):
        if domain.work >= allowed or halted(lp.control):
            break
        improvement.cursor = improvement.cursor + 1 if improvement.cursor + 1 < count else 0
        if not improvement.lifted[lp.active.columns[improvement.cursor]]:
            lift(improvement, lp, lp.active.columns[improvement.cursor])


@inline
def pull_of(lp: Simplex, k: int, side: int) -> float:
    """How fast entry k of the tableau row raises the basic column's signed value on `side`."""
    variable = lp.row_variable[k]
    if lp.move[variable] == STILL or abs(lp.row_value[k]) < TABLEAU_ZERO:
        return 0.0
    entry = lp.row_value[k] * lp.scale[side >> 1] / lp.scale[variable]
    if lp.move[variable] == EITHER:
        return abs(entry)
    return entry * lp.move[variable] if side & 1 else -entry * lp.move[variable]


@kernel
def cheapest_move(
    improvement: Improvement, lp: Simplex, side: int, distance: float, paid: float, forced: bool
) -> tuple[float, int]:
    """The ratio test on the costs d - taken, after `paid`. With `forced`, the domain's moves are already made.

    Of the variables that move, the one of least ratio costs its term, and also its own penalty for leaving.
    """
    least, winner = math.inf, -1
    for k in range(lp.row_count):
        pull, variable = pull_of(lp, k, side), lp.row_variable[k]
        if pull <= 0.0 or (forced and variable < lp.columns and is_fixed(improvement.domain, variable)):
            continue
        steps, rate, leaving = distance / pull, rate_of(lp, variable), 0.0
        if variable < lp.columns and lp.move[variable] != EITHER:
            rate, leaving = max(0.0, rate - improvement.taken[variable]), improvement.leaving[variable]
            steps = max(steps, 1.0) if improvement.whole[variable] else steps
        term = max(paid + rate * steps, leaving)
        if term < least:
            least, winner = term, variable
    improvement.domain.work += 6 * lp.row_count
    return least, winner


@inline
def apply_inequality(improvement: Improvement, lp: Simplex, column: int) -> None:
    """Add to the objective the largest multiple of a column's inequality that leaves no cost negative."""
    multiple = 1.0
    for k in range(improvement.first[column], improvement.last[column]):
        left = max(0.0, rate_of(lp, improvement.member[k]) - improvement.taken[improvement.member[k]])
        if improvement.share[k] * multiple > left:
            multiple = left / improvement.share[k]
    for k in range(improvement.first[column], improvement.last[column]):
        take(improvement, improvement.member[k], multiple * improvement.share[k])
    take(improvement, column, -multiple * improvement.gain[column])


@kernel
def pivot_penalty(improvement: Improvement, lp: Simplex, side: int, distance: float) -> float:
    """Theorem 3: the ratio test, repeated while its winner can be made dearer."""
    best, winner = cheapest_move(improvement, lp, side, distance, 0.0, False)
    for _ in range(MOST_ROUNDS):
        if winner < 0 or winner >= lp.columns or improvement.lifted[winner]:
            break
        lift(improvement, lp, winner)
        best, winner = cheapest_move(improvement, lp, side, distance, 0.0, False)
    for _ in range(MOST_ROUNDS):
        if winner < 0 or winner >= lp.columns or improvement.gain[winner] <= 0.0 or improvement.taken[winner] < 0.0:
            break
        apply_inequality(improvement, lp, winner)
        penalty, winner = cheapest_move(improvement, lp, side, distance, 0.0, False)
        best = max(best, penalty)
    give_back(improvement)
    return best


@inline
def distance_left(domain: Domain, lp: Simplex, side: int, distance: float) -> float:
    """What the forced moves leave of the distance, less a margin for round-off."""
    left = distance
    for k in range(lp.row_count):
        resting = resting_side(lp, lp.row_variable[k]) if lp.row_variable[k] < lp.columns else -1
        if resting >= 0:
            made = pull_of(lp, k, side) * max(0.0, domain.bound[resting] - signed_value(lp, resting))
            left -= made + MOVE_ERROR * abs(made)
    return left


@kernel
def side_penalty(improvement: Improvement, lp: Simplex, side: int, distance: float) -> float:
    """Of raising a side of an integer column by `distance`. If it is basic, the LP holds its tableau row."""
    domain, start, basic = improvement.domain, improvement.domain.size, lp.position[side >> 1] >= 0
    best = pivot_penalty(improvement, lp, side, distance) if basic else 0.0
    if best == math.inf or trail_is_crowded(domain) or halted(lp.control):
        return best
    tighten(domain, side, ceil(signed_value(lp, side) + distance - 0.5), DECISION, 0)
    if propagate(domain):
        paid = forced_cost(domain, lp, start)
        left = distance_left(domain, lp, side, distance) if basic else 0.0
        if left > SMALL_DISTANCE:
            best = max(best, cheapest_move(improvement, lp, side, left, paid, True)[0])
        best = max(best, paid + preferred_cost(improvement, lp, start))
        give_back(improvement)
    else:
        best = math.inf
    backtrack(domain, start)
    return best


@kernel
def compute_improved(
    improvement: Improvement, lp: Simplex, column: int, fall: float, rise: float, result: Penalties
) -> None:
    """`fall` and `rise` must lead to whole values. Costs two reductions and a few ratio tests more than Tomlin's."""
    compute_penalties(lp, column, improvement.whole, fall, rise, result)
    result.down = max(result.down, side_penalty(improvement, lp, 2 * column + 1, fall))
    result.up = max(result.up, side_penalty(improvement, lp, 2 * column, rise))


def improved_penalties(lp: LinearProgram, problem: Problem, columns: Ints) -> tuple[Floats, Floats]:
    """The costs of taking integer columns to the next whole value down and up, at an optimal LP with its own bounds."""
    values, lower, upper = lp.values(), lp.lower, lp.upper
    domain = Domain(replace(problem, lower=lower, upper=upper).with_whole_bounds())
    down, up = floats(len(columns), math.inf), floats(len(columns), math.inf)
    if not propagate(domain):
        return down, up
    improvement, result = Improvement(domain), Penalties()
    improvement.whole = problem.integer & ((lp.state.position[: lp.columns] >= 0) | (values == np.round(values)))
    prepare_improvement(improvement, lp.state, TABLE_WORK)
    for place, column in enumerate(as_ints(columns).tolist()):
        value = values[column]
        fall, rise = value - math.ceil(value - INTEGRALITY) + 1, math.floor(value + INTEGRALITY) + 1 - value
        if lp.state.position[column] >= 0:
            compute_improved(improvement, lp.state, column, fall, rise, result)
            down[place], up[place] = result.down, result.up
            continue
        move, rate = lp.state.move[column], rate_of(lp.state, column)
        down[place] = max(side_penalty(improvement, lp.state, 2 * column + 1, fall), rate * fall * (move == DOWN))
        up[place] = max(side_penalty(improvement, lp.state, 2 * column, rise), rate * rise * (move == UP))
    return down, up
