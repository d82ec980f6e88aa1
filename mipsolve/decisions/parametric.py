"""The optimum of an LP as an exact function of one number t, on which either its costs or its limits depend linearly.

The function is piecewise linear: concave in costs, and convex in limits. Each solve gives a tangent. Where two tangents
meet, one more solve either shows a breakpoint or gives a third tangent between them (Eisner and Severance), so k
breakpoints take about 2k warm solves.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.sparse import csc_array

from mipsolve.core.basis import Basis
from mipsolve.core.problem import Problem
from mipsolve.core.result import Status
from mipsolve.decisions.changes import ARRAYS
from mipsolve.decisions.engine import Engine
from mipsolve.decisions.variants import minimising, padded, with_columns
from mipsolve.jit import floats
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram

Point = tuple[float, float]

SAME_VALUE = 1e-10  # relative to the objective: a smaller bend is round-off
SAME_PLACE = 1e-11  # of the sweep's length


class _Unsolved(Exception):
    """A limit or the arithmetic has stopped a solve."""


@dataclass(frozen=True)
class _Tangent:
    at: float
    value: float
    slope: float
    basis: Basis

    def reaches(self, at: float) -> float:
        return self.value + self.slope * (at - self.at)


class _Line:
    """The problems between `first`, at t = 0, and `last`, at t = 1."""

    def __init__(self, engine: Engine, first: Problem, last: Problem) -> None:
        self.engine, self.first = engine, first
        steps = {name: getattr(last, name) - getattr(first, name) for name in ARRAYS}
        self.step = {name: np.where(np.isfinite(step), step, 0.0) for name, step in steps.items()}

    def at(self, t: float) -> Problem:
        return replace(self.first, **{name: getattr(self.first, name) + t * self.step[name] for name in ARRAYS})

    def tangent(self, t: float, basis: Basis | None) -> _Tangent:
        answer, step = self.engine.solve(self.at(t), basis=basis, node_limit=None), self.step
        if answer.status != Status.OPTIMAL or not (found := answer.linear):
            raise _Unsolved
        slope = step["cost"] @ found.values
        slope += found.reduced_costs @ np.where(found.reduced_costs > 0, step["lower"], step["upper"])
        slope += found.duals @ np.where(found.duals > 0, step["row_lower"], step["row_upper"])
        return _Tangent(t, answer.objective, float(slope), found.basis)

    def feasible_range(self) -> Point | None:
        """The least and greatest t with a feasible point, from an LP in which t is a column."""
        problem, (t,) = with_columns(self.first, 1, 0, 1)
        count, arrays = self.first.columns, {name: getattr(problem, name).copy() for name in ARRAYS[1:]}
        moving = []
        for name in arrays:
            places, is_lower = np.flatnonzero(self.step[name]), name.endswith("lower")
            own = np.arange(len(places))
            unit = csc_array((np.ones(len(places)), (own, places % (count + 1))), shape=(len(places), count + 1))
            rows = problem.matrix[places] if name.startswith("row") else unit
            rows = rows - csc_array((self.step[name][places], (own, np.full(len(places), t))), shape=rows.shape)
            sides, absent = arrays[name][places], floats(len(places), np.inf)
            moving.append((rows, sides, absent) if is_lower else (rows, -absent, sides))
            arrays[name][places] = -np.inf if is_lower else np.inf
        problem = replace(problem, **arrays)
        for rows, lower, upper in moving:
            problem = problem.with_rows(rows, lower, upper)
        ends = [self.engine.solve(minimising(problem, np.append(floats(count), sign))) for sign in (1.0, -1.0)]
        if ends[0].status == Status.INFEASIBLE:
            return None
        if any(end.status != Status.OPTIMAL for end in ends):
            raise _Unsolved
        return ends[0].objective, -ends[1].objective

    def bounded_end(self, t: float, toward: float) -> float | None:
        """The first t on the way with a finite optimum. Each ray tells how far it goes on paying."""
        lp = LinearProgram(self.at(t), self.engine.watchdog.control)
        while (outcome := lp.solve()) == Outcome.UNBOUNDED:
            ray = padded(lp.ray(), self.first.columns)
            rate = self.step["cost"] @ ray
            level = -float(self.first.cost @ ray) / rate if rate else np.inf
            if level == t:
                raise _Unsolved
            if not min(t, toward) <= level <= max(t, toward):
                return None
            lp.set_cost(self.at(t := float(level)).cost)
        if outcome not in (Outcome.OPTIMAL, Outcome.INFEASIBLE):
            raise _Unsolved
        return t if outcome == Outcome.OPTIMAL else None

    def finite_range(self) -> Point | None:
        if not self.step["cost"].any():
            ends = self.feasible_range()
            unbounded = ends and self.engine.solve(self.at(ends[0]), node_limit=None).status == Status.UNBOUNDED
            return None if unbounded else ends
        start = self.bounded_end(0.0, 1.0)
        end = None if start is None else self.bounded_end(1.0, start)
        return None if start is None else (start, start if end is None else end)


def optimum_along(engine: Engine, first: Problem, last: Problem) -> tuple[list[Point], bool]:
    """The points (t, optimum) at the breakpoints and at both ends of the finite part, and whether all were found."""
    line, found, complete = _Line(engine, first, last), list[_Tangent](), False
    with engine.abandonable():
        try:
            if ends := line.finite_range():
                found.append(line.tangent(ends[0], None))
                found.append(line.tangent(ends[1], found[0].basis))
                _divide(line, found)
            complete = True
        except _Unsolved:
            pass
    return _corners(sorted({each.at: each.value for each in found}.items())), complete


def _is_same(first: float, second: float, size: float) -> bool:
    return abs(first - second) <= SAME_VALUE * size


def _divide(line: _Line, found: list[_Tangent]) -> None:
    pending = [(found[0], found[1])]
    while pending:
        left, right = pending.pop()
        size = max(abs(left.value), abs(right.value), abs(left.value - line.first.offset))
        straight = _is_same(left.reaches(right.at), right.value, size) or _is_same(
            right.reaches(left.at), left.value, size
        )
        if straight or left.slope == right.slope:
            continue
        meeting = left.at + (right.reaches(left.at) - left.value) / (left.slope - right.slope)
        if left.at + SAME_PLACE < meeting < right.at - SAME_PLACE:
            line.engine.step(f"Breakpoints, after {len(found):,} solves")
            found.append(middle := line.tangent(meeting, left.basis))
            pending += [(middle, right), (left, middle)]


def _corners(points: list[Point]) -> list[Point]:
    """Leave out the points that lie on a straight piece."""
    kept, size = points[:1], float(np.abs(np.array(points).reshape(-1, 2)[:, 1]).max(initial=0))
    for (t, value), (next_t, next_value) in pairwise(points[1:]):
        last_t, last_value = kept[-1]
        if not _is_same(value, last_value + (next_value - last_value) * (t - last_t) / (next_t - last_t), size):
            kept.append((t, value))
    return kept + points[1:][-1:]
