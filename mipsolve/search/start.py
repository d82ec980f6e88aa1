"""Make a first incumbent of the caller's start, which may be partial, or infeasible since the model has changed.

Each step keeps less of the start: all of it, with the other columns at 0 as solution files mean it; the values that it
lists; its integer values; and last the nearest integer values that are feasible, improved round the changes. Each
is a short search.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from mipsolve.core.feasibility import Violation, describe, model_violations
from mipsolve.core.problem import Problem, extend_point
from mipsolve.core.run import Run
from mipsolve.core.strategy import SUB_MIP
from mipsolve.heuristics.locality import nearness
from mipsolve.jit import Flags, Floats, as_ints, flags, floats
from mipsolve.lp.linear import solve_linear
from mipsolve.search.driver import Search

TURNS = 20  # of a usual heuristic, for each search
COMPLETION_GAP, DISTANCE_GAP = 0.001, 0.25  # the main search goes on from here, so near is good enough
FREED = 3  # integer columns for each one that a repair has changed
UNCHANGED = 1e-4  # a value that moves by less was only saved with too few digits


def offer_start(run: Run, given: dict[int, float], repair: bool = True) -> str | None:
    """Return why the start was of no use, or None."""
    model, problem = run.model, run.problem.with_whole_bounds()
    assert model
    columns, values, listed = as_ints(list(given)), floats(model.columns), flags(problem.columns)
    values[columns], listed[columns] = list(given.values()), True
    values = extend_point(model, values)
    broken = model_violations(model, values[: model.columns], problem.tolerances)
    if not broken and (run.offer(values, "start") or run.problem.rows == problem.rows):
        return None if run.solutions else "it is not as good as the cutoff"
    obstacle = _obstacle(run, values, listed, broken)
    point = np.clip(np.where(problem.integer, np.round(values), values), problem.lower, problem.upper)
    decided = listed & problem.integer
    with run.timed("start") as part:
        found = None if obstacle else _complete(run, point, listed)
        if found is None and decided.any() and (obstacle or (listed & ~decided).any()):
            found = _complete(run, point, decided)
        if found is None and decided.any() and repair:
            nearest = _search(run, _distance_problem(run.problem, point, decided), DISTANCE_GAP)
            if nearest is not None:  # it was found without regard to the costs, so the other columns are chosen again
                nearest = nearest[: problem.columns]
                found = _complete(run, nearest, decided, known=nearest)
        if found is not None:
            part.gains += run.offer(found, "start")
            _improve(run, found, decided & (np.abs(found - point) > UNCHANGED))
    obstacle = obstacle or "no feasible completion of its values was found"
    if found is None:
        return obstacle
    if (moved := listed & (np.abs(found - values) > UNCHANGED)).any():
        changed = f"{(moved & decided).sum():,} of its {decided.sum():,} integer values were changed"
        repaired = changed if (moved & decided).any() else "only its integer values were kept"
        run.warn(f"the start was repaired: {obstacle}, so {repaired}")
    return None if run.solutions else "its completion is not as good as the cutoff"


def _obstacle(run: Run, values: Floats, listed: Flags, broken: list[Violation]) -> str | None:
    """The worst of what the listed values break, whatever values the other columns take."""
    model, problem = run.model, run.request.problem
    assert model
    if not broken:
        return "the lazy callback refuses it"
    lower, upper = np.where(listed, values, problem.lower), np.where(listed, values, problem.upper)
    positive, negative = problem.matrix.maximum(0), problem.matrix.minimum(0)
    positive.eliminate_zeros()  # a stored zero times an infinite bound would be NaN
    negative.eliminate_zeros()
    least, most = positive @ lower + negative @ upper, positive @ upper + negative @ lower
    missed = np.fmax(problem.row_lower - most, least - problem.row_upper)

    def certain(violation: Violation) -> Violation:
        if violation.kind == "row":
            return replace(violation, amount=min(violation.amount, missed[violation.index]))
        if violation.kind == "indicator":
            indicator = model.indicators[violation.index]
            involved = [indicator.column, *model.matrix[[indicator.row]].nonzero()[1]]
        else:
            involved = list(model.sets[violation.index].columns) if violation.kind == "set" else [violation.index]
        known = violation.kind == "set" or listed[involved].all()  # further zeros never break a set
        return violation if known else replace(violation, amount=0.0)

    worst = max(map(certain, broken), key=lambda violation: violation.amount)
    return describe(model, worst) if worst.amount > problem.tolerances.feasibility else None


def _search(run: Run, problem: Problem, gap: float, known: Floats | None = None) -> Floats | None:
    """The best point that a short search finds. The problem's first columns are the run's."""
    if run.limit():
        return known
    hint = run.request.hint
    changes: dict[str, Any] = {"gap": gap, "absolute_gap": 0.0, "cutoff": None, "scheduler": None, "certificate": None}
    if hint is not None:
        changes["hint"] = np.append(hint, floats(problem.columns - len(hint), np.nan))
    if run.request.lazy:
        changes |= {"lazy": run.lazy_rows_broken_by, "presolve": False}
    with run.child(problem, **changes) as child:
        if known is not None:
            child.offer(known, "start")
        if problem.is_continuous:
            solve_linear(child)
        else:
            Search(child, TURNS * SUB_MIP.turn(problem.matrix.nnz)).solve()
    return child.values


def _complete(run: Run, point: Floats, fixed: Flags, known: Floats | None = None) -> Floats | None:
    lower, upper = np.where(fixed, point, run.problem.lower), np.where(fixed, point, run.problem.upper)
    return _search(run, replace(run.problem, lower=lower, upper=upper), COMPLETION_GAP, known)


def _improve(run: Run, found: Floats, changed: Flags) -> None:
    """A repair heeds no costs, so search again round its changes, with the nearest integer columns free."""
    if changed.any():
        urgency = nearness(run.problem, as_ints(np.flatnonzero(changed)), np.random.default_rng(run.options.seed))
        integer, fixed = np.flatnonzero(run.problem.integer), run.problem.integer.copy()
        fixed[integer[np.argsort(-urgency[integer], kind="stable")[: FREED * changed.sum()]]] = False
        if (better := _complete(run, found, fixed, known=found)) is not None:
            run.offer(better, "start")


def _distance_problem(problem: Problem, point: Floats, measured: Flags) -> Problem:
    """Minimise the sum of |x - point| over the measured columns. One inside its bounds needs a column for that."""
    at_lower, at_upper = measured & (point <= problem.lower), measured & (point >= problem.upper)
    inside = np.flatnonzero(measured & ~at_lower & ~at_upper)
    cost, count = at_lower * 1.0 - at_upper, len(inside)
    picked, own = sparse.eye_array(problem.columns, format="csr")[inside], sparse.eye_array(count)
    return replace(
        problem,
        matrix=sparse.block_array([[problem.matrix, None], [-picked, own], [picked, own]], format="csc"),
        cost=np.append(cost, floats(count, 1.0)),
        offset=-float(cost @ point),
        lower=np.append(problem.lower, floats(count)),
        upper=np.append(problem.upper, floats(count, np.inf)),
        row_lower=np.concatenate([problem.row_lower, -point[inside], point[inside]]),
        row_upper=np.append(problem.row_upper, floats(2 * count, np.inf)),
        integer=np.append(problem.integer, flags(count)),
    )
