"""The rate of the interior-point method's sparse Cholesky factorisation, beside LAPACK's dense one, on one thread.

Only the operations on nonzeros of the factor count, not those on the zeros that supernodes store.
"""

import argparse
import math
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy.linalg import lapack

import mipsolve
from mipsolve.core.problem import from_model
from mipsolve.core.run import Run
from mipsolve.interior.barrier import Barrier
from mipsolve.interior.blas import blas_threads
from mipsolve.interior.cholesky import factorize
from mipsolve.interior.newton import assemble
from mipsolve.lp.interior_method import InteriorMethod
from mipsolve.presolve import presolve
from mipsolve.simplex.program import LinearProgram

DENSE_SIZE = 3000
REPEATS = 5


def least_seconds(prepare: Callable[[], object], task: Callable[[], object]) -> float:
    least = math.inf
    for _ in range(REPEATS):
        prepare()
        start = time.perf_counter()
        task()
        least = min(least, time.perf_counter() - start)
    return least


def dense_rate() -> float:
    matrix = np.asfortranarray(np.eye(DENSE_SIZE) + 1)
    copy = matrix.copy("F")
    seconds = least_seconds(lambda: np.copyto(copy, matrix), lambda: lapack.dpotrf(copy, 1, 0, overwrite_a=1))
    return DENSE_SIZE**3 / 3 / seconds


def table_row(path: Path, dense: float) -> str:
    run = Run.of(from_model(mipsolve.read(path)).relaxed())
    lp = LinearProgram(presolve(run, run.problem).problem)
    method = InteriorMethod(run, lp, lp.state.lower, lp.state.upper)
    list(method.trials())
    if not (plan := method.plan()):
        return f"| `{path.name}` | does not fit in the memory |"
    barrier = Barrier(plan, True, run.control)
    next(barrier.iterate())
    system, supernodes = barrier.system, plan.supernodes
    seconds = least_seconds(lambda: assemble(system, run.control), lambda: factorize(system.factor, run.control))
    rate = supernodes.operations / seconds
    cells = f"{plan.ordering} | {supernodes.nonzeros / 1e6:.1f} M | {1e3 * seconds:.0f} ms | {rate / 1e9:.0f}"
    return f"| `{path.name.partition('.')[0]}` | {cells} | {rate / dense:.0%} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", type=Path, nargs="+")
    paths = parser.parse_args().models
    with blas_threads(1):
        dense = dense_rate()
        print(f"dpotrf on {DENSE_SIZE:,} rows: {dense / 1e9:.0f} Gflop/s\n")
        print("| Model | Ordering | Nonzeros of L | Time | Gflop/s | Of dpotrf |\n|---|---|---|---|---|---|")
        for path in paths:
            print(table_row(path, dense), flush=True)


if __name__ == "__main__":
    main()
