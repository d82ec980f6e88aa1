"""Compiled code trusts its indices, so all that a checkpoint holds is checked first. Every fault is a ValueError."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mipsolve.core.basis import AT_LOWER, AT_UPPER, AT_ZERO, BASIC, Basis
from mipsolve.core.problem import Problem
from mipsolve.formats.checkpoint import Checkpoint

Arrays = dict[str, NDArray[Any]]

PHASES = ("start", "root", "tree", "done", "linear")
LARGEST_COUNT = 1 << 50


def require(holds: Any, what: str) -> None:
    if not np.all(holds):
        raise ValueError(what)


def within(indices: NDArray[Any], end: int, what: str) -> None:
    require(indices.dtype.kind == "i" and ((indices >= 0) & (indices < end)).all(), f"{what} is out of range")


def one_each(arrays: list[NDArray[Any]], size: int, kind: str, what: str) -> None:
    require([len(array) == size and array.dtype.kind == kind for array in arrays], f"{what} has the wrong size or type")


def check_common(saved: Checkpoint, problem: Problem) -> None:
    facts, linear, solutions = saved.facts, problem.is_continuous, saved.arrays["solutions"]
    require(solutions.dtype.kind == "f" and len(solutions) % max(problem.columns, 1) == 0, "a solution is cut short")
    require(isinstance(facts, dict) and isinstance(facts["counts"], dict), "the facts are not a table")
    require(facts["phase"] in PHASES and (facts["phase"] == "linear") == linear, "the phase is impossible")
    numbers = ("rows", "postsolves", "restarts", "visited", "duals", "pieces", "work", "tree_work")
    counts = [*facts["counts"].values(), *(facts.get(name, 0) for name in (*numbers, "known_rows"))]
    require([isinstance(count, int) and 0 <= count < LARGEST_COUNT for count in counts], "a count is impossible")
    require(0 <= facts.get("fixed_share", 0) <= 1, "a share is impossible")
    require([not np.isnan(array).any() for array in saved.arrays.values()], "a number is NaN")


def check_problem(problem: Problem) -> None:
    columns, rules = problem.columns, problem.disjunctions
    one_each([problem.cost, problem.lower, problem.upper], columns, "f", "a column's vector")
    one_each([problem.row_lower, problem.row_upper], problem.rows, "f", "a row's vector")
    one_each([problem.integer], columns, "b", "the integer marks")
    require(np.isfinite(np.concatenate([problem.cost, problem.matrix.data, [problem.offset]])), "a number is infinite")
    for lower, upper in (problem.lower, problem.upper), (problem.row_lower, problem.row_upper):
        require((lower < np.inf) & (upper > -np.inf), "a bound is infinite the wrong way")
    within(rules.columns(), columns, "a disjunction's column")
    one_each([rules.semi_lower, rules.semi_upper], len(rules.semi_column), "f", "a semi-continuous bound")
    one_each([rules.switch_value, rules.slack_column], len(rules.switch_column), "i", "an indicator")
    one_each([rules.set_start], len(rules.set_kind) + 1, "i", "an ordered set")
    starts_fit = rules.set_start[0] == 0 and rules.set_start[-1] == len(rules.set_column)
    require(starts_fit and (np.diff(rules.set_start) >= 0).all(), "an ordered set is out of range")
    require(np.isin(rules.set_kind, (1, 2)).all() and np.isin(rules.switch_value, (0, 1)).all(), "a kind is impossible")


def stored_basis(saved: Checkpoint | None, problem: Problem) -> Basis | None:
    """A checkpoint holds the basis of whichever LP was being solved, and serves one of the same size."""
    if not (stored := saved.group("basis") if saved else {}):
        return None
    statuses = [stored.get(name, np.zeros(0)) for name in ("columns", "rows")]
    fits = [len(part) for part in statuses] == [problem.columns, problem.rows]
    known = np.isin(np.concatenate(statuses), (BASIC, AT_LOWER, AT_UPPER, AT_ZERO)).all()
    return Basis(*(part.astype(np.int8) for part in statuses)) if fits and known else None
