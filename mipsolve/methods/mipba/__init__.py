"""Kendrick and Weitzman's bounding algorithm for mixed zero-one problems (1967)."""

from mipsolve.methods.mipba.modes import solve

__all__ = ["solve"]
