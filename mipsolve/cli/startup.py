"""Most of a small solve is spent importing. The command owns its process, so it can cut that down."""

import importlib.util
import sys

# Importing SciPy touches every submodule of NumPy. These take a fifth of a second, and no solve uses them.
UNUSED_NUMPY = ("f2py", "testing", "polynomial")


def defer_unused_numpy() -> None:
    """Make those submodules load at their first real use."""
    import numpy

    for name in UNUSED_NUMPY:
        full_name = f"numpy.{name}"
        if full_name not in sys.modules and (spec := importlib.util.find_spec(full_name)) and spec.loader:
            spec.loader = importlib.util.LazyLoader(spec.loader)
            module = sys.modules[full_name] = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, name, module)
