"""Threads, the cluster and the memory limit."""

import json
import socket
import sys
from dataclasses import replace
from types import SimpleNamespace

import pytest

import mipsolve
from mipsolve.core.errors import InputError
from mipsolve.core.strategy import EMPHASES
from mipsolve.events import Note, Progress
from scripts.judging import random_model
from scripts.judging.haste import in_haste
from tests.support.cluster import (
    cluster,  # noqa: F401
    dask_or_skip,
)
from tests.support.search_models import covering, market_split


@pytest.fixture(scope="module")
def model():
    return market_split(4, 28)


@pytest.fixture(scope="module")
def optimum(model):
    return pytest.approx(mipsolve.solve(model, threads=1).objective)


@pytest.mark.parametrize("threads", [2, 5])
def test_a_given_number_of_threads_always_gives_the_same_run(model, optimum, threads):
    events = []
    first, second = (
        mipsolve.solve(model, threads=threads, listener=events.append),
        mipsolve.solve(model, threads=threads),
    )
    assert Note(f"Searching on {threads} threads") in events
    assert (first.objective, first.counts, first.values) == (optimum, second.counts, second.values)


@pytest.mark.parametrize("seed", range(42))
def test_threads_that_meet_at_every_turn_lose_nothing(seed, monkeypatch):
    monkeypatch.setitem(EMPHASES, "balanced", replace(EMPHASES["balanced"], unit=10_000, set_up=0))
    model, options = random_model(seed, large=True), {"gap": 0, "cuts": False, "heuristics": seed % 2 == 0}
    alone, shared = mipsolve.solve(model, threads=1, **options), mipsolve.solve(model, threads=3, **options)
    assert (shared.status, shared.objective) == (alone.status, pytest.approx(alone.objective, abs=1e-5))


def test_threads_keep_to_the_node_limit_and_save_all_their_nodes(model, optimum, tmp_path):
    stopped = mipsolve.solve(model, threads=2, node_limit=30_001, checkpoint=tmp_path / "two")
    assert (stopped.status, stopped.counts["nodes"]) == ("node_limit", 30_001)
    assert mipsolve.solve(model, threads=1, resume=tmp_path / "two").objective == optimum


def test_a_cluster_reaches_the_optimum_though_a_worker_dies(model, optimum, cluster, tmp_path):  # noqa: F811
    stopped = mipsolve.solve(model, scheduler=cluster.address, node_limit=40_000, checkpoint=tmp_path / "far")
    assert (stopped.status, stopped.parts["cluster"].calls > 0) == ("node_limit", True)

    def kill_midway(event):
        if isinstance(event, Progress) and event.nodes > 45_000:
            cluster.workers[0].kill()

    result = mipsolve.solve(model, scheduler=cluster.address, resume=tmp_path / "far", listener=kill_midway)
    assert cluster.workers[0].wait(10) == -9
    assert (result.status, result.objective, result.parts["cluster"].calls > 2) == ("optimal", optimum, True)


def test_an_unreachable_scheduler_gets_one_line(cli, instances):
    dask_or_skip()
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        done = cli(instances / "manne.lp", "--scheduler", f"127.0.0.1:{unused.getsockname()[1]}", "--log", "none")
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert "cannot reach" in done.stderr


def test_a_missing_extra_is_named(model, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="`cluster` extra"):
        mipsolve.solve(model, scheduler="127.0.0.1:1")


def test_the_memory_limit_stops_cleanly_with_a_checkpoint(cli, tmp_path):
    mipsolve.write(market_split(6, 50), tmp_path / "hard.mps")
    done = cli("hard.mps", "--memory-limit", "20", "--checkpoint", "hard.ckpt", "--json", "-")
    assert (done.returncode, json.loads(done.stdout)["status"]) == (0, "memory_limit")
    assert cli("hard.mps", "--resume", "hard.ckpt", "--node-limit", "10").returncode == 0


def test_near_the_memory_limit_the_open_nodes_stop_growing(monkeypatch):
    for module in "limits", "room":
        monkeypatch.setattr(f"mipsolve.core.{module}.resident_megabytes", lambda: 90.0)
    updates = []
    result = mipsolve.solve(
        market_split(6, 50), memory_limit=100, node_limit=50_000, threads=1, callback=updates.append
    )
    assert result.status == "node_limit"
    assert max(update.open_nodes for update in updates) < 100


def test_a_cluster_with_no_workers_gets_a_warning(model, optimum, monkeypatch):
    idle = SimpleNamespace(status="running", nthreads=dict, close=lambda timeout: None)
    monkeypatch.setattr(pytest.importorskip("distributed"), "Client", lambda *_, **__: idle)
    result = mipsolve.solve(model, scheduler="tcp://127.0.0.1:1")
    assert result.objective == optimum and "has no workers" in result.warnings[0]


@pytest.mark.parametrize("limit", [{"work_limit": 0.3}, {"solution_limit": 4}])
def test_a_limit_that_repeats_does_so_with_turns_aside(limit):
    model = covering(400, 300)
    with in_haste(replace(EMPHASES["solutions"], unit=500_000)):
        first, second = (mipsolve.solve(model, threads=3, **limit) for _ in range(2))
    assert first.status in limit
    assert (first.counts, first.values) == (second.counts, second.values)
