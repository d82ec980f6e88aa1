"""Seeded random models against the enumeration of their cases."""

import numpy as np
import pytest

import mipsolve
from mipsolve.core.feasibility import model_violations
from mipsolve.extended.check import check
from mipsolve.extended.functions import linear_part
from mipsolve.extended.restate import restate
from tests.extended.support import judge, random_model


@pytest.mark.parametrize("seed", range(60))
def test_the_answer_is_that_of_enumeration(seed):
    model = random_model(seed)
    status, optima = judge(model)
    result = mipsolve.solve(model, gap=0)
    assert result.status == status
    if status != "optimal":
        return
    assert list(result.values) == model.column_names
    assert check(model, result.values).violations == []
    values = result.objectives or {model.objective_name: result.objective}
    assert result.objective == values[model.objective_name] == pytest.approx(result.bound)
    for priority, best, loss in optima:
        stage = [each for each in model.objectives if each.rank.priority == priority]
        reached = model.sign * sum(each.rank.weight * values[each.name] for each in stage)
        assert best - 2e-4 <= reached <= best + (loss if priority != optima[-1][0] else 0) + 2e-4
    for settings in ({}, {"convex": False}, {"bounds": False}):
        restated = restate(model, **settings)
        point = restated.extend(result.x)
        assert model_violations(linear_part(restated.model), point) == []
        assert restated.model.objective(point) == pytest.approx(result.objective, abs=1e-5)
        assert np.allclose(restated.restrict(point), result.x, atol=1e-5)
        if settings and not model.has_ranked_objectives:
            exact = mipsolve.solve(restated.model, gap=0)
            assert exact.objective == pytest.approx(result.objective, abs=2e-4)
            assert check(model, exact.x[: model.columns]).violations == []
