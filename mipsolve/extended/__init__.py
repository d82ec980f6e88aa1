"""General constraints, piecewise-linear costs, two-way indicators and several objectives, solved as plain models."""
