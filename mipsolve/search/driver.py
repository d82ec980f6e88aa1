"""One branch-and-bound search of a run's problem: presolve, root, tree, and restarts."""

import contextlib
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from mipsolve.checkpoint.schedule import Checkpointer
from mipsolve.core.budget import Budget, WorkListener
from mipsolve.core.problem import Problem
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.cuts.manager import CutManager
from mipsolve.events import Presolved
from mipsolve.formats.checkpoint import Checkpoint
from mipsolve.heuristics.context import Context, Experience, Finding
from mipsolve.heuristics.scheduler import Scheduler
from mipsolve.jit import as_ints
from mipsolve.lp.ladder import record_ladder
from mipsolve.portfolio import incumbent
from mipsolve.portfolio.rounds import TreeRounds
from mipsolve.portfolio.supervisor import Supervisor
from mipsolve.portfolio.threads import WorkerPool
from mipsolve.presolve.stage import Stage, linearised_stage, plain_stage
from mipsolve.search import saving
from mipsolve.search.cluster import Dispatcher, Setting, connect, open_task
from mipsolve.search.components import Decomposition
from mipsolve.search.restarts import TreeEstimate, restart_pays
from mipsolve.search.root import Root
from mipsolve.search.totals import Totals
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram
from mipsolve.tree.cutter import TreeCutter
from mipsolve.tree.pseudocosts import carried_over
from mipsolve.tree.tracing import audit_root, watch_known_optimum
from mipsolve.tree.worker import Worker

SUB_SEARCH_NODES = 1000  # and one more for so many of the main search:
NODES_PER_SUB_SEARCH_NODE = 50
PRESOLVE_WORK_PER_NONZERO = 100
REPORT_WORK = 1_000_000  # what the Python between two reports takes, about


