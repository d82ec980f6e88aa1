"""Simulate the speed-up of many threads on a machine that has few cores.

Each search really runs with that many threads, and so takes the course that it would on a large machine. Its length is
the counted work on its critical path, plus the processor time of the serial parts that count none: presolve, setting up
the workers, their meetings and the scheduler. It leaves out waits for memory and for Python's lock.
"""

import argparse
import contextlib
import time
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean
from typing import Any
from unittest.mock import patch

import mipsolve
from mipsolve.core.limits import WORK_PER_SECOND
from mipsolve.core.problem import from_model
from mipsolve.core.run import Run
from mipsolve.portfolio.rounds import TreeRounds
from mipsolve.portfolio.scheduler import Scheduler
from mipsolve.search.driver import Search

SERIAL_PARTS = (Search, "_presolve"), (TreeRounds, "_set_up"), (TreeRounds, "_collect"), (Scheduler, "next_turn")


def simulated_seconds(model: mipsolve.Model, threads: int) -> tuple[float, float, int]:
    """The whole length, its serial part that counts no work, and the nodes."""
    run, serial = Run.of(from_model(model), mipsolve.Options(threads=threads)), [0.0]

    def timed(method: Callable[..., Any]) -> Callable[..., Any]:
        def call(owner: Any, *arguments: Any) -> Any:
            start, answer = time.thread_time(), method(owner, *arguments)
            if owner.run is run:  # and not a sub-MIP's
                serial[0] += time.thread_time() - start
            return answer

        return call

    with contextlib.ExitStack() as stack:
        for kind, name in SERIAL_PARTS:
            stack.enter_context(patch.object(kind, name, timed(getattr(kind, name))))
        search = Search(run)
        search.solve()
    return search.totals.span / WORK_PER_SECOND + serial[0], serial[0], run.counts["nodes"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="+")
    parser.add_argument("--threads", type=int, nargs="+", default=[8, 32])
    args = parser.parse_args()
    gains: dict[int, list[float]] = {threads: [] for threads in args.threads}
    for path in args.models:
        model = mipsolve.read(path)
        alone, _, nodes = simulated_seconds(model, 1)
        print(f"{Path(path).name}: {alone:.1f} s and {nodes:,} nodes on one thread", flush=True)
        for threads, found in gains.items():
            seconds, serial, nodes = simulated_seconds(model, threads)
            found.append(alone / seconds)
            print(f"  {threads:3} threads: {found[-1]:.1f} times, {nodes:,} nodes, {serial / seconds:.0%} uncounted")
    print("; ".join(f"{threads} threads: {geometric_mean(found):.1f} times" for threads, found in gains.items()))


if __name__ == "__main__":
    main()
