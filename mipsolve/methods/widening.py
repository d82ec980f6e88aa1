"""A second look at a problem that is infeasible as written, when the caller's tolerances are looser than the default.

The search itself keeps to the default tolerances, so a solution spends no more of the looser ones than it has to.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from mipsolve.core.events import Event, NewSolution
from mipsolve.core.problem import Problem
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.core.tolerances import DEFAULT_TOLERANCES, FEASIBILITY, INTEGRALITY, Tolerances
from mipsolve.jit import flags, floats
from mipsolve.search.solve import branch_and_bound

STEPS = 1e-5, 1e-4, 1e-3


def widened(problem: Problem, tolerances: Tolerances) -> Problem:
    """The problem whose solutions, under the default tolerances, solve this one under the given ones."""
    room = max(0.0, tolerances.feasibility - FEASIBILITY)
    # Only a bound that leaves out a whole value, or every value, gives way: the check moves columns within the others.
    give = room * (problem.integer | (problem.lower > problem.upper))
    wide = replace(problem, lower=problem.lower - give, upper=problem.upper + give, tolerances=DEFAULT_TOLERANCES)
    wide = replace(wide, row_lower=problem.row_lower - room, row_upper=problem.row_upper + room)
    if tolerances.integrality <= INTEGRALITY:
        return wide
    # An integer column becomes continuous, and stays near a new integer column. A switch stays as it is.
    near = problem.integer.copy()
    near[problem.disjunctions.columns()] = False
    columns, reach = np.flatnonzero(near), tolerances.integrality - INTEGRALITY
    count, links = len(columns), sparse.eye_array(problem.columns, format="csr")[columns]
    return replace(
        wide,
        matrix=sparse.block_array([[problem.matrix, None], [links, -sparse.eye_array(count)]], format="csc"),
        cost=np.append(problem.cost, floats(count)),
        lower=np.append(np.where(near, np.minimum(problem.lower, problem.upper), wide.lower), wide.lower[near] - reach),
        upper=np.append(np.where(near, problem.upper, wide.upper), wide.upper[near] + reach),
        row_lower=np.append(wide.row_lower, floats(count, -reach)),
        row_upper=np.append(wide.row_upper, floats(count, reach)),
        integer=np.append(problem.integer & ~near, flags(count, True)),
    )


def solve_widened(run: Run) -> Status:
    """Widen the problem tenfold at a time, up to the tolerances, until it has a solution."""
    columns, allowed = run.problem.columns, run.problem.tolerances

    def relay(event: Event) -> None:
        if isinstance(event, NewSolution):
            run.offer(event.values[:columns], "widening")

    for tolerances in dict.fromkeys(Tolerances(*(min(step, each) for each in allowed)) for step in STEPS):
        problem, rows = widened(run.problem, tolerances), run.problem.rows
        if (problem.with_whole_bounds().lower > problem.upper).any() or (problem.row_lower > problem.row_upper).any():
            continue
        run.note(f"There is no exact solution; looking for one within {max(tolerances):g}")
        run.store.bound = -np.inf
        changes = {"node_limit": run.nodes_left(), "threads": run.options.threads, "listener": relay}
        with run.child(problem, run.objective, **changes) as child:
            status = branch_and_bound(child)
        run.counts.update(nodes=child.counts["nodes"], branches=child.counts["branches"])
        if run.problem.rows > rows and not run.limit():  # the lazy callback has refused a point
            return solve_widened(run)
        if run.solutions:
            which = "" if run.options.cutoff is None else " as good as the cutoff"
            run.warn(f"there is no exact solution{which}; this one holds to within {max(tolerances):g}")
            run.raise_bound(run.objective if status == Status.OPTIMAL else child.bound)
            run.store.linear = child.store.linear
        if status != Status.INFEASIBLE or run.solutions:
            return Status.OPTIMAL if status == Status.INFEASIBLE else status
    return Status.OPTIMAL if run.solutions else Status.INFEASIBLE
