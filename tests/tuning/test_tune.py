"""The race on made-up costs, where the truth is known, and the command on real ones."""

import json
import math
import random

import pytest

import mipsolve
from mipsolve.core.result import Result, Status
from mipsolve.tuning import tuner
from mipsolve.tuning.race import DEFAULT, choose, measure
from tests.support.paths import INSTANCES

CHANGES = [(("without", f"part{k}"),) for k in range(12)]


class Simulated:
    """Each part that is left out multiplies the speed by its factor, under noise."""

    def __init__(self, seed, factors, runs=400):
        self.random, self.factors, self.budget, self.cases = random.Random(seed), factors, runs, []

    def spent(self):
        return len(self.cases) / self.budget

    def log_ratio(self, change, case, capped):
        if self.spent() >= 1:
            return None
        self.cases.append(case)
        return sum(math.log(self.factors.get(part, 1)) for _, part in change) + self.random.gauss(0, 0.3)


def test_the_race_finds_and_combines_real_gains():
    trials = Simulated(0, {"part3": 2, "part7": 1.8})
    best, _ = choose(trials, CHANGES, 30, print)
    assert {"part3", "part7"} <= {part for _, part in best}
    gain = measure(trials, best, range(30, 60))
    assert gain.low < 3.6 < gain.high and gain.runs == 30


def test_among_equals_a_gain_is_seldom_claimed():
    claims = 0
    for seed in range(200):
        trials = Simulated(seed, {})
        best, _ = choose(trials, CHANGES, 30, print)
        claims += best != DEFAULT and measure(trials, best, range(30, 60)).low > 1
    assert claims <= 10


def faked(monkeypatch, seconds_of):
    seeds = []

    def solve(model, options, listener):
        seeds.append(options.seed)
        return Result(Status.OPTIMAL, "branch", seconds={"solve": seconds_of(options)}, model=model)

    monkeypatch.setattr(tuner, "solve", solve)
    return seeds


def test_the_winner_is_measured_on_fresh_seeds_and_written(monkeypatch, tmp_path):
    seeds = faked(monkeypatch, lambda options: (1 + options.seed % 3 / 10) * (1 if options.cuts else 0.5))
    tuning = mipsolve.tune(INSTANCES / "manne.lp", time_limit=1e6, seeds=4, gap=0.01)
    assert tuning.improved and tuning.changes == {"cuts": False} and 1.9 < tuning.gain.low < tuning.gain.high < 2.1
    assert max(seeds[:-8]) < 4 and sorted(seeds[-8:]) == [4, 4, 5, 5, 6, 6, 7, 7]
    tuning.write(tmp_path / "best.toml")
    used = mipsolve.solve(INSTANCES / "manne.lp", tmp_path / "best.toml").options
    assert (used.cuts, used.gap) == (False, 0.01)


def test_a_gain_on_the_choosing_seeds_alone_is_not_kept(monkeypatch):
    faked(monkeypatch, lambda options: 0.5 if options.seed < 4 and not options.cuts else 1.0)
    tuning = mipsolve.tune(INSTANCES / "manne.lp", time_limit=1e6, seeds=4)
    assert not tuning.improved and tuning.options.cuts and tuning.verdict.startswith("The default is as good")


def test_the_command_writes_a_file_that_solve_takes(cli, tmp_path):
    best, model = tmp_path / "best.toml", INSTANCES / "manne.lp"
    record = json.loads(cli("tune", model, "--time-limit", 2, "--seeds", 2, "--output", best, "--json", "-").stdout)
    assert record["runs"] > 0 and record["verdict"] in best.read_text()
    assert "optimal" in cli("solve", model, "--options", best).stdout


@pytest.mark.parametrize("keywords", [{"time_limit": 0}, {"seeds": 1}, {"method": "mipba"}, {"checkpoint": "a.ckpt"}])
def test_what_cannot_be_tuned_is_refused_by_name(keywords):
    with pytest.raises(mipsolve.InputError, match=next(iter(keywords))):
        mipsolve.tune(INSTANCES / "manne.lp", **keywords)
