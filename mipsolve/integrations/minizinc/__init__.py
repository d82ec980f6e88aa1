"""MiniZinc: register the solver with it, and solve what its linear library makes of a model."""
