"""One method at work on one problem: its request, what it has found, its statistics and its limits."""

import contextlib
import math
import os
import traceback
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import fields, replace
from typing import Any, TypeVar

from mipsolve.core import events, room
from mipsolve.core.callbacks import RowCallback, Rows
from mipsolve.core.errors import InputError
from mipsolve.core.feasibility import checked_point, is_feasible
from mipsolve.core.limits import Control, Watchdog
from mipsolve.core.model import Model
from mipsolve.core.options import Options
from mipsolve.core.problem import Problem
from mipsolve.core.request import Request
from mipsolve.core.result import Part, Status
from mipsolve.core.statistics import Statistics
from mipsolve.core.store import Store
from mipsolve.core.tolerances import ABSOLUTE_GAP, FINEST_GAP
from mipsolve.jit import Floats
from mipsolve.jit.workers import CompileError

T = TypeVar("T")

REQUEST_FIELDS = frozenset(field.name for field in fields(Request))


def _changed(request: Request, changes: dict[str, Any]) -> Request:
    """The keys name fields of the request or of its options."""
    own = {name: value for name, value in changes.items() if name in REQUEST_FIELDS}
    if options := {name: value for name, value in changes.items() if name not in REQUEST_FIELDS}:
        own["options"] = replace(own.get("options", request.options), **options)
    return replace(request, **own)


