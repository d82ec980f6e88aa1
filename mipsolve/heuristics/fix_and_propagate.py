"""Fix and propagate, with no LP, and repair each failure by learning a clause: turns of logic/clause_search.py.

The clauses stay from turn to turn, so on models that are mostly logic this search often ends the solve by itself.
"""

import math
from collections.abc import Iterator

import numpy as np

from mipsolve.heuristics.context import Attempt, Call, Context, Moment, Record
from mipsolve.jit import Floats
from mipsolve.logic.clause_search import LEAF, PAUSED, REFUTED, ClauseSearch, run_search, search_work

NAME = "heuristics/fix-and-propagate"
# Shares of all work.
SEEKING_SHARE = 0.3  # while there is no solution
PROVING_SHARE = 0.2  # while the LP's bound is weak, and only a few values of the objective are left
BLIND_SHARE = 0.5  # in place of either, if the LP tells next to nothing
IDLE_SHARE = 0.01
SUCCESS_SHARE = 0.3  # more, if every recent turn has found a better solution
WEAK_GAP, BLIND_GAP, FEW_VALUES = 0.1, 0.5, 100
FARTHEST = 1e4  # the aim of a column that has no bound on its cheap side
COST_URGENCY = 100.0  # in failures
LEAF_WORK = 1_000_000  # what Python does with one
TIE_BREAK = 0.1  # the size of the random part of a column's urgency


def share(context: Context, record: Record) -> float:
    run, problem = context.run, context.problem
    if run.objective == math.inf:
        return (SEEKING_SHARE if problem.cost.any() else BLIND_SHARE) / (1 + record.false_hopes)
    gap, least_cost = run.objective - run.bound, np.abs(problem.cost[problem.cost != 0]).min(initial=math.inf)
    base = IDLE_SHARE
    if WEAK_GAP * abs(run.objective) < gap < FEW_VALUES * least_cost and problem.integer.all():
        base = BLIND_SHARE if gap > BLIND_GAP * abs(run.objective) else PROVING_SHARE
    return base + SUCCESS_SHARE * record.success


def _aim(context: Context, search: ClauseSearch, turn: int) -> None:
    """By turns: at the LP's solution; at the best solution, but with each cost at its least; and onward."""
    problem, best = context.problem, context.best()
    cheapest = np.clip(-FARTHEST * np.sign(problem.cost), problem.lower, problem.upper)
    noise = TIE_BREAK * context.history.random.random(problem.columns)
    if turn % 3 == 1 and best is not None and problem.cost.any():
        urgency = COST_URGENCY * np.abs(problem.cost) / np.abs(problem.cost).max() + noise
        search.aim_at(np.where(problem.cost != 0, cheapest, best), urgency, steadfast=True)
    elif turn == 0 or (turn % 3 == 0 and context.relaxed is not None):
        point = cheapest if context.relaxed is None else context.relaxed
        # A column that is switched on decides more than one that is left off.
        search.aim_at(point, np.minimum(np.abs(point), 1) + noise)
    else:
        search.steadfast = False


def plan(context: Context, call: Call) -> Iterator[Attempt]:
    run, problem, record = context.run, context.problem, call.record
    if call.moment == Moment.INTERIOR_POINT and run.solutions:
        return
    if NAME not in context.kept:
        context.kept[NAME] = ClauseSearch(problem, context.implications)
    search, outcome = context.kept[NAME], LEAF
    first_work, bounded = search_work(search), context.bounded()
    _aim(context, search, 0 if call.moment == Moment.INTERIOR_POINT else record.turns)

    def attempt() -> Floats | None:
        nonlocal outcome
        outcome = run_search(search, run.control, first_work + call.work - search_work(search))
        return np.clip(0.0, search.domain.lower, search.domain.upper) if outcome == LEAF else None

    while outcome not in (PAUSED, REFUTED):
        cutoff, before = context.cutoff(), run.objective
        search.narrow(bounded.lower, bounded.upper, cutoff - problem.offset)
        yield attempt
        search.work += LEAF_WORK
        if outcome == LEAF and not problem.integer.all():
            record.false_hopes += run.objective == before
            break
        if outcome == LEAF and run.objective == before:
            # A leaf that looked better and was refused is doubtful, and only the tree can settle that.
            search.is_complete &= problem.objective(search.domain.lower) >= run.cutoff()
            search.forbid_leaf()
    context.budget.charge(search_work(search) - first_work)
    if outcome == REFUTED and not search.is_complete:
        del context.kept[NAME]
    elif outcome == REFUTED:
        if run.store.known_optimum is not None and run.problem.objective(run.store.known_optimum) < cutoff:
            run.warn("heuristics/fix-and-propagate excludes the known solution")
        context.declare_empty(cutoff)
