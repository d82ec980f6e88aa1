"""Bounds on the objective under single decisions, from the presolved root with its cuts. See docs/penalties.md.

A search may drop any solution so long as one optimum is left. Here the question is the best solution that takes a given
decision, which may be far from optimal. So every step must hold for all feasible points: there are no dual reductions,
no symmetry is broken, and nothing is fixed by a cutoff.
"""
