"""A real Dask scheduler and two worker processes on loopback. Import `cluster` into a test module to use it."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass

import pytest

START_SECONDS = 300  # only a failure waits this long


@dataclass
class Cluster:
    address: str
    workers: list


def dask_or_skip():
    if os.name == "nt" and "WINEPREFIX" in os.environ:
        pytest.skip("under Wine, Dask's scheduler and client spin and never start")
    return pytest.importorskip("distributed")


def start(*arguments, cwd):
    command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
    command += ["--dashboard-address", "127.0.0.1:0"]
    return subprocess.Popen(command, cwd=cwd, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def address_in(path):
    for _ in range(10 * START_SECONDS):
        try:
            return json.loads(path.read_text())["address"]
        except (OSError, ValueError):
            time.sleep(0.1)
    raise TimeoutError("the scheduler did not start")


@pytest.fixture
def cluster(tmp_path_factory):
    distributed = dask_or_skip()
    folder = tmp_path_factory.mktemp("cluster")
    processes = [start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json", cwd=folder)]
    try:
        address = address_in(folder / "scheduler.json")
        processes += [start("worker", address, "--nthreads", "1", "--no-nanny", cwd=folder) for _ in range(2)]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=START_SECONDS)
        yield Cluster(address, processes[1:])
    finally:
        for process in processes:
            process.kill()
            process.wait()
