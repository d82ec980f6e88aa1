"""The primal-dual interior-point loop: Mehrotra's predictor and corrector, then Gondzio's centrality correctors.

It gives no verdicts. It ends near an optimum or gives up, and either way the simplex has the last word.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mipsolve.core.limits import Control
from mipsolve.interior import steps
from mipsolve.interior.form import Iterate
from mipsolve.interior.newton import Newton, newton_errors, refactorize, solve_newton
from mipsolve.interior.plan import FactorPlan
from mipsolve.interior.steps import Step
from mipsolve.interior.supernodes import Panels
from mipsolve.jit import Floats, floats

# When to stop.
ACCURACY = 1e-8  # of the residuals and the gap, each relative to its data
USABLE = 1e-4  # a point that stalls this near the optimum still gives crossover a good start
MOST_ITERATIONS = 300
PROGRESS = 0.8  # a residual or the gap must fall to this share...
STALL = 12  # ...within so many iterations,
LATE_STALL = 3  # or so many once the point is usable
DIVERGED = 1e6  # times the least gap seen: the sign of an infeasible or unbounded LP

# The starting point.
START_MARGIN = 2.0  # times the root mean square of s or z, that each has at least
LEAST_START = 1e-3  # for an LP with no costs, or no right-hand sides
FAR_SIDE = 1e3  # times the largest x and most bounds: a bound beyond this is as good as none

# Regularisation: see steps.set_theta and Newton.shift.
FREE_DAMPING = 1e-2
BOUNDED_DAMPING = 1e-8  # holds back a pair of columns that stand for one free column
ROW_SHIFT = 1e-10  # times the size of x over that of z

# The step.
LEAST_SHARE, GREATEST_SHARE = 0.9, 0.9995  # of the way to the first bound
MOST_CORRECTORS = 6
AMBITION = 0.3  # how much longer a corrector tries to make the step
LEAST_GAIN = 0.02  # in the sum of the two lengths, for which it is worth trying another
MOST_REFINEMENTS = 3
REFINE_ABOVE = 0.01  # the error of a step, as a share of the residual that it is to remove
WORST_LOSS = 10.0  # a step that would multiply the point's error by more is not taken


class Errors(NamedTuple):
    """Each is relative to the size of its data."""

    primal: float
    dual: float
    gap: float


def _largest(vector: Floats) -> float:
    return float(max(vector.max(initial=0.0), -vector.min(initial=0.0)))


def _inside(values: Floats) -> Floats:
    return np.maximum(np.abs(values), START_MARGIN * math.sqrt(np.square(values).mean()) + LEAST_START)


class Barrier:
    """One run of the method, on the factor that the plan describes."""

    def __init__(self, plan: FactorPlan, correctors: bool, control: Control) -> None:
        form = self.form = plan.form
        negative = np.arange(plan.graph.size) >= len(form.rhs)
        self.system = Newton(form, plan.kept, Panels(plan.graph, plan.supernodes, negative))
        self.control, self.residuals = control, steps.Residuals(form)
        self.point, self.step, self.trial = Iterate(form), Step(form), Step(form)
        self.damping = floats(len(form.cost), FREE_DAMPING)
        self.factor_work, self.solve_work, self.work = plan.factor_work, plan.solve_work, 0.0
        # A corrector costs a solve, and saves a part of an iteration.
        self.correctors = min(MOST_CORRECTORS, 1 + int(math.log2(1 + self.factor_work / self.solve_work))) * correctors
        self.row_shift = ROW_SHIFT if plan.kept.any() else 0.0
        self.primal_size = self.dual_size = 1.0
        self.usable = False

    def iterate(self) -> Iterator[Errors]:
        """Go from point to point until the optimum, a stall or a halt. Then `usable` says whether to cross over."""
        if not self._start():
            return
        marks, least_gap, idle = np.full(3, math.inf), math.inf, 0
        for _ in range(MOST_ITERATIONS):
            errors = self._measure()
            self.usable = all(error < USABLE for error in errors)
            yield errors
            levels = np.array([errors.primal, errors.dual, self.residuals.gap])
            fallen = (
                (levels < PROGRESS * marks)
                & (np.array(errors) > ACCURACY)
                & (not self.usable or max(errors) == np.array(errors))
            )
            marks[fallen], idle = levels[fallen], 0 if fallen.any() else idle + 1
            least_gap = min(least_gap, self.residuals.gap)
            stalled = idle >= (LATE_STALL if self.usable else STALL) or self.residuals.gap > DIVERGED * least_gap
            if max(errors) <= ACCURACY or stalled or not self._take_step(errors):
                return

    def _refactorize(self) -> bool:
        self.work += self.factor_work + self.solve_work
        return refactorize(self.system, self.control)

    def _solve(self, f: Floats, r: Floats, step: Step) -> None:
        self.work += self.solve_work
        solve_newton(self.system, f, r, step.x, step.y)

    def _start(self) -> bool:
        """The least-squares solutions of the equations, with s and z moved well above zero (after Mehrotra)."""
        form, point, step = self.form, self.point, self.step
        column, sign, bound = form.side_column, form.side_sign, form.side_bound
        self.system.theta[:], self.system.shift = 1.0, self.row_shift
        if not self._refactorize():
            return False
        point.x[column[bound > 0]] = (sign * bound)[bound > 0]
        steps.measure(form, point, self.residuals)
        self._solve(floats(len(form.cost)), self.residuals.rows, step)
        point.x += step.x
        self._solve(form.cost, floats(len(form.rhs)), step)
        point.y[:] = step.y
        self.primal_size, self.dual_size = 1 + max(_largest(point.x), _largest(form.rhs)), 1 + _largest(form.cost)
        self.system.shift *= self.primal_size / self.dual_size

        s, z = sign * point.x[column] - bound, -sign * step.x[column]
        near = np.minimum(s, FAR_SIDE * max(self.primal_size, np.quantile(s, 0.9)))
        self.damping[column[near == s]] = BOUNDED_DAMPING
        boxed = np.bincount(column)[column] > 1
        near, z = _inside(near), _inside(np.where(boxed, np.maximum(z, 0.0), z))
        gap = float((near * z).sum())
        point.s[:] = np.maximum(s, near) + gap / (2 * z.sum())
        point.z[:] = (z + gap / (2 * near.sum())) * (near / np.maximum(s, near))
        return True

    def _measure(self) -> Errors:
        residuals = self.residuals
        steps.measure(self.form, self.point, residuals)
        gap = residuals.gap / (1 + min(abs(residuals.primal_objective), abs(residuals.dual_objective)))
        return Errors(residuals.primal_error / self.primal_size, residuals.dual_error / self.dual_size, gap)

    def _find(self, step: Step) -> tuple[float, float]:
        """Solve for the step's change, and return its two lengths."""
        steps.form_right_side(self.form, self.point, self.residuals, step)
        self._solve(step.f, self.residuals.rows, step)
        steps.complete_step(self.form, self.point, self.residuals, step)
        return min(1.0, step.primal), min(1.0, step.dual)

    def _take_step(self, errors: Errors) -> bool:
        """False if halted, or if the step is lost to rounding."""
        point, step, gap = self.point, self.step, self.residuals.gap
        mean = gap / len(point.s)
        steps.set_theta(self.form, point, self.damping, mean, 1 + self.residuals.mean_square, self.system.theta)
        if not self._refactorize():
            return False
        steps.aim_at_zero(point, step)
        target = mean * min(1.0, steps.gap_after(point, step, *self._find(step)) / gap) ** 3
        steps.aim_at_target(step, target)
        self._correct(target, *self._find(step))
        if self.control.stop or not self._refine(errors) < WORST_LOSS * max(errors):
            return False
        steps.advance(point, self.step, *self._lengths())
        return True

    def _correct(self, target: float, primal: float, dual: float) -> None:
        for _ in range(self.correctors):
            if primal + dual > 2 - AMBITION / 2 or self.control.stop:
                return
            longer = min(1.0, primal + AMBITION), min(1.0, dual + AMBITION)
            steps.recentre(self.point, self.step, *longer, target, self.trial)
            lengths = self._find(self.trial)
            gain = sum(lengths) - primal - dual
            if gain > 0:
                self.step, self.trial, (primal, dual) = self.trial, self.step, lengths
            if not gain > LEAST_GAIN:
                return

    def _lengths(self) -> tuple[float, float]:
        """Stop where the product of the side that blocks is still a fair share of the mean (Mehrotra)."""
        point, step = self.point, self.step
        primal, dual, i, j = min(1.0, step.primal), min(1.0, step.dual), step.primal_blocker, step.dual_blocker
        wanted = (1 - LEAST_SHARE) * steps.gap_after(point, step, primal, dual) / len(point.s)

        def length(longest: float, product: float) -> float:
            share = 1 - wanted / product if product > 0 else 0.0
            return min(1.0, longest * min(GREATEST_SHARE, max(LEAST_SHARE, share)))

        return (
            length(step.primal, point.s[i] * (point.z[i] + dual * step.z[i])),
            length(step.dual, point.z[j] * (point.s[j] + primal * step.s[j])),
        )

    def _refine(self, errors: Errors) -> float:
        """Iterative refinement, against the system without its shifts. Return the relative error that is left."""
        step, trial = self.step, self.trial
        f_error, r_error = trial.f, floats(len(step.y))

        def errors_of(candidate: Step) -> Floats:
            newton_errors(self.system, step.f, self.residuals.rows, candidate.x, candidate.y, f_error, r_error)
            return np.array([_largest(r_error) / self.primal_size, _largest(f_error) / self.dual_size])

        allowed, left = REFINE_ABOVE * np.maximum(errors[:2], 10 * ACCURACY), errors_of(step)
        for _ in range(MOST_REFINEMENTS):
            if (left <= allowed).all():
                break
            self._solve(f_error, r_error, trial)
            trial.x += step.x
            trial.y += step.y
            refined = errors_of(trial)
            if not (refined / allowed).max() < (left / allowed).max():
                break
            step.x, trial.x, step.y, trial.y, left = trial.x, step.x, trial.y, step.y, refined
            steps.complete_step(self.form, self.point, self.residuals, step)
        return float(left.max())
