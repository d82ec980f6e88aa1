"""General constraints, piecewise-linear costs, two-way indicators and several objectives, solved as plain models.

`restate.py` gives the plain model, `stages.py` solves it once for each priority, and `solve.py` hides all that from
the caller. `check.py` judges a point by the constraints as written.
"""
