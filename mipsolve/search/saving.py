"""A search as plain data, and back: for checkpoint files, and for the workers of a cluster."""

import copy
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array

from mipsolve.checkpoint import validation
from mipsolve.checkpoint.contents import save_run
from mipsolve.core.accounts import Account
from mipsolve.core.problem import Disjunctions, Problem
from mipsolve.core.run import Run
from mipsolve.core.strategy import Strategy
from mipsolve.core.tolerances import FEASIBILITY, INTEGRALITY
from mipsolve.formats.checkpoint import Checkpoint
from mipsolve.heuristics.task import Finding
from mipsolve.jit import as_floats, ints
from mipsolve.logic.implications import Implications
from mipsolve.portfolio.portfolio import Portfolio
from mipsolve.portfolio.threads import WorkerPool
from mipsolve.portfolio.totals import Marks, Totals
from mipsolve.presolve import Postsolve
from mipsolve.presolve.stage import Stage
from mipsolve.search.validation import check_accounts, check_implications, check_knowledge, check_stage
from mipsolve.tree.nodes import all_open
from mipsolve.tree.pieces import Piece, copy_out, take_in
from mipsolve.tree.pseudocosts import Pseudocosts
from mipsolve.tree.shelves import Shelf, Shelves
from mipsolve.tree.worker import Worker

VECTORS = ("cost", "lower", "upper", "row_lower", "row_upper", "integer")
SubMipOf = Callable[[Run, Problem, float, int], Finding]
ACCOUNT_FIELDS = ("work", "calls", "success")


def _problem_arrays(problem: Problem) -> dict[str, NDArray[Any]]:
    matrix = {"start": problem.matrix.indptr, "index": problem.matrix.indices, "value": problem.matrix.data}
    vectors = {name: getattr(problem, name) for name in VECTORS}
    return matrix | vectors | vars(problem.disjunctions) | {"offset": as_floats([problem.offset])}


def _problem_from(arrays: dict[str, NDArray[Any]]) -> Problem:
    shape = len(arrays["row_lower"]), len(arrays["cost"])
    matrix = csc_array((arrays["value"], arrays["index"], arrays["start"]), shape=shape)
    matrix.check_format(full_check=True)
    disjunctions = Disjunctions(**{name: arrays[name] for name in vars(Disjunctions())})
    vectors: dict[str, Any] = {name: arrays[name] for name in VECTORS}
    problem = Problem(matrix, offset=float(arrays["offset"][0]), disjunctions=disjunctions, **vectors)
    validation.check_problem(problem)
    return problem


def save_stage(worker: Worker, saved: Checkpoint) -> None:
    """The part that does not change while a tree grows: the presolved problem, the way back, and the cuts."""
    stage, implications = worker.stage, worker.stage.implications
    saved.facts |= {"rows": stage.problem.rows, "postsolves": len(stage.postsolves)}
    saved.add_group(
        "problem", _problem_arrays(worker.lp.problem) | {"implied": stage.implied, "ordering": stage.ordering}
    )
    saved.add_group(
        "implications", {"literal": implications.literals(), "side": implications.side, "bound": implications.bound}
    )
    for number, postsolve in enumerate(stage.postsolves):
        saved.add_group(f"postsolve{number}", postsolve.to_arrays())


def save_knowledge(totals: Totals, pool: WorkerPool, saved: Checkpoint) -> None:
    """What has been learnt about the whole stage."""
    worker = pool.first
    saved.facts |= {"restarts": totals.restarts, "visited": worker.tree.counts.visited, "duals": len(pool.duals.solves)}
    saved.facts |= {
        "work": totals.budget.spent,
        "tree_work": worker.work,
        "memories": copy.deepcopy(dict(totals.memories)),
    }
    for name, account in (totals.accounts | worker.accounts).items():
        saved.arrays[f"accounts/{name}"] = as_floats([getattr(account, field) for field in ACCOUNT_FIELDS])
    saved.add_group("marks", {name: as_floats([value]) for name, value in vars(totals.marks).items()})
    saved.facts["known_rows"] = pool.known_rows
    saved.add_group("global", {"lower": worker.lower, "upper": worker.upper})
    saved.add_group("costs", worker.tree.brancher.pseudocosts.clone().__getstate__())
    saved.add_group("clauses", worker.sub.clauses.to_arrays())
    for number, solve in enumerate(pool.duals.solves):
        saved.add_group(f"duals{number}", solve)


def save_search(run: Run, phase: str, totals: Totals, pool: WorkerPool | None, with_stage: bool = True) -> Checkpoint:
    """The phases "root" and "tree" have a pool; "start" and "done" have none."""
    saved = save_run(run, phase)
    saved.facts["as_read"] = totals.as_read
    lost = min(totals.lost, pool.lost_bound() if pool else math.inf)
    saved.arrays["dropped"] = as_floats([min(totals.dropped, lost, pool.closed_bound() if pool else math.inf), lost])
    if pool:
        if with_stage:
            save_stage(pool.first, saved)
        save_knowledge(totals, pool, saved)
    if pool and phase == "root" and not (pool.first.lp.is_cold or pool.first.lp.between_bases):
        saved.add_group("basis", vars(pool.first.lp.basis()))
    if pool and phase == "tree":
        stores = [worker.tree.nodes for worker in pool.workers if pool.open_nodes]
        add_pieces(saved, [*(copy_out(nodes, all_open(nodes)) for nodes in stores), *pool.away.values()])
        for shelf in pool.shelves.shelves if pool.open_nodes else ():
            saved.later[f"nodes{saved.facts['pieces']}"] = partial(_shelved_arrays, pool.shelves, shelf)
            saved.facts["pieces"] += 1
    return saved


