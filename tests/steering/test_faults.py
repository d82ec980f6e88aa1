"""What must cost no more than itself: an indicator row that cannot hold, and a part that fails."""

import numpy as np
import pytest

import mipsolve
from mipsolve.core.feasibility import describe, model_violations
from mipsolve.core.model import Indicator
from mipsolve.core.problem import from_model
from mipsolve.core.run import Run


@pytest.mark.parametrize("sides", [(5, 3), (np.inf, np.inf)])
@pytest.mark.parametrize("value", [0, 1])
def test_an_indicator_row_with_crossed_sides_rules_out_its_switch(value, sides):
    model = mipsolve.from_arrays([1, 10 if value else -10], [[1, 0]], upper=[7, 1], integer=True, maximize=True)
    model.row_lower[0], model.row_upper[0] = sides
    model.indicators = [Indicator(0, 1, value)]
    result = mipsolve.solve(model)
    assert (result.status, result.values) == ("optimal", {"x0": 7, "x1": 1 - value})
    assert describe(model, model_violations(model, np.array([4.0, value]))[0]).startswith("indicator row r0")


def fail(*_):
    raise ZeroDivisionError("by design")


def test_a_guarded_part_that_fails_is_switched_off_with_a_warning(monkeypatch):
    monkeypatch.setenv("MIPSOLVE_STRICT", "0")
    run = Run.of(from_model(mipsolve.from_arrays([1], [[1]])), listener=None)
    with run.child(run.problem) as child, child.guarded("heuristics/rens"):
        fail()
    assert not run.uses("heuristics/rens") and run.uses("heuristics/rins")
    assert "ZeroDivisionError at test_faults.py" in child.stats.warnings[0]


@pytest.mark.parametrize("strict", ["0", "1"])
def test_the_callers_errors_pass_the_guard_and_so_do_all_under_strict(monkeypatch, strict):
    monkeypatch.setenv("MIPSOLVE_STRICT", strict)
    run = Run.of(from_model(mipsolve.from_arrays([1], [[1]])), lazy=fail)
    with pytest.raises(ZeroDivisionError), run.guarded("heuristics/rens"):
        fail() if strict == "1" else run.offer(np.zeros(1), "rens")
