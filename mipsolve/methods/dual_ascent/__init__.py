"""Simple plant location by dual ascent, gain functions and enumeration, with no LP."""

from mipsolve.methods.dual_ascent.search import solve

__all__ = ["solve"]
