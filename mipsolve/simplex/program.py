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
from mipsolve.core.sparse import Compressed
from mipsolve.jit import Flags, Floats, Ints, as_floats, as_ints, floats, ints, kernel
from mipsolve.proof.checks import Evidence
from mipsolve.simplex import scaling
from mipsolve.simplex.factor import FIRST_THRESHOLD, MOST_ROOM, Factor
from mipsolve.simplex.inverse import Inverse
from mipsolve.simplex.ladder import FINE, is_accurate, optimize_checked
from mipsolve.simplex.optimize import bring_up_to_date, start_over
from mipsolve.simplex.outcome import FAILED, NO_ROOM, Outcome
from mipsolve.simplex.pricing import build_rows
from mipsolve.simplex.state import FAR, Simplex, total_work, true_objective
from mipsolve.simplex.tableau import row_multipliers
from mipsolve.simplex.values import refresh_fixed_columns, set_bounds

TOLERANCE = 1e-7  # primal and dual; it holds in both working and true units, down to FINEST_TOLERANCE
FINEST_TOLERANCE = 1e-10
DENSE_ROWS = 1200


@kernel
def set_many_bounds(lp: Simplex, variables: Ints, lower: Floats, upper: Floats) -> None:
    for k in range(len(variables)):
        set_bounds(lp, variables[k], lower[k], upper[k])


