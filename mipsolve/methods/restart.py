"""Start a method from a saved basis and saved penalty cards, and announce new ones."""

import math
from collections.abc import Callable

import numpy as np

from mipsolve.core.basis import AT_ZERO, BASIC, Basis
from mipsolve.core.model import Model
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.events import RestartPoint
from mipsolve.jit import Floats, floats, small_ints
from mipsolve.methods import default, mipba
from mipsolve.methods.cards import Cards, search_from
from mipsolve.methods.continuous import solve_relaxation
from mipsolve.penalty.decisions import read_decisions, zero_one_penalties
from mipsolve.search.solve import branch_and_bound

LEAST_SECONDS_BETWEEN_BASES = 2.0
SHARE_BETWEEN_BASES = 0.25  # of the time so far: all that a kill may cost


def _problem_basis(model: Model, basis: Basis) -> Basis:
    """The problem has a free slack column for each indicator row, which the model lacks."""
    return Basis(np.concatenate([basis.columns, small_ints(len(model.indicators)) + AT_ZERO]), basis.rows)


class _BasisAnnouncer:
    """Announces the basis of a relaxation that takes long, now and then and when it is stopped."""

    def __init__(self, run: Run) -> None:
        self.run, self._announced_at = run, 0.0

    def __call__(self, current: Callable[[], Basis]) -> None:
        run, last = self.run, self._announced_at
        wait = min(run.options.checkpoint_interval, max(LEAST_SECONDS_BETWEEN_BASES, SHARE_BETWEEN_BASES * last))
        if run.control.stop or run.watchdog.elapsed() >= last + wait:
            if ((basis := current()).columns == BASIC).any():  # one of slacks alone must not replace an older file
                run.emit(RestartPoint(basis, None))
            self._announced_at = run.watchdog.elapsed()


def solve_restartable(run: Run, basis: Basis | None, saved: Floats | None, announce: bool) -> Status:
    """Solve by MIPBA or by branch and bound. `saved` holds cards for the minimising problem."""
    assert run.model
    offer_basis = _BasisAnnouncer(run) if announce else None
    run = run.varied(start_basis=basis and _problem_basis(run.model, basis), offer_basis=offer_basis)
    method: Callable[[Run, Floats | None], Status] = mipba.solve
    if run.options.method != "mipba":
        method = _announce_and_branch if announce else _branch
    status = method(run, saved)
    if saved is not None and Cards(run, saved).refuted():
        run.warn("a solution is better than the penalty cards allow, so they are wrong; solving again without them")
        run.store.bound = -math.inf
        status = method(run, None)
    if run.store.linear:
        run.emit(RestartPoint(run.store.linear.basis, floats(0).reshape(2, 0)))
    return status


def _branch(run: Run, saved: Floats | None) -> Status:
    if saved is not None and saved.size:
        return search_from(Cards(run, saved))
    return branch_and_bound(run) if run.request.start_basis else default.solve(run)


def _announce_and_branch(run: Run, saved: Floats | None) -> Status:
    """The search works on a presolved problem, so the files need an LP of their own."""
    if not run.problem.is_continuous:
        status, lp = solve_relaxation(run)
        if status == Status.OPTIMAL:
            cards = Cards(run, saved)
            cards.bounds = np.maximum(
                cards.bounds, lp.bound + zero_one_penalties(lp, read_decisions(lp, cards.columns))
            )
            cards.announce(lp.basis())
    return _branch(run, saved)
