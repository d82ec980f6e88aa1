"""Probing: set a zero-one column each way, propagate, and keep what follows.

A value that fails fixes the column. A bound that both values tighten is tightened for good. A column that both fix is
an affine function of the probed one. Whatever else a value brings about is an implication, and an implication shared by
all the literals of a covering row holds outright.
"""

import math
from dataclasses import dataclass

import numpy as np

from mipsolve.core.limits import Control, halted
from mipsolve.core.problem import Problem
from mipsolve.jit import Flags, Floats, Ints, State, as_ints, flags, floats, ints, kernel
from mipsolve.logic.cliques import SUM_MARGIN
from mipsolve.logic.domain import DECISION, Domain, backtrack, is_fixed, make_permanent, tighten, trail_is_crowded
from mipsolve.logic.propagation import propagate

MIN_GAIN = 1e-3  # by how much a bound must move to count
PROBES_PER_SUCCESS = 30  # a fixing or an equivalence pays for this many more probes
MAX_PER_LITERAL = 500
MAX_IMPLICATIONS = 500_000


class ProbingFindings(State):
    """The implications and equivalences found so far."""

    # Literal `literal[k]` implies `bound[k]` on `side[k]`. Bounds are signed, as in domain.py.
    literal: Ints
    side: Ints
    bound: Floats
    evident: Flags  # a single row shows it: a variable bound, or a conflict of two zero-one columns
    implications: int
    first: Ints  # by literal: its implications are `range(first, last)`
    last: Ints

    # `x[follower[k]] = constant[k] + slope[k] * x[leader[k]]`. No leader is the follower of an earlier entry.
    follower: Ints
    leader: Ints
    constant: Floats
    slope: Floats
    equivalences: int
    follows: Flags

    probes: int
    successes: int

    # Scratch: by side, the signed bounds under the first value and under both; by row, the last column seen in it.
    first_bound: Floats
    first_sides: Ints
    common_bound: Floats
    seen_by: Ints

    def __init__(self, columns: int, rows: int, room: int) -> None:
        self.literal, self.side = np.empty(room, np.int32), np.empty(room, np.int32)
        self.bound, self.evident = np.empty(room), np.empty(room, np.bool_)
        self.first, self.last = ints(2 * columns), ints(2 * columns)
        self.follower, self.leader, self.follows = ints(columns), ints(columns), flags(columns)
        self.constant, self.slope = floats(columns), floats(columns)
        self.first_bound, self.first_sides = floats(2 * columns, -math.inf), ints(2 * columns)
        self.common_bound, self.seen_by = floats(2 * columns), ints(rows, -1)


@kernel
def _note_implications(domain: Domain, findings: ProbingFindings, column: int, value: int, root: int) -> None:
    """Read the consequences of a probe off the trail, the most direct first."""
    sides, probed = domain.sides, 2 * column + 1 - value
    for k in range(sides.start[probed], sides.start[probed + 1]):
        findings.seen_by[sides.index[k]] = probed
    findings.first[2 * column + value] = findings.implications
    for place in range(root + 1, min(domain.size, root + 1 + MAX_PER_LITERAL)):
        side, row, at = domain.trail_side[place], domain.trail_reason[place], findings.implications
        if domain.latest[side] == place and at < len(findings.literal):
            findings.literal[at], findings.side[at], findings.bound[at] = 2 * column + value, side, domain.bound[side]
            direct = row >= 0 and findings.seen_by[row] == probed
            binary = domain.integer[side >> 1] and domain.trail_old[place] + domain.bound[side ^ 1] == -1
            findings.evident[at] = direct and (binary or domain.rows.start[row + 1] - domain.rows.start[row] == 2)
            findings.implications = at + 1
    findings.last[2 * column + value] = findings.implications


@kernel
def _try_value(domain: Domain, findings: ProbingFindings, column: int, value: int) -> bool:
    """Leave the domain propagated under the value, or if that fails fix the column the other way."""
    root = domain.size
    tighten(domain, 2 * column + 1 - value, float(value), DECISION, 0)
    if propagate(domain):
        _note_implications(domain, findings, column, value, root)
        return True
    backtrack(domain, root)
    tighten(domain, 2 * column + value, float(1 - value), DECISION, 0)
    propagate(domain)
    findings.successes += 1
    return False


@kernel
def _compare(domain: Domain, findings: ProbingFindings, column: int, count: int) -> None:
    """The domain holds the consequences of 0, and `first_bound` those of 1, on `count` sides."""
    for k in range(count):
        side = findings.first_sides[k]
        other, at_one = side >> 1, findings.first_bound[side]
        findings.common_bound[k] = min(at_one, domain.bound[side])
        at_zero = -domain.bound[side ^ 1]
        fixed_twice = is_fixed(domain, other) and findings.first_bound[side ^ 1] + at_one >= 0
        if fixed_twice and other != column and not findings.follows[other] and abs(at_one - at_zero) > MIN_GAIN:
            at, orientation = findings.equivalences, -1.0 if side & 1 else 1.0
            findings.follower[at], findings.leader[at], findings.follows[other] = other, column, True
            findings.constant[at], findings.slope[at] = orientation * at_zero, orientation * (at_one - at_zero)
            findings.equivalences = at + 1
            findings.successes += 1


@kernel
def _remember_bounds(domain: Domain, findings: ProbingFindings, root: int) -> int:
    """Copy both bounds of each changed column to `first_bound`, and return how many sides that is."""
    count = 0
    for place in range(root, domain.size):
        changed = domain.trail_side[place]
        if domain.latest[changed] == place and (changed & 1 == 0 or domain.latest[changed ^ 1] < root):
            for side in (changed, changed ^ 1):
                findings.first_sides[count], findings.first_bound[side] = side, domain.bound[side]
                count += 1
    return count


