"""A linear program that can be changed and solved again from its last basis. Everything here is in true units."""

import math
from collections.abc import Generator
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import sparray

from mipsolve.core.basis import AT_LOWER, AT_UPPER, AT_ZERO, BASIC, Basis, LinearSolution
from mipsolve.core.budget import UNLIMITED
from mipsolve.core.limits import Control
from mipsolve.core.problem import Problem
from mipsolve.core.random import Random
from mipsolve.core.sparse import Compressed, view
from mipsolve.core.tolerances import FEASIBILITY, Tolerances
from mipsolve.jit import Flags, Floats, Ints, as_floats, as_ints, flags, floats, ints, kernel
from mipsolve.proof.checks import measure_sides
from mipsolve.simplex.factor import FIRST_THRESHOLD, MOST_ROOM, Factor
from mipsolve.simplex.inverse import Inverse
from mipsolve.simplex.ladder import FINE, is_accurate, optimize_checked
from mipsolve.simplex.loading import TOLERANCE, install_marked, load_costs, load_first, load_next
from mipsolve.simplex.markowitz import HALTED
from mipsolve.simplex.optimize import bring_up_to_date, start_over
from mipsolve.simplex.outcome import FAILED, LIMIT, NO_ROOM, Outcome
from mipsolve.simplex.state import FAR, Ladder, Simplex, total_work, true_objective
from mipsolve.simplex.tableau import row_multipliers
from mipsolve.simplex.values import refresh_fixed_columns, set_bounds

__all__ = ["TOLERANCE", "LinearProgram", "packed_vectors", "primal_tolerance"]

DENSE_ROWS = 1200
RUNGS = {
    "refined": "ladder/refine",
    "refactorised": "ladder/refactorise",
    "tightened": "ladder/tighten",
    "loosened": "ladder/loosen",
    "widened": "ladder/widen-rows",
}


def packed_vectors(problem: Problem) -> Floats:
    """The bounds and the costs, as loading.py takes them."""
    return np.concatenate(
        [problem.lower, problem.row_lower, problem.upper, problem.row_upper, problem.cost], dtype=float
    )


def primal_tolerance(tolerances: Tolerances) -> float:
    """The simplex keeps a digit in hand over the check of its point."""
    return TOLERANCE * min(1.0, tolerances.feasibility / FEASIBILITY)


@kernel
def set_many_bounds(lp: Simplex, variables: Ints, lower: Floats, upper: Floats) -> None:
    """`set_bounds` for each of these variables."""
    for k in range(len(variables)):
        set_bounds(lp, variables[k], lower[k], upper[k])


