"""Guignard's use of improved penalties on nonbasic columns: fix them, or branch on them at no LP cost."""

import math

from mipsolve.jit import kernel
from mipsolve.logic.domain import DECISION, is_fixed, tighten, trail_is_crowded
from mipsolve.logic.subproblem import deduce_or_learn, exclude
from mipsolve.penalty.improved import prepare_improvement, resting_side
from mipsolve.tree.audit import Audit, records_hold
from mipsolve.tree.brancher import Brancher
from mipsolve.tree.children import add_child
from mipsolve.tree.nodes import add_record
from mipsolve.tree.outcomes import AGAIN, BRANCHED, BY_PENALTIES
from mipsolve.tree.path import CurrentNode, Path, force, last_decision, tip
from mipsolve.tree.penalty_rules import PENALTY_SAFETY

NODE_BUDGET = 2000  # of work, plus a few units per movable column
LARGE_SHARE = 0.9  # of the distance to the cutoff: the other side is then unlikely ever to be opened


@kernel
def use_leaving_penalties(brancher: Brancher, path: Path, node: CurrentNode, audit: Audit) -> int:
    """BY_PENALTIES if the node is dropped, AGAIN if bounds have changed, else BRANCHED."""
    sub, lp, domain = path.sub, path.sub.lp, path.sub.domain
    prepare_improvement(brancher.improvement, lp, NODE_BUDGET + 5 * lp.active.count)
    size, dearest, dearest_bound = domain.size, -1, node.proved + LARGE_SHARE * (sub.cutoff - node.proved)
    for k in range(lp.active.count):
        column = lp.active.columns[k]
        side, bound = resting_side(lp, column), node.proved + PENALTY_SAFETY * brancher.improvement.leaving[column]
        if side < 0 or not domain.integer[column] or is_fixed(domain, column) or trail_is_crowded(domain):
            continue
        if bound == math.inf or exclude(sub, bound):
            tighten(domain, side ^ 1, -domain.bound[side], DECISION, 0)
        elif bound > dearest_bound:
            dearest, dearest_bound = side, bound
    if domain.size > size:
        brancher.penalty_account.gains += domain.size - size
        return AGAIN if deduce_or_learn(sub, last_decision(path)) else BY_PENALTIES
    if dearest < 0 or not brancher.free_branching:
        return BRANCHED
    # The node itself goes on as the child that stays, so its LP solution stands.
    present = domain.bound[dearest]
    add_child(path, node, add_record(path.nodes, tip(path), dearest, present + 1), dearest_bound, 0.0, 0.0, False)
    path.nodes.branches += 1
    feasible = force(path, dearest ^ 1, -present)
    audit.in_node = audit.in_node and records_hold(audit, path.nodes, tip(path))
    return AGAIN if feasible else BY_PENALTIES
