"""Fill a new state from an LP in true units, and let it go on from the state of an earlier form of that LP.

The LP is its matrix and its packed *vectors*: the variables' lower bounds, their upper bounds, and the columns' costs.
`source` gives each variable's number in the earlier state, or -1 if it is new. All takes time linear in the matrix.
"""

import math

from mipsolve.core.sparse import Compressed, Scattered
from mipsolve.jit import Floats, Ints, inline, kernel
from mipsolve.proof.checks import measure_sides
from mipsolve.simplex.pricing import build_rows
from mipsolve.simplex.scaling import EVEN_SPREAD, inherit_scales, scale_columns, scale_costs, scale_rows
from mipsolve.simplex.state import FAR, Simplex
from mipsolve.simplex.values import set_bounds

TOLERANCE = 1e-7  # primal and dual; it holds in both working and true units, down to FINEST_TOLERANCE
FINEST_TOLERANCE = 1e-10


@inline
def wipe(vector: Scattered) -> None:
    """Zero a vector that another LP has used."""
    vector.value[:] = 0.0
    vector.count = 0


@kernel
def load_entries(lp: Simplex, matrix: Compressed) -> float:
    """Scale the rows and store [A, -I], given the columns' scales. Return the size of the smallest entry."""
    scale_rows(lp, matrix)
    start, index, value, entries = lp.matrix.start, lp.matrix.index, lp.matrix.value, matrix.start[lp.columns]
    start[: lp.columns + 1] = matrix.start[: lp.columns + 1]
    index[:entries] = matrix.index[:entries]
    row_scale, smallest = lp.spare_lower, math.inf
    for row in range(lp.rows):
        start[lp.columns + row + 1], index[entries + row], value[entries + row] = entries + row + 1, row, -1.0
        row_scale[row] = 1.0 / lp.scale[lp.columns + row]
    for column in range(lp.columns):
        scale = lp.scale[column]
        for k in range(start[column], start[column + 1]):
            value[k] = matrix.value[k] * row_scale[index[k]] * scale
            smallest = min(smallest, abs(value[k]))
    return smallest


@kernel
def load_matrix(lp: Simplex, matrix: Compressed, scaled: bool) -> None:
    """Scale afresh. Without `scaled` only the rows are."""
    lp.scale[: lp.columns] = 1.0
    lp.scale[lp.columns :] = 0.0
    if scaled:
        scale_columns(lp, matrix)
    lp.smallest_entry = load_entries(lp, matrix)


@kernel
def load_costs(lp: Simplex, cost: Floats, sign: float) -> None:
    """Take `sign` times these costs. The reduced costs and the objective are left out of date."""
    scale_costs(lp, cost)
    for column in range(lp.columns):
        lp.true_cost[column] = sign * cost[column] * lp.scale[column] * lp.cost_scale
    lp.cost[:] = lp.true_cost
    lp.shifted = lp.perturbed = False
    factor = max(lp.cost_scale, 1.0)
    for variable in range(lp.columns + lp.rows):
        lp.dual_tolerance[variable] = min(
            max(TOLERANCE * lp.scale[variable] * factor, 10 * FINEST_TOLERANCE), TOLERANCE
        )


@inline
def costs_differ(lp: Simplex, cost: Floats, sign: float) -> bool:
    """Whether `load_costs` would change any."""
    for column in range(lp.columns):
        if lp.true_cost[column] != sign * cost[column] * lp.scale[column] * lp.cost_scale:
            return True
    return False


@kernel
def change_vectors(lp: Simplex, vectors: Floats, sign: float) -> bool:
    """Take whichever of these bounds and costs differ, and keep the basis. False if some bounds leave no value."""
    total, sound = lp.columns + lp.rows, True
    for variable in range(total):
        lower, upper, scale = vectors[variable], vectors[total + variable], lp.scale[variable]
        if lower > upper or lower == math.inf or upper == -math.inf:
            sound, lp.stale = False, True
        if lower != lp.lower[variable] * scale or upper != lp.upper[variable] * scale:
            set_bounds(lp, variable, lower, upper)
    lp.widened = 0.0
    measure_sides(lp.evidence)
    if costs_differ(lp, vectors[2 * total :], sign):
        load_costs(lp, vectors[2 * total :], sign)
        lp.primal_first = True
    return sound


