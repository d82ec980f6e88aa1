"""Under --debug-solution: notice the first step of the tree that excludes a known optimum."""

from mipsolve.core.tolerances import KNOWN_SOLUTION_MARGIN
from mipsolve.jit import Floats, State, floats, inline, kernel
from mipsolve.logic.domain import Domain, lower_of, upper_of
from mipsolve.logic.subproblem import Subproblem
from mipsolve.tree.nodes import Nodes


class Audit(State):
    active: bool
    point: Floats
    objective: float
    in_node: bool  # the node in hand holds the point
    culprit: int  # the step that lost it

    def __init__(self) -> None:
        self.point = floats(0)


@kernel
def domain_holds(audit: Audit, domain: Domain) -> bool:
    for column in range(domain.columns):
        margin = 0.5 if domain.integer[column] else KNOWN_SOLUTION_MARGIN * (1 + abs(audit.point[column]))
        if not lower_of(domain, column) - margin <= audit.point[column] <= upper_of(domain, column) + margin:
            return False
    return not domain.infeasible


@kernel
def records_hold(audit: Audit, nodes: Nodes, record: int) -> bool:
    while record >= 0:
        side = nodes.record_side[record]
        value = -audit.point[side >> 1] if side & 1 else audit.point[side >> 1]
        if value < nodes.record_bound[record] - KNOWN_SOLUTION_MARGIN:
            return False
        record = nodes.record_parent[record]
    return True


@inline
def audit_step(audit: Audit, sub: Subproblem, step: int, dropped: bool) -> None:
    """Name the step, if it is the first to lose the point while that is still worth finding."""
    if audit.in_node and audit.objective < sub.cutoff and (dropped or not domain_holds(audit, sub.domain)):
        audit.culprit, audit.active, audit.in_node = step, False, False
