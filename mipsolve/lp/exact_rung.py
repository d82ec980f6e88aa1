"""The exact rung's earlier place."""

from mipsolve.simplex.exact_rung import solve_rationally as solve_rationally
