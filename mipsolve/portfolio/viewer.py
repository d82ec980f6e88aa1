"""What the heuristics are shown of a search, and whether its proof is in sight."""

import math

from mipsolve.core.run import Run
from mipsolve.core.strategy import NEIGHBOURHOODS
from mipsolve.core.tolerances import ABSOLUTE_GAP
from mipsolve.heuristics.task import Phase, RootLp, SubMip, View
from mipsolve.jit import Floats
from mipsolve.portfolio.totals import Totals
from mipsolve.tree.worker import Worker

KEPT_SOLUTIONS = 5
LOOK_AGAIN = 1.4  # the bound's progress is judged whenever the search's own work has grown so much,
BRISK = 0.15  # and a proof is in sight if it has closed this share of the gap meanwhile


class Viewer:
    """The search keeps `phase`, `relaxed` and `reduced_costs` up to date. Points are in the stage's columns."""

    def __init__(self, run: Run, worker: Worker, totals: Totals, sub_mip: SubMip) -> None:
        self.run, self.worker, self.totals, self.sub_mip = run, worker, totals, sub_mip
        self.phase = Phase.SOLVING
        self.relaxed: Floats | None = None
        self.reduced_costs: Floats | None = None
        self.rough: Floats | None = None
        self._unordered = worker.stage.unordered() if len(worker.stage.ordering) else worker.stage.problem
        self._dead_end: Floats | None = None
        self._fewest = worker.stage.problem.columns + 1
        self._solutions = [worker.stage.reduce(values) for values in totals.incumbents]

    def gap_closed_since(self, objective: float) -> float:
        """As a share. Without a bound, the size of the objective stands in for the gap."""
        now = self.run.objective
        if now >= objective:
            return 0.0
        return (objective - now) / min(objective - min(self.run.bound, now), abs(objective) + abs(now))

    def add_alternative(self, values: Floats) -> None:
        """Keep a solution that does not improve. One that is as good becomes the neighbourhoods' centre."""
        self._follow_incumbent()
        if self._solutions:
            *others, best = self._solutions[1 - KEPT_SOLUTIONS :]
            is_level = self.worker.stage.problem.objective(values) <= self.run.objective + ABSOLUTE_GAP
            self._solutions = [*others, best, values] if is_level else [*others, values, best]

    def _follow_incumbent(self) -> None:
        totals, values = self.totals, self.run.values
        if values is not None and not (totals.incumbents and totals.incumbents[-1] is values):
            totals.incumbents = [*totals.incumbents[1 - KEPT_SOLUTIONS :], values]
            self._solutions = [*self._solutions[1 - KEPT_SOLUTIONS :], self.worker.stage.reduce(values)]

    def _judge_progress(self) -> None:
        run, marks, spent = self.run, self.totals.marks, self.totals.budget.spent
        own_work = spent - sum(account.work for name, account in self.totals.accounts.items() if name != NEIGHBOURHOODS)
        if own_work > LOOK_AGAIN * marks.bound_work:
            if 0 < (gap := run.objective - marks.bound) < math.inf:
                marks.stall = 1 - min(1.0, max(0.0, run.bound - marks.bound) / (BRISK * gap))
            marks.bound, marks.bound_work = run.bound, own_work
        marks.win_work = marks.win_work or spent * bool(run.solutions)

    def view(self) -> View:
        """The search as it stands. Nothing in it changes afterwards, but for the root's LP."""
        run, worker, stage, spent = self.run, self.worker, self.worker.stage, self.totals.budget.spent
        self._follow_incumbent()
        self._judge_progress()
        if (diver := worker.tree.dives.diver).fewest < self._fewest:
            self._fewest, self._dead_end = diver.fewest, diver.deepest.copy()
        at_root = self.phase not in (Phase.SOLVING, Phase.TREE)
        return View(
            problem=self._unordered,
            ordered=stage.problem,
            implications=stage.implications,
            implied=stage.implied,
            lower=worker.lower,
            upper=worker.upper,
            objective=run.objective,
            bound=run.bound,
            cutoff=worker.cutoff_for(run.objective, run.cutoff()),
            allowed_gap=run.allowed_gap(),
            solutions=self._solutions,
            hint=worker.tree.brancher.hint if len(worker.tree.brancher.hint) else None,
            relaxed=self.relaxed,
            reduced_costs=self.reduced_costs,
            rough=self.rough,
            dead_end=self._dead_end,
            phase=self.phase,
            root=RootLp(worker.sub, worker.tree.dives.diver) if at_root else None,
            spent=spent,
            seeking=not run.solutions and (run.objective == math.inf or run.model is not None),
            stall=self.totals.marks.stall,
            freshness=self.totals.marks.win_work / max(spent, 1),
            strategy=worker.strategy,
            control=run.control,
            sub_mip=self.sub_mip,
        )
