"""Free and forced modes in turn, until the free solution is whole or the bounds stop rising."""

import math

import numpy as np

from mipsolve.core.errors import InputError
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.events import Relaxed
from mipsolve.heuristics.repair import complete
from mipsolve.jit import Floats, Longs, flags
from mipsolve.methods.cards import Cards, search_from
from mipsolve.methods.continuous import solve_relaxation
from mipsolve.methods.mipba import events
from mipsolve.methods.mipba.bounding_rows import expanded_basis, expanded_problem
from mipsolve.methods.mipba.events import FIRST_FORCED, FREE, SECOND_FORCED
from mipsolve.methods.verdicts import solve_counted
from mipsolve.penalty.decisions import read_decisions, zero_one_penalties
from mipsolve.search.solve import branch_and_bound
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram

# The bounds can creep up for ever, so a sweep must add this share of all that has been gained to count as progress.
LEAST_PROGRESS = 0.02
MOST_SWEEPS = 50
SET_UP_WORK, SET_UP_WORK_PER_NONZERO = 1_000_000, 100  # of building a mode's LP and reading its penalties
OBJECTIVE_ROUNDOFF = 1e-9  # relative to the objective


def solve(run: Run, saved: Floats | None = None) -> Status:
    """`saved` holds ACZER and ACONE from an earlier run."""
    _refuse_general_integers(run)
    cards = Cards(run, saved)
    if not len(cards.columns):
        run.hand_over("branch", "There is no zero-one column for MIPBA to bound")
        return branch_and_bound(run)
    status, lp = solve_relaxation(run)
    if status in (Status.UNBOUNDED, Status.NUMERICAL_ERROR):
        run.hand_over("branch", "MIPBA needs a relaxation with a proved optimum; going on by branch and bound")
        return branch_and_bound(run)
    if status != Status.OPTIMAL:
        return status
    run.emit(Relaxed(run.sign * lp.objective, run.counts["iterations"]))
    if run.options.trace:
        run.emit(events.BoundingBegan(len(cards.columns), saved is not None))
    with run.timed("mipba") as part:
        modes = Modes(run, cards, lp)
        ending = modes.alternate()
        part.gains += int(cards.closed().sum())
    if ending:
        return ending
    run.hand_over("branch", f"MIPBA stalled in sweep {modes.sweeps}; finishing by branch and bound")
    cards.run = run.varied(start_basis=None)  # the basis would keep the search from presolving
    return search_from(cards)


def _refuse_general_integers(run: Run) -> None:
    problem = run.problem.with_whole_bounds()
    general = np.flatnonzero(problem.integer & ~problem.binary & (problem.lower < problem.upper))
    if len(general):
        name = run.model.column_names[general[0]] if run.model else f"column {general[0]}"
        others = f" (and so are {len(general) - 1:,} more)" if len(general) > 1 else ""
        raise InputError(
            "MIPBA keeps one bound for each of a column's two levels, so it needs zero-one columns, "
            f"but {name} is a general integer{others}; use --method branch"
        )


