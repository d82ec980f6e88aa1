"""Re-solve a warm LP and check its verdict in one compiled call, with no run, watchdog or dictionary.

The checks are those of every LP: the simplex proves its bound or its infeasibility, and the point is tried on the
model's own matrix and bounds. Whatever is not a clean verdict within a short budget goes on in the general way.
"""

import math
import time
from dataclasses import fields

import numpy as np

from mipsolve import solver
from mipsolve.api import Query
from mipsolve.core.basis import AT_LOWER, AT_UPPER, AT_ZERO, BASIC, Basis
from mipsolve.core.budget import UNLIMITED
from mipsolve.core.limits import WORK_PER_SECOND, Control
from mipsolve.core.options import Options
from mipsolve.core.result import Part, Quality, Result, Status, by_name
from mipsolve.core.sparse import Compressed
from mipsolve.incremental.layout import Snapshot
from mipsolve.incremental.warm_start import WarmStart
from mipsolve.jit import Bytes, Floats, State, inline, kernel, runtime
from mipsolve.simplex.ladder import FINE, LEAST_LEANING, LEAST_SIZE, is_accurate, optimize_checked
from mipsolve.simplex.outcome import FAILED, INFEASIBLE, OPTIMAL
from mipsolve.simplex.state import Simplex, total_work, true_value
from mipsolve.simplex.values import refine_values

WORK = 20_000_000  # about the time between two looks of a watchdog
WORK_PER_LIMIT_SECOND = 500_000  # what even uncompiled kernels get done
NEVER_STOPPED = Control()
# The options that this path follows, and those that a warm LP has no use for. Any other must have its default.
FOLLOWED = {"relax", "maximize", "time_limit", "feasibility_tolerance", "integrality_tolerance"}
UNUSED = {"lp", "node_limit", "gap", "absolute_gap", "threads", "seed", "presolve", "cuts", "heuristics", "emphasis"}


class Check(State):
    """What the caller allows, and then what was found. The errors are the largest, in the model's own units."""

    sign: float
    tolerance: float
    work: int
    pivots: int
    objective: float  # without the offset
    primal_error: float
    dual_error: float


@inline
def status_of(lp: Simplex, variable: int, price: float) -> int:
    """As in a `Basis`, given the reduced cost. A fixed variable is on the side that this favours."""
    if lp.position[variable] >= 0:
        return BASIC
    lower, upper = lp.lower[variable], lp.upper[variable]
    if price < 0.0 if lower == upper else lp.value[variable] == upper:
        return AT_UPPER
    return AT_ZERO if lower == -math.inf else AT_LOWER


@kernel
def read_answer(lp: Simplex, matrix: Compressed, vectors: Floats, check: Check, answer: Floats, status: Bytes) -> bool:
    """Fill in the variables' values and then their prices, and say whether they pass. One pass over the model's matrix.

    Only the columns' values and the rows' duals come from the simplex.
    """
    columns, total = lp.columns, lp.columns + lp.rows
    lower, upper, cost = vectors[:total], vectors[total : 2 * total], vectors[2 * total :]
    value, price, activity, dual = answer[:total], answer[total:], answer[columns:total], answer[total + columns :]
    for row in range(lp.rows):
        activity[row], dual[row] = 0.0, lp.reduced[columns + row] / (lp.scale[columns + row] * lp.cost_scale)
    objective = primal_error = dual_error = mass = 0.0
    for column in range(columns):
        level, rate = min(max(true_value(lp, column), lower[column]), upper[column]), check.sign * cost[column]
        for k in range(matrix.start[column], matrix.start[column + 1]):
            rate -= matrix.value[k] * dual[matrix.index[k]]
        if level != 0.0:
            objective += cost[column] * level
            for k in range(matrix.start[column], matrix.start[column + 1]):
                activity[matrix.index[k]] += matrix.value[k] * level
        value[column], price[column] = level + 0.0, rate
    for variable in range(total):
        rate, level = price[variable], value[variable]
        status[variable] = side = status_of(lp, variable, rate)
        if lower[variable] < upper[variable]:
            dual_error = max(dual_error, -rate if side == AT_LOWER else rate if side == AT_UPPER else abs(rate))
        primal_error, mass = max(primal_error, lower[variable] - level, level - upper[variable]), mass + abs(level)
        price[variable] = 0.0 if side == BASIC else check.sign * rate + 0.0
    check.objective, check.primal_error, check.dual_error = objective, primal_error + 0.0, dual_error + 0.0
    lp.work += len(matrix.index) + 4 * total
    reached = check.sign * objective + lp.offset
    is_proved = is_accurate(lp, FINE) and abs(reached - lp.proved) <= FINE * (LEAST_SIZE + abs(reached))
    return is_proved and lp.evidence.leaning <= LEAST_LEANING and primal_error <= check.tolerance and mass < math.inf


