"""Sort the rows of a network with fixed charges by kind, whatever their scale and sign.

Continuous columns x >= 0 are shipments, and zero-one columns y open nodes. With every a_k > 0:

    a demand row is   sum a_k x_k = d, or >= d
    a balance row is  sum a_k x_k (inflow) - sum a_k x_k (outflow) = 0
    a limit row is    sum a_k x_k <= M y, or <= M
    a cover row is    sum a_k y_k >= b
"""

from dataclasses import dataclass

import numpy as np

from mipsolve.core.problem import Problem
from mipsolve.core.tolerances import ROUNDOFF
from mipsolve.jit import Flags, Floats, Ints, as_ints, floats, ints
from mipsolve.logic.plant_location import entry_columns
from mipsolve.methods.structure.objections import Objections

NONE = -1
MOST_LAYERS = 50  # each costs a pass over the matrix
MOST_UNIT_PASSES = 300
UNIT_TOLERANCE = 1e-9  # rows agree on a shipment's unit to this share, which allows for files with 12 digits


@dataclass
class FlowRows:
    """The kind of each row of a network."""

    demand: Flags  # by row
    balance: Flags
    capacity: Flags  # limit rows of several shipments that their own bounds do not already satisfy
    cover: Flags
    amount: Floats  # d, M or b
    row: Ints  # by entry of a shipment in a demand, balance or limit row
    column: Ints
    value: Floats
    switch: Ints  # by column: the zero-one column that shuts it, or NONE
    most: Floats  # and its bound, from its own and from the rows


def classify(problem: Problem, objections: Objections) -> FlowRows:
    """Sort the rows by kind. What fits no kind goes to the objections."""
    row, column, value = problem.matrix.indices, entry_columns(problem), problem.matrix.data
    opens = problem.integer[column]

    def count(chosen: Flags) -> Ints:
        return as_ints(np.bincount(row[chosen], minlength=problem.rows))

    def extreme(sign: float) -> Floats:
        reached = np.where(sign * value > 0, np.where(opens, 1.0, np.inf), 0.0)
        return np.bincount(row, value * reached, problem.rows).astype(float)

    rises, falls, switches = count(~opens & (value > 0)), count(~opens & (value < 0)), count(opens)
    equation = problem.row_lower == problem.row_upper
    # A side that cannot bind is as good as none.
    lower = np.where(extreme(-1) >= problem.row_lower, -np.inf, problem.row_lower)
    upper = np.where(extreme(1) <= problem.row_upper, np.inf, problem.row_upper)
    sign = np.where(falls > 0, -1.0, 1.0)
    least, most = np.where(falls > 0, [-upper, -lower], [lower, upper])
    one_way = (rises > 0) != (falls > 0)
    demand = one_way & (switches == 0) & ((least > 0) | (equation & (most == 0)))
    balance = (rises > 0) & (falls > 0) & (switches == 0) & equation & (upper == 0)
    allowed = np.bincount(row[opens], -(sign[row] * value)[opens], problem.rows)
    tied = (switches == 1) & (allowed > 0) & (most == 0)
    limit = one_way & ~demand & np.isinf(least) & (tied | ((switches == 0) & (most >= 0) & (most < np.inf)))
    idle = np.isinf(lower) & np.isinf(upper)
    needs = ((lower > 0) & (count(value < 0) == 0)) | ((upper < 0) & (count(value > 0) == 0))
    cover = (rises + falls == 0) & needs & (np.isinf(lower) | np.isinf(upper))
    objections.about("row", ~(demand | balance | limit | cover | idle), "is no demand, balance or capacity")
    if (demand & ~equation).any():
        objections.about("column", ~problem.integer & (problem.cost < 0), "gains by exceeding a demand")
    amount = np.select([demand, tied, limit, cover], [least, allowed, most, np.maximum(lower, -upper)], 0.0).clip(0)

    switch_of_row = ints(problem.rows, NONE)
    switch_of_row[row[opens]] = column[opens]
    kept = ~opens & (demand | balance | limit)[row]
    row, column, value = row[kept], column[kept], value[kept]
    switch, shut = ints(problem.columns, NONE), tied[row]
    switch[column[shut]] = switch_of_row[row[shut]]
    objections.about("column", shut & (switch[column] != switch_of_row[row]), "needs two nodes to be open", column)
    bounds = problem.upper.copy()
    np.minimum.at(bounds, column, np.where(balance[row], np.inf, amount[row] / np.abs(value)))
    fullest = np.bincount(row, np.abs(value) * bounds[column], problem.rows)
    capacity = limit & (fullest > amount * (1 + ROUNDOFF))
    return FlowRows(demand, balance, capacity, cover, amount, row, column, value, switch, bounds)


