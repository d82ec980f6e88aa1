"""The limits of a control group, read from mock folders laid out as Linux lays them out."""

import math
import os

import pytest

from mipsolve.core.memory import MEGABYTE, spare_megabytes
from mipsolve.core.threads import thread_count
from mipsolve.jit import machine

V2 = "0::/pod/app", "/ {}/unified rw - cgroup2 cgroup2 rw"
V1 = (
    "5:memory:/docker/app\n3:cpu,cpuacct:/docker/app\n2:cpuset:/other\n0::/",
    "/docker/app {}/memory ro master:9 - cgroup cgroup rw,memory",
    "/docker/app {}/cpu ro - cgroup cgroup rw,cpu,cpuacct",
    "/ {}/cpuset ro - cgroup cgroup rw,cpuset",
)


@pytest.fixture
def container(tmp_path, monkeypatch):
    """On a machine of 64 cores."""
    monkeypatch.setattr(machine, "PROCESS", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)

    def lay_out(system, files):
        groups, *mounts = system
        escaped = str(tmp_path / "a mount").replace(" ", r"\040")
        (tmp_path / "cgroup").write_text(groups)
        (tmp_path / "mountinfo").write_text("".join(f"36 27 0:32 {line.format(escaped)}\n" for line in mounts))
        for name, text in files.items():
            path = tmp_path / "a mount" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(f"{text}\n")

    return lay_out


@pytest.mark.parametrize(
    ("system", "files", "cores"),
    [
        (V2, {"unified/pod/app/cpu.max": "150000 100000"}, 2),
        (V2, {"unified/pod/app/cpu.max": "max 100000", "unified/pod/cpu.max": "300000 100000"}, 3),
        (V2, {"unified/pod/app/cpu.max": "5000 100000", "unified/pod/cpu.max": "300000 100000"}, 1),
        (V2, {"unified/pod/app/cpu.max": "9900000 100000"}, 64),
        (V2, {"unified/pod/app/cpu.max": "nonsense"}, 64),
        (("0::/", V2[1]), {"unified/cpu.max": "400000 100000"}, 4),  # with a namespace of its own, as under Docker
        (V1, {"cpu/cpu.cfs_quota_us": 200000, "cpu/cpu.cfs_period_us": 100000}, 2),
        (V1, {"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 100000}, 64),
        (("",), {}, 64),
    ],
)
def test_the_cores_are_the_smallest_quota(container, system, files, cores):
    container(system, files)
    assert (machine.usable_cores(), thread_count(None), thread_count(12)) == (cores, min(cores, 8), 12)


def test_the_spare_memory_of_version_2_counts_idle_file_cache_as_free(container):
    ours = {"memory.max": "max", "memory.current": 10 * MEGABYTE}
    above = {"memory.max": 100 * MEGABYTE, "memory.high": "max", "memory.current": 70 * MEGABYTE}
    above["memory.stat"] = f"anon 1\ninactive_file {20 * MEGABYTE}"
    folders = {"unified/pod/app": ours, "unified/pod": above}
    container(V2, {f"{folder}/{name}": text for folder, files in folders.items() for name, text in files.items()})
    assert spare_megabytes(math.inf) == 50


@pytest.mark.parametrize(("used", "spare"), [(30, 34), (70, 0)])
def test_the_spare_memory_of_version_1(container, used, spare):
    container(V1, {"memory/memory.limit_in_bytes": 64 * MEGABYTE, "memory/memory.usage_in_bytes": used * MEGABYTE})
    assert spare_megabytes(math.inf) == spare


def test_without_a_limit_the_machines_memory_counts(container):
    container(V2, {"unified/pod/app/memory.max": "max"})
    assert machine.group_spare_bytes() == math.inf and 0 < spare_megabytes(math.inf) < math.inf
