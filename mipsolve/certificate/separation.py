"""Look, in floating point, for weights on the rows whose Gomory cut the LP's point breaks.

They come from rows of the tableau, or from a few rows of the model that are added up to be rid of continuous columns
and then divided by a coefficient, which gives Marchand and Wolsey's mixed-integer rounding cuts.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mipsolve.certificate.relaxation import GuidingLp
from mipsolve.certificate.rounding import MULTIPLIER_ERROR
from mipsolve.certificate.splits import Origin
from mipsolve.jit import Floats, Ints, State, as_floats, as_ints, floats, floor, kernel

AT_BOUND = 1e-6  # a variable this near to a bound counts as there
LEAST_FRACTION = 0.01  # a side nearer to a whole number gives a cut with a wide range of coefficients
LEAST_EFFICACY = 1e-4  # the distance by which a cut must remove the point
LONGEST_CUT = 100  # nonzeros, besides a tenth of the columns, unless the rows are longer still
MOST_TABLEAU_ROWS = 100
LARGEST_MULTIPLE = 6  # of a tableau row
MOST_DIVISORS = 8
HALVINGS = 3
MOST_AGGREGATED = 5  # rows added to the first, besides variable bounds
MIR_WORK = 100_000  # nonzeros in the sums that are tried in one round
TRY_OVERHEAD = 30  # what each sum costs besides

Vector = dict[int, float]


class Candidate(NamedTuple):
    """A cut as floating point found it, before it is proved."""

    efficacy: float  # an estimate
    rows: Ints
    weights: Floats  # for the LP's rows
    length: int  # of their sum


class Vertex(State):
    """The LP's optimum, by variable: the columns, and then the activities of the LP's rows."""

    sign: Floats  # 1 if it is measured from its lower bound, -1 if from its upper
    distance: Floats  # from that bound
    step: Floats  # of which that distance is a multiple at every solution, or 0
    length: Floats  # how much it adds to the length of a cut
    divisors: Floats  # workspace


@kernel
def efficacy_of(point: Vertex, index: Ints, values: Floats, multiple: float) -> float:
    """How far the cut of `splits.py` removes the point, for a multiple of the equation sum values * variables = 0."""
    side = 0.0
    for k in range(len(index)):
        side += multiple * values[k] * point.sign[index[k]] * point.distance[index[k]]
    part = side - floor(side)
    if not LEAST_FRACTION < part < 1 - LEAST_FRACTION:
        return 0.0
    violation, squares = part * (1 - part), MULTIPLIER_ERROR * MULTIPLIER_ERROR
    for k in range(len(index)):
        variable = index[k]
        excess, step = multiple * values[k] * point.sign[variable], point.step[variable]
        if step > 0:
            own = excess * step - floor(excess * step)
            excess = (own - 1 if own > part else own) / step
        coefficient = max((1 - part) * excess, -part * excess)
        violation -= coefficient * point.distance[variable]
        squares += coefficient * coefficient * point.length[variable] * point.length[variable]
    return violation / math.sqrt(squares)


@kernel
def best_multiple(point: Vertex, index: Ints, values: Floats) -> tuple[float, float]:
    """The best efficacy among small whole multiples of a tableau row, and that multiple."""
    best, chosen = 0.0, 1.0
    for multiple in range(1, LARGEST_MULTIPLE + 1):
        efficacy = efficacy_of(point, index, values, float(multiple))
        if efficacy > best:
            best, chosen = efficacy, float(multiple)
    return best, chosen


@kernel
def best_division(point: Vertex, index: Ints, values: Floats) -> tuple[float, float]:
    """The same for division by the coefficient of an integer column inside its bounds, or by its halves."""
    best, chosen, count = 0.0, 1.0, 0
    for k in range(len(index)):
        fresh = count < MOST_DIVISORS and point.step[index[k]] > 0 and point.distance[index[k]] > AT_BOUND
        for other in range(count):
            fresh = fresh and point.divisors[other] != abs(values[k])
        if fresh and values[k] != 0:
            point.divisors[count], multiple = abs(values[k]), 1 / abs(values[k])
            count += 1
            for _ in range(HALVINGS + 1):
                efficacy = efficacy_of(point, index, values, multiple)
                if efficacy > best:
                    best, chosen = efficacy, multiple
                multiple *= 2
    return best, chosen


class SplitSeparator:
    """For the LP's present optimum."""

    def __init__(self, relaxation: GuidingLp) -> None:
        self.relaxation, self.lp, domain = relaxation, relaxation.lp, relaxation.domain
        problem, original, point = self.lp.problem, relaxation.original, Vertex()
        self.columns, self.matrix, self.point = problem.columns, problem.matrix.tocsr(), point
        self.longest = max(LONGEST_CUT + problem.columns // 10, 2 * original.matrix.nnz // max(original.rows, 1))
        self.values = np.concatenate([self.lp.values(), self.lp.activities()])
        above = self.values - np.concatenate([domain.float_lower, problem.row_lower])
        below = np.concatenate([domain.float_upper, problem.row_upper]) - self.values
        nearest = np.minimum(above, below)
        point.sign, point.distance = (
            np.where(below < above, -1.0, 1.0),
            np.where(nearest < np.inf, nearest, self.values),
        )

        pairs = zip(domain.lower, domain.upper, strict=True)
        sides = [(lower.value if lower else None, upper.value if upper else None) for lower, upper in pairs]
        sides += [(row.lower, row.upper) for row in relaxation.rows]
        integer = np.concatenate([relaxation.integer, abs(self.matrix) @ ~relaxation.integer == 0]).tolist()
        self.origins = []
        for sign, (lower, upper), whole in zip(point.sign.tolist(), sides, integer, strict=True):
            bound = (lower if sign > 0 else upper) or 0
            fixed = lower is not None and lower == upper
            self.origins.append(Origin(int(sign), bound, whole and bound.denominator == 1, fixed))
        ones, lengths = np.ones(self.columns), np.sqrt((self.matrix * self.matrix).sum(axis=1))
        point.step = np.concatenate([ones, relaxation.row_factor]) * [origin.whole for origin in self.origins]
        point.length = np.concatenate([ones, lengths]) * [not origin.fixed for origin in self.origins]
        point.divisors = floats(MOST_DIVISORS)

    def from_tableau(self) -> Iterator[Candidate]:
        basic = self.lp.basic_variables()
        positions = np.flatnonzero(basic < self.columns)
        positions = positions[self.relaxation.integer[basic[positions]]]
        off = np.abs(self.values[basic[positions]] % 1 - 0.5)
        for rank in np.argsort(off, kind="stable")[:MOST_TABLEAU_ROWS]:
            if off[rank] > 0.5 - LEAST_FRACTION / LARGEST_MULTIPLE or self.lp.state.control.stop:
                return
            row = self.lp.tableau_row(int(positions[rank]))
            index = as_ints(np.flatnonzero(np.abs(row) > MULTIPLIER_ERROR))
            if np.count_nonzero(self.point.length[index]) <= 2 * self.longest:  # or the cut will be too long
                efficacy, multiple = best_multiple(self.point, index, row[index])
                if efficacy > LEAST_EFFICACY:
                    rows = index[index >= self.columns]
                    yield Candidate(efficacy, rows - self.columns, -multiple * row[rows], len(index))

    def _divided(self, weights: Vector, total: Vector) -> Candidate | None:
        index = as_ints([*total, *(self.columns + i for i in weights)])
        values = as_floats([*total.values(), *(-weight for weight in weights.values())])
        efficacy, multiple = best_division(self.point, index, values)
        if not efficacy > LEAST_EFFICACY:
            return None
        return Candidate(efficacy, index[len(total) :] - self.columns, -multiple * values[len(total) :], len(index))

    def from_sums_of_rows(self, round_number: int) -> Iterator[Candidate]:
        count, matrix, integer = len(self.relaxation.problem.rows), self.matrix, self.relaxation.problem.integer
        index, value, distance = matrix.indices.tolist(), matrix.data.tolist(), self.point.distance.tolist()
        tight = {
            i: dict(zip(index[a:b], value[a:b], strict=True))
            for i, (a, b) in enumerate(pairwise(matrix.indptr[: count + 1].tolist()))
            if distance[self.columns + i] <= AT_BOUND
        }
        # For each continuous column inside its bounds: a tight row that ties it to one integer, and the other ones.
        variable_bound: dict[int, int] = {}
        others: dict[int, list[int]] = {}
        for i, row in sorted(tight.items(), key=lambda item: len(item[1])):
            for j in row:
                if not integer[j] and distance[j] > AT_BOUND:
                    if len(row) == 2 and any(integer[k] for k in row):
                        variable_bound.setdefault(j, i)
                    else:
                        others.setdefault(j, []).append(i)

        def eliminate(j: int, i: int) -> None:
            weights[i] = factor = -total[j] / tight[i][j]
            for k, entry in tight[i].items():
                before = total.pop(k, 0.0)
                if abs(before + factor * entry) > MULTIPLIER_ERROR * abs(before):
                    total[k] = before + factor * entry

        starts, work, tried = list(tight), 0, set()
        for start in np.random.default_rng(round_number).permutation(starts).tolist():
            weights, total = {start: 1.0}, dict(tight[start])
            for _ in range(MOST_AGGREGATED + 1):
                for j in [j for j in total if j in variable_bound and variable_bound[j] not in weights]:
                    eliminate(j, variable_bound[j])
                if frozenset(weights) in tried:
                    break
                tried.add(frozenset(weights))
                work += len(total) + TRY_OVERHEAD
                if candidate := self._divided(weights, total):
                    yield candidate
                    break
                choices = [(distance[j], j, i) for j in total for i in others.get(j, ()) if i not in weights]
                if not choices:
                    break
                eliminate(*max(choices, key=lambda choice: choice[0])[1:])
            if work > MIR_WORK or self.lp.state.control.stop:
                return
