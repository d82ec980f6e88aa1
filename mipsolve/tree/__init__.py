"""One branch-and-bound tree: its nodes, their visit, branching, cuts, and the worker that owns it."""
