"""Rows for a piecewise-linear function, in the incremental form, whose relaxation is the convex hull of the graph.

    x = x_0 + sum d_k,    y = y_0 + sum slope_k d_k + sum jump_g z_g,    0 <= d_k <= length_k

A gate z_g stands between two runs of segments: if it is 1 the run before it is full, and if it is 0 the run after it
is empty. Within a run the segments may fill in any order. That can only raise y where the function is convex, so for
`y >= f(x)` a gate is needed only at a jump and where the slope falls. A convex function has none.
"""

import math
from bisect import bisect_left
from typing import NamedTuple

from mipsolve.core.constraints import Curve
from mipsolve.core.tolerances import FEASIBILITY, ROUNDOFF
from mipsolve.extended.convexity import EXACT
from mipsolve.extended.functions import clipped
from mipsolve.extended.helpers import Helpers
from mipsolve.jit import Floats


class _Segment(NamedTuple):
    """Its column measures the way from `start`: to the right, or for the ray before the first point to the left."""

    column: int
    start: float
    direction: float
    length: float
    slope: float


class _Gate(NamedTuple):
    column: int
    point: int  # the first that lies beyond it
    jump: float


def _bends(before: float, after: float, half: int) -> bool:
    change = after - before
    return abs(change) > ROUNDOFF * max(abs(before), abs(after)) and (half == EXACT or half * change < 0)


def _chain(helpers: Helpers, curve: Curve, half: int) -> tuple[list[list[_Segment]], list[_Gate]]:
    """The runs of segments, and the gates between them."""
    runs: list[list[_Segment]] = [[]]
    gates: list[_Gate] = []

    def add_gate(point: int, jump: float) -> None:
        gates.append(_Gate(helpers.switch(), point, jump))
        runs.append([])

    def add_segment(point: int, direction: float, length: float, slope: float) -> None:
        if runs[-1] and _bends(runs[-1][-1].slope, slope, half):
            add_gate(point, 0.0)
        runs[-1].append(_Segment(helpers.column(length), curve.x[point], direction, length, slope))

    if curve.slope_before is not None:
        add_segment(0, -1.0, math.inf, curve.slope_before)
    for k in range(len(curve.x) - 1):
        length, rise = curve.x[k + 1] - curve.x[k], curve.y[k + 1] - curve.y[k]
        if length:
            add_segment(k, 1.0, length, rise / length)
        elif rise:
            add_gate(k + 1, rise)
    if curve.slope_after is not None:
        add_segment(len(curve.x) - 1, 1.0, math.inf, curve.slope_after)
    return runs, gates


def _keep_in_order(helpers: Helpers, runs: list[list[_Segment]], gates: list[_Gate]) -> None:
    for k, gate in enumerate(gates):
        for run, value in (runs[k], 1), (runs[k + 1], 0):
            for segment in run:
                if segment.length == math.inf:
                    helpers.row_if(gate.column, value, [(segment.column, 1.0)], 0.0)
                else:
                    sign = -1.0 if value else 1.0
                    helpers.row([(segment.column, sign), (gate.column, -sign * segment.length)], upper=0.0)
        # The segments between two gates order them too, but not beyond the tolerance if they are short.
        if k and sum(segment.length for segment in runs[k]) < 1:
            helpers.row([(gate.column, 1.0), (gates[k - 1].column, -1.0)], upper=0.0)


def add_curve(helpers: Helpers, curve: Curve, column: int, result: int | None, half: int, sense: float = 1.0) -> None:
    """`result = curve(column)`, or that `half` of it. With no result it is a cost, to be minimised times `sense`."""
    curve = clipped(curve, helpers.lower[column], helpers.upper[column])
    runs, gates = _chain(helpers, curve, half)
    _keep_in_order(helpers, runs, gates)
    segments = [segment for run in runs for segment in run]
    helpers.row([(column, 1.0), *((each.column, -each.direction) for each in segments)], curve.x[0], curve.x[0])
    rises = [(each.column, each.direction * each.slope) for each in segments] + [(g.column, g.jump) for g in gates]
    if result is None:
        helpers.builder.offset += curve.y[0]
        for helper, rise in rises:
            helpers.builder.cost[helper] = rise
    else:
        helpers.row([(result, 1.0), *((helper, -rise) for helper, rise in rises)], curve.y[0], curve.y[0])

    def complete(point: Floats) -> None:
        x = point[column]
        misses = {
            k: sense * y if result is None else abs(y - point[result])
            for k, y in enumerate(curve.y)
            if abs(curve.x[k] - x) <= FEASIBILITY
        }
        reached = min(misses, key=misses.__getitem__, default=bisect_left(curve.x, x) - 1)
        for each in segments:
            point[each.column] = min(max(each.direction * (x - each.start), 0.0), each.length)
        for gate in gates:
            point[gate.column] = reached >= gate.point

    helpers.completions.append(complete)
