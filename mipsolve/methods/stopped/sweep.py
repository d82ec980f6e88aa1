"""Step the objective away from the continuous optimum. The first hyperplane with an integer point is optimal."""

import itertools
import math
from dataclasses import replace

import numpy as np

from mipsolve.core.errors import InputError
from mipsolve.core.objective import objective_grid
from mipsolve.core.problem import Problem
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.events import Relaxed
from mipsolve.jit import Floats, floats
from mipsolve.methods.stopped.hyperplane import (
    TRACE_HEADINGS,
    TRACE_LINE,
    Endless,
    Hyperplanes,
    column_name,
)
from mipsolve.methods.stopped.special_cuts import special_cuts, with_whole_sides
from mipsolve.methods.verdicts import Unsolved, fall_back, solved
from mipsolve.search.solve import branch_and_bound
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram

MOST_EMPTY = 1000  # empty hyperplanes with no last one in sight, before asking whether there is any solution


def solve(run: Run) -> Status:
    """Solve a pure integer problem by the stopped simplex method."""
    problem = run.problem.with_whole_bounds()
    if reason := _unsuitable(run, problem):
        raise InputError(f"{reason}; the stopped simplex does not apply, so use the default method")
    run.counts.update(stops=0, problems=0, hyperplanes=0, skipped=0)
    try:
        return _sweep(run, *with_whole_sides(problem, run.control))
    except Unsolved:
        return fall_back(run, "an LP of the stopped simplex could not be solved accurately")
    except Endless as endless:
        return fall_back(run, f"{column_name(run, endless.column)} has no last value to stop at, for want of a bound")


def _unsuitable(run: Run, problem: Problem) -> str | None:
    if problem.disjunctions:
        return "the model has semi-continuous columns, special ordered sets or indicators"
    if len(continuous := np.flatnonzero(~problem.integer & (problem.lower < problem.upper))):
        return f"{column_name(run, continuous[0])} is continuous, and every column must be integer"
    if not objective_grid(problem).step:
        return "the costs are not whole multiples of one step, so the objective has no next value"
    return None


def _sweep(run: Run, problem: Problem, row_steps: Floats) -> Status:
    lp = LinearProgram(problem, run.control)
    outcome = solved(run, lp)
    if outcome == Outcome.INFEASIBLE:
        return Status.INFEASIBLE
    if outcome == Outcome.UNBOUNDED:
        # With rational data, any integer point is then the start of an endless ray of them.
        aimless = replace(problem, cost=floats(problem.columns), offset=0.0)
        return Status.INFEASIBLE if Hyperplanes(run, aimless, 1.0, None).search(0.0) is None else Status.UNBOUNDED
    run.emit(Relaxed(run.sign * lp.objective, run.counts["iterations"]))
    grid = objective_grid(problem)
    first = grid.round_up(lp.bound)
    run.raise_bound(first)
    cuts = special_cuts(lp, row_steps) if run.options.special_cuts else None
    planes, last = Hyperplanes(run, problem, grid.step, cuts), _last_value(run, lp)
    if run.options.trace:
        run.note(TRACE_LINE.format(*TRACE_HEADINGS))
    for number in itertools.count():
        objective = first + number * grid.step
        if number == MOST_EMPTY and min(last, run.objective) == math.inf:
            last = _value_of_any_solution(run)
        if objective > last + grid.step / 2:
            break
        run.raise_bound(objective)
        if objective >= run.cutoff():
            break
        if limit := run.limit():
            return limit
        if (point := planes.search(objective)) is not None:
            run.offer(point, "stopping")
            break
    return Status.OPTIMAL if run.solutions else Status.INFEASIBLE


def _last_value(run: Run, lp: LinearProgram) -> float:
    """The far end of the objective over the relaxation."""
    lp.set_cost(-lp.problem.cost, -lp.problem.offset)
    return -lp.bound if solved(run, lp) == Outcome.OPTIMAL else math.inf


def _value_of_any_solution(run: Run) -> float:
    """Minus infinity if there is none, which no number of hyperplanes could show."""
    run.note("The objective has no last value; asking branch and bound whether there is any solution")
    with run.child(replace(run.problem, cost=floats(run.problem.columns))) as child:
        status = branch_and_bound(child)
    if child.values is not None:
        run.offer(child.values, "tree")
        return run.objective
    if status != Status.INFEASIBLE:
        raise Unsolved
    return -math.inf
