"""What became of a node, or what a step of its processing asks for."""

BRANCHED = 0
AGAIN = 1  # bounds have changed: solve the LP again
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
# Why the compiled loop pauses. A node that is in hand goes back on the stack, until Python has acted.
AT_LIMIT = 12  # of work, of nodes or of the solve; or no node is left
HAS_SOLUTION = 13
NEEDS_ROOM = 14  # for nodes or on the path
NEEDS_FACTORS = 15  # they must be enlarged
NEEDS_CUTS = 16
NEEDS_EXACT_SOLVE = 17
TRACE_IS_FULL = 18
