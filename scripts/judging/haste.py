"""Bring the parts that wait for a long search within reach of small models."""

import contextlib
from collections.abc import Iterator
from unittest.mock import patch

import numpy as np

HASTENED: dict[str, dict[str, object]] = {
    "portfolio.rounds": {"SYMMETRY_AFTER": 0, "FIRST_ROUND": 3000, "USUAL_ROUND": 20_000},
    "tree.cutter": {"FIRST_WORK": 0, "JUDGED_AFTER": 2, "ROUND_WORK": 0, "LEAST_SHARE": 0.3, "SHALLOW": 1},
    "search.restarts": {"FIRST_ESTIMATE": 0, "FEWEST_JUDGED": 8, "TELLING_RISE": 1e-3, "LITTLE": 1},
    "heuristics.turns": {"WORK": 5000, "WORK_PER_NONZERO": 10, "LARGE_LP": 100, "HUGE_LP": 200},
    "heuristics.fix_and_propagate": {"LEAF_WORK": 1000, "WEAK_GAP": 0},
    "heuristics.pump": {"STEP_WORK": 1000},
    "heuristics.plateau": {"LONG_SEARCH": 0, "SELDOM": 1},
    "heuristics.shifting": {"SMALL_LP": 0},
    "heuristics.sub_searches": {
        "LONG_SEARCH": 1_000_000,
        "SUB_SEARCH_OVERHEAD": 50_000,
        "COSTLY_ROOT": 100_000,
        "OPENING": ("heuristics/rens",),
    },
}

HASTY_SHARE = 0.4  # of the soak's seeds


def is_hasty(seed: int) -> bool:
    return np.random.default_rng([seed, 2]).random() < HASTY_SHARE


@contextlib.contextmanager
def in_haste() -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        for module, thresholds in HASTENED.items():
            stack.enter_context(patch.multiple(f"mipsolve.{module}", **thresholds))  # type: ignore[call-overload]
        yield
