"""A search as plain data, and back: for checkpoint files, and for the workers of a cluster."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array

from mipsolve.checkpoint import validation
from mipsolve.checkpoint.contents import save_run
from mipsolve.core.problem import Disjunctions, Problem
from mipsolve.core.run import Run
from mipsolve.formats.checkpoint import Checkpoint
from mipsolve.heuristics.context import Experience, Record
from mipsolve.jit import as_floats
from mipsolve.logic.implications import Implications
from mipsolve.logic.linearisation import NO_SWITCHES, Switches
from mipsolve.portfolio.threads import WorkerPool
from mipsolve.presolve import Postsolve
from mipsolve.presolve.stage import Stage
from mipsolve.search.totals import Totals
from mipsolve.search.validation import check_implications, check_knowledge, check_stage
from mipsolve.tree.nodes import all_open
from mipsolve.tree.pieces import Piece, copy_out, take_in
from mipsolve.tree.pseudocosts import Pseudocosts
from mipsolve.tree.worker import Worker

VECTORS = ("cost", "lower", "upper", "row_lower", "row_upper", "integer")
SUB_SEARCH_FACTS = ("sub_searches", "sub_search_wins")


def _problem_arrays(problem: Problem) -> dict[str, NDArray[Any]]:
    matrix = {"start": problem.matrix.indptr, "index": problem.matrix.indices, "value": problem.matrix.data}
    vectors = {name: getattr(problem, name) for name in VECTORS}
    return matrix | vectors | vars(problem.disjunctions) | {"offset": as_floats([problem.offset])}


def _problem_from(arrays: dict[str, NDArray[Any]]) -> Problem:
    shape = len(arrays["row_lower"]), len(arrays["cost"])
    matrix = csc_array((arrays["value"], arrays["index"], arrays["start"]), shape=shape)
    matrix.check_format(full_check=True)
    disjunctions = Disjunctions(**{name: arrays[name] for name in vars(Disjunctions())})
    vectors = {name: arrays[name] for name in VECTORS}
    problem = Problem(matrix, offset=float(arrays["offset"][0]), disjunctions=disjunctions, **vectors)
    validation.check_problem(problem)
    return problem


def save_stage(worker: Worker, saved: Checkpoint) -> None:
    """The part that does not change while a tree grows: the presolved problem, the way back, and the cuts."""
    stage, implications = worker.stage, worker.stage.implications
    saved.facts |= {"rows": stage.problem.rows, "postsolves": len(stage.postsolves)}
    saved.add_group("problem", _problem_arrays(worker.lp.problem) | {"implied": stage.implied})
    saved.add_group(
        "implications", {"literal": implications.literals(), "side": implications.side, "bound": implications.bound}
    )
    saved.add_group("switches", vars(stage.switches))
    for number, postsolve in enumerate(stage.postsolves):
        saved.add_group(f"postsolve{number}", postsolve.to_arrays())


def save_knowledge(restarts: int, history: Experience, pool: WorkerPool, saved: Checkpoint) -> None:
    """What has been learnt about the whole stage."""
    worker = pool.first
    saved.facts |= {"restarts": restarts, "visited": worker.tree.counts.visited, "duals": len(pool.duals.solves)}
    saved.facts |= {name: getattr(history, name) for name in SUB_SEARCH_FACTS}
    saved.facts["fixed_share"] = 1 - history.records["heuristics/rins"].unfixed_share
    saved.facts["known_rows"] = pool.known_rows
    saved.add_group("global", {"lower": worker.lower, "upper": worker.upper})
    saved.add_group("costs", worker.tree.brancher.pseudocosts.clone().__getstate__())
    saved.add_group("clauses", worker.sub.clauses.to_arrays())
    for number, solve in enumerate(pool.duals.solves):
        saved.add_group(f"duals{number}", solve)


def save_search(
    run: Run, phase: str, totals: Totals, history: Experience, pool: WorkerPool | None, with_stage: bool = True
) -> Checkpoint:
    """The phases "root" and "tree" have a pool; "start" and "done" have none."""
    saved = save_run(run, phase)
    saved.facts["as_read"] = totals.as_read
    lost = min(totals.lost, pool.lost_bound() if pool else math.inf)
    saved.arrays["dropped"] = as_floats([min(totals.dropped, lost, pool.closed_bound() if pool else math.inf), lost])
    if pool:
        if with_stage:
            save_stage(pool.first, saved)
        save_knowledge(totals.restarts, history, pool, saved)
    if pool and phase == "root" and not pool.first.lp.is_cold:
        saved.add_group("basis", vars(pool.first.lp.basis()))
    if pool and phase == "tree":
        stores = [worker.tree.nodes for worker in pool.workers if pool.open_nodes]
        add_pieces(saved, [*(copy_out(nodes, all_open(nodes)) for nodes in stores), *pool.away.values()])
    return saved


def add_pieces(saved: Checkpoint, pieces: Sequence[Piece]) -> None:
    saved.facts["pieces"] = len(pieces)
    for number, piece in enumerate(pieces):
        saved.add_group(f"nodes{number}", piece.to_arrays())


def restore_pieces(worker: Worker, saved: Checkpoint) -> None:
    for number in range(saved.facts["pieces"]):
        take_in(
            worker.tree.path,
            Piece.from_arrays(saved.group(f"nodes{number}"), worker.lp.rows, worker.lp.columns),
        )


def read_stage(saved: Checkpoint, original_columns: int) -> tuple[Stage, Problem]:
    """The stage, and its problem with the cuts, from a checkpoint of the phase "root" or "tree"."""
    facts, arrays = saved.facts, saved.group("problem")
    with_cuts, rows = _problem_from(arrays), facts["rows"]
    validation.require(rows <= with_cuts.rows, "the count of rows is impossible")
    check_implications(saved.group("implications"), with_cuts.columns)
    stage = Stage(
        with_cuts.with_only_rows(np.arange(with_cuts.rows) < rows),
        Implications(with_cuts.columns, **saved.group("implications")),
        arrays["implied"],
        tuple(Postsolve.from_arrays(saved.group(f"postsolve{number}")) for number in range(facts["postsolves"])),
        Switches(**saved.group("switches") or vars(NO_SWITCHES)),
    )
    check_stage(stage, original_columns)
    return stage, with_cuts


def restore_knowledge(saved: Checkpoint, history: Experience, pool: WorkerPool) -> None:
    """Give what was learnt, and any nodes, to a new pool on the checkpoint's stage."""
    facts, worker = saved.facts, pool.first
    check_knowledge(saved, worker.lp.columns)
    pool.known_rows = facts.get("known_rows", pool.known_rows)
    if basis := validation.stored_basis(saved, worker.lp.problem):
        worker.lp.set_basis(basis)
    costs = Pseudocosts(worker.lp.columns)
    for name, sums in saved.group("costs").items():
        getattr(costs, name)[:] = sums
    for name in SUB_SEARCH_FACTS:
        setattr(history, name, facts[name])
    history.records["heuristics/rins"] = Record(turns=1, work=1.0, unfixed_share=1 - facts["fixed_share"])
    pool.duals.solves = [saved.group(f"duals{number}") for number in range(facts["duals"])]
    if facts["phase"] == "tree":
        worker.begin_tree()
    worker.tighten(**saved.group("global"))
    worker.learn_from(costs, saved.group("clauses"), facts["visited"])
    if facts["phase"] == "tree":
        restore_pieces(worker, saved)
