"""Solve a problem whose rows are not all known: those of a callback join it as points break them."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mipsolve.checkpoint.schedule import Checkpointer
from mipsolve.core.basis import Basis
from mipsolve.core.problem import Problem
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.lp.linear import solve_linear
from mipsolve.search.driver import Search
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram

MOST_ROOT_ROUNDS = 200
STALLED_ROUNDS = 20  # of cuts in which the bound does not rise
LEAST_RISE = 1e-7  # relative
# An unbounded relaxation is searched within ever larger boxes. Past the last, doubles cannot tell whole values apart.
BOXES = 1e3, 1e6, 1e9, 1e12, 1e15
BOX_GAP, BOX_NODES = 0.5, 1000  # any point far out will do

Method = Callable[[Run], Status]


def solve_with_callbacks(run: Run, solve_known: Method) -> Status:
    """`solve_known` solves a problem whose rows are all known."""
    run = run.varied(presolve=False)  # most of presolve reasons from the absence of other rows
    Checkpointer(run).restore_rows()
    while True:
        status = _solve_linear(run) if run.problem.is_continuous else _search(run)
        if status != Status.UNBOUNDED:
            return status
        run = run.varied(resume=None, start_basis=None)
        if verdict := _look_far_out(run, solve_known):
            return verdict


def _solve_linear(run: Run) -> Status:
    lp = LinearProgram(run.problem, run.control, run.options.seed)
    while True:
        status = solve_linear(run, lp)
        run = run.varied(resume=None, start_basis=None)
        if run.problem.rows == lp.rows or status != Status.OPTIMAL:
            return status
        run.store.linear = None
        lp.add_rows(*run.problem.rows_from(lp.rows))


def _search(run: Run) -> Status:
    if not run.options.resume:
        run = run.varied(start_basis=_add_root_rows(run))
    return Search(run).solve()


def _add_root_rows(run: Run) -> Basis:
    """Rows found before the search begins are the problem's own, so they propagate and the cuts build on them."""
    lp, bounds = LinearProgram(run.problem.with_whole_bounds(), run.control, run.options.seed), []
    if run.request.start_basis and len(run.request.start_basis.rows) == lp.rows:
        lp.set_basis(run.request.start_basis)
    for _ in range(MOST_ROOT_ROUNDS):
        with run.timed("root/lp"):
            if lp.solve() != Outcome.OPTIMAL:
                break
        run.raise_bound(lp.bound)
        run.report_progress()
        values = lp.values()
        if (np.abs(values - np.round(values))[run.problem.integer] <= INTEGRALITY).all():
            run.offer(values, "relaxation")
        else:
            run.separate(values)
        if run.problem.rows == lp.rows:
            break
        lp.add_rows(*run.problem.rows_from(lp.rows))
        bounds.append(lp.bound)
        if len(bounds) > STALLED_ROUNDS and bounds[-1] - bounds[-STALLED_ROUNDS] <= LEAST_RISE * abs(bounds[-1]):
            break
    run.counts["iterations"] += lp.iterations
    return lp.basis()


def _boxed(problem: Problem, size: float) -> Problem:
    lower = np.where(problem.lower > -math.inf, problem.lower, np.minimum(problem.upper, 0) - size)
    upper = np.where(problem.upper < math.inf, problem.upper, np.maximum(problem.lower, 0) + size)
    return replace(problem, lower=lower, upper=upper)


def _look_far_out(run: Run, solve_known: Method) -> Status | None:
    """The relaxation is unbounded, which is no verdict yet. None if the callback has added rows."""
    rows = run.problem.rows
    with run.child(run.problem, presolve=True) as known:
        status = solve_known(known)
    if status != Status.UNBOUNDED:
        if known.values is not None:
            run.offer(known.values, "tree")
        run.raise_bound(known.bound)
        return None if run.problem.rows > rows and not run.control.stop else run.watchdog.reason or status
    for size in BOXES if run.request.lazy else ():
        with run.child(_boxed(run.problem, size), gap=BOX_GAP, node_limit=BOX_NODES, presolve=True) as boxed:
            solve_known(boxed)
        if boxed.values is not None:
            run.offer(boxed.values, "tree")
        if run.control.stop or run.problem.rows > rows:
            return run.watchdog.reason
    if run.request.lazy and boxed.values is None:
        run.warn("the known rows leave the model unbounded, but no point far out was found to put before the callback")
        return Status.NUMERICAL_ERROR
    if run.request.lazy:
        run.warn(
            f"the callback accepted a point of size {BOXES[-1]:.0e}; a row that binds only beyond that is not seen"
        )
    run.store.discard_solutions()
    return Status.UNBOUNDED
