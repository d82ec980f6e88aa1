"""Benders partitioning: a master problem over the discrete decisions, and LPs that answer it with cuts."""

from mipsolve.methods.benders.rounds import solve

__all__ = ["solve"]