class LinearProgram:
    """The relaxation of a problem. `problem` follows changes of rows and costs; `lower` and `upper` hold the bounds."""

    between_bases = False  # crossover has the point in the state's arrays, so nothing may be read

    def __init__(
        self,
        problem: Problem,
        control: Control | None = None,
        seed: int = 0,
        spare: Simplex | None = None,
        scaled: bool = True,
    ) -> None:
        """`spare` is the state of a finished LP, whose workspace this one takes over if that is large enough."""
        self.problem, self._has_basis, matrix = problem, False, view(problem.matrix)
        state = self.state = Simplex(matrix, problem.rows, spare)
        state.control, state.random, state.offset = control or Control(), Random(seed), problem.offset
        state.tolerance, state.factor.threshold = primal_tolerance(problem.tolerances), FIRST_THRESHOLD
        load_first(state, matrix, packed_vectors(problem), scaled)

    @property
    def _column_scale(self) -> Floats:
        return self.state.scale[: self.columns]

    @property
    def rows(self) -> int:
        """Their number."""
        return self.state.rows

    @property
    def columns(self) -> int:
        """Their number."""
        return self.state.columns

    @property
    def lower(self) -> Floats:
        """A copy of the columns' present lower bounds."""
        return self.state.lower[: self.columns] * self._column_scale

    @property
    def upper(self) -> Floats:
        """A copy of the columns' present upper bounds."""
        return self.state.upper[: self.columns] * self._column_scale

    @property
    def iterations(self) -> int:
        """The pivots of all solves so far."""
        return self.state.iterations

    @property
    def work(self) -> int:
        """The counted work of all solves and changes so far."""
        return total_work(self.state)

    @property
    def objective(self) -> float:
        """That of the present basis. It is unchecked: see `bound`."""
        return true_objective(self.state)

    @property
    def bound(self) -> float:
        """After OPTIMAL or CUTOFF: a bound recomputed from the duals, less its round-off. Prune by this alone."""
        return self.state.proved

    def is_accurate(self, accuracy: float = FINE) -> bool:
        """After OPTIMAL: whether the bound bears out the objective."""
        return is_accurate(self.state, accuracy)

    @property
    def is_cold(self) -> bool:
        """Whether it has neither been solved nor been given a basis."""
        return self.state.factor.generation == 0 and not self._has_basis

    @property
    def bounds_cross(self) -> bool:
        """Whether the bounds of some column or row leave it no value."""
        state = self.state
        return bool(((state.lower > state.upper) | (state.lower == np.inf) | (state.upper == -np.inf)).any())

    def set_bounds(self, columns: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        """`columns` is an index or a list of them; `n + i` stands for row i."""
        variables = np.atleast_1d(as_ints(columns))
        lower, upper = (as_floats(np.broadcast_to(bound, variables.shape)) for bound in (lower, upper))
        set_many_bounds(self.state, variables, lower, upper)

    def set_row_bounds(self, rows: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        """Change the sides of these rows, in `problem` too."""
        index = as_ints(rows)
        row_lower, row_upper = self.problem.row_lower.copy(), self.problem.row_upper.copy()
        row_lower[index], row_upper[index] = lower, upper
        self.problem = replace(self.problem, row_lower=row_lower, row_upper=row_upper)
        self.set_bounds(index + self.columns, lower, upper)
        measure_sides(self.state.evidence)

    def set_cost(self, cost: Floats, offset: float = 0.0) -> None:
        """Replace the objective. The basis stays."""
        self.problem = replace(self.problem, cost=as_floats(cost), offset=offset)
        load_costs(self.state, self.problem.cost, 1.0)
        self.state.offset, self.state.stale = offset, True

    def add_rows(self, rows: sparray, lower: Floats, upper: Floats) -> None:
        """The new rows start basic, so the basis stays dual feasible."""
        source = np.arange(self.columns + self.rows + len(lower), dtype=np.int32)
        source[self.columns + self.rows :] = -1
        self._change_rows(self.problem.with_rows(rows, lower, upper), source)

    def remove_rows(self, mask: Flags) -> None:
        """Removing only basic rows keeps the basis optimal. Call `solve` before reading values again."""
        kept = np.concatenate([flags(self.columns, True), ~mask])
        self._change_rows(self.problem.with_only_rows(~mask), as_ints(np.flatnonzero(kept)))

    def _change_rows(self, problem: Problem, source: Ints) -> None:
        self.problem = problem
        vectors = np.concatenate([self.lower, problem.row_lower, self.upper, problem.row_upper, problem.cost])
        self.reload(view(problem.matrix), vectors, source)

    def reload(
        self, matrix: Compressed, vectors: Floats, source: Ints, sign: float = 1.0, rescale: bool = False
    ) -> None:
        """Go on in a new `state` with another matrix, as loading.py describes. The caller sets `problem` to match."""
        old, work, self._has_basis = self.state, self.work, not self.is_cold
        state = self.state = Simplex(matrix, len(source) - len(matrix.start) + 1, old)
        state.control, state.random, state.evidence.implied = old.control, old.random, old.evidence.implied
        state.work, state.tolerance = work + len(state.matrix.index), old.tolerance
        load_next(state, matrix, vectors, sign, old, source, rescale)

    def install(self, basic: Flags) -> None:
        """Make these variables basic, adding or dropping some if their number is wrong. Refactoring mends the rest."""
        self.state.position[:], self._has_basis = np.where(basic, 0, -1), True
        install_marked(self.state)

    def take_remedies(self) -> dict[str, int]:
        """How often each rung of the ladder was needed since the last call, by its name in the statistics."""
        counts = {name: count for field, name in RUNGS.items() if (count := getattr(self.state.ladder, field))}
        if counts:
            self.state.ladder = Ladder()
        return counts

    def set_basis(self, basis: Basis) -> None:
        """Start from this basis, even if it is singular or of the wrong size."""
        status = np.concatenate([basis.columns, basis.rows])
        self.state.value[:] = np.where(status == AT_UPPER, FAR, -FAR)
        self.install(status == BASIC)

    def prefer_speed(self) -> None:
        """For the many short solves of a tree: go over to an explicit inverse if the basis is small enough."""
        state = self.state
        if 0 < self.rows <= DENSE_ROWS and state.factor.inverse.size != self.rows:
            state.factor.inverse, state.dense = Inverse(self.rows), True

    def enlarge_factors(self) -> None:
        """After NO_ROOM, unless that came from a halt."""
        state, old = self.state, self.state.factor
        if old.rank == HALTED:
            return
        if len(old.etas.index) >= MOST_ROOM:
            raise MemoryError("the factors of the basis outgrow 32-bit indices")
        state.factor = Factor(self.rows, min(4 * len(old.etas.index), MOST_ROOM))
        state.factor.inverse = old.inverse
        state.factor.work, state.factor.generation, state.factored = old.work, old.generation + 1, False

    def solve(self, cutoff: float = math.inf, iteration_limit: int | None = None, accuracy: float = FINE) -> Outcome:
        """INFEASIBLE, UNBOUNDED and CUTOFF are checked. After OPTIMAL, `bound` is as near as doubles can bring it."""
        state = self.state
        if self.bounds_cross:
            state.evidence.multiplier[:], state.stale = 0.0, True
            return Outcome.INFEASIBLE
        state.careful = True
        limit = UNLIMITED if iteration_limit is None else iteration_limit
        restarted = False
        while (outcome := optimize_checked(state, cutoff, limit, accuracy)) in (NO_ROOM, FAILED):
            if outcome == NO_ROOM and state.control.stop:
                outcome = LIMIT
                break
            if outcome == NO_ROOM:
                self.enlarge_factors()
            elif restarted:
                break
            else:
                restarted = True
                start_over(state)
        state.careful = False
        return Outcome(outcome)

    def solve_with_pauses(self, cutoff: float = math.inf) -> Generator[None, None, Outcome]:
        """`solve`, yielding whenever the work reaches `state.last_work`, which the caller then raises."""
        while (outcome := self.solve(cutoff)) == Outcome.LIMIT and not self.state.control.stop:
            yield
        return outcome

    def bring_up_to_date(self) -> Simplex:
        """The state, with its factors, values and reduced costs current."""
        while not bring_up_to_date(self.state):
            self.enlarge_factors()
        return self.state

    def _all_values(self) -> Floats:
        state = self.bring_up_to_date()
        values = state.value.copy()
        values[state.basic] = state.basic_value
        return values * state.scale

    def values(self) -> Floats:
        """Of the columns, at the present basis."""
        return self._all_values()[: self.columns]

    def activities(self) -> Floats:
        """Of the rows, at the present basis."""
        return self._all_values()[self.columns :]

    def duals(self) -> Floats:
        """By row: the objective's rate of change with its side."""
        state = self.bring_up_to_date()
        return state.reduced[self.columns :] / (state.scale[self.columns :] * state.cost_scale)

    def reduced_costs(self) -> Floats:
        """By column, fixed ones included."""
        state = self.bring_up_to_date()
        refresh_fixed_columns(state)
        return state.reduced[: self.columns] / (self._column_scale * state.cost_scale)

    def basic_variables(self) -> Ints:
        """By position: `j < n` is a column, and `n + i` the activity of row i."""
        return self.state.basic.copy()

    def basis(self) -> Basis:
        """The present one. A fixed variable is on the side that its reduced cost favours."""
        state = self.bring_up_to_date()
        reduced = np.concatenate([self.reduced_costs(), self.duals()])
        at_upper = np.where(state.lower == state.upper, reduced < 0, state.value == state.upper)
        status = np.where(at_upper, AT_UPPER, np.where(np.isinf(state.lower), AT_ZERO, AT_LOWER)).astype(np.int8)
        status[state.basic] = BASIC
        return Basis(status[: self.columns], status[self.columns :])

    def solution(self) -> LinearSolution:
        """The values, the prices and the basis together."""
        return LinearSolution(self.values(), self.duals(), self.reduced_costs(), self.basis())

    def tableau_row(self, position: int) -> Floats:
        """The dense `alpha` over columns and then rows, with `alpha @ [x, activities] = 0` and 1 at the basic one."""
        index, value, multipliers = ints(self.rows), floats(self.rows), floats(self.rows)
        count = row_multipliers(self.bring_up_to_date(), position, index, value)
        multipliers[index[:count]] = value[:count]
        return np.concatenate([self.problem.matrix.T @ multipliers, -multipliers])

    def farkas(self) -> Floats:
        """After INFEASIBLE, a y for which `y @ (A x - r) < 0` all over the bounds. Zero if two bounds cross."""
        return self.state.evidence.multiplier / self.state.scale[self.columns :]

    def ray(self) -> Floats:
        """After UNBOUNDED, a direction of the columns along which the objective falls for ever."""
        return self.state.ray[: self.columns] * self._column_scale
