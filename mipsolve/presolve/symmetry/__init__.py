"""Find the symmetries of a problem, and add rows that leave fewer copies of each solution. See docs/presolve.md."""

from mipsolve.presolve.symmetry.breaking import order_symmetric_columns

__all__ = ["order_symmetric_columns"]
