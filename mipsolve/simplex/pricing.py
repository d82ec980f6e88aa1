"""The row-wise matrix, and the tableau row computed from it."""

from mipsolve.core.sparse import PLACEHOLDER, add_entry, clear
from mipsolve.jit import inline, kernel
from mipsolve.simplex.solves import solve_backward
from mipsolve.simplex.state import ActiveRows, Simplex

NEGLIGIBLE = 1e-12


@kernel
def build_rows(lp: Simplex) -> None:
    """Transpose the matrix, with every column inactive."""
    active, matrix = lp.active, lp.matrix
    for k in range(matrix.start[lp.columns]):
        active.start[matrix.index[k] + 1] += 1
    for row in range(lp.rows):
        active.start[row + 1] += active.start[row]
    active.split[:] = active.start[: lp.rows]
    for column in range(lp.columns):
        for k in range(matrix.start[column], matrix.start[column + 1]):
            place = active.split[matrix.index[k]]
            active.split[matrix.index[k]] = place + 1
            active.index[place], active.value[place] = column, matrix.value[k]
            active.place_of_entry[k], active.entry_at_place[place] = place, k
    active.split[:] = active.start[: lp.rows]
    active.place_of_column[:] = -1


@inline
def move_entry(active: ActiveRows, entry: int, target: int, column: int, value: float) -> None:
    place, other = active.place_of_entry[entry], active.entry_at_place[target]
    active.index[place], active.value[place] = active.index[target], active.value[target]
    active.entry_at_place[place], active.place_of_entry[other] = other, place
    active.index[target], active.value[target] = column, value
    active.entry_at_place[target], active.place_of_entry[entry] = entry, target


@kernel
def toggle_column(lp: Simplex, column: int) -> None:
    """Move a column's entries into the active part of their rows, or out of it."""
    active, matrix = lp.active, lp.matrix
    first, last = matrix.start[column], matrix.start[column + 1]
    place = active.place_of_column[column]
    if place < 0:
        for k in range(first, last):
            target = active.split[matrix.index[k]]
            active.split[matrix.index[k]] = target + 1
            move_entry(active, k, target, column, matrix.value[k])
        active.columns[active.count], active.place_of_column[column] = column, active.count
        active.count += 1
    else:
        for k in range(first, last):
            target = active.split[matrix.index[k]] - 1
            active.split[matrix.index[k]] = target
            move_entry(active, k, target, column, matrix.value[k])
        active.count -= 1
        other = active.columns[active.count]
        active.columns[place], active.place_of_column[other] = other, place
        active.place_of_column[column] = -1
    lp.work += 5 + 4 * (last - first)


@inline
def set_move(lp: Simplex, variable: int, move: int) -> None:
    lp.move[variable] = move
    if variable < lp.columns and (move != 0) != (lp.active.place_of_column[variable] >= 0):
        toggle_column(lp, variable)


@kernel
def compute_inverse_row(lp: Simplex, position: int) -> None:
    """Put this row of B^-1 into `inverse_row`."""
    clear(lp.inverse_row)
    add_entry(lp.inverse_row, position, 1.0)
    solve_backward(lp.factor, lp.inverse_row)


@kernel
def compute_tableau_row(lp: Simplex) -> None:
    """Pack inverse_row times [A, -I] into row_variable and row_value: the active columns and the nonbasic rows."""
    active, inverse, sums = lp.active, lp.inverse_row, lp.sums.value
    index, value, variables, alphas = active.index, active.value, lp.row_variable, lp.row_value
    entries = 0
    for k in range(inverse.count):
        entries += active.split[inverse.index[k]] - active.start[inverse.index[k]]
    touched, found = lp.sums.index, 0
    if entries > active.count:
        for k in range(inverse.count):
            row = inverse.index[k]
            multiple = inverse.value[row]
            for place in range(active.start[row], active.split[row]):
                sums[index[place]] += multiple * value[place]
        touched, found = active.columns, active.count
    else:
        for k in range(inverse.count):
            row = inverse.index[k]
            multiple = inverse.value[row]
            for place in range(active.start[row], active.split[row]):
                old = sums[index[place]]
                touched[found] = index[place]
                found += old == 0.0
                new = old + multiple * value[place]
                sums[index[place]] = new if new != 0.0 else PLACEHOLDER
    count = 0
    for k in range(found):
        column = touched[k]
        variables[count], alphas[count] = column, sums[column]
        count += abs(sums[column]) > NEGLIGIBLE
        sums[column] = 0.0
    for k in range(inverse.count):
        row = inverse.index[k]
        variables[count], alphas[count] = lp.columns + row, -inverse.value[row]
        count += lp.position[lp.columns + row] < 0
    lp.row_count = count
    lp.work += entries + found + 5 * inverse.count