class Run:
    """A method is a function from a Run to a Status. It offers solutions and raises the bound as it goes.

    `objective` and `bound` are those of the minimising `problem`; only events are in the model's sense.
    """

    def __init__(
        self,
        request: Request,
        watchdog: Watchdog | None = None,
        store: Store | None = None,
        stats: Statistics | None = None,
    ) -> None:
        self.request, self.watchdog = request, watchdog or Watchdog(memory_limit=request.options.memory_limit)
        self.store, self.stats = store or Store(), stats or Statistics()
        self.last_node = request.options.node_limit  # a caller that searches in instalments moves this on

    @classmethod
    def of(
        cls, problem: Problem, options: Options | None = None, watchdog: Watchdog | None = None, **asked: Any
    ) -> "Run":
        """A fresh run. The keywords are further fields of its request."""
        return cls(Request(problem, options or Options(), **asked), watchdog)

    def varied(self, **changes: Any) -> "Run":
        """The same solve under a changed request or changed options. It shares the store and the statistics."""
        return Run(_changed(self.request, changes), self.watchdog, self.store, self.stats)

    def apart(self, problem: Problem, below: float = math.inf, **changes: Any) -> "Run":
        """A silent run on a sub-problem, under the same limits, for solutions `below` a value."""
        changes = {"node_limit": None, "trace": False, "pool": 1, "threads": 1, **changes}
        return Run(_changed(Request(problem, self.options), changes), self.watchdog, Store(below))

    @contextlib.contextmanager
    def child(self, problem: Problem, below: float = math.inf, **changes: Any) -> Iterator["Run"]:
        """A run `apart`, whose pivots count here."""
        run = self.apart(problem, below, **changes)
        try:
            yield run
        finally:
            self.counts["iterations"] += run.counts["iterations"]

    @property
    def problem(self) -> Problem:
        return self.store.extended or self.request.problem

    @property
    def options(self) -> Options:
        return self.request.options

    @property
    def model(self) -> Model | None:
        return self.request.model

    @property
    def control(self) -> Control:
        return self.watchdog.control

    @property
    def objective(self) -> float:
        return self.store.objective

    @property
    def bound(self) -> float:
        return self.store.bound

    @property
    def solutions(self) -> list[tuple[float, Floats]]:
        return self.store.solutions

    @property
    def values(self) -> Floats | None:
        return self.solutions[0][1] if self.solutions else None

    @property
    def counts(self) -> Counter[str]:
        return self.stats.counts

    @property
    def parts(self) -> defaultdict[str, Part]:
        return self.stats.parts

    def nodes_left(self) -> int | None:
        return None if self.last_node is None else max(0, self.last_node - self.counts["nodes"])

    def limit(self) -> Status | None:
        """The reason to stop now, if there is one."""
        if self.watchdog.reason or self.control.stop:
            return self.watchdog.reason or Status.INTERRUPTED
        return Status.NODE_LIMIT if self.nodes_left() == 0 else None

    def has_room_for(self, problem: Problem, part: int = room.SIMPLEX, essential: bool = True) -> bool:
        """Whether a part can be set up within the memory limit. If an essential one cannot, the solve stops."""
        fits = room.fits(self.watchdog, problem, part)
        if essential and not fits:
            self.watchdog.stop(Status.MEMORY_LIMIT)
        return fits

    def allowed_gap(self) -> float:
        """How far the bound may stay below the best solution for that solution to count as optimal."""
        if self.options.cutoff is not None and not self.solutions:  # a solution just inside the cutoff must be found
            return max(ABSOLUTE_GAP, FINEST_GAP * abs(self.objective))
        relative = max(0.999 * self.options.gap / (1 + self.options.gap), FINEST_GAP)
        return max(ABSOLUTE_GAP, self.options.absolute_gap, relative * abs(self.objective))

    def cutoff(self) -> float:
        """Whatever cannot go below this value need not be searched."""
        return self.objective - self.allowed_gap() if self.objective < math.inf else math.inf

    def offer(self, values: Floats, source: str) -> bool:
        """Keep a point if it is feasible and good enough. Return whether it is the new best."""
        if (rounded := checked_point(self.problem, values)) is None:
            return False
        objective = self.problem.objective(rounded)
        improves = objective < self.objective
        if not (improves or (self.solutions and self.options.pool > 1)) or self._ask_lazy(rounded):
            return False
        self.store.keep(objective, rounded, self.problem.integer, self.options.pool)
        if improves:
            if self.model:
                self.watchdog.note_solution(objective)
            self.emit(events.NewSolution(self.sign * objective, rounded, source, self.progress()))
        return improves

    def _ask(self, callback: RowCallback, part: str, values: Floats) -> Rows | None:
        with self.timed(part):
            rows = self._call(callback, values[: self.model.columns] if self.model else values)
        return rows.over(len(values)) if rows and len(rows.lower) else None

    def _add(self, rows: Rows, part: str) -> None:
        self.store.extended = self.problem.with_rows(*rows)
        self.parts[part].gains += len(rows.lower)
        known = self.store.known_optimum
        if known is not None and rows.broken_by(known).any():
            self.excludes_known(f"a row from the {part} callback excludes the known solution")

    def _ask_lazy(self, values: Floats) -> Rows | None:
        rows = self._ask(self.request.lazy, "lazy", values) if self.request.lazy else None
        if rows := self.store.lazy_rows.to_add(rows, values, self.problem.tolerances.feasibility):
            self._add(rows, "lazy")
        return rows

    def lazy_rows_broken_by(self, values: Floats) -> Rows | None:
        """As the lazy callback of a sub-search whose first columns are the run's. Known rows spare the caller's."""
        values = values[: self.problem.columns]
        if not is_feasible(self.problem, values):
            added = self.problem.rows_from(self.request.problem.rows)
            broken = added.broken_by(values, self.problem.tolerances.feasibility)
            return added.only(broken) if broken.any() else None
        return self._ask_lazy(values)

    def separate(self, values: Floats) -> bool:
        """Add those of the caller's cuts that a fractional point breaks, and say whether there were any."""
        rows = (
            self._ask(self.request.separator, "separator", values)
            if self.request.separator and self.uses("separator")
            else None
        )
        if rows is None or not (broken := rows.broken_by(values)).any():
            return False
        self._add(rows.only(broken), "separator")
        return True

    def raise_bound(self, bound: float) -> None:
        self.store.bound = min(max(self.bound, bound), self.objective)

    @property
    def sign(self) -> float:
        return self.model.sign if self.model else 1.0

    def in_model_sense(self, value: float) -> float | None:
        return self.sign * value + 0.0 if math.isfinite(value) else None

    def progress(self) -> events.Progress:
        """The state of the solve, in the model's sense."""
        objective = self.in_model_sense(self.objective) if self.solutions else None
        bound = self.in_model_sense(min(self.bound, self.objective))
        nodes, iterations = self.counts["nodes"], self.counts["iterations"]
        return events.Progress(nodes, self.stats.open_nodes, objective, bound, iterations, self.watchdog.elapsed())

    def emit(self, event: events.Event) -> None:
        if self.request.listener:
            self._call(self.request.listener, event)

    def report_progress(self) -> None:
        """Cheap enough to call often: the log decides what to show."""
        if self.request.listener:
            self.emit(self.progress())

    def note(self, text: str) -> None:
        self.emit(events.Note(text))

    def hand_over(self, method: str, reason: str) -> None:
        """Record that the answer comes from this method, and say why in the log."""
        self.stats.answered_by, self.stats.answered_because = method, reason
        self.note(reason)

    def warn(self, text: str) -> None:
        if text not in self.stats.warnings:
            self.stats.warnings.append(text)
            self.emit(events.Warned(text))

    def uses(self, part: str) -> bool:
        """False if the part is switched off, by the options or after it has failed."""
        return self.options.uses(part) and part not in self.watchdog.failed_parts

    def _call(self, function: Callable[[Any], T], argument: object) -> T:
        """Call one of the caller's functions. Its exceptions are the caller's, and pass every guard."""
        try:
            return function(argument)
        except Exception as error:
            self.watchdog.callers_error = error
            raise

    @contextlib.contextmanager
    def guarded(self, part: str) -> Iterator[None]:
        """Let an exception in an optional part cost that part and a warning. MIPSOLVE_STRICT=1 lets it through."""
        try:
            yield
        except (MemoryError, CompileError, InputError):
            raise
        except Exception as error:
            if error is self.watchdog.callers_error or os.environ.get("MIPSOLVE_STRICT", "0") not in ("", "0"):
                raise
            frame = traceback.extract_tb(error.__traceback__)[-1]
            cause = f"{type(error).__name__} at {os.path.basename(frame.filename)}:{frame.lineno}: {error}"
            text = f"{part} failed and is switched off for the rest of the solve ({cause})"
            self.warn(self.watchdog.failed_parts.setdefault(part, text))

    def timed(self, name: str) -> contextlib.AbstractContextManager[Part]:
        return self.stats.timed(name)

    def excludes_known(self, text: str) -> None:
        """Warn that a step has lost the debug solution, and stop watching it."""
        self.warn(text)
        self.store.known_optimum = None
