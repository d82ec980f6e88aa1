"""Search one objective hyperplane: stop each column in turn at the ceiling of its minimum, and backtrack."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array

from mipsolve.core.feasibility import is_feasible
from mipsolve.core.problem import Problem
from mipsolve.core.run import Run
from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.jit import Floats, floats
from mipsolve.methods.stopped.special_cuts import SpecialCuts
from mipsolve.methods.verdicts import Unsolved, solved
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram

MOST_TRIES = 100  # stops of one column in a row, before asking whether it has a last value at all
TRACE_LINE = "{:>8} {:>6}  {:<24} {:>16} {:>12}"
TRACE_HEADINGS = "STOP", "LEVEL", "COLUMN", "LP LIMIT", "STOPPED AT"


class Endless(Exception):
    """The hyperplane gives a column no end, so stopping it value by value may never finish."""

    def __init__(self, column: int) -> None:
        self.column = column


@dataclass
class Stop:
    """A column that is held at a whole value."""

    column: int
    limit: float  # the column's LP minimum; or its maximum, if it has no minimum
    direction: int  # 1 up from a minimum, -1 down from a maximum
    value: int
    tries: int = 1

    def is_past_limit(self) -> bool:
        return self.direction * (self.value - self.limit) > INTEGRALITY


def column_name(run: Run, column: int) -> str:
    """A column's name, or its number in a problem without names."""
    return run.model.column_names[column] if run.model else f"column {column + 1}"


class Hyperplanes:
    """One LP serves every stopped problem. Its last two rows are the objective and y."""

    def __init__(self, run: Run, problem: Problem, step: float, cuts: SpecialCuts | None) -> None:
        self.run, self.problem, self.step, self.cuts = run, problem, step, cuts
        rows = csc_array(np.array([problem.cost / step, cuts.row if cuts else floats(problem.columns)]))
        self.lp = LinearProgram(problem.with_rows(rows, floats(2, -np.inf), floats(2, np.inf)), run.control)
        # Columns with few values go first: a wide one on top would repeat the whole search below it for each value.
        widths = problem.upper - problem.lower
        self.order = [column for column in np.argsort(widths, kind="stable").tolist() if widths[column] > 0]
        # Once the columns before it are stopped, the hyperplane leaves the last one with a cost a single value.
        self.determined = next((column for column in reversed(self.order) if problem.cost[column]), -1)
        self.course: list[Stop] = []

    def search(self, objective: float) -> Floats | None:
        """An integer point with this objective value, if there is one."""
        run, lp = self.run, self.lp
        run.counts["hyperplanes"] += 1
        level = (objective - self.problem.offset) / self.step
        lp.set_bounds(lp.columns + lp.rows - 2, level, level)
        text = f"HYPERPLANE {run.sign * objective + 0.0:.10g}"
        if self.cuts:
            least, most = self.cuts.interval(objective)
            if least > most:
                run.counts["skipped"] += 1
                self._trace(f"{text}: NO WHOLE Y, SKIPPED")
                return None
            lp.set_bounds(lp.columns + lp.rows - 1, least - self.cuts.constant, most - self.cuts.constant)
            text += f": {least} <= Y <= {most}"
        self._trace(text)
        return self._follow_courses()

    def _follow_courses(self) -> Floats | None:
        course = self.course
        while True:
            if len(course) == len(self.order):
                feasible = self._minimise(0, 0) == Outcome.OPTIMAL
                point = self.lp.lower
                if feasible and is_feasible(self.run.problem, point):
                    return point
            elif feasible := self._stop_next():
                continue
            # The values of a column that leave the LP feasible form an interval: past its end, none is left to try.
            if course and not feasible and (course[-1].is_past_limit() or course[-1].column == self.determined):
                self._release()
            while course and not self._advance():
                self._release()
            if not course:
                return None

    def _minimise(self, column: int, direction: int) -> Outcome:
        run = self.run
        if run.limit():
            raise Unsolved
        cost = floats(self.problem.columns)
        cost[column : column + 1] = direction
        self.lp.set_cost(cost)
        run.counts["problems"] += 1
        run.counts["nodes"] += 1
        run.report_progress()
        return solved(run, self.lp)

    def _stop_next(self) -> bool:
        """Solve the next stopped problem and stop its column. False if it is infeasible."""
        column = self.order[len(self.course)]
        for direction in 1, -1:
            outcome = self._minimise(column, direction)
            if outcome == Outcome.INFEASIBLE:
                return False
            if outcome == Outcome.OPTIMAL:
                limit = direction * self.lp.bound
                self.course.append(
                    Stop(column, limit, direction, direction * math.ceil(direction * limit - INTEGRALITY))
                )
                self._hold()
                return True
        raise Endless(column)

    def _advance(self) -> bool:
        """Move the last stopped column to its next value. False if it has none."""
        stop, problem = self.course[-1], self.problem
        stop.value += stop.direction
        stop.tries += 1
        if stop.column == self.determined or not problem.lower[stop.column] <= stop.value <= problem.upper[stop.column]:
            return False
        if stop.tries == MOST_TRIES:
            self._free(stop.column)
            if self._minimise(stop.column, -stop.direction) == Outcome.UNBOUNDED:
                raise Endless(stop.column)
        self._hold()
        return True

    def _hold(self) -> None:
        run, stop = self.run, self.course[-1]
        self.lp.set_bounds(stop.column, stop.value, stop.value)
        if stop.column != self.determined:
            run.counts["stops"] += 1
            if run.options.trace:
                name, limit = (
                    column_name(run, stop.column),
                    f"{stop.limit + 0.0:.10g}" if stop.tries == 1 else "BACKTRACK",
                )
                run.note(TRACE_LINE.format(run.counts["stops"], len(self.course), name, limit, stop.value))

    def _free(self, column: int) -> None:
        self.lp.set_bounds(column, self.problem.lower[column], self.problem.upper[column])

    def _release(self) -> None:
        self._free(self.course.pop().column)

    def _trace(self, text: str) -> None:
        if self.run.options.trace:
            self.run.note(text)
