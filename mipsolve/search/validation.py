"""Compiled code trusts its indices, so a saved stage and what was learnt on it are checked before use."""

import math

import numpy as np

from mipsolve.checkpoint.validation import LARGEST_COUNT, Arrays, one_each, require, within
from mipsolve.formats.checkpoint import Checkpoint
from mipsolve.presolve.stage import Stage


def check_stage(stage: Stage, original_columns: int) -> None:
    """Each presolve must take up where the one before left off."""
    columns = original_columns
    for postsolve in stage.postsolves:
        require(postsolve.shape[1] == columns, "the presolve records do not fit together")
        columns = len(postsolve.columns)
    require(columns == stage.problem.columns, "the presolve records do not fit the problem")
    one_each([stage.implied], columns, "b", "the implied integer marks")
    within(stage.ordering, stage.problem.rows, "a row that breaks symmetry")


def check_implications(arrays: Arrays, columns: int) -> None:
    one_each([arrays["literal"], arrays["side"]], len(arrays["bound"]), "i", "an implication")
    within(np.concatenate([arrays["literal"], arrays["side"]]), 2 * columns, "an implication")
    require(np.isfinite(arrays["bound"]), "an implied bound is infinite")


def check_knowledge(saved: Checkpoint, columns: int) -> None:
    bounds = saved.group("global")
    one_each([bounds["lower"], bounds["upper"]], columns, "f", "a global bound")
    require((bounds["lower"] < np.inf) & (bounds["upper"] > -np.inf), "a global bound is infinite the wrong way")
    for sums in saved.group("costs").values():
        require(len(sums) == 2 * columns + 1 and np.isfinite(sums).all(), "a pseudo-cost is impossible")
    for number in range(saved.facts["duals"]):
        solve = saved.group(f"duals{number}")
        within(solve["columns"], columns, "a reduced cost's column")
        one_each([solve["rates"], solve["values"]], len(solve["columns"]), "f", "a reduced cost")
        one_each([solve["objective"]], 1, "f", "a root bound")
    clauses = saved.group("clauses")
    require(np.isfinite(clauses["bound"]), "a clause's bound is infinite")
    one_each([clauses["side"]], int(clauses["start"][-1]), "i", "a clause")
    one_each([clauses["bound"]], len(clauses["side"]), "f", "a clause")
    one_each([clauses["start"]], len(clauses["start"]), "i", "a clause")


def check_accounts(saved: Checkpoint) -> None:
    for numbers in saved.group("accounts").values():
        require(
            len(numbers) == 3 and (numbers >= 0).all() and numbers.max() < LARGEST_COUNT, "an account is impossible"
        )
        require(numbers[2] <= 1, "a rate of success is impossible")
    for stall in saved.group("marks").get("stall", ()):
        require(0 <= stall <= 1, "a reading of progress is impossible")
    for memory in saved.facts.get("memories", {}).values():
        require(
            [abs(value) < math.inf and (value >= 0 or name == "reached") for name, value in memory.items()],
            "a heuristic's memory is impossible",
        )
