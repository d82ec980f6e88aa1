"""The interior-point method as a part of a run: its limits, statistics and events."""

import functools
import math
from collections.abc import Generator, Iterator

from mipsolve import events
from mipsolve.core.memory import MEGABYTE, spare_megabytes
from mipsolve.core.run import Run
from mipsolve.interior.barrier import Barrier
from mipsolve.interior.blas import blas_threads
from mipsolve.interior.crossover import cross_over
from mipsolve.interior.form import Form, Iterate, form_bytes
from mipsolve.interior.plan import FactorPlan, Planner
from mipsolve.jit import Floats
from mipsolve.simplex.program import LinearProgram

MEMORY_SHARE = 0.8  # of what is spare; crossover needs the rest
ALWAYS_SPARE = 100 * MEGABYTE  # asking the system takes longer than a small LP's iteration
NEARLY_FEASIBLE = 1e-3
NO_ROOM = "The interior-point method would not fit in the memory, so the simplex solves the LP"


class InteriorMethod:
    """Only `cross_over` changes the LP, so a simplex may work on it until then."""

    def __init__(self, run: Run, lp: LinearProgram, lower: Floats, upper: Floats) -> None:
        """The bounds are the working ones of the LP's variables."""
        self.run, self.lp = run, lp
        if self._grant(wanted := form_bytes(lp.state)) < wanted:
            raise MemoryError
        self.form = Form(lp.state, lower, upper)
        self.planner = Planner(self.form, self._grant, run.uses, run.control)
        self.point: Iterate | None = None
        self.near: Iterate | None = None  # the latest iterate, once it is worth rounding
        self.iterations, self.work = 0, 0.0

    @property
    def applies(self) -> bool:
        """Whether the LP has a row and a bound, which the method needs."""
        return len(self.form.rhs) > 0 and len(self.form.side_sign) > 0

    @functools.cached_property
    def _spare_bytes(self) -> float:
        return max(0.0, MEMORY_SHARE * MEGABYTE * spare_megabytes(self.run.options.memory_limit))

    def _grant(self, wanted: float) -> float:
        if wanted <= ALWAYS_SPARE and self.run.options.memory_limit == math.inf:
            return wanted
        return min(wanted, self._spare_bytes)

    def trials(self) -> Iterator[float]:
        """Those of the planner."""
        trials = self.planner.trials()
        while not self.run.control.stop:
            with self.run.timed("lp/ordering"):
                work = next(trials, None)
            if work is None:
                return
            yield work

    def plan(self) -> FactorPlan | None:
        """The best plan, or None if the solve is halted or none fits in the memory."""
        plan = self.planner.best_plan()
        if plan is None and not self.run.control.stop:
            self.run.note(NO_ROOM)
        return plan

    def iterate(self, plan: FactorPlan, threads: int) -> Generator[float, None, None]:
        """Yield the work of each iteration. At the end, `point` is set if it is near an optimum."""
        run, supernodes = self.run, plan.supernodes
        run.emit(
            events.InteriorStarted(supernodes.nonzeros, supernodes.operations, plan.ordering, int(plan.kept.sum()))
        )
        with run.timed("lp/interior") as part, blas_threads(threads):
            barrier, counted = Barrier(plan, run.uses("lp/correctors"), run.control), 0.0
            for self.iterations, errors in enumerate(barrier.iterate()):
                primal = self._in_model_sense(barrier.residuals.primal_objective)
                dual = self._in_model_sense(barrier.residuals.dual_objective)
                run.emit(events.InteriorIteration(self.iterations, primal, dual, *errors, run.watchdog.elapsed()))
                self.near = barrier.point if errors.primal < NEARLY_FEASIBLE and errors.gap < 1 else None
                work, counted = barrier.work - counted, barrier.work
                self.work += work
                part.gains += self.iterations > 0
                yield work
        if barrier.usable and not run.control.stop:
            self.point = barrier.point
        elif not run.control.stop:
            run.note("The interior-point method found no optimum, so the simplex solves the LP")

    def _in_model_sense(self, objective: float) -> float:
        state = self.lp.state
        return self.run.sign * ((objective + self.form.constant) / state.cost_scale + state.offset)

    def values(self) -> Floats:
        """The last point, in the LP's columns."""
        point = self.point or self.near
        assert point
        state = self.lp.state
        values = state.lower.copy()
        values[self.form.variable] = point.x
        return (values * state.scale)[: state.columns]

    def cross_over(self) -> Iterator[None]:
        """Turn the point into a basis of the LP, in portions."""
        assert self.point
        with self.run.timed("lp/crossover") as part:
            before, self.lp.between_bases = self.lp.iterations, True
            yield from cross_over(self.lp, self.form, self.point)
            part.gains, self.lp.between_bases = part.gains + self.lp.iterations - before, False
