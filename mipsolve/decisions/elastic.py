"""The elastic form of a problem: chosen sides of rows, and chosen bounds, may be missed by a slack.

    lower <= a x + s,    a x - s <= upper,    s >= 0

A chosen bound first becomes a row of its own. A *line* is column j, or row i as `columns + i`.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csc_array

from mipsolve.core.problem import Problem
from mipsolve.decisions.variants import minimising, padded, with_columns, with_short_rows
from mipsolve.jit import Flags, Floats, Ints, as_ints, floats
from mipsolve.logic.domain import Domain
from mipsolve.logic.propagation import propagate


@dataclass(frozen=True)
class Elastic:
    """`problem` minimises the weighted sum of the slacks. The arrays have an entry for each slack."""

    problem: Problem
    slacks: Ints
    line: Ints
    row: Ints  # in `problem`
    is_upper: Flags
    weight: Floats

    def misses(self, point: Floats) -> Floats:
        """By how much the point, with its slacks left out, misses each side."""
        problem = self.problem
        activity = (problem.matrix @ padded(point[: problem.columns - len(self.slacks)], problem.columns))[self.row]
        excess = np.where(self.is_upper, activity - problem.row_upper[self.row], problem.row_lower[self.row] - activity)
        return np.maximum(excess, 0.0)

    def with_only(self, giving: Flags) -> Problem:
        """The problem in which only these sides may be missed."""
        upper = self.problem.upper.copy()
        upper[self.slacks[~giving]] = 0.0
        return replace(self.problem, upper=upper)

    def greatest_misses(self) -> Floats:
        """No point misses a side by more, given the bounds that the fixed rows imply. Entries may be infinite."""
        problem = self.problem.with_whole_bounds()
        domain, count = Domain(problem), problem.columns - len(self.slacks)
        lower, upper = (domain.lower, domain.upper) if propagate(domain) else (problem.lower, problem.upper)
        rows = problem.matrix[:, :count].tocsr()[self.row].multiply(np.where(self.is_upper, 1.0, -1.0)[:, None]).tocsr()
        terms = rows.data * np.where(rows.data > 0, upper[rows.indices], lower[rows.indices])
        most = np.bincount(np.repeat(np.arange(len(self.row)), np.diff(rows.indptr)), terms, len(self.row))
        return np.maximum(most - np.where(self.is_upper, problem.row_upper[self.row], -problem.row_lower[self.row]), 0)


def elastic_form(problem: Problem, weights: Floats) -> Elastic:
    """`weights` is by line, and zero where the line may not give."""
    columns, rows = (as_ints(np.flatnonzero(part)) for part in np.split(weights, [problem.columns]))
    lines, places = np.concatenate([columns, problem.columns + rows]), problem.rows + np.arange(len(columns))
    places = np.concatenate([places, rows])
    loose = weights[: problem.columns] > 0
    problem = with_short_rows(problem, [(1, columns)], problem.lower[columns], problem.upper[columns])
    problem = replace(
        problem, lower=np.where(loose, -np.inf, problem.lower), upper=np.where(loose, np.inf, problem.upper)
    )
    problem, upper_places = _with_crossed_sides_apart(problem, as_ints(places))
    has_lower, has_upper = problem.row_lower[places] > -np.inf, problem.row_upper[upper_places] < np.inf
    row = as_ints(np.concatenate([places[has_lower], upper_places[has_upper]]))
    line = as_ints(np.concatenate([lines[has_lower], lines[has_upper]]))
    is_upper = np.arange(len(row)) >= has_lower.sum()
    problem, slacks = with_columns(problem, len(row), 0, np.inf)
    entries = csc_array((np.where(is_upper, -1.0, 1.0), (row, slacks)), shape=problem.matrix.shape)
    cost = floats(problem.columns)
    cost[slacks] = weights[line]
    return Elastic(
        minimising(replace(problem, matrix=problem.matrix + entries), cost), slacks, line, row, is_upper, weights[line]
    )


def _with_crossed_sides_apart(problem: Problem, rows: Ints) -> tuple[Problem, Ints]:
    """No slack mends a row whose sides cross, so its upper side moves to a copy. Also return where each now is."""
    crossed = problem.row_lower[rows] > problem.row_upper[rows]
    copied, upper_places = rows[crossed], rows.copy()
    upper_places[crossed] = problem.rows + np.arange(len(copied))
    problem = problem.with_rows(problem.matrix[copied], np.full(len(copied), -np.inf), problem.row_upper[copied])
    problem.row_upper[copied] = np.inf
    return problem, upper_places
