"""The rows of the model and the cuts, side by side as a floating-point LP and in exact numbers."""

import math
from array import array
from dataclasses import replace
from itertools import compress

import numpy as np
from scipy.sparse import csr_array

from mipsolve.certificate.branching import load_bounds
from mipsolve.certificate.domain import ProvedDomain
from mipsolve.certificate.problem import ExactProblem, ExactRow
from mipsolve.certificate.writer import Exact
from mipsolve.core.basis import Basis
from mipsolve.core.budget import UNLIMITED
from mipsolve.core.limits import Control
from mipsolve.core.problem import Problem
from mipsolve.core.run import Run
from mipsolve.jit import Flags, Floats, as_floats, as_ints, floats
from mipsolve.proof import rational
from mipsolve.proof.exact_simplex import ExactResult, Verdict, solve_exactly
from mipsolve.proof.rational import Rational, RationalProblem, Stopped, polled
from mipsolve.simplex.optimize import optimize
from mipsolve.simplex.outcome import FAILED, NO_ROOM, Outcome
from mipsolve.simplex.program import LinearProgram

SOLVE_WORK = 200_000  # stands for the Python around each LP, such as the writing of its proof
QUICK_NONZEROS = 100_000  # so many become fractions in a tenth of a second, which may be spent after a limit


def _quotient(value: Exact | None, unit: int, missing: float) -> float:
    return missing if value is None else float(Rational(value, unit))


def _in_floats(
    rows: list[ExactRow], units: list[int], columns: int, control: Control
) -> tuple[csr_array, Floats, Floats]:
    start = np.cumsum([0] + [len(row.terms) for row in rows])
    index, value = array("i"), array("d")
    for row, unit in polled(zip(rows, units, strict=True), control):
        index.extend(row.terms)
        value.extend([entry / unit for entry in row.terms.values()])
    return (
        csr_array((as_floats(value), as_ints(index), as_ints(start)), shape=(len(rows), columns)),
        as_floats([_quotient(row.lower, unit, -math.inf) for row, unit in zip(rows, units, strict=True)]),
        as_floats([_quotient(row.upper, unit, math.inf) for row, unit in zip(rows, units, strict=True)]),
    )


def _rational(value: Exact | None) -> rational.Bound:
    return None if value is None else Rational(value)


