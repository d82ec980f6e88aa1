"""Apply what probing finds: bounds, equivalences, and coefficients strengthened by implications."""

import math

from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.jit import Floats, Ints, floats, kernel
from mipsolve.logic.probing import Probed, ProbingFindings, probe
from mipsolve.presolve.digits import cost_can_take, rows_can_take_constant, rows_can_take_term
from mipsolve.presolve.matrix import length, twin_of
from mipsolve.presolve.substitution import substitute_affine
from mipsolve.presolve.tightening import narrow, narrow_if_worthwhile
from mipsolve.presolve.tolerances import HUGE, MIN_RANGE, SIDE_ERROR, is_whole, nearest, plus, roundoff
from mipsolve.presolve.working import (
    WorkingProblem,
    bound,
    is_binary,
    must_pause,
    only_side,
    row_side,
    set_entry,
    shift_sides,
    sign,
)

MAX_SLOPE = 1e6  # an equivalence magnifies its zero-one column's distance from a whole number by its slope
MAX_ROW = 1000  # longer rows are not strengthened
MIN_SHARE = 1e-3  # of a coefficient, that strengthening must change
EXTENSION = 25  # of probing's budget, while it keeps succeeding
QUICK_DIVISOR, QUICK_EXTENSION = 10, 4  # a sub-MIP gets a small share of both


@kernel
def _take_bounds(work: WorkingProblem, original: Ints, lower: Floats, upper: Floats) -> None:
    for k in range(len(original)):
        column = original[k]
        for direction in range(-1, 2, 2):
            limit = upper[k] if direction > 0 else -lower[k]
            if lower[k] == upper[k] and work.integer[column] and limit < direction * bound(work, column, direction):
                narrow(work, column, direction, limit)
                work.gains[work.rule] += 1
            elif work.integer[column] or work.tightens_continuous:
                work.gains[work.rule] += narrow_if_worthwhile(work, column, direction, limit)


@kernel
def _is_accurate(work: WorkingProblem, column: int, leader: int, constant: float, slope: float) -> bool:
    """Whether `constant + slope * x[leader]` can take the column's place without loss of digits."""
    return (
        abs(slope) <= MAX_SLOPE
        and cost_can_take(work, leader, slope * work.cost[column])
        and rows_can_take_term(work, column, -1, leader, slope)
        and rows_can_take_constant(work, column, -1, constant, 0.0)
    )


@kernel
def _take_equivalence(work: WorkingProblem, column: int, leader: int, constant: float, slope: float) -> None:
    for value in range(2):
        level = constant + slope * value
        if level < work.lower[column] - FEASIBILITY or level > work.upper[column] + FEASIBILITY:
            narrow(work, leader, 2 * value - 1, value - 1.0)
    substitute_affine(work, column, leader, constant, slope)
    work.gains[work.rule] += 1


@kernel
def _apply_findings(
    work: WorkingProblem, findings: ProbingFindings, original: Ints, lower: Floats, upper: Floats
) -> None:
    _take_bounds(work, original, lower, upper)
    for k in range(findings.equivalences):
        if must_pause(work):
            return
        if max(findings.follower[k], findings.leader[k]) >= len(original):
            continue
        column = original[findings.follower[k]]
        leader, constant, slope = original[findings.leader[k]], findings.constant[k], findings.slope[k]
        if not work.protected[column] and _is_accurate(work, column, leader, constant, slope):
            _take_equivalence(work, column, leader, constant, slope)


@kernel
def _strengthen_row(work: WorkingProblem, implied: Floats, row: int, place: int, value: int) -> None:
    """If the row is slack whenever the column at this place has this value, take up the slack in its coefficient.

    `implied` holds, by side, the signed bounds that the value implies.
    """
    rows = work.rows
    direction, own = only_side(work, row), rows.value[place]
    slack = direction * (row_side(work, row, direction) - own * value)
    error = work.side_error[row] + roundoff(own * value)
    work.effort += length(rows, row)
    for k in range(rows.start[row], rows.end[row]):
        if k != place:
            column, toward = rows.index[k], direction * sign(rows.value[k])
            most = min(toward * bound(work, column, toward), -implied[2 * column + (1 if toward > 0 else 0)])
            if not abs(rows.value[k] * most) < HUGE:
                return
            slack -= abs(rows.value[k]) * most
            error += roundoff(rows.value[k] * most) + roundoff(slack)
    if slack < max(MIN_RANGE, MIN_SHARE * abs(own)) or error > SIDE_ERROR:
        return
    change = direction * (nearest(slack) if is_whole(slack) else slack)
    changed = plus(own, change if value == 1 else -change)
    if changed == 0 or abs(changed) > MIN_RANGE:
        shift_sides(work, row, 0.0 if value == 1 else -change)
        set_entry(work, row, place, changed)
        work.side_error[row] += error
        work.gains[work.rule] += 1


@kernel
def _strengthen(work: WorkingProblem, findings: ProbingFindings, original: Ints, implied: Floats) -> None:
    """Each change keeps the set of feasible points, so the implications stay true. `implied` is all minus infinity."""
    columns = work.columns
    first = 0
    while first < findings.implications and not must_pause(work):
        literal, last = findings.literal[first], first
        while last < findings.implications and findings.literal[last] == literal:
            side = findings.side[last]
            implied[2 * original[side >> 1] + (side & 1)] = findings.bound[last]
            last += 1
        column = original[literal >> 1]
        if is_binary(work, column):
            for k in range(columns.end[column] - 1, columns.start[column] - 1, -1):
                row = columns.index[k]
                if only_side(work, row) != 0 and length(work.rows, row) <= MAX_ROW:
                    _strengthen_row(work, implied, row, twin_of(columns, work.rows, k), literal & 1)
        for k in range(first, last):
            implied[2 * original[findings.side[k] >> 1] + (findings.side[k] & 1)] = -math.inf
        work.effort += last - first
        first = last


def take_findings(work: WorkingProblem, probed: Probed, original: Ints) -> None:
    """`original` maps the probed problem's first columns to the working problem's. Any further ones are ignored."""
    work.infeasible = probed.infeasible
    if not probed.infeasible:
        work.implications.forget(work.merged)
        work.merged[:] = False
        work.implications.add(probed.findings, original)
        work.effort_limit = work.effort_cap
        _apply_findings(work, probed.findings, original, probed.lower, probed.upper)


def probe_columns(work: WorkingProblem) -> None:
    """Probe a copy of the problem as it stands, and apply the findings."""
    if not (work.entries and (work.columns.alive & work.integer & (work.lower == 0) & (work.upper == 1)).any()):
        return
    (problem, _, original), budget = work.extract(), work.effort_limit - work.effort
    budget, extension = (budget // QUICK_DIVISOR, QUICK_EXTENSION) if work.quick else (budget, EXTENSION)
    probed = probe(problem, work.control, budget, extension * budget)
    work.probed = probed.findings, original
    take_findings(work, probed, original)


def strengthen_coefficients(work: WorkingProblem) -> None:
    """Use the implications of the probing that has just ended."""
    if work.probed:
        _strengthen(work, *work.probed, floats(2 * len(work.cost), -math.inf))
    work.probed = None
