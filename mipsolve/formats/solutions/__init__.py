"""Solution files, ours and those of other solvers."""
