"""A sub-MIP without the objective. Presolve can then do much more, to find a point or prove that there is none."""

import math
from dataclasses import replace

from mipsolve.heuristics.task import Finding, Phase, Task, View


class NoObjective(Task):
    name, label, rough = "heuristics/no-objective", "no objective", True

    def extra_share(self, view: View) -> float | None:
        return 0.0 if view.seeking and view.phase == Phase.TREE and view.problem.cost.any() else None

    def allowance(self, view: View, turn: int, share: float) -> int:
        return 3 * turn

    def run(self, view: View, work: int) -> Finding:
        found = view.sub_mip(replace(view.bounded(), cost=0.0 * view.problem.cost), math.inf, work)
        return found._replace(exhaustive=found.exhaustive and found.values is None)
