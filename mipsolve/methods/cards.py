"""Bounds on the objective with each zero-one column at 0 and at 1, and a search that starts from them.

These are MIPBA's ACZER and ACONE. Here they are the two rows of one array, for the minimising problem.
"""

import math
from dataclasses import replace

import numpy as np

from mipsolve.basis import Basis
from mipsolve.events import RestartPoint
from mipsolve.jit import Flags, Floats, as_ints
from mipsolve.problem import Problem
from mipsolve.result import Status
from mipsolve.run import Run
from mipsolve.search.objective import objective_grid
from mipsolve.search.solve import branch_and_bound

TRIAL_NODES = 500
CARD_PRECISION = 1e-5  # a card has five decimals


class Cards:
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
    """A run on part of its parent's problem, where the rest has no solution below `outside`.

    It ends as soon as a solution meets the bound that the parent already had.
    """

    def __init__(self, parent: Run, problem: Problem, outside: float) -> None:
        super().__init__(problem, parent.options, parent.watchdog, parent.model, parent.listener)
        self.outside = outside
        self.solutions, self.objective, self.bound = list(parent.solutions), parent.objective, parent.bound
        self.counts, self.parts, self.warnings = parent.counts, parent.parts, parent.warnings
        self.start_basis, self.known_optimum = parent.start_basis, parent.known_optimum

    def raise_bound(self, bound: float) -> None:
        super().raise_bound(min(bound, self.outside))

    def limit(self) -> Status | None:
        return Status.OPTIMAL if self.solutions and self.bound >= self.cutoff() else super().limit()


def _search_without(cards: Cards, levels: Flags, nodes: int | None = None) -> Status:
    run = cards.run
    part = _Narrowed(run, cards.without(levels), float(cards.bounds[levels].min(initial=math.inf)))
    if nodes is not None:
        last = run.counts["nodes"] + nodes
        part.options = replace(run.options, node_limit=min(last, run.options.node_limit or last))
        part.known_optimum = None
    status = branch_and_bound(part)
    run.solutions, run.objective = part.solutions, part.objective
    run.raise_bound(part.outside if status == Status.INFEASIBLE else part.bound)
    return status


def search_from(cards: Cards) -> Status:
    """Branch and bound, without the levels that the cards rule out.

    They rule out little until there is a solution, so a short search first tries only their cheapest levels.
    """
    run, least = cards.run, cards.least
    if status := cards.verdict() or run.limit():
        return status
    dear = cards.bounds > _just_above(least) if math.isfinite(least) else cards.closed()
    if (dear & ~cards.closed()).any():
        _search_without(cards, dear | cards.closed(), TRIAL_NODES)
        if status := cards.verdict() or run.limit():
            return status
    closed = cards.closed()
    run.note(f"The penalties fix {np.count_nonzero(closed):,} of {len(cards.columns):,} zero-one columns")
    return _search_without(cards, closed)