class Search:
    """Goes through the phases "start", "root", "tree" and "done"; a restart leads back to "root"."""

    pool: WorkerPool  # these three are the present stage's
    heuristics: Scheduler
    cuts: CutManager

    def __init__(self, run: Run, work_limit: int | None = None, on_work: WorkListener | None = None) -> None:
        self.run, self.budget, self.on_work = run, Budget(work_limit), on_work
        self.totals, self.history = Totals(), Experience(np.random.default_rng(run.options.seed))
        self.checkpointer = Checkpointer(run)
        self.phase = "start"
        self._reported_work = 0
        self._has_blocks = False  # then a stop comes before the root, so that a resumed search finds them again

    def solve(self) -> Status:
        """UNBOUNDED says only that the relaxation is unbounded."""
        address = self.run.options.scheduler if self.run.model else None
        self._resume()
        if self.run.solutions and self.run.bound >= self.run.cutoff() and self.phase == "start":
            self.totals.dropped = self.run.bound  # another method has done the work
            self.phase = "done"
        with connect(address) if address else contextlib.nullcontext() as client:
            status = None
            while status is None and self.phase != "done":
                if self._has_blocks and self.phase == "root" and self.run.limit():
                    status = self.run.limit()
                elif self.phase == "start":
                    self._begin()
                    status = self.run.watchdog.reason if self.phase == "start" else None
                else:
                    status = self._solve_root() if self.phase == "root" else self._search_tree(client)
        self.checkpointer.save(self._capture)
        return status or self._verdict()

    def solve_part(self, saved: Checkpoint, work: int) -> Checkpoint:
        """Search some nodes of another machine's tree, and return those that are left."""
        self._restore_stage(saved)
        self._share_solution()
        TreeRounds(self.run, self.pool, self.heuristics, self._supervisor(), has_root=False).run_until(work)
        return saving.save_search(self.run, "tree", self.totals, self.history, self.pool, with_stage=False)

    def _supervisor(self) -> Supervisor:
        pays = partial(restart_pays, self.run.options, self.pool, self.totals.restarts, self.budget.effort)
        return Supervisor(self.budget, self._share_solution, self._report, bool if self.totals.as_read else pays)

    def _capture(self) -> Checkpoint:
        pool = self.pool if self.phase in ("root", "tree") else None
        return saving.save_search(self.run, self.phase, self.totals, self.history, pool)

    def _resume(self) -> None:
        run, saved = self.run, self.checkpointer.resume()
        if saved is None:
            return
        with self.checkpointer.blaming_the_file():
            run.raise_bound(float(saved.arrays["bound"][0]))
            dropped, lost = saved.arrays["dropped"]
            gap, absolute_gap = saved.facts["gap"], saved.facts.get("absolute_gap", 0.0)
            tighter = run.options.gap < gap or run.options.absolute_gap < absolute_gap
            if tighter and min(lost, run.cutoff()) > dropped:
                run.note("The gap asked for is tighter than the checkpoint's, so only its solution and bound are kept")
                return
            self.totals.note_dropped(dropped, lost)
            self.totals.as_read = bool(saved.facts.get("as_read"))
            if saved.facts["phase"] in ("root", "tree"):
                self._restore_stage(saved)
            self.phase = saved.facts["phase"]
        if self.phase == "root" and (worker := self.pool.first).stage.postsolves:
            if worker.lp.is_cold and worker.lp.rows == worker.stage.problem.rows:
                self._take_up(worker.stage)  # it may have stopped among the blocks

    def _restore_stage(self, saved: Checkpoint) -> None:
        self.totals.restarts = saved.facts["restarts"]
        self._enter(*saving.read_stage(saved, self.run.problem.columns))
        saving.restore_knowledge(saved, self.history, self.pool)

    def _begin(self) -> None:
        run = self.run
        if not run.has_room_for(run.problem):
            return
        if run.uses("presolve") and run.request.start_basis is None and not self.totals.as_read:
            self._presolve(linearised_stage(run))
        else:
            stage = plain_stage(run.problem)
            self._enter(stage, stage.problem)
            self.phase = "root"

    def _presolve(self, earlier: Stage, tightened: Problem | None = None) -> None:
        """Presolve the stage's problem, or a tightened form of it, and enter the stage that results."""
        run, problem, quick = self.run, tightened or earlier.problem, self.budget.effort < 1
        stage = earlier.presolved(run, problem, quick)
        self.budget.charge(PRESOLVE_WORK_PER_NONZERO * problem.matrix.nnz)
        if stage and not tightened and (run.control.stop or not run.has_room_for(stage.problem)):
            return
        if stage:
            problem = stage.problem
            run.emit(Presolved(problem.rows, problem.columns, int(problem.integer.sum()), problem.matrix.nnz))
        self._take_up(stage)

    def _take_up(self, stage: Stage | None) -> None:
        """Enter a presolved stage, less the blocks that can be solved apart."""
        if stage and self.budget.effort == 1 and self.run.uses("components") and not self.run.limit():
            stage = self._without_solved_blocks(stage)
        self.phase = "root" if stage else "done"
        if stage:
            self._enter(stage, stage.problem)

    def _without_solved_blocks(self, stage: Stage) -> Stage | None:
        """None if nothing is left to search."""
        run = self.run
        with run.timed("components"):
            components = Decomposition(run, stage, lambda child: Search(child).solve, self.totals.dropped)
            if not components:
                return stage
            self._has_blocks = True
            run.note(f"Searching {len(components):,} independent blocks apart")
            # Only the main tree can be saved or shared out, so then the blocks get only a few turns.
            briefly = bool(self.checkpointer.path or run.options.scheduler)
            components.search(briefly, partial(incumbent.accept, run, stage, source="components"))
        if components.infeasible:
            return None
        if run.solutions and run.bound >= run.cutoff():
            self.totals.dropped = min(self.totals.dropped, run.bound)
            return None
        fixed = components.with_solved_fixed()
        return stage.presolved(run, fixed, quick=False) if fixed else stage

    def _enter(self, stage: Stage, with_cuts: Problem) -> None:
        run = self.run
        lp = LinearProgram(with_cuts, run.control, run.options.seed)
        if run.request.start_basis and not stage.postsolves and lp.rows == len(run.request.start_basis.rows):
            lp.set_basis(run.request.start_basis)
        worker = Worker(stage, lp, run.options)
        worker.may_solve_exactly &= self.budget.effort == 1
        pool = self.pool = WorkerPool(worker, run.problem.rows)
        self.budget.follow(lambda: pool.work)
        context = Context(
            run=run,
            budget=self.budget,
            history=self.history,
            sub_search=partial(_sub_search, run) if self.budget.effort == 1 else None,
            restarted=self.totals.restarts > 0,
            problem=stage.problem,
            implications=stage.implications,
            implied=stage.implied,
            lp=lp,
            sub=worker.sub,
            diver=worker.tree.dives.diver,
            bounded=worker.bounded_problem,
            cutoff=lambda: worker.cutoff_for(run.objective, run.cutoff()),
            reduce=stage.reduce,
            declare_empty=worker.declare_empty,
        )
        self.heuristics = Scheduler(context, partial(incumbent.accept, run, stage))
        watch_known_optimum(run, worker)
        self.cuts = CutManager(run, stage.problem, stage.implications)
        self.cuts.watch = worker.tree.audit.point if worker.tree.audit.active else None
        worker.tighten(stage.problem.lower, stage.problem.upper)

    def _solve_root(self) -> Status | None:
        worker, supervisor = self.pool.first, self._supervisor()
        root = Root(self.run, worker, self.pool.duals, self.heuristics, supervisor, bool(self.checkpointer.path))
        outcome = root.solve(self.totals.restarts, None if self.totals.as_read else self.cuts, self.totals.patience)
        self.run.counts.update(self.pool.take_counts())
        record_ladder(self.run, worker.lp)
        self.totals.cut_rise += root.cut_rise
        if outcome == Outcome.UNBOUNDED:
            return Status.UNBOUNDED
        if outcome == Outcome.LIMIT:
            return self.run.limit() or Status.NODE_LIMIT
        # The tree takes an LP that failed further up the ladder.
        if outcome == Outcome.FAILED or (outcome == Outcome.OPTIMAL and not supervisor.restart_pays()):
            worker.begin_tree()
            worker.add_root(root.bound)
            self.phase = "tree"
        else:
            self._end_stage(restart=outcome == Outcome.OPTIMAL)
        return None

    def _search_tree(self, client: Any) -> Status | None:
        self.pool.add_new_rows(self.run.problem)
        self._share_solution()
        run, supervisor, estimate = self.run, self._supervisor(), None
        # A cluster's machines hold the rows that they were sent, and a callback's rows must never leave.
        rows_are_ours = self.budget.effort == 1 and not (
            client or run.request.lazy or run.request.separator or self.totals.as_read
        )
        if rows_are_ours and run.uses("cuts/tree"):
            self.pool.first.cutter = TreeCutter(self.cuts, self.pool.first)
        if rows_are_ours and run.uses("restarts"):
            estimate = TreeEstimate(self.pool, self.budget.spent, self.totals.cut_rise, supervisor.restart_pays)
            supervisor = supervisor._replace(restart_pays=estimate.restart_pays)
        rounds = TreeRounds(run, self.pool, self.heuristics, supervisor)
        rounds.seeks_symmetry = rows_are_ours and run.uses("tree/orbital-fixing")
        try:
            if client:
                limit = Dispatcher(rounds, self.totals, self.history, client, search_part).search_tree()
            else:
                limit = rounds.run_until()
        finally:
            rounds.finish()
        if limit is None and estimate and estimate.too_large and self.pool.open_nodes:
            self._return_to_root()
        elif limit is None:
            self._end_stage(restart=self.pool.open_nodes > 0)
        return limit

    def _return_to_root(self) -> None:
        """Go back to the root of the same stage, with all that has been learnt and more patience for cuts."""
        run, old, duals = self.run, self.pool.first, self.pool.duals
        self.totals.note_dropped(self.pool.closed_bound(), self.pool.lost_bound())
        self.totals.restarts += 1
        self.totals.cut_rise = 0.0
        self.totals.patience = self.budget.spent
        run.parts["restarts"].calls += 1
        run.note("Restarting, since the tree would be large")
        problem = replace(old.lp.problem, lower=old.stage.problem.lower, upper=old.stage.problem.upper)
        kept = self.heuristics.context.kept
        self._enter(old.stage, problem)
        self.heuristics.context.kept = kept
        new = self.pool.first
        self.pool.duals, self.phase = duals, "root"
        new.lp.set_basis(old.lp.basis())
        new.tighten(old.lower, old.upper)
        costs = carried_over(old.tree.brancher.pseudocosts, as_ints(np.arange(problem.columns)))
        new.learn_from(costs, old.sub.clauses.to_arrays(), 0)

    def _end_stage(self, restart: bool) -> None:
        run, worker = self.run, self.pool.first
        self.totals.note_dropped(self.pool.closed_bound(), self.pool.lost_bound())
        self.budget.follow()
        self.phase = "done"
        if not restart and self._should_undo_presolve():
            self._undo_presolve()
        elif restart:
            self.totals.restarts += 1
            run.parts["restarts"].calls += 1
            run.note(f"Restarting with {worker.fixed_share():.0%} of the integer columns fixed")
            bounded = worker.bounded_problem()
            self._presolve(worker.stage, replace(worker.lp.problem, lower=bounded.lower, upper=bounded.upper))
            if self.phase == "root":
                new, columns = self.pool.first.tree.brancher, self.pool.first.stage.columns_in(worker.stage)
                new.pseudocosts = carried_over(worker.tree.brancher.pseudocosts, columns)

    def _should_undo_presolve(self) -> bool:
        """Nodes were lost on rows that are not the model's own, where exact arithmetic cannot have the last word."""
        run, worker = self.run, self.pool.first
        as_read = not worker.stage.postsolves and worker.lp.rows == worker.stage.problem.rows
        wanted = self.budget.effort == 1 and run.uses("ladder/no-presolve")
        return wanted and self.totals.lost < run.cutoff() and not (as_read or self.totals.as_read)

    def _undo_presolve(self) -> None:
        self.run.note("Some nodes could not be settled, so the search starts again without presolve and cuts")
        self.run.parts["ladder/no-presolve"].calls += 1
        self.totals = Totals(self.totals.restarts, as_read=True)
        self.phase = "start"

    def _share_solution(self) -> None:
        run = self.run
        self.pool.set_cutoff(run.objective, run.cutoff(), run.values)
        audit_root(run, self.pool.first)
        if run.solutions and run.bound >= run.cutoff():  # as when another method has brought a bound
            self.totals.dropped = min(self.totals.dropped, run.bound)
            self.pool.first.declare_empty()

    def _report(self, open_bound: float) -> None:
        run, pool = self.run, self.pool
        run.counts.update(pool.take_counts())
        run.stats.open_nodes = pool.open_nodes + sum(map(len, pool.away.values()))
        run.raise_bound(min(open_bound, self.totals.dropped, self.totals.lost, pool.closed_bound()))
        run.report_progress()
        self.checkpointer.save_if_due(self._capture)
        if self.on_work:
            self.on_work(self.budget.spent - self._reported_work + REPORT_WORK)
            self._reported_work = self.budget.spent

    def _verdict(self) -> Status:
        run = self.run
        run.stats.open_nodes, run.counts["nodes"] = 0, max(run.counts["nodes"], 1)
        run.raise_bound(min(self.totals.dropped, self.totals.lost))
        if self.totals.lost < run.cutoff():
            run.warn("part of the search could not be solved accurately, so the bound stays short of a proof")
            return run.watchdog.reason or Status.NUMERICAL_ERROR
        return Status.OPTIMAL if run.solutions else Status.INFEASIBLE


def _sub_search(run: Run, problem: Problem, below: float, work: int, on_work: WorkListener | None) -> Finding:
    nodes = SUB_SEARCH_NODES + run.counts["nodes"] // NODES_PER_SUB_SEARCH_NODE
    lazy = run.lazy_rows_broken_by if run.request.lazy else None
    changes: dict[str, Any] = {"branching": "reliability", "presolve": not lazy, "scheduler": None}
    with run.child(problem, below, node_limit=nodes, lazy=lazy, **changes) as child:
        set_up = PRESOLVE_WORK_PER_NONZERO * problem.matrix.nnz
        search = Search(child, set_up + work, on_work)
        status = search.solve()
    spent = search.budget.spent
    return Finding(child.values, status in (Status.OPTIMAL, Status.INFEASIBLE), spent, (spent - set_up) / work)


def search_part(setting: Setting, part: Checkpoint, work: int, nodes: int | None) -> Checkpoint:
    """The task that runs on a cluster's worker."""
    with np.errstate(all="ignore"):
        run, saved = open_task(setting, part, nodes)
        return Search(run).solve_part(saved, work)
