"""Branching by penalties. Under every rule, penalties also drop the node, force columns and bound the children."""

import math

from mipsolve.core.limits import halted
from mipsolve.jit import ceil, floor, kernel
from mipsolve.logic.subproblem import Subproblem, exclude, work_done
from mipsolve.penalty.improved import compute_improved
from mipsolve.penalty.penalties import BEALE_SMALL, GOMORY, IMPROVED, NONE, TABLEAU_ZERO, compute_penalties
from mipsolve.simplex.pricing import compute_inverse_row
from mipsolve.simplex.verdicts import tableau_row_error
from mipsolve.tree.brancher import BY_COST, Brancher, set_choice
from mipsolve.tree.outcomes import AGAIN, BRANCHED, BY_PENALTIES
from mipsolve.tree.path import CurrentNode, Path, force

PENALTY_SAFETY = 1 - 1e-7  # penalties are quotients of numbers that carry round-off
LARGEST_DOUBT = 1e-3  # of the distance to a whole value: a tableau row with a larger error gives no penalty
NEARLY_WHOLE = 1e-4  # so near a whole value, the tolerances alone may carry the column there
FRACTION_WEIGHT = 1e-7  # among equal scores, the more fractional column wins
IMPLIED_WEIGHT = 1e-9  # an implied integer is chosen only when nothing else is fractional


@kernel
def penalise(
    brancher: Brancher, sub: Subproblem, node: CurrentNode, candidate: int, least: float
) -> tuple[float, float]:
    """The down and up penalties under the chosen rule. Gomory's penalty raises the node's own bound.

    The tableau row is checked against the matrix, and the penalties shrink by its error. If none exceeds `least`
    they are not worth that, and zeros are returned.
    """
    result, rule = brancher.penalties, brancher.penalty_rule
    if rule == NONE:
        return 0.0, 0.0
    work, value = work_done(sub), sub.fractional_value[candidate]
    column, fall, rise = sub.fractional_column[candidate], value - floor(value), ceil(value) - value
    if rule == IMPROVED:
        compute_improved(brancher.improvement, sub.lp, column, fall, rise, result)
        compute_inverse_row(sub.lp, sub.lp.position[column])
    else:
        compute_penalties(sub.lp, column, sub.domain.integer, fall, rise, result)
    worth_checking = min(fall, rise) >= NEARLY_WHOLE and max(result.down, result.up, result.gomory) > least
    doubt = tableau_row_error(sub.lp, column, TABLEAU_ZERO) / min(fall, rise) if worth_checking else 1.0
    brancher.penalty_account.calls += 1
    brancher.penalty_account.work += work_done(sub) - work
    if not doubt < LARGEST_DOUBT:
        return 0.0, 0.0
    safety = PENALTY_SAFETY - 2 * doubt
    if rule == BEALE_SMALL:
        return result.pivot_down * safety, result.pivot_up * safety
    if rule >= GOMORY:
        node.bound = max(node.bound, node.proved + result.gomory * safety)
    return result.down * safety, result.up * safety


@kernel
def act_on_bounds(
    path: Path, node: CurrentNode, candidate: int, down_bound: float, up_bound: float, source: int
) -> int:
    """Given proved bounds on both sides: `source` if the node is dropped, AGAIN if a side is forced, else BRANCHED."""
    sub = path.sub
    column, below = sub.fractional_column[candidate], floor(sub.fractional_value[candidate])
    node.bound = max(node.bound, min(down_bound, up_bound))
    if node.bound == math.inf or exclude(sub, node.bound):
        return source
    if down_bound == math.inf or exclude(sub, down_bound):
        return AGAIN if force(path, 2 * column, below + 1) else source
    if up_bound == math.inf or exclude(sub, up_bound):
        return AGAIN if force(path, 2 * column + 1, -below) else source
    return BRANCHED


@kernel
def choose_by_penalty(brancher: Brancher, path: Path, node: CurrentNode) -> int:
    """Tomlin's rule: branch where the dearer side costs most, and take the cheaper side first.

    Wei and Hu's rule takes the column of the largest cost instead. All candidates may force or drop in both.
    """
    sub, choice = path.sub, brancher.choice
    best_score, verdict = -1.0, BRANCHED
    for candidate in range(sub.fractional_count):
        if halted(sub.lp.control) and candidate > 0:
            break
        down, up = penalise(brancher, sub, node, candidate, 0.0)
        outcome = act_on_bounds(path, node, candidate, node.proved + down, node.proved + up, BY_PENALTIES)
        brancher.penalty_account.gains += outcome != BRANCHED
        if outcome == BY_PENALTIES:
            return outcome
        verdict = max(verdict, outcome)
        column, value = sub.fractional_column[candidate], sub.fractional_value[candidate]
        fraction = value - floor(value)
        score = abs(brancher.cost[column]) if brancher.rule == BY_COST else max(down, up)
        score += FRACTION_WEIGHT * min(fraction, 1 - fraction)
        score *= IMPLIED_WEIGHT if brancher.implied[column] else 1.0
        if score > best_score:
            best_score = score
            set_choice(choice, sub, candidate)
            choice.down_gain, choice.up_gain = down, up
            choice.down_bound, choice.up_bound = node.proved + down, node.proved + up
            choice.up_first = up < down or (up == down and fraction > 0.5)
    return verdict