def find_ends(problem: Problem, rows: FlowRows, objections: Objections) -> tuple[Ints, Ints]:
    """By column, the row of the node that a shipment leaves, or NONE for a source, and of the node that it enters.

    A balance row does not show which sign is inflow. That follows backward from the customers, layer by layer.
    """
    at_node = (rows.demand | rows.balance)[rows.row]
    row, column, value = rows.row[at_node], rows.column[at_node], rows.value[at_node]
    inward, head, tail = floats(problem.rows), ints(problem.columns, NONE), ints(problem.columns, NONE)
    inward[row[rows.demand[row]]] = np.sign(value[rows.demand[row]])
    for _ in range(MOST_LAYERS):
        enters = inward[row] * value > 0
        head[column[enters]] = row[enters]
        leaves = (inward[row] == 0) & (head[column] != NONE)
        if not leaves.any():
            break
        inward[row[leaves]] = -np.sign(value[leaves])
    objections.about("row", rows.balance & (inward == 0), f"leads to no customer within {MOST_LAYERS} layers")
    objections.about("column", ~problem.integer & (head == NONE), "leads to no customer")
    enters = inward[row] * value > 0
    tail[column[~enters]] = row[~enters]
    objections.about("column", np.where(enters, head[column], tail[column]) != row, "has more than two ends", column)
    return tail, head


def find_units(problem: Problem, rows: FlowRows, objections: Objections) -> tuple[Floats, Floats, float]:
    """The flow in one unit of each column and of each row's amount, and how far the entries are from agreeing.

    Every entry must satisfy `|a| * row's unit = column's unit`. The first row of each connected part hands its unit
    on, one step a pass. Each part is then scaled to a mean demand of 1.
    """
    counts = (rows.demand | rows.balance | rows.capacity)[rows.row]
    row, column, size = rows.row[counts], rows.column[counts], np.abs(rows.value[counts])
    part, row_unit, unit = as_ints(np.arange(problem.rows)), floats(problem.rows, 1.0), floats(problem.columns, 1.0)
    column_part = ints(problem.columns, problem.rows - 1)
    for _ in range(MOST_UNIT_PASSES):
        np.minimum.at(column_part, column, part[row])
        gives = part[row] == column_part[column]
        unit[column[gives]] = (size * row_unit[row])[gives]
        if gives.all():
            break
        np.minimum.at(part, row, column_part[column])
        takes = ~gives & (part[row] == column_part[column])
        row_unit[row[takes]] = (unit[column] / size)[takes]
    mismatch = np.abs(size * row_unit[row] / unit[column] - 1)
    objections.about("row", ~(mismatch <= UNIT_TOLERANCE), "weighs its shipments unlike the other rows", row)
    served = rows.demand & (rows.amount > 0)
    total = np.bincount(part[served], (rows.amount * row_unit)[served], problem.rows)
    scale = np.maximum(1, np.bincount(part[served], minlength=problem.rows)) / np.where(total > 0, total, 1.0)
    if not gives.all():  # the parts are not told apart, though the units agree
        scale[:] = scale[0]
    return unit * scale[column_part], row_unit * scale[part], float(mismatch.max(initial=0))
