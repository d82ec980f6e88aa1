import json
import time

import pytest

import mipsolve
from mipsolve.core.errors import InputError
from mipsolve.events import Progress
from scripts.judging import random_model
from tests.support.paths import STORED
from tests.support.processes import press_ctrl_c, start
from tests.support.search_models import market_split


@pytest.fixture(scope="module")
def model():
    return market_split(4, 24)


@pytest.fixture(scope="module")
def unbroken(model):
    return mipsolve.solve(model, threads=1)


@pytest.fixture
def saved(model, unbroken, tmp_path):
    path = tmp_path / "half.ckpt"
    assert (
        mipsolve.solve(model, threads=1, node_limit=unbroken.counts["nodes"] // 2, checkpoint=path).status
        == "node_limit"
    )
    return path


@pytest.mark.parametrize("threads", [1, 3])
def test_a_resumed_search_goes_on_where_it_stopped(model, unbroken, saved, threads):
    result = mipsolve.solve(model, threads=threads, resume=saved)
    assert (result.status, result.objective) == ("optimal", pytest.approx(unbroken.objective))
    assert unbroken.counts["nodes"] // 2 < result.counts["nodes"] <= 1.15 * unbroken.counts["nodes"]


@pytest.mark.parametrize("seed", range(63))
def test_stopping_every_few_nodes_changes_no_answer(seed, tmp_path):
    model, path = random_model(seed, large=seed % 2 == 0), tmp_path / "steps.ckpt"
    options = {"gap": 0, "cuts": seed % 4 == 0, "heuristics": False, "checkpoint": path}
    result, limit = mipsolve.solve(model, node_limit=1, **options), 1
    while result.status == "node_limit":
        limit = 2 * limit + 1
        result = mipsolve.solve(model, node_limit=limit, resume=path, **options)
    expected = mipsolve.solve(model, gap=0)
    for outcome in result, mipsolve.solve(model, resume=path, gap=0):
        assert (outcome.status, outcome.objective) == (expected.status, pytest.approx(expected.objective, abs=1e-5))


def test_a_stop_before_the_tree_can_be_resumed(model, unbroken, tmp_path):
    assert mipsolve.solve(model, time_limit=0, checkpoint=tmp_path / "early").status == "time_limit"
    assert mipsolve.solve(model, resume=tmp_path / "early").objective == pytest.approx(unbroken.objective)


def test_a_stop_within_the_root_node_can_be_resumed(model, unbroken, tmp_path):
    def stop_at_first_node(event):
        return isinstance(event, Progress) and event.nodes == 1

    def postpone(worker, last_work, last_node):
        worker.tree.counts.visited = 1

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("mipsolve.tree.worker.Worker.advance", postpone)
        assert mipsolve.solve(model, checkpoint=tmp_path / "root", listener=stop_at_first_node).status == "interrupted"
    assert mipsolve.solve(model, resume=tmp_path / "root").objective == pytest.approx(unbroken.objective)


def test_a_tighter_gap_searches_again_what_the_wider_one_dropped(tmp_path):
    model = random_model(3, "knapsack", large=True)
    rough = mipsolve.solve(model, gap=0.5, checkpoint=tmp_path / "rough")
    result = mipsolve.solve(model, gap=0, resume=tmp_path / "rough")
    assert rough.gap > 1e-4 > result.gap
    assert result.objective == pytest.approx(mipsolve.solve(model, gap=0).objective)


@pytest.mark.parametrize(
    "spoil, message",
    [
        (lambda data: data[:-1], "damaged"),
        (lambda data: data[:25], "damaged"),
        (lambda data: data[:5000] + bytes([data[5000] ^ 1]) + data[5001:], "damaged"),
        (lambda data: data[:20] + b"\x63" + data[21:], "newer"),
        (lambda data: b"NAME", "not a mipsolve checkpoint"),
        (lambda data: b"", "empty"),
    ],
)
def test_a_bad_file_is_refused_and_left_alone(model, saved, spoil, message):
    saved.write_bytes(spoiled := spoil(saved.read_bytes()))
    with pytest.raises(InputError, match=message):
        mipsolve.solve(model, resume=saved, checkpoint=saved)
    assert saved.read_bytes() == spoiled


def test_another_model_is_refused(model, saved):
    for other, options in (market_split(4, 24, seed=1), {}), (model, {"maximize": True}), (model, {"relax": True}):
        with pytest.raises(InputError, match="another model"):
            mipsolve.solve(other, resume=saved, **options)


def test_a_full_disk_costs_neither_the_search_nor_the_last_checkpoint(model, unbroken, saved, monkeypatch):
    def no_space(descriptor):
        raise OSError(28, "No space left on device")

    before = saved.read_bytes()
    monkeypatch.setattr("os.fsync", no_space)
    result = mipsolve.solve(model, resume=saved, checkpoint=saved, checkpoint_interval=0.01)
    assert (result.status, result.objective) == ("optimal", pytest.approx(unbroken.objective))
    assert "No space left" in result.warnings[0]
    assert (saved.read_bytes(), list(saved.parent.iterdir())) == (before, [saved])


@pytest.mark.parametrize("stop", ["terminate", "ctrl-c", "kill"])
def test_a_signal_leaves_a_checkpoint(stop, tmp_path, cli):
    mipsolve.write(market_split(6, 50), tmp_path / "hard.mps")
    command = ["hard.mps", "--checkpoint", "hard.ckpt", "--checkpoint-interval", "0.05", "--log", "none"]
    process = start(*command, cwd=tmp_path)
    while process.poll() is None and not (tmp_path / "hard.ckpt").exists():
        time.sleep(0.3)
    press_ctrl_c(process) if stop == "ctrl-c" else getattr(process, stop)()
    assert process.wait() not in (0, 130) if stop == "kill" else process.wait() == 130
    resumed = cli("hard.mps", "--resume", "hard.ckpt", "--time-limit", "0.3", "--json", "-")
    assert json.loads(resumed.stdout)["status"] == "time_limit"


def test_the_stored_tree_of_version_1_goes_on_from_where_it_stopped():
    model = mipsolve.read(STORED / "checkpoint-v1.lp")
    stopped = mipsolve.solve(model, resume=STORED / "checkpoint-v1.ckpt", node_limit=0)
    assert (stopped.counts["nodes"], stopped.objective is not None) == (60, True)
