"""Whether a part fits within the memory limit. Parts allocate all at once, faster than the watchdog looks."""

import math

from mipsolve.core.limits import Watchdog
from mipsolve.core.memory import MEGABYTE, resident_megabytes
from mipsolve.core.problem import Problem

# Peak bytes for each entry of the matrix, as measured. A column weighs as much as six entries, and a row as seven.
PRESOLVE, CUTS, WORKER, HEURISTIC, SIMPLEX = 150, 100, 70, 60, 45
COLUMN_WEIGHT, ROW_WEIGHT = 6, 7
CONDITION_WEIGHT = 8  # of a column in an ordered set or the like, for which presolve adds a switch and rows


def fits(watchdog: Watchdog, problem: Problem, bytes_per_entry: int) -> bool:
    if watchdog.memory_limit == math.inf:
        return True
    size = problem.matrix.nnz + COLUMN_WEIGHT * problem.columns + ROW_WEIGHT * problem.rows
    size += CONDITION_WEIGHT * len(problem.disjunctions.columns())
    return resident_megabytes() + bytes_per_entry * size / MEGABYTE <= watchdog.memory_limit
