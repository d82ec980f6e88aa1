"""Price a solution of an integer problem, by the linear program that its discrete decisions leave."""

from dataclasses import replace

from mipsolve.core.basis import LinearSolution
from mipsolve.core.decisions import with_decisions_of
from mipsolve.core.limits import Watchdog
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.jit import Floats
from mipsolve.lp.linear import solve_linear


def solve_fixed(run: Run, values: Floats, watchdog: Watchdog) -> LinearSolution | None:
    """The optimum of the LP that the point's decisions leave, if one is found within the limits."""
    fixed = Run.of(with_decisions_of(run.problem, values), replace(run.options, node_limit=None), watchdog)
    solve_linear(fixed)
    return fixed.store.linear


def fixed_duals(run: Run) -> LinearSolution | None:
    """For the best solution. If a limit has ended the search, this one LP gets the time limit again."""
    if run.values is None:
        return None
    with run.timed("fixed-duals"):
        if run.watchdog.reason not in (None, Status.INTERRUPTED, Status.MEMORY_LIMIT):
            overtime = Watchdog(run.options.time_limit, run.options.memory_limit)
            with overtime.watching():
                linear = solve_fixed(run, run.values, overtime)
        else:
            linear = solve_fixed(run, run.values, run.watchdog)
    if linear is None:
        run.warn("there are no duals: the LP with the integers fixed was not solved to an optimum")
    else:
        run.offer(linear.values, "fixed-duals")  # duals price an optimum, and a heuristic's levels may fall short
    return linear
