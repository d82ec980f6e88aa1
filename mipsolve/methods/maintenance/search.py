"""Raise the target after each schedule, until the depth-first search finds no more or an upper bound is met."""

import math

import numpy as np
from scipy.sparse import csc_array

from mipsolve.core.feasibility import is_feasible
from mipsolve.core.objective import objective_grid
from mipsolve.core.problem import Problem
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.core.tolerances import ROUNDOFF
from mipsolve.jit import Floats, Ints, flags, floats
from mipsolve.methods.maintenance.calendar import Calendar
from mipsolve.methods.maintenance.depth_first import EXHAUSTED, FOUND, Placement, place_machines
from mipsolve.methods.maintenance.variation import Variation, vary_schedule
from mipsolve.methods.structure.schedule import Schedule

TURN = 2_000_000  # the work of one search before the other goes on
SCHEDULE_WORK = 200_000  # what the Python around a new schedule takes, about
VARIATION_SHARE = 3  # its work over that of the complete search
LONGEST_VARIATION = 3_000_000_000  # after so much in vain, all work goes to the proof
NO_NODE_LIMIT = 1 << 60


def upper_bound(schedule: Schedule) -> float:
    """The least of the best reserves with one machine alone, or the mean remainder with all of them placed."""
    use, room, first = schedule.use[: schedule.periods, :], schedule.room[: schedule.periods], schedule.first_start[:-1]
    alone = floats(use.shape[1], float(room.min()))
    np.minimum.at(alone, np.repeat(np.arange(len(alone)), np.diff(use.indptr)), room[use.indices] - use.data)
    mean = (room.sum() - np.minimum.reduceat(use.sum(axis=0), first).sum()) / schedule.periods
    return float(min(np.maximum.reduceat(alone, first).min(), mean, schedule.most))


def _common_step(data: Floats) -> float:
    """What all the data are whole multiples of, or 0: the step of an objective with such costs."""
    cost = np.unique(data[np.isfinite(data)])
    size, none = len(cost), floats(0)
    summed = Problem(csc_array((0, size)), cost, floats(size), floats(size, 1.0), none, none, flags(size, True))
    return objective_grid(summed).step


class ScheduleSearch:
    """The search for the schedule with the greatest least reserve."""

    def __init__(self, run: Run, schedule: Schedule) -> None:
        self.run, self.schedule, self.calendar = run, schedule, Calendar(schedule)
        self.rate = abs(float(run.problem.cost[schedule.reserve_column]))
        self.whole = bool(run.problem.integer[schedule.reserve_column])
        use, room = schedule.use[: schedule.periods, :], schedule.room[: schedule.periods]
        self.placement = Placement(self.calendar)
        self.variation = Variation(self.calendar, use.data.sum() / max(1, use.nnz), run.options.seed)
        self.margin = ROUNDOFF * float(np.abs(room).max() + use.data.max(initial=0) * len(schedule.first_start))
        self.step = 1.0 if self.whole else _common_step(np.concatenate([use.data, room, [schedule.most]]))
        self.ceiling = self._attainable(upper_bound(schedule) + self.margin)
        self.target, self.in_doubt = schedule.least, False
        self.schedules = self.improved_at = 0
        self.description = f"Maintenance scheduling: {len(schedule.first_start) - 1} machines, {len(room)} periods"

    def _attainable(self, reserve: float) -> float:
        """The greatest reserve up to this one that a schedule can have."""
        if not (self.step and math.isfinite(reserve)):
            return reserve
        return self.step * math.floor((reserve + self.margin) / self.step)

    def _objective(self, reserve: float) -> float:
        return self.run.problem.offset - self.rate * reserve

    @property
    def work(self) -> int:
        return int(self.placement.work + self.variation.placement.work) + SCHEDULE_WORK * self.schedules

    def _offer(self, choice: Ints) -> None:
        run, schedule = self.run, self.schedule
        taken, values = floats(len(schedule.column)), floats(run.problem.columns)
        taken[choice] = values[schedule.column[choice]] = 1.0
        left = float((schedule.room - schedule.use @ taken)[: schedule.periods].min())
        reserve = min(self._attainable(left) if self.whole else left, schedule.most)
        values[schedule.reserve_column] = schedule.sign * reserve
        if not run.offer(values, "schedule") and not is_feasible(run.problem, values):
            self.in_doubt = True
        self.target = max(self.target, self._attainable(left) + max(self.step, 2 * self.margin))
        self.variation.guide[:], self.variation.depth = choice, 0
        self.schedules += 1
        self.improved_at = self.work

    def _aim(self) -> bool:
        """Set the target to the least reserve that is still of interest. False if it is out of reach."""
        good_enough = (self.run.problem.offset - self.run.cutoff()) / self.rate
        self.target = max(self.target, self._attainable(good_enough) + self.step)
        if self.whole and math.isfinite(self.target):
            self.target = math.ceil(self.target - self.margin)
        self.calendar.keep[: self.schedule.periods] = self.target - self.margin
        return self.target <= self.ceiling + self.margin

    def search(self, stall_work: float = math.inf, counting_nodes: bool = False) -> Status | None:
        """None after so much work without a better schedule, or if round-off leaves the verdict in doubt."""
        run, placement, variation, calendar = self.run, self.placement, self.variation, self.calendar
        run.raise_bound(self._objective(self.ceiling))
        limit = run.options.node_limit
        last_node = limit - run.counts["nodes"] if counting_nodes and limit is not None else NO_NODE_LIMIT
        while self._aim():
            if (stop := run.limit()) or self.in_doubt or self.work - self.improved_at > stall_work:
                return stop
            varied, before, work = variation.placement.work + TURN, placement.nodes, self.work
            varying = varied <= min(VARIATION_SHARE * placement.work, self.improved_at + LONGEST_VARIATION)
            if varying:
                outcome = vary_schedule(variation, calendar, run.control, varied)
            else:
                outcome = place_machines(placement, calendar, run.control, placement.work + TURN, last_node)
            run.counts["nodes"] += int(placement.nodes - before) * counting_nodes
            if outcome == EXHAUSTED:
                break
            if outcome == FOUND:
                self._offer((variation.placement if varying else placement).choice)
            run.watchdog.charge(self.work - work)
            run.report_progress()
        return None if self.in_doubt else self._verdict()

    def _verdict(self) -> Status:
        """No schedule reaches the target."""
        run, known = self.run, self.run.store.known_optimum
        if known is not None and run.problem.objective(known) < run.cutoff():
            run.warn("the maintenance search excludes the known solution")
        if not run.solutions:
            return Status.INFEASIBLE
        below = self._attainable(self.target - 2 * self.margin) if self.step else self.target
        run.raise_bound(self._objective(below))
        return Status.OPTIMAL
