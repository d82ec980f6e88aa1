"""Diving: round one column, propagate, solve the LP again, and repeat. The tree also dives, from its own kernel."""

import math

from mipsolve.core.limits import halted
from mipsolve.core.random import random_fraction
from mipsolve.core.sorting import sort_by_key
from mipsolve.heuristics.rounding_rules import COVERING, GUIDED, LARGEST, LOCKS, Diver
from mipsolve.heuristics.task import Finding, Phase, Task, View
from mipsolve.jit import floor, inline, kernel
from mipsolve.logic.domain import lower_of, set_lower, set_upper, trail_is_crowded, upper_of
from mipsolve.logic.rounding_distance import rounding_distances
from mipsolve.logic.subproblem import (
    UNCHECKED,
    Subproblem,
    begin_trial,
    deduce,
    deduce_or_learn,
    end_trial,
    fix_by_reduced_cost,
    list_fractional,
    read_values,
    report_solution,
    retreat,
    solve_or_learn,
    take_solution,
    work_done,
)
from mipsolve.simplex.outcome import OPTIMAL
from mipsolve.simplex.state import Simplex, total_work

MOST_BACKTRACKS = 10
LEAST_COST = 1e-6  # so that columns without a cost still differ by their rows
LEAST_SCORE = 1e-9  # so that the random factor breaks ties at zero too
ROUNDABLE = 1e30  # the score of a column that can be rounded freely. Those go last, and together
MANY_FRACTIONAL = 50  # with fewer, columns are always rounded one by one
LARGEST_BATCH = 0.3  # of the fractional columns
OVERRUN = 1.3  # times its work, a dive may take so as to finish an LP
ROOT_RULES = (COVERING, LOCKS, LARGEST, GUIDED)
LEAST_DIVE_WORK = 1_500_000


@inline
def rate(diver: Diver, rule: int, column: int, value: float) -> tuple[float, int]:
    """A score, of which the lowest wins, and 1 to round up or 0 to round down."""
    fraction = value - floor(value)
    up_locks, down_locks = diver.locks[2 * column], diver.locks[2 * column + 1]
    if rule == COVERING:
        up = diver.cost[column] >= 0
        rise = (1 - fraction if up else fraction) * (abs(diver.cost[column]) + LEAST_COST)
        return rise / (up_locks + down_locks + 1), int(up)
    if rule == LARGEST:
        return 1 - fraction, 1
    up = fraction > 0.5
    if rule == GUIDED:
        up = diver.guide[column] > value
    elif up_locks == 0 or down_locks == 0:
        # Rounding the free way can wait until the end, so the useful decision is the other.
        up = down_locks == 0 if up_locks != down_locks else up
    elif rule == LOCKS and up_locks != down_locks:
        up = up_locks < down_locks
    distance = 1 - fraction if up else fraction
    if rule == LOCKS:
        return distance + (up_locks if up else down_locks), int(up)
    return distance + (0.5 if distance < 0.01 else 0.0), int(up)


@inline
def step(sub: Subproblem, column: int, below: float, up: bool, iteration_limit: int) -> bool:
    level = sub.domain.size
    if up:
        set_lower(sub.domain, column, below + 1)
    else:
        set_upper(sub.domain, column, below)
    return deduce_or_learn(sub, level) and solve_or_learn(sub, level, iteration_limit, UNCHECKED) == OPTIMAL


@kernel
def rank_fractional(sub: Subproblem, diver: Diver, rule: int) -> None:
    """Put the fractional columns in `order` and their scores in `key`, and where each is to go in `target`."""
    domain = sub.domain
    for k in range(sub.fractional_count):
        column, value = sub.fractional_column[k], sub.fractional_value[k]
        below, above = rounding_distances(sub, column, value)
        score, up = rate(diver, rule, column, floor(value) + below / max(below + above, LEAST_SCORE))
        score = (score + LEAST_SCORE) * (1 + 0.1 * random_fraction(sub.lp.random))
        if upper_of(domain, column) - lower_of(domain, column) > 1:
            score = 10 * score + 1
        if min(below, above) == 0:
            score, up = ROUNDABLE, int(below > 0)
        diver.order[k], diver.key[k], diver.target[column] = k, score, floor(value) + up


