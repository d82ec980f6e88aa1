"""Run many related solves under one clock, one Ctrl-C and one line of progress.

Each solve may be handed what earlier ones found: solutions to start from, a bound that still holds, a basis. Values are
those of the minimising problem.
"""

import contextlib
import math
import numbers
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from mipsolve import events
from mipsolve.core.basis import Basis, LinearSolution
from mipsolve.core.decisions import with_decisions_of
from mipsolve.core.errors import InputError
from mipsolve.core.limits import WORK_PER_SECOND, Watchdog
from mipsolve.core.options import Options
from mipsolve.core.problem import Problem, crossed
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.core.threads import thread_count
from mipsolve.jit import Floats, runtime
from mipsolve.methods import default
from mipsolve.solver import StoppingListener

INTERPRETED_SECONDS = 3.0  # before kernels that are not in the cache are compiled
REPORT_SECONDS = 0.2  # between reports while other threads do the work
# The budget of a search that only refines an answer, in the units of the work limit.
REFINING_WORK, REFINING_WORK_PER_NONZERO = 2.0, 2e-5
VERDICTS = (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED)

Item = TypeVar("Item")
Found = TypeVar("Found")


@dataclass(frozen=True)
class Step(events.Event):
    """What is being worked on, with the best value and the bound of its search if they mean something to the user."""

    text: str
    seconds: float
    objective: float | None = None
    bound: float | None = None


@dataclass(frozen=True)
class Answer:
    """The end of one solve. `point` has been checked against the problem."""

    status: Status
    point: Floats | None = None
    objective: float = math.inf
    bound: float = -math.inf
    linear: LinearSolution | None = None  # of a solved LP
    others: Sequence[Floats] = ()  # further solutions, under the option `pool`


class _Abandoned(BaseException):
    """Unwinds work that is waiting for the compiler when it must stop."""


class _Share(Watchdog):
    """A part of another watchdog's allowance. It stops when that one does, and passes Ctrl-C on to it."""

    def __init__(self, whole: Watchdog, share: float, work: float) -> None:
        seconds, work_left = whole.time_limit - whole.elapsed(), whole.work_left() / WORK_PER_SECOND
        super().__init__(share * seconds, whole.memory_limit, min(share * work_left, work))
        self.whole = whole

    def stop(self, reason: Status) -> None:
        if reason == Status.INTERRUPTED:
            self.whole.stop(reason)
        super().stop(reason)

    def check_limits(self) -> None:
        if self.whole.reason:
            super().stop(self.whole.reason)
        super().check_limits()


def is_number(value: object) -> bool:
    """Whether a caller's argument is a real number of any type."""
    return isinstance(value, numbers.Real)


