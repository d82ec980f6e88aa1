"""The default method."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mipsolve.core.problem import Problem
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.jit import Floats, Ints, floats
from mipsolve.lp.ladder import checked_verdict
from mipsolve.lp.linear import solve_linear
from mipsolve.search.driver import Search
from mipsolve.search.lazy import solve_with_callbacks
from mipsolve.simplex.program import LinearProgram

VERDICTS = (Status.OPTIMAL, Status.INFEASIBLE)
STILL_SHARE = 1e-9  # of a ray's largest entry: a smaller one is round-off


def branch_and_bound(run: Run) -> Status:
    """Solve the run's problem. If `run.objective` was set beforehand, INFEASIBLE means that nothing is better."""
    return solve_with_callbacks(run, _solve_known) if run.request.lazy or run.request.separator else _solve_known(run)


def _solve_known(run: Run) -> Status:
    if run.problem.is_continuous:
        return solve_linear(run)
    status = Search(run).solve()
    return _decide_unbounded(run) if status == Status.UNBOUNDED else status


def _decide_unbounded(run: Run) -> Status:
    """The relaxation is unbounded.

    With rational data an integer problem is then unbounded if it is feasible at all. A disjunction that the ray
    runs through may cut the ray off, so the problem is split on those first.
    """
    pending, least = [run.problem], math.inf
    while pending:
        problem = pending.pop()
        lp = LinearProgram(problem, run.control)
        ray = checked_verdict(run, lp, lp.solve()).ray
        unbounded = ray is not None
        run.counts["iterations"] += lp.iterations
        if ray is not None and (pieces := list(_split(problem, ray))):
            pending += pieces
            continue
        piece = replace(problem, cost=floats(problem.columns)) if unbounded else problem
        nodes = run.nodes_left()
        with run.child(piece, node_limit=nodes) as child:
            status = Search(child).solve()
            if status == Status.UNBOUNDED:
                # The problem as given has no ray, so this one comes of round-off in presolve.
                search = Search(child)
                search.totals.as_read = True
                status = search.solve()
        run.counts["nodes"] += child.counts["nodes"]
        if child.values is not None:
            if unbounded:
                run.store.discard_solutions()
                return Status.UNBOUNDED
            run.offer(child.values, "tree")
        if status not in VERDICTS:
            return Status.NUMERICAL_ERROR if status == Status.UNBOUNDED else status
        least = min(least, child.bound if child.solutions else math.inf)
    run.raise_bound(least)
    return Status.OPTIMAL if run.solutions else Status.INFEASIBLE


def _within(problem: Problem, columns: Ints | int, lower: float, upper: float) -> Problem:
    narrowed = replace(problem, lower=problem.lower.copy(), upper=problem.upper.copy())
    narrowed.lower[columns] = np.maximum(problem.lower[columns], lower)
    narrowed.upper[columns] = np.minimum(problem.upper[columns], upper)
    return narrowed


def _split(problem: Problem, ray: Floats) -> Iterator[Problem]:
    """The cases of one undecided disjunction along which the ray moves; none if there is no such disjunction."""
    rules, moves = problem.disjunctions, np.abs(ray) > STILL_SHARE * np.abs(ray).max()
    for column, lower, upper in zip(rules.semi_column, rules.semi_lower, rules.semi_upper, strict=True):
        if moves[column] and problem.lower[column] <= 0 <= problem.upper[column]:
            yield from (_within(problem, column, 0, 0), _within(problem, column, lower, upper))
            return
    for switch, value, slack in zip(rules.switch_column, rules.switch_value, rules.slack_column, strict=True):
        if moves[slack] and problem.lower[switch] <= value <= problem.upper[switch]:
            yield _within(_within(problem, switch, value, value), slack, 0, 0)
            yield _within(problem, switch, 1 - value, 1 - value)
            return
    for members, kind in rules.ordered_sets():
        open_places = np.flatnonzero((problem.lower[members] != 0) | (problem.upper[members] != 0))
        if moves[members].any() and np.ptp(open_places) >= kind:
            middle = (open_places[0] + open_places[-1] + kind - 1) // 2
            yield from (
                _within(problem, members[middle + 1 :], 0, 0),
                _within(problem, members[: middle + 2 - kind], 0, 0),
            )
            return
