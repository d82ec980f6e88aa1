"""Thompson's stopped simplex method on objective hyperplanes, with Gao and Cai's special cuts."""

from mipsolve.methods.stopped.sweep import solve

__all__ = ["solve"]
