"""The default method: a special method first, if the model has one, and branch and bound for what that leaves."""

import math
from dataclasses import replace

import numpy as np

from mipsolve.core import room
from mipsolve.core.problem import Problem
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.methods.dual_ascent.choice import tree_for
from mipsolve.methods.dual_ascent.tree import CLOSED, OPEN, PlantTree
from mipsolve.methods.structure import identical_blocks, schedule
from mipsolve.methods.structure.objections import Misfit
from mipsolve.search.solve import VERDICTS, branch_and_bound

# The maintenance search may spend this without finding a better schedule, times the square of the nonzeros.
SCHEDULE_WORK, LEAST_SCHEDULE_WORK, MOST_SCHEDULE_WORK = 25, 5_000_000, 2_000_000_000
ASCENT_WORK, ASCENT_WORK_PER_NONZERO = 200_000_000, 10_000  # the first allowance, which doubles while it pays
SAMPLED_COLUMNS = 1000
LEAST_PROGRESS = 0.05  # of the gap, which each doubling must close
TRIAL_DOUBLING = 1  # after this one, the root of branch and bound shows whether cuts bound better


def solve(run: Run) -> Status:
    """Try the special method that suits the problem, if one does, and otherwise branch and bound."""
    problem, options = run.problem, run.options
    # The special methods know only the matrix, and a checkpoint already holds what they found.
    elsewhere = problem.disjunctions or run.request.lazy or run.request.separator or options.resume
    if elsewhere or not problem.integer.any() or run.limit() or not room.fits(run.watchdog, problem, room.WORKER):
        return branch_and_bound(run)
    whole = problem.with_whole_bounds()
    if run.uses("heuristics/schedule") and (found := schedule.recognise(whole)):
        return _schedule_first(run, found)
    if run.uses("patterns") and not _needs_own_tree(run) and (blocks := identical_blocks.recognise(whole)):
        from mipsolve.methods.patterns import solve_by_patterns

        if status := solve_by_patterns(run, blocks):
            return status
    if run.uses("dual-ascent") and not _serves_twice(problem):
        try:
            tree = tree_for(run)
        except Misfit:
            pass
        else:
            return _ascend_first(run, tree)
    return branch_and_bound(run)


def _needs_own_tree(run: Run) -> bool:
    """Whether something was asked for that only a search of the model's own columns can give."""
    options, request = run.options, run.request
    is_steered = request.priorities is not None or request.hint is not None or request.start_basis
    return bool(
        options.checkpoint
        or options.scheduler
        or options.trace
        or options.pool > 1
        or not options.presolve
        or is_steered
    )


def _serves_twice(problem: Problem) -> bool:
    """Whether one of the first continuous columns is in two demands. That spares most large models a closer look."""
    sample = problem.matrix[:, np.flatnonzero(~problem.integer)[:SAMPLED_COLUMNS]]
    demands = np.cumsum(np.append(0, ((problem.row_lower > 0) | (problem.row_upper < 0))[sample.indices]))
    return bool((np.diff(demands[sample.indptr]) > 1).any())


def _conclude(run: Run, status: Status, method: str, reason: str) -> Status:
    """Only branch and bound writes checkpoints. It ends at once on a problem that is solved or at its limit."""
    run.stats.answered_by, run.stats.answered_because = method, reason
    if run.options.checkpoint:
        ending = branch_and_bound(run)
        return status if status in VERDICTS else ending
    return status


def _schedule_first(run: Run, found: schedule.Schedule) -> Status:
    from mipsolve.methods.maintenance.search import ScheduleSearch

    with run.timed("heuristics/schedule") as part:
        search = ScheduleSearch(run, found)
        run.note(f"{search.description}; searching for a schedule first")
        stall_work = LEAST_SCHEDULE_WORK + SCHEDULE_WORK * run.problem.matrix.nnz**2
        status = search.search(min(stall_work, MOST_SCHEDULE_WORK))
        part.gains += search.schedules
    if status:
        run.counts["nodes"] = max(run.counts["nodes"], int(status in VERDICTS))
        return _conclude(run, status, "enumerate", f"{search.description}; the search for a schedule went first")
    run.note("The search for a schedule has stalled; going on by branch and bound")
    return branch_and_bound(run)


def _ascend_first(run: Run, tree: PlantTree) -> Status:
    run.note(f"{tree.description}; trying dual ascent first")
    # Dual ascent neither saves itself nor shares out its nodes, so then it gets only its first allowance.
    brief = bool(run.options.checkpoint or run.options.scheduler)
    work, gap, doublings = ASCENT_WORK + ASCENT_WORK_PER_NONZERO * run.problem.matrix.nnz, math.inf, 0
    while True:
        with run.timed("dual-ascent") as part:
            status = tree.search(work << doublings)
            part.gains = run.counts["fixings"]
        if status:
            return _conclude(run, status, "dual-ascent", f"{tree.description}; dual ascent went first")
        before, gap = gap, run.objective - run.bound
        stalled = not run.stats.open_nodes or not gap < (1 - LEAST_PROGRESS) * before
        if brief or stalled or (doublings == TRIAL_DOUBLING and _cuts_bound_better(run)):
            break
        doublings += 1
    tree.audit()
    run.stats.open_nodes = 0
    narrowed, fixed = (run.problem, 0) if run.options.checkpoint else _without_dear_sides(run, tree)
    run.note(f"Dual ascent hands over to branch and bound, with {fixed:,} of {run.counts['plants']:,} plants fixed")
    return branch_and_bound(run.varied(problem=narrowed))


def _cuts_bound_better(run: Run) -> bool:
    with run.child(run.problem, run.objective, node_limit=1, heuristics=False) as child:
        status = branch_and_bound(child)
    if child.values is not None:
        run.offer(child.values, "tree")
    return status in VERDICTS or child.bound > run.bound


def _without_dear_sides(run: Run, tree: PlantTree) -> tuple[Problem, int]:
    """Fix the plants whose other side has nothing better than the best solution, which stays feasible."""
    problem = run.problem
    if run.values is None or not run.uses("dual-ascent/fixing"):
        return problem, 0
    best = run.values[tree.columns]
    other_side = np.where(best > 0, tree.side_bounds[CLOSED], tree.side_bounds[OPEN])
    columns = tree.columns[(other_side >= run.objective) & (tree.columns >= 0)]
    lower, upper, known = problem.lower.copy(), problem.upper.copy(), run.store.known_optimum
    lower[columns] = upper[columns] = run.values[columns]
    if known is not None and problem.objective(known) < run.cutoff():
        if (np.round(known[columns]) != lower[columns]).any():
            run.warn("a fixing of dual ascent excludes the known solution")
    return replace(problem, lower=lower, upper=upper), len(columns)
