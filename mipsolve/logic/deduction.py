"""Every kind of propagation, in turn."""

from mipsolve.jit import kernel
from mipsolve.logic.clauses import Clauses, follow_clauses
from mipsolve.logic.disjunctions import Conditions, enforce_conditions
from mipsolve.logic.domain import Domain, trail_is_crowded
from mipsolve.logic.propagation import propagate


@kernel
def deduce_all(domain: Domain, clauses: Clauses, conditions: Conditions) -> bool:
    """Propagate rows, implications, clauses and disjunctions. False if nothing feasible is left."""
    while propagate(domain):
        size = domain.size
        follow_clauses(clauses, domain)
        if conditions.count > 0 and not trail_is_crowded(domain):
            enforce_conditions(conditions, domain)
        if domain.size == size and not domain.infeasible:
            return True
    return False
