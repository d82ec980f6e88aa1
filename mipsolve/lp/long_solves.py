"""Show that a long LP solve is alive, without changing its course."""

import contextlib
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace
from typing import TypeVar

import numpy as np

from mipsolve.core.run import Run
from mipsolve.jit import runtime
from mipsolve.simplex.program import LinearProgram

LONG_FROM = 20_000  # nonzeros
REPORT_SECONDS = 0.5

Answer = TypeVar("Answer")


@contextlib.contextmanager
def on_second_thread(run: Run, task: Callable[[], Answer]) -> Iterator["Future[Answer]"]:
    """Run a task beside the block, which ends only when the task has. An exception in the block halts the solve."""
    with ThreadPoolExecutor(1, "mipsolve simplex") as thread:
        try:
            future = thread.submit(np.errstate(all="ignore")(task))
            yield future
            wait([future])
        except BaseException:
            run.control.stop = True
            raise


class PivotReporter:
    """Reports an LP's pivots on top of those that the run had counted when this was made."""

    def __init__(self, run: Run, lp: LinearProgram) -> None:
        self.run, self.lp, self._others = run, lp, run.counts["iterations"] - lp.iterations

    def during(self, task: Callable[[], Answer]) -> Answer:
        """Do a task that pivots, on a second thread while this one reports, if anyone is listening."""
        run = self.run
        if not run.request.listener or self.lp.problem.matrix.nnz < LONG_FROM:
            return task()
        with on_second_thread(run, task) as future:
            while not wait([future], REPORT_SECONDS).done:
                if not runtime.is_compiling():
                    run.emit(replace(run.progress(), iterations=self._others + self.lp.iterations))
        return future.result()
