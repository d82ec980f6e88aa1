"""Large neighbourhood search (LNS): fix most integer columns at a known point, and search the rest as a sub-MIP.

Each neighbourhood only says which columns to free first. How many it frees adapts to the sub-MIPs' difficulty.
"""

import math
from dataclasses import replace

import numpy as np

from mipsolve.core.problem import Problem
from mipsolve.core.strategy import NEIGHBOURHOODS
from mipsolve.heuristics.task import Finding, Phase, Task, View
from mipsolve.jit import Flags, Floats, flags

SET_UP = 1.5  # units of work that a sub-MIP costs in Python
FIRST_SIZE, FIRST_COLUMNS = 0.15, 500  # of the integer columns are free at first, and at most so many
MOST_FREE = 0.75  # of them; with more, a neighbourhood is no easier than the problem
SHRINKING = 0.7  # after a sub-MIP that did not end
EASY = 0.15  # of its allowance


def fixed_at(problem: Problem, point: Floats, chosen: Flags) -> Problem:
    values = np.round(point)
    chosen = chosen & (values >= problem.lower) & (values <= problem.upper)
    return replace(
        problem, lower=np.where(chosen, values, problem.lower), upper=np.where(chosen, values, problem.upper)
    )


def free_columns(problem: Problem, implied: Flags) -> Flags:
    return problem.integer & ~implied & (problem.lower < problem.upper)


def share_left_free(view: View, neighbourhood: Problem) -> float:
    free = view.problem.integer & ~view.implied & (view.lower < view.upper)
    return float((neighbourhood.lower < neighbourhood.upper)[free].mean()) if free.any() else 0.0


def disagreement(view: View, best: Floats) -> Floats:
    """By column, from 0 to 1: how much the LP's solution would change the incumbent."""
    assert view.relaxed is not None
    return np.minimum(np.abs(view.relaxed - best), 1)


class Neighbourhood(Task):
    family = NEIGHBOURHOODS
    too_easy = False  # its last sub-MIP ended at once, with nothing better

    def choose(self, view: View) -> Problem | None:
        """The sub-problem; None if it has none to offer."""
        raise NotImplementedError

    def applies(self, view: View) -> bool:
        return bool(view.solutions)

    def extra_share(self, view: View) -> float | None:
        strategy = view.strategy
        is_long = strategy.has_reached(view.spent, strategy.long_search)
        ends_costly_root = view.phase in (Phase.COSTLY, Phase.SOLVED) and strategy.has_reached(
            view.spent, strategy.set_up
        )
        if (
            view.relaxed is None
            or not (view.phase == Phase.TREE or ends_costly_root or is_long)
            or not self.applies(view)
        ):
            return None
        return strategy.neighbourhoods * (view.stalled if is_long else ends_costly_root)

    def allowance(self, view: View, turn: int, share: float) -> int:
        return turn + 2 * view.strategy.unit

    def run(self, view: View, work: int) -> Finding:
        strategy = view.strategy
        if (problem := self.choose(view)) is None:
            return Finding(work=strategy.unit)
        found = view.sub_mip(problem, view.objective, work)
        won = found.values is not None
        self.too_easy = found.exhaustive and found.work < EASY * work and not won
        self.resize(
            view, 2 ** (1 - math.sqrt(min(found.work / work, 0.8))) if found.exhaustive else SHRINKING ** (1 - won / 2)
        )
        again = self.too_easy and self.size(view) < MOST_FREE and strategy.has_reached(view.spent, strategy.long_search)
        # Any better solution earns half the reward, and one that closes much of the gap earns it all.
        total = found.work + int(SET_UP * strategy.unit)
        return Finding(found.values, total, found.pivots, again=again, reward=won / 2)

    def size(self, view: View) -> float:
        """The share of the integer columns to free."""
        return self.memory.get("size") or min(FIRST_SIZE, FIRST_COLUMNS / (1 + int(view.problem.integer.sum())))

    def resize(self, view: View, factor: float) -> None:
        """A neighbourhood can go from trivial to hopeless within one step, so each reversal shortens the steps."""
        memory, growing = self.memory, float(factor > 1)
        memory["reversals"] = memory.get("reversals", 0) + (memory.get("growing", growing) != growing)
        size = self.size(view) * factor ** (1 / math.sqrt(1 + memory["reversals"]))
        memory["size"], memory["growing"] = min(max(size, 1 / (1 + view.problem.columns)), MOST_FREE), growing

    def around(self, view: View, point: Floats, urgency: Floats) -> Problem:
        """Free the most urgent columns, and fix the other integer ones at the point."""
        problem = view.bounded()
        free, chosen = np.flatnonzero(free_columns(problem, view.implied)), flags(problem.columns)
        chosen[free[np.argsort(urgency[free], kind="stable")[: int((1 - self.size(view)) * len(free))]]] = True
        return fixed_at(problem, point, chosen)
