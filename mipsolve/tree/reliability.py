"""Reliability branching (Achterberg, Koch and Martin): pseudo-costs, seeded by penalties and tested by trials."""

import math

from mipsolve.core.accounts import credit, record_turn
from mipsolve.core.limits import halted
from mipsolve.core.sorting import sort_by_key
from mipsolve.jit import ceil, floor, inline, kernel
from mipsolve.logic.conflicts import Conflicts
from mipsolve.logic.domain import DECISION, tighten
from mipsolve.logic.subproblem import (
    Subproblem,
    begin_trial,
    deduce_or_learn,
    end_trial,
    is_whole,
    report_solution,
    solve_or_learn,
    work_done,
)
from mipsolve.penalty.penalties import NONE
from mipsolve.simplex.ladder import ROUGH
from mipsolve.simplex.outcome import CUTOFF, INFEASIBLE, LIMIT, OPTIMAL
from mipsolve.simplex.state import true_objective
from mipsolve.tree.brancher import Brancher, measure_candidates, set_choice
from mipsolve.tree.outcomes import BRANCHED, BY_PENALTIES, BY_STRONG_BRANCHING
from mipsolve.tree.path import CurrentNode, Path
from mipsolve.tree.penalty_rules import act_on_bounds, penalise
from mipsolve.tree.pseudocosts import (
    SEED_WEIGHT,
    Pseudocosts,
    history_score,
    mean_rate,
    rate_of,
    record_gain,
    record_try,
    squashed_product,
)

RELIABLE_AFTER = 4  # measured gains on each side
LOOKAHEAD = 6  # candidates tried without a new best before strong branching gives up
MOST_SEEDED = 30  # candidates without a history whose penalties are computed at one node
NO_GAIN = 1e-7  # relative to the objective
FEWEST_PIVOTS, MOST_PIVOTS = 20, 100  # on one side of a trial
# Beside the gain in the objective, which has weight 1.
CONFLICT_WEIGHT = 1e-2
HISTORY_WEIGHT = 1e-4
IMPLIED_SCORE = 1e-6  # an implied integer is branched on last
USEFUL_SHARE = 0.3  # of the distance to the cutoff
UP_FROM = 0.3  # of a unit: rounding up decides more, so it goes first even from well below a half


