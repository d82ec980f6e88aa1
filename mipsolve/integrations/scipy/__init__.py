"""Stand-ins for `scipy.optimize.milp` and `linprog`, with their arguments, result fields and status codes.

Only this package imports `scipy.optimize`, and only for the classes of the result and the warning.
"""

from scipy.optimize import OptimizeResult, OptimizeWarning

from mipsolve.integrations.scipy.linear import linprog
from mipsolve.integrations.scipy.mixed import milp

__all__ = ["OptimizeResult", "OptimizeWarning", "linprog", "milp"]
