"""Which node comes next: plunge depth first while that looks promising, then jump to the best open node."""

import math

from mipsolve.jit import State, inline, kernel
from mipsolve.logic.subproblem import Subproblem
from mipsolve.tree.nodes import Nodes, move_to_heaps, withdraw

PLUNGE_SHARE = 0.9  # of the gap, that a node may lie above the best bound and still be taken from the stack
BEST_BOUND_EVERY = 4  # plunges; the others start at the best estimate
# A plunge may backtrack a base number of times, and once more for so many nodes visited.
BACKTRACKS_SEEKING, NODES_PER_BACKTRACK_SEEKING = 30, 20
BACKTRACKS_PROVING, NODES_PER_BACKTRACK_PROVING = 20, 50


class Selection(State):
    best_first: bool  # jump to the best bound whenever a dive ends, as the papers do
    resumed: bool  # the top of the stack is a node that was put aside, and has been counted
    plunge_start: bool
    plunges: int
    backtracks: int  # in this plunge


@inline
def should_backtrack(selection: Selection, nodes: Nodes, sub: Subproblem, visited: int) -> bool:
    """Whether to take the top of the stack, which is near in the tree and so cheap to reach."""
    node = nodes.stack[nodes.stack_size - 1]
    if sub.lp.control.short_of_memory or nodes.bound[node] > sub.cutoff:
        return True
    if selection.best_first:
        return False
    selection.backtracks += 1
    if sub.cutoff == math.inf:
        return selection.backtracks < BACKTRACKS_SEEKING + visited // NODES_PER_BACKTRACK_SEEKING
    least = min(nodes.bound[nodes.stack[0]], nodes.by_bound.key[0] if nodes.by_bound.size > 0 else math.inf)
    promising = nodes.bound[node] <= least + PLUNGE_SHARE * (sub.cutoff - least)
    return promising and selection.backtracks < BACKTRACKS_PROVING + visited // NODES_PER_BACKTRACK_PROVING


@kernel
def select_node(selection: Selection, nodes: Nodes, sub: Subproblem, visited: int) -> int:
    """Take a node out of the stack or the heaps."""
    # Integer columns without bounds can lead a dive on for ever, away from a solution that is near the root.
    astray = nodes.stack_size > 100 + 2 * sub.lp.columns and not selection.resumed
    if nodes.stack_size > 0 and not astray and (nodes.follow_stack or should_backtrack(selection, nodes, sub, visited)):
        nodes.follow_stack = False
        nodes.stack_size -= 1
        return nodes.stack[nodes.stack_size]
    move_to_heaps(nodes, 0)
    selection.plunges += 1
    nodes.follow_stack = False
    selection.backtracks, selection.plunge_start = 0, True
    by_bound = astray or selection.best_first or selection.plunges % BEST_BOUND_EVERY == 0
    node = nodes.by_bound.node[0] if by_bound else nodes.by_estimate.node[0]
    withdraw(nodes, node)
    return node
