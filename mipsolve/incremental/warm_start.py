"""Keep one LP alive through a sequence of solves. Rows and columns are matched by name.

New bounds, sides and costs go into the LP as it stands. After any other change it goes on with its scales, basis and
edge weights, and with its factors too if the basic columns are the same.
"""

import numpy as np

from mipsolve.core.basis import Basis
from mipsolve.core.budget import UNLIMITED
from mipsolve.core.limits import Control
from mipsolve.core.options import Options
from mipsolve.core.problem import from_model
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.incremental.layout import Layout, Snapshot
from mipsolve.jit import Ints, as_ints
from mipsolve.lp.linear import solve_linear
from mipsolve.simplex.loading import change_vectors
from mipsolve.simplex.program import LinearProgram, packed_vectors, primal_tolerance

NEW = -1  # the place, in the last model, of a row or column that it lacked
PIVOTS_PER_REMOVAL = 40  # one is needed, but the simplex may turn to other variables first


class WarmStart:
    """The last LP that was solved, and where its solve ended."""

    def __init__(self, last: Snapshot | None = None, basis: Basis | None = None) -> None:
        """A cold solve leaves only a basis, and the LP is built if another solve follows."""
        self.last, self._basis = last, basis and Basis(basis.columns.copy(), basis.rows.copy())
        self.lp: LinearProgram | None = None
        self.pivots = 0  # that no result has reported yet

    def __reduce__(self) -> tuple[type, tuple[Snapshot | None, Basis | None]]:
        """A copy or a pickle takes the basis alone."""
        return WarmStart, (self.last, self.lp.basis() if self.lp else self._basis)

    def forget(self) -> None:
        """The next solve starts afresh."""
        self.last = self._basis = self.lp = None

    def solve(self, run: Run, layout: Layout) -> Status | None:
        """The verdict of `solve_linear`, with all its checks, or None if the problem must be solved afresh."""
        problem = run.problem
        now = Snapshot(layout, packed_vectors(problem), problem.offset, False)
        self.follow(now, run.options, run.control)
        run.counts["iterations"] += self.take_pivots()
        if self.lp is None or self.last is not now:
            self.forget()
            return None
        self.lp.problem = problem
        if (status := solve_linear(run, self.lp)) == Status.NUMERICAL_ERROR:
            self.forget()
            return None
        return status

    def take_pivots(self) -> int:
        """The pivots that were made since the last call, outside `solve_linear`."""
        pivots, self.pivots = self.pivots, 0
        return pivots

    def follow(self, now: Snapshot, options: Options, control: Control, work: int = UNLIMITED) -> bool:
        """Make the LP that of the snapshot, which becomes `last`. False if that fails, or if bounds cross.

        It fails if the two have too little in common, or if a removal needs more than this work.
        """
        lp, last, self.lp = self.lp, self.last, None  # an exception must not leave half a change behind
        if last and self._basis:
            lp = LinearProgram(from_model(last.model(), options.tolerances), control, options.seed)
            lp.set_basis(self._basis)
            self._basis = None
        if lp is None or last is None:
            return False
        state, tolerance = lp.state, primal_tolerance(options.tolerances)
        if state.control is not control:
            state.control = control
        if now.layout is not last.layout or state.tolerance != tolerance:
            source = _sources(last.layout, now.layout)
            kept = source[source != NEW]
            if 2 * len(kept) <= lp.columns + lp.rows:
                return False
            if len(kept) < lp.columns + lp.rows and not self._pivot_away(lp, kept, work):
                self.lp = lp
                return False
            state.tolerance = tolerance
            lp.reload(now.layout.matrix, now.vectors, source, now.sign, rescale=True)
            lp.state.primal_first = True
        is_sound = change_vectors(lp.state, now.vectors, now.sign)
        lp.state.offset, self.last, self.lp = now.sign * now.offset, now, lp
        return is_sound

    def _pivot_away(self, lp: LinearProgram, kept: Ints, work: int) -> bool:
        """Prepare the basis for the loss of the other variables. False if the work runs out.

        A basic column or a tight row cannot just go: what is left is no basis, and mending it spoils both kinds of
        feasibility. Fixed at 0, the column leaves by a dual pivot. Made free, the row enters by a primal one.
        """
        state, before, gone = lp.state, lp.iterations, np.ones(lp.columns + lp.rows, bool)
        gone[kept] = False
        fixed, freed = np.flatnonzero(gone[: lp.columns]), lp.columns + np.flatnonzero(gone[lp.columns :])
        state.last_work = last_work = min(lp.work + work, UNLIMITED)
        if basic := int(np.count_nonzero(state.position[fixed] >= 0)):
            lp.set_bounds(fixed, 0.0, 0.0)
            lp.solve(iteration_limit=PIVOTS_PER_REMOVAL * basic)
        if tight := int(np.count_nonzero(state.position[freed] < 0)):
            lp.set_bounds(fixed, 0.0, 0.0)
            lp.set_bounds(freed, -np.inf, np.inf)
            state.primal_first = True
            lp.solve(iteration_limit=PIVOTS_PER_REMOVAL * tight)
        self.pivots, state.last_work = self.pivots + lp.iterations - before, UNLIMITED
        return lp.work <= last_work


def _sources(old: Layout, new: Layout) -> Ints:
    """Each variable's number in the old layout."""
    columns = _old_places(old.column_names, new.column_names, 0)
    return np.concatenate([columns, _old_places(old.row_names, new.row_names, len(old.column_names))])


def _old_places(old_names: list[str], names: list[str], first: int) -> Ints:
    if names is old_names or names[: len(old_names)] == old_names:
        places = np.arange(first, first + len(names), dtype=np.int32)
        places[len(old_names) :] = NEW
        return places
    old = dict(zip(old_names, range(first, first + len(old_names)), strict=True))
    return as_ints([old.get(name, NEW) for name in names])
