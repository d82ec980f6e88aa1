"""The rounds between the master and the blocks: first on the master's relaxation, then on the master itself."""

import math
from dataclasses import replace

import numpy as np

from mipsolve.core.errors import InputError
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.jit import Flags, Floats, as_ints, floats
from mipsolve.methods.benders.blocks import Cut, split
from mipsolve.methods.benders.disaggregation import disaggregated
from mipsolve.methods.benders.master import Master
from mipsolve.methods.verdicts import Unsolved, fall_back, solved
from mipsolve.search.solve import branch_and_bound
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram

COUNTS = "rounds", "masters", "subproblems", "optimality_cuts", "feasibility_cuts"
PROPOSALS = 5  # of the master's solutions go to the blocks in one round
NUDGE = 1e-3  # of the way to the core point
STALLED_ROUNDS = 15  # that raise the relaxation's bound by less than STALL of its size
STALL = 1e-6  # below this, a rise is within the LPs' tolerances
MOST_RELAXED_ROUNDS = 500
CUTS_PER_COLUMN = 4  # the relaxation drops its slack cuts when it has more than this
CLOSED = 1e-6  # a relative gap that the rows' tolerance can account for
TRACE_LINE = "{:>6} {:<8} {:>17} {:>17} {:>9} {:>9} {:>8}"
TRACE_HEADINGS = "ROUND", "MASTER", "LOWER BOUND", "UPPER BOUND", "OPT CUTS", "FEAS CUTS", "ROWS"


