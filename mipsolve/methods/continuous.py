"""What the continuous relaxation of the model as read has to say: penalty tables, and the prices of a solution."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mipsolve.core.model import Model
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.events import Event
from mipsolve.jit import Floats, as_ints, runtime
from mipsolve.lp.fixed_duals import solve_fixed
from mipsolve.lp.linear import solve_linear
from mipsolve.penalty.decisions import proved_objective, read_decisions
from mipsolve.penalty.forced import forced_costs
from mipsolve.penalty.group import group_penalties
from mipsolve.penalty.improved import improved_penalties
from mipsolve.penalty.table import PenaltyTable, RootPenalties, tabulate
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram

ROOT_TABLE_ROWS = 10
UNCOMPILED_SLOWDOWN = 200
ROOT_TABLE_WORK = 40_000_000  # a few hundredths of a second
TIGHTENING_WORK = 3_000_000_000  # a few seconds
TIGHTENING_BEFORE_SOLVING = 1_000_000_000  # the searches make better use of the rest
FEWEST_PIVOTS = 50  # an LP is not begun unless the budget covers these


@dataclass(frozen=True)
class Priced(Event):
    """The best solution, with the prices of the LP that its discrete decisions leave. Sent under Options.trace."""

    values: Floats
    duals: Floats | None  # in the model's sense; None if that LP was not solved
    reduced_costs: Floats | None


def solve_relaxation(run: Run) -> tuple[Status, LinearProgram]:
    """If the status is OPTIMAL, the LP holds an optimal basis of the run's own problem."""
    basis, offer_basis = run.request.start_basis, run.request.offer_basis
    with run.child(run.problem.relaxed(), start_basis=basis, offer_basis=offer_basis) as child:
        status = solve_linear(child)
    lp = LinearProgram(run.problem, run.control)
    if status != Status.OPTIMAL or child.store.linear is None:
        return status, lp
    lp.set_basis(child.store.linear.basis)
    outcome = lp.solve()
    run.counts["iterations"] += lp.iterations
    return status if outcome == Outcome.OPTIMAL else run.watchdog.reason or Status.NUMERICAL_ERROR, lp


def penalty_table(
    run: Run,
    model: Model,
    forced: bool,
    solve: bool | Sequence[str] = False,
    tightened: bool = False,
    start: dict[int, float] | None = None,
) -> PenaltyTable:
    """`solve` asks for the true costs of all zero-one columns, or of those named, and implies `tightened`."""
    if solve is False:
        return _relaxed_table(run, model, forced, TIGHTENING_WORK if tightened else 0)
    from mipsolve.methods.true_costs import binary_columns, true_costs

    wanted, table = binary_columns(model, solve), _relaxed_table(run, model, forced, TIGHTENING_BEFORE_SOLVING)
    if table.status != Status.OPTIMAL:
        return table
    return replace(table, solved=true_costs(run, model, table, wanted, start))


def _relaxed_table(run: Run, model: Model, forced: bool, budget: int) -> PenaltyTable:
    """`budget` is the work for tightening, or 0 for none."""
    status, lp = solve_relaxation(run)
    if status != Status.OPTIMAL:
        return PenaltyTable(status, model.maximize, warnings=run.stats.warnings)
    objective, decisions = proved_objective(lp), read_decisions(lp, as_ints(np.flatnonzero(model.integer)))
    improved = decisions.trusted(improved_penalties(lp, run.problem, decisions.columns))
    group, count = group_penalties(lp, decisions), len(decisions.columns)
    tighter = improved, forced_costs(run, lp, decisions) if forced else None, group
    if not (budget and count):
        return replace(tabulate(model, objective, decisions, *tighter), warnings=run.stats.warnings)
    from mipsolve.tightened.bounds import tighten

    upward = np.repeat([False, True], count)
    found = tighten(run, np.tile(decisions.columns, 2), upward, decisions.limits.ravel(), budget)
    bounds = np.maximum(objective, found.bounds).reshape(2, count)
    table = tabulate(model, objective, decisions, *tighter, tightened=bounds)
    root = model.sign * max(objective, found.root) + 0.0
    return replace(table, warnings=run.stats.warnings, bound=root, untried=found.untried)


def report_root_penalties(run: Run, model: Model) -> None:
    """Work on an LP of its own, within a budget, so that the solve goes exactly as it would without."""
    with run.timed("penalty-table"):
        outcome = _tabulate_root(run, model)
    if outcome == Outcome.LIMIT and not run.watchdog.reason:
        run.note("Root penalties skipped to save time; see `mipsolve penalties`")


def _tabulate_root(run: Run, model: Model) -> Outcome:
    problem, outcome = run.problem, Outcome.LIMIT
    size = problem.matrix.nnz + 4 * problem.rows + problem.columns  # about the work of a pivot, at most
    if size * max(FEWEST_PIVOTS, problem.rows // 10) > ROOT_TABLE_WORK:
        return outcome
    lp = LinearProgram(problem, run.control)
    budget = ROOT_TABLE_WORK // (UNCOMPILED_SLOWDOWN if runtime.interpreting() else 1)
    while outcome == Outcome.LIMIT and lp.work < budget and not run.control.stop:
        per_pivot = max(size, lp.work // max(1, lp.iterations))
        outcome = lp.solve(iteration_limit=max(1, (budget - lp.work) // (2 * per_pivot)))
    if outcome != Outcome.OPTIMAL:
        return outcome
    # Each basic column costs a row of the tableau, and the whole ones are listed only after the fractional ones.
    integers = as_ints(np.flatnonzero(model.integer))
    values = lp.values()[integers]
    columns = integers[np.abs(values - np.round(values)) > INTEGRALITY]
    columns = columns if len(columns) >= ROOT_TABLE_ROWS else integers
    if np.count_nonzero(lp.state.position[columns] >= 0) * max(size, lp.work // max(1, lp.iterations)) > 2 * budget:
        return Outcome.LIMIT
    table = tabulate(model, proved_objective(lp), read_decisions(lp, columns), top=ROOT_TABLE_ROWS)
    run.emit(RootPenalties(table, len(integers)))
    return outcome


def report_prices(run: Run, values: Floats) -> None:
    if prices := run.store.linear or solve_fixed(run, values, run.watchdog):
        run.emit(Priced(values, run.sign * prices.duals, run.sign * prices.reduced_costs))
    else:
        run.emit(Priced(values, None, None))