@kernel
def _impose_common_bounds(domain: Domain, findings: ProbingFindings, count: int) -> None:
    for k in range(count):
        side = findings.first_sides[k]
        if findings.common_bound[k] > domain.bound[side] + MIN_GAIN and not trail_is_crowded(domain):
            tighten(domain, side, findings.common_bound[k], DECISION, 0)
            findings.successes += is_fixed(domain, side >> 1)
    propagate(domain)


@kernel
def _probe_column(domain: Domain, findings: ProbingFindings, column: int) -> None:
    """Try 1 and then 0. Adds to `findings`, and leaves in the domain what holds either way."""
    root, implications = domain.size, findings.implications
    if not _try_value(domain, findings, column, 1):
        return
    count = _remember_bounds(domain, findings, root)
    backtrack(domain, root)
    if not _try_value(domain, findings, column, 0):
        findings.implications, findings.last[2 * column + 1] = implications, 0
        return
    _compare(domain, findings, column, count)
    backtrack(domain, root)
    _impose_common_bounds(domain, findings, count)


@kernel
def _keep_common_bounds(findings: ProbingFindings, literal: int, count: int) -> int:
    """Weaken `count` common bounds to what the literal implies too, and count those left. -1 starts afresh."""
    first, last, kept = findings.first[literal], findings.last[literal], 0
    if count < 0:
        for k in range(first, last):
            findings.first_sides[kept], findings.common_bound[kept] = findings.side[k], findings.bound[k]
            kept += 1
        return kept
    for k in range(first, last):
        findings.first_bound[findings.side[k]] = findings.bound[k]
    for k in range(count):
        side = findings.first_sides[k]
        bound = min(findings.common_bound[k], findings.first_bound[side])
        if bound > -math.inf:
            findings.first_sides[kept], findings.common_bound[kept] = side, bound
            kept += 1
    for k in range(first, last):
        findings.first_bound[findings.side[k]] = -math.inf
    return kept


@kernel
def _probe_row(domain: Domain, findings: ProbingFindings, row: int) -> None:
    """If the row needs at least one of its zero-one columns to help it, what they all imply holds."""
    rows, bound = domain.rows, domain.bound
    greatest = 0.0
    for k in range(rows.start[row], rows.start[row + 1]):
        greatest -= rows.value[k] * bound[rows.index[k] ^ 1]
    if not domain.limit[row] + MIN_GAIN + SUM_MARGIN * abs(greatest) < greatest:
        return
    count = -1
    for k in range(rows.start[row], rows.start[row + 1]):
        # The literal that keeps a term at its least has the number of the term's side.
        if not is_fixed(domain, rows.index[k] >> 1):
            count = _keep_common_bounds(findings, rows.index[k], count)
            domain.work += int(findings.last[rows.index[k]] - findings.first[rows.index[k]])
            if count == 0:
                return
    _impose_common_bounds(domain, findings, count)


@kernel
def _probe_rows(domain: Domain, findings: ProbingFindings, budget: int, control: Control) -> None:
    findings.first_bound[:] = -math.inf
    limit = domain.work + budget
    for row in range(len(domain.limit)):
        if not domain.infeasible and domain.work < limit and not halted(control):
            _probe_row(domain, findings, row)


@kernel
def _probe_all(
    domain: Domain, findings: ProbingFindings, order: Ints, budget: int, most: int, control: Control
) -> None:
    propagate(domain)
    for k in range(len(order)):
        earned = findings.probes < PROBES_PER_SUCCESS * findings.successes
        if domain.infeasible or domain.work > (most if earned else budget) or halted(control):
            return
        if domain.size > domain.columns:
            make_permanent(domain)
            if not propagate(domain):
                return
        if not (is_fixed(domain, order[k]) or findings.follows[order[k]]):
            findings.probes += 1
            _probe_column(domain, findings, order[k])


@dataclass
class Probed:
    """What probing found, with the bounds that it left."""

    infeasible: bool
    lower: Floats
    upper: Floats
    findings: ProbingFindings


def _promising_first(problem: Problem) -> Ints:
    """Zero-one columns, those first that are likeliest to force others: in short rows, or heavy in an equation."""
    matrix, is_equation = problem.matrix, problem.row_lower == problem.row_upper
    lengths = np.bincount(matrix.indices, minlength=problem.rows)
    weight = (np.where(is_equation, 2, 1) * (1 + 20 // np.maximum(lengths, 1)))[matrix.indices]
    size = np.abs(matrix.data)
    outweighs_rest = 2 * size >= np.bincount(matrix.indices, size, problem.rows)[matrix.indices]
    weight += outweighs_rest * np.where(is_equation & (lengths > 2), 20 * lengths, 0)[matrix.indices]
    totals = np.concatenate([[0], np.cumsum(weight)])
    candidates = np.flatnonzero(problem.binary & (problem.lower < problem.upper))
    score = np.diff(totals[matrix.indptr])[candidates]
    return as_ints(candidates[np.argsort(-score, kind="stable")])


def probe(problem: Problem, control: Control, budget: int, most: int) -> Probed:
    """Spend `budget` units of the domain's work, and up to `most` while probing succeeds. Bounds must be whole."""
    order = _promising_first(problem)
    domain = Domain(problem)
    room = min(MAX_IMPLICATIONS, 2 * len(order) * min(MAX_PER_LITERAL, 2 * problem.columns))
    findings = ProbingFindings(problem.columns, len(domain.limit), room)
    _probe_all(domain, findings, order, budget, most, control)
    _probe_rows(domain, findings, budget, control)
    return Probed(domain.infeasible, domain.lower, domain.upper, findings)
