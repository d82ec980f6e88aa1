"""Branch and bound. Kernels walk the tree; Python runs the root, the sub-searches and the limits."""
