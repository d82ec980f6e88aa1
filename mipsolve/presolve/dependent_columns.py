"""Find integer columns that only count what others decide, such as a penalty `p >= x + y - 1`.

The LP makes them whole once the others are. So they are branched on last, and no neighbourhood fixes them, which would
forbid the very changes that it looks for. They stay integer, so a mistake here costs only time.
"""

import numpy as np

from mipsolve.core.problem import Problem
from mipsolve.jit import Flags
from mipsolve.logic.plant_location import entry_columns

PART = "presolve/dependent-columns"


def dependent_columns(problem: Problem) -> Flags:
    """Those with a cost that are held back only by whole inequalities, in which they are the one such column.

    The switch of a plant also follows from its customers, but is the better decision. It is told apart by its length.
    """
    matrix, lengths = problem.matrix, np.diff(problem.matrix.indptr)
    rows, columns = matrix.indices, entry_columns(problem)
    pull = matrix.data * problem.cost[columns]
    holds = ((pull > 0) & (problem.row_lower > -np.inf)[rows]) | ((pull < 0) & (problem.row_upper < np.inf)[rows])

    def by_row(values: np.ndarray) -> np.ndarray:
        return np.bincount(rows, values, problem.rows)

    is_whole = by_row(~problem.integer[columns] | (matrix.data != np.round(matrix.data))) == 0
    decides = is_whole & (by_row(holds) == 1) & (problem.row_lower < problem.row_upper)
    others = (by_row(lengths[columns]) - by_row(holds * lengths[columns])) / np.maximum(by_row(~holds), 1)
    objections = np.bincount(columns, holds & ~(decides[rows] & (np.abs(matrix.data) == 1)), problem.columns)
    leads = np.bincount(columns, holds * (others[rows] - lengths[columns]), problem.columns)
    return np.asarray(problem.integer & (objections == 0) & (leads > 0))
