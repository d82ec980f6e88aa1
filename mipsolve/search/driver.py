"""One branch-and-bound search of a run's problem: presolve, root, tree, and restarts."""

import math
from dataclasses import replace

import numpy as np

from mipsolve.events import Presolved
from mipsolve.feasibility import is_feasible
from mipsolve.jit import Floats, as_floats
from mipsolve.problem import Problem
from mipsolve.result import Status
from mipsolve.run import Run
from mipsolve.search.fixing import RootDuals
from mipsolve.search.primal import Primal
from mipsolve.search.pseudocosts import Pseudocosts, carried_over
from mipsolve.search.root import Root
from mipsolve.search.stage import Stage, plain_stage
from mipsolve.search.tracing import emit_trace, record_parts, report_culprit
from mipsolve.search.tree import contains_watched
from mipsolve.search.walker import Walker
from mipsolve.simplex.optimize import NO_LIMIT
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram

FIRST_SLICE = 100_000  # of work. Slices start small so that an interpreted run soon returns to Python
LARGEST_SLICE = 20_000_000
ALWAYS_TRACED = 64  # nodes: the top of the tree, for the report
RESTART_SHARE = 0.2  # of the integer columns that must be fixed for a restart at the root
MOST_RESTARTS = 12
SUB_SEARCH_NODES = 1000
SUB_SEARCH_EFFORT = 0.2


