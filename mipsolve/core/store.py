"""What a solve has found. Values are those of the minimising problem."""

import math
from dataclasses import dataclass, field

import numpy as np

from mipsolve.core.basis import LinearSolution
from mipsolve.core.callbacks import LazyRows
from mipsolve.core.problem import Problem
from mipsolve.core.result import Certificate
from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.jit import Flags, Floats


@dataclass
class Store:
    """The solutions, the bound and the added rows of one run."""

    objective: float = math.inf  # of the incumbent; before there is one, the value that a solution must beat
    bound: float = -math.inf
    solutions: list[tuple[float, Floats]] = field(default_factory=list)  # the best first
    extended: Problem | None = None  # the problem with the rows that callbacks have added, if there are any
    linear: LinearSolution | None = None  # of a continuous problem, once solved
    fixed: LinearSolution | None = None  # under `fixed_duals`: the LP that the best solution leaves
    certificate: Certificate | None = None  # of an exact solve, once it has ended
    known_optimum: Floats | None = None  # for debugging: nothing may exclude this point
    lazy_rows: LazyRows = field(default_factory=LazyRows)

    def keep(self, objective: float, values: Floats, integer: Flags, capacity: int) -> None:
        """Add a checked solution to the pool. Solutions are distinct when their integer parts differ."""
        self.objective = min(self.objective, objective)
        compared = integer if integer.any() else slice(None)
        for place, (other_objective, other) in enumerate(self.solutions):
            if np.allclose(other[compared], values[compared], rtol=0, atol=FEASIBILITY):
                if other_objective <= objective:
                    return
                del self.solutions[place]
                break
        self.solutions = sorted([*self.solutions, (objective, values)], key=lambda pair: pair[0])[:capacity]

    def discard_solutions(self) -> None:
        """Forget every solution, and the value to beat."""
        self.solutions, self.objective = [], math.inf
