"""The earlier home of `decisions.explanation`."""

import importlib
from typing import Any


def explain(*arguments: Any) -> Any:
    """See `decisions.explanation.explain`."""
    return importlib.import_module("mipsolve.decisions.explanation").explain(*arguments)
