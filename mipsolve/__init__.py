"""mipsolve: a solver for mixed-integer linear programs.

The names below are the public interface. Each is imported at its first use, so importing the package costs nothing.
"""

import importlib
from typing import TYPE_CHECKING

__version__ = "1.1.0"

if TYPE_CHECKING:
    from mipsolve.api import Update as Update
    from mipsolve.api import check as check
    from mipsolve.api import penalties as penalties
    from mipsolve.api import read as read
    from mipsolve.api import solve as solve
    from mipsolve.api import tune as tune
    from mipsolve.api import write as write
    from mipsolve.api.questions import alternatives as alternatives
    from mipsolve.api.questions import explain as explain
    from mipsolve.api.questions import repair as repair
    from mipsolve.api.questions import what_if as what_if
    from mipsolve.core.arrays import from_arrays as from_arrays
    from mipsolve.core.errors import InputError as InputError
    from mipsolve.core.model import Model as Model
    from mipsolve.core.named_rows import Row as Row
    from mipsolve.core.options import Options as Options
    from mipsolve.core.result import Result as Result
    from mipsolve.core.result import Status as Status
    from mipsolve.decisions.alternatives import Alternatives as Alternatives
    from mipsolve.decisions.alternatives import Plan as Plan
    from mipsolve.decisions.repair import LimitChange as LimitChange
    from mipsolve.decisions.repair import Repair as Repair
    from mipsolve.decisions.what_if import Case as Case
    from mipsolve.decisions.what_if import Sweep as Sweep
    from mipsolve.decisions.what_if import WhatIf as WhatIf
    from mipsolve.incremental.solver import Solver as Solver
    from mipsolve.integrations.scipy import linprog as linprog
    from mipsolve.integrations.scipy import milp as milp
    from mipsolve.penalty.table import PenaltyTable as PenaltyTable
    from mipsolve.report.findings import Findings as Findings

_HOMES = {
    "Alternatives": "decisions.alternatives",
    "Case": "decisions.what_if",
    "Findings": "report.findings",
    "InputError": "core.errors",
    "LimitChange": "decisions.repair",
    "Model": "core.model",
    "Options": "core.options",
    "PenaltyTable": "penalty.table",
    "Plan": "decisions.alternatives",
    "Repair": "decisions.repair",
    "Result": "core.result",
    "Row": "core.named_rows",
    "Solver": "incremental.solver",
    "Status": "core.result",
    "Sweep": "decisions.what_if",
    "Update": "api",
    "WhatIf": "decisions.what_if",
    "alternatives": "api.questions",
    "check": "api",
    "explain": "api.questions",
    "from_arrays": "core.arrays",
    "linprog": "integrations.scipy",
    "milp": "integrations.scipy",
    "penalties": "api",
    "read": "api",
    "repair": "api.questions",
    "solve": "api",
    "tune": "api",
    "what_if": "api.questions",
    "write": "api",
}

if not TYPE_CHECKING:
    __all__ = list(_HOMES)

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'mipsolve' has no attribute {name!r}")
        return getattr(importlib.import_module(f"mipsolve.{_HOMES[name]}"), name)

    def __dir__():
        return [*_HOMES, "__version__"]