class Partition:
    """UNBOUNDED from `solve` says only that the relaxation is unbounded."""

    def __init__(self, run: Run, in_master: Flags) -> None:
        self.run, self.problem = run, run.problem.with_whole_bounds()
        if run.uses("benders/disaggregation"):
            with run.timed("benders/disaggregation") as part:
                self.problem, replaced = disaggregated(self.problem)
                part.gains += replaced
        rows, self.blocks = split(run, self.problem, in_master)
        least_values = np.array([block.least_value() for block in self.blocks])
        self.master = Master(self.problem, as_ints(np.flatnonzero(in_master)), rows, least_values, run.control)
        self.core = floats(0)  # master values well inside the region of interest

    def solve(self) -> Status:
        run = self.run
        run.counts["blocks"] = len(self.blocks)
        sizes = f"master columns {len(self.master.columns)}, rows {self.master.own_rows}"
        run.note(f"Benders partitioning: {sizes}; independent subproblems {len(self.blocks)}")
        if run.options.trace:
            run.note(TRACE_LINE.format(*TRACE_HEADINGS))
        outcome = solved(run, self.master.lp)
        if outcome == Outcome.UNBOUNDED:
            outcome = self._bound_master()
        if outcome == Outcome.UNBOUNDED:
            return Status.UNBOUNDED
        if outcome == Outcome.INFEASIBLE or not self._relaxed_rounds():
            return Status.INFEASIBLE
        while not (status := run.limit() or self._round()):
            pass
        return status

    def _bound_master(self) -> Outcome:
        """The duals of the whole relaxation give each block a cut, and together those leave the master no ray."""
        whole = LinearProgram(self.problem, self.run.control)
        if (outcome := solved(self.run, whole)) != Outcome.OPTIMAL:
            return outcome
        duals = whole.duals()
        self._add([block.cut_from(duals[block.rows]) for block in self.blocks], "LP")
        if solved(self.run, self.master.lp) != Outcome.OPTIMAL:
            raise Unsolved
        return Outcome.OPTIMAL

    def _centre(self, point: Floats) -> Floats:
        lower, upper = self.master.lp.lower, self.master.lp.upper
        boxed = np.isfinite(lower) & np.isfinite(upper)
        return (np.where(boxed, lower, point) + np.where(boxed, upper, point)) / 2

    def _relaxed_rounds(self) -> bool:
        """Collect cuts at LP prices. False if that shows the problem infeasible.

        The blocks are asked halfway between the master's point and the core, which damps the master's zigzag.
        """
        run, master, lp = self.run, self.master, self.master.lp
        self.core, stalled = self._centre(lp.values()), 0
        for _ in range(MOST_RELAXED_ROUNDS):
            point, bound = lp.values(), lp.bound
            run.raise_bound(bound)
            if run.limit() or stalled == STALLED_ROUNDS:
                break
            halfway = (point + self.core) / 2
            cuts = [block.cut(block.solve_at(halfway)) for block in self.blocks]
            if all(cut.block is not None for cut in cuts):
                self.core = halfway
            if not (cuts := [cut for cut in cuts if master.is_cut_off(point, cut)] or self._answer(point)):
                break
            if master.cuts > CUTS_PER_COLUMN * lp.columns:
                master.drop_slack_cuts()
            self._add(cuts, "LP")
            if (outcome := solved(run, lp)) == Outcome.UNBOUNDED:
                raise Unsolved
            if outcome == Outcome.INFEASIBLE:
                return False
            stalled = 0 if lp.objective - bound > STALL * max(1.0, abs(bound)) else stalled + 1
        self.core = 0.9 * self.core + 0.1 * self._centre(lp.values())
        return True

    def _answer(self, point: Floats) -> list[Cut]:
        """Solve the blocks at a master point, offer the result, and return the cuts that the point violates.

        A block is often degenerate there, with many optimal duals. Solving it first a little toward the core leaves it
        with those that bound best elsewhere (Magnanti and Wong's choice).
        """
        nudged, values = point + NUDGE * (self.core - point), floats(self.problem.columns)
        values[self.master.columns] = point[: len(self.master.columns)]
        cuts, complete = [], True
        for block in self.blocks:
            block.solve_at(nudged)
            if feasible := block.solve_at(point):
                values[block.own] = block.values()
            complete &= feasible
            cuts.append(block.cut(feasible))
        if complete:
            self.run.offer(values, "benders")
        return [cut for cut in cuts if self.master.is_cut_off(point, cut)]

    def _round(self) -> Status | None:
        """Solve the master for something better than the best solution, and put its proposals to the blocks."""
        run = self.run
        nodes = None if run.options.node_limit is None else run.options.node_limit - run.counts["nodes"]
        with (
            run.child(self.master.lp.problem, run.objective, pool=PROPOSALS, node_limit=nodes) as child,
            run.timed("benders/master"),
        ):
            status = branch_and_bound(child)
        run.counts.update(masters=1, nodes=child.counts["nodes"], branches=child.counts["branches"])
        if status in (Status.UNBOUNDED, Status.NUMERICAL_ERROR):
            raise Unsolved
        if status != Status.INFEASIBLE or run.solutions:
            run.raise_bound(max(child.bound, run.cutoff()) if status == Status.INFEASIBLE else child.bound)
        if run.watchdog.reason:
            return run.watchdog.reason
        with run.timed("benders/subproblems"):
            answers = [self._answer(point) for _, point in child.solutions]
        self._add([cut for cuts in answers for cut in cuts], "INTEGER")
        if status == Status.INFEASIBLE or run.bound >= run.cutoff():
            return Status.OPTIMAL if run.solutions else Status.INFEASIBLE
        if status != Status.OPTIMAL:
            return status
        if not answers[0]:  # the master would propose the same again
            if run.solutions and run.cutoff() - run.bound <= CLOSED * max(1.0, abs(run.objective)):
                return Status.OPTIMAL
            raise Unsolved
        self.core = 0.8 * self.core + 0.2 * child.solutions[0][1]
        return None

    def _add(self, cuts: list[Cut], phase: str) -> None:
        """End a round."""
        run = self.run
        cuts = list(
            {(cut.block, cut.side, cut.columns.tobytes(), cut.coefficients.tobytes()): cut for cut in cuts}.values()
        )
        if cuts:
            self.master.add(cuts)
        feasibility = sum(cut.block is None for cut in cuts)
        optimality = len(cuts) - feasibility
        run.counts.update(rounds=1, optimality_cuts=optimality, feasibility_cuts=feasibility)
        run.report_progress()
        if run.options.trace:
            bounds = sorted([run.sign * min(run.bound, run.objective), run.sign * run.objective])
            shown = (f"{bound + 0.0:.10g}" if math.isfinite(bound) else "-" for bound in bounds)
            run.note(
                TRACE_LINE.format(run.counts["rounds"], phase, *shown, optimality, feasibility, self.master.lp.rows)
            )


def solve(run: Run) -> Status:
    """Solve by Benders partitioning, with the discrete columns in the master."""
    problem = run.problem
    in_master = problem.integer.copy()
    in_master[problem.disjunctions.columns()] = True
    if in_master.all() or not in_master.any():
        lacking = "continuous column for a subproblem" if in_master.any() else "integer column for a master problem"
        raise InputError(f"the model has no {lacking}; Benders partitioning does not apply, so use the default method")
    run.counts.update(dict.fromkeys(COUNTS, 0))
    try:
        status = Partition(run, in_master).solve()
        if status != Status.UNBOUNDED:
            return status
        if not problem.disjunctions:
            return _unbounded_if_feasible(run, in_master)
        reason = "The relaxation is unbounded; branch and bound decides whether the logical conditions allow that"
        run.hand_over("branch", reason)
    except Unsolved:
        return fall_back(run, "the Benders cuts are too inexact to close the gap")
    return branch_and_bound(run)


def _unbounded_if_feasible(run: Run, in_master: Flags) -> Status:
    aimless = replace(run.problem, cost=floats(run.problem.columns))
    with run.child(aimless, node_limit=run.options.node_limit) as child:
        status = Partition(child, in_master).solve()
    run.counts.update({name: child.counts[name] for name in (*COUNTS, "nodes", "branches")})
    return Status.UNBOUNDED if child.solutions else status
