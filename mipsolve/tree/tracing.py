"""Turn what the kernels note about nodes into events, statistics and the audit's warning."""

import math

import numpy as np

from mipsolve.core.feasibility import is_feasible
from mipsolve.core.run import Run
from mipsolve.core.tolerances import KNOWN_SOLUTION_MARGIN
from mipsolve.events import NodeVisited
from mipsolve.jit import as_floats
from mipsolve.lp.ladder import record_ladder
from mipsolve.simplex.outcome import Outcome
from mipsolve.tree import outcomes as codes
from mipsolve.tree.state import TRACE_FIELDS
from mipsolve.tree.worker import Worker

OUTCOMES = {
    codes.BRANCHED: "branched",
    codes.BY_BOUND: "dropped by bound",
    codes.BY_PROPAGATION: "dropped by propagation",
    codes.LP_INFEASIBLE: "infeasible",
    codes.BY_PENALTIES: "dropped by penalties",
    codes.BY_STRONG_BRANCHING: "dropped by strong branching",
    codes.INTEGRAL: "integer solution",
    codes.LOST: "numerical failure",
}
CULPRITS = {
    codes.BY_BOUND: "pruning by bound",
    codes.BY_PROPAGATION: "propagation or a learnt conflict",
    codes.BY_SYMMETRY: "orbital fixing, which may when another is as good,",
    codes.LP_INFEASIBLE: "an LP found infeasible",
    codes.BY_PENALTIES: "a penalty",
    codes.BY_STRONG_BRANCHING: "strong branching",
    codes.BY_REDUCED_COST: "reduced-cost fixing",
    codes.INTEGRAL: "closing an integer node",
    codes.LOST: "an unsolved LP",
}


def _name(run: Run, worker: Worker, column: float) -> str:
    original, is_switch = worker.stage.origin(int(column))
    assert run.model
    if original < run.model.columns:
        return "switch of " * is_switch + run.model.column_names[original]
    return f"slack of {run.model.row_names[run.model.indicators[original - run.model.columns].row]}"


def emit_trace(run: Run, worker: Worker, numbered_from: int) -> None:
    tree = worker.tree
    rows = tree.trace.rows[: tree.trace.count * TRACE_FIELDS].reshape(-1, TRACE_FIELDS).tolist()
    tree.trace.count = 0
    for number, parent, depth, side, limit, bound, verdict, column, value, up_first, down, up in rows:
        decision = ""
        if side >= 0:
            comparison = f"<= {0.0 - limit:.10g}" if side % 2 else f">= {limit:.10g}"
            decision = f"{_name(run, worker, side // 2)} {comparison}"
        numbers = numbered_from + int(number), numbered_from + int(parent) if parent else 0, int(depth)
        common = *numbers, decision, run.in_model_sense(bound), OUTCOMES[int(verdict)]
        if verdict == codes.BRANCHED:
            penalties = (0.0, 0.0) if math.isnan(down + up) else (down, up)
            run.emit(NodeVisited(*common, _name(run, worker, column), value, penalties, "up" if up_first else "down"))
        else:
            run.emit(NodeVisited(*common))


def watch_known_optimum(run: Run, worker: Worker) -> None:
    if (point := worker.stage.watched_point(run)) is None:
        return
    if is_feasible(worker.stage.problem, point, KNOWN_SOLUTION_MARGIN):
        worker.tree.audit.point, worker.tree.audit.objective = as_floats(point), worker.stage.problem.objective(point)
        worker.tree.audit.active = True
    else:
        run.excludes_known("presolve excludes the known solution, as it may when another is as good; try --no-presolve")


def audit_root(run: Run, worker: Worker) -> None:
    audit = worker.tree.audit
    if audit.active and audit.objective < worker.sub.cutoff:
        margin = np.where(worker.stage.problem.integer, 0.5, KNOWN_SOLUTION_MARGIN * (1 + np.abs(audit.point)))
        if worker.exhausted or ((audit.point < worker.lower - margin) | (audit.point > worker.upper + margin)).any():
            run.warn("a fixing at the root excludes the known solution")
            audit.active = False


def audit_root_lp(run: Run, worker: Worker, outcome: Outcome) -> None:
    audit = worker.tree.audit
    if (
        audit.active
        and audit.objective < worker.sub.cutoff
        and outcome in (Outcome.OPTIMAL, Outcome.CUTOFF, Outcome.INFEASIBLE)
    ):
        bound = math.inf if outcome == Outcome.INFEASIBLE else worker.grid.round_up(worker.lp.bound)
        if bound > audit.objective + KNOWN_SOLUTION_MARGIN * (1 + abs(audit.objective)):
            run.warn("the root's LP excludes the known solution")
            audit.active = False


def report_culprit(run: Run, worker: Worker) -> None:
    if worker.tree.audit.culprit:
        run.warn(f"{CULPRITS[worker.tree.audit.culprit]} excludes the known solution")
        worker.tree.audit.culprit = 0


def record_parts(run: Run, worker: Worker, seconds: float, work: int) -> None:
    """Kernels cannot read the clock, so `seconds` in the tree are shared out by counted `work`."""
    tree, sub = worker.tree, worker.sub
    record_ladder(run, worker.lp)
    penalties, strong, dives = tree.brancher.penalty_account, tree.brancher.strong_account, tree.dives.account
    learning = sub.conflicts.work + sub.clauses.work
    for name, calls, gains, share in (
        ("tree", tree.counts.solves, tree.nodes.branches, work),
        ("tree/penalties", penalties.calls, penalties.gains, penalties.work),
        ("tree/strong-branching", strong.calls, strong.gains, strong.work),
        ("tree/propagation", tree.counts.solves, tree.counts.fixings, sub.domain.work),
        ("ladder/exact", worker.exact_solves, 0, 0),
        ("conflicts", sub.conflicts.attempts, sub.clauses.deductions, learning),
        ("conflicts/dual-proofs", sub.proofs.kept, sub.proofs.refutations, sub.proofs.work),
        ("tree/orbital-fixing", tree.orbits.calls, tree.orbits.fixings, tree.orbits.work),
        ("tree/chains", tree.chains.splits, tree.chains.splits, 0),
        ("tree/roundable", tree.counts.solves * bool(tree.brancher.skipped), tree.brancher.skipped, 0),
        ("heuristics/diving", dives.calls, dives.gains, dives.work),
    ):
        if calls:
            part = run.parts[name]
            part.calls, part.gains = part.calls + calls, part.gains + gains
            part.seconds += seconds * min(1.0, share / max(work, 1))
