"""Reduced-cost fixing at the root, which goes on paying whenever the cutoff falls."""

import numpy as np

from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.logic.subproblem import LEAST_RATE, MOST_STEPS
from mipsolve.tree.worker import Worker


class RootDuals:
    """The first and the last root LP: the proved bound, and the integer columns that reduced costs hold in place."""

    def __init__(self) -> None:
        self.solves: list[dict[str, np.ndarray]] = []

    def remember(self, worker: Worker) -> None:
        lp = worker.lp
        reduced, values = lp.reduced_costs(), lp.values()
        resting = values == np.where(reduced > 0, lp.lower, lp.upper)
        held = resting & (np.abs(reduced) > LEAST_RATE) & (lp.lower < lp.upper)
        columns = np.flatnonzero(worker.stage.problem.integer & held)
        solve = {"objective": np.array([lp.bound]), "columns": columns}
        # The first LP stays, since cuts tend to flatten the reduced costs.
        self.solves[1:] = [solve | {"rates": reduced[columns], "values": np.round(values[columns])}]

    def apply(self, worker: Worker) -> int:
        """Tighten the worker's global bounds, and return how many columns that touched."""
        sub, lower, upper = worker.sub, worker.lower.copy(), worker.upper.copy()
        for solve in self.solves if sub.cutoff < np.inf else ():
            columns, rates, values = solve["columns"], solve["rates"], solve["values"]
            steps = np.floor(np.maximum(sub.cutoff - solve["objective"], 0) / np.abs(rates) + INTEGRALITY)
            capped = (rates > 0) & (values + steps < upper[columns]) & (steps < MOST_STEPS)
            raised = (rates < 0) & (values - steps > lower[columns]) & (steps < MOST_STEPS)
            upper[columns[capped]], lower[columns[raised]] = (values + steps)[capped], (values - steps)[raised]
            beyond = (solve["objective"] + np.abs(rates) * (steps + 1))[capped | raised]
            sub.excluded = min(sub.excluded, beyond.min(initial=np.inf))
        changed = int(np.count_nonzero((lower > worker.lower) | (upper < worker.upper)))
        if changed:
            worker.tighten(lower, upper)
        return changed
