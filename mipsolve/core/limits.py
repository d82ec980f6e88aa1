"""Stop a solve from outside. Compiled code sees neither clock nor signal, so a watchdog raises flags that it polls."""

import _thread
import contextlib
import itertools
import math
import os
import threading
import time
from collections.abc import Iterator
from typing import NamedTuple

from mipsolve.core import signals
from mipsolve.core.budget import UNLIMITED
from mipsolve.core.memory import resident_megabytes
from mipsolve.core.result import Status
from mipsolve.jit import State, kernel, run_signal_handlers, runtime

WATCH_SECONDS = 0.02
WATCHES_PER_SIGNAL_CHECK = 5  # a kernel must wait for the interpreter's lock to run the handlers
NEAR_MEMORY_LIMIT = 0.8
WORK_PER_SECOND = 1e9  # roughly, on a present-day core; the work limit is stated in these units


class Control(State):
    """Shared by every kernel of a solve. Long loops poll `halted` and leave their state usable."""

    stop: bool
    short_of_memory: bool
    signals_due: bool


@kernel
def halted(control: Control) -> bool:
    """A kernel of its own, so that the optimiser cannot hoist the read out of a caller's loop.

    Python runs signal handlers only between its own instructions, so a long kernel gives them their turn here.
    """
    if control.signals_due and not control.stop:
        control.signals_due = False
        if run_signal_handlers():
            control.stop = True
    return control.stop


class Goals(NamedTuple):
    """When the solutions found are enough. `target` is a value of the minimising problem."""

    target: float = -math.inf
    solutions: float = math.inf
    stall_seconds: float = math.inf


class Watchdog:
    """The clock of a solve, which leaves out compiling, and the reason why the solve must stop."""

    def __init__(
        self, time_limit: float = math.inf, memory_limit: float = math.inf, work_limit: float = math.inf
    ) -> None:
        self.control = Control()
        self.reason: Status | None = None
        self.time_limit, self.memory_limit = time_limit, memory_limit
        self.work, self._last_work = 0, int(min(work_limit * WORK_PER_SECOND, UNLIMITED))
        self.goals, self._solutions, self._stalled_at = Goals(), 0, math.inf
        self.failed_parts: dict[str, str] = {}  # switched off after an exception, each with its warning
        self.callers_error: Exception | None = None  # raised by one of the caller's own functions
        self.on_main_thread = threading.current_thread() is threading.main_thread()
        self._start, self._compiled_before = time.perf_counter(), runtime.compile_seconds()

    def compile_seconds(self) -> float:
        """The time that has gone into compiling since the solve began."""
        return runtime.compile_seconds() - self._compiled_before

    def elapsed(self) -> float:
        """The seconds of the solve so far."""
        return max(0.0, time.perf_counter() - self._start - self.compile_seconds())

    def stop(self, reason: Status) -> None:
        """Raise the flag that every loop polls. The first reason stands."""
        self.reason = self.reason or reason
        self.control.stop = True

    def charge(self, work: int) -> None:
        """Count work toward the limit that repeats. Only the thread that leads the solve may call this."""
        self.work += work
        if self.work >= self._last_work:
            self.stop(Status.WORK_LIMIT)

    def work_left(self) -> int:
        """The most that a kernel should spend before it returns and is charged."""
        return max(0, self._last_work - self.work)

    def note_solution(self, objective: float) -> None:
        """Count an improving solution of the whole model, and stop if it meets a goal."""
        self._solutions += 1
        self._stalled_at = self.elapsed() + self.goals.stall_seconds
        if objective <= self.goals.target:
            self.stop(Status.TARGET_REACHED)
        elif self._solutions >= self.goals.solutions:
            self.stop(Status.SOLUTION_LIMIT)

    def check_limits(self) -> None:
        """Stop if the time or the memory has run out. The ticker's thread calls this."""
        if self.elapsed() >= min(self.time_limit, self._stalled_at):
            self.stop(Status.TIME_LIMIT if self.time_limit <= self._stalled_at else Status.STALL_LIMIT)
        if self.memory_limit < math.inf:
            with contextlib.suppress(OSError, MemoryError):  # no descriptor or memory to spare: the next look may do
                used = resident_megabytes()
                self.control.short_of_memory = used > NEAR_MEMORY_LIMIT * self.memory_limit
                if used > self.memory_limit:
                    self.stop(Status.MEMORY_LIMIT)

    @contextlib.contextmanager
    def watching(self) -> Iterator[None]:
        """Enforce the limits, and turn Ctrl-C into a clean stop."""
        self.check_limits()
        self.charge(0)
        try:
            _ticker.add(self)
            with signals.stopping(lambda: self.stop(Status.INTERRUPTED)):
                yield
        finally:
            _ticker.remove(self)


class _Ticker:
    """One thread serves every solve in hand and ends when it finds none, so a run of short solves starts few."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._lock = threading.RLock()
        self._watchdogs: set[Watchdog] = set()
        self._running = False

    def add(self, watchdog: Watchdog) -> None:
        with self._lock:
            self._watchdogs.add(watchdog)
            if not self._running:
                _thread.start_new_thread(self._run, ())  # unlike Thread.start, this does not wait for the thread
                self._running = True

    def remove(self, watchdog: Watchdog) -> None:
        with self._lock:
            self._watchdogs.discard(watchdog)

    def _run(self) -> None:
        for tick in itertools.count(1):
            time.sleep(WATCH_SECONDS)
            with self._lock:
                if not (watchdogs := list(self._watchdogs)):
                    self._running = False
                    return
            for watchdog in watchdogs:
                watchdog.check_limits()
                if watchdog.on_main_thread and tick % WATCHES_PER_SIGNAL_CHECK == 0:
                    watchdog.control.signals_due = True


_ticker = _Ticker()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_ticker.reset)  # a child has none of its parent's threads
