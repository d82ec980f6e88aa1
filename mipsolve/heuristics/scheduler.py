"""Run the heuristics of the table when the search asks, and offer their points."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from mipsolve.heuristics.context import Attempt, Call, Context, Moment
from mipsolve.heuristics.table import HEURISTICS, Heuristic
from mipsolve.jit import Floats

KEPT_SOLUTIONS = 5


class Scheduler:
    """turns.py and sub_searches.py decide when the heuristics that have a share of the work are asked."""

    def __init__(self, context: Context, accept: Callable[[Floats, str], bool]) -> None:
        """`accept` takes a point of the stage with its source, and says whether it is the new best."""
        self.context, self._accept = context, accept
        self.table = [heuristic for heuristic in HEURISTICS if context.run.uses(heuristic.name)]
        self._improving = False

    def offer(self, values: Floats, source: str) -> bool:
        """Offer a point of the stage, and if it is the new best try to improve on it."""
        improved = self._accept(values, source)
        if improved and (best := self.context.run.values) is not None:
            self.context.history.solutions = [*self.context.history.solutions[1 - KEPT_SOLUTIONS :], best]
        if improved and not self._improving:
            self._improving = True
            self.run(Call(Moment.NEW_SOLUTION, values))
            self._improving = False
        return improved

    def run(self, call: Call, go_on: Callable[[], bool] = lambda: True, only: str | None = None) -> bool:
        """Make every attempt that is planned for the moment. `go_on` is asked after each, and its refusal returned."""
        for heuristic in self.table:
            is_asked = call.moment in heuristic.moments and only in (None, heuristic.name)
            for attempt in self.plan(heuristic, call) if is_asked else ():
                if self.context.run.control.stop:
                    return True
                self.take(heuristic, self.make(heuristic, attempt))
                if not go_on():
                    return False
        return True

    def plan(self, heuristic: Heuristic, call: Call) -> Iterator[Attempt]:
        return heuristic.plan(self.context, replace(call, record=self.context.history.records[heuristic.name]))

    def make(self, heuristic: Heuristic, attempt: Attempt) -> Floats | None:
        with self.context.run.timed(heuristic.name):
            return attempt()

    def take(self, heuristic: Heuristic, values: Floats | None) -> None:
        if values is not None:
            self.context.run.parts[heuristic.name].gains += self.offer(values, heuristic.source)
            if heuristic.rough:
                self.run(Call(Moment.ROUGH_POINT, values))
