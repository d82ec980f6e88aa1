"""What the caller sees of a solve with extensions: results, events, limits, checkpoints and refusals."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest

import mipsolve
from mipsolve import events
from mipsolve.core.constraints import Objective, Rank
from tests.support.paths import DATA, ROOT

CASES = DATA / "extended"
STAFF = mipsolve.read(CASES / "lp-several-objectives.lp")
SPREAD = mipsolve.read(CASES / "lp-min-abs-with-constant.lp")


def ranked_knapsack(columns=24, integer=True):
    """Three objectives, each of which takes some nodes."""
    random = np.random.default_rng(1)
    weights, gains = random.integers(20, 99, (3, columns)), random.integers(20, 99, (3, columns)).astype(float)
    model = mipsolve.from_arrays(
        gains[0], weights, row_upper=weights.sum(1) // 2, upper=1, integer=integer, maximize=True
    )
    further = [Objective(f"goal{k}", dict(enumerate(gains[k])), 0, Rank(3 - k, 1, 0, 0.05)) for k in (1, 2)]
    return replace(model, rank=Rank(3, 1, 0, 0.05), further_objectives=further)


def test_helpers_stay_out_of_results_and_events():
    heard = []
    result = mipsolve.solve(SPREAD, listener=heard.append, pool=5)
    [started] = [event for event in heard if isinstance(event, events.Started)]
    assert started.model.general_constraints == SPREAD.general_constraints
    for event in (event for event in heard if isinstance(event, events.NewSolution)):
        assert mipsolve.check(SPREAD, event.values).objective == event.objective
    assert all(mipsolve.check(SPREAD, each.values).feasible for each in result.pool)
    assert len({tuple(each.values.values()) for each in result.pool}) == len(result.pool)
    assert (len(result.x), len(result.activities)) == (SPREAD.columns, SPREAD.rows)
    table = mipsolve.penalties(mipsolve.read(CASES / "lp-two-way-indicator.lp"), solve=True)
    assert list(table.solved.variables) == ["light"]
    table = mipsolve.penalties(SPREAD, solve=True)
    assert {*table.variables, *table.solved.solution} <= set(SPREAD.column_names)


def test_a_start_needs_no_helpers():
    best = mipsolve.solve(SPREAD).values
    for start in best, {"fig": best["fig"], "yam": best["yam"]}:
        result = mipsolve.solve(SPREAD, start=start, debug_solution=best, solution_limit=1)
        assert (result.objective, result.warnings) == (14, [])


def test_a_lazy_row_may_hold_a_result_up():
    def lazy(values):
        return [mipsolve.Row({"peak": 1}, lower=5)] if values["peak"] < 4.999 else []

    values = mipsolve.solve(CASES / "lp-max.lp", lazy=lazy).values
    assert values["peak"] == max(values["fig"], values["yam"]) == 5


@pytest.mark.parametrize("integer", [False, True])
def test_each_stage_starts_from_the_last_and_the_totals_cover_all(integer):
    heard = []
    result = mipsolve.solve(ranked_knapsack(integer=integer), listener=heard.append, gap=0)
    notes = [k for k, event in enumerate(heard) if isinstance(event, events.Note) and event.text.startswith("Stage")]
    assert [heard[k].text for k in notes][1] == "Stage 2 of 3: maximise goal1"
    found = [(k, event) for k, event in enumerate(heard) if isinstance(event, events.NewSolution)]
    for note in notes[1:]:
        last, first = [e for k, e in found if k < note][-1], next(e for k, e in found if k > note)
        assert first.source == "start" and first.values == pytest.approx(last.values)
    assert [e.progress.iterations for _, e in found] == sorted(e.progress.iterations for _, e in found)
    assert result.counts["iterations"] >= found[-1][1].progress.iterations
    assert (result.status, list(result.objectives), result.duals) == ("optimal", ["obj", "goal1", "goal2"], {})
    alone = mipsolve.solve(replace(ranked_knapsack(integer=integer), further_objectives=[], rank=Rank()), gap=0)
    assert 0.95 * alone.objective - 1e-6 <= result.objective < alone.objective


def test_limits_cover_all_stages_and_a_checkpoint_goes_on_in_its_own(tmp_path):
    model, settings = ranked_knapsack(), {"gap": 0, "cuts": False, "heuristics": False}
    whole = mipsolve.solve(model, **settings)
    limit, saved, heard = whole.counts["nodes"] - 3, tmp_path / "run.ckpt", []
    stopped = mipsolve.solve(model, node_limit=limit, checkpoint=saved, **settings)
    assert (stopped.status, stopped.counts["nodes"]) == ("node_limit", limit)
    assert mipsolve.check(model, stopped.values).objectives == stopped.objectives
    resumed = mipsolve.solve(model, resume=saved, listener=heard.append, **settings)
    stages = [event.text[:7] for event in heard if isinstance(event, events.Note) and event.text.startswith("Stage")]
    assert (stages, resumed.status, resumed.objectives) == (["Stage 3"], "optimal", whole.objectives)
    with pytest.raises(mipsolve.InputError, match="another model"):
        mipsolve.solve(replace(model, rank=Rank(3, 1, 0, 0.1)), resume=saved)
    assert mipsolve.solve(model, work_limit=0.9 * whole.work, **settings).status == "work_limit"


def test_a_stop_in_a_later_stage_keeps_the_solution():
    result = mipsolve.solve(STAFF, listener=lambda event: "Stage 2" in getattr(event, "text", ""))
    assert result.objectives["unmet"] <= 3 and mipsolve.check(STAFF, result.values).feasible


@pytest.mark.parametrize(
    ("model", "settings", "message"),
    [
        (STAFF, {"certificate": "proof.vipr"}, "certificate cannot be combined with several objectives"),
        (SPREAD, {"certificate": "proof.vipr"}, "certificate cannot be combined with general constraints"),
        (STAFF, {"cutoff": 0}, "cutoff .*several objectives"),
        (STAFF, {"target": 40}, "target .*several objectives"),
    ],
)
def test_what_cannot_be_combined_is_refused_by_name(model, settings, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(mipsolve.InputError, match=message):
        mipsolve.solve(model, **settings)


def test_the_command_writes_and_checks_the_model_as_written(cli, tmp_path):
    path = CASES / "lp-several-objectives.lp"
    cli(path, "--solution", "plan.sol", "--json", "plan.json")
    assert json.loads((tmp_path / "plan.json").read_text())["objectives"] == {"spend": 33, "unmet": 3}
    assert cli("check", path, "plan.sol").stdout == "Feasible, with objective 33.\n  spend = 33\n  unmet = 3\n"
    (tmp_path / "high.sol").write_text("peak 4\nfig 3\nyam 3\n")
    assert (
        "constraint g1, peak = MAX(fig, yam), is violated by 1" in cli("check", CASES / "lp-max.lp", "high.sol").stdout
    )


def test_the_manuals_two_forms_of_its_example_agree(tmp_path):
    page, names = (ROOT / "docs/general-constraints.md").read_text(encoding="utf-8"), {}
    (tmp_path / "example.lp").write_text(re.search(r"```lp\n(.*?)```", page, re.DOTALL)[1])
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names)
    assert mipsolve.solve(tmp_path / "example.lp").objectives == names["result"].objectives
