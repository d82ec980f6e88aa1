"""Large neighbourhood search (LNS): fix most integer columns at a known point, and search the rest as a sub-MIP.

Each neighbourhood only says which columns to free first. How many it frees adapts to the sub-MIPs' difficulty, and the
work that each may take grows while they bring nothing: many small searches go down fastest, and large ones go farthest.
"""

import math
from dataclasses import replace
from typing import ClassVar

import numpy as np

from mipsolve.core.budget import PRESOLVE_WORK
from mipsolve.core.problem import Problem
from mipsolve.core.strategy import NEIGHBOURHOODS
from mipsolve.core.tolerances import ABSOLUTE_GAP
from mipsolve.heuristics.task import Finding, Phase, Task, View
from mipsolve.jit import Flags, Floats, flags

FIRST_SIZE, FIRST_COLUMNS = 0.15, 500  # of the integer columns are free at first, and at most so many
MOST_FREE = 0.75  # of them; with more, a neighbourhood is no easier than the problem
MANY_CONTINUOUS = 2000
SHRINKING = 0.7  # after a sub-MIP that did not end
EASY = 0.15  # of its allowance of work
EFFORT_STEP = 1.2  # by which that allowance grows after a loss, and falls after a win that needed less
MOST_FRESH = 0.7  # up to this `View.freshness`, the share in a stalled search grows with it


def fixed_at(problem: Problem, point: Floats, chosen: Flags) -> Problem:
    values = np.round(point)
    chosen = chosen & (values >= problem.lower) & (values <= problem.upper)
    return replace(
        problem, lower=np.where(chosen, values, problem.lower), upper=np.where(chosen, values, problem.upper)
    )


def set_up_work(view: View) -> int:
    """What a sub-MIP costs before its search begins, in Python and in presolve."""
    return view.strategy.unit + PRESOLVE_WORK // 2 * view.problem.matrix.nnz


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
    family: ClassVar[str | None] = NEIGHBOURHOODS
    lengthy = True
    too_easy = False  # its last sub-MIP ended at once, with nothing better
    walks = False  # it ended, sooner or later, with nothing better

    def choose(self, view: View) -> Problem | None:
        """The sub-problem; None if it has none to offer."""
        raise NotImplementedError

    def applies(self, view: View) -> bool:
        return bool(view.solutions)

    def extra_share(self, view: View) -> float | None:
        strategy = view.strategy
        is_long = strategy.has_reached(view.spent, strategy.long_search)
        is_costly = strategy.has_reached(view.spent, strategy.set_up)
        ends_costly_root = is_costly and view.phase in (Phase.COSTLY, Phase.SOLVED)
        is_time = view.phase == Phase.TREE or ends_costly_root or is_long
        if view.relaxed is None or not is_time or not self.applies(view):
            return None
        if is_long:
            return strategy.neighbourhoods * view.stall * (0.5 + 4 * min(view.freshness, MOST_FRESH))
        return strategy.neighbourhoods * ends_costly_root

    def effort(self, view: View) -> int:
        """The work for one sub-MIP."""
        return int(4 * set_up_work(view) * self.memory.get("effort", 1))

    def allowance(self, view: View, turn: int) -> int:
        return max(turn, self.effort(view))

    def run(self, view: View, work: int) -> Finding:
        """In a long search, go on within the turn for as long as the sub-MIPs are easy or bring something."""
        whole, is_long = Finding(), view.strategy.has_reached(view.spent, view.strategy.long_search)
        while (problem := self.choose(view)) is not None:
            # After a neighbourhood that held nothing better, a solution that is as good is a step along the plateau.
            margin = 1.5 * view.allowed_gap if self.walks and self.random.random() < 0.5 else 0.0
            found = view.sub_mip(problem, view.objective + margin, self.effort(view))
            value = math.inf if found.values is None else view.problem.objective(found.values)
            won = value < view.objective - margin / 2
            self.adapt(view, found, won)
            self.walks = is_long and bool(view.solutions) and found.exhaustive and not won
            if value <= view.objective + ABSOLUTE_GAP and found.values is not None:
                view = replace(view, objective=min(value, view.objective), solutions=[*view.solutions, found.values])
                # Any better solution earns half the reward, and one that closes much of the gap earns it all.
                whole = whole._replace(values=found.values, reward=max(whole.reward, won / 2))
            whole = whole._replace(work=whole.work + found.work + set_up_work(view), pivots=whole.pivots + found.pivots)
            pays = is_long and (won or (self.too_easy and self.size(view) < MOST_FREE))
            if whole.work + self.effort(view) // 2 > work or view.control.stop or not (pays or view.fills_turn):
                break
        return whole._replace(work=max(whole.work, view.strategy.unit))

    def adapt(self, view: View, found: Finding, won: bool) -> None:
        """Set the size and the effort of the next sub-MIP by the last."""
        load, most = found.work / self.effort(view), 1 + view.spent / (60 * set_up_work(view))
        self.too_easy = found.exhaustive and load < EASY and not won
        self.resize(view, 2 ** (1 - math.sqrt(min(load, 0.8))) if found.exhaustive else SHRINKING ** (1 - won / 2))
        if not self.too_easy:
            effort = self.memory.get("effort", 1) * EFFORT_STEP ** (-found.exhaustive if won else 1)
            self.memory["effort"] = min(max(effort, 1), most)

    def size(self, view: View) -> float:
        """The share of the integer columns to free."""
        return self.memory.get("size") or min(FIRST_SIZE, FIRST_COLUMNS / (1 + int(view.problem.integer.sum())))

    def resize(self, view: View, factor: float) -> None:
        """A neighbourhood can go from trivial to hopeless within one step, so each reversal shortens the steps."""
        memory, growing = self.memory, float(factor > 1)
        memory["reversals"] = memory.get("reversals", 0) + (memory.get("growing", growing) != growing)
        size = self.size(view) * factor ** (1 / math.sqrt(1 + memory["reversals"]))
        memory["size"], memory["growing"] = min(max(size, 1 / (1 + view.problem.columns)), MOST_FREE), growing

    def around(self, view: View, point: Floats, urgency: Floats, among: Flags | bool = True) -> Problem:
        """Of the integer columns `among` those given, free the most urgent and fix the others at the point."""
        problem = view.bounded()
        free, chosen = np.flatnonzero(free_columns(problem, view.implied) & among), flags(problem.columns)
        chosen[free[np.argsort(urgency[free], kind="stable")[: int((1 - self.size(view)) * len(free))]]] = True
        return fixed_at(problem, point, chosen)

    def near(self, view: View, point: Floats, nearness: Floats) -> Problem:
        """As `around`. Where the continuous columns alone make a large LP, the far ones are fixed too, but no slack."""
        near = self.around(view, point, nearness)
        flows = np.flatnonzero(~near.integer & (np.diff(near.matrix.indptr) > 1))
        kept = max(MANY_CONTINUOUS, int(2 * self.size(view) * len(flows)))
        far = flows[np.argsort(-nearness[flows], kind="stable")[kept:]]
        near.lower[far] = near.upper[far] = np.clip(point[far], near.lower[far], near.upper[far])
        return near
