import importlib
import json
import shutil
import subprocess
import sys
import time
from subprocess import PIPE

import pytest

import mipsolve
from tests.cli.test_batch import outcomes
from tests.support.cluster import cluster  # noqa: F401
from tests.support.processes import press_ctrl_c
from tests.support.processes import start as start_command

SOURCES = "mipsolve.jit.sources"


def test_a_batch_runs_on_the_workers_and_stops_on_ctrl_c(cli, cluster, instances, hard_model, tmp_path):  # noqa: F811
    """The paths are relative to a folder that is not the workers' own, so only the bytes can have reached them."""
    shutil.copy(instances / "manne.lp", tmp_path)
    (tmp_path / "bad.mps").write_text("NAME\nROWS\n Q what\n")
    (tmp_path / "lp.toml").write_text('relax = true\npriorities = "order.txt"\n')
    (tmp_path / "order.txt").write_text("X* 1\n")
    remote = "--scheduler", cluster.address, "--csv", "-"
    done = cli("batch", "manne.lp", "bad.mps", "missing.lp", "--options", "lp.toml", "--results", "out", *remote)
    rows = outcomes(done.stdout)
    assert [row["status"] for row in rows.values()] == ["optimal", "error", "error"] and done.returncode == 2
    assert rows["bad.mps"]["message"].startswith("bad.mps")
    assert json.loads((tmp_path / "out/manne.lp.json").read_text())["objective"] == pytest.approx(2.8862)

    mipsolve.write(hard_model, tmp_path / "hard.mps")
    command = ["batch", "hard.mps", "manne.lp", "--time-limit", "60", *remote]
    with start_command(*command, cwd=tmp_path, stdout=PIPE, stderr=PIPE, text=True) as child:
        assert any("manne.lp: optimal" in line for line in child.stderr)
        press_ctrl_c(child)
        output, _ = child.communicate()
    assert child.returncode == 130 and outcomes(output)["hard.mps"]["status"] == "interrupted"


def test_workers_are_checked_left_clean_and_missed(cli, cluster, hard_model, tmp_path):  # noqa: F811
    import distributed
    import psutil

    def solves():
        return [child for worker in cluster.workers for child in psutil.Process(worker.pid).children()]

    def start():
        child = subprocess.Popen(command, cwd=tmp_path, stdout=PIPE, stderr=PIPE, text=True)
        assert eventually(solves)
        return child

    mipsolve.write(hard_model, tmp_path / "hard.mps")
    batch = ["batch", "hard.mps", "--time-limit", "100", "--jobs", "1", "--scheduler", cluster.address, "--csv", "-"]
    impatient = "from mipsolve.cli import cluster_batch as c, main; c.REJOIN_SECONDS = 1; main()"
    command = [sys.executable, "-c", impatient, *batch]

    with start() as child:
        child.kill()
    assert eventually(lambda: not solves())

    with distributed.Client(cluster.address, set_as_default=False) as client:
        assert eventually(lambda: not any(client.run(lambda dask_worker: len(dask_worker.data)).values()))
        client.run(lambda name=SOURCES: setattr(importlib.import_module(name), "_package_digest", lambda: "edited"))
        other = cli(*batch)
        assert other.returncode == 2 and f"has mipsolve {mipsolve.__version__}+edited, not" in other.stderr
        client.run(lambda name=SOURCES: importlib.reload(importlib.import_module(name)) and None)

    with start() as child:
        for process in *solves(), *cluster.workers:
            process.kill()
        output, errors = child.communicate(timeout=120)
    assert "warning: the cluster has no workers" in errors and "no workers" in outcomes(output)["hard.mps"]["message"]
    assert "has no workers" in cli(*batch, timeout=120).stderr


def eventually(condition):
    return any(condition() or time.sleep(0.1) for _ in range(600))
