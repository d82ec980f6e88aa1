"""Benders partitioning: the papers' mixed problems, and random ones before the judge."""

from collections import Counter

import numpy as np
import pytest

import mipsolve
from mipsolve import events
from mipsolve.core.errors import InputError
from mipsolve.core.options import Options
from mipsolve.core.result import Status
from mipsolve.generators.plant_location import capacitated_plant_location, plant_location
from mipsolve.methods import benders
from scripts.judging import disagreement, random_model
from scripts.judging.trial import claim_of


@pytest.mark.parametrize(
    ("name", "optimum", "blocks"), [("manne", 2.979, 1), ("plant3x3", 5, 3), ("plantgap23x30", 13230, 30)]
)
def test_paper_problems(instances, name, optimum, blocks):
    result = mipsolve.solve(instances / f"{name}.lp", method="benders")
    assert (result.status, result.objective) == (Status.OPTIMAL, pytest.approx(optimum))
    assert result.counts["blocks"] == blocks
    assert result.counts["masters"] <= 3 and not result.warnings


def test_random_models_agree_with_the_judge():
    verdicts, counts = Counter(), Counter()

    def method(run):
        status = benders.solve(run)
        counts.update(run.counts)
        assert not run.stats.warnings
        return status

    for family in "mixed", "infeasible", "unbounded", "equalities", "big-m", "fixed-charge", "logical":
        for seed in range(15):
            model = random_model(seed, family, large=False)
            try:
                claim = claim_of(method, model, Options(gap=0, time_limit=60))
            except InputError:
                continue
            assert disagreement(model, claim) is None, model.name
            verdicts[claim.status] += 1
    assert verdicts.keys() == {"optimal", "infeasible", "unbounded"} and verdicts.total() > 70
    assert counts["optimality_cuts"] and counts["feasibility_cuts"]


def test_the_log_closes_both_bounds_in_the_models_sense(instances):
    model, heard = mipsolve.read(instances / "plant3x3.lp"), []
    model.cost, model.maximize = -model.cost, True
    mipsolve.solve(model, method="benders", trace=True, listener=heard.append)
    lines = [event.text for event in heard if isinstance(event, events.Note)]
    assert max(map(len, lines)) <= 80
    assert [float(bound) for bound in lines[-1].split()[2:4]] == pytest.approx([-5, -5], abs=1e-3)
    assert all(float(line.split()[3]) >= -5 - 1e-6 for line in lines[2:])


def test_limits_leave_a_valid_bound():
    model = capacitated_plant_location(plants=8, customers=15, seed=1)
    optimum = mipsolve.solve(model, gap=0).objective
    result = mipsolve.solve(model, method="benders", node_limit=1, gap=0)
    assert result.status == Status.NODE_LIMIT and result.bound <= optimum + 1e-6
    assert mipsolve.solve(model, method="benders", time_limit=0).status == Status.TIME_LIMIT
    assert mipsolve.solve(model, method="benders", gap=0).objective == pytest.approx(optimum)


@pytest.mark.parametrize(("integer", "reason"), [(True, "no continuous column"), (False, "no integer column")])
def test_unsuitable_models_are_refused(integer, reason):
    with pytest.raises(InputError, match=reason):
        mipsolve.solve(mipsolve.from_arrays([1, 2], [[1, 1]], [1], [np.inf], integer=integer), method="benders")


def test_disaggregation_splits_the_subproblem_and_keeps_capacities():
    model = plant_location(plants=5, customers=8, aggregated=True)
    split, joined = (mipsolve.solve(model, method="benders", gap=0, without=off) for off in ([], ["benders"]))
    assert (split.counts["blocks"], joined.counts["blocks"]) == (8, 1)
    assert split.objective == pytest.approx(joined.objective) and split.parts["benders/disaggregation"].gains == 5
    model = capacitated_plant_location(plants=5, customers=8, capacity_ratio=1.5, aggregated=True)
    assert mipsolve.solve(model, method="benders").parts["benders/disaggregation"].gains == 0
