"""mipsolve: a solver for mixed-integer linear programs."""

__version__ = "1.0.0"
