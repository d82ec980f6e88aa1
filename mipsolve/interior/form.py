"""The LP as the interior-point method sees it.

It is the simplex's scaled working form, less the fixed variables and the free rows:

    minimise c x   subject to   M x = b,   G x - s = h,   s >= 0

M holds the columns of [A, -I] that remain. Each finite bound is one row of G, a *side*: `x_j - s = lower` or
`-x_j - s = -upper`. The dual has y for the rows and z >= 0 for the sides, with M' y + G' z = c.
"""

import numpy as np
from scipy.sparse import csc_array

from mipsolve.core.sparse import Compressed, view
from mipsolve.jit import Floats, Ints, State, as_ints, floats
from mipsolve.simplex.state import Simplex

ENTRY_BYTES, VARIABLE_BYTES = 50, 120  # at the peak, while the form is built and its orderings are priced


def form_bytes(lp: Simplex) -> float:
    """The memory that is needed before any plan is known."""
    return ENTRY_BYTES * len(lp.matrix.index) + VARIABLE_BYTES * (lp.columns + lp.rows)


class Form(State):
    """The data of the problem above, and the way back to the simplex's numbers."""

    columns: Compressed  # M
    rows: Compressed
    cost: Floats
    rhs: Floats
    constant: float  # the cost of the fixed variables
    variable: Ints  # the simplex's number of each column
    row: Ints  # and of each row
    side_column: Ints
    side_sign: Floats
    side_bound: Floats

    def __init__(self, lp: Simplex, lower: Floats, upper: Floats) -> None:
        whole = csc_array((lp.matrix.value, lp.matrix.index, lp.matrix.start), shape=(lp.rows, lp.columns + lp.rows))
        fixed = lower == upper
        free_row = np.isinf(lower[lp.columns :]) & np.isinf(upper[lp.columns :])
        self.row = as_ints(np.flatnonzero(~free_row))
        self.variable = as_ints(np.flatnonzero(~fixed & np.append(np.ones(lp.columns, bool), ~free_row)))
        held = np.where(fixed, lower, 0.0)
        self.cost, self.rhs = lp.true_cost[self.variable], -(whole @ held)[self.row]
        self.constant = float((lp.true_cost * held).sum())
        matrix = whole[:, self.variable]
        matrix = matrix[self.row] if free_row.any() else matrix
        self.columns, self.rows = view(matrix), view(matrix.tocsr())
        lower, upper = lower[self.variable], upper[self.variable]
        has_lower, has_upper = np.flatnonzero(np.isfinite(lower)), np.flatnonzero(np.isfinite(upper))
        self.side_column = as_ints(np.concatenate([has_lower, has_upper]))
        self.side_sign = np.concatenate([floats(len(has_lower), 1.0), floats(len(has_upper), -1.0)])
        self.side_bound = np.concatenate([lower[has_lower], -upper[has_upper]])


class Iterate(State):
    """A point of the primal and the dual, or a step from one."""

    x: Floats
    y: Floats
    s: Floats
    z: Floats

    def __init__(self, form: Form) -> None:
        self.x, self.y = floats(len(form.cost)), floats(len(form.rhs))
        self.s, self.z = floats(len(form.side_sign)), floats(len(form.side_sign))