@inline
def strong_branching_pivots(iterations: int, solves: int) -> int:
    """Twice what a node's LP takes on average."""
    return min(max(FEWEST_PIVOTS, 2 * iterations // (solves + 1)), MOST_PIVOTS)


@inline
def useful_rise(sub: Subproblem, node: CurrentNode) -> float:
    """A child's bound costs a check, which is wasted unless it may come to drop the child."""
    return USEFUL_SHARE * (sub.cutoff - node.proved) if sub.cutoff < math.inf else 0.0


@inline
def score_of(brancher: Brancher, conflicts: Conflicts, column: int, down: float, up: float) -> float:
    """Gains in the objective decide; conflicts, refutations and inferences break ties."""
    costs = brancher.pseudocosts
    score = squashed_product(down, up, mean_rate(costs))
    if conflicts.score_total > 0:
        typical = 4 * (conflicts.score_total / len(conflicts.score))
        score += CONFLICT_WEIGHT * squashed_product(
            conflicts.score[2 * column + 1], conflicts.score[2 * column], typical
        )
    history = history_score(costs, costs.refuted, column) + history_score(costs, costs.inferred, column)
    return (score + HISTORY_WEIGHT * history) * (IMPLIED_SCORE if brancher.implied[column] else 1.0)


@inline
def expected_gains(brancher: Brancher, column: int) -> tuple[float, float]:
    costs, distance = brancher.pseudocosts, brancher.distance
    return distance[2 * column + 1] * rate_of(costs, 2 * column + 1), distance[2 * column] * rate_of(costs, 2 * column)


@kernel
def try_side(
    costs: Pseudocosts, sub: Subproblem, node: CurrentNode, side: int, bound: float, distance: float, pivots: int
) -> tuple[float, float]:
    """Solve one side of a branching, within a trial. Return the gain in the objective and the bound that is proved."""
    level = sub.domain.size
    tighten(sub.domain, side, bound, DECISION, 0)
    outcome = INFEASIBLE
    if deduce_or_learn(sub, level):
        outcome = solve_or_learn(sub, level, pivots, ROUGH)
    record_try(costs, side, sub.domain.size - level - 1, outcome == INFEASIBLE or outcome == CUTOFF)
    gain, proved = 0.0, node.bound
    if outcome == INFEASIBLE:
        proved = math.inf
    elif outcome == OPTIMAL or outcome == CUTOFF or outcome == LIMIT:
        gain = max(0.0, true_objective(sub.lp) - node.objective)
        record_gain(costs, side, gain, distance, 1.0)
        if outcome != LIMIT:
            proved = max(proved, sub.lp.proved)
        if outcome == OPTIMAL and not sub.found and is_whole(sub):
            report_solution(sub)
    end_trial(sub)
    return gain, proved


@kernel
def seed_pseudocosts(brancher: Brancher, path: Path, node: CurrentNode) -> int:
    """Give candidates without a history their penalties as a first estimate."""
    sub, costs, seeded, verdict = path.sub, brancher.pseudocosts, 0, BRANCHED
    for candidate in range(sub.fractional_count):
        column = sub.fractional_column[candidate]
        if seeded < MOST_SEEDED and costs.gains[2 * column] + costs.gains[2 * column + 1] == 0:
            seeded += 1
            down, up = penalise(brancher, sub, node, candidate, 0.0)
            outcome = act_on_bounds(path, node, candidate, node.proved + down, node.proved + up, BY_PENALTIES)
            brancher.penalty_account.gains += outcome != BRANCHED
            if outcome == BY_PENALTIES:
                return outcome
            verdict = max(verdict, outcome)
            if outcome == BRANCHED:
                # One pivot understates the gain, so a seed starts from the mean and adds what is certain.
                mean = 0.5 * mean_rate(costs) * (costs.gains[len(costs.gains) - 1] > 0)
                below, above = brancher.distance[2 * column + 1], brancher.distance[2 * column]
                record_gain(costs, 2 * column + 1, down + mean * below, below, SEED_WEIGHT)
                record_gain(costs, 2 * column, up + mean * above, above, SEED_WEIGHT)
    return verdict


@inline
def is_reliable(costs: Pseudocosts, column: int) -> bool:
    return min(costs.tries[2 * column], costs.tries[2 * column + 1]) >= RELIABLE_AFTER


@kernel
def refine_by_strong_branching(brancher: Brancher, path: Path, node: CurrentNode, pivots: int) -> int:
    """Go through the candidates in `order`, best first, trying those whose history is short."""
    sub, choice, costs, account = path.sub, brancher.choice, brancher.pseudocosts, brancher.strong_account
    best_score, fruitless, begun = -1.0, 0, False
    verdict = BRANCHED
    for rank in range(sub.fractional_count):
        candidate = brancher.order[rank]
        column, value = sub.fractional_column[candidate], sub.fractional_value[candidate]
        down, up = expected_gains(brancher, column)
        down_bound = up_bound = node.bound
        work = work_done(sub)
        affordable = brancher.strong_branching and credit(account, work, 0.0) > 0 and sub.fractional_count > 1
        if affordable and not is_reliable(costs, column) and not halted(sub.lp.control):
            if not begun:
                begin_trial(sub)
                begun = True
            sub.lp.probing, sub.lp.worth_proving = True, min(node.objective + useful_rise(sub, node), sub.cutoff)
            below, above = floor(value), ceil(value)
            up, up_bound = try_side(costs, sub, node, 2 * column, above, brancher.distance[2 * column], pivots)
            if up_bound <= sub.cutoff and up_bound < math.inf:
                down, down_bound = try_side(
                    costs, sub, node, 2 * column + 1, -below, brancher.distance[2 * column + 1], pivots
                )
            sub.lp.probing = False
            # A trial pays if it raises both sides or drops one.
            paid = min(down, up) > NO_GAIN * (1 + abs(node.objective)) or max(down_bound, up_bound) > sub.cutoff
            record_turn(account, work_done(sub) - work, 1.0 if paid else 0.0)
            verdict = act_on_bounds(path, node, candidate, down_bound, up_bound, BY_STRONG_BRANCHING)
            if verdict != BRANCHED:
                account.gains += 1
                break
        score = score_of(brancher, sub.conflicts, column, down, up)
        fruitless += 1
        if score > best_score:
            best_score, fruitless = score, 0
            set_choice(choice, sub, candidate)
            choice.down_gain, choice.up_gain, choice.down_bound, choice.up_bound = down, up, down_bound, up_bound
        if fruitless >= LOOKAHEAD or not affordable:
            break
    return verdict


@kernel
def choose_by_reliability(brancher: Brancher, path: Path, node: CurrentNode, pivots: int) -> int:
    sub, choice = path.sub, brancher.choice
    measure_candidates(brancher, sub)
    verdict = seed_pseudocosts(brancher, path, node) if brancher.penalty_rule != NONE else BRANCHED
    if verdict != BRANCHED:
        return verdict
    for candidate in range(sub.fractional_count):
        column = sub.fractional_column[candidate]
        down, up = expected_gains(brancher, column)
        node.estimate += min(down, up)
        brancher.key[candidate] = -score_of(brancher, sub.conflicts, column, down, up)
        brancher.order[candidate] = candidate
    sort_by_key(brancher.key, brancher.order, sub.fractional_count)
    sub.lp.work += 50 * sub.fractional_count
    verdict = refine_by_strong_branching(brancher, path, node, pivots)
    if verdict != BRANCHED:
        return verdict
    if sub.lp.factored and not sub.lp.stale:
        down, up = penalise(brancher, sub, node, choice.candidate, useful_rise(sub, node))
        choice.down_bound = max(choice.down_bound, node.proved + down)
        choice.up_bound = max(choice.up_bound, node.proved + up)
        verdict = act_on_bounds(path, node, choice.candidate, choice.down_bound, choice.up_bound, BY_PENALTIES)
        brancher.penalty_account.gains += verdict != BRANCHED
    choice.down_distance, choice.up_distance = (
        brancher.distance[2 * choice.column + 1],
        brancher.distance[2 * choice.column],
    )
    choice.up_first = (
        choice.down_distance > UP_FROM * (choice.down_distance + choice.up_distance)
        or choice.up_gain < 0.5 * choice.down_gain
    )
    return verdict
