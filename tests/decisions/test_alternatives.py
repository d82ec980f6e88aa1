"""Alternative plans, judged by enumeration."""

import json

import numpy as np
import pytest

import mipsolve
from mipsolve import alternatives
from tests.decisions.support import as_array, from_text, roster, small_model, solutions

BLEND = "Minimize\n a + b + 1.01 c\nSubject To\n need: a + b + c >= 9\nEnd\n"


@pytest.mark.parametrize("columns", [None, [0, 2, 3]])
def test_the_best_agree_with_enumeration(columns):
    for seed in range(20):
        model, within = small_model(seed), 0.125 if seed % 3 == 0 else None
        names = [model.column_names[j] for j in columns or ()]
        found = alternatives(model, count=7, best=True, within=within, columns=names, threads=1)
        points, values = solutions(model)
        best = {}
        for point, value in zip(points[:, columns or slice(None)].tolist(), values, strict=True):
            if within is None or value <= values.min() + within * abs(values.min()):
                best[tuple(point)] = min(value, best.get(tuple(point), np.inf))
        assert [model.sign * plan.objective for plan in found.solutions] == sorted(best.values())[:7], seed
        assert found.complete and all((points == as_array(plan.solution)).all(axis=1).any() for plan in found.solutions)
        assert (np.array(found.distances) + np.eye(len(found.solutions))).min() >= 1


def test_a_second_plan_is_the_farthest():
    for seed in range(20):
        model = small_model(seed)
        points, values = solutions(model)
        start = dict(zip(model.column_names, points[values.argmin()], strict=True))
        found = alternatives(model, count=2, within=0.2, start=start, gap=0, threads=1)
        good = points[values <= values.min() + 0.2 * abs(values.min())]
        assert found.complete and len(found.solutions) == min(2, len(good)), seed
        assert found.distances[0][-1] == (good != points[values.argmin()]).sum(axis=1).max(), seed


def test_rosters_differ_widely():
    model = roster()
    found = alternatives(model, count=3, within=0, columns="work*", threads=1)
    assert [plan.objective for plan in found.solutions] == [308] * 3
    assert min(found.distances[0][1:] + found.distances[1][2:]) >= 50  # of 56, if no shift is shared
    assert all(mipsolve.check(model, plan.solution).feasible for plan in found.solutions)


def test_an_lp_has_alternatives_but_no_next_best(tmp_path):
    model = from_text(tmp_path, BLEND)
    found = alternatives(model, count=3, within=0.02)
    assert {max(plan.solution, key=plan.solution.get) for plan in found.solutions} == {"a", "b", "c"}
    assert all(plan.objective <= 9.18 + 1e-6 for plan in found.solutions)
    with pytest.raises(mipsolve.InputError, match="a is continuous"):
        alternatives(model, best=True)


def test_a_stop_keeps_the_plans_so_far():
    found = alternatives(roster(), best=True, listener=lambda event: getattr(event, "text", "") == "Plan 3 of 5")
    assert not found.complete and found.stopped == "interrupted" and 2 <= len(found.solutions) < 5


def test_the_command(cli, tmp_path):
    mipsolve.write(small_model(2), tmp_path / "model.lp")
    done = cli("alternatives", "model.lp", "--best", "--count", 2, "--json", "a.json", "--solution", "plan.sol")
    record = json.loads((tmp_path / "a.json").read_text())
    assert done.returncode == 0 and "The 2 best plans" in done.stdout and record["complete"]
    assert (
        mipsolve.check(tmp_path / "model.lp", tmp_path / "plan.2.sol").objective == record["solutions"][1]["objective"]
    )