@kernel
def round_batch(sub: Subproblem, diver: Diver, count: int, iteration_limit: int) -> bool:
    """Round the best `count` columns, leaving out those that propagation refuses, and solve the LP once."""
    domain = sub.domain
    sort_by_key(diver.key, diver.order, sub.fractional_count)
    for rank in range(count):
        column, level = sub.fractional_column[diver.order[rank]], domain.size
        if trail_is_crowded(domain):
            break
        if diver.target[column] > sub.fractional_value[diver.order[rank]]:
            set_lower(domain, column, diver.target[column])
        else:
            set_upper(domain, column, diver.target[column])
        if not deduce(sub):
            retreat(sub, level)
    return solve_or_learn(sub, domain.size, iteration_limit, UNCHECKED) == OPTIMAL


@kernel
def dive(sub: Subproblem, diver: Diver, rule: int, work: int) -> None:
    """From an optimal LP, to which it returns. Sets `sub.found` on success.

    Where rounding one column at a time would not reach the bottom within `work`, several are rounded for each LP.
    """
    lp, domain, excluded = sub.lp, sub.domain, sub.excluded
    first_work, iteration_limit, backtracks, steps, caution = work_done(sub), 500 + lp.rows, 0, 0, 1
    begin_trial(sub)
    last_work, lp.last_work = lp.last_work, min(lp.last_work, total_work(lp) + int(OVERRUN * work))
    while work_done(sub) < first_work + work and not trail_is_crowded(domain) and not halted(lp.control):
        if list_fractional(sub) == 0:
            report_solution(sub)
            break
        if sub.cutoff == math.inf and sub.fractional_count < diver.fewest:
            diver.fewest = sub.fractional_count
            read_values(lp, diver.deepest)
        rank_fractional(sub, diver, rule)
        best = 0
        for k in range(sub.fractional_count):
            best = k if diver.key[k] < diver.key[best] else best
        column, value = sub.fractional_column[best], sub.fractional_value[best]
        below, up = floor(value), diver.target[column] > value
        fix_by_reduced_cost(sub)
        if not deduce_or_learn(sub, domain.size):
            break
        size, used = domain.size, work_done(sub) - first_work
        steps_left = (work - used) * (steps + 1) // (used + 1) + 1
        batch = min(sub.fractional_count // steps_left, int(LARGEST_BATCH * sub.fractional_count)) // caution
        steps += 1
        batch = batch if sub.fractional_count >= MANY_FRACTIONAL else 1
        batch = sub.fractional_count // caution if diver.key[best] == ROUNDABLE else batch
        if batch > 1:
            if round_batch(sub, diver, batch, iteration_limit):
                continue
            retreat(sub, size)
            caution *= 2
        if not step(sub, column, below, up, iteration_limit):
            retreat(sub, size)
            backtracks += 1
            if backtracks > MOST_BACKTRACKS + 10 * (sub.cutoff == math.inf):
                break
            if not step(sub, column, below, not up, iteration_limit):
                break
    lp.last_work = last_work
    end_trial(sub)
    sub.excluded = excluded


class Diving(Task):
    """From the root: one dive before costly cuts, and each rule once after them. Without a solution, among them too."""

    name, label = "heuristics/diving", "diving"
    occasion: tuple[Subproblem, Phase] | None = None
    dived_from: Simplex | None = None
    dives = 0

    def extra_share(self, view: View) -> float | None:
        is_urgent = view.seeking and view.strategy.has_reached(view.spent, view.strategy.long_search)
        if not view.root or (view.phase == Phase.CUTTING and not is_urgent):
            return None
        if self.occasion != (view.root.sub, view.phase):
            self.occasion, self.root_work = (view.root.sub, view.phase), work_done(view.root.sub)
            self.rules = (
                [LARGEST] if view.phase == Phase.COSTLY else list(ROOT_RULES[: None if view.strategy.is_main else 1])
            )
        if view.phase == Phase.CUTTING:
            self.rules = [ROOT_RULES[self.dives % 3]] * (view.root.sub.lp is not self.dived_from)
        return 0.0 if self.rules and (self.rules[0] != GUIDED or view.root.diver.guided) else None

    def allowance(self, view: View, turn: int) -> int:
        return LEAST_DIVE_WORK + max(self.root_work // 2, view.seeking * view.spent // 5)

    def run(self, view: View, work: int) -> Finding:
        assert view.root
        self.dives, self.dived_from = self.dives + 1, view.root.sub.lp
        dive(view.root.sub, view.root.diver, self.rules.pop(0), work)
        return Finding(take_solution(view.root.sub))