class Search:
    """UNBOUNDED from `solve` says only that the relaxation is unbounded."""

    walker: Walker
    duals: RootDuals

    def __init__(self, run: Run, work_limit: int | None = None) -> None:
        """A search with a limit on work is a heuristic's, and takes less trouble over everything."""
        self.run, self.work_limit = run, work_limit or NO_LIMIT
        self.effort = 1.0 if work_limit is None else SUB_SEARCH_EFFORT
        self.primal = Primal(run, self._sub_search if work_limit is None else None)
        self.restarts = 0
        self.earlier_work = 0
        self.closed_bound = math.inf  # of what earlier stages dropped
        self.costs: Pseudocosts | None = None  # to start the next stage with
        self._shared = math.inf
        self._counted = {"nodes": 0, "branches": 0, "iterations": 0}

    @property
    def work(self) -> int:
        return self.earlier_work + self.primal.work + (self.walker.work if hasattr(self, "walker") else 0)

    def out_of_work(self) -> bool:
        return self.work >= self.work_limit

    def solve(self) -> Status:
        run = self.run
        stage: Stage | None = plain_stage(run.problem)
        if stage and run.uses("presolve") and run.start_basis is None:
            stage = self._presolve(stage, stage.problem)
        while stage:
            self._enter(stage)
            root = Root(self)
            outcome = root.solve()
            self._count()
            if outcome == Outcome.UNBOUNDED:
                return Status.UNBOUNDED
            if outcome in (Outcome.LIMIT, Outcome.FAILED):
                return run.limit() or Status.NUMERICAL_ERROR
            if outcome == Outcome.OPTIMAL and not self.restart_pays():
                self.walker.plant()
                self.walker.add_root(root.bound)
                if status := self.search_tree():
                    return status
            if outcome != Outcome.OPTIMAL or self.walker.exhausted or not self.restart_pays():
                self._leave()
                break
            stage = self._restart()
        return self._verdict()

    def _presolve(self, stage: Stage, problem: Problem) -> Stage | None:
        with self.run.timed("presolve"):
            reduced = stage.presolved(self.run, problem, quick=self.effort < 1)
        self.earlier_work += 100 * problem.matrix.nnz
        if reduced:
            problem = reduced.problem
            self.run.emit(Presolved(problem.rows, problem.columns, int(problem.integer.sum()), problem.matrix.nnz))
        return reduced

    def _enter(self, stage: Stage) -> None:
        run = self.run
        lp = LinearProgram(stage.problem, run.control, run.options.seed)
        if run.start_basis and not stage.postsolves:
            lp.set_basis(run.start_basis)
        self.walker = self.primal.walker = Walker(stage, lp, run.options)
        self.duals, self._shared, self._counted = RootDuals(), math.inf, dict.fromkeys(self._counted, 0)
        if self.costs:
            self.walker.tree.costs = self.costs
        self._watch()
        self.walker.tighten(stage.problem.lower, stage.problem.upper)

    def _watch(self) -> None:
        run, walker = self.run, self.walker
        if run.known_optimum is None or run.problem.objective(run.known_optimum) >= run.cutoff():
            return
        point = as_floats(walker.stage.reduce(run.known_optimum))
        if is_feasible(walker.stage.problem, point, 1e-5):
            walker.tree.watched, walker.tree.watched_objective = point, walker.stage.problem.objective(point)
            walker.tree.watching = True
        else:
            run.warn("presolve excludes the known solution, as it may when another is as good; try --no-presolve")
            run.known_optimum = None

    def _leave(self) -> None:
        self.closed_bound = min(self.closed_bound, self.walker.closed_bound())
        self.primal.lost_bound = min(self.primal.lost_bound, self.walker.tree.lost_bound)
        self.earlier_work += self.walker.work
        del self.walker

    def _restart(self) -> Stage | None:
        walker, stage = self.walker, self.walker.stage
        self.restarts += 1
        self.run.parts["restarts"].calls += 1
        self.run.note(f"Restarting with {self._fixed_share():.0%} of the integer columns fixed")
        problem = replace(stage.problem, matrix=walker.lp.problem.matrix, lower=walker.lp.lower, upper=walker.lp.upper)
        problem = replace(problem, row_lower=walker.lp.problem.row_lower, row_upper=walker.lp.problem.row_upper)
        lower, upper = (
            np.where(problem.integer, *pair)
            for pair in ((walker.lower, stage.problem.lower), (walker.upper, stage.problem.upper))
        )
        self._leave()
        reduced = self._presolve(stage, replace(problem, lower=lower, upper=upper))
        self.costs = reduced and carried_over(walker.tree.costs, reduced.postsolves[-1].columns)
        return reduced

    def _fixed_share(self) -> float:
        walker = self.walker
        integer = walker.stage.problem.integer & (walker.stage.problem.lower < walker.stage.problem.upper)
        return np.count_nonzero(integer & (walker.lower == walker.upper)) / max(1, np.count_nonzero(integer))

    def restart_pays(self) -> bool:
        """A restart throws the tree away, so the longer that has grown the more must be fixed."""
        run, visited = self.run, self.walker.tree.visited
        if self.restarts >= MOST_RESTARTS * self.effort or not (run.uses("presolve") and run.uses("restarts")):
            return False
        needed = RESTART_SHARE + 0.1 * math.log10(1 + visited / 100)
        return visited < 50_000 and (not visited or self.walker.open_nodes > 20) and self._fixed_share() >= needed

    def share_solution(self) -> None:
        """Pass a new best solution on to the walker."""
        run, walker = self.run, self.walker
        if run.objective < self._shared:
            self._shared = run.objective
            walker.set_cutoff(run.objective, run.cutoff())
            if run.values is not None:
                walker.tree.diver.guide[:] = walker.stage.reduce(run.values)
                walker.tree.diver.guided = True
            if not self.duals.apply(walker) and not walker.tree.visited:
                walker.tighten(walker.lower, walker.upper)
        tree = walker.tree
        if tree.watching and tree.watched_objective < walker.sub.cutoff and not tree.visited:
            if walker.exhausted or not contains_watched(tree):
                run.warn("fixing at the root excludes the known solution")
                tree.watching = False

    def _count(self) -> None:
        tree = self.walker.tree
        totals = {"nodes": tree.visited, "branches": tree.branches, "iterations": self.walker.lp.iterations}
        for name, total in totals.items():
            self.run.counts[name] += total - self._counted[name]
        self._counted = totals

    def report(self, open_bound: float) -> None:
        self._count()
        self.run.open_nodes = self.walker.open_nodes
        self.run.raise_bound(min(open_bound, self.closed_bound, self.walker.closed_bound(), self.primal.lost_bound))
        self.run.report_progress()

    def search_tree(self) -> Status | None:
        """Until the tree is done or a restart is due, or else a limit, which is returned."""
        run, walker, tree = self.run, self.walker, self.walker.tree
        numbered_from, first_work, seconds = run.counts["nodes"], walker.work, 0.0
        if run.model and run.listener:
            tree.trace_until = NO_LIMIT if run.options.trace else ALWAYS_TRACED - numbered_from
        status, slice_end = None, walker.work + FIRST_SLICE
        while walker.open_nodes and not self.restart_pays():
            limit = run.limit() or (Status.NODE_LIMIT if self.out_of_work() else None)
            if limit and not (limit == Status.NODE_LIMIT and tree.resumed):
                status = limit
                break
            last_node = NO_LIMIT if run.options.node_limit is None else run.options.node_limit - numbered_from
            start = run.watchdog.elapsed()
            walker.advance(slice_end, last_node)
            seconds += run.watchdog.elapsed() - start
            emit_trace(run, walker, numbered_from)
            report_culprit(run, walker)
            self._count()
            if (values := walker.take_solution()) is not None:
                tree.accepted = self.primal.offer(values, "tree" if tree.offered else "diving")
            if walker.work >= slice_end:
                slice_end = walker.work + min(FIRST_SLICE + (walker.work - first_work) // 2, LARGEST_SLICE)
                self._improve()
            self.share_solution()
            self.report(walker.open_bound())
        record_parts(run, walker, seconds, walker.work - first_work)
        return status

    def _improve(self) -> None:
        """Between slices: a sub-search near a node's LP solution, which the tree is first asked for."""
        tree = self.walker.tree
        if tree.sample_ready:
            tree.sample_ready = False
            if self.run.values is None and self.primal.sub_searches % 2:
                self.primal.jump(1.0)
            self.primal.search_near(tree.sample, 30_000_000 + self.work // 40)
        tree.sample_wanted = self.primal.sub_search_is_due(self.work)

    def _sub_search(self, problem: Problem, work: int) -> tuple[Floats | None, bool, int]:
        nodes = SUB_SEARCH_NODES + self.run.counts["nodes"] // 50
        with self.run.child(problem, node_limit=nodes, branching="reliability", presolve=True) as run:
            run.objective = self.run.objective
            search = Search(run, work)
            status = search.solve()
        return run.values, status in (Status.OPTIMAL, Status.INFEASIBLE), search.work

    def _verdict(self) -> Status:
        run = self.run
        run.open_nodes, run.counts["nodes"] = 0, max(run.counts["nodes"], 1)
        run.raise_bound(min(self.closed_bound, self.primal.lost_bound))
        if self.primal.lost_bound < run.cutoff():
            run.warn("part of the search could not be solved accurately")
            return Status.NUMERICAL_ERROR
        return Status.OPTIMAL if run.solutions else Status.INFEASIBLE