@kernel
def complete(lp: Simplex, vectors: Floats, sign: float) -> None:
    """All but the matrix and the basis. Each variable prefers its bound that is nearer to zero."""
    total = lp.columns + lp.rows
    for variable in range(total):
        scale = lp.scale[variable]
        lp.lower[variable], lp.upper[variable] = vectors[variable] / scale, vectors[total + variable] / scale
        lp.primal_tolerance[variable] = min(max(2 * lp.tolerance / scale, FINEST_TOLERANCE), lp.tolerance)
        lp.value[variable] = FAR if abs(lp.upper[variable]) < abs(lp.lower[variable]) else -FAR
    measure_sides(lp.evidence)
    load_costs(lp, vectors[2 * total :], sign)
    lp.last_weight[:] = 1.0
    lp.position[:] = -1
    build_rows(lp)
    wipe(lp.inverse_row)
    wipe(lp.column)
    wipe(lp.weight_column)
    wipe(lp.pending)
    wipe(lp.dense_vector)
    lp.factor.size, lp.factor.work = lp.rows, 0
    lp.primal_factor, lp.dual_factor, lp.stale = 1.0, 1.0, True


@kernel
def install_marked(lp: Simplex) -> None:
    """Make the variables whose position is not -1 basic, in order. Rows' own variables make up for too few."""
    count = 0
    for variable in range(lp.columns + lp.rows):
        if lp.position[variable] >= 0 and count < lp.rows:
            lp.basic[count], lp.position[variable] = variable, count
            count += 1
        else:
            lp.position[variable] = -1
    for variable in range(lp.columns, lp.columns + lp.rows):
        if lp.position[variable] < 0 and count < lp.rows:
            lp.basic[count], lp.position[variable] = variable, count
            count += 1
    for position in range(lp.rows):
        lp.weight[position] = lp.last_weight[lp.basic[position]]
    lp.cost[:] = lp.true_cost
    lp.factored = lp.shifted = lp.perturbed = False
    lp.stale = True


@kernel
def load_first(lp: Simplex, matrix: Compressed, vectors: Floats, scaled: bool) -> None:
    """Start from the basis of the rows' own variables."""
    load_matrix(lp, matrix, scaled)
    complete(lp, vectors, 1.0)
    install_marked(lp)


@kernel
def has_same_basis(lp: Simplex, old: Simplex, source: Ints) -> bool:
    """Whether the basic columns, at the positions that they have inherited, are the old ones to the last bit."""
    count, ours, theirs = 0, lp.matrix, old.matrix
    for variable in range(lp.columns + lp.rows):
        if lp.position[variable] >= 0:
            if source[variable] < 0:
                return False
            first, end, shift = ours.start[variable], ours.start[variable + 1], theirs.start[source[variable]]
            if end - first != theirs.start[source[variable] + 1] - shift:
                return False
            for k in range(end - first):
                if ours.index[first + k] != theirs.index[shift + k] or ours.value[first + k] != theirs.value[shift + k]:
                    return False
            count += 1
    return count == lp.rows == old.rows


@kernel
def load_next(
    lp: Simplex, matrix: Compressed, vectors: Floats, sign: float, old: Simplex, source: Ints, may_rescale: bool
) -> None:
    """Go on from the old basis, with its edge weights. New rows are basic, and new columns are not.

    Factors that were taken over stay if the basis is the same. An LP that `may_rescale` is scaled afresh once its
    smallest entry has become much smaller.
    """
    inherit_scales(lp, matrix, old, source)
    lp.smallest_entry = old.smallest_entry
    if EVEN_SPREAD * load_entries(lp, matrix) < min(old.smallest_entry, 1.0) and may_rescale:
        load_matrix(lp, matrix, True)
    lp.iterations, lp.last_work, lp.offset = old.iterations, old.last_work, old.offset
    complete(lp, vectors, sign)
    for position in range(old.rows):
        old.last_weight[old.basic[position]] = old.weight[position]
    for variable in range(lp.columns + lp.rows):
        earlier = source[variable]
        if earlier >= 0:
            lp.position[variable], lp.last_weight[variable] = old.position[earlier], old.last_weight[earlier]
            value = old.value[earlier]
            lp.value[variable] = value if abs(value) >= FAR else value * (old.scale[earlier] / lp.scale[variable])
        elif variable >= lp.columns:
            lp.position[variable] = 0
    if lp.factored and has_same_basis(lp, old, source):
        for variable in range(lp.columns + lp.rows):
            if lp.position[variable] >= 0:
                lp.basic[lp.position[variable]] = variable
        lp.weight[:] = old.weight
        lp.overhead = old.overhead
    else:
        install_marked(lp)