@kernel
def solve_and_check(
    lp: Simplex, matrix: Compressed, vectors: Floats, check: Check, answer: Floats, status: Bytes
) -> int:
    """OPTIMAL only if the answer passes. The first try trusts updated factors, and the second does not."""
    first_work, first_pivot, outcome = total_work(lp), lp.iterations, FAILED
    lp.last_work = first_work + check.work
    for attempt in range(2):
        lp.careful = attempt > 0
        outcome = optimize_checked(lp, math.inf, UNLIMITED, FINE)
        if outcome != OPTIMAL:
            break
        refine_values(lp)
        if read_answer(lp, matrix, vectors, check, answer, status):
            break
        outcome, lp.factored = FAILED, False
    lp.careful, lp.last_work = False, UNLIMITED
    check.work, check.pivots = total_work(lp) - first_work, lp.iterations - first_pivot
    return outcome


def is_quick(query: Query) -> bool:
    """Whether the query asks for nothing that only a run can give."""
    plain, defaults = Query(options=query.options), Options()
    others = {each.name for each in fields(Options)} - FOLLOWED - UNUSED
    same = all(getattr(query.options, name) == getattr(defaults, name) for name in others)
    return same and query == plain and query.options.time_limit * WORK_PER_LIMIT_SECOND >= 1


def solve_quickly(warm: WarmStart, now: Snapshot, options: Options) -> Result | None:
    """The result, or None if the general path must take over. It then goes on from where this one stopped."""
    start, compiled, tolerances = time.perf_counter(), runtime.compile_seconds(), options.tolerances
    (matrix, column_names, row_names), check = now.layout, Check()
    columns, total = len(column_names), len(column_names) + len(row_names)
    answer, status = np.empty(2 * total), np.empty(total, np.int8)
    check.sign, check.tolerance = now.sign, tolerances.feasibility
    check.work = work = int(min(WORK, WORK_PER_LIMIT_SECOND * options.time_limit))
    with runtime.policy(solver.MOST_INTERPRETED_SECONDS, None), np.errstate(all="ignore"):
        if not warm.follow(now, options, NEVER_STOPPED, work):
            return None
        assert warm.lp
        outcome = solve_and_check(warm.lp.state, matrix, now.vectors, check, answer, status)
    warm.pivots += check.pivots
    if outcome != OPTIMAL and (outcome != INFEASIBLE or tolerances.are_loose):
        return None
    remedies, pivots = warm.lp.take_remedies(), warm.take_pivots()
    compiled = runtime.compile_seconds() - compiled
    seconds = max(0.0, time.perf_counter() - start - compiled)
    result = Result(
        Status.INFEASIBLE,
        options.method,
        counts={"nodes": 0, "branches": 0, "iterations": pivots},
        seconds={"compile": compiled, "solve": seconds},
        parts={"simplex": Part(1, seconds, pivots)} | {name: Part(calls) for name, calls in remedies.items()},
        model=now.model,
        options=options,
        work=check.work / WORK_PER_SECOND,
    )
    if outcome == OPTIMAL:
        x, duals, reduced = answer[:columns], answer[total + columns :], answer[total : total + columns]
        result.status, result.x, result.row_duals, result.column_duals = Status.OPTIMAL, x, duals, reduced
        result.objective = result.bound = check.objective + now.offset + 0.0
        result.activities, result.basis = answer[columns:total], lambda: Basis(status[:columns], status[columns:])
        result.values, result.duals = lambda: by_name(column_names, x), lambda: by_name(row_names, duals)
        result.reduced_costs = lambda: by_name(column_names, reduced)
    primal, dual = (check.primal_error, check.dual_error) if outcome == OPTIMAL else (None, None)
    result.quality = lambda: Quality(primal, dual, None, [name.removeprefix("ladder/") for name in remedies])
    return result
