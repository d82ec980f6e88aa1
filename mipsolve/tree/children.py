"""Split the node in hand into two children: on an integer column, or on a violated disjunction."""

import math

from mipsolve.jit import Floats, floor, inline, kernel
from mipsolve.logic.disjunctions import NONZERO, weight_of
from mipsolve.logic.domain import Domain, is_fixed, lower_of, upper_of
from mipsolve.simplex.snapshots import pack_basis
from mipsolve.tree.brancher import Choice
from mipsolve.tree.nodes import add_node, add_record, basis_of, can_keep_basis
from mipsolve.tree.path import CurrentNode, Path, tip


@kernel
def add_child(
    path: Path, node: CurrentNode, record: int, bound: float, gain: float, distance: float, first: bool
) -> None:
    """The child to be taken first must be added last. It needs no basis, since it goes on from the present one."""
    nodes, lp = path.nodes, path.sub.lp
    bound = max(bound, node.bound)
    child = add_node(nodes, record, nodes.depth[node.index] + 1, bound, max(bound, node.estimate + gain))
    nodes.parent[child], nodes.parent_objective[child], nodes.distance[child] = node.number, node.objective, distance
    if first:
        nodes.branches += 1
        nodes.follow_stack = True
    elif can_keep_basis(nodes, child):
        pack_basis(lp, basis_of(nodes, child))
        nodes.pivots[child] = node.pivots


@kernel
def split_column(path: Path, node: CurrentNode, choice: Choice, below: float, above: float) -> None:
    """Make the children `column <= below` and `column >= above` for the choice."""
    least_gain = min(choice.down_gain, choice.up_gain)
    teaches = 1.0 if above == below + 1 and path.sub.domain.integer[choice.column] else 0.0
    for turn in range(2):
        if choice.up_first == (turn == 1):
            record = add_record(path.nodes, tip(path), 2 * choice.column, above)
            bound, gain, distance = choice.up_bound, choice.up_gain, choice.up_distance
        else:
            record = add_record(path.nodes, tip(path), 2 * choice.column + 1, -below)
            bound, gain, distance = choice.down_bound, choice.down_gain, choice.down_distance
        add_child(path, node, record, bound, gain - least_gain, teaches * distance, turn == 1)


@inline
def choose_plainly(choice: Choice, node: CurrentNode, column: int, value: float, up_first: bool) -> None:
    choice.column, choice.value, choice.up_first = column, value, up_first
    choice.down_bound = choice.up_bound = node.bound
    choice.down_gain = choice.up_gain = 0.0
    choice.down_distance = choice.up_distance = 0.5


@kernel
def least_whole_column(domain: Domain, point: Floats) -> tuple[int, float]:
    """The unfixed integer column that is farthest from a whole value, or -1, and that distance."""
    best, best_error = -1, -1.0
    for column in range(domain.columns):
        if domain.integer[column] and not is_fixed(domain, column):
            value = min(max(point[column], lower_of(domain, column)), upper_of(domain, column))
            if abs(value - floor(value + 0.5)) > best_error:
                best, best_error = column, abs(value - floor(value + 0.5))
    return best, best_error


@kernel
def split_unfixed(path: Path, node: CurrentNode, choice: Choice, best: int) -> None:
    """Split a column at node.point, even if it is whole there."""
    domain = path.sub.domain
    best_value = min(max(node.point[best], lower_of(domain, best)), upper_of(domain, best))
    below = min(floor(best_value), upper_of(domain, best) - 1)
    choose_plainly(choice, node, best, below + 0.5, best_value > below + 0.5)
    split_column(path, node, choice, below, below + 1)


@kernel
def zero_members(path: Path, first: int, last: int) -> int:
    """A chain of records that sets these members of a set to zero."""
    record, domain = tip(path), path.sub.domain
    for place in range(first, last):
        column = path.sub.conditions.set_column[place]
        if upper_of(domain, column) > 0:
            record = add_record(path.nodes, record, 2 * column + 1, 0.0)
        if lower_of(domain, column) < 0:
            record = add_record(path.nodes, record, 2 * column, 0.0)
    return record


@kernel
def split_set(path: Path, node: CurrentNode, choice: Choice) -> bool:
    """Split the special ordered set with the most weight out of place, at its centre of weight (Beale and Tomlin)."""
    conditions = path.sub.conditions
    best, best_excess, best_middle, best_column, heavy_end = -1, 0.0, 0, 0, False
    for k in range(len(conditions.set_kind)):
        first, last, total, moment, largest, peak = -1, -1, 0.0, 0.0, 0.0, 0
        for place in range(conditions.set_start[k], conditions.set_start[k + 1]):
            column = conditions.set_column[place]
            size = abs(node.point[column])
            if weight_of(conditions, path.sub.domain, column, node.point[column]) > NONZERO:
                first, last = place if first < 0 else first, place
                total, moment = total + size, moment + size * place
                if size > largest:
                    largest, peak = size, place
        if last - first >= conditions.set_kind[k] and total - largest + NONZERO > best_excess:
            best, best_excess = k, total - largest + NONZERO
            best_middle = min(max(int(moment / total), first + conditions.set_kind[k] - 1), last - 1)
            best_column, heavy_end = conditions.set_column[best_middle], peak > best_middle
    if best < 0:
        return False
    choose_plainly(choice, node, best_column, node.point[best_column], heavy_end)
    for turn in range(2):
        if heavy_end == (turn == 1):
            record = zero_members(path, conditions.set_start[best], best_middle + 2 - conditions.set_kind[best])
        else:
            record = zero_members(path, best_middle + 1, conditions.set_start[best + 1])
        add_child(path, node, record, node.bound, 0.0, 0.0, turn == 1)
    return True


@kernel
def split_disjunction(path: Path, node: CurrentNode, choice: Choice) -> bool:
    """Split on node.point's most violated indicator or semi-continuous column, or else on a set. False if all hold."""
    conditions, domain = path.sub.conditions, path.sub.domain
    worst, below, above = NONZERO, 0.0, math.inf
    for k in range(len(conditions.switch_column)):
        switch, excess = conditions.switch_column[k], abs(node.point[conditions.slack_column[k]])
        if excess > worst and abs(node.point[switch] - conditions.switch_value[k]) < 0.5:
            worst, below, above = excess, 0.0, 1.0
            choose_plainly(choice, node, switch, 0.5, conditions.switch_value[k] == 1)
            if is_fixed(domain, switch):
                # Only when the trail was too crowded for this to be deduced.
                record = add_record(path.nodes, tip(path), 2 * conditions.slack_column[k], 0.0)
                record = add_record(path.nodes, record, 2 * conditions.slack_column[k] + 1, 0.0)
                add_child(path, node, record, node.bound, 0.0, 0.0, True)
                return True
    for k in range(len(conditions.semi_column)):
        value = node.point[conditions.semi_column[k]]
        low, high = (0.0, conditions.semi_lower[k]) if conditions.semi_lower[k] > 0 else (conditions.semi_upper[k], 0.0)
        column = conditions.semi_column[k]
        inside = lower_of(domain, column) < high and upper_of(domain, column) > low
        from_zero = weight_of(conditions, domain, column, value) if low < value < high and inside else 0.0
        excess = min(from_zero, high - value if low == 0.0 else value - low)
        if excess > worst:
            worst, below, above = excess, low, high
            choose_plainly(choice, node, conditions.semi_column[k], value, high - value < value - low)
    if above == math.inf:
        return split_set(path, node, choice)
    split_column(path, node, choice, below, above)
    return True
