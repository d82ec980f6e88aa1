"""Race the root, on a thread that would otherwise stand idle, with a search that hardly cuts and branches at once."""

from mipsolve.heuristics.neighbourhoods import set_up_work
from mipsolve.heuristics.task import Finding, GoOn, Phase, Task, View


class Race(Task):
    """Only its solutions count. The proof is left to the main search, which can climb the whole ladder."""

    name, label, lengthy = "heuristics/race", "racing search", True
    go_on: GoOn | None = None
    has_begun = False

    def extra_share(self, view: View) -> float | None:
        self.go_on = None if view.phase == Phase.TREE else self.go_on
        return 0.0 if self.go_on or not (self.has_begun or view.phase == Phase.TREE) else None

    def run(self, view: View, work: int) -> Finding:
        found = self.go_on(view.objective, work) if self.go_on else view.sub_mip(view.ordered, view.objective, work)
        set_up, self.go_on, self.has_begun = set_up_work(view) * (not self.has_begun), found.go_on, True
        return Finding(found.values, found.work + set_up, found.pivots)
