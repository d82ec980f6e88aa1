"""What became of a node, or what a step of its processing asks for."""

BRANCHED = 0
AGAIN = 1  # bounds have changed: solve the LP again
POSTPONED = 2  # back on the stack, for Python to act first
BY_BOUND = 3
BY_PROPAGATION = 4
LP_INFEASIBLE = 5
BY_PENALTIES = 6
BY_STRONG_BRANCHING = 7
INTEGRAL = 8
LOST = 9  # its LP cannot be solved
# These two are only steps that the audit names.
BY_REDUCED_COST = 10
BY_SYMMETRY = 11
