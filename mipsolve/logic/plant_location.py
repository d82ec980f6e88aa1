"""Find plant location structure in a problem, whatever its order and the scale and sense of its rows.

Over non-negative columns, and after multiplying a row by -1 where that helps,

    a demand row is  sum a_k x_k >= d (or = d)   with every a_k > 0 and d > 0,
    a link row is    sum b_k x_k - M y <= 0      with every b_k > 0, M > 0 and y integer.

A demand row is a customer, each of its entries is a route, and a link row shuts its routes while the plant y is 0.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mipsolve.core.problem import Problem
from mipsolve.jit import Flags, Floats, Ints

NO_PLANT = -1


@dataclass
class Routes:
    """The demand and link rows of any problem. Whatever else the problem holds only restricts them further."""

    demand: Flags  # by row
    link: Flags  # by row
    plant_of: Ints  # by column: the column that shuts it, or NO_PLANT
    row: Ints  # by route
    column: Ints
    full: Floats  # the column's value when the route serves all of its customer


def entry_columns(problem: Problem) -> Ints:
    """The column of each entry of the matrix."""
    return np.repeat(np.arange(problem.columns, dtype=np.int32), np.diff(problem.matrix.indptr))


def find_routes(problem: Problem) -> Routes:
    """The problem's demand rows, link rows and routes, of which there may be none."""
    rows, columns, entries = problem.matrix.indices, entry_columns(problem), problem.matrix.data
    lower, upper = problem.row_lower, problem.row_upper

    def count(chosen: Flags) -> NDArray[Any]:
        return np.bincount(rows[chosen], minlength=problem.rows)

    positives, negatives = count(entries > 0), count(entries < 0)
    usable = count((problem.lower < 0)[columns]) == 0
    demand = usable & (((lower > 0) & (negatives == 0)) | ((upper < 0) & (positives == 0)))
    as_written = (upper == 0) & (negatives == 1)
    negated = (lower == 0) & (positives == 1) & ~as_written
    switch = np.where(entries < 0, as_written[rows], negated[rows]) & problem.integer[columns]
    link = usable & (count(switch) == 1)
    plant_of_row = np.full(problem.rows, NO_PLANT, np.int32)
    plant_of_row[rows[switch]] = columns[switch]
    shut = link[rows] & ~switch
    plant_of = np.full(problem.columns, NO_PLANT, np.int32)
    plant_of[columns[shut]] = plant_of_row[rows[shut]]
    route = demand[rows]
    amount = np.where(lower > 0, lower, upper)
    return Routes(demand, link, plant_of, rows[route], columns[route], amount[rows[route]] / entries[route])
