"""The part of a checkpoint that every phase has: counts, solutions, the bound, and the rows of callbacks."""

import math

import numpy as np
from scipy.sparse import csr_array

from mipsolve.checkpoint import validation
from mipsolve.core.run import Run
from mipsolve.formats.checkpoint import Checkpoint
from mipsolve.jit import as_floats


def save_run(run: Run, phase: str) -> Checkpoint:
    """What any phase has: counters, solutions and the bound. Bounds may be infinite, so they are not in the JSON."""
    solutions = np.concatenate([np.zeros(0), *(values for _, values in run.solutions)])
    counts = {name: int(count) for name, count in run.counts.items()}
    facts = {"phase": phase, "counts": counts, "gap": min(run.options.gap, 1e9)}
    facts["absolute_gap"] = run.options.absolute_gap
    facts["tolerances"] = list(run.problem.tolerances)
    if not run.solutions and math.isfinite(run.objective):
        facts["cutoff"] = run.objective
    saved = Checkpoint(facts, {"solutions": solutions, "bound": as_floats([run.bound])})
    if callbacks := callbacks_of(run):
        matrix, lower, upper = run.problem.rows_from(run.request.problem.rows)
        saved.facts["callbacks"] = callbacks
        saved.add_group("added", {"start": matrix.indptr, "index": matrix.indices, "value": matrix.data})
        saved.add_group("added", {"lower": lower, "upper": upper})
    return saved


def callbacks_of(run: Run) -> list[str]:
    return [name for name in ("lazy", "separator") if getattr(run.request, name)]


def restore_added_rows(run: Run, saved: Checkpoint) -> None:
    """They take the place of any that a start has brought, so that the saved LP's rows keep their numbers."""
    added, given = saved.group("added"), run.request.problem
    matrix = csr_array((added["value"], added["index"], added["start"]), (len(added["lower"]), given.columns))
    matrix.check_format(full_check=True)
    run.store.extended = given.with_rows(matrix, added["lower"], added["upper"])
    validation.check_problem(run.problem)


def restore_run(run: Run, saved: Checkpoint, source: str = "checkpoint") -> None:
    """The solutions are checked like any others."""
    run.counts.update({name: int(count) for name, count in saved.facts["counts"].items()})
    if len(saved.arrays["solutions"]):
        for values in saved.arrays["solutions"].reshape(-1, run.problem.columns):
            run.offer(values, source)
