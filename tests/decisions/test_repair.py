"""Repairs, judged by enumeration."""

import json

import numpy as np
import pytest

import mipsolve
from mipsolve import repair
from tests.decisions.support import as_array, box, from_text, roster, row_misses, small_model, solutions

SHORTAGE = """Minimize
 cost: 3 north + 4 south
Subject To
 demand: north + south >= 120
 labour: 2 north + 3 south <= 280
Bounds
 north <= 50
End
"""


@pytest.mark.parametrize("measure", ["sum", "count"])
def test_repairs_agree_with_enumeration(measure):
    outcomes = set()
    for seed in range(40):
        model, random = small_model(seed, tightness=6), np.random.default_rng(seed)
        weights = random.choice([0, 1, 1, 2.5], model.rows) if seed % 3 else np.ones(model.rows)
        widened = [0] if seed % 4 == 0 or not weights.any() else []
        rows = {name: weight for name, weight in zip(model.row_names, weights, strict=True) if weight}
        found = repair(model, rows=rows, bounds=["x[0]=3"] * len(widened), measure=measure, threads=1)
        points = box(model, widened)
        misses = np.c_[
            row_misses(model, points), np.maximum(0, np.maximum(-points[:, 0], points[:, 0] - model.upper[0]))
        ]
        weights = np.r_[weights, 3]
        allowed = ~misses[:, weights == 0].any(axis=1)
        if found.solution and not (as_array(found.solution) == points).all(axis=1).any():
            continue  # it moves the bound further than the enumeration looks
        outcomes.add((found.status, bool(found.changes)))
        if not allowed.any():
            assert found.status == "infeasible" and found.model is None, seed
            continue
        keys = [(misses > 0) @ weights] * (measure == "count") + [misses @ weights, model.sign * (points @ model.cost)]
        least = min(zip(*(key[allowed] for key in keys), strict=True))
        assert found.status == found.plan_status == "optimal", seed
        assert found.violation == pytest.approx(least[0]), seed
        assert found.objective == pytest.approx(model.sign * least[-1] + model.offset), seed
        assert model.sign * found.objective == pytest.approx(solutions(found.model)[1].min()), seed
    assert outcomes == {("optimal", True), ("optimal", False), ("infeasible", False)}


def test_weights_choose_what_gives(tmp_path):
    model = from_text(tmp_path, SHORTAGE)
    for asked, expected in [
        ({}, ("row", "demand", "lower", 120, 110)),
        ({"rows": ["*", "demand=10"]}, ("row", "labour", "upper", 280, 310)),
        ({"bounds": "north"}, ("bound", "north", "upper", 50, 80)),
    ]:
        (change,) = repair(model, **asked).changes
        assert (change.kind, change.name, change.side, change.from_, change.to) == expected


def test_a_count_moves_one_row_far_where_a_sum_moves_many(tmp_path):
    rows = "".join(f" need{k}: x{k} >= 1\n" for k in range(30))
    total = " + ".join(f"2 x{k}" for k in range(30))
    model = from_text(tmp_path, f"Minimize\n x0\nSubject To\n{rows} budget: {total} <= 10\nEnd\n")
    assert len(repair(model).changes) == 25
    assert [(each.name, each.to) for each in repair(model, measure="count").changes] == [("budget", 60)]


def test_crossed_bounds_and_general_constraints(tmp_path):
    model = from_text(tmp_path, "Minimize\n x\nSubject To\n c: x >= 0\nBounds\n 3 <= x <= 2\nEnd\n")
    assert repair(model).status == "infeasible"
    assert [(each.side, each.to) for each in repair(model, bounds="x").changes] == [("lower", 2)]
    text = "Minimize\n x\nSubject To\n low: top <= 2\n sum: x + y >= 7\n"
    text += "General Constraints\n g: top = MAX ( x , y )\nEnd\n"
    found = repair(from_text(tmp_path, text))
    assert [(each.name, each.to) for each in found.changes] == [("low", 3.5)]
    assert mipsolve.check(found.model, found.solution).feasible


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"rows": "labor"}, "the nearest are labour"),
        ({"rows": "labour=x"}, "not a number"),
        ({"rows": "labour=0"}, "above 0"),
        ({"rows": {"labour": -1}}, "above 0"),
        ({"measure": "most"}, "sum or count"),
        ({"cutoff": 3}, "cutoff is for a single solve"),
        ({"effort": 0}, "above 0"),
    ],
)
def test_bad_requests_are_named(tmp_path, asked, words):
    with pytest.raises(mipsolve.InputError, match=words):
        repair(from_text(tmp_path, SHORTAGE), **asked)


def test_a_stop_is_not_called_a_proof():
    assert repair(roster(most=4), time_limit=0).status == "time_limit"
    found = repair(roster(most=4), listener=lambda event: "best plan" in getattr(event, "text", ""))
    assert (found.status, found.violation, found.plan_status) == ("optimal", 4, "interrupted")
    assert mipsolve.check(found.model, found.solution).feasible


def test_the_command_writes_the_mended_model(cli, tmp_path):
    from_text(tmp_path, SHORTAGE)
    done = cli(
        "repair", "model.lp", "--rows", "lab*", "--output", "mended.lp", "--json", "r.json", "--solution", "p.sol"
    )
    assert done.returncode == 0 and "labour needs 310, not 280" in done.stdout
    record = json.loads((tmp_path / "r.json").read_text())
    assert (record["status"], record["violation"], record["objective"]) == ("optimal", 30, 430)
    assert record["changes"] == [
        {"kind": "row", "name": "labour", "side": "upper", "from": 280, "to": 310, "weight": 1}
    ]
    assert mipsolve.check(tmp_path / "mended.lp", tmp_path / "p.sol").feasible
    done = cli("repair", "model.lp", "--bounds", "south", "--output", "none.lp")
    assert done.returncode == 0 and "cannot help" in done.stdout and not (tmp_path / "none.lp").exists()