class Engine:
    """The limits, progress and counts that a series of solves shares. Use it inside `running`."""

    def __init__(
        self, options: Options, listener: StoppingListener | None, effort: float = 1.0, watchdog: Watchdog | None = None
    ) -> None:
        """`effort` multiplies the budgets of refining searches."""
        if not (is_number(effort) and effort > 0):
            raise InputError(f"effort must be a number above 0, not {effort!r}")
        self.options, self.listener, self.effort = options, listener, effort
        self.watchdog = watchdog or Watchdog(options.time_limit, options.memory_limit, options.work_limit)
        self.counts: Counter[str] = Counter()
        self.warnings: list[str] = []
        self._text = ""
        self._sign: float | None = None
        self._lock = threading.Lock()

    @property
    def stopped(self) -> Status | None:
        """The limit or interruption that has ended the work, if one has."""
        return self.watchdog.reason

    @contextlib.contextmanager
    def running(self, warnings: Iterable[str] = ()) -> Iterator["Engine"]:
        """Enforce the limits, turn Ctrl-C into a clean stop, and tell the listener of the model's warnings."""

        def compiling(done: int, total: int) -> None:
            if self.stopped:
                raise _Abandoned
            self.emit(events.Compiling(done, total))

        patience = min(INTERPRETED_SECONDS, self.options.time_limit / 2)
        with self.watchdog.watching(), np.errstate(all="ignore"), runtime.policy(patience, compiling, self.warn):
            for text in warnings:
                self.warn(text)
            yield self

    @staticmethod
    def abandonable() -> contextlib.AbstractContextManager[None]:
        """For a block that calls kernels by itself. It is left early if a stop comes while they are compiled."""
        return contextlib.suppress(_Abandoned)

    def emit(self, event: events.Event) -> None:
        """Tell the listener, which may ask to stop."""
        if self.listener and self.listener(event):
            self.watchdog.stop(Status.INTERRUPTED)

    def warn(self, text: str) -> None:
        """Keep a warning for the result, and tell the listener of it once."""
        if text not in self.warnings:
            self.warnings.append(text)
            self.emit(events.Warned(text))

    def step(self, text: str, sign: float | None = None) -> None:
        """Name the work that follows. With the `sign` of the model's sense, progress shows its solves' values too."""
        self._text, self._sign = text, sign
        self.emit(Step(text, self.seconds()))

    def seconds(self) -> float:
        """The time since the whole series began, less compiling."""
        watchdog = self.watchdog
        while isinstance(watchdog, _Share):
            watchdog = watchdog.whole
        return watchdog.elapsed()

    def _relay(self, event: events.Event) -> None:
        if isinstance(event, events.Progress):
            sign = self._sign
            values = (None if sign is None or v is None else sign * v + 0.0 for v in (event.objective, event.bound))
            self.emit(Step(self._text, self.seconds(), *values))

    def solve(
        self,
        problem: Problem,
        starts: Iterable[Floats | None] = (),
        bound: float = -math.inf,
        basis: Basis | None = None,
        **changes: Any,
    ) -> Answer:
        """Solve from those of the `starts` that are feasible. `bound` must be proved. Keywords change the options."""
        if _bounds_cross(problem):
            return Answer(Status.INFEASIBLE, bound=math.inf)
        options = replace(self.options, **changes) if changes else self.options
        run = Run.of(problem, options, self.watchdog, listener=self.listener and self._relay, start_basis=basis)
        for start in starts:
            if start is not None and len(start) == problem.columns:
                run.offer(start, "start")
        run.raise_bound(bound)
        status = Status.OPTIMAL if run.solutions and run.bound >= run.cutoff() else self.stopped
        if status is None:
            self.counts["solves"] += 1
            try:
                status = default.solve(run)
            except _Abandoned:
                status = self.stopped or Status.INTERRUPTED
            except MemoryError:
                status = Status.MEMORY_LIMIT
        self.counts.update(nodes=run.counts["nodes"], iterations=run.counts["iterations"])
        if status == Status.OPTIMAL and not run.solutions:
            status = Status.NUMERICAL_ERROR
        if status == Status.UNBOUNDED:
            return Answer(status)
        if status == Status.INFEASIBLE:
            return Answer(Status.NUMERICAL_ERROR if run.solutions else status, run.values, run.objective, math.inf)
        proved = max(run.bound, run.cutoff()) if status == Status.OPTIMAL else run.bound
        others = [point for _, point in run.solutions[1:]]
        return Answer(status, run.values, run.objective, proved, run.store.linear, others)

    def refine(self, problem: Problem, starts: Iterable[Floats | None] = (), share: float = 1, **given: Any) -> Answer:
        """As `solve`, for a search that only improves on an answer. It gets a `share` of a budget of counted work."""
        budget = self.effort * share * (REFINING_WORK + REFINING_WORK_PER_NONZERO * problem.matrix.nnz)
        with self.part(1.0, work=math.inf if problem.is_continuous else budget) as part:
            return part.solve(problem, starts, **given)

    def polish(self, problem: Problem, answer: Answer) -> Answer:
        """The answer with the best continuous values for its discrete decisions, free of a heuristic's round-off."""
        if answer.point is None or problem.is_continuous or problem.integer.all():
            return answer
        rest = self.solve(with_decisions_of(problem, answer.point), node_limit=None)
        if rest.status != Status.OPTIMAL:
            return answer
        return replace(answer, point=rest.point, objective=rest.objective, bound=min(answer.bound, rest.objective))

    @contextlib.contextmanager
    def part(self, share: float, quiet: bool = False, work: float = math.inf, **changes: Any) -> Iterator["Engine"]:
        """An engine with this share of what is left of the limits, so that one hard solve cannot starve the rest."""
        watchdog = _Share(self.watchdog, share, work)
        part = Engine(replace(self.options, **changes), None if quiet else self.listener, self.effort, watchdog)
        part.warnings, part._text, part._sign = self.warnings, self._text, self._sign
        try:
            with watchdog.watching(), np.errstate(all="ignore"):
                yield part
        finally:
            with self._lock:
                self.counts.update(part.counts)
                self.watchdog.charge(watchdog.work)

    def turns(self, tasks: int) -> int:
        """How many tasks one thread does in `each`."""
        return math.ceil(tasks / self._workers(tasks))

    def _workers(self, tasks: int) -> int:
        """Under a work limit the tasks take turns, since a run must repeat and their shares depend on their order."""
        return max(1, min(thread_count(self.options.threads), tasks)) if self.options.work_limit == math.inf else 1

    def each(self, task: Callable[["Engine", Item], Found], items: Sequence[Item], noun: str) -> list[Found]:
        """Do a task for every item, side by side on the threads, with equal shares of the limits.

        No task sees another's work, so the results do not depend on which ends first.
        """
        threads, workers = thread_count(self.options.threads), self._workers(len(items))

        def do(place: int) -> Found:
            with self.part(1 / self.turns(len(items) - place), workers > 1, threads=threads // workers) as part:
                part.step(f"{noun} {place + 1:,} of {len(items):,}")
                return task(part, items[place])

        if workers == 1:
            return [do(place) for place in range(len(items))]
        with ThreadPoolExecutor(workers, "mipsolve scenario") as pool:
            futures = [pool.submit(do, place) for place in range(len(items))]
            try:
                while pending := wait(futures, REPORT_SECONDS).not_done:
                    self.step(f"{noun} {len(items) - len(pending) + 1:,} of {len(items):,}")
            except BaseException:
                self.watchdog.stop(Status.INTERRUPTED)
                raise
        return [future.result() for future in futures]


def _bounds_cross(problem: Problem) -> bool:
    whole = problem.with_whole_bounds()
    lower, upper = np.concatenate([whole.lower, whole.row_lower]), np.concatenate([whole.upper, whole.row_upper])
    return bool(crossed(lower, upper).any())
