"""Seeded random models, and a judge that shares no solving or checking code with mipsolve."""

from .families import FAMILIES, family_of, random_model
from .judge import Answer, judge
from .points import violation
from .verdict import disagreement

__all__ = ["FAMILIES", "Answer", "disagreement", "family_of", "judge", "random_model", "violation"]