class LinearProgram:
    """The relaxation of a problem. `problem` follows changes of rows and costs; `lower` and `upper` hold the bounds."""

    def __init__(
        self,
        problem: Problem,
        control: Control | None = None,
        seed: int = 0,
        spare: Simplex | None = None,
        scaled: bool = True,
    ) -> None:
        """`spare` is the state of a finished LP of the same shape, whose workspace this one takes over."""
        self.problem, self._has_basis = problem, False
        self._column_scale = scaling.column_scales(problem.matrix) if scaled else floats(problem.columns, 1.0)
        self.state = self._new_state(problem.lower, problem.upper, control or Control(), seed, spare)
        self.state.factor.threshold = FIRST_THRESHOLD
        self.state.value[:] = np.where(np.abs(self.state.upper) < np.abs(self.state.lower), FAR, -FAR)
        self._load_costs()

    def _new_state(self, lower: Floats, upper: Floats, control: Control, seed: int, earlier: Simplex | None) -> Simplex:
        problem, matrix = self.problem, self.problem.matrix
        row_scale = scaling.row_scales(matrix, self._column_scale)
        entries = matrix.data * row_scale[matrix.indices] * np.repeat(self._column_scale, np.diff(matrix.indptr))
        logical = np.arange(problem.rows, dtype=np.int32)
        extended = Compressed(
            as_ints(np.concatenate([matrix.indptr, matrix.nnz + 1 + logical])),
            np.concatenate([matrix.indices, logical]),
            np.concatenate([entries, floats(problem.rows, -1.0)]),
        )
        state = Simplex(extended, problem.rows, control, seed, earlier)
        state.scale = np.concatenate([self._column_scale, 1 / row_scale])
        state.lower = np.concatenate([lower, problem.row_lower]) / state.scale
        state.upper = np.concatenate([upper, problem.row_upper]) / state.scale
        state.primal_tolerance = np.clip(2 * TOLERANCE / state.scale, FINEST_TOLERANCE, TOLERANCE)
        state.evidence = Evidence(extended, state.scale, state.lower, state.upper, state.value, problem.rows)
        build_rows(state)
        return state

    def _load_costs(self) -> None:
        state, cost = self.state, self.problem.cost * self._column_scale
        state.cost_scale, state.typical_cost = scaling.cost_scale(cost)
        state.true_cost = np.concatenate([cost * state.cost_scale, floats(self.rows)])
        state.cost, state.evidence.cost = state.true_cost.copy(), state.true_cost
        state.dual_tolerance = np.clip(
            TOLERANCE * state.scale * max(state.cost_scale, 1), 10 * FINEST_TOLERANCE, TOLERANCE
        )
        state.offset, state.stale, state.shifted, state.perturbed = self.problem.offset, True, False, False

    @property
    def rows(self) -> int:
        return self.state.rows

    @property
    def columns(self) -> int:
        return self.state.columns

    @property
    def lower(self) -> Floats:
        return self.state.lower[: self.columns] * self._column_scale

    @property
    def upper(self) -> Floats:
        return self.state.upper[: self.columns] * self._column_scale

    @property
    def iterations(self) -> int:
        return self.state.iterations

    @property
    def work(self) -> int:
        return total_work(self.state)

    @property
    def objective(self) -> float:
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
        state = self.state
        return bool(((state.lower > state.upper) | (state.lower == np.inf) | (state.upper == -np.inf)).any())

    def set_bounds(self, columns: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        """`columns` is an index or a list of them; `n + i` stands for row i."""
        variables = np.atleast_1d(as_ints(columns))
        lower, upper = (as_floats(np.broadcast_to(bound, variables.shape)) for bound in (lower, upper))
        set_many_bounds(self.state, variables, lower, upper)

    def set_row_bounds(self, rows: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        index = as_ints(rows)
        row_lower, row_upper = self.problem.row_lower.copy(), self.problem.row_upper.copy()
        row_lower[index], row_upper[index] = lower, upper
        self.problem = replace(self.problem, row_lower=row_lower, row_upper=row_upper)
        self.set_bounds(index + self.columns, lower, upper)
        self.state.evidence.measure_sides()

    def set_cost(self, cost: Floats, offset: float = 0.0) -> None:
        self.problem = replace(self.problem, cost=as_floats(cost), offset=offset)
        self._load_costs()

    def take_vectors(self, problem: Problem) -> None:
        """Become the LP of another problem with the same matrix. The basis and its factors stay."""
        state, self.problem = self.state, problem
        state.lower[:] = np.concatenate([problem.lower, problem.row_lower]) / state.scale
        state.upper[:] = np.concatenate([problem.upper, problem.row_upper]) / state.scale
        state.widened = 0.0
        state.evidence.measure_sides()
        self._load_costs()

    def add_rows(self, rows: sparray, lower: Floats, upper: Floats) -> None:
        """The new rows start basic, so the basis stays dual feasible."""
        self._change_rows(self.problem.with_rows(rows, lower, upper), as_ints(np.arange(self.rows)))

    def remove_rows(self, mask: Flags) -> None:
        """Removing only basic rows keeps the basis optimal. Call `solve` before reading values again."""
        self._change_rows(self.problem.with_only_rows(~mask), as_ints(np.flatnonzero(~mask)))

    def _change_rows(self, problem: Problem, kept_rows: Ints) -> None:
        old, lower, upper, work = self.state, self.lower, self.upper, self.work
        cold, old.last_weight[old.basic] = self.is_cold, old.weight
        source = np.concatenate([np.arange(self.columns), self.columns + kept_rows])
        self.problem = problem
        state = self.state = self._new_state(lower, upper, old.control, 0, old)
        self._load_costs()
        state.evidence.implied, state.last_work = old.evidence.implied, old.last_work
        state.random, state.iterations, state.work = (
            old.random,
            old.iterations,
            work + len(state.matrix.index),
        )
        state.value[: len(source)], state.last_weight[: len(source)] = old.value[source], old.last_weight[source]
        basic = np.ones(self.columns + self.rows, bool)
        basic[: len(source)] = old.position[source] >= 0
        self.install(basic)
        self._has_basis = not cold

    def install(self, basic: Flags) -> None:
        """Make these variables basic, adding or dropping some if their number is wrong. Refactoring mends the rest."""
        state, chosen = self.state, np.flatnonzero(basic)[: self.rows]
        spare_rows = self.columns + np.flatnonzero(~basic[self.columns :])
        state.basic[:] = np.concatenate([chosen, spare_rows[: self.rows - len(chosen)]])
        state.position[:] = -1
        state.position[state.basic] = np.arange(self.rows)
        state.weight[:] = state.last_weight[state.basic]
        state.factored, state.stale, self._has_basis = False, True, True
        state.cost[:], state.shifted, state.perturbed = state.true_cost, False, False

    def set_basis(self, basis: Basis) -> None:
        status = np.concatenate([basis.columns, basis.rows])
        self.state.value[:] = np.where(status == AT_UPPER, FAR, -FAR)
        self.install(status == BASIC)

    def prefer_speed(self) -> None:
        """For the many short solves of a tree: go over to an explicit inverse if the basis is small enough."""
        state = self.state
        if 0 < self.rows <= DENSE_ROWS and state.factor.inverse.size != self.rows:
            state.factor.inverse, state.dense = Inverse(self.rows), True

    def enlarge_factors(self) -> None:
        state, old = self.state, self.state.factor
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
        while not bring_up_to_date(self.state):
            self.enlarge_factors()
        return self.state

    def _all_values(self) -> Floats:
        state = self.bring_up_to_date()
        values = state.value.copy()
        values[state.basic] = state.basic_value
        return values * state.scale

    def values(self) -> Floats:
        return self._all_values()[: self.columns]

    def activities(self) -> Floats:
        return self._all_values()[self.columns :]

    def duals(self) -> Floats:
        state = self.bring_up_to_date()
        return state.reduced[self.columns :] / (state.scale[self.columns :] * state.cost_scale)

    def reduced_costs(self) -> Floats:
        state = self.bring_up_to_date()
        refresh_fixed_columns(state)
        return state.reduced[: self.columns] / (self._column_scale * state.cost_scale)

    def basic_variables(self) -> Ints:
        """By position: `j < n` is a column, and `n + i` the activity of row i."""
        return self.state.basic.copy()

    def basis(self) -> Basis:
        state = self.bring_up_to_date()
        reduced = np.concatenate([self.reduced_costs(), self.duals()])
        at_upper = np.where(state.lower == state.upper, reduced < 0, state.value == state.upper)
        status = np.where(at_upper, AT_UPPER, np.where(np.isinf(state.lower), AT_ZERO, AT_LOWER)).astype(np.int8)
        status[state.basic] = BASIC
        return Basis(status[: self.columns], status[self.columns :])

    def solution(self) -> LinearSolution:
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
