"""Find the symmetries of a problem, and add rows that leave fewer copies of each solution. See docs/presolve.md."""

from mipsolve.presolve.symmetry.breaking import break_symmetry

__all__ = ["break_symmetry"]
