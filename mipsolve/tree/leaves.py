"""A node whose LP solution looks whole, or whose LP only rational arithmetic could solve.

It is closed only when the best solution is as good as its proved bound. Until then it climbs the ladder.
"""

from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.jit import Floats, inline, kernel
from mipsolve.logic.subproblem import Subproblem
from mipsolve.simplex.ladder import FINE, LEAST_SIZE
from mipsolve.tree.brancher import Choice
from mipsolve.tree.children import least_whole_column, split_disjunction, split_unfixed
from mipsolve.tree.outcomes import AGAIN, BRANCHED, HAS_SOLUTION, INTEGRAL, LOST, NEEDS_EXACT_SOLVE
from mipsolve.tree.path import CurrentNode, Path

ALL_BUT_WHOLE = 1e-12  # nearer than this, splitting the column would not move the point


@inline
def was_offered(sub: Subproblem, point: Floats) -> bool:
    for column in range(len(point)):
        if sub.domain.integer[column] and abs(point[column] - sub.solution[column]) > 0.5:
            return False
    return True


@kernel
def visit_leaf(path: Path, node: CurrentNode, choice: Choice) -> int:
    """Go on from node.point, which has no fractional column unless it is exact."""
    sub = path.sub
    if sub.conditions.count > 0 and split_disjunction(path, node, choice):
        return BRANCHED
    column, distance = least_whole_column(sub.domain, node.point)
    if distance <= INTEGRALITY and not (node.offered and was_offered(sub, node.point)):
        # The node waits on the stack while Python checks the point against the problem as given.
        sub.solution[:] = node.point
        sub.found = node.offered = True
        return HAS_SOLUTION
    if node.offered and node.bound + FINE * (LEAST_SIZE + abs(node.bound)) > sub.cutoff:
        sub.excluded = min(sub.excluded, node.bound)
        return INTEGRAL
    rounding_is_at_fault = distance > ALL_BUT_WHOLE and not node.accepted
    if not (rounding_is_at_fault or node.exact):
        if node.fine:
            return NEEDS_EXACT_SOLVE
        node.fine, node.offered = True, False
        return AGAIN
    if column < 0:
        return LOST
    split_unfixed(path, node, choice, column)
    return BRANCHED