def _shelved_arrays(shelves: Shelves, shelf: Shelf) -> dict[str, NDArray[Any]]:
    return shelves.load(shelf, with_bases=False).to_arrays()


def add_pieces(saved: Checkpoint, pieces: Sequence[Piece]) -> None:
    saved.facts["pieces"] = len(pieces)
    for number, piece in enumerate(pieces):
        saved.add_group(f"nodes{number}", piece.to_arrays())


def restore_pieces(worker: Worker, saved: Checkpoint, shelves: Shelves | None = None) -> None:
    for number in range(saved.facts["pieces"]):
        take_in(worker.tree.path, Piece.from_arrays(saved.group(f"nodes{number}"), worker.lp.rows, worker.lp.columns))
        if shelves:
            shelves.relieve(worker)


def read_stage(saved: Checkpoint, original: Problem) -> tuple[Stage, Problem]:
    """The stage, and its problem with the cuts, from a checkpoint of the phase "root" or "tree"."""
    facts, arrays = saved.facts, saved.group("problem")
    with_cuts, rows = replace(_problem_from(arrays), tolerances=original.tolerances), facts["rows"]
    validation.require(rows <= with_cuts.rows, "the count of rows is impossible")
    check_implications(saved.group("implications"), with_cuts.columns)
    postsolves = tuple(
        Postsolve.from_arrays(saved.group(f"postsolve{number}")) for number in range(facts["postsolves"])
    )
    if len((switches := saved.group("switches")).get("first", ())):  # format 2 kept added columns out of the journal
        postsolves = (Postsolve.of_switches(original.columns, **switches), *postsolves)
    stage = Stage(
        with_cuts.with_only_rows(np.arange(with_cuts.rows) < rows),
        Implications(with_cuts.columns, **saved.group("implications")),
        arrays["implied"],
        postsolves,
        arrays.get("ordering", ints(0)),
    )
    check_stage(stage, original.columns)
    return stage, with_cuts


def restore_bounds(saved: Checkpoint, run: Run, totals: Totals) -> bool:
    """False if the saved search has dropped what this one needs, so that it must start over."""
    facts, options, (dropped, lost) = saved.facts, run.options, saved.arrays["dropped"]
    run.raise_bound(float(saved.arrays["bound"][0]))
    tighter = options.gap < facts["gap"] or options.absolute_gap < facts.get("absolute_gap", 0.0)
    changes = {
        "The gap asked for is tighter than": tighter and min(lost, run.cutoff()) > dropped,
        "The cutoff asked for is looser than": facts.get("cutoff", math.inf) < run.objective,
        "The tolerances asked for are not": facts.get("tolerances", [FEASIBILITY, INTEGRALITY])
        != list(run.problem.tolerances),
    }
    for change in (text for text, holds in changes.items() if holds):
        run.note(f"{change} the checkpoint's, so only its solution and bound are kept")
        return False
    totals.note_dropped(dropped, lost)
    totals.as_read = bool(facts.get("as_read"))
    return True


def restore_accounts(saved: Checkpoint, accounts: dict[str, Account]) -> None:
    """A part that the checkpoint does not know starts afresh."""
    for name, (work, calls, success) in saved.group("accounts").items():
        if account := accounts.get(name):
            account.work, account.calls, account.success = int(work), int(calls), float(success)


def restore_totals(saved: Checkpoint, totals: Totals) -> None:
    """Of the heuristics, formats 1 and 2 hold only the size of RINS."""
    restore_accounts(saved, totals.accounts)
    older = {"heuristics/rins": {"size": 1 - saved.facts.get("fixed_share", 1)}}
    for name, memory in saved.facts.get("memories", older).items():
        totals.memories[name].update(memory)
    totals.marks = Marks(**{name: float(value) for name, (value,) in saved.group("marks").items()})
    totals.budget.charge(saved.facts.get("work", 0) - totals.budget.spent)
    totals.reported_work = totals.budget.spent


def restore_portfolio(saved: Checkpoint, run: Run, strategy: Strategy, totals: Totals, sub_mip: SubMipOf) -> Portfolio:
    """The stage of a checkpoint of the phase "root" or "tree", with what was learnt on it and any nodes."""
    facts, totals.restarts = saved.facts, saved.facts["restarts"]
    portfolio = Portfolio(run, strategy, totals, *read_stage(saved, run.problem), partial(sub_mip, run))
    pool, worker = portfolio.pool, portfolio.worker
    check_accounts(saved)
    check_knowledge(saved, worker.lp.columns)
    pool.known_rows = facts.get("known_rows", pool.known_rows)
    if basis := validation.stored_basis(saved, worker.lp.problem):
        worker.lp.set_basis(basis)
    costs = Pseudocosts(worker.lp.columns)
    for name, sums in saved.group("costs").items():
        getattr(costs, name)[:] = sums
    pool.duals.solves = [saved.group(f"duals{number}") for number in range(facts["duals"])]
    if facts["phase"] == "tree":
        worker.begin_tree()
    worker.tighten(**saved.group("global"))
    worker.learn_from(costs, saved.group("clauses"), facts["visited"])
    if facts["phase"] == "tree":
        restore_pieces(worker, saved, pool.shelves if run.model and run.uses("tree/shelves") else None)
        restore_accounts(saved, worker.accounts)
        worker.set_work(facts.get("tree_work", 0))
    restore_totals(saved, totals)
    if "marks/tree_bound" not in saved.arrays and facts["phase"] == "tree":
        totals.marks.tree_bound = worker.open_bound()
    return portfolio
