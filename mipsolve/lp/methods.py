"""Solve an LP that has no basis yet, by the method that `--lp` asks for. docs/large-lps.md explains `auto`.

The methods for large LPs are imported only when they are needed, so that a small model never compiles their kernels.
"""

import contextlib
import functools
import math
from collections.abc import Callable, Generator, Iterator
from typing import TYPE_CHECKING

import numpy as np

from mipsolve import events
from mipsolve.core.budget import UNLIMITED
from mipsolve.core.run import Run
from mipsolve.core.strategy import EMPHASES
from mipsolve.core.threads import thread_count
from mipsolve.jit import Floats
from mipsolve.lp.long_solves import PivotReporter, on_second_thread
from mipsolve.simplex.cold_start import start_cold
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram

if TYPE_CHECKING:
    from mipsolve.lp.interior_method import InteriorMethod

Pause = Callable[[], None]
DONE = object()
OnPoint = Callable[[Floats], None]

# All in counted work.
OPENING_SWEEPS = 20  # of the matrix, beside the strategy's set-up, before the other method is loaded
LEAST_SHARE = 0.1  # of the interior-point method's predicted work, that the dual simplex always gets
GREATEST_SHARE = 0.7  # and the most that it may be expected to need
STUCK_SHARE = 0.25  # the most that it gets while it is stuck
STUCK, CONVERGING = 0.85, 0.5  # its violated rows, as shares of the most that there have been
PIVOTS_PER_VIOLATION = 4  # that the dual simplex is expected to make still
PLANNING_GAIN = 0.5  # the share of a plan's work that a better plan might take
GROWTH = 1.25  # of the dual simplex's work from one look at it to the next
RACING_SHARE = 0.7  # of an iteration's work, that the dual simplex does beside it; its units take longer


class PausingDual:
    """The dual simplex, run a portion of work at a time. With no basis to go on from, it crashes one or sifts."""

    def __init__(self, run: Run, lp: LinearProgram, cutoff: float, pause: Pause | None, metered: bool) -> None:
        self.run, self.lp, self.pause, self.reporter = run, lp, pause, PivotReporter(run, lp)
        self.strategy = EMPHASES[run.options.emphasis]
        self.outcome: Outcome | None = None
        self._sifting, self._metered, self._charged = False, metered, lp.work
        self.other_work = 0  # that has been added to the LP's
        self._pivot_work = 0.0  # in the last portion
        self._violated = self._most_violated = 0  # rows
        self._cutoff, self._portions = cutoff, self._solve()

    def _solve(self) -> Generator[None, None, None]:
        self._sifting = True
        yield from start_cold(self.lp, self.run.uses)
        self._sifting = False
        self.outcome = yield from self.lp.solve_with_pauses(self._cutoff)

    def charge(self, other_work: float = 0.0) -> None:
        """If metered, count the LP's work since the last call, and another method's, toward the work limit."""
        if self._metered:
            self.run.watchdog.charge(self.lp.work - self._charged + int(other_work))
            self._charged = self.lp.work

    def advance(self, work: float) -> None:
        """One portion. It may run on a second thread."""
        lp, before = self.lp, (self.lp.work, self.lp.iterations)
        lp.state.last_work = int(min(lp.work + work, UNLIMITED))
        next(self._portions, None)
        self._pivot_work = (lp.work - before[0]) / (1 + lp.iterations - before[1])
        self._violated = int(np.count_nonzero(lp.state.violation))
        self._most_violated = max(self._most_violated, self._violated)

    def go_on(self, work: float) -> None:
        """Do this much more work, with reports and pauses, unless the solve ends first."""
        end = self.lp.work + work
        while self.outcome is None and self.lp.work < end:
            turn = self.strategy.turn(self.lp.problem.matrix.nnz, 4 * self.lp.work)
            portion = min(end - self.lp.work, turn if self.pause else math.inf)
            portion = min(portion, self.run.watchdog.work_left()) if self._metered else portion
            self.reporter.during(functools.partial(self.advance, portion))
            self.charge()
            if self.pause and self.outcome is None and not self._sifting:
                self.pause()

    def wait(self, work: float) -> None:
        """Another method has done this work on the LP. Count it as the LP's, and pause."""
        if self.pause and not self._metered:
            self.lp.state.work += int(work)
            self.other_work += int(work)
            self.pause()

    def _is_promising(self, rival_work: float) -> bool:
        spent = self.lp.work / rival_work
        to_come = PIVOTS_PER_VIOLATION * self._violated * self._pivot_work / rival_work
        if spent < LEAST_SHARE:
            return True
        if self._violated <= CONVERGING * self._most_violated:
            return spent < 1 and to_come < GREATEST_SHARE
        stuck = self._violated > STUCK * self._most_violated and not self._sifting
        return spent + to_come < GREATEST_SHARE and not (stuck and spent >= STUCK_SHARE)

    def go_on_while_promising(self, rival_work: float) -> None:
        """Go on for as long as it seems likely to beat a method that needs this work."""
        while self.outcome is None and self._is_promising(rival_work):
            self.go_on((GROWTH - 1) * self.lp.work)

    def hand_over(self, portions: Iterator[object]) -> None:
        """Let another method find the basis, and go on from there."""
        self.close()
        if self._metered:
            self.lp.state.last_work = min(self.lp.work + self.run.watchdog.work_left(), UNLIMITED)
        while self.reporter.during(lambda: next(portions, DONE)) is not DONE:
            self.wait(0)
        self.charge()
        self._portions = self._solve()

    def close(self) -> None:
        """End any sifting, and lift the limit on the LP's work."""
        self._portions.close()
        self.lp.state.last_work = UNLIMITED


