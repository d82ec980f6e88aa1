"""State enumeration (Guignard and Spielberg) for zero-one, mixed zero-one and small-range integer models."""

from mipsolve.methods.enumeration.search import solve

__all__ = ["solve"]