class Modes:
    """The alternation of free and forced LPs, which raises the cards."""

    def __init__(self, run: Run, cards: Cards, continuous: LinearProgram) -> None:
        self.run, self.cards = run, cards
        self.origin, self.continuous_basis = continuous.objective, continuous.basis()
        self.basis = expanded_basis(self.continuous_basis, len(cards.columns))  # of the last free solution
        self.noise = OBJECTIVE_ROUNDOFF * max(1.0, abs(self.origin))
        self.sweeps = 0
        self._learn_freely(continuous, math.inf, everything=True)

    def alternate(self) -> Status | None:
        """None means a stall. A sweep forces each column that it meets at a fractional level, once."""
        run, cards = self.run, self.cards
        while self.sweeps < MOST_SWEEPS:
            self.sweeps += 1
            before, tried = self._gains(), flags(len(cards.columns))
            while not (cards.verdict() or run.limit()) and (untried := self.fractional & ~tried).any():
                place = int(np.argmax(np.where(untried, self.penalties.max(axis=0), -1.0)))
                tried[place] = True
                if not (self._force(place) and self._free()):
                    return cards.verdict() or run.limit()
            if status := cards.verdict() or run.limit():
                return status
            after = self._gains()
            if after - before <= max(LEAST_PROGRESS * after, self.noise):
                break
        return None

    def _gains(self) -> float:
        """How far the cheaper level of a column has risen above the continuous optimum, on average."""
        return float(self.cards.bounds.min(axis=0).mean()) - self.origin

    def _expanded(self) -> LinearProgram:
        return LinearProgram(expanded_problem(self.cards, self.origin), self.run.control)

    def _solve(self, lp: LinearProgram, mode: int) -> Outcome:
        run, before = self.run, lp.iterations
        lp.set_basis(self.basis)
        outcome = solve_counted(run, lp)
        run.watchdog.charge(SET_UP_WORK + SET_UP_WORK_PER_NONZERO * lp.problem.matrix.nnz)
        run.counts["free_solves" if mode == FREE else "forced_solves"] += 1
        if run.options.trace and outcome in (Outcome.OPTIMAL, Outcome.INFEASIBLE):
            objective = run.sign * lp.objective if outcome == Outcome.OPTIMAL else None
            run.emit(events.ModeSolved(mode, objective, lp.iterations - before))
        return outcome

    def _free(self) -> bool:
        """False if the LP has no optimum."""
        lp, cap = self._expanded(), self.cards.least_closed()
        outcome = self._solve(lp, FREE)
        if outcome == Outcome.OPTIMAL:
            self.basis = lp.basis()
            self._learn_freely(lp, cap)
        elif outcome == Outcome.INFEASIBLE:
            self.cards.lift(np.full_like(self.cards.bounds, cap))
            self.cards.announce(self.continuous_basis)
        return outcome == Outcome.OPTIMAL

    def _learn_freely(self, lp: LinearProgram, cap: float, everything: bool = False) -> None:
        """`cap` is the least bound of the levels that the LP leaves out."""
        cards, before = self.cards, self.cards.bounds
        decisions = read_decisions(lp, cards.columns)
        self.fractional, self.penalties = decisions.fractional, zero_one_penalties(lp, decisions)
        cards.lift(np.minimum(lp.bound + self.penalties, cap))
        shown = self.fractional | (cards.bounds > before + self.noise).any(axis=0) | everything
        self._trace(FREE, np.flatnonzero(shown), decisions.values, self.penalties)
        cards.announce(self.continuous_basis)
        if not self.fractional.any():
            self._offer(lp, "mipba/free")
        self.run.report_progress()

    def _force(self, place: int) -> bool:
        """Force a column to its dearer level and then to the other. False if an LP could not be solved."""
        cards, column = self.cards, int(self.cards.columns[place])
        lp, cap = self._expanded(), cards.least_closed()
        first = int(self.penalties[1, place] >= self.penalties[0, place])
        lower, upper, mode = lp.lower[column], lp.upper[column], FREE
        for level, next_mode in (first, FIRST_FORCED), (1 - first, SECOND_FORCED):
            if not lower <= level <= upper:
                continue
            if self.run.options.trace:
                self.run.emit(events.LevelForced(mode, column, level))
            mode = next_mode
            lp.set_bounds(column, level, level)
            outcome = self._solve(lp, mode)
            if outcome == Outcome.OPTIMAL:
                self._learn_forced(lp, mode, (level, place), cap)
            elif outcome == Outcome.INFEASIBLE:
                self._lift_level((level, place), cap)
            else:
                return False
        return True

    def _lift_level(self, entry: tuple[int, int], bound: float) -> None:
        bounds = self.cards.bounds.copy()
        bounds[entry] = bound
        self.cards.lift(bounds)

    def _learn_forced(self, lp: LinearProgram, mode: int, entry: tuple[int, int], cap: float) -> None:
        decisions = read_decisions(lp, self.cards.columns)
        penalties = zero_one_penalties(lp, decisions)
        self._lift_level(entry, min(lp.bound + _maxmin(penalties), cap))
        self._trace(mode, np.union1d(np.flatnonzero(decisions.fractional), [entry[1]]), decisions.values, penalties)
        if not decisions.fractional.any():
            self._offer(lp, "mipba/forced")

    def _offer(self, lp: LinearProgram, source: str) -> None:
        """While a bounding row holds W up, nothing presses on the continuous columns, so they are solved afresh."""
        run = self.run
        values = lp.values()[: run.problem.columns]
        if lp.objective < run.objective:
            run.offer(values if run.problem.integer.all() else complete(run, run.problem, values)[1], source)

    def _trace(self, mode: int, places: Longs, levels: Floats, penalties: Floats) -> None:
        run, cards = self.run, self.cards
        if run.options.trace:
            tables = levels[places], penalties[:, places], run.sign * cards.bounds[:, places]
            run.emit(events.ModeTables(mode, cards.columns[places], *tables, _maxmin(penalties)))


def _maxmin(penalties: Floats) -> float:
    return float(penalties.min(axis=0).max())
