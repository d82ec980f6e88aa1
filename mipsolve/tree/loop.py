"""The tree loop. It may stop after any node and be called again; where it stops makes no difference to the search."""

from mipsolve.core.limits import halted
from mipsolve.jit import kernel
from mipsolve.logic.subproblem import work_done
from mipsolve.tree.audit import audit_step
from mipsolve.tree.brancher import Choice
from mipsolve.tree.nodes import Nodes, add_node, release
from mipsolve.tree.outcomes import AT_LIMIT, BRANCHED, BY_BOUND, HAS_SOLUTION, INTEGRAL, LOST, NEEDS_ROOM, TRACE_IS_FULL
from mipsolve.tree.path import CurrentNode, has_room, tip
from mipsolve.tree.selection import select_node
from mipsolve.tree.state import TRACE_FIELDS, TRACE_ROWS, Trace, Tree
from mipsolve.tree.visit import visit

NODE_WORK = 300  # what a visit costs beside its LP and its propagation


@kernel
def trace_node(trace: Trace, nodes: Nodes, node: CurrentNode, choice: Choice, verdict: int) -> None:
    """Write the fields that tracing.py reads."""
    row = trace.rows[trace.count * TRACE_FIELDS : (trace.count + 1) * TRACE_FIELDS]
    row[0], row[1], row[2] = node.number, nodes.parent[node.index], nodes.depth[node.index]
    row[3], row[4], row[5], row[6] = node.decision_side, node.decision_bound, node.bound, verdict
    if verdict == BRANCHED:
        row[7], row[8], row[9] = choice.column, choice.value, choice.up_first
        row[10], row[11] = choice.down_bound - node.proved, choice.up_bound - node.proved
    trace.count += 1


@kernel
def search_tree(tree: Tree, last_work: int, last_node: int) -> int:
    """Visit nodes, and return the reason for pausing."""
    sub, nodes, node, selection, counts = tree.sub, tree.nodes, tree.node, tree.selection, tree.counts
    while nodes.live > 0 and (counts.visited < last_node or selection.resumed) and work_done(sub) < last_work:
        if sub.found:
            return HAS_SOLUTION
        if tree.trace.count == TRACE_ROWS:
            return TRACE_IS_FULL
        if not has_room(tree.path):
            return NEEDS_ROOM
        if halted(sub.lp.control):
            break
        index = node.index = select_node(selection, nodes, sub, counts.visited)
        counted = selection.resumed or nodes.bound[index] <= sub.cutoff
        if not selection.resumed:
            counts.visited += counted
            node.offered = node.fine = node.exact = False
            record = nodes.record[index]
            node.decision_side = nodes.record_side[record] if record >= 0 else -1
            node.decision_bound = nodes.record_bound[record] if record >= 0 else 0.0
        node.number = counts.visited
        verdict = visit(tree)
        sub.lp.work += NODE_WORK
        selection.resumed = verdict >= AT_LIMIT
        if selection.resumed:
            again = add_node(nodes, tip(tree.path), nodes.depth[index], node.bound, nodes.estimate[index])
            nodes.parent[again], nodes.follow_stack = nodes.parent[index], True
            release(nodes, index)
            return verdict
        if verdict != BRANCHED:
            audit_step(tree.audit, sub, verdict, True)
            if verdict == LOST:
                tree.lost_bound = min(tree.lost_bound, node.bound)
        if counted and counts.visited <= tree.trace.until:
            shown = INTEGRAL if verdict == BY_BOUND and node.offered else verdict
            trace_node(tree.trace, nodes, node, tree.brancher.choice, shown)
        release(nodes, index)
    return AT_LIMIT
