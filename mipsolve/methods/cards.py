"""Bounds on the objective with each zero-one column at 0 and at 1, and a search that starts from them.

These are MIPBA's ACZER and ACONE. Here they are the two rows of one array, for the minimising problem.
"""

import math
from dataclasses import replace

import numpy as np

from mipsolve.core.basis import Basis
from mipsolve.core.objective import objective_grid
from mipsolve.core.problem import Problem
from mipsolve.core.request import Request
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.core.statistics import Statistics
from mipsolve.core.store import Store
from mipsolve.events import RestartPoint
from mipsolve.jit import Flags, Floats, as_ints
from mipsolve.search.solve import branch_and_bound

TRIAL_NODES = 2000
RESTART_SHARE = 0.3  # of the open columns, which a solution must close
EARLY_NODES = 100  # later than this, a restart would throw too much away
CARD_PRECISION = 1e-5  # a card has five decimals


class Cards:
    """ACZER and ACONE: a bound for each level of each zero-one column."""

    def __init__(self, run: Run, saved: Floats | None = None) -> None:
        self.run = run
        self.columns = as_ints(np.flatnonzero((run.model or run.problem).binary))
        self.bounds = np.full((2, len(self.columns)), -math.inf) if saved is None else saved.copy()
        self._grid = objective_grid(run.problem.with_whole_bounds())

    def lift(self, bounds: Floats) -> None:
        self.bounds = np.maximum(self.bounds, bounds)
        self.run.raise_bound(self.least)

    @property
    def least(self) -> float:
        """No solution is below this: each takes one of every column's two levels."""
        return self._grid.round_up(float(self.bounds.min(axis=0).max(initial=-math.inf)))

    def closed(self) -> Flags:
        """The levels that cannot lead to a better solution, and that the best one does not take."""
        return np.asarray((self.bounds >= self.run.cutoff()) & ~self._taken())

    def _taken(self) -> Flags:
        if self.run.values is None:
            return np.zeros(self.bounds.shape, bool)
        at_one = self.run.values[self.columns] > 0.5
        return np.array([~at_one, at_one])

    def least_closed(self) -> float:
        """A bound proved without the closed levels holds for the whole problem only up to this value."""
        return float(self.bounds[self.closed()].min(initial=math.inf))

    def without(self, levels: Flags) -> Problem:
        problem = self.run.problem
        lower, upper = problem.lower.copy(), problem.upper.copy()
        lower[self.columns[levels[0]]], upper[self.columns[levels[1]]] = 1.0, 0.0
        return replace(problem, lower=np.maximum(lower, problem.lower), upper=np.minimum(upper, problem.upper))

    def verdict(self) -> Status | None:
        """The status, if the cards settle it."""
        run = self.run
        run.raise_bound(self.least)
        if run.bound < run.cutoff():
            return None
        return Status.OPTIMAL if run.solutions else Status.INFEASIBLE

    def refuted(self) -> bool:
        """Whether the best solution is better than the cards allow, which shows that they are not this problem's."""
        return bool((self.bounds[self._taken()] > _just_above(self.run.objective)).any())

    def announce(self, basis: Basis) -> None:
        self.run.emit(RestartPoint(basis, self.run.sign * self.bounds))


def _just_above(value: float) -> float:
    return value + CARD_PRECISION * max(1.0, abs(value))


class _Narrowed(Run):
    """A run without some levels. It ends as soon as a solution meets the bound that the cards' run already had."""

    def __init__(self, cards: Cards, levels: Flags, request: Request, store: Store, stats: Statistics) -> None:
        super().__init__(replace(request, problem=cards.without(levels)), cards.run.watchdog, store, stats)
        self.outside = float(cards.bounds[levels].min(initial=math.inf))  # bounds all that is left out

    def raise_bound(self, bound: float) -> None:
        super().raise_bound(min(bound, self.outside))

    def limit(self) -> Status | None:
        return Status.OPTIMAL if self.solutions and self.bound >= self.cutoff() else super().limit()


class _Remainder(_Narrowed):
    """The search of the open levels. It also ends when a new solution closes enough of them to start again."""

    def __init__(self, cards: Cards) -> None:
        closed, parent = cards.closed(), cards.run
        store = replace(parent.store, solutions=list(parent.solutions))
        super().__init__(cards, closed, parent.request, store, parent.stats)
        dearer = np.sort(cards.bounds.max(axis=0)[~closed.any(axis=0)])
        enough = float(dearer[int((1 - RESTART_SHARE) * len(dearer))]) if len(dearer) else -math.inf
        self._restart_below = min(enough, self.objective - self.allowed_gap()) if self.solutions else enough
        self._last_early_node = self.counts["nodes"] + EARLY_NODES
        self.restarting = False

    def limit(self) -> Status | None:
        if status := super().limit():
            return status
        self.restarting |= self.objective < self._restart_below and self.counts["nodes"] < self._last_early_node
        return Status.NODE_LIMIT if self.restarting else None


def _try_at_the_bound(cards: Cards) -> None:
    """Look only for a solution that meets the bound: strong cards lead straight to it, and weak ones soon fail."""
    run, target = cards.run, _just_above(cards.least)
    last = run.counts["nodes"] + TRIAL_NODES
    options = replace(run.options, node_limit=min(last, run.options.node_limit or last), trace=False)
    # The search takes the gap off again.
    store = Store(target + 2 * options.gap * abs(target) + options.absolute_gap, run.bound)
    request = Request(run.problem, options, start_basis=run.request.start_basis)
    trial = _Narrowed(cards, cards.bounds > target, request, store, Statistics(run.counts, run.parts))
    branch_and_bound(trial)
    if trial.values is not None:
        run.offer(trial.values, "penalties")


def search_from(cards: Cards) -> Status:
    """Branch and bound, without the levels that the cards rule out."""
    run = cards.run
    if not (cards.verdict() or run.limit() or run.solutions) and math.isfinite(cards.least):
        _try_at_the_bound(cards)
    while not (status := cards.verdict() or run.limit()):
        if fixed := np.count_nonzero(cards.closed()):
            run.note(f"The penalties fix {fixed:,} of {len(cards.columns):,} zero-one columns")
        part = _Remainder(cards)
        status = branch_and_bound(part)
        run.store.solutions, run.store.objective = part.solutions, part.objective
        run.raise_bound(part.outside if status == Status.INFEASIBLE else part.bound)
        if not (part.restarting and status == Status.NODE_LIMIT):
            break
    return status
