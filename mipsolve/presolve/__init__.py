"""Make a problem smaller and tighter before it is solved, and carry solutions back. See docs/presolve.md."""

from mipsolve.presolve.driver import Reduction, presolve
from mipsolve.presolve.postsolve import Postsolve

__all__ = ["Postsolve", "Reduction", "presolve"]