def solve_lp(
    run: Run,
    lp: LinearProgram,
    cutoff: float = math.inf,
    pause: Pause | None = None,
    on_point: OnPoint | None = None,
    metered: bool = False,
) -> Outcome:
    """As `lp.solve`, which gives every verdict. An LP that has a basis already goes on from it by the simplex.

    `pause` is called now and then during a long simplex solve, while the LP holds a basis worth saving. `on_point`
    is given the interior-point method's later iterates. If `metered`, the work limit is charged here.
    """
    interior, winner = None, "dual"
    with contextlib.closing(PausingDual(run, lp, cutoff, pause, metered)) as dual:
        method = run.options.lp if lp.is_cold and not lp.bounds_cross else "dual"
        if method == "primal":
            from mipsolve.simplex.two_phase import run_two_phases

            dual.hand_over(map(run_two_phases, [lp]))
        elif method != "dual":
            interior = _try_both(run, lp, dual, on_point)
        if interior and interior.point and dual.outcome is None:
            if on_point:
                on_point(interior.values())
                dual.wait(0)
            dual.hand_over(interior.cross_over())
            winner = "interior"
        dual.go_on(math.inf)
    assert dual.outcome is not None
    if interior:
        lp.state.work += int(interior.work + interior.planner.work) - dual.other_work
        if dual.outcome != Outcome.LIMIT:
            run.emit(events.LpSolved(winner, interior.iterations, lp.iterations))
    return dual.outcome


def solve_in_portions(run: Run, lp: LinearProgram, cutoff: float, pause: Pause, accuracy: float) -> Outcome:
    """As `lp.solve` from the present basis, with a pause after each portion of work."""
    strategy = EMPHASES[run.options.emphasis]
    while True:
        lp.state.last_work = lp.work + strategy.turn(lp.problem.matrix.nnz, 4 * lp.work)
        outcome, lp.state.last_work = lp.solve(cutoff, accuracy=accuracy), UNLIMITED
        if outcome != Outcome.LIMIT or run.control.stop:
            return outcome
        pause()


def _try_both(run: Run, lp: LinearProgram, dual: PausingDual, on_point: OnPoint | None) -> "InteriorMethod | None":
    """Go on until one method has all but finished, or the interior-point method has dropped out."""
    auto, bounds = run.options.lp == "auto", (lp.state.lower.copy(), lp.state.upper.copy())
    if auto:
        for _ in range(2):  # in halves, to see whether the violated rows grow fewer
            dual.go_on((dual.strategy.set_up * dual.strategy.unit + OPENING_SWEEPS * len(lp.state.matrix.index)) / 2)
    if dual.outcome is not None:
        return None
    from mipsolve.lp.interior_method import NO_ROOM, InteriorMethod

    try:
        interior, threads = InteriorMethod(run, lp, *bounds), thread_count(run.options.threads)
    except MemoryError:
        run.note(NO_ROOM)
        return None
    if not interior.applies:
        return None
    for work in interior.trials():
        dual.charge(work)
        if auto:
            dual.go_on(interior.planner.work + work - lp.work)
            dual.go_on_while_promising(interior.planner.forecast() * (PLANNING_GAIN if interior.planner.best else 1.0))
        if dual.outcome is not None:
            return interior
    if not (plan := interior.plan()):
        return interior
    if auto and threads > 1:
        _race(run, dual, interior.iterate(plan, threads - 1), plan.factor_work)
        return interior
    if auto:
        dual.go_on_while_promising(plan.work)
    if dual.outcome is None:
        for work in interior.iterate(plan, threads):
            dual.charge(work)
            if on_point and interior.near:
                on_point(interior.values())
            dual.wait(work)
    return interior


def _race(run: Run, dual: PausingDual, iterations: Generator[float, None, None], work: float | None) -> None:
    """Beside each iteration the dual simplex does a set amount of work, so the winner never depends on the clock."""
    with contextlib.closing(iterations):
        while work is not None and dual.outcome is None:
            with on_second_thread(run, functools.partial(dual.advance, RACING_SHARE * work)) as future:
                work = next(iterations, None)
            future.result()
            dual.charge(work or 0.0)
