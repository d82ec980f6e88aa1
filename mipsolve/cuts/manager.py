"""The cuts of one LP: finding them, letting the best in, and taking them out again."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mipsolve.core.feasibility import violations
from mipsolve.core.problem import Problem
from mipsolve.core.run import Run
from mipsolve.core.tolerances import FEASIBILITY, KNOWN_SOLUTION_MARGIN
from mipsolve.cuts.pool import OLDEST, RECYCLED, CutPool, take_back
from mipsolve.cuts.relaxation import append_rows, delete_rows
from mipsolve.cuts.selection import select
from mipsolve.cuts.separators import SEPARATORS
from mipsolve.cuts.tolerances import CANCELLATION, TIE
from mipsolve.cuts.workspace import CutWorkspace, Separate
from mipsolve.jit import Flags, Floats, as_ints, flags, floats, ints
from mipsolve.logic.implications import Implications
from mipsolve.simplex.ladder import ROUGH
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram

LONGEST_REST = 30  # rounds
LONGEST = 60  # entries in a cut, plus a share of the columns or twice the length of a typical row
LONGEST_SHARE = 0.15
# Work and entries are a base, plus a share of the problem's nonzeros.
SEPARATOR_WORK = 150_000, 20.0  # in one round
ADDED_ENTRIES = 300, 0.5  # in one round's cuts
HELD_ENTRIES = 5000, 3.0  # in all the cuts that are not about to be dropped
ENTERING_DEPTH = 1e-4  # by which a cut must remove the point to be worth a row of the LP
MISS_GROWTH = 1e4  # by which a valid cut may magnify the violation of a row
SLACK_ROUNDS = 2  # after which a cut may be dropped


class CutManager:
    """Manages the rows of an LP that come after those of `problem`. All cuts hold for the whole problem."""

    _space: CutWorkspace

    def __init__(self, run: Run, problem: Problem, implications: Implications) -> None:
        self.run, self.problem, self.implications = run, problem, implications
        self.watch: Floats | None = None  # a feasible point; the first cut to exclude it draws a warning
        self.earlier_row = ints(0)  # by row: its number at the last `attach`, or -1 if it has entered since
        self._attached = False
        self._separators: dict[int, Separate] = {}
        self._chosen = CutPool(0, 0)
        # By separator: its calls since one of its cuts was last chosen, and the rounds that it still sits out.
        self._failures, self._rest = [0] * len(SEPARATORS), [0] * len(SEPARATORS)

    @property
    def work(self) -> int:
        """Counted in the LP's units, and without the LP's own."""
        return self._space.work if self._attached else 0

    def attach(self, lp: LinearProgram) -> None:
        """Build the workspace, or build it again if someone else has changed the LP's rows."""
        self.earlier_row = as_ints(np.arange(lp.rows))
        if self._attached and self._space.lp.rows == lp.rows:
            return
        problem, run, self._attached = self.problem, self.run, True
        relaxed = replace(lp.problem, integer=problem.integer, lower=problem.lower, upper=problem.upper)
        space = self._space = CutWorkspace(relaxed, problem.rows, self.implications, run.control, run.options.seed)
        typical = problem.matrix.nnz / max(1, problem.rows)
        space.longest_cut = int(LONGEST + max(LONGEST_SHARE * problem.columns, min(2 * typical, 500)))
        self._chosen = CutPool(len(space.lp.age), len(space.lp.matrix.index))
        self._separators = {
            place: separator.prepare(space) for place, separator in enumerate(SEPARATORS) if run.uses(separator.name)
        }

    def load(self, lp: LinearProgram, lower: Floats, upper: Floats) -> int:
        """Take the LP's point, and bounds that hold everywhere. Return how many integer columns are fractional."""
        return self._space.load(lp.values(), lower, upper)

    def solve(self, lp: LinearProgram, cutoff: float, method: Callable[[float], Outcome] | None = None) -> Outcome:
        """If the cuts have made the LP too hard numerically, do without them."""
        outcome = method(cutoff) if method else lp.solve(cutoff, accuracy=ROUGH)
        if outcome not in (Outcome.FAILED, Outcome.UNBOUNDED):
            return outcome
        self.drop(lp, np.arange(lp.rows) >= self.problem.rows)
        self._separators.clear()
        self._space.pool.age[:] = OLDEST + 1
        return lp.solve(cutoff, accuracy=ROUGH)

    def _allowance(self, base: int, share: float) -> int:
        return int(base + share * self.problem.matrix.nnz)

    def separate(self, lp: LinearProgram) -> None:
        space = self._space
        for origin, separate in self._separators.items():
            if self._rest[origin]:
                self._rest[origin] -= 1
                continue
            self._rest[origin] = min(self._failures[origin], LONGEST_REST)
            self._failures[origin] += 1
            budget = int(self._allowance(*SEPARATOR_WORK) * SEPARATORS[origin].effort)
            space.origin, space.work_limit = origin, space.work + budget
            if self.run.uses(name := SEPARATORS[origin].name):
                with self.run.timed(name), self.run.guarded(name):
                    separate(lp)
        if self.watch is not None:
            self._check(space, self.watch)

    def _check(self, space: CutWorkspace, point: Floats) -> None:
        lower, upper = space.lp.lower[: len(point)], space.lp.upper[: len(point)]
        if (point < lower - FEASIBILITY).any() or (point > upper + FEASIBILITY).any():
            return  # something else has excluded it
        rows, limits = space.pool.as_rows(len(point))
        # A cut passes on what the point misses the rows by, so only a point that misses them gets a wider margin.
        miss = max((violation.amount for violation in violations(self.problem, point, 0.0)), default=0.0)
        share = min(KNOWN_SOLUTION_MARGIN, TIE + MISS_GROWTH * miss)
        margins = share * space.pool.norm[: len(limits)] + CANCELLATION * (abs(rows) @ np.abs(point))
        excluding = np.flatnonzero(rows @ point - limits > margins)
        if len(excluding):
            self.run.warn(f"{_name(space.pool.origin[excluding[0]])} excludes the known solution")
            self.watch = None

    def exchange(self, lp: LinearProgram) -> int:
        """Add the best cuts of the pool, if there are any, in exchange for those that have been slack for long."""
        space, stored, chosen = self._space, self._space.lp, self._chosen
        old = stored.age[: stored.rows] >= SLACK_ROUNDS
        held = int(np.diff(stored.matrix.start[: stored.rows + 1])[~old].sum()) - self.problem.matrix.nnz
        entries = min(self._allowance(*ADDED_ENTRIES), self._allowance(*HELD_ENTRIES) - held)
        select(space, chosen, len(stored.age) - stored.rows, min(entries, stored.spare_entries), ENTERING_DEPTH)
        if not chosen.count:
            return 0
        # Changing the LP's rows has a fixed cost, so old cuts leave in batches.
        if 5 * np.count_nonzero(old) > stored.rows - stored.model_rows or stored.spare_entries < held + entries:
            self.drop(lp, old & self.slack(lp))
        rows, upper = chosen.as_rows(lp.columns)
        lower = floats(chosen.count, -math.inf)
        append_rows(stored, chosen.cuts, lower, upper)
        lp.add_rows(rows, lower, upper)
        self.earlier_row = np.append(self.earlier_row, ints(chosen.count, -1))
        for origin, count in Counter(chosen.origin[: chosen.count].tolist()).items():
            self.run.parts[_name(origin)].gains += count
            self.run.parts["cuts"].gains += count
            if origin != RECYCLED:
                self._failures[origin] = self._rest[origin] = 0
        return chosen.count

    def age(self, lp: LinearProgram) -> None:
        ages = self._space.lp.age[: lp.rows]
        ages[:] = (ages + 1) * self.slack(lp)

    def retire(self, idle: Flags) -> None:
        """Only these rows may make room for new cuts."""
        self._space.lp.age[: len(idle)] = SLACK_ROUNDS * idle

    def slack(self, lp: LinearProgram) -> Flags:
        """By row: whether it is a cut whose activity is basic."""
        slack, basic = flags(lp.rows), lp.basic_variables() - lp.columns
        slack[basic[basic >= self.problem.rows]] = True
        return slack

    def drop(self, lp: LinearProgram, dropped: Flags) -> None:
        space = self._space
        if dropped.any():
            if self.run.uses("cuts/pool"):
                with self.run.timed("cuts/pool"):
                    take_back(space.pool, space.lp, dropped, space.cut)
            delete_rows(space.lp, dropped)
            lp.remove_rows(dropped)
            self.earlier_row = self.earlier_row[~dropped]


def _name(origin: int) -> str:
    return "cuts/pool" if origin == RECYCLED else SEPARATORS[origin].name
