"""An optlang interface, and so a solver for COBRApy: `cobra_model.solver = optlang`, or "mipsolve" after this import.

Each change goes straight to a `Solver`, so nothing is rebuilt between solves.
"""

import sys

import optlang

from mipsolve.integrations.optlang.configuration import Configuration
from mipsolve.integrations.optlang.elements import Constraint, Objective, Variable
from mipsolve.integrations.optlang.model import Model

__all__ = ["Configuration", "Constraint", "Model", "Objective", "Variable"]

for _each in Configuration, Constraint, Model, Objective, Variable:
    _each.__module__ = __name__  # optlang looks for the classes of one interface in one module

# COBRApy lists optlang's interfaces once, when it is imported.
optlang.mipsolve_interface = sys.modules[__name__]
if "cobra.util.solver" in sys.modules:
    sys.modules["cobra.util.solver"].solvers["mipsolve"] = sys.modules[__name__]
