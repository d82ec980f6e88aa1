"""Solve each linear program of a sequence from where the one before it ended. Rows and columns are matched by name.

What is kept depends on the change. After new bounds, sides or costs it is the scaled LP with its factors and edge
weights; after rows alone came or went, the column scales, the weights and the basis; otherwise the basis.
"""

import numpy as np
from scipy.sparse import csc_array

from mipsolve.core.basis import AT_LOWER, AT_UPPER, BASIC, Basis
from mipsolve.core.model import Model
from mipsolve.core.problem import Problem, from_model
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.jit import Flags, Ints, as_ints
from mipsolve.lp.linear import solve_linear
from mipsolve.simplex.program import LinearProgram

NEW = -1  # the place, in the last model, of a row or column that it lacked
PIVOTS_PER_REMOVAL = 40  # one is needed, but the simplex may turn to other variables first


class WarmStart:
    def __init__(self) -> None:
        # The last model, with its LP. A cold solve leaves only a basis, and the LP is built if another solve follows.
        self._last: tuple[Model, LinearProgram | Basis] | None = None

    def __getstate__(self) -> dict[str, object]:
        """A copy or a pickle takes the basis alone."""
        if self._last and isinstance(self._last[1], LinearProgram):
            return {"_last": (self._last[0], self._last[1].basis())}
        return {"_last": self._last}

    def keep_basis(self, model: Model, basis: Basis) -> None:
        """After a solve that was not warm."""
        if self._last is None:
            self._last = model, Basis(basis.columns.copy(), basis.rows.copy())

    def solve(self, run: Run) -> Status | None:
        """The verdict of `solve_linear`, with all its checks, or None if the problem must be solved afresh."""
        assert run.model
        last, self._last = self._last, None  # an exception must not leave half a change behind
        lp = last and _program(run, run.model, *last)
        if lp is None or (status := solve_linear(run, lp)) == Status.NUMERICAL_ERROR:
            return None
        self._last = run.model, lp
        return status


def _program(run: Run, model: Model, old_model: Model, start: LinearProgram | Basis) -> LinearProgram | None:
    """The run's problem as a warm LP, or None if it has too little in common with the last one."""
    rows = _old_places(old_model.row_names, model.row_names)
    columns = _old_places(old_model.column_names, model.column_names)
    if 2 * (np.count_nonzero(rows != NEW) + np.count_nonzero(columns != NEW)) <= old_model.rows + old_model.columns:
        return None
    lp = _program_at(run, from_model(old_model), start) if isinstance(start, Basis) else start
    lp.state.control = run.control
    rows_gone, columns_gone = _gone(rows, lp.rows), _gone(columns, lp.columns)
    run.counts["iterations"] += _pivot_away(lp, rows_gone, columns_gone)
    if old_model.column_names == model.column_names and _differs_by_rows(lp.problem, run.problem, rows):
        _change(lp, run.problem, rows_gone, rows == NEW)
        return lp
    old, problem = lp.basis(), run.problem
    nearer_zero = np.where(np.abs(problem.upper) < np.abs(problem.lower), AT_UPPER, AT_LOWER)
    column_status = nearer_zero.astype(np.int8)
    column_status[columns != NEW] = old.columns[columns[columns != NEW]]
    return _program_at(run, problem, Basis(column_status, np.append(old.rows, np.int8(BASIC))[rows]))


def _program_at(run: Run, problem: Problem, basis: Basis) -> LinearProgram:
    lp = LinearProgram(problem, run.control, run.options.seed)
    lp.set_basis(basis)
    return lp


def _gone(old_places: Ints, count: int) -> Flags:
    gone = np.ones(count, bool)
    gone[old_places[old_places != NEW]] = False
    return gone


def _pivot_away(lp: LinearProgram, rows: Flags, columns: Flags) -> int:
    """Prepare the basis for the loss of these rows and columns, and return the pivots that this took.

    A basic column or a tight row cannot just go: what is left is no basis, and mending it spoils both kinds of
    feasibility. Fixed at 0, the column leaves by a dual pivot; made free, the row's activity enters by a primal one.
    """
    before = lp.iterations
    if rows.any() or columns.any():
        fixed, freed = np.flatnonzero(columns), lp.columns + np.flatnonzero(rows)
        if basic := int(np.isin(fixed, lp.basic_variables()).sum()):
            lp.set_bounds(fixed, 0.0, 0.0)
            lp.solve(iteration_limit=PIVOTS_PER_REMOVAL * basic)
        if tight := int(np.isin(freed, lp.basic_variables(), invert=True).sum()):
            lp.set_bounds(fixed, 0.0, 0.0)
            lp.set_bounds(freed, -np.inf, np.inf)
            lp.solve(iteration_limit=PIVOTS_PER_REMOVAL * tight)
    return lp.iterations - before


def _old_places(old_names: list[str], names: list[str]) -> Ints:
    places = np.arange(len(names), dtype=np.int32)
    if names[: len(old_names)] == old_names:
        places[len(old_names) :] = NEW
        return places
    old = {name: place for place, name in enumerate(old_names)}
    return as_ints([old.get(name, NEW) for name in names])


def _same(one: csc_array, other: csc_array) -> bool:
    parts = "shape", "indptr", "indices", "data"
    return one is other or all(np.array_equal(getattr(one, part), getattr(other, part)) for part in parts)


def _differs_by_rows(old: Problem, new: Problem, old_places: Ints) -> bool:
    """Whether the new matrix is the old one, but for rows removed and rows added at the end."""
    kept = old_places[old_places != NEW]
    if not np.array_equal(old_places[: len(kept)], np.sort(kept)):
        return False
    if len(kept) < old.rows:
        old = old.with_only_rows(~_gone(old_places, old.rows))
    if len(kept) < new.rows:
        new = new.with_only_rows(old_places != NEW)
    return _same(old.matrix, new.matrix)


def _change(lp: LinearProgram, problem: Problem, gone: Flags, is_new: Flags) -> None:
    if gone.any():
        lp.remove_rows(gone)
    if is_new.any():
        added = problem.with_only_rows(is_new)
        lp.add_rows(added.matrix, added.row_lower, added.row_upper)
    lp.take_vectors(problem)