class GuidingLp:
    """Row i of the LP is `rows[i]` times `row_factor[i]`. Its objective, like the exact one, has no offset."""

    def __init__(self, run: Run, problem: ExactProblem, domain: ProvedDomain) -> None:
        self.run, self.problem, self.domain = run, problem, domain
        self.rows = list(problem.rows)
        units, columns = [row.scale for row in self.rows], len(problem.columns)
        self.row_factor = as_floats([1 / unit for unit in units])
        cost = floats(columns)
        cost[list(problem.cost)] = [value / problem.cost_scale for value in problem.cost.values()]
        matrix, row_lower, row_upper = _in_floats(self.rows, units, columns, run.control)
        lower, upper, self.integer = (
            domain.float_lower.copy(),
            domain.float_upper.copy(),
            np.array(problem.integer, bool),
        )
        self.original = Problem(matrix.tocsc(), cost, lower, upper, row_lower, row_upper, self.integer)
        self.lp = LinearProgram(self.original, run.control, run.options.seed)
        self.outcome = Outcome.LIMIT  # of the latest solve
        self._exact: RationalProblem | None = None

    def add_cuts(self, cuts: list[ExactRow]) -> None:
        units = [max(map(abs, cut.terms.values()), default=1) for cut in cuts]
        self.lp.add_rows(*_in_floats(cuts, units, self.lp.columns, Control()))
        self.rows, self._exact = self.rows + cuts, None
        self.row_factor = np.append(self.row_factor, [1 / unit for unit in units])

    def remove_cuts(self, mask: Flags) -> None:
        self.lp.remove_rows(mask)
        self.rows, self.row_factor, self._exact = list(compress(self.rows, ~mask)), self.row_factor[~mask], None

    def remove_all_cuts(self) -> None:
        self.remove_cuts(np.arange(len(self.rows)) >= len(self.problem.rows))

    def solve(self, cutoff: float = math.inf, careful: bool = True) -> Outcome:
        """Within the domain's bounds. A careful solve ends on fresh factors."""
        lp, before, work = self.lp, self.lp.iterations, self.lp.work
        load_bounds(lp.state, self.integer, self.domain.float_lower, self.domain.float_upper)
        outcome = FAILED if careful else optimize(lp.state, cutoff, UNLIMITED)
        if outcome in (FAILED, NO_ROOM):
            outcome = lp.solve(cutoff)
        self.run.counts["iterations"] += lp.iterations - before
        self.run.watchdog.charge(lp.work - work + SOLVE_WORK)
        self.outcome = Outcome(outcome)
        return self.outcome

    def _in_rationals(self) -> RationalProblem | None:
        """None if a limit comes first."""
        if self._exact is None:
            columns, rows = self.problem.columns, []
            by_column: list[rational.Sparse] = [{} for _ in columns]
            control = self.run.control if self.original.matrix.nnz > QUICK_NONZEROS else Control()
            try:
                for i, row in polled(enumerate(self.rows), control):
                    rows.append({j: Rational(entry) for j, entry in row.terms.items()})
                    for j, entry in rows[i].items():
                        by_column[j][i] = entry
            except Stopped:
                return None
            self._exact = RationalProblem(
                rows,
                by_column,
                [Rational(self.problem.cost.get(j, 0)) for j in range(len(columns))],
                [_rational(column.lower) for column in columns],
                [_rational(column.upper) for column in columns],
                [_rational(row.lower) for row in self.rows],
                [_rational(row.upper) for row in self.rows],
            )
        return self._exact

    def _solve_exactly(
        self, problem: RationalProblem, basis: Basis, control: Control, work: int | None, suspect: int = -1
    ) -> ExactResult:
        with self.run.timed("certificate/exact-simplex") as part:
            result = solve_exactly(problem, basis, control, work, suspect)
            part.gains += result.pivots
        return result

    def _infeasible_variable(self) -> int:
        """The basic variable whose row of the tableau has shown the LP to be infeasible."""
        weights, basic = self.lp.farkas(), self.lp.basic_variables()
        row = np.concatenate([self.lp.problem.matrix.T @ weights, weights])
        return int(basic[np.abs(row[basic]).argmax()]) if len(basic) else -1

    def solve_exactly(self, work: int | None = None) -> ExactResult:
        """Go on from the LP's basis. The objective and the duals are those of the whole-number costs and rows."""
        if (exact := self._in_rationals()) is None:
            return ExactResult(Verdict.STOPPED, self.lp.basis(), 0, 0)
        lower, upper = list(exact.lower), list(exact.upper)
        for bound in self.domain.trail:
            if self.problem.integer[bound.column]:
                (upper if bound.is_upper else lower)[bound.column] = Rational(bound.value)
        suspect = self._infeasible_variable() if self.outcome == Outcome.INFEASIBLE else -1
        within = replace(exact, lower=lower, upper=upper)
        return self._solve_exactly(within, self.lp.basis(), self.run.control, work, suspect)

    def best_completion(self, values: Floats, control: Control, work: int | None) -> list[Rational]:
        """An exact solution with the integer columns at these values, rounded. Empty if none is found."""
        whole, original = np.round(values), self.original
        if (self.integer & ~((original.lower <= whole) & (whole <= original.upper))).any():
            return []
        if self.integer.all():
            point = list(map(int, whole.tolist()))
            return list(map(Rational, point)) if all(row.holds_at(point) for row in self.problem.rows) else []
        if (exact := self._in_rationals()) is None:
            return []
        lower, upper = list(exact.lower), list(exact.upper)
        for j in np.flatnonzero(self.integer).tolist():
            lower[j] = upper[j] = Rational(int(whole[j]))
        fixed = {name: np.where(self.integer, whole, getattr(original, name)) for name in ("lower", "upper")}
        lp = LinearProgram(replace(original, lower=fixed["lower"], upper=fixed["upper"]), control)
        lp.solve(iteration_limit=None if work is None else 2 * (lp.rows + lp.columns))
        basis = lp.basis()
        basis.rows = np.pad(basis.rows, (0, len(self.rows) - lp.rows))  # the cuts are basic
        return self._solve_exactly(replace(exact, lower=lower, upper=upper), basis, control, work).values
