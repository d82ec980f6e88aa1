"""Cut-set inequalities, with no other separator."""

import numpy as np
import pytest

import mipsolve
from mipsolve.cuts.separators import SEPARATORS
from scripts.judging import judge, random_model

OTHERS = [separator.name for separator in SEPARATORS if separator.name != "cuts/cut-set"]
ALONE = {"without": OTHERS, "presolve": False, "heuristics": False, "threads": 1, "gap": 0}


def test_a_ring_of_customers_must_open_its_one_way_in():
    """Node 0 supplies nodes 1 to 8, which free arcs join. The LP pays for 8% of the arc from 0 to 1."""
    tail, head = np.arange(9), np.append(np.arange(1, 9), 1)
    flows = np.column_stack([(np.eye(9)[head] - np.eye(9)[tail]).T[1:], np.zeros(8)])
    matrix = np.vstack([flows, np.r_[1, np.zeros(8), -100]])
    is_switch = np.arange(10) == 9
    sides = np.r_[np.ones(8), -np.inf], np.r_[np.ones(8), 0]
    model = mipsolve.from_arrays(50.0 * is_switch, matrix, *sides, upper=np.where(is_switch, 1, 100), integer=is_switch)
    result = mipsolve.solve(model, **ALONE)
    assert (result.objective, result.counts["branches"]) == (pytest.approx(50), 0)
    assert result.parts["cuts/cut-set"].gains > 0


def test_they_keep_the_known_optimum():
    cuts = 0
    for seed in range(25):
        model = random_model(seed, "fixed-charge", large=True)
        if (best := judge(model)).values is not None:
            result = mipsolve.solve(
                model, debug_solution=dict(zip(model.column_names, best.values, strict=True)), **ALONE
            )
            assert (result.objective, result.warnings) == (pytest.approx(best.objective), [])
            cuts += result.parts["cuts/cut-set"].gains if "cuts/cut-set" in result.parts else 0
    assert cuts > 25
