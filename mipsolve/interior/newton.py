"""The linear system of an interior-point step:

    -D dx + M' dy = f,    M dx = r,    D diagonal and positive

Most columns are eliminated by `dx_j = (M_j' dy - f_j) / D_j`. That fills in all pairs of a column's rows, so long ones
are *kept*. With E for the eliminated columns and K for the kept, the *reduced system* is quasi-definite:

    [ M_E D_E^-1 M_E'   M_K ] [ dy   ]   [ r + M_E D_E^-1 f_E ]
    [ M_K'             -D_K ] [ dx_K ] = [ f_K                ]

With no column kept these are the normal equations. With all but the slacks kept it is the augmented system, which the
ordering is free to turn into the normal equations of the dual. Its unknowns are the *nodes* of graph.py.
"""

import numpy as np
from scipy.sparse import csc_array

from mipsolve.core.limits import Control, halted
from mipsolve.core.sparse import Compressed, dot_line, view
from mipsolve.interior.cholesky import Cholesky, factorize, locate_rows, solve_lower, solve_upper
from mipsolve.interior.elimination_tree import inverse
from mipsolve.interior.form import Form
from mipsolve.interior.graph import kept_nodes
from mipsolve.interior.supernodes import Panels
from mipsolve.jit import Flags, Floats, Ints, State, as_ints, floats, ints, kernel


class Newton(State):
    """Nodes are numbered here as the columns of the factor."""

    form: Form
    factor: Cholesky
    row_node: Ints
    column_node: Ints  # -1 if eliminated
    theta: Floats  # 1 / D
    eliminated: Compressed  # M_E by column, with sorted nodes for rows
    by_node: Compressed  # the same by row
    next_entry: Ints  # of each column of `eliminated`: the first that is not above the node at hand
    coupling: Compressed  # M_K, below the diagonal, by node
    shift: float  # is added to the pivot of each row, since a row may have no eliminated column to give it one
    diagonal: Floats
    vector: Floats

    def __init__(self, form: Form, kept: Flags, panels: Panels) -> None:
        rows, size, place = len(form.rhs), len(panels.order), inverse(panels.order)
        self.form, self.factor, self.row_node = form, Cholesky(panels), place[:rows]
        self.column_node = as_ints(np.append(place, -1)[kept_nodes(rows, kept)])
        self.theta, self.next_entry = floats(len(kept)), ints(len(kept))
        self.diagonal, self.vector = floats(size), floats(size)

        node, value, lengths = self.row_node[form.columns.index], form.columns.value, np.diff(form.columns.start)
        stays = np.repeat(kept, lengths)
        start = as_ints(np.append(0, np.cumsum(np.where(kept, 0, lengths))))
        by_node = csc_array((value[~stays], node[~stays], start), shape=(size, len(kept))).tocsr()
        self.by_node, self.eliminated = view(by_node), view(by_node.tocsc())
        ends = node[stays], np.repeat(self.column_node[kept], lengths[kept])
        self.coupling = view(csc_array((value[stays], (np.maximum(*ends), np.minimum(*ends))), shape=(size, size)))


@kernel
def assemble(system: Newton, control: Control) -> bool:
    """Put the lower triangle of the reduced system in the factor's panels. False if halted."""
    factor, panels = system.factor, system.factor.panels
    eliminated, by_node, coupling, place = system.eliminated, system.by_node, system.coupling, system.factor.place
    system.diagonal[:] = system.shift
    for column in range(len(system.theta)):
        system.next_entry[column] = eliminated.start[column]
        if system.column_node[column] >= 0:
            system.diagonal[system.column_node[column]] = -1.0 / system.theta[column]
    for panel in range(panels.count):
        if halted(control):
            return False
        height = locate_rows(factor, panel)
        factor.value[panels.offset[panel] : panels.offset[panel + 1]] = 0.0
        for node in range(panels.start[panel], panels.start[panel + 1]):
            target = factor.value[panels.offset[panel] + int(place[node]) * height :]
            target[place[node]] = system.diagonal[node]
            for k in range(coupling.start[node], coupling.start[node + 1]):
                target[place[coupling.index[k]]] = coupling.value[k]
            for k in range(by_node.start[node], by_node.start[node + 1]):
                column = by_node.index[k]
                multiple = system.theta[column] * by_node.value[k]
                for entry in range(system.next_entry[column], eliminated.start[column + 1]):
                    target[place[eliminated.index[entry]]] += multiple * eliminated.value[entry]
                system.next_entry[column] += 1
    return True


def refactorize(system: Newton, control: Control) -> bool:
    """For the present `theta`. False if halted."""
    return assemble(system, control) and factorize(system.factor, control)


@kernel
def solve_newton(system: Newton, f: Floats, r: Floats, dx: Floats, dy: Floats) -> None:
    vector, eliminated, theta = system.vector, system.eliminated, system.theta
    for row in range(len(r)):
        vector[system.row_node[row]] = r[row]
    for column in range(len(f)):
        if system.column_node[column] >= 0:
            vector[system.column_node[column]] = f[column]
        multiple = theta[column] * f[column]
        for k in range(eliminated.start[column], eliminated.start[column + 1]):
            vector[eliminated.index[k]] += multiple * eliminated.value[k]
    solve_lower(system.factor, vector)
    solve_upper(system.factor, vector)
    for row in range(len(r)):
        dy[row] = vector[system.row_node[row]]
    for column in range(len(f)):
        node = system.column_node[column]
        dx[column] = vector[node] if node >= 0 else theta[column] * (dot_line(eliminated, column, vector) - f[column])


@kernel
def newton_errors(
    system: Newton, f: Floats, r: Floats, dx: Floats, dy: Floats, f_error: Floats, r_error: Floats
) -> None:
    """What a solution leaves of the two right-hand sides. An eliminated column's equation holds by construction."""
    columns = system.form.columns
    r_error[:] = r
    for column in range(len(f)):
        f_error[column] = 0.0
        if system.column_node[column] >= 0:
            f_error[column] = f[column] + dx[column] / system.theta[column] - dot_line(columns, column, dy)
        for k in range(columns.start[column], columns.start[column + 1]):
            r_error[columns.index[k]] -= dx[column] * columns.value[k]
